//! The sequences of a Compose table, as a trie.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::keysym::Keysym;

/// Keysyms in one sequence, as in libxkbcommon.
pub(super) const SEQUENCE_LIMIT: usize = 10;

pub(super) type Keysyms = SmallVec<[Keysym; SEQUENCE_LIMIT]>;

/// Sequences of keysyms, and what each gives. It never changes, and a clone shares it.
///
/// No sequence is the start of another. The default table is empty.
///
/// ```
/// use keyloom::Keysym;
/// use keyloom::compose::Context;
///
/// let text = "<Multi_key> <o> <c> : \"©\" copyright";
/// let table = Context::without_files().load_text("example", text.as_bytes())?.table;
/// let sequence = table.sequences().next().expect("there is one");
/// assert_eq!(sequence.keysyms(), [Keysym::Multi_key, Keysym::o, Keysym::c]);
/// assert_eq!((sequence.text(), sequence.keysym()), ("©", Keysym::copyright));
/// # Ok::<(), keyloom::diagnostic::Diagnostic>(())
/// ```
#[derive(Clone, Default)]
#[doc(alias = "xkb_compose_table")]
pub struct Table(pub(super) Arc<Trie>);

/// One sequence of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "xkb_compose_table_entry")]
pub struct Sequence<'t> {
    keysyms: Keysyms,
    text: &'t str,
    keysym: Keysym,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeIndex(u32);

impl NodeIndex {
    /// The empty sequence, which has no entry in `nodes`.
    pub(super) const ROOT: Self = Self(u32::MAX);
}

struct Node {
    parent: NodeIndex,
    keysym: Keysym,
    kind: NodeKind,
}

enum NodeKind {
    Inner,
    Leaf {
        text: Range<u32>,
        keysym: Keysym,
    },
    /// A later line took its place, so nothing leads to it or to its descendants.
    Replaced,
}

pub(super) struct Trie {
    nodes: Vec<Node>,
    /// A hash table of the nodes by parent and keysym, with linear probing. An empty slot holds the
    /// root. A `HashMap` would repeat the keys, and loads more slowly.
    slots: Vec<NodeIndex>,
    /// Random, so that no file can aim at collisions.
    multiplier: u64,
    texts: String,
}

impl Default for Trie {
    fn default() -> Self {
        let (slots, multiplier) = (vec![NodeIndex::ROOT], RandomState::new().hash_one(()) | 1);
        Self { nodes: Vec::new(), slots, multiplier, texts: String::new() }
    }
}

impl Trie {
    /// Makes room for a file of this size.
    pub(super) fn reserve(&mut self, bytes: usize) {
        // The lines of libX11's files are longer than this, and make little more than a node each.
        let count = bytes / 72;
        self.nodes.reserve(count);
        self.texts.reserve(2 * count);
        self.reserve_slots(count);
    }

    /// Sees that at most a quarter of the slots are taken after `count` more nodes.
    #[inline(always)]
    fn reserve_slots(&mut self, count: usize) {
        let needed = 4 * (self.nodes.len() + count);
        if needed > self.slots.len() {
            self.rehash(needed.next_power_of_two());
        }
    }

    #[cold]
    fn rehash(&mut self, slot_count: usize) {
        self.slots = vec![NodeIndex::ROOT; slot_count];
        // In this order, a node takes the slot of one that it has replaced.
        for (index, node) in self.nodes.iter().enumerate() {
            let slot = self.slot(node.parent, node.keysym);
            self.slots[slot] = NodeIndex(index as u32);
        }
    }

