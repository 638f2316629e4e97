//! Where the back edges lead.
//!
//! Go through the edges in the order of their positions. A state that back edges enter is *shared*,
//! and holds a chain number from its tree edge to its last back edge. At most `width` states do so
//! at once, so a back edge names its target by that number. Sorted by chain, the back edges into
//! one state are adjacent: such a sorted index is called a *link* here.

use core::ops::Range;

use super::State;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{BitVector, Cpu, EliasFano, PackedInts, Verdict, Wavelet, ensure};

pub(super) struct Chains<'a> {
    states: u64,
    /// The chain of each back edge.
    of_edge: Wavelet<'a>,
    /// The first link of each chain.
    starts: PackedInts<'a>,
    /// Marks the first link into each shared state.
    firsts: BitVector<'a>,
    /// Each shared state as `chain * states + state`.
    targets: EliasFano<'a>,
    /// Marks the shared states.
    shared: BitVector<'a>,
    /// The chain of each shared state.
    of_state: PackedInts<'a>,
}

/// Some of the back edges into one state.
#[derive(Clone, Default)]
pub(super) struct Links {
    chain: u32,
    /// Their ranks among the back edges of the chain.
    ranks: Range<u64>,
}

impl<'a> Chains<'a> {
    pub fn read(fields: &mut Fields<'a>, states: u64) -> Result<Self> {
        let chains = Self {
            states,
            of_edge: Wavelet::read(fields)?,
            starts: PackedInts::read(fields)?,
            firsts: BitVector::read(fields)?,
            targets: EliasFano::read(fields)?,
            shared: BitVector::read(fields)?,
            of_state: PackedInts::read(fields)?,
        };
        let shared = chains.targets.len();
        let agree = chains.shared.len() == states
            && chains.firsts.len() == chains.edges()
            && [chains.firsts.count_ones(), chains.shared.count_ones(), chains.of_state.len()]
                == [shared; 3]
            && chains.len() <= shared
            && shared <= states
            && chains.edges() <= states.saturating_mul(256);
        fields.require(agree, "the numbers of back edges, chains and shared states disagree")?;
        Ok(chains)
    }

    /// The number of chains in use.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.starts.len()
    }

    /// The number of back edges.
    #[inline(always)]
    pub fn edges(&self) -> u64 {
        self.of_edge.len()
    }

    /// The target of back edge number `edge`.
    #[inline(never)]
    pub fn target(&self, cpu: Cpu, edge: u64) -> State {
        cpu.enter(
            #[inline(always)]
            |cpu| {
                let (chain, rank) = self.of_edge.get_and_rank(cpu, edge);
                self.target_in(cpu, chain, rank)
            },
        )
    }

    #[inline(always)]
    fn target_in(&self, cpu: Cpu, chain: u32, rank: u64) -> State {
        let link = self.starts.get(chain.into()).wrapping_add(rank);
        let shared = self.firsts.rank1(cpu, link.wrapping_add(1)).wrapping_sub(1);
        State(self.targets.get(cpu, shared).wrapping_sub(self.states.wrapping_mul(chain.into())))
    }

    /// Calls `visit` with the target of each chain's first back edge among `edges`, and perhaps
    /// with targets of later ones. The time is linear in the number of chains.
    #[inline(always)]
    pub fn first_targets(&self, cpu: Cpu, edges: Range<u64>, mut visit: impl FnMut(State)) {
        if edges.end.saturating_sub(edges.start) <= self.len() {
            for edge in edges {
                visit(self.target(cpu, edge));
            }
            return;
        }
        for chain in 0..self.len() as u32 {
            let rank = self.rank(cpu, chain, edges.start);
            if rank < self.rank(cpu, chain, edges.end) {
                visit(self.target_in(cpu, chain, rank));
            }
        }
    }

    /// The back edges of `chain` before number `edge`.
    #[inline(never)]
    fn rank(&self, cpu: Cpu, chain: u32, edge: u64) -> u64 {
        cpu.enter(
            #[inline(always)]
            |cpu| self.of_edge.rank(cpu, chain, edge),
        )
    }

    /// The chain of `state`, if it is shared.
    #[inline(never)]
    pub fn of(&self, cpu: Cpu, state: State) -> Option<u32> {
        cpu.enter(
            #[inline(always)]
            |cpu| {
                let (shared, rank) = self.shared.get_and_rank1(cpu, state.0);
                shared.then(|| self.of_state.get(rank) as u32)
            },
        )
    }

    /// The back edges into `state`: all of them, or those among the edges `within`.
    #[inline(always)]
    pub fn links(&self, cpu: Cpu, state: State, within: Option<&Range<u64>>) -> Links {
        let Some(chain) = self.of(cpu, state) else { return Links::default() };
        let shared = self
            .targets
            .count_below(cpu, self.states.wrapping_mul(chain.into()).wrapping_add(state.0));
        let start = self.starts.get(chain.into());
        let mut ranks = self.first_link(cpu, shared).saturating_sub(start)
            ..self.first_link(cpu, shared.wrapping_add(1)).saturating_sub(start);
        if let Some(edges) = within {
            ranks.start = ranks.start.max(self.rank(cpu, chain, edges.start));
            ranks.end = ranks.end.min(self.rank(cpu, chain, edges.end));
        }
        Links { chain, ranks }
    }

    #[inline(never)]
    fn first_link(&self, cpu: Cpu, shared: u64) -> u64 {
        cpu.enter(
            #[inline(always)]
            |cpu| {
                if shared < self.targets.len() {
                    self.firsts.select1(cpu, shared).min(self.edges())
                } else {
                    self.edges()
                }
            },
        )
    }

    /// Takes one of `links`, and returns its number among the back edges.
    #[inline(never)]
    pub fn next_edge(&self, cpu: Cpu, links: &mut Links) -> Option<u64> {
        cpu.enter(
            #[inline(always)]
            |cpu| {
                let rank = links.ranks.next()?;
                self.of_edge.select(cpu, links.chain, rank)
            },
        )
    }

    /// `next_states` gives, for each back edge, the state that the next tree edge after it enters.
    pub fn verify(&self, cpu: Cpu, next_states: &[u64]) -> Verdict {
        self.of_edge.verify()?;
        self.firsts.verify()?;
        self.targets.verify()?;
        self.shared.verify()?;
        ensure(
            self.edges() == next_states.len() as u64,
            "it has another number of back edges than the blocks",
        )?;
        let mut link = 0;
        for chain in 0..self.len() {
            let first =
                self.starts.get(chain) == link && link < self.edges() && self.firsts.get(cpu, link);
            ensure(first, "a chain does not start with the first link into a state")?;
            link += self.rank(cpu, chain as u32, self.edges());
        }
        ensure(link == self.edges(), "a back edge is in no chain")?;

        // For each chain: its last target, and the next state to be made at its last back edge.
        let mut last = alloc::vec![(None, 0); self.len() as usize];
        let mut seen = 0;
        for (edge, &next_state) in (0..).zip(next_states) {
            let (chain, _) = self.of_edge.get_and_rank(cpu, edge);
            let target = self.target(cpu, edge);
            ensure(target.0 < next_state, "a back edge comes before its target's tree edge")?;
            let (newest, free_from) =
                last.get_mut(chain as usize).ok_or("a back edge is in no chain")?;
            if newest.replace(target) != Some(target) {
                ensure(target.0 >= *free_from, "two shared states hold one chain at once")?;
                ensure(
                    self.of(cpu, target) == Some(chain),
                    "a back edge's target is not in its chain",
                )?;
                seen += 1;
            }
            *free_from = next_state;
        }
        ensure(seen == self.targets.len(), "a shared state has no back edge")
    }
}

