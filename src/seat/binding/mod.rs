//! Key bindings: what they are, how a key matches one, and when they fire.

mod armed;
mod cache;
mod chord;
mod definition;
mod dispatch;
mod labels;
mod letter_keys;
mod matching;
mod modifier_keys;
mod modifiers;
mod press;
mod problem;
mod reach;
mod rule;
mod table;
mod tracker;

pub(super) use cache::Lookup;
pub use chord::Chord;
pub use definition::{Binding, Trigger};
pub(super) use dispatch::Recipient;
pub(super) use labels::Labels;
pub use modifiers::ChordMods;
pub(super) use press::{KeyFacts, Origin, Press};
pub use problem::{BindingProblem, BindingProblemKind, KeyCombination};
pub(super) use reach::LayoutIndex;
pub use rule::{BindingEvent, BindingId, BindingRule, Mode};
pub(super) use tracker::Bindings;
