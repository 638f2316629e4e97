//! A place in the trie of the keys.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::{Bound, Range};
use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::keys::{Need, Node};
use super::{Iter, Value, View};
use crate::Result;
use crate::automaton::{OpenState, Slot};
use crate::succinct::{Cpu, dispatch};

/// A node of the trie of the keys: a prefix of at least one key, or the root.
///
/// The trie is the same at every width. Cursors share the path above them, so cloning one and
/// moving it by one edge take constant time, as every method does unless it says otherwise.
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
    step: Shared<Step>,
    value: PhantomData<fn() -> V>,
}

struct Step {
    parent: Option<Shared<Step>>,
    label: u8,
    depth: usize,
    node: Node,
}

impl Drop for Step {
    /// Frees a long path in a loop, where dropping it field by field would recurse.
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Shared::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

impl<'d, V: Value> Cursor<'d, V> {
    pub(super) fn root(view: &'d View<'d>) -> Self {
        let step = Step { parent: None, label: 0, depth: 0, node: view.keys.root() };
        Self { view, step: Shared::new(step), value: PhantomData }
    }

    fn open<R>(&self, read: impl FnOnce(Cpu, OpenState<'d>) -> R) -> R {
        dispatch!(|cpu| read(cpu, self.view.keys.automaton.open(cpu, self.step.node.state)))
    }

    /// The child through the slot that `choose` picks.
    fn enter(&self, choose: impl FnOnce(&OpenState<'d>) -> Option<(u64, Slot)>) -> Option<Self> {
        let keys = &self.view.keys;
        if self.depth() >= keys.automaton.longest_key() {
            return None;
        }
        let (label, node) = self.open(|cpu, open| {
            let edge = choose(&open)?;
            Some((edge.1.symbol.label()?, keys.enter(cpu, self.step.node, &open, edge, Need::All)))
        })?;
        let step = Step { parent: Some(self.step.clone()), label, depth: self.depth() + 1, node };
        Some(Self { step: Shared::new(step), ..*self })
    }

    /// The byte on the edge into this node, unless it is the root.
    pub fn label(&self) -> Option<u8> {
        self.step.parent.is_some().then_some(self.step.label)
    }

    /// The length of its prefix.
    pub fn depth(&self) -> usize {
        self.step.depth
    }

    /// The bytes that lead here, in time linear in their number.
    pub fn prefix(&self) -> Vec<u8> {
        let steps = core::iter::successors(Some(&*self.step), |step| step.parent.as_deref());
        let mut prefix: Vec<u8> = steps.take(self.depth()).map(|step| step.label).collect();
        prefix.reverse();
        prefix
    }

    /// Whether its prefix is a key.
    pub fn is_key(&self) -> bool {
        self.open(|_, open| open.accepts())
    }

    /// The value of its prefix, if that is a key.
    pub fn value(&self) -> Option<V::Ref<'d>> {
        self.is_key().then(|| V::get(&self.view.values, self.step.node.id))
    }

    /// The number of its children.
    pub fn degree(&self) -> u64 {
        self.open(|_, open| open.len() - u64::from(open.accepts()))
    }

    /// Its child number `index`, counted from 0 in the order of the labels.
    pub fn child(&self, index: u64) -> Option<Self> {
        self.enter(|open| {
            let index = index.checked_add(open.accepts().into())?;
            (index < open.len()).then(|| (index, open.slot(index)))
        })
    }

    /// Its child by the edge with `label`.
    pub fn child_by_label(&self, label: u8) -> Option<Self> {
        self.enter(|open| open.find(label))
    }

    /// Its children, in the order of their labels.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'d, V> {
        let parent = self.clone();
        (0..self.degree()).filter_map(move |index| parent.child(index))
    }

    /// The node that `path` leads to from here, in time linear in its length.
    pub fn descend(&self, path: impl AsRef<[u8]>) -> Option<Self> {
        path.as_ref().iter().try_fold(self.clone(), |cursor, &label| cursor.child_by_label(label))
    }

    /// The node above, unless this is the root.
    pub fn parent(&self) -> Option<Self> {
        self.step.parent.clone().map(|step| Self { step, ..*self })
    }

    /// The ids of the keys that start with its prefix, or [`Error::NoIds`](crate::Error::NoIds).
    pub fn id_range(&self) -> Result<Range<u64>> {
        let Node { id, keys, .. } = self.step.node;
        self.view.keys.require_ids().map(|()| id..id.saturating_add(keys))
    }

    /// The number of keys that start with its prefix, or [`Error::NoIds`](crate::Error::NoIds).
    pub fn count_keys(&self) -> Result<u64> {
        self.id_range().map(|ids| ids.end - ids.start)
    }

    /// The keys that start with its prefix, at the cost of
    /// [`Dictionary::with_prefix`](super::Dictionary::with_prefix).
    pub fn keys(&self) -> Iter<'d, V> {
        Iter::new(self.view, Bound::Unbounded, Bound::Unbounded).within_prefix(self.prefix())
    }

    /// This node and all below it, each before its children. Memory is linear in the depth.
    pub fn pre_order(&self) -> Subtree<'d, V> {
        Subtree::new(self, Order::Pre)
    }

    /// This node and all below it, each after its children. Memory is linear in the depth.
    pub fn post_order(&self) -> Subtree<'d, V> {
        Subtree::new(self, Order::Post)
    }

    /// This node and all below it, level by level. Memory is linear in the nodes returned.
    pub fn level_order(&self) -> Subtree<'d, V> {
        Subtree::new(self, Order::Level)
    }
}

impl<V> Clone for Cursor<'_, V> {
    fn clone(&self) -> Self {
        Self { step: self.step.clone(), ..*self }
    }
}

impl<V: Value> fmt::Debug for Cursor<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Cursor(\"{}\")", self.prefix().escape_ascii())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    Pre,
    Post,
    Level,
}

/// The nodes of a subtree, each in amortised constant time.
///
/// Made by [`Cursor::pre_order`], [`Cursor::post_order`] and [`Cursor::level_order`].
#[derive(Clone)]
pub struct Subtree<'d, V> {
    order: Order,
    /// The subtree's root, until it has been met.
    root: Option<Cursor<'d, V>>,
    /// The nodes that have been met and may have more children, each with the next child's number.
    open: VecDeque<(Cursor<'d, V>, u64)>,
    /// How many more nodes an undamaged file can have.
    left: u64,
}

impl<'d, V: Value> Subtree<'d, V> {
    fn new(root: &Cursor<'d, V>, order: Order) -> Self {
        let left = root.view.keys.automaton.summary.trie_nodes;
        Self { order, root: Some(root.clone()), open: VecDeque::new(), left }
    }
}

impl<'d, V: Value> Iterator for Subtree<'d, V> {
    type Item = Cursor<'d, V>;

    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        loop {
            // The open nodes are a queue for level order, and otherwise a stack.
            let at = if self.order == Order::Level { 0 } else { self.open.len().wrapping_sub(1) };
            let met = match self.open.get_mut(at) {
                Some((parent, index)) => parent.child(core::mem::replace(index, *index + 1)),
                None => Some(self.root.take()?),
            };
            match met {
                Some(node) if self.order == Order::Post => self.open.push_back((node, 0)),
                Some(node) => {
                    self.open.push_back((node.clone(), 0));
                    return Some(node);
                }
                None if self.order == Order::Post => {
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
