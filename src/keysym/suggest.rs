//! The keysym that someone meant by a word that is none.

use super::{Keysym, from_char, from_name, name};

/// What keycaps and other programs call keys, in lower case.
const EVERYDAY_NAMES: [(&[&str], Keysym); 30] = [
    (&["esc"], Keysym::Escape),
    (&["enter", "ret", "cr"], Keysym::Return),
    (&["ctrl", "control", "ctl", "strg", "lctrl", "ctrl_l", "leftctrl"], Keysym::Control_L),
    (&["rctrl", "ctrl_r", "rightctrl"], Keysym::Control_R),
    (&["shift", "lshift", "leftshift"], Keysym::Shift_L),
    (&["rshift", "rightshift"], Keysym::Shift_R),
    (&["alt", "lalt", "leftalt", "option"], Keysym::Alt_L),
    (&["ralt", "rightalt"], Keysym::Alt_R),
    (&["altgr", "alt_gr", "altgraph", "level3", "levelthree"], Keysym::ISO_Level3_Shift),
    (&["level5", "levelfive"], Keysym::ISO_Level5_Shift),
    (&["super", "win", "windows", "logo", "cmd", "command", "lwin"], Keysym::Super_L),
    (&["meta"], Keysym::Meta_L),
    (&["hyper"], Keysym::Hyper_L),
    (&["caps", "capslock"], Keysym::Caps_Lock),
    (&["compose"], Keysym::Multi_key),
    (&["del"], Keysym::Delete),
    (&["ins"], Keysym::Insert),
    (&["bksp", "bs"], Keysym::BackSpace),
    (&["pgup"], Keysym::Prior),
    (&["pgdn", "pgdown"], Keysym::Next),
    (&["printscreen", "prtsc", "prtscr"], Keysym::Print),
    (&["spacebar", "spc"], Keysym::space),
    (&["nbsp"], Keysym::nobreakspace),
    (&["dot"], Keysym::period),
    (&["dash"], Keysym::minus),
    (&["tilde"], Keysym::asciitilde),
    (&["backtick"], Keysym::grave),
    (&["hash"], Keysym::numbersign),
    (&["pipe"], Keysym::bar),
    (&["euro"], Keysym::EuroSign),
];

/// The name of the keysym for a character, a code point such as `U+00E4`, or an everyday name.
pub(crate) fn name_meant_by(written: &str) -> Option<String> {
    let mut characters = written.chars();
    if let (Some(only), None) = (characters.next(), characters.next()) {
        return Some(name(from_char(only)).to_string());
    }
    let digits = written.strip_prefix(['U', 'u']).map(|it| it.trim_start_matches('+'));
    let unicode =
        digits.filter(|it| it.len() > 3 || written.contains('+')).map(|it| format!("U{it}"));
    let folded = written.to_ascii_lowercase();
    let everyday = EVERYDAY_NAMES.iter().find(|(names, _)| names.contains(&&*folded));
    let everyday = everyday.map(|(_, keysym)| name(*keysym).to_string());
    unicode.filter(|it| from_name(it).is_some()).or(everyday)
}
