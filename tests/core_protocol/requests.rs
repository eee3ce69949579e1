//! The editor: errors, the compatibility map, and the record of what changed.

use keyloom::core_protocol::{Changes, CoreMapping, Dialect, Editor, RequestError};
use keyloom::keymap::{Action, Interpretation, ModSpec, VirtualMod};
use keyloom::serialize::Format;
use keyloom::{Keycode, Keymap, Keysym, Mods};
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::ConnectionExt as _;

use crate::server::Server;
use crate::{AC01, CAPS, context, group, keymap, layout, row};

fn with_lists(shift: &[u32], lock: &[u32]) -> [Vec<Keycode>; 8] {
    let mut lists = <[Vec<Keycode>; 8]>::default();
    [lists[0], lists[1]] =
        [shift, lock].map(|keys| keys.iter().copied().map(Keycode::new).collect());
    lists
}

#[test]
fn invalid_requests_get_the_servers_error_and_change_nothing() {
    let (server, us) = (Server::start(), layout("us"));
    let mut editor = Editor::new(&us);
    let code = |error| match error {
        ReplyError::X11Error(error) => error.error_code,
        other => panic!("{other}"),
    };
    for (first, count, width) in [(7, 1, 1), (0, 1, 2), (255, 2, 1), (10, 250, 1), (38, 1, 0)] {
        let keysyms = vec![Keysym::a; usize::from(count) * usize::from(width)];
        let raw = vec![Keysym::a.raw(); keysyms.len()];
        let theirs =
            server.connection.change_keyboard_mapping(count, first, width, &raw).unwrap().check();
        let ours =
            editor.change_keyboard_mapping(Keycode::new(first.into()), width.into(), &keysyms);
        assert_eq!(
            ours.unwrap_err().error_code(),
            code(theirs.unwrap_err()),
            "{first} {count} {width}"
        );
    }
    for (shift, lock) in [(50, 50), (7, 66)] {
        let theirs = server
            .connection
            .set_modifier_mapping(&[shift, lock, 0, 0, 0, 0, 0, 0])
            .unwrap()
            .reply();
        let ours = editor.set_modifier_mapping(&with_lists(&[shift.into()], &[lock.into()]));
        assert_eq!(ours.unwrap_err().error_code(), code(theirs.unwrap_err()), "{shift} {lock}");
    }
    assert_eq!(
        editor.change_keyboard_mapping(AC01, 2, &row("a b c")).unwrap_err().error_code(),
        16
    );
    assert_eq!(
        editor.set_group_compat(group(5), ModSpec::NONE),
        Err(RequestError::GroupOutOfRange(4))
    );
    let unknown = Keycode::new(9999);
    assert_eq!(editor.apply_compat_map_to_key(unknown), Err(RequestError::UnknownKey(unknown)));
    let mut undeclared = Interpretation::default();
    undeclared.virtual_mod = VirtualMod::new(23);
    assert_eq!(
        editor.set_interpretations([undeclared]),
        Err(RequestError::UndeclaredVirtualMod(23))
    );
    let edited = editor.finish();
    assert!(edited.changes.is_empty() && edited.keymap.ptr_eq(&us));
}

#[test]
fn by_the_specification_a_key_may_be_under_two_modifiers() {
    let mut editor = Editor::with_dialect(&layout("us"), Dialect::Specification);
    editor.set_modifier_mapping(&with_lists(&[66], &[66])).unwrap();
    assert_eq!(editor.core_mapping().modifiers(), &with_lists(&[66], &[66]));
    assert_eq!(editor.finish().keymap.key(CAPS).unwrap().modifier_map(), Mods::SHIFT | Mods::LOCK);
}

#[test]
fn new_interpretations_reach_only_the_keys_that_they_are_applied_to() {
    let before = keymap("", "key <AC01> { [ F1 ] }; key <CAPS> { [ F1 ] };");
    let mut terminate = Interpretation::default();
    (terminate.keysym, terminate.actions) = (Some(Keysym::F1), vec![Action::Terminate]);
    let mut editor = Editor::new(&before);
    editor.set_interpretations([terminate]).unwrap();
    let changes = Changes::between(&before, &editor.keymap());
    assert!(changes.interpretations && changes.actions.is_empty());

    editor.apply_compat_map_to_key(CAPS).unwrap();
    let changes = Changes::between(&before, &editor.keymap());
    assert_eq!(
        (changes.actions, changes.repeat, changes.keysyms),
        (vec![CAPS], vec![CAPS], vec![])
    );

    // A later editor may still change the key that was left out.
    let mut editor = Editor::new(&editor.finish().keymap);
    editor.apply_compat_map();
    assert_eq!(editor.finish().changes.actions, [AC01]);
}

