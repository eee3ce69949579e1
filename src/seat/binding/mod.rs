//! Key bindings: what they are, how a key matches one, and when they fire.

mod chord;
mod matching;
mod table;
mod tracker;

use std::fmt;
use std::str::FromStr;

use chord::{Chord, NamedMods, Target};
pub(super) use matching::KeymapTraits;
pub use table::BindingId;
pub use tracker::BindingEvent;
pub(super) use tracker::{Bindings, Fate};

use crate::diagnostic::Diagnostic;

/// A chord, and how it is to be watched for.
///
/// The text is modifiers and a key, joined by `+`, in any case.
///
/// - The modifiers are `Super`, `Ctrl`, `Alt`, `Shift`, `AltGr`, `Meta`, `Hyper`, `Level5` and `Mod1`
///   to `Mod5`. Caps Lock and Num Lock never keep a binding from firing.
/// - The key is the name of a keysym (`Return`, `bracketleft`), a character (`[`, `ц`), or an XKB
///   keycode (`#38`). `Super+W` is the W key: Shift is never implied.
/// - Modifiers with no key, such as `Super`, fire on a [`Trigger::Tap`].
///
/// A key matches by its plain symbol with all the modifiers (`Super+Shift+1`), or by the symbol that
/// some of them choose (`Super+exclam`). If several bindings match, those with the most modifiers
/// fire. A keysym that the active layout lacks is looked for in the other layouts, as are all keysyms
/// while a non-Latin layout is active. A keymap with no Latin layout falls back on the US positions.
///
/// A binding takes its key: the key's own action does not run, and clients see neither its press nor
/// its release. Only modifier keys go on working, and are seen.
///
/// ```
/// use keyloom::seat::{Binding, Trigger};
///
/// let louder = "XF86AudioRaiseVolume".parse::<Binding>()?.repeating();
/// let screenshot = "super + shift + S".parse::<Binding>()?.on(Trigger::Release);
/// assert_eq!(screenshot.to_string(), "Super+Shift+s");
///
/// let error = "Supre+q".parse::<Binding>().unwrap_err();
/// assert_eq!(error.suggestion.as_deref(), Some("Super"));
/// # Ok::<(), keyloom::diagnostic::Diagnostic>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    chord: Chord,
    trigger: Trigger,
    repeats: bool,
    takes_key: bool,
    can_be_inhibited: bool,
    fires_when_locked: bool,
}

/// When a [`Binding`] fires.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trigger {
    /// When the key goes down.
    Press,
    /// When the key comes up, whatever happened in between. Not if its device is lost.
    Release,
    /// When the key comes up, if no other key or pointer button was pressed in between.
    Tap,
    /// Both when the key goes down and when it comes up, even if its device is lost.
    PressAndRelease,
    /// The key becomes a modifier of the binding's own, as Caps Lock or Insert is for a screen reader.
    ///
    /// It loses its usual action. It, and every key that is pressed while it is down, is taken and
    /// reported as with [`Self::PressAndRelease`]. Such a binding is never inhibited.
    Modifier,
}

impl Binding {
    fn new(chord: Chord, trigger: Trigger) -> Self {
        Self {
            chord,
            trigger,
            repeats: false,
            takes_key: true,
            can_be_inhibited: true,
            fires_when_locked: false,
        }
    }

    /// Takes every press and release, ahead of other bindings and despite inhibitors.
    ///
    /// With [`Self::passing`] it only watches. Both are what screen readers ask for.
    pub fn any_key() -> Self {
        let chord = Chord { mods: NamedMods::default(), target: Target::AnyKey };
        Self::new(chord, Trigger::PressAndRelease).despite_inhibitors()
    }

    /// Sets when it fires.
    #[must_use]
    pub fn on(self, trigger: Trigger) -> Self {
        Self { trigger, ..self }
    }

    /// Fires again and again while the key is held, with the seat's repeat delay and interval.
    #[must_use]
    pub fn repeating(self) -> Self {
        Self { repeats: true, ..self }
    }

    /// Lets the client have the key too.
    #[must_use]
    pub fn passing(self) -> Self {
        Self { takes_key: false, ..self }
    }

    /// Fires even while a client inhibits shortcuts, as the way out of a virtual machine must.
    #[must_use]
    pub fn despite_inhibitors(self) -> Self {
        Self { can_be_inhibited: false, ..self }
    }

    /// Fires on a locked session too, as volume keys should. No other binding does.
    #[must_use]
    pub fn when_locked(self) -> Self {
        Self { fires_when_locked: true, ..self }
    }

    /// When it fires.
    pub fn trigger(&self) -> Trigger {
        self.trigger
    }

    /// Whether it is [`Self::repeating`].
    pub fn repeats(&self) -> bool {
        self.repeats
    }
}

impl FromStr for Binding {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let chord = Chord::parse(text)?;
        let is_modifiers = chord.target == Target::LastModifier;
        Ok(Self::new(chord, if is_modifiers { Trigger::Tap } else { Trigger::Press }))
    }
}

/// The chord, without the trigger.
impl fmt::Display for Binding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chord.fmt(formatter)
    }
}
