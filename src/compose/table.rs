//! The sequences of a Compose table, as a trie.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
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

    fn edge(self, keysym: Keysym) -> u64 {
        u64::from(self.0) << 32 | u64::from(keysym.raw())
    }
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

#[derive(Default)]
pub(super) struct Trie {
    nodes: Vec<Node>,
    edges: FxHashMap<u64, NodeIndex>,
    texts: String,
}

impl Trie {
    /// Makes room for a file of this size.
    pub(super) fn reserve(&mut self, bytes: usize) {
        // The lines of libX11's files are longer than this, and make little more than a node each.
        let count = bytes / 72;
        self.nodes.reserve(count);
        self.edges.reserve(count);
        self.texts.reserve(2 * count);
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a sequence in place of any that equals it, starts it or starts with it.
    #[inline(always)]
    pub(super) fn insert(&mut self, keysyms: &[Keysym], text: &str, keysym: Keysym) {
        let Some((&last, start)) = keysyms.split_last() else { return };
        let mut parent = NodeIndex::ROOT;
        for &keysym in start {
            parent = match self.child(parent, keysym) {
                Some(child) if matches!(self.nodes[child.0 as usize].kind, NodeKind::Inner) => {
                    child
                }
                _ => self.attach(Node { parent, keysym, kind: NodeKind::Inner }),
            };
        }
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        let kind = NodeKind::Leaf { text: start..self.texts.len() as u32, keysym };
        self.attach(Node { parent, keysym: last, kind });
    }

    #[inline(always)]
    fn attach(&mut self, node: Node) -> NodeIndex {
        let index = NodeIndex(self.nodes.len() as u32);
        if let Some(earlier) = self.edges.insert(node.parent.edge(node.keysym), index) {
            self.nodes[earlier.0 as usize].kind = NodeKind::Replaced;
        }
        self.nodes.push(node);
        index
    }

    #[inline]
    pub(super) fn child(&self, parent: NodeIndex, keysym: Keysym) -> Option<NodeIndex> {
        self.edges.get(&parent.edge(keysym)).copied()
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
