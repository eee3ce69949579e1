//! Chords such as `Super+Shift+q`, and their text.

use std::fmt;

use crate::diagnostic::{Code, Diagnostic, closest};
use crate::keymap::{Keycode, Keymap, Mods};
use crate::keysym::{self, Keysym};

/// The names of one modifier, and how a keymap says which real modifier it is.
struct ModifierName {
    /// The first is the one that is printed.
    spellings: &'static [&'static str],
    virtual_name: Option<&'static str>,
    usual: Mods,
}

const fn name(
    spellings: &'static [&'static str],
    virtual_name: Option<&'static str>,
    usual: Mods,
) -> ModifierName {
    ModifierName { spellings, virtual_name, usual }
}

const MODIFIERS: [ModifierName; 13] = [
    name(&["Super", "Logo", "Win"], Some("Super"), Mods::MOD4),
    name(&["Hyper"], Some("Hyper"), Mods::MOD3),
    name(&["Ctrl", "Control"], None, Mods::CONTROL),
    name(&["Alt"], Some("Alt"), Mods::MOD1),
    name(&["Meta"], Some("Meta"), Mods::MOD1),
    name(&["AltGr", "Level3"], Some("LevelThree"), Mods::MOD5),
    name(&["Level5"], Some("LevelFive"), Mods::MOD3),
    name(&["Mod1"], None, Mods::MOD1),
    name(&["Mod2"], None, Mods::MOD2),
    name(&["Mod3"], None, Mods::MOD3),
    name(&["Mod4"], None, Mods::MOD4),
    name(&["Mod5"], None, Mods::MOD5),
    name(&["Shift"], None, Mods::SHIFT),
];

/// What is printed on keys whose keysyms have other names.
const KEY_CAPS: [(&str, Keysym); 11] = [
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
];

/// A set of named modifiers, with a bit for each entry of [`MODIFIERS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct NamedMods(u16);

impl NamedMods {
    fn named(written: &str) -> Option<Self> {
        let spells = |modifier: &ModifierName| {
            modifier.spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(written))
        };
        MODIFIERS.iter().position(spells).map(|place| Self(1 << place))
    }

    fn places(self) -> impl Iterator<Item = usize> {
        crate::keymap::set_bits(self.0.into()).map(usize::from)
    }
}

/// The real modifier that each name stands for in one keymap.
#[derive(Clone, Debug)]
pub(super) struct ModifierMeanings([Mods; MODIFIERS.len()]);

impl ModifierMeanings {
    pub(super) fn of(keymap: &Keymap) -> Self {
        Self(MODIFIERS.each_ref().map(|modifier| {
            let bound = modifier.virtual_name.and_then(|name| keymap.mods_named(name));
            // One key sets one real modifier, so a name that is bound to several means one of them.
            let unusual = bound.filter(|bound| !bound.contains(modifier.usual));
            unusual.and_then(|bound| bound.iter().next()).unwrap_or(modifier.usual)
        }))
    }

    pub(super) fn resolve(&self, named: NamedMods) -> Mods {
        named.places().map(|place| self.0[place]).collect()
    }
}

/// The key of a chord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    /// In lower case.
    Keysym(Keysym),
    Keycode(Keycode),
    /// The modifier key that completes the chord's modifiers.
    LastModifier,
    AnyKey,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Chord {
    pub(super) mods: NamedMods,
    pub(super) target: Target,
}

impl Chord {
    pub(super) fn parse(text: &str) -> Result<Self, Diagnostic> {
        let text = text.trim();
        // The last character may be the plus key itself.
        let last_start = text.floor_char_boundary(text.len().saturating_sub(1));
        let (modifiers, key) = match text[..last_start].rfind('+') {
            Some(plus) => (Some(&text[..plus]), text[plus + 1..].trim()),
            None => (None, text),
        };
        if key.is_empty() || (key.len() > 1 && key.ends_with('+')) {
            let message = format!("the binding `{text}` has no key");
            return Err(Diagnostic::error(Code::Syntax, message).noting("write it as `Super+q`"));
        }
        let mut mods = NamedMods::default();
        for written in modifiers.into_iter().flat_map(|list| list.split('+')).map(str::trim) {
            mods.0 |= NamedMods::named(written).ok_or_else(|| unknown_modifier(written, text))?.0;
        }
        match NamedMods::named(key) {
            Some(last) => {
                Ok(Self { mods: NamedMods(mods.0 | last.0), target: Target::LastModifier })
            }
            None => Ok(Self { mods, target: parse_key(key, text)? }),
        }
    }
}

fn modifier_spellings() -> impl Iterator<Item = &'static str> {
    MODIFIERS.iter().flat_map(|modifier| modifier.spellings).copied()
}

fn unknown_modifier(written: &str, chord: &str) -> Diagnostic {
    let known = MODIFIERS.each_ref().map(|modifier| modifier.spellings[0]).join(", ");
    let message = format!("there is no modifier `{written}`, in the binding `{chord}`");
    Diagnostic::error(Code::UnknownModifier, message)
        .suggesting(closest(written, modifier_spellings()))
        .noting(format!("the modifiers are {known}"))
}

fn parse_key(written: &str, chord: &str) -> Result<Target, Diagnostic> {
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
    found.map(|found| Target::Keysym(keysym::to_lower(found))).ok_or_else(|| {
        let message = format!("there is no keysym `{written}`, in the binding `{chord}`");
        let caps = KEY_CAPS.iter().map(|cap| cap.0);
        let names =
            keysym::all_names().map(|known| known.0).chain(caps).chain(modifier_spellings());
        Diagnostic::error(Code::UnknownKeysym, message).suggesting(closest(written, names))
    })
}

impl fmt::Display for Chord {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let modifiers = self.mods.places().map(|place| MODIFIERS[place].spellings[0].to_owned());
        let key = match self.target {
            Target::Keysym(keysym) => Some(keysym::name(keysym).to_string()),
            Target::Keycode(keycode) => Some(format!("#{}", keycode.raw())),
            Target::LastModifier => None,
            Target::AnyKey => Some("any key".to_owned()),
        };
        formatter.write_str(&modifiers.chain(key).collect::<Vec<_>>().join("+"))
    }
}
