//! How far a sequence has been typed.

use std::fmt;

use super::table::{NodeIndex, Table};
use crate::keysym::Keysym;

/// The progress of one text field through a [`Table`].
///
/// ```
/// use keyloom::Keysym;
/// use keyloom::compose::{Context, State, Status};
///
/// let text = "<Multi_key> <o> <c> : \"©\"";
/// let mut state = State::new(Context::without_files().load_text("example", text.as_bytes())?.table);
/// state.feed(Keysym::Multi_key);
/// state.feed(Keysym::o);
/// assert!(state.pending().eq([Keysym::Multi_key, Keysym::o]));
/// assert_eq!(state.feed(Keysym::x), Status::Cancelled);
/// assert!(!state.is_composing());
/// # Ok::<(), keyloom::diagnostic::Diagnostic>(())
/// ```
#[derive(Clone)]
#[doc(alias = "xkb_compose_state")]
pub struct State {
    table: Table,
    node: NodeIndex,
}

/// What a keysym did to a [`State`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(alias = "xkb_compose_status")]
pub enum Status<'t> {
    /// It is a modifier, and an open sequence stays open.
    Ignored,
    /// No sequence is open or starts with it, so the key types what it always does.
    Nothing,
    /// It started or continued a sequence.
    Composing,
    /// It completed a sequence.
    Composed {
        /// The text to insert.
        text: &'t str,
        /// The sequence's keysym, or `NoSymbol` if it has only text.
        keysym: Keysym,
    },
    /// It does not continue the open sequence. Both are dropped.
    Cancelled,
}

impl State {
    /// A state in which no sequence is open.
    pub fn new(table: Table) -> Self {
        Self { table, node: NodeIndex::ROOT }
    }

    /// Takes the keysym of a press. Releases are not fed. It allocates nothing.
    #[doc(alias = "xkb_compose_state_feed", alias = "XFilterEvent")]
    pub fn feed(&mut self, keysym: Keysym) -> Status<'_> {
        if is_modifier(keysym) {
            return Status::Ignored;
        }
        let from = std::mem::replace(&mut self.node, NodeIndex::ROOT);
        let Some(node) = self.table.0.child(from, keysym) else {
            return if from == NodeIndex::ROOT { Status::Nothing } else { Status::Cancelled };
        };
        match self.table.0.output(node) {
            Some((text, keysym)) => Status::Composed { text, keysym },
            None => {
                self.node = node;
                Status::Composing
            }
        }
    }

    /// Drops the open sequence, as when the text field loses the focus.
    #[doc(alias = "xkb_compose_state_reset")]
    pub fn reset(&mut self) {
        self.node = NodeIndex::ROOT;
    }

    /// Whether a sequence is open.
    pub fn is_composing(&self) -> bool {
        self.node != NodeIndex::ROOT
    }

    /// The keysyms of the open sequence, to show as pre-edit text.
    pub fn pending(&self) -> impl Iterator<Item = Keysym> + use<> {
        self.table.0.path(self.node).unwrap_or_default().into_iter()
    }

    /// Its table.
    pub fn table(&self) -> &Table {
        &self.table
    }
}

impl<'t> Status<'t> {
    /// The text to insert in place of the key's own, or `None` if the key's own stands.
    #[doc(alias = "xkb_compose_state_get_utf8")]
    pub fn text(self) -> Option<&'t str> {
        match self {
            Self::Ignored | Self::Nothing => None,
            Self::Composing | Self::Cancelled => Some(""),
            Self::Composed { text, .. } => Some(text),
        }
    }
}

/// Keystrokes are secrets, so it does not say which sequence is open.
impl fmt::Debug for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("State").finish_non_exhaustive()
    }
}

/// Xlib's `IsModifierKey`.
pub(super) fn is_modifier(keysym: Keysym) -> bool {
    (Keysym::Shift_L..=Keysym::Hyper_R).contains(&keysym)
        || (Keysym::ISO_Lock..=Keysym::ISO_Level5_Lock).contains(&keysym)
        || matches!(keysym, Keysym::Mode_switch | Keysym::Num_Lock)
}
