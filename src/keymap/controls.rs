//! The boolean controls of a keyboard.

use bitflags::bitflags;

bitflags! {
    /// A set of XKB's boolean controls, with the bits of the X protocol.
    ///
    /// X lacks the last six overlays, so they are in [`Self::EXTENDED`] and not in [`Self::all`].
    ///
    /// ```
    /// use keyloom::keymap::Controls;
    ///
    /// assert_eq!(Controls::named("stickykeys"), Some(Controls::STICKY_KEYS));
    /// assert!((Controls::SLOW_KEYS | Controls::OVERLAY3).names().eq(["SlowKeys", "Overlay3"]));
    /// ```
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

// These stand outside `all()`, which programs give to X servers as a mask.
impl Controls {
    /// Keys of the third overlay stand for other keys.
    pub const OVERLAY3: Self = Self::from_bits_retain(1 << 13);
    /// Keys of the fourth overlay stand for other keys.
    pub const OVERLAY4: Self = Self::from_bits_retain(1 << 14);
    /// Keys of the fifth overlay stand for other keys.
    pub const OVERLAY5: Self = Self::from_bits_retain(1 << 15);
    /// Keys of the sixth overlay stand for other keys.
    pub const OVERLAY6: Self = Self::from_bits_retain(1 << 16);
    /// Keys of the seventh overlay stand for other keys.
    pub const OVERLAY7: Self = Self::from_bits_retain(1 << 17);
    /// Keys of the eighth overlay stand for other keys.
    pub const OVERLAY8: Self = Self::from_bits_retain(1 << 18);
    /// [`Self::all`], and the six overlays that X lacks.
    pub const EXTENDED: Self = Self::from_bits_retain((1 << 19) - 1);

    pub(crate) const NAMES: [(&'static str, Self); 19] = [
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
        ("Overlay3", Self::OVERLAY3),
        ("Overlay4", Self::OVERLAY4),
        ("Overlay5", Self::OVERLAY5),
        ("Overlay6", Self::OVERLAY6),
        ("Overlay7", Self::OVERLAY7),
        ("Overlay8", Self::OVERLAY8),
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
