//! Cursors, with which users walk the trie of the keys node by node.

use alloc::{collections::VecDeque, sync::Arc, vec::Vec};
use core::ops::{Bound, Range};
use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::iter::{Iter, Span};
use crate::entry::ValueList;
use crate::graph::{Node, Part, View};
use crate::support::byte_set::ByteSet;
use crate::{Result, Value};

/// A position in the trie of the keys. Each node of the trie is a prefix of at least one key, or
/// the root.
///
/// A cursor sees the plain trie, however far the file has merged it. Cursors share the path above
/// them, so cloning and moving by one edge take constant time. So does every other method, unless
/// it says otherwise. If several parts of a file share a node, that time applies to each part.
///
/// ```
/// let set = colex::SetBuilder::from_iter(["tea", "ten", "to"]).build()?;
/// let te = set.root().descend("te").unwrap();
/// assert_eq!((te.degree(), te.is_key(), te.id_range()?), (2, false, 0..2));
/// assert_eq!(te.child(1).unwrap().prefix(), b"ten");
/// assert_eq!(te.parent().unwrap().label(), Some(b't'));
/// # Ok::<(), colex::Error>(())
/// ```
pub struct Cursor<'d, V> {
    view: &'d View<'d>,
    here: Arc<PathNode>,
    value: PhantomData<fn() -> V>,
}

/// A node, with a link to the one above it. Cursors share these.
struct PathNode {
    parent: Option<Arc<PathNode>>,
    label: u8,
    depth: usize,
    /// The index of the first part that has the node, and the node there.
    part: usize,
    node: Node,
    /// The same for the other parts that have it. Only a prefix of their bounds is in several.
    others: Vec<(usize, Node)>,
}

impl Drop for PathNode {
    /// Frees a long path in a loop, where dropping it field by field would recurse.
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Arc::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

/// Which child to go to.
#[derive(Clone, Copy)]
enum Choice {
    Index(u64),
    Label(u8),
}

impl<'d, V: Value> Cursor<'d, V> {
    pub(crate) fn root(view: &'d View<'d>) -> Self {
        let root = |index: usize| (index, view.parts[index].keys.graph().root_node());
        let (part, node) = root(0);
        let others = (1..view.parts.len()).map(root).collect();
        let here = PathNode { parent: None, label: 0, depth: 0, part, node, others };
        Self { view, here: Arc::new(here), value: PhantomData }
    }

    /// The first part that has the node. If the node is a key, it is one there.
    fn part(&self) -> &'d Part<'d> {
        &self.view.parts[self.here.part]
    }

    /// Each part that has the node, by its index, and the node there.
    fn in_each_part(&self) -> impl Iterator<Item = (usize, Node)> {
        [(self.here.part, self.here.node)].into_iter().chain(self.here.others.iter().copied())
    }

    fn labels_in_all_parts(&self) -> ByteSet {
        self.in_each_part()
            .flat_map(|(part, node)| self.view.parts[part].keys.graph().labels_below(&node))
            .collect()
    }

    /// Like [`enter`](Self::enter), from a node that several parts share.
    fn enter_in_all_parts(&self, choice: Choice) -> Option<Self> {
        let label = match choice {
            Choice::Label(label) => label,
            Choice::Index(index) => self.labels_in_all_parts().nth(index.try_into().ok()?)?,
        };
        let mut children = self.in_each_part().filter_map(|(part, node)| {
            let graph = self.view.parts[part].keys.graph();
            if self.depth() >= graph.longest_key() {
                return None;
            }
            Some((part, graph.child(&node, label)?))
        });
        Some(self.below(label, children.next()?, children.collect()))
    }

    fn below(&self, label: u8, (part, node): (usize, Node), others: Vec<(usize, Node)>) -> Self {
        let here = PathNode {
            parent: Some(self.here.clone()),
            label,
            depth: self.depth() + 1,
            part,
            node,
            others,
        };
        Self { here: Arc::new(here), ..*self }
    }

    /// Whether it is a key, and the number of its children in its first part.
    fn shape(&self) -> (bool, u64) {
        self.part().keys.graph().shape(&self.here.node)
    }

    fn enter(&self, choice: Choice) -> Option<Self> {
        let graph = self.part().keys.graph();
        if !self.here.others.is_empty() {
            return self.enter_in_all_parts(choice);
        } else if self.depth() >= graph.longest_key() {
            return None;
        }
        let (label, child) = match choice {
            Choice::Label(label) => (label, graph.child(&self.here.node, label)?),
            Choice::Index(index) => graph.nth_child(&self.here.node, index)?,
        };
        Some(self.below(label, (self.here.part, child), Vec::new()))
    }

    /// Returns the byte on the edge into this node, or `None` at the root.
    pub fn label(&self) -> Option<u8> {
        self.here.parent.is_some().then_some(self.here.label)
    }

    /// Returns the length of the node's prefix.
    pub fn depth(&self) -> usize {
        self.here.depth
    }

    /// Returns the bytes that lead from the root to this node, in time linear in their number.
    pub fn prefix(&self) -> Vec<u8> {
        let nodes = core::iter::successors(Some(&*self.here), |here| here.parent.as_deref());
        let mut prefix: Vec<u8> = nodes.take(self.depth()).map(|here| here.label).collect();
        prefix.reverse();
        prefix
    }

    /// Returns whether the node's prefix is a key.
    pub fn is_key(&self) -> bool {
        self.shape().0
    }

    /// If the node's prefix is a key, returns its value, or its first value if it has several.
    pub fn value(&self) -> Option<V::Ref<'d>> {
        self.is_key().then(|| self.part().value::<V>(self.here.node.id))
    }

