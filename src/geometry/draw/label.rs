//! What to print on a key for a keysym.

use crate::keysym::{self, Keysym};

/// More would be too small to read.
const LONGEST_SEQUENCE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) text: String,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// What the key types, or a sign such as an arrow.
    Character,
    /// The accent of a dead key.
    Dead,
    /// The name of what the key does.
    Word,
}

impl Label {
    /// The label for the keysyms of a level, unless the level shows nothing.
    pub(super) fn of(keysyms: &[Keysym]) -> Option<Self> {
        let labels =
            keysyms.iter().take(LONGEST_SEQUENCE).filter_map(|&keysym| Self::single(keysym));
        labels.reduce(|all, next| {
            let typed = all.kind != Kind::Word && next.kind != Kind::Word;
            let text = match next.text.strip_prefix('◌') {
                Some(mark) if typed => all.text + mark,
                _ if typed => all.text + &next.text,
                _ => all.text + " " + &next.text,
            };
            Self { text, kind: if typed { Kind::Character } else { Kind::Word } }
        })
    }

    fn single(keysym: Keysym) -> Option<Self> {
        if matches!(keysym, Keysym::NoSymbol | Keysym::VoidSymbol | Keysym::space) {
            return None;
        }
        let name = keysym::name(keysym).to_string();
        let (text, kind) = if let Some(accent) = name.strip_prefix("dead_") {
            (dead_accent(accent).unwrap_or(accent).to_owned(), Kind::Dead)
        } else if let Some(text) = key_cap(name.strip_prefix("KP_").unwrap_or(&name)) {
            let kind = if text.chars().count() == 1 { Kind::Character } else { Kind::Word };
            (text.to_owned(), kind)
        } else if let Some(character) = keysym::to_char(keysym).filter(|typed| !typed.is_control())
        {
            for_character(character)
        } else {
            (words(&name), Kind::Word)
        };
        Some(Self { text, kind })
    }
}

fn for_character(character: char) -> (String, Kind) {
    let abbreviation = match character {
        ' ' => "Space",
        '\u{a0}' => "NBSP",
        '\u{ad}' => "SHY",
        '\u{200b}' => "ZWSP",
        '\u{200c}' => "ZWNJ",
        '\u{200d}' => "ZWJ",
        '\u{200e}' => "LRM",
        '\u{200f}' => "RLM",
        '\u{202f}' => "NNBSP",
        _ => {
            // `escape_debug` knows what can be seen. It escapes a combining mark only at the start.
            let is_visible = |text: &str| text.escape_debug().eq(text.chars());
            let forms = [character.to_string(), format!("◌{character}")];
            return match forms.into_iter().find(|text| character.is_ascii() || is_visible(text)) {
                Some(text) => (text, Kind::Character),
                None => (format!("U+{:04X}", u32::from(character)), Kind::Word),
            };
        }
    };
    (abbreviation.to_owned(), Kind::Word)
}

/// `XF86AudioMute` as `Audio Mute`.
fn words(name: &str) -> String {
    let prefixes = ["XF86", "ISO_", "KP_", "Sun"];
    let name = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name);
    let mut text = String::new();
    for character in name.chars() {
        if character.is_ascii_uppercase() && text.ends_with(|last: char| last.is_ascii_lowercase())
        {
            text.push(' ');
        }
        text.push(if character == '_' { ' ' } else { character });
    }
    text
}

/// What keyboards say in place of a keysym's name.
fn key_cap(name: &str) -> Option<&'static str> {
    Some(match name {
        "Escape" => "Esc",
        "BackSpace" => "Backspace",
        "Return" => "Enter",
        "ISO_Left_Tab" => "Tab",
        "Shift_L" | "Shift_R" => "Shift",
        "Control_L" | "Control_R" => "Ctrl",
        "Alt_L" | "Alt_R" => "Alt",
        "Meta_L" | "Meta_R" => "Meta",
        "Super_L" | "Super_R" => "Super",
        "Hyper_L" | "Hyper_R" => "Hyper",
        "ISO_Level3_Shift" => "AltGr",
        "ISO_Level3_Latch" => "AltGr Latch",
        "ISO_Level3_Lock" => "AltGr Lock",
        "ISO_Level5_Shift" => "Level5",
        "ISO_Next_Group" => "Next Layout",
        "ISO_Prev_Group" => "Prev Layout",
        "ISO_First_Group" => "First Layout",
        "ISO_Last_Group" => "Last Layout",
        "Mode_switch" => "Layout Shift",
        "Multi_key" => "Compose",
        "Insert" => "Ins",
        "Delete" => "Del",
        "Prior" | "Page_Up" => "PgUp",
        "Next" | "Page_Down" => "PgDn",
        "Sys_Req" => "SysRq",
        "Left" => "←",
        "Up" => "↑",
        "Right" => "→",
        "Down" => "↓",
        _ => return None,
    })
}

/// The accent of `dead_NAME`: its spacing form if it has one, or else on a dotted circle.
fn dead_accent(name: &str) -> Option<&'static str> {
    Some(match name {
        "grave" => "`",
        "acute" => "´",
        "circumflex" => "^",
        "tilde" | "perispomeni" => "~",
        "macron" => "¯",
        "breve" => "˘",
        "abovedot" => "˙",
        "diaeresis" => "¨",
        "abovering" => "˚",
        "doubleacute" => "˝",
        "caron" => "ˇ",
        "cedilla" => "¸",
        "ogonek" => "˛",
        "iota" => "ͺ",
        "voiced_sound" => "゛",
        "semivoiced_sound" => "゜",
        "currency" => "¤",
        "greek" => "α",
        "hamza" => "ء",
        "small_schwa" | "schwa" => "ə",
        "capital_schwa" | "SCHWA" => "Ə",
        "hook" => "◌\u{309}",
        "aboveverticalline" => "◌\u{30d}",
        "doublegrave" => "◌\u{30f}",
        "invertedbreve" => "◌\u{311}",
        "abovecomma" | "psili" => "◌\u{313}",
        "abovereversedcomma" | "dasia" => "◌\u{314}",
        "horn" => "◌\u{31b}",
        "belowdot" => "◌\u{323}",
        "belowdiaeresis" => "◌\u{324}",
        "belowring" => "◌\u{325}",
        "belowcomma" => "◌\u{326}",
        "belowverticalline" => "◌\u{329}",
        "belowcircumflex" => "◌\u{32d}",
        "belowbreve" => "◌\u{32e}",
        "belowtilde" => "◌\u{330}",
        "belowmacron" => "◌\u{331}",
        "lowline" => "◌\u{332}",
        "stroke" => "◌\u{335}",
        "longsolidusoverlay" => "◌\u{338}",
        _ => return None,
    })
}
