//! A binding: its chords, and how they are watched for.

use std::fmt;
use std::str::FromStr;

use super::chord::Target;
use super::{Chord, ChordMods};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::Keycode;
use crate::keysym::Keysym;

/// A chord or a sequence of chords, and how it is to be watched for.
///
/// ```
/// use keyloom::Keysym;
/// use keyloom::seat::{Binding, ChordMods, Trigger};
///
/// let louder = "XF86AudioRaiseVolume".parse::<Binding>()?.repeating().when_locked();
/// assert!(louder.repeats());
///
/// let screenshot = "super + shift + S".parse::<Binding>()?.on(Trigger::Release);
/// assert_eq!(screenshot.to_string(), "Super+Shift+s");
///
/// let capture = Binding::new(ChordMods::SUPER, Keysym::x).then("c".parse()?);
/// assert_eq!(capture, Some("Super+x then c".parse()?));
///
/// let error = "Supre+q".parse::<Binding>().unwrap_err();
/// assert_eq!(error.suggestion.as_deref(), Some("Super"));
/// # Ok::<(), keyloom::diagnostic::Diagnostic>(())
/// ```
///
/// A chord's text is modifiers and a key, joined by `+`, in any case.
///
/// - [`ChordMods`] has the names of the modifiers.
/// - The key is the name of a keysym (`Return`, `bracketleft`), a character (`[`, `ц`), or an XKB
///   keycode of a real keyboard (`#38`). `Super+W` is the W key: Shift is never implied.
/// - Modifiers with no key, such as `Super`, fire on a [`Trigger::Tap`].
///
/// In a Latin layout a chord follows the labels. The digit row always gives its digits, and a dead key
/// its spacing form. In any other layout a chord is on the keys that it has in the first Latin one, or
/// on a US keyboard, and the layout's own symbols count only where those lack them. Locks never
/// matter. If several bindings match, those with the most modifiers fire.
///
/// A binding takes its key: the key's own action does not run, and clients see neither its press nor
/// its release. Only modifier keys go on working, and are seen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[doc(alias("shortcut", "hotkey", "bindsym", "XGrabKey"))]
pub struct Binding {
    /// Those past `length` repeat the first.
    chords: [Chord; Self::SEQUENCE_LIMIT],
    length: u8,
    trigger: Trigger,
    repeats: bool,
    takes_key: bool,
    can_be_inhibited: bool,
    fires_when_locked: bool,
    ignores_modifiers: bool,
}

/// When a [`Binding`] fires. In a sequence, that is about its last key.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::seat::{Binding, Event, Trigger};
///
/// # let keymap = Keymap::from_names(&Names::new())?;
/// # let mut seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// # let keyboard = seat.add_device(keyloom::seat::DeviceInfo::new("AT keyboard"));
/// seat.bind("F9".parse::<Binding>()?.on(Trigger::PressAndRelease), "talk");
/// seat.key(keyboard, Time::from_millis(0), Keycode::new(75), Direction::Down);
/// seat.key(keyboard, Time::from_millis(900), Keycode::new(75), Direction::Up);
///
/// let directions = seat.events().filter_map(|event| match event {
///     Event::Binding(fired) => Some(fired.key.direction),
///     _ => None,
/// });
/// assert!(directions.eq([Direction::Down, Direction::Up]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trigger {
    /// When the key goes down.
    Press,
    /// When the key comes up, whatever happened in between. Not if its device is lost.
    Release,
    /// When the key comes up, if no other key, pointer button or wheel was used in between.
    ///
    /// A tap that latches or locks a sticky modifier is none.
    Tap,
    /// Both when the key goes down and when it comes up, even if its device is lost.
    PressAndRelease,
    /// The key becomes a modifier of the binding's own, as Caps Lock or Insert is for a screen reader.
    ///
    /// It loses its usual action. It, and every key that is pressed while it is down, is taken and
    /// reported as with [`Self::PressAndRelease`]. Such a binding is never inhibited, and of a
    /// sequence only the first chord counts.
    Modifier,
}

impl Trigger {
    /// Whether a press that is reported is always followed by its release.
    pub(super) fn reports_both(self) -> bool {
        matches!(self, Self::PressAndRelease | Self::Modifier)
    }
}

impl Binding {
    /// How many chords a sequence can have.
    pub const SEQUENCE_LIMIT: usize = 6;

    /// Modifiers with the key that has `keysym`, in upper or lower case.
    pub fn new(mods: ChordMods, keysym: Keysym) -> Self {
        Self::of(Chord { mods, target: Target::keysym(keysym) })
    }

    /// Modifiers with a key of a real keyboard, whatever is on it.
    #[doc(alias = "bindcode")]
    pub fn from_keycode(mods: ChordMods, keycode: Keycode) -> Self {
        Self::of(Chord { mods, target: Target::Keycode(keycode) })
    }