    /// Returns all values of the node's prefix. There are none unless the prefix is a key.
    pub fn values(&self) -> ValueList<'d, V> {
        let id = if self.part().values.are_stored() { self.here.node.id } else { 0 };
        ValueList::new(&self.part().values, self.is_key().then_some(id))
    }

    /// Returns the number of children.
    pub fn degree(&self) -> u64 {
        if self.here.others.is_empty() {
            self.shape().1
        } else {
            self.labels_in_all_parts().count() as u64
        }
    }

    /// Returns the child with `index`. Children are sorted by label, and counted from 0.
    pub fn child(&self, index: u64) -> Option<Self> {
        self.enter(Choice::Index(index))
    }

    /// Returns the child whose edge has `label`.
    pub fn child_by_label(&self, label: u8) -> Option<Self> {
        self.enter(Choice::Label(label))
    }

    /// Returns the children in order of their labels.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'d, V> {
        let parent = self.clone();
        (0..self.degree()).filter_map(move |index| parent.child(index))
    }

    /// Follows `path` down from this node, in time linear in its length.
    pub fn descend(&self, path: impl AsRef<[u8]>) -> Option<Self> {
        path.as_ref().iter().try_fold(self.clone(), |cursor, &label| cursor.child_by_label(label))
    }

    /// Returns the parent, or `None` at the root.
    pub fn parent(&self) -> Option<Self> {
        self.here.parent.clone().map(|here| Self { here, ..*self })
    }

    /// Returns the ids of the keys that start with the node's prefix, or
    /// [`Error::NoIds`](crate::Error::NoIds).
    pub fn id_range(&self) -> Result<Range<u64>> {
        self.view.require_ids()?;
        let (last_part, last_node) =
            self.here.others.last().copied().unwrap_or((self.here.part, self.here.node));
        Ok(self.part().whole_id(self.here.node.id)
            ..self.view.parts[last_part].whole_id(last_node.ids().end))
    }

    /// Counts the keys that start with the node's prefix, or returns
    /// [`Error::NoIds`](crate::Error::NoIds).
    pub fn count_keys(&self) -> Result<u64> {
        self.id_range().map(|ids| ids.end.saturating_sub(ids.start))
    }

    /// Returns the keys that start with the node's prefix, like
    /// [`Dictionary::with_prefix`](crate::Dictionary::with_prefix).
    pub fn keys(&self) -> Iter<'d, V> {
        let all = Span::new(self.view, Bound::Unbounded, Bound::Unbounded);
        Iter::of(all).within_prefix(self.prefix())
    }

    /// Returns this node and its descendants, with parents before children. Memory is linear in the
    /// depth.
    pub fn pre_order(&self) -> Subtree<'d, V> {
        Subtree::new(self, Traversal::Pre)
    }

    /// Returns this node and its descendants, with children before parents. Memory is linear in the
    /// depth.
    pub fn post_order(&self) -> Subtree<'d, V> {
        Subtree::new(self, Traversal::Post)
    }

    /// Returns this node and its descendants, level by level. Memory is linear in the number of
    /// nodes returned.
    pub fn level_order(&self) -> Subtree<'d, V> {
        Subtree::new(self, Traversal::Level)
    }
}

impl<V> Clone for Cursor<'_, V> {
    fn clone(&self) -> Self {
        Self { here: self.here.clone(), ..*self }
    }
}

impl<V: Value> fmt::Debug for Cursor<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Cursor(\"{}\")", self.prefix().escape_ascii())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Traversal {
    Pre,
    Post,
    Level,
}

/// An iterator over the nodes of a subtree. Each node takes amortised constant time.
///
/// Made by [`Cursor::pre_order`], [`Cursor::post_order`] and [`Cursor::level_order`].
#[derive(Clone)]
pub struct Subtree<'d, V> {
    order: Traversal,
    /// The subtree's root, until it has been met.
    root: Option<Cursor<'d, V>>,
    /// The nodes that have been met and may have more children, each with the next child's number.
    open: VecDeque<(Cursor<'d, V>, u64)>,
    /// How many more nodes an undamaged file can have.
    left: u64,
}

impl<'d, V: Value> Subtree<'d, V> {
    fn new(root: &Cursor<'d, V>, order: Traversal) -> Self {
        let left = root.view.trie_nodes;
        Self { order, root: Some(root.clone()), open: VecDeque::new(), left }
    }
}

impl<'d, V: Value> Iterator for Subtree<'d, V> {
    type Item = Cursor<'d, V>;

    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        loop {
            // The open nodes are a queue for level order, and otherwise a stack.
            let at =
                if self.order == Traversal::Level { 0 } else { self.open.len().wrapping_sub(1) };
            let met = match self.open.get_mut(at) {
                Some((parent, next_child)) => {
                    *next_child += 1;
                    parent.child(*next_child - 1)
                }
                None => Some(self.root.take()?),
            };
            match met {
                Some(node) if self.order == Traversal::Post => self.open.push_back((node, 0)),
                Some(node) => {
                    self.open.push_back((node.clone(), 0));
                    return Some(node);
                }
                None if self.order == Traversal::Post => {
                    return self.open.remove(at).map(|(node, _)| node);
                }
                None => drop(self.open.remove(at)),
            }
        }
    }
}

impl<V: Value> FusedIterator for Subtree<'_, V> {}

impl<V> fmt::Debug for Subtree<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subtree").field("order", &self.order).finish_non_exhaustive()
    }
}