#[test]
fn types_indicators_and_group_compatibility_follow_a_virtual_modifier() {
    let us = layout("us,ru");
    let (num_lock, keypad_1) = (Keycode::new(77), Keycode::new(87));
    let index = us.virtual_mods().iter().position(|it| it.name() == "NumLock").unwrap();
    let virtual_mod = VirtualMod::new(index).unwrap();
    let mut editor = Editor::new(&us);
    editor.set_group_compat(group(3), ModSpec::new(Mods::empty(), virtual_mod.into())).unwrap();
    let before = editor.finish().keymap;
    assert_eq!(before.group_compat(group(3)).resolved, Mods::MOD2);

    let mut lists = CoreMapping::new(&before).modifiers().clone();
    lists[4].clear();
    lists[5].push(num_lock);
    let mut editor = Editor::new(&before);
    editor.set_modifier_mapping(&lists).unwrap();
    let edited = editor.finish();
    let (after, changes) = (edited.keymap, edited.changes);
    let indicator = after.indicator_named("Num Lock").unwrap();
    assert_eq!(after.keysym(keypad_1, Mods::MOD3, group(1)), Keysym::KP_1);
    assert_eq!(after.keysym(keypad_1, Mods::MOD2, group(1)), Keysym::KP_End);
    assert_eq!(indicator.map().mods.resolved, Mods::MOD3);
    assert_eq!(after.group_compat(group(3)).resolved, Mods::MOD3);
    assert_eq!((changes.modifier_map, changes.actions), (vec![num_lock], vec![num_lock]));
    assert_eq!(
        (changes.virtual_mods, changes.indicators),
        (virtual_mod.into(), vec![indicator.index()])
    );
    assert_eq!(changes.group_compat.iter().collect::<Vec<_>>(), [group(3)]);
    assert!(
        changes.types.iter().any(|it| it == "KEYPAD")
            && !changes.types.iter().any(|it| it == "TWO_LEVEL")
    );
    assert!(changes.keysyms.is_empty() && !changes.interpretations);
}

#[test]
fn a_keymap_is_given_the_keys_and_canonical_types_that_it_lacks() {
    let empty = crate::context().compile_text("test", b"xkb_keymap {};").unwrap().keymap;
    let mut editor = Editor::new(&empty);
    editor.change_key(AC01, &row("a")).unwrap();
    let edited = editor.finish().keymap;
    assert_eq!(edited.keysym(AC01, Mods::SHIFT, group(1)), Keysym::A);
    assert_eq!(edited.keysym(AC01, Mods::LOCK, group(1)), Keysym::A);
    assert_eq!(edited.keysym(AC01, Mods::SHIFT | Mods::LOCK, group(1)), Keysym::a);
}

/// Edits AC01 and checks that the full text still compiles to the same keymap.
fn edited_and_reloaded(symbols: &str, keysyms: &[Keysym]) -> Keymap {
    let mut editor = Editor::new(&keymap("", symbols));
    editor.change_key(AC01, keysyms).unwrap();
    let edited = editor.finish().keymap;
    let text = edited.to_text(Format::Full);
    let reloaded = context().compile_text("full", text.as_bytes()).unwrap();
    assert!(reloaded.warnings.is_empty() && reloaded.keymap == edited, "{text}");
    edited
}

#[test]
fn a_key_with_explicit_actions_can_be_emptied() {
    let symbols = "key <AC01> { [a], actions[1] = [SetMods(modifiers = Shift)] };";
    assert_eq!(edited_and_reloaded(symbols, &[]).key(AC01).unwrap().group_count(), 0);
}

#[test]
fn a_number_that_is_no_keysym_is_dropped() {
    let edited = edited_and_reloaded("key <AC01> { [a] };", &[Keysym::_1, Keysym::new(1 << 29)]);
    let keysym = |mods| edited.lookup(AC01, mods, group(1)).unwrap().keysym();
    assert_eq!([keysym(Mods::empty()), keysym(Mods::SHIFT)], [Keysym::_1, Keysym::NoSymbol]);
}