#[cfg(feature = "build")]
impl Chains<'_> {
    /// Writes the chains of `states` states. `targets` gives every edge's, sorted by label and source.
    pub fn write(out: &mut crate::container::FieldsMut, states: u32, targets: &[u32]) {
        use std::{cmp::Reverse, collections::BinaryHeap};

        let mut entering = vec![0_u32; states as usize];
        targets.iter().for_each(|&target| entering[target as usize] += 1);
        let shared: crate::succinct::BitsMut = entering.iter().map(|&edges| edges > 1).collect();

        // Taking the lowest free number skews the numbers, which shortens their codes.
        let mut free = BinaryHeap::new();
        let mut members: Vec<Vec<(u32, u32)>> = Vec::new();
        let (mut of_edge, mut of_state) = (Vec::new(), Vec::new());
        let (mut chain_of, mut next_state) = (vec![0; states as usize], 1);
        for &target in targets {
            let (left, chain) = (&mut entering[target as usize], &mut chain_of[target as usize]);
            *left -= 1;
            if target != next_state {
                of_edge.push(*chain);
                free.extend((*left == 0).then_some(Reverse(*chain)));
                continue;
            }
            next_state += 1;
            if *left > 0 {
                *chain = free.pop().map_or(members.len() as u32, |Reverse(chain)| chain);
                members.resize_with(members.len().max(*chain as usize + 1), Vec::new);
                members[*chain as usize].push((target, *left));
                of_state.push(*chain);
            }
        }

        let (mut starts, mut firsts) = (Vec::new(), crate::succinct::BitsMut::default());
        let mut names = Vec::new();
        for (chain, members) in (0..).zip(members) {
            starts.push(firsts.len());
            for (state, links) in members {
                (0..links).for_each(|link| firsts.push_bit(link == 0));
                names.push(chain * u64::from(states) + u64::from(state));
            }
        }
        Wavelet::write(out, &of_edge);
        PackedInts::write(out, starts.iter().copied());
        BitVector::write(out, &firsts);
        EliasFano::write(out, names.iter().copied());
        BitVector::write(out, &shared);
        PackedInts::write(out, of_state.iter().map(|&chain| chain.into()));
    }
}
