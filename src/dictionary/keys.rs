//! A dictionary's keys as a trie: from a string to its node and id, and back.

use alloc::vec::Vec;

use super::shortcuts::{Hub, Shortcuts, Turn};
use crate::automaton::{Automaton, Hit, OpenState, Passed, Slot, State};
use crate::container::Sections;
use crate::succinct::{Cpu, dispatch};
use crate::{Error, Result};

/// The most steps of a lookup whose share of the id is left until its end.
const PUT_OFF: usize = 8;

/// A trie node: its state, and the ids of the keys below it. Without ids, only the state counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Node {
    pub state: State,
    /// The id of the first key below.
    pub id: u64,
    pub keys: u64,
}

/// How much of a [`Node`] a descent has to keep right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    State,
    Id,
    All,
}

impl Need {
    /// What it takes to find a value.
    pub fn of<V: super::Value>() -> Self {
        if V::STORED { Self::Id } else { Self::State }
    }
}

/// A string on its way down the trie.
#[derive(Clone, Copy, Default)]
pub(super) struct Descent<'a, 's> {
    /// The node reached. Its state is out of date between two hops.
    pub node: Node,
    pub hub: Option<Hub<'a>>,
    pub rest: &'s [u8],
}

/// The keys of a dictionary, without its values. Other kinds of index keep their names in one.
pub(crate) struct Keys<'a> {
    pub(super) automaton: Automaton<'a>,
    pub(super) shortcuts: Option<Shortcuts<'a>>,
}

