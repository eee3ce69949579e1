//! The boolean controls of a keyboard.

use bitflags::bitflags;

bitflags! {
    /// A set of XKB's boolean controls, with the bits of the X protocol.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Controls: u32 {
        /// Held keys repeat.
        const REPEAT_KEYS = 1 << 0;
        /// A key counts only after it has been held for a while.
        const SLOW_KEYS = 1 << 1;
        /// A key is ignored for a while after its release.
        const BOUNCE_KEYS = 1 << 2;
        /// Modifier keys latch.
        const STICKY_KEYS = 1 << 3;
        /// Pointer actions work.
        const MOUSE_KEYS = 1 << 4;
        /// A held pointer key moves faster and faster.
        const MOUSE_KEYS_ACCEL = 1 << 5;
        /// The Shift gestures switch sticky and slow keys.
        const ACCESSX_KEYS = 1 << 6;
        /// Controls change when the keyboard has been idle.
        const ACCESSX_TIMEOUT = 1 << 7;
        /// Accessibility features ring bells.
        const ACCESSX_FEEDBACK = 1 << 8;
        /// Bells are to be heard.
        const AUDIBLE_BELL = 1 << 9;
        /// Keys of the first overlay stand for other keys.
        const OVERLAY1 = 1 << 10;
        /// Keys of the second overlay stand for other keys.
        const OVERLAY2 = 1 << 11;
        /// The locked group is left out of the grab state.
        const IGNORE_GROUP_LOCK = 1 << 12;
    }
}

impl Controls {
    pub(crate) const NAMES: [(&'static str, Self); 13] = [
        ("RepeatKeys", Self::REPEAT_KEYS),
        ("SlowKeys", Self::SLOW_KEYS),
        ("BounceKeys", Self::BOUNCE_KEYS),
        ("StickyKeys", Self::STICKY_KEYS),
        ("MouseKeys", Self::MOUSE_KEYS),
        ("MouseKeysAccel", Self::MOUSE_KEYS_ACCEL),
        ("AccessXKeys", Self::ACCESSX_KEYS),
        ("AccessXTimeout", Self::ACCESSX_TIMEOUT),
        ("AccessXFeedback", Self::ACCESSX_FEEDBACK),
        ("AudibleBell", Self::AUDIBLE_BELL),
        ("Overlay1", Self::OVERLAY1),
        ("Overlay2", Self::OVERLAY2),
        ("IgnoreGroupLock", Self::IGNORE_GROUP_LOCK),
    ];

    /// The control that keymap text calls `name`, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let synonyms = [("Repeat", Self::REPEAT_KEYS), ("AutoRepeat", Self::REPEAT_KEYS)];
        Self::NAMES
            .iter()
            .chain(&synonyms)
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|entry| entry.1)
    }

    /// The names of the controls in this set, as keymap text writes them.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMES.iter().filter(move |(_, control)| self.contains(*control)).map(|entry| entry.0)
    }
}
