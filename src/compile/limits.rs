//! Bounds on input, far above real use. `docs/limits.md` lists them.

/// Bytes in one file or keymap text.
pub(crate) const FILE_SIZE: usize = 4 << 20;
/// Bytes that one compile reads, searches and parses, counting a section each time it is included,
/// and again for each include that it is merged through.
pub(super) const TOTAL_BYTES: usize = 24 << 20;
/// Sections and rules files that one compile includes.
pub(super) const INCLUDES: usize = 4096;
/// Includes inside includes.
pub(super) const INCLUDE_DEPTH: usize = 24;
/// Brackets and signs inside each other in an expression.
pub(super) const EXPRESSION_DEPTH: u8 = 64;
/// Bytes in a string, a key name, or one of the names that rules take.
pub(super) const NAME_LENGTH: usize = 4096;
/// Bytes in the component expression that rules build.
pub(super) const EXPRESSION_LENGTH: usize = 64 << 10;
/// Options in one list.
pub(super) const OPTIONS: usize = 256;
/// Keys, and also aliases, in one keymap.
pub(super) const KEYS: usize = 16_384;
/// Key types in one keymap.
pub(super) const TYPES: usize = 512;
/// Entries in one key type.
pub(super) const TYPE_ENTRIES: usize = 256;
/// Symbol interpretations in one keymap.
pub(super) const INTERPRETATIONS: usize = 4096;
/// Interpretations for one keysym, or for `Any`.
pub(super) const INTERPRETATIONS_PER_KEYSYM: usize = 64;
/// Keysyms, and also actions, on one level.
pub(super) const PER_LEVEL: usize = 255;
/// Levels, keysyms and actions together in the symbols of one keymap.
pub(super) const SYMBOL_ITEMS: usize = 1 << 20;
/// Errors, and also warnings, that one compile reports.
pub(crate) const DIAGNOSTICS: usize = 50;