    /// A [`Trigger::Tap`] of modifiers alone.
    pub fn from_modifiers(mods: ChordMods) -> Self {
        Self::of(Chord { mods, target: Target::LastModifier })
    }

    /// Takes every press and release, ahead of other bindings and despite inhibitors.
    ///
    /// With [`Self::passing`] it only watches. Both are what screen readers ask for.
    pub fn any_key() -> Self {
        let chord = Chord { mods: ChordMods::empty(), target: Target::AnyKey };
        Self::of(chord).on(Trigger::PressAndRelease).despite_inhibitors()
    }

    fn of(chord: Chord) -> Self {
        Self {
            chords: [chord; Self::SEQUENCE_LIMIT],
            length: 1,
            trigger: if chord.target == Target::LastModifier {
                Trigger::Tap
            } else {
                Trigger::Press
            },
            repeats: false,
            takes_key: true,
            can_be_inhibited: true,
            fires_when_locked: false,
            ignores_modifiers: false,
        }
    }

    /// This binding, with the chords of `next` to be pressed after its own.
    ///
    /// Any other key ends a sequence and is swallowed. It is `None` if a chord has no key, or if there
    /// are more than [`Self::SEQUENCE_LIMIT`].
    #[must_use]
    pub fn then(mut self, next: Self) -> Option<Self> {
        let (start, added) = (self.chords().len(), next.chords());
        self.chords.get_mut(start..start + added.len())?.copy_from_slice(added);
        self.length += next.length;
        self.chords().iter().all(Chord::has_key).then_some(self)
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

    /// Fires whatever further modifiers are held, unless another binding names them.
    #[must_use]
    pub fn ignoring_modifiers(self) -> Self {
        Self { ignores_modifiers: true, ..self }
    }

    /// Its chords, in the order in which they are pressed. Only a sequence has more than one.
    pub fn chords(&self) -> &[Chord] {
        &self.chords[..self.length.into()]
    }

    /// When it fires.
    pub fn trigger(&self) -> Trigger {
        self.trigger
    }

    /// Whether it is [`Self::repeating`].
    pub fn repeats(&self) -> bool {
        self.repeats
    }

    /// Whether it is not [`Self::passing`].
    pub fn takes_key(&self) -> bool {
        self.takes_key
    }

    /// Whether it is not [`Self::despite_inhibitors`].
    pub fn can_be_inhibited(&self) -> bool {
        self.can_be_inhibited
    }

    /// Whether it is [`Self::when_locked`].
    pub fn fires_when_locked(&self) -> bool {
        self.fires_when_locked
    }

    /// Whether it is [`Self::ignoring_modifiers`].
    pub fn ignores_modifiers(&self) -> bool {
        self.ignores_modifiers
    }

    /// Whether it is asked about every key, ahead of the chords.
    pub(super) fn watches_keys(&self) -> bool {
        self.trigger == Trigger::Modifier || self.chords[0].target == Target::AnyKey
    }
}

impl FromStr for Binding {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let text = text.trim();
        let words: Vec<_> = text.split_ascii_whitespace().collect();
        let mut steps = words.split(|word| word.eq_ignore_ascii_case("then"));
        let parse = |words: &[&str]| Chord::parse(words.join(" ").trim(), text).map(Self::of);
        let first = parse(steps.next().unwrap_or_default())?;
        steps.try_fold(first, |so_far, step| {
            so_far.then(parse(step)?).ok_or_else(|| match so_far.chords().len() {
                Self::SEQUENCE_LIMIT => {
                    let limit = Self::SEQUENCE_LIMIT;
                    let message = format!("the binding `{text}` has more than {limit} chords");
                    Diagnostic::error(Code::LimitExceeded, message)
                }
                _ => {
                    let message = format!("each chord of the sequence `{text}` needs a key");
                    Diagnostic::error(Code::Syntax, message)
                        .noting("a modifier key has a name such as `Super_L`")
                }
            })
        })
    }
}

/// The chords, without the trigger.
impl fmt::Display for Binding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chords: Vec<_> = self.chords().iter().map(Chord::to_string).collect();
        formatter.write_str(&chords.join(" then "))
    }
}

impl fmt::Debug for Binding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Binding")
            .field("chords", &self.to_string())
            .field("trigger", &self.trigger)
            .field("repeats", &self.repeats)
            .field("takes_key", &self.takes_key)
            .field("can_be_inhibited", &self.can_be_inhibited)
            .field("fires_when_locked", &self.fires_when_locked)
            .field("ignores_modifiers", &self.ignores_modifiers)
            .finish()
    }
}
