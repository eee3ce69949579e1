//! Reading the keymap of a server, against libxkbcommon-x11 and against the text that it was given.

use keyloom::core_protocol::CoreMapping;
use keyloom::keymap::Key;
use keyloom::serialize::Format;
use keyloom::x11::{self, Error};
use keyloom::{Keymap, Names};

use crate::database::{layouts_and_variants, seeded_mixes};
use crate::probe::{Library, Probe};
use crate::server::{Server, assert_none};
use crate::{context, names};

fn read(server: &Server) -> Keymap {
    x11::read_keymap(server.display()).unwrap()
}

fn assert_read_as_in(library: Library, cases: impl IntoIterator<Item = Names>) {
    let server = Server::start();
    let (mut differences, mut count) = (Vec::new(), 0);
    for names in cases {
        server.load_names(&names);
        let keymap = read(&server);
        let probe = Probe::of(&server, keymap.group_count(), false).unwrap();
        let mut lines = server.differences(&CoreMapping::new(&keymap));
        lines.extend(probe.difference(library, &keymap));
        let again = context().compile_text("read", keymap.to_text(Format::Full).as_bytes());
        lines.extend((again.unwrap().keymap != keymap).then(|| "its text is another".into()));
        differences.extend(lines.iter().take(2).map(|line| format!("{names:?}: {line}")));
        count += 1;
    }
    println!("compared {count} keymaps");
    assert_none(&differences);
}

#[test]
fn some_layouts_type_what_they_type_in_libxkbcommon_x11() {
    let single = [("us", ""), ("de", "neo"), ("jp", ""), ("ca", "multix"), ("fr", "oss")];
    let single = single.map(|(layout, variant)| names(layout, variant, ""));
    assert_read_as_in(Library::LibxkbcommonX11, single);
}

/// With some options, libxkbcommon-x11 uses an entry of a type that the server has marked inactive.
#[test]
fn mixes_of_layouts_and_options_type_what_they_type_in_xlib() {
    assert_read_as_in(Library::Xlib, seeded_mixes(3, 10));
}

#[test]
#[ignore = "takes half a minute"]
fn ci_every_layout_types_what_it_types_in_libxkbcommon_x11() {
    let all = layouts_and_variants();
    assert!(all.len() > 500);
    assert_read_as_in(
        Library::LibxkbcommonX11,
        all.iter().map(|(it, variant)| names(it, variant, "")),
    );
}

/// Every action and behaviour that xkbcomp can compile.
const KEYS: [&str; 26] = [
    "actions[1] = [ SetMods(modifiers = LevelThree + Shift, clearLocks) ]",
    "actions[1] = [ LatchMods(modifiers = modMapMods, latchToLock) ]",
    "actions[1] = [ LockMods(modifiers = Mod3) ]",
    "actions[1] = [ SetGroup(group = -1, clearLocks) ]",
    "actions[1] = [ LatchGroup(group = 2, latchToLock) ]",
    "actions[1] = [ LockGroup(group = +2) ]",
    "actions[1] = [ MovePtr(x = -300, y = 10, !accel) ]",
    "actions[1] = [ PtrBtn(button = 3, count = 2) ]",
    "actions[1] = [ LockPtrBtn(button = default, affect = unlock) ]",
    "actions[1] = [ SetPtrDflt(affect = button, button = -1) ]",
    "actions[1] = [ ISOLock(modifiers = Lock + NumLock, affect = mods + ctrls) ]",
    "actions[1] = [ ISOLock(group = +1) ]",
    "actions[1] = [ Terminate() ]",
    "actions[1] = [ SwitchScreen(screen = 2, !same) ]",
    "actions[1] = [ SetControls(controls = Overlay1 + SlowKeys) ]",
    "actions[1] = [ LockControls(controls = MouseKeys) ]",
    "actions[1] = [ ActionMessage(report = release, data = \"hello\", genKeyEvent) ]",
    "actions[1] = [ RedirectKey(key = <ESC>, modifiers = Shift, clearMods = Control) ]",
    "actions[1] = [ DeviceButton(device = 2, button = 1, count = 3) ]",
    "actions[1] = [ LockDeviceButton(device = 2, button = 4, affect = lock) ]",
    "actions[1] = [ Private(type = 0x86, data = \"Ungrab\") ]",
    "locks = yes",
    "allowNone, radioGroup = 3",
    "overlay1 = <KP1>",
    "overlay2 = <KP2>, groupsClamp",
    "virtualMods = Meta",
];

