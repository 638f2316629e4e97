//! Going down one path of the graph: from a string to its node and id, and from an id to its key.

use alloc::vec::Vec;
use core::ops::{Bound, Range};

use super::fork::{CountedEdge, Fork, Graph, with_fork};
use super::key_buffer::KeyBuffer;
use crate::automaton::Passed;
use crate::flat::{Stem, Vertex};
use crate::succinct::{Cpu, dispatch};
use crate::support::byte_set::ByteSet;
use crate::support::words::{WordReader, common_prefix};

/// A lookup defers counting the keys that it passes, for up to this many packed states.
const PUT_OFF: usize = 8;

/// A trie node. Its `id` and `keys` mean nothing unless the graph counts keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    /// The vertex whose stem it lies on, and the bytes of that stem before it.
    pub vertex: Vertex,
    pub offset: usize,
    /// The id of the first key below it, and the number of those keys.
    pub id: u64,
    pub keys: u64,
}

impl Node {
    pub fn ids(&self) -> Range<u64> {
        self.id..self.id.saturating_add(self.keys)
    }

    /// The node that `edge` leads to from the end of its vertex's stem.
    #[inline(always)]
    pub fn child(&self, edge: &CountedEdge) -> Self {
        let id = self.id.wrapping_add(edge.keys_before);
        Self { vertex: edge.target, offset: 0, id, keys: edge.keys }
    }

    /// Moves from the end of the stem of `fork`, its vertex, along the edge in `slot`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn follow<F: Fork>(&mut self, fork: &F, (slot, link): (u16, F::Link), need: Need) {
        self.vertex = fork.target(link);
        self.offset = 0;
        match need {
            Need::Vertex => {}
            Need::Id => self.id = self.id.wrapping_add(fork.keys_before(slot)),
            Need::All => {
                let (before, keys) = fork.keys_around(slot, self.keys);
                self.id = self.id.wrapping_add(before);
                self.keys = keys;
            }
        }
    }
}

/// How much of a [`Node`] a descent has to keep right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    /// Only the vertex, which tells whether a key is there.
    Vertex,
    /// The id too.
    Id,
    /// The number of keys below the node too.
    All,
}

/// A text on its way down the graph. It stands at the start of a vertex.
#[derive(Clone, Copy)]
pub(crate) struct Descent<'s> {
    pub node: Node,
    text: WordReader<'s>,
    /// The bytes of the text that lead to the node.
    depth: usize,
}

impl<'s> Descent<'s> {
    #[inline(always)]
    pub fn new(graph: &Graph<'_>, text: &'s [u8]) -> Self {
        Self { node: graph.root_node(), text: WordReader::new(text), depth: 0 }
    }

    /// The bytes of the text that are still to be followed.
    #[inline(always)]
    pub fn rest(&self) -> &'s [u8] {
        self.text.bytes.get(self.depth..).unwrap_or_default()
    }

    /// Passes the stem of `fork`, the node's vertex, and takes one of its edges. Returns that edge's
    /// slot. If the text does not go on like that, it stays where it is.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn step(&mut self, fork: &impl Fork, need: Need) -> Option<u16> {
        let at_fork = self.depth + fork.stem().len;
        let edge = fork.find(*self.text.bytes.get(at_fork)?)?;
        if !fork.stem_is_at(&self.text, self.depth) {
            return None;
        }
        self.node.follow(fork, edge, need);
        self.depth = at_fork + 1;
        Some(edge.0)
    }

    /// If a key ends at `fork`, the node's vertex, and the text starts with it: the key's length.
    #[inline(always)]
    pub fn key_at(&self, fork: &impl Fork) -> Option<usize> {
        let len = self.depth + fork.stem().len;
        let on_path = len <= self.text.bytes.len() && fork.stem_is_at(&self.text, self.depth);
        (on_path && fork.accepts()).then_some(len)
    }

    /// The id of the text, if that is the key which ends at `fork`, the node's vertex.
    #[inline(always)]
    pub fn id_at(&self, fork: &impl Fork) -> Option<u64> {
        let ends_here = self.depth + fork.stem().len == self.text.bytes.len();
        (ends_here && self.key_at(fork).is_some()).then_some(self.node.id)
    }
}

#[inline(always)]
fn append_stem(stem: Stem<'_>, key: &mut Vec<u8>) {
    let len = key.len() + stem.len;
    match stem.short() {
        Some(short) => key.extend_from_slice(short),
        None => key.extend_from_slice(stem.bytes()),
    }
    key.truncate(len);
}

