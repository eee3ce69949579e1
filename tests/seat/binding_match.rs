//! Which chord a key stands for, and the text of chords.

use keyloom::diagnostic::Code;
use keyloom::seat::Binding;

use crate::rig::{Rig, binding};

#[track_caller]
fn fired(names: &str, chords: &[&'static str], script: &str) -> String {
    Rig::new(names).binding(chords).play(script).fired
}

#[test]
fn a_latin_binding_fires_in_a_cyrillic_layout() {
    for (layouts, step) in [("us,ru", 1), ("ru,us", 0), ("ru", 0)] {
        let mut rig = Rig::new(layouts).binding(&["Super+W"]);
        rig.seat.cycle_layout(step);
        let trace = rig.play("+LWIN AD02 -LWIN AD02");
        assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("Super+W", "ц"), "{layouts}");
    }
}

#[test]
fn a_letter_is_on_one_key_only() {
    let script = "+LWIN AD06 -LWIN";
    assert_eq!(fired("us,de", &["Super+z"], script), "");
    assert_eq!(fired("de,us", &["Super+z", "Super+y"], script), "Super+z");
    assert_eq!(fired("ru,us,de", &["Super+z", "Super+y"], script), "Super+y");
    assert_eq!(fired("ru,us,de", &["Super+z"], script), "");
}

#[test]
fn a_symbol_on_a_higher_level_fires_and_types_nothing() {
    let mut rig = Rig::new("de").binding(&["Super+bracketleft"]);
    let trace = rig.play("+LWIN +RALT AE08 -RALT -LWIN");
    assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("Super+bracketleft", ""));
    assert_eq!(rig.play("+RALT AE08 -RALT +LWIN AE08").text, "[8");
}

#[test]
fn only_the_longer_chord_fires() {
    let both = ["Super+Space", "Super+Shift+Space"];
    assert_eq!(fired("us", &both, "+LWIN +LFSH SPCE"), "Super+Shift+Space");
    assert_eq!(fired("us", &both, "+LWIN SPCE"), "Super+Space");
    assert_eq!(fired("us", &both[..1], "+LWIN +LFSH SPCE"), "");
    assert_eq!(fired("us", &["Super+q"], "+LWIN +LFSH AD01 -LFSH +LCTL AD01"), "");
}

#[test]
fn a_shifted_symbol_can_be_written_either_way() {
    for chord in ["Super+Shift+1", "Super+exclam", "Super+!", "Super+Shift+exclam"] {
        assert_eq!(fired("us", &[chord], "+LWIN AE01 +LFSH AE01"), chord);
    }
    assert_eq!(fired("us", &["Alt+Tab", "Alt+Shift+Tab"], "+LALT +LFSH TAB"), "Alt+Shift+Tab");
}

#[test]
fn workspace_digits_work_on_azerty() {
    let both = ["Super+1", "Super+Shift+1"];
    assert_eq!(fired("fr", &both, "+LWIN AE01 +LFSH AE01"), "Super+1 Super+Shift+1");
}

#[test]
fn locks_do_not_matter_but_num_lock_chooses_the_keypad_symbol() {
    assert_eq!(fired("us", &["Super+q"], "CAPS NMLK +LWIN AD01"), "Super+q");
    assert_eq!(fired("us", &["KP_1", "KP_End"], "KP1 NMLK KP1"), "KP_End KP_1");
}

#[test]
fn modifiers_are_those_of_the_keymap() {
    assert_eq!(fired("us altwin:swap_alt_win", &["Super+q", "Alt+q"], "+LALT AD01"), "Super+q");
}

#[test]
fn a_keycode_fires_in_every_layout() {
    assert_eq!(fired("fr", &["Super+#24"], "+LWIN AD01"), "Super+#24");
}

#[test]
fn chords_print_as_they_parse() {
    for (written, printed) in [
        ("shift + CONTROL + Q", "Ctrl+Shift+q"),
        ("Logo+Enter", "Super+Return"),
        ("Ctrl++", "Ctrl+plus"),
        ("+", "plus"),
        ("Super+Ц", "Super+Cyrillic_tse"),
        ("xf86audiomute", "XF86AudioMute"),
        ("Alt+Shift", "Alt+Shift"),
        ("Mod4+#38", "Mod4+#38"),
    ] {
        assert_eq!(binding(written).to_string(), printed);
        assert_eq!(binding(printed), binding(written));
    }
}

#[test]
fn a_bad_chord_says_what_is_wrong() {
    for (written, code, suggestion) in [
        ("", Code::Syntax, None),
        ("Super+", Code::Syntax, None),
        ("Supr+q", Code::UnknownModifier, Some("Super")),
        ("Super+Retrun", Code::UnknownKeysym, Some("Return")),
        ("Super+NoSymbol", Code::UnknownKeysym, None),
    ] {
        let error = written.parse::<Binding>().unwrap_err();
        assert_eq!(error.code, code, "{written}");
        assert!(error.message.contains(written), "{}", error.message);
        if suggestion.is_some() {
            assert_eq!(error.suggestion.as_deref(), suggestion);
        }
    }
}
