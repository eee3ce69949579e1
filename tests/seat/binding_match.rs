//! Which chord a key stands for, and the text of chords.

use keyloom::diagnostic::Code;
use keyloom::seat::Binding;

use crate::rig::{Rig, binding, keymap};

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
fn the_symbols_of_a_non_latin_layout_never_move_a_chord() {
    for (layouts, bound, script, expected) in [
        ("us,il", ["Super+q", "Super+slash"], "AD01", "Super+q"),
        ("us,il", ["Super+bracketleft", "Super+bracketright"], "AD11", "Super+bracketleft"),
        ("us,ara", ["Super+Shift+f", "Super+bracketleft"], "+LFSH AC04", "Super+Shift+f"),
        ("us,th", ["Super+3", "Super+minus"], "AE03", "Super+3"),
        ("us,ru", ["Super+Cyrillic_ef", "Super+s"], "AC01 AC02", "Super+Cyrillic_ef Super+s"),
        ("fr,ru", ["Super+a", "Super+1"], "AD01 AE01", "Super+a Super+1"),
        ("mm", ["Super+q", "Super+exclam"], "AD01 +LFSH AE01", "Super+q Super+exclam"),
    ] {
        let names = format!("{layouts} grp:menu_toggle");
        assert_eq!(fired(&names, &bound, &format!("COMP +LWIN {script}")), expected, "{layouts}");
    }
}

#[test]
fn the_digit_row_gives_its_digits_and_a_dead_key_its_spacing_form() {
    assert_eq!(fired("fr", &["Super+6", "Super+Shift+6", "Super+minus"], "+LWIN AE06"), "Super+6");
    assert_eq!(fired("fr", &["Super+minus"], "+LWIN AE06"), "Super+minus");
    assert_eq!(fired("vn", &["Super+1"], "+LWIN AE01"), "Super+1");
    let marks = ["Super+grave", "Super+apostrophe", "Super+asciitilde"];
    assert_eq!(fired("us(intl)", &marks, "+LWIN TLDE AC11 +LFSH TLDE"), marks.join(" "));
    assert_eq!(fired("de", &["Super+dead_acute"], "+LWIN AE12"), "Super+dead_acute");
}

#[test]
fn a_binding_layout_holds_whichever_is_active() {
    for (layout, expected) in [("auto", "y z"), ("1", "y y"), ("2", "z z"), ("3", "y z")] {
        let settings = format!("binding-layout={layout}");
        let mut rig = Rig::with(keymap("us,de grp:menu_toggle"), &settings).binding(&["y", "z"]);
        assert_eq!(rig.play("AD06 COMP AD06").fired, expected, "{layout}");
    }
}

#[test]
fn a_modifier_can_have_a_side() {
    let bound = ["Alt_R+l", "Ctrl+l", "Control_L+l", "Shift_L+Shift_R"];
    for (script, expected) in [
        ("+RALT AC09", "Alt_R+l"),
        ("+LALT AC09", ""),
        ("+LALT +RALT AC09 -RALT AC09", "Alt_R+l"),
        ("+LCTL AC09 -LCTL +RCTL AC09", "Control_L+l Ctrl+l"),
        ("LFSH RTSH +LFSH RTSH", "Shift_L+Shift_R"),
    ] {
        assert_eq!(fired("us", &bound, script), expected, "{script}");
    }
    let mut rig = Rig::with(keymap("us"), "sticky-keys=true").binding(&bound);
    assert_eq!(rig.play("LALT AC09 RALT AC09 RALT RALT AC09 AC09").fired, ["Alt_R+l"; 3].join(" "));
}

#[test]
fn a_binding_can_ignore_the_modifiers_that_no_other_names() {
    let mut rig = Rig::new("us").binding(&["Ctrl+F9"]);
    rig.seat.bind(binding("F9").ignoring_modifiers(), "talk");
    rig.seat.bind(binding("Alt+a").ignoring_modifiers(), "all");
    let trace = rig.play("FK09 +LCTL FK09 +LFSH FK09 AC01 +LALT AC01");
    assert_eq!(trace.fired, "talk Ctrl+F9 talk all");
}

#[test]
fn a_modifier_key_may_name_its_own_modifier() {
    assert_eq!(fired("us", &["Super+Super_L"], "LWIN RWIN"), "Super+Super_L");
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
fn locks_do_not_matter() {
    assert_eq!(fired("us", &["Super+q"], "CAPS NMLK +LWIN AD01"), "Super+q");
    assert_eq!(fired("us", &["Super+KP_1"], "+LWIN KP1 NMLK KP1"), "Super+KP_1 Super+KP_1");
    let both = ["Super+q", "Super+Shift+q"];
    assert_eq!(fired("us caps:shiftlock", &both, "CAPS +LWIN AD01 +LFSH AD01"), both.join(" "));
}

#[test]
fn num_lock_chooses_between_two_bindings_of_a_keypad_key() {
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
        ("ctrl_r+X  THEN  shift+C", "Control_R+x then Shift+c"),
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