impl Graph<'_> {
    #[inline(always)]
    pub fn root_node(&self) -> Node {
        Node { vertex: self.root, offset: 0, id: 0, keys: self.automaton.summary.keys }
    }

    /// The id of `key`, which means nothing unless `need` asks for it and the graph counts keys.
    #[inline(always)]
    pub fn find(&self, key: &[u8], need: Need) -> Option<u64> {
        dispatch!(move |cpu| {
            let mut descent = Descent::new(self, key);
            while let Some(record) = self.record(cpu, descent.node.vertex) {
                if descent.step(&record, Need::Id).is_none() {
                    return descent.id_at(&record);
                }
            }
            dispatch!(cpu, move |cpu| self.find_from_state(cpu, descent, need))
        })
    }

    /// The rest of [`find`](Self::find), from the first packed state on.
    ///
    /// Counting the keys that a packed step passes is put off to the end. The cache misses of those
    /// counts then overlap, and only a key that is there pays for them.
    #[inline(always)]
    fn find_from_state(&self, cpu: Cpu, mut descent: Descent<'_>, need: Need) -> Option<u64> {
        let mut put_off = [Passed::default(); PUT_OFF];
        let mut len = 0;
        let mut id = loop {
            if let Some(record) = self.record(cpu, descent.node.vertex) {
                if descent.step(&record, Need::Id).is_none() {
                    break descent.id_at(&record)?;
                }
                continue;
            }
            let fork = self.state(cpu, descent.node.vertex);
            let need_now = if len < PUT_OFF { Need::Vertex } else { need };
            let Some(slot) = descent.step(&fork, need_now) else { break descent.id_at(&fork)? };
            if let Some(next) = put_off.get_mut(len) {
                // The entry is kept only if it has something to count. That takes no branch.
                *next = fork.state.passed(slot.into());
                len += usize::from(slot > 0 && need != Need::Vertex);
            }
        };
        for &passed in &put_off[..len] {
            self.automaton.prefetch_sizes(cpu, passed);
        }
        for &passed in &put_off[..len] {
            id = id.wrapping_add(self.automaton.keys_in(cpu, passed));
        }
        Some(id)
    }

    /// Follows `text` to the last vertex on its way.
    fn descend<'s>(&self, text: &'s [u8]) -> Descent<'s> {
        dispatch!(|cpu| {
            let mut descent = Descent::new(self, text);
            while !descent.rest().is_empty() {
                let slot = with_fork!(self, cpu, descent.node.vertex, |fork| descent
                    .step(&fork, Need::All));
                if slot.is_none() {
                    break;
                }
            }
            descent
        })
    }

    /// The node of `prefix`. The root is there even if no key is.
    pub fn node(&self, prefix: &[u8]) -> Option<Node> {
        let descent = self.descend(prefix);
        let node = descent.node;
        let rest = descent.rest();
        let on_stem = common_prefix(self.stem(node.vertex), rest) == rest.len();
        on_stem.then_some(Node { offset: rest.len(), ..node })
    }

    /// The node one `byte` below `node`.
    pub fn child(&self, node: &Node, byte: u8) -> Option<Node> {
        dispatch!(|cpu| with_fork!(self, cpu, node.vertex, |fork| {
            let mut child = *node;
            match fork.stem().bytes().get(node.offset) {
                Some(&next) if next == byte => child.offset += 1,
                Some(_) => return None,
                None => child.follow(&fork, fork.find(byte)?, Need::All),
            }
            Some(child)
        }))
    }

    /// The labels of the edges that leave `node`.
    pub fn labels_below(&self, node: &Node) -> ByteSet {
        dispatch!(|cpu| with_fork!(self, cpu, node.vertex, |fork| {
            if let Some(&next_on_stem) = fork.stem().bytes().get(node.offset) {
                return ByteSet::from_iter([next_on_stem]);
            }
            let mut labels = ByteSet::default();
            for slot in 0..fork.slots() {
                labels.extend(fork.edge(slot).map(|(label, _)| label));
            }
            labels
        }))
    }

    /// Calls `visit` with each child of `node` for whose label `step` returns a state, and returns
    /// whether a key ends at `node`.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn for_each_child<S>(
        &self,
        node: &Node,
        step: impl Fn(u8) -> Option<S>,
        mut visit: impl FnMut(u8, Node, S),
    ) -> bool {
        dispatch!(|cpu| with_fork!(self, cpu, node.vertex, |fork| {
            if let Some(&label) = fork.stem().bytes().get(node.offset) {
                if let Some(state) = step(label) {
                    visit(label, Node { offset: node.offset + 1, ..*node }, state);
                }
                return false;
            }
            for slot in 0..fork.slots() {
                if let Some((label, link)) = fork.edge(slot)
                    && let Some(state) = step(label)
                {
                    let mut child = *node;
                    child.follow(&fork, (slot, link), Need::All);
                    visit(label, child, state);
                }
            }
            fork.accepts()
        }))
    }

    /// The child of `node` with `index` in the order of the labels, after its label.
    pub fn nth_child(&self, node: &Node, index: u64) -> Option<(u8, Node)> {
        dispatch!(|cpu| with_fork!(self, cpu, node.vertex, |fork| {
            let mut child = *node;
            if let Some(&label) = fork.stem().bytes().get(node.offset) {
                child.offset += 1;
                return (index == 0).then_some((label, child));
            }
            let slot = u16::try_from(index).ok()?.checked_add(fork.accepts().into())?;
            if slot >= fork.slots() {
                return None;
            }
            let (label, link) = fork.edge(slot)?;
            child.follow(&fork, (slot, link), Need::All);
            Some((label, child))
        }))
    }

    /// Whether a key ends at `node`, and the number of its children.
    pub fn shape(&self, node: &Node) -> (bool, u64) {
        dispatch!(|cpu| with_fork!(self, cpu, node.vertex, |fork| {
            if node.offset < fork.stem().len {
                return (false, 1);
            }
            let accepts = fork.accepts();
            (accepts, u64::from(fork.slots()) - u64::from(accepts))
        }))
    }

    pub fn is_key(&self, node: &Node) -> bool {
        self.shape(node).0
    }

    /// The node of `prefix`, as [`node`](Self::node) finds it. `path` becomes the way to its vertex.
    pub fn locate(&self, prefix: &[u8], path: &mut KeyBuffer) -> Option<Node> {
        let node = self.node(prefix)?;
        path.truncate(0);
        path.append(&prefix[..prefix.len() - node.offset]);
        Some(node)
    }

    /// The number of keys before `text`, if the graph counts keys.
    pub fn rank(&self, text: &[u8]) -> u64 {
        let descent = self.descend(text);
        let node = descent.node;
        let rest = descent.rest();
        let stem = self.stem(descent.node.vertex);
        let before = match rest.strip_prefix(stem) {
            Some([label, ..]) => with_fork!(self, Cpu::detect(), node.vertex, |fork| {
                let slot = fork.slots_before(*label);
                if slot < fork.slots() { fork.keys_before(slot) } else { node.keys }
            }),
            _ if rest <= stem => 0,
            _ => node.keys,
        };
        node.id.wrapping_add(before)
    }

    /// The ids of the keys within `bounds`, if the graph counts keys.
    pub fn ids_within(&self, (lower, upper): (Bound<&[u8]>, Bound<&[u8]>)) -> Range<u64> {
        // No string lies between a key and that key with a zero byte added.
        let after = |key: &[u8]| self.rank(&[key, &[0]].concat());
        let start = match lower {
            Bound::Included(key) => self.rank(key),
            Bound::Excluded(key) => after(key),
            Bound::Unbounded => 0,
        };
        let end = match upper {
            Bound::Included(key) => after(key),
            Bound::Excluded(key) => self.rank(key),
            Bound::Unbounded => u64::MAX,
        };
        start..end.min(self.root_node().keys)
    }

    /// Appends the key with `id` to the empty `key`, if the graph counts keys.
    pub fn extract(&self, id: u64, key: &mut Vec<u8>) {
        self.extract_below(self.root, id, key);
    }

    /// Appends key number `rank` below `vertex` to `key`, which holds the path to that vertex.
    pub fn extract_below(&self, mut vertex: Vertex, mut rank: u64, key: &mut Vec<u8>) {
        dispatch!(move |cpu| {
            while key.len() <= self.longest_key() {
                with_fork!(self, cpu, vertex, |fork| {
                    append_stem(fork.stem(), key);
                    let Some(edge) = fork.edge_of_rank(rank, 0) else { break };
                    key.push(edge.label);
                    vertex = edge.target;
                    rank = rank.wrapping_sub(edge.keys_before);
                });
            }
            key.truncate(self.longest_key());
        });
    }

    /// Replaces `prefix` by that of the deepest node which has exactly the keys `ids` below it, and
    /// returns the depth of the shallowest. The nodes between the two form a path without branches.
    pub fn extract_subtree(&self, ids: &Range<u64>, prefix: &mut Vec<u8>) -> usize {
        prefix.clear();
        let mut shallowest = None;
        dispatch!(|cpu| {
            let mut node = self.root_node();
            while prefix.len() <= self.longest_key() {
                if node.ids() == *ids {
                    shallowest.get_or_insert(prefix.len());
                }
                with_fork!(self, cpu, node.vertex, |fork| {
                    append_stem(fork.stem(), prefix);
                    if shallowest.is_some() && fork.slots() > 1 {
                        break;
                    }
                    let rank = ids.start.wrapping_sub(node.id);
                    let Some(edge) = fork.edge_of_rank(rank, node.keys) else { break };
                    prefix.push(edge.label);
                    node = node.child(&edge);
                });
            }
        });
        prefix.truncate(self.longest_key());
        shallowest.unwrap_or(usize::MAX)
    }
}
