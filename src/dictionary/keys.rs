//! A dictionary's keys as a trie: from a string to its node and id, and back.

use alloc::vec::Vec;

use super::shortcuts::{Shortcuts, Turn};
use crate::automaton::{Automaton, Hit, OpenState, Slot, State};
use crate::container::Sections;
use crate::succinct::Cpu;
use crate::{Error, Result};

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
        self.automaton.verify()?;
        let verdict =
            self.shortcuts.map_or(Ok(()), |table| Cpu::dispatch(|cpu| table.verify(cpu, self)));
        verdict.map_err(|problem| Error::in_section("shortcut", problem))
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.automaton.summary.keys
    }

    #[inline(always)]
    pub fn has_ids(&self) -> bool {
        self.automaton.sizes.is_some()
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
        self.automaton.prefetch(cpu, node.state);
        let changes = match need {
            Need::State => false,
            Need::Id => index > 0,
            Need::All => open.len() > 1,
        };
        if changes && let Some(sizes) = &self.automaton.sizes {
            let mut sizes = sizes.of(cpu, open);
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

    #[inline(always)]
    pub(super) fn step(&self, cpu: Cpu, node: Node, label: u8, need: Need) -> Option<Node> {
        let open = self.automaton.open(cpu, node.state);
        Some(self.enter(cpu, node, &open, open.find(label).ok()?, need))
    }

    #[inline(never)]
    pub(super) fn child(&self, cpu: Cpu, node: Node, label: u8) -> Option<Node> {
        cpu.enter(
            #[inline(always)]
            |cpu| self.step(cpu, node, label, Need::All),
        )
    }

    /// Follows `string` through the shortcuts. Returns the node reached, the rest of the string,
    /// and whether a key may still start with it.
    #[inline(always)]
    pub(super) fn skip<'s>(&self, mut string: &'s [u8]) -> (Node, &'s [u8], bool) {
        let Some(shortcuts) = &self.shortcuts else { return (self.root(), string, true) };
        let mut entry = 0;
        loop {
            match shortcuts.turn(entry, string) {
                Turn::Into(child, len) => (entry, string) = (child, &string[len..]),
                turn => return (shortcuts.node(entry), string, !matches!(turn, Turn::Nowhere)),
            }
        }
    }

    #[inline(always)]
    fn descend(&self, cpu: Cpu, string: &[u8], need: Need) -> Option<Node> {
        let (mut node, rest, possible) = self.skip(string);
        if !possible {
            return None;
        }
        self.automaton.prefetch(cpu, node.state);
        for &label in rest {
            node = self.step(cpu, node, label, need)?;
        }
        Some(node)
    }

    /// The node of `prefix`. The root is there even if no key is.
    pub(super) fn node(&self, prefix: &[u8]) -> Option<Node> {
        Cpu::dispatch(
            #[inline(always)]
            |cpu| self.descend(cpu, prefix, Need::All),
        )
    }

    /// The id of `key`, which means nothing unless `need` asks for it and there are ids.
    pub(super) fn find(&self, key: &[u8], need: Need) -> Option<u64> {
        Cpu::dispatch(
            #[inline(always)]
            |cpu| {
                let node = self.descend(cpu, key, need.min(Need::Id))?;
                self.automaton.open(cpu, node.state).accepts().then_some(node.id)
            },
        )
    }

    /// The id of `key`, if there are ids.
    pub fn id(&self, key: &[u8]) -> Option<u64> {
        self.find(key, Need::Id)
    }

    /// The number of keys before `string`, if there are ids.
    pub(super) fn rank(&self, string: &[u8]) -> u64 {
        let (mut node, rest, _) = self.skip(string);
        Cpu::dispatch(|cpu| {
            for &label in rest {
                let open = self.automaton.open(cpu, node.state);
                let before = match (open.find(label), &self.automaton.sizes) {
                    (Ok(edge), _) => {
                        node = self.enter(cpu, node, &open, edge, Need::All);
                        continue;
                    }
                    (Err(index), Some(sizes)) if index < open.len() => {
                        sizes.of(cpu, &open).sum(index)
                    }
                    (Err(_), _) => node.keys,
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
        let Some(sizes) = self.automaton.sizes.as_ref().filter(|_| id < self.len()) else {
            return false;
        };
        let automaton = &self.automaton;
        let depth = depth.min(automaton.longest_key());
        Cpu::dispatch(
            #[inline(always)]
            |cpu| {
                let node = self
                    .shortcuts
                    .as_ref()
                    .map_or(self.root(), |table| table.node(table.above(id, depth, prefix)));
                let (mut state, mut rank) = (node.state, id.wrapping_sub(node.id));
                while prefix.len() < depth {
                    automaton.prefetch(cpu, state);
                    let (open, mut index) = (automaton.open(cpu, state), 0);
                    if rank > 0 && open.len() > 1 {
                        let mut sizes = sizes.of(cpu, &open);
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
                }
            },
        );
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