#[test]
fn actions_behaviours_interpretations_and_indicators_are_those_of_the_text() {
    let rows = ["AE", "AD", "AC"].into_iter().flat_map(|row| (1..=9).map(move |it| (row, it)));
    let keys = rows.zip(KEYS).map(|((row, column), fields)| {
        format!("replace key <{row}0{column}> {{ [ F{column} ], {fields} }};\n")
    });
    let symbols = format!("include \"pc+us+ru:2\" {}", keys.collect::<String>());
    let compat = r#"include "complete""#;
    let (server, expected) = (Server::start(), crate::keymap(compat, &symbols).as_in_x11());
    server.load_text(&crate::text(compat, &symbols));
    server.take_repeat_from(&expected);
    let found = read(&server);

    let properties = |key: Key<'_>| {
        let levels = key.groups().flat_map(|group| group.levels());
        let levels: Vec<_> = levels.map(|it| (it.keysym(), it.actions().to_vec())).collect();
        let modifiers = (key.modifier_map(), key.virtual_mods());
        (key.name().to_owned(), levels, key.behavior(), key.group_range(), key.repeats(), modifiers)
    };
    for key in expected.keys().filter(|key| key.keycode().raw() < 256 && key.group_count() > 0) {
        assert_eq!(properties(found.key(key.keycode()).unwrap()), properties(key));
    }
    assert_eq!(found.virtual_mods(), expected.virtual_mods());
    assert_eq!(found.group_compat(crate::group(2)), expected.group_compat(crate::group(2)));
    assert_eq!(found.group_name(crate::group(2)), Some("Russian"));
    assert_eq!(found.interpretations().len(), expected.interpretations().len());
    for interpretation in expected.interpretations() {
        assert!(found.interpretations().contains(interpretation), "{interpretation:?}");
    }
    for name in ["Caps Lock", "Num Lock", "Mouse Keys"] {
        let [found, expected] = [&found, &expected].map(|it| it.indicator_named(name).unwrap());
        assert_eq!((found.index(), found.map()), (expected.index(), expected.map()));
    }
}

#[test]
fn a_keymap_that_libxkbcommon_x11_refuses_is_read() {
    let server = Server::start();
    let text = crate::text(r#"include "complete""#, r#"key <AC01> { type = "T", [ a, b ] };"#);
    let own_type = r#"type "T" { modifiers = Mod3; map[Mod3] = 2; };"#;
    let stock_types = r#"xkb_types { include "complete""#;
    server.try_load_text(&text.replace(stock_types, &format!("{stock_types} {own_type}")));
    assert!(Probe::of(&server, 1, false).is_err());
    let keysym = read(&server).keysym(crate::AC01, keyloom::Mods::MOD3, crate::group(1));
    assert_eq!(keysym, keyloom::Keysym::b);
}

#[test]
fn each_device_has_its_keymap_and_a_pointer_has_none() {
    const POINTER: u16 = 2;
    const XTEST_KEYBOARD: u16 = 5;
    let server = Server::start();
    let loaded = server.run("setxkbmap", "x11-xkb-utils", &["-device", "5", "de"], b"");
    assert!(loaded.status.success());
    let first_layout = |device| {
        let keymap = x11::read_device_keymap(&server.client(), device)?;
        Ok(keymap.group_name(crate::group(1)).unwrap().to_owned())
    };
    assert_eq!(first_layout(XTEST_KEYBOARD).unwrap(), "German");
    assert_eq!(first_layout(x11::CORE_KEYBOARD).unwrap(), "English (US)");
    assert!(matches!(first_layout(POINTER), Err(Error::Refused(_))));
}
