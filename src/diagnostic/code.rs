//! The stable codes of diagnostics.

use std::fmt;

macro_rules! codes {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal,)+) => {
        /// What kind of problem a [`Diagnostic`](super::Diagnostic) reports.
        ///
        /// A code keeps its name and meaning in later releases.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Code {
            /// The name that is printed, such as `unknown-keysym`.
            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }
    };
}

codes! {
    /// The text does not follow the grammar.
    Syntax = "syntax",
    /// A character that looks harmless but is no part of the language, such as a typographic quote.
    StrayCharacter = "stray-character",
    /// A file cannot be read, or is not a regular file.
    UnreadableFile = "unreadable-file",
    /// No folder of the search path has the file.
    MissingFile = "missing-file",
    /// The file has no section of that name.
    MissingSection = "missing-section",
    /// A section includes itself.
    IncludeCycle = "include-cycle",
    /// An include in a keymap that may not read files.
    IncludeForbidden = "include-forbidden",
    /// The input is past one of the documented limits.
    LimitExceeded = "limit-exceeded",
    /// No layout database is installed. A built-in keymap serves for `us`, and for no other layout.
    NoDatabase = "no-database",
    /// There is no such layout.
    UnknownLayout = "unknown-layout",
    /// The layout has no such variant.
    UnknownVariant = "unknown-variant",
    /// No rule knows the option.
    UnknownOption = "unknown-option",
    /// There is no keysym of that name.
    UnknownKeysym = "unknown-keysym",
    /// There is no key of that name or number.
    UnknownKey = "unknown-key",
    /// There is no real or virtual modifier of that name.
    UnknownModifier = "unknown-modifier",
    /// There is no key type of that name.
    UnknownType = "unknown-type",
    /// There is no action of that name.
    UnknownAction = "unknown-action",
    /// The geometry has no shape of that name.
    UnknownShape = "unknown-shape",
    /// There is no such field or setting here.
    UnknownField = "unknown-field",
    /// A value is of the wrong kind or out of range.
    InvalidValue = "invalid-value",
    /// Two definitions disagree, and one is dropped.
    Conflict = "conflict",
    /// Something is understood but has no effect.
    Ignored = "ignored",
    /// A core protocol request that the X server would refuse.
    BadRequest = "bad-request",
    /// Part of the keymap that Wayland clients cannot be given.
    NotForClients = "not-for-clients",
    /// Part of the keymap that Xwayland cannot be given.
    NotForXwayland = "not-for-xwayland",
    /// keyloom reads the file, and libxkbcommon refuses it.
    NotPortable = "not-portable",
    /// No keys lead to a level that has keysyms.
    UnreachableLevel = "unreachable-level",
    /// A later definition takes a key's keysyms away.
    OverwrittenKey = "overwritten-key",
    /// A layout leaves many keys for letters and digits without keysyms.
    EmptyKeys = "empty-keys",
    /// Two options want the same key.
    OptionClash = "option-clash",
    /// A key does not set the modifier that its keysym stands for, or sets another.
    WrongModifier = "wrong-modifier",
    /// The value of a rule lacks its `+`.
    MissingOperator = "missing-operator",
    /// A rules file takes the place of the stock one, and does not include it.
    MissingInclude = "missing-include",
    /// Two bindings want the same keys.
    BindingClash = "binding-clash",
    /// No keys give a binding.
    BindingUnreachable = "binding-unreachable",
    /// The keymap of an X server cannot be read.
    UnreadableDisplay = "unreadable-display",
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}