    /// The slot that has this child of `parent`, or else the empty one that is to take it.
    #[inline(always)]
    fn slot(&self, parent: NodeIndex, keysym: Keysym) -> usize {
        let edge = u64::from(parent.0) << 32 | u64::from(keysym.raw());
        let product = u128::from(edge.wrapping_mul(self.multiplier)) * u128::from(self.multiplier);
        let mask = self.slots.len() - 1;
        let mut slot = (product >> 64 ^ product) as usize & mask;
        while let Some(node) = self.nodes.get(self.slots[slot].0 as usize)
            && (node.parent, node.keysym) != (parent, keysym)
        {
            slot = (slot + 1) & mask;
        }
        slot
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a sequence in place of any that equals it, starts it or starts with it.
    #[inline(always)]
    pub(super) fn insert(&mut self, keysyms: &[Keysym], text: &str, keysym: Keysym) {
        let Some((&last, start)) = keysyms.split_last() else { return };
        self.reserve_slots(keysyms.len());
        let mut parent = NodeIndex::ROOT;
        for &keysym in start {
            let slot = self.slot(parent, keysym);
            parent = match self.nodes.get(self.slots[slot].0 as usize) {
                Some(Node { kind: NodeKind::Inner, .. }) => self.slots[slot],
                _ => self.attach(slot, Node { parent, keysym, kind: NodeKind::Inner }),
            };
        }
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        let kind = NodeKind::Leaf { text: start..self.texts.len() as u32, keysym };
        self.attach(self.slot(parent, last), Node { parent, keysym: last, kind });
    }

    #[inline(always)]
    fn attach(&mut self, slot: usize, node: Node) -> NodeIndex {
        let index = NodeIndex(self.nodes.len() as u32);
        let earlier = std::mem::replace(&mut self.slots[slot], index);
        if let Some(earlier) = self.nodes.get_mut(earlier.0 as usize) {
            earlier.kind = NodeKind::Replaced;
        }
        self.nodes.push(node);
        index
    }

    #[inline]
    pub(super) fn child(&self, parent: NodeIndex, keysym: Keysym) -> Option<NodeIndex> {
        Some(self.slots[self.slot(parent, keysym)]).filter(|&child| child != NodeIndex::ROOT)
    }

    /// What the sequence that ends at a node gives, if one ends there.
    #[inline]
    pub(super) fn output(&self, node: NodeIndex) -> Option<(&str, Keysym)> {
        match &self.nodes.get(node.0 as usize)?.kind {
            NodeKind::Leaf { text, keysym } => {
                Some((&self.texts[text.start as usize..text.end as usize], *keysym))
            }
            NodeKind::Inner | NodeKind::Replaced => None,
        }
    }

    /// The keysyms that lead to a node, if any still do.
    pub(super) fn path(&self, mut index: NodeIndex) -> Option<Keysyms> {
        let mut keysyms = Keysyms::new();
        while let Some(node) = self.nodes.get(index.0 as usize) {
            if matches!(node.kind, NodeKind::Replaced) {
                return None;
            }
            keysyms.push(node.keysym);
            index = node.parent;
        }
        keysyms.reverse();
        Some(keysyms)
    }
}

impl Table {
    /// Every sequence, in the order of the lines that gave them.
    #[doc(alias = "xkb_compose_table_iterator_next")]
    pub fn sequences(&self) -> impl Iterator<Item = Sequence<'_>> {
        (0..self.0.nodes.len() as u32).map(NodeIndex).filter_map(|node| {
            let (text, keysym) = self.0.output(node)?;
            Some(Sequence { keysyms: self.0.path(node)?, text, keysym })
        })
    }

    /// Whether a sequence starts with this keysym, which then does not type its own character.
    pub fn has_sequence_starting_with(&self, keysym: Keysym) -> bool {
        self.0.child(NodeIndex::ROOT, keysym).is_some()
    }
}

impl<'t> Sequence<'t> {
    /// The keysyms to feed, in order.
    pub fn keysyms(&self) -> &[Keysym] {
        &self.keysyms
    }

    /// The text that it gives: its string, or else the character of its keysym.
    pub fn text(&self) -> &'t str {
        self.text
    }

    /// The keysym that it gives, or `NoSymbol` if its line has only a string.
    pub fn keysym(&self) -> Keysym {
        self.keysym
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Table").field("sequences", &self.sequences().count()).finish()
    }
}
