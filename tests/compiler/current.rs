//! What users of a current libxkbcommon rely on, and 1.5 gets wrong or lacks.

use keyloom::diagnostic::{Code, Severity};
use keyloom::keymap::{Action, Overlay};
use keyloom::machine::{Direction, Event, Machine, Time};
use keyloom::serialize::Format;
use keyloom::settings::Settings;
use keyloom::{Group, Keycode, Keymap, Keysym, Mods};
use test_support::libxkbcommon::Library;

use crate::catalogue::base;
use crate::fixture::{Folder, Stock, compile, spelled, try_compile, with_symbols};
use crate::oracle::libxkbcommon::Libxkbcommon;
use crate::outputs::{check_outputs, check_round_trip};

/// What a client reads for the last of these keys, which go down in turn.
fn read_with(keymap: &Keymap, keys: &[&str]) -> Keysym {
    let (mut machine, mut events) = (Machine::new(keymap.clone(), &Settings::default()), vec![]);
    for name in keys {
        let keycode = keymap.key_named(name).unwrap().keycode();
        machine.key(Time::ZERO, keycode, Direction::Down, &mut events);
    }
    let mut keys =
        events.iter().filter_map(|it| if let Event::Key(key) = it { Some(key) } else { None });
    let last = keys.next_back().unwrap();
    keymap.keysym(last.keycode, last.masks.effective(), last.masks.group)
}

#[test]
fn an_entry_with_an_unbound_modifier_never_matches() {
    let keymap = Folder::new().compile(&base().layout("us,ru").options("grp:alts_toggle"));
    assert_eq!(read_with(&keymap, &["LCTL", "FK01"]), Keysym::F1);
    check_outputs(&keymap).unwrap();
}

#[test]
fn explicit_actions_belong_to_their_own_layout() {
    let layout = r#"xkb_symbols { include "us"
        key <RTSH> { [ Escape ], actions = [ SetMods(modifiers=Control) ] }; };"#;
    let keymap = Folder::new().with("symbols/mine", layout).compile(&base().layout("us,mine"));
    assert_eq!(read_with(&keymap, &["RTSH", "AC01"]), Keysym::A);
    let second = keymap.lookup(Keycode::new(62), Mods::empty(), Group::new(1).unwrap()).unwrap();
    assert!(matches!(second.actions(), [Action::SetMods(it)] if it.mods.real == Mods::CONTROL));
    check_outputs(&keymap).unwrap();
}

#[test]
fn each_of_eight_overlays_has_its_control_and_they_may_overlap() {
    let each = |line: fn(usize) -> String| (1..=8).map(line).collect::<String>();
    let switches = each(|n| {
        format!("replace key <FK0{n}> {{ [ F{n} ], [ SetControls(controls = Overlay{n}) ] }};")
    });
    let fields = each(|n| format!(", overlay{n} = <AE0{n}>"));
    let keymap = compile(&with_symbols(&format!(
        r#"include "us" {switches} key <AC01> {{ [ a ] {fields} }};"#
    )));
    assert_eq!(read_with(&keymap, &["AC01"]), Keysym::a);
    for (overlay, digit) in Overlay::all().zip('1'..) {
        let switch = format!("FK0{}", overlay.index() + 1);
        assert_eq!(read_with(&keymap, &[&switch, "AC01"]), keyloom::keysym::from_char(digit));
    }
    check_outputs(&keymap).unwrap();
}

#[test]
fn what_a_later_version_may_add_is_a_warning() {
    let symbols = "key <AC01> { [ a, A ] };";
    let of = |symbols| Stock { symbols, ..Stock::default() };
    for (stock, code) in [
        (of("key <AC01> { [ a, A ], [ FutureAction(x = { 1, 2 }) ] };"), Code::UnknownAction),
        (of("key <AC01> { [ a, A ], [ SetMods(future = (1), !sure) ] };"), Code::UnknownField),
        (of("key <AC01> { future[1] = [ b ], [ a, A ] };"), Code::UnknownField),
        (of(r#"future "x" { y = 1; }; key <AC01> { [ a, A ] };"#), Code::UnknownField),
        (Stock { keycodes: "future = 1;", ..of(symbols) }, Code::UnknownField),
        (Stock { types: r#"type "T" { future = 1; };"#, ..of(symbols) }, Code::UnknownField),
        (Stock { compat: "interpret b { future; };", ..of(symbols) }, Code::UnknownField),
        (Stock { compat: r#"indicator "I" { !future; };"#, ..of(symbols) }, Code::UnknownField),
    ] {
        let compiled = try_compile(&stock.text()).unwrap_or_else(|error| panic!("{error}"));
        let first = &compiled.warnings[0];
        assert_eq!((first.severity, first.code), (Severity::Warning, code), "{first}");
        assert_eq!(spelled(&compiled.keymap, "AC01"), "a A");
    }
}

#[test]
fn the_flag_deprecated_and_long_octal_escapes_are_read() {
    let keymap = compile(r#"xkb_keymap { deprecated xkb_symbols { name[1] = "\0042\1011"; }; };"#);
    assert_eq!(keymap.group_name(Group::FIRST), Some("\"A1"));
}

#[test]
fn a_modifier_above_the_real_ones_gets_a_warning_and_reaches_clients() {
    let types = r#"virtual_modifiers M = 0x100000; type "T" { modifiers = M; map[M] = 2; };"#;
    let symbols = r#"key <AC01> { type = "T", [ a, b ] };"#;
    let compiled = try_compile(&Stock { types, symbols, ..Stock::default() }.text()).unwrap();
    let [warning] = &compiled.warnings[..] else { panic!("{:?}", compiled.warnings) };
    assert!(warning.message.contains("cannot set `M`"), "{warning}");
    let keymap = compiled.keymap;
    let full = try_compile(&keymap.to_text(Format::Full)).unwrap().keymap;
    assert_eq!(full, keymap);
    for library in Library::all() {
        let mut client = Libxkbcommon::as_client(library, &keymap.to_text(Format::Client)).unwrap();
        for (index, modifier) in (8..).zip(keymap.virtual_mods()) {
            assert_eq!(client.keymap.mod_index(modifier.name()), Some(index));
        }
        assert_eq!(client.state.keysym(38), Keysym::a.raw());
        if library.is_at_least(1, 10) {
            client.state.update_mask(0x10_0000, 0, 0, 0);
            assert_eq!(client.state.keysym(38), Keysym::b.raw());
        }
    }
}

#[test]
fn a_mistake_in_a_heading_costs_only_its_own_rules() {
    let rules = "! include %S/evdev\n! optoin = symbols\n a:b = +nothing\n\
        ! option = symbols\n a:b = +capslock(escape)\n";
    let folder = Folder::new().with("rules/evdev", rules);
    let compiled = folder.context().compile_names(&base().options("a:b")).unwrap();
    let [warning] = &compiled.warnings[..] else { panic!("{:?}", compiled.warnings) };
    assert_eq!(warning.suggestion.as_deref(), Some("option"));
    assert_eq!(warning.location.as_ref().unwrap().line, 2);
    assert!(spelled(&compiled.keymap, "CAPS").starts_with("Escape"));
    check_round_trip(&compiled.keymap).unwrap();
}