impl<'a> Keys<'a> {
    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let automaton = Automaton::read(sections)?;
        Ok(Self { automaton, shortcuts: sections.read_optional("shortcut", Shortcuts::read)? })
    }

    pub fn verify(&self) -> Result<()> {
        let below = self.automaton.verify()?;
        let verdict = self
            .shortcuts
            .map_or(Ok(()), |table| Cpu::dispatch(|cpu| table.verify(cpu, self, &below)));
        verdict.map_err(|problem| Error::in_section("shortcut", problem))
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.automaton.summary.keys
    }

    #[inline(always)]
    pub fn has_ids(&self) -> bool {
        self.automaton.has_ids()
    }

    pub(super) fn require_ids(&self) -> Result<()> {
        if self.has_ids() { Ok(()) } else { Err(Error::NoIds) }
    }

    #[inline(always)]
    pub(super) fn root(&self) -> Node {
        Node { state: State::ROOT, id: 0, keys: self.len() }
    }

    /// The child of `node`, whose state is `open`, through its slot number `index`.
    #[inline(always)]
    pub(super) fn enter(
        &self,
        cpu: Cpu,
        mut node: Node,
        open: &OpenState<'_>,
        (index, slot): (u64, Slot),
        need: Need,
    ) -> Node {
        node.state = self.automaton.target(cpu, slot);
        let changes = match need {
            Need::State => false,
            Need::Id => index > 0,
            Need::All => open.len() > 1,
        };
        if changes && let Some(mut sizes) = open.sizes() {
            let before = sizes.sum(index);
            node.id = node.id.wrapping_add(before);
            if need == Need::All {
                node.keys = if index + 1 < open.len() {
                    sizes.read()
                } else {
                    node.keys.wrapping_sub(before)
                };
            }
        }
        node
    }

    pub(super) fn child(&self, cpu: Cpu, node: Node, label: u8) -> Option<Node> {
        let open = self.automaton.open(cpu, node.state);
        Some(self.enter(cpu, node, &open, open.find(label)?, Need::All))
    }

    #[inline(always)]
    pub(super) fn start<'s>(&self, string: &'s [u8]) -> Descent<'a, 's> {
        Descent {
            node: self.root(),
            hub: self.shortcuts.as_ref().and_then(Shortcuts::root),
            rest: string,
        }
    }

    /// The hub of `state`, which the edge in `slot` has entered. Only shared states are worth a look.
    #[inline(always)]
    pub(super) fn hub(&self, slot: Slot, state: State) -> Option<Hub<'a>> {
        if slot.symbol.is_tree() { None } else { self.shortcuts.as_ref()?.hub(state) }
    }

    /// Takes one shortcut, if there is one and it is all in the string.
    #[inline(always)]
    pub(super) fn hop(&self, cpu: Cpu, descent: &mut Descent<'a, '_>, need: Need) -> Turn<'a> {
        let (Some(table), Some(hub)) = (&self.shortcuts, descent.hub) else {
            return Turn::Elsewhere;
        };
        let turn = table.turn(cpu, hub, &mut descent.rest, &mut descent.node, need);
        match turn {
            Turn::Into(hub) => descent.hub = Some(hub),
            _ => descent.node.state = hub.state(),
        }
        turn
    }

    /// Takes shortcuts as far as they go, and says whether a key may still start with the string.
    #[inline(always)]
    pub(super) fn skip(&self, cpu: Cpu, descent: &mut Descent<'a, '_>, need: Need) -> bool {
        loop {
            match self.hop(cpu, descent, need) {
                Turn::Into(_) => {}
                Turn::Elsewhere => return true,
                Turn::Nowhere => return false,
            }
        }
    }

    /// Takes the edge for the next byte from `open`, the node's state, and returns its slot's number.
    #[inline(always)]
    pub(super) fn step(
        &self,
        cpu: Cpu,
        descent: &mut Descent<'a, '_>,
        open: &OpenState<'_>,
        need: Need,
    ) -> Option<u64> {
        let (&label, rest) = descent.rest.split_first()?;
        let edge = open.find(label)?;
        let node = self.enter(cpu, descent.node, open, edge, need);
        *descent = Descent { node, hub: self.hub(edge.1, node.state), rest };
        Some(edge.0)
    }

    #[inline(always)]
    pub(super) fn accepts(&self, cpu: Cpu, descent: &Descent<'a, '_>) -> bool {
        match descent.hub {
            Some(hub) => hub.accepts(),
            None => self.automaton.open(cpu, descent.node.state).accepts(),
        }
    }

    /// Follows `string` as far as it goes, or until it is clear that no key starts with it.
    #[inline(always)]
    fn descend<'s>(&self, cpu: Cpu, string: &'s [u8], need: Need) -> Descent<'a, 's> {
        let mut descent = self.start(string);
        while self.skip(cpu, &mut descent, need) && !descent.rest.is_empty() {
            self.automaton.prefetch(cpu, descent.node.state, false);
            let open = self.automaton.open(cpu, descent.node.state);
            if self.step(cpu, &mut descent, &open, need).is_none() {
                break;
            }
        }
        descent
    }

    /// The deepest node of `string`, or one above it, and the rest of the string.
    fn deepest<'s>(&self, string: &'s [u8]) -> (Node, &'s [u8]) {
        let descent = dispatch!(|cpu| self.descend(cpu, string, Need::All));
        (descent.node, descent.rest)
    }

    /// The node of `prefix`. The root is there even if no key is.
    pub(super) fn node(&self, prefix: &[u8]) -> Option<Node> {
        let (node, rest) = self.deepest(prefix);
        rest.is_empty().then_some(node)
    }

    /// The id of `key`, which means nothing unless `need` asks for it and there are ids.
    pub(super) fn find(&self, key: &[u8], need: Need) -> Option<u64> {
        dispatch!(move |cpu| {
            let (automaton, mut descent) = (&self.automaton, self.start(key));
            // Counting the keys passed is put off, so that its cache misses overlap, and only a key that is there pays.
            let (mut passed, mut len) = ([Passed::default(); PUT_OFF], 0);
            let need = need.min(Need::Id);
            loop {
                self.skip(cpu, &mut descent, need).then_some(())?;
                if descent.rest.is_empty() {
                    break;
                }
                automaton.prefetch(cpu, descent.node.state, false);
                let open = automaton.open(cpu, descent.node.state);
                let index = self.step(
                    cpu,
                    &mut descent,
                    &open,
                    if len < PUT_OFF { Need::State } else { need },
                )?;
                if let Some(next) = passed.get_mut(len) {
                    *next = open.passed(index);
                    len += usize::from(index > 0 && need == Need::Id);
                }
            }
            let passed = &passed[..len];
            for &passed in passed {
                automaton.prefetch_sizes(cpu, passed);
            }
            self.accepts(cpu, &descent).then_some(())?;
            for &passed in passed {
                descent.node.id = descent.node.id.wrapping_add(automaton.keys_in(cpu, passed));
            }
            Some(descent.node.id)
        },)
    }

    /// The id of `key`, if there are ids.
    pub fn id(&self, key: &[u8]) -> Option<u64> {
        self.find(key, Need::Id)
    }

    /// The number of keys before `string`, if there are ids.
    pub(super) fn rank(&self, string: &[u8]) -> u64 {
        let (mut node, rest) = self.deepest(string);
        Cpu::dispatch(|cpu| {
            for &label in rest {
                let open = self.automaton.open(cpu, node.state);
                if let Some(edge) = open.find(label) {
                    node = self.enter(cpu, node, &open, edge, Need::All);
                    continue;
                }
                let before = match (open.slots_before(label), open.sizes()) {
                    (slots, Some(mut sizes)) if slots < open.len() => sizes.sum(slots),
                    _ => node.keys,
                };
                return node.id.wrapping_add(before);
            }
            node.id
        })
    }

    /// Replaces `key` by the key with `id`, and says whether there is one.
    pub fn key_into(&self, id: u64, key: &mut Vec<u8>) -> bool {
        self.prefix_into(id, usize::MAX, key)
    }

    /// The prefix that leads to `hit`.
    pub(super) fn prefix_of(&self, hit: Hit) -> Vec<u8> {
        let mut prefix = Vec::new();
        self.hit_into(hit, &mut prefix);
        prefix
    }

    /// Replaces `prefix` by the one that leads to `hit`.
    pub(super) fn hit_into(&self, hit: Hit, prefix: &mut Vec<u8>) {
        match hit {
            Hit::Prefix(found) => *prefix = found,
            Hit::Span(span) => _ = self.prefix_into(span.id, span.depth as usize, prefix),
        }
    }

    /// Replaces `prefix` by at most the first `depth` bytes of the key with `id`.
    fn prefix_into(&self, id: u64, depth: usize, prefix: &mut Vec<u8>) -> bool {
        prefix.clear();
        if id >= self.len() || !self.has_ids() {
            return false;
        }
        let automaton = &self.automaton;
        let depth = depth.min(automaton.longest_key());
        dispatch!(|cpu| {
            let (mut state, mut hub, mut rank) = (State::ROOT, self.start(&[]).hub, id);
            while prefix.len() < depth {
                if let (Some(table), Some(at)) = (&self.shortcuts, hub) {
                    if rank == 0 && at.accepts() {
                        break;
                    }
                    hub = table.towards(at, &mut rank, prefix);
                    if hub.is_some() {
                        continue;
                    }
                    state = at.state();
                }
                automaton.prefetch(cpu, state, rank > 0);
                let (open, mut index) = (automaton.open(cpu, state), 0);
                if rank > 0
                    && open.len() > 1
                    && let Some(mut sizes) = open.sizes()
                {
                    while index + 1 < open.len()
                        && let Some(rest) = rank.checked_sub(sizes.read())
                    {
                        (rank, index) = (rest, index + 1);
                    }
                }
                let slot = open.slot(index);
                let Some(label) = slot.symbol.label() else { break };
                prefix.push(label);
                state = automaton.target(cpu, slot);
                hub = self.hub(slot, state);
            }
        },);
        prefix.truncate(depth);
        true
    }
}

/// The number of bytes at which `a` and `b` start alike.
#[inline(always)]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut shared = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return shared + difference.trailing_zeros() as usize / 8;
        }
        shared += 8;
    }
    shared + a[shared..].iter().zip(&b[shared..]).take_while(|(a, b)| a == b).count()
}
