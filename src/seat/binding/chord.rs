//! Chords such as `Super+Shift+q`, and their text.

use std::fmt;

use super::ChordMods;
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::keymap::Keycode;
use crate::keysym::{self, Keysym};

/// What is printed on keys whose keysyms have other names.
const KEY_CAPS: [(&str, Keysym); 13] = [
    ("Enter", Keysym::Return),
    ("Esc", Keysym::Escape),
    ("Del", Keysym::Delete),
    ("Ins", Keysym::Insert),
    ("PageUp", Keysym::Page_Up),
    ("PageDown", Keysym::Page_Down),
    ("PrintScreen", Keysym::Print),
    ("Caps", Keysym::Caps_Lock),
    ("CapsLock", Keysym::Caps_Lock),
    ("NumLock", Keysym::Num_Lock),
    ("ScrollLock", Keysym::Scroll_Lock),
    ("Ctrl_L", Keysym::Control_L),
    ("Ctrl_R", Keysym::Control_R),
];

/// The key of a chord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    /// In lower case, and [`canonical`].
    Keysym(Keysym),
    Keycode(Keycode),
    /// The modifier key that completes the chord's modifiers.
    LastModifier,
    AnyKey,
}

impl Target {
    pub(super) fn keysym(keysym: Keysym) -> Self {
        Self::Keysym(canonical(keysym::to_lower(keysym)))
    }
}

/// Many characters have an old keysym and a Unicode one, and layouts use both.
pub(super) fn canonical(keysym: Keysym) -> Keysym {
    let character = keysym::code_point(keysym).and_then(char::from_u32);
    character.filter(|it| !it.is_control()).map_or(keysym, keysym::from_char)
}

/// Modifiers and a key: one step of a [`Binding`](super::Binding).
///
/// ```
/// use keyloom::Keysym;
/// use keyloom::seat::{Binding, ChordMods};
///
/// let binding: Binding = "Super+X then c".parse()?;
/// let first = binding.chords()[0];
/// assert_eq!((first.mods(), first.keysym()), (ChordMods::SUPER, Some(Keysym::x)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chord {
    pub(super) mods: ChordMods,
    pub(super) target: Target,
}

impl Chord {
    /// Its modifiers.
    pub fn mods(&self) -> ChordMods {
        self.mods
    }

    /// Its key in lower case, if that is given as a keysym.
    pub fn keysym(&self) -> Option<Keysym> {
        if let Target::Keysym(keysym) = self.target { Some(keysym) } else { None }
    }

    /// Its key, if that is given as a keycode.
    pub fn keycode(&self) -> Option<Keycode> {
        if let Target::Keycode(keycode) = self.target { Some(keycode) } else { None }
    }

    pub(super) fn has_key(&self) -> bool {
        matches!(self.target, Target::Keysym(_) | Target::Keycode(_))
    }

    /// `text` is one chord of `binding`, which errors name.
    pub(super) fn parse(text: &str, binding: &str) -> Result<Self, Diagnostic> {
        // The last character may be the plus key itself.
        let last_start = text.floor_char_boundary(text.len().saturating_sub(1));
        let (modifiers, key) = match text[..last_start].rfind('+') {
            Some(plus) => (Some(&text[..plus]), text[plus + 1..].trim()),
            None => (None, text),
        };
        if key.is_empty() || (key.len() > 1 && key.ends_with('+')) {
            let message = format!("the binding `{binding}` has no key");
            let advice = "write it as `Super+q`, or a sequence as `Super+x then c`";
            return Err(Diagnostic::error(Code::Syntax, message).noting(advice));
        }
        let mut mods = ChordMods::empty();
        for written in modifiers.into_iter().flat_map(|list| list.split('+')).map(str::trim) {
            mods |= ChordMods::named(written).ok_or_else(|| unknown_modifier(written, binding))?;
        }
        // At the end, `Super_L` is a keysym.
        match ChordMods::named(key).filter(|last| last.unsided() == *last) {
            Some(last) => Ok(Self { mods: mods | last, target: Target::LastModifier }),
            None => Ok(Self { mods, target: parse_key(key, binding)? }),
        }
    }
}

fn unknown_modifier(written: &str, binding: &str) -> Diagnostic {
    let known = ChordMods::all().unsided().printed().collect::<Vec<_>>().join(", ");
    let message = format!("there is no modifier `{written}`, in the binding `{binding}`");
    Diagnostic::error(Code::UnknownModifier, message)
        .suggesting(closest(written, ChordMods::spellings()))
        .noting(format!(
            "the modifiers are {known}; `Alt_L` or `Alt_R` and their like mean one side"
        ))
}

fn parse_key(written: &str, binding: &str) -> Result<Target, Diagnostic> {
    if let Some(keycode) = written.strip_prefix('#').and_then(|digits| digits.parse().ok()) {
        return Ok(Target::Keycode(Keycode::new(keycode)));
    }
    let character = || written.parse::<char>().ok().map(keysym::from_char);
    let key_cap = || KEY_CAPS.iter().find(|cap| cap.0.eq_ignore_ascii_case(written));
    let found = keysym::from_name(written)
        .or_else(character)
        .or_else(|| key_cap().map(|cap| cap.1))
        .or_else(|| keysym::from_name_ignoring_case(written))
        .filter(|&found| found != Keysym::NoSymbol);
    found.map(Target::keysym).ok_or_else(|| {
        let message = format!("there is no keysym `{written}`, in the binding `{binding}`");
        let error = Diagnostic::error(Code::UnknownKeysym, message);
        if written.contains(char::is_whitespace) {
            return error.noting("the chords of a sequence are joined by `then`: `Super+x then c`");
        }
        let caps = KEY_CAPS.iter().map(|cap| cap.0);
        let names =
            keysym::all_names().map(|known| known.0).chain(caps).chain(ChordMods::spellings());
        error.suggesting(closest(written, names))
    })
}

impl fmt::Display for Chord {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = match self.target {
            Target::Keysym(keysym) => Some(keysym::name(keysym).to_string()),
            Target::Keycode(keycode) => Some(format!("#{}", keycode.raw())),
            Target::LastModifier => None,
            Target::AnyKey => Some("any key".to_owned()),
        };
        // A name with a side would read as a key at the end, so those come first if there is none.
        let last = if key.is_some() { self.mods } else { self.mods.unsided() };
        let modifiers = (self.mods - last).printed().chain(last.printed()).map(str::to_owned);
        formatter.write_str(&modifiers.chain(key).collect::<Vec<_>>().join("+"))
    }
}
