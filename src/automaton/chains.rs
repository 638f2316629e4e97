//! Where the back edges lead.
//!
//! Go through the edges by label and source. A state that back edges enter is *shared*, and holds a
//! chain number from its tree edge to its last back edge. At most `width` states do so at once, so a
//! back edge names its target by that number. Sorted by chain, the back edges into one state are
//! adjacent: a back edge's place in that order is called its *link*.

use alloc::vec::Vec;
use core::ops::Range;

use super::State;
use super::sequence::Sequence;
use super::targets::Targets;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{BitVector, Cpu, PackedInts, Verdict, dispatch, ensure, partition_point};

#[derive(Clone, Copy)]
pub(super) struct Chains<'a> {
    /// The chain of each back edge. Its positions are the links.
    of_edge: Sequence<'a>,
    /// Each link's target. Within a chain they ascend.
    targets: Targets<'a>,
    /// Marks the shared states.
    shared: BitVector<'a>,
    /// The chain of each shared state.
    of_state: PackedInts<'a>,
}

impl<'a> Chains<'a> {
    pub fn read(fields: &mut Fields<'a>, states: u64) -> Result<Self> {
        let of_edge = Sequence::read(fields)?;
        let targets = Targets::read(fields, of_edge.len())?;
        let (shared, of_state) = (BitVector::read(fields)?, PackedInts::read(fields)?);
        let agree = shared.len() == states
            && shared.count_ones() == of_state.len()
            && of_edge.alphabet() <= of_state.len().min(of_edge.len());
        fields.require(agree, "the numbers of states, shared states and chains disagree")?;
        Ok(Self { of_edge, targets, shared, of_state })
    }

    /// The number of chains in use.
    pub fn len(&self) -> u64 {
        self.of_edge.alphabet()
    }

    /// The number of shared states.
    pub fn shared_states(&self) -> u64 {
        self.of_state.len()
    }

    /// The number of back edges.
    #[inline(always)]
    pub fn edges(&self) -> u64 {
        self.of_edge.len()
    }

    /// The target of back edge number `edge`.
    #[inline(always)]
    pub fn target(&self, cpu: Cpu, edge: u64) -> State {
        dispatch!(cpu, move |cpu| self.targets.get(self.of_edge.get(cpu, edge).1))
    }

    /// Whether `test` holds for the target of some chain's first back edge among `edges`. The time is
    /// linear in the number of chains.
    #[inline(always)]
    pub fn any_first_target(
        &self,
        cpu: Cpu,
        edges: Range<u64>,
        test: &mut dyn FnMut(State) -> bool,
    ) -> bool {
        dispatch!(cpu, |cpu| {
            self.of_edge.any_first_position(
                cpu,
                edges,
                #[inline(always)]
                |link| test(self.targets.get(link)),
            )
        },)
    }

    /// The chain of `state`, if it is shared.
    #[inline(never)]
    pub fn of(&self, cpu: Cpu, state: State) -> Option<u64> {
        dispatch!(cpu, |cpu| {
            let (shared, rank) = self.shared.get_and_rank1(cpu, state.0);
            shared.then(|| self.of_state.get(rank))
        },)
    }

    /// The links of the back edges into `state`: all of them, or those among the edges `within`.
    #[inline(never)]
    pub fn links(&self, cpu: Cpu, state: State, within: Option<&Range<u64>>) -> Range<u64> {
        let Some(chain) = self.of(cpu, state) else { return 0..0 };
        let links = self.of_edge.ranks(cpu, chain, within.cloned().unwrap_or(0..self.edges()));
        dispatch!(cpu, |_| {
            let start = partition_point(
                links.clone(),
                #[inline(always)]
                |link| self.targets.get(link) < state,
            );
            start
                ..partition_point(
                    start..links.end,
                    #[inline(always)]
                    |link| self.targets.get(link) <= state,
                )
        },)
    }

    /// The target of every back edge, in edge order.
    pub fn all_targets(&self, cpu: Cpu) -> Vec<u32> {
        let mut next_links = self.of_edge.first_positions(cpu);
        let mut targets = Vec::with_capacity(self.edges() as usize);
        let mut chains = Vec::new();
        for block in 0..self.of_edge.blocks() {
            chains.clear();
            self.of_edge.decode_block(block, &mut chains);
            targets.extend(chains.iter().map(|&chain| {
                let link = next_links[chain as usize];
                next_links[chain as usize] = link.wrapping_add(1);
                self.targets.get(link).0 as u32
            }));
        }
        targets
    }

    /// The number among the back edges of the one with `link`.
    #[inline(always)]
    pub fn edge(&self, cpu: Cpu, link: u64) -> Option<u64> {
        self.of_edge.select(cpu, link).map(|(_, edge)| edge)
    }

    /// `next_states` gives, for each back edge, the state that the next tree edge after it enters.
    pub fn verify(&self, cpu: Cpu, next_states: &[u64]) -> Verdict {
        self.of_edge.verify()?;
        self.targets.verify(self.edges())?;
        self.shared.verify()?;
        ensure(
            self.edges() == next_states.len() as u64,
            "it has another number of back edges than the slots",
        )?;
        // For each chain: its last target, and the next state to be entered at its last back edge.
        let mut last = alloc::vec![(None, 0); self.len() as usize];
        let mut seen = 0;
        for (edge, &next_state) in (0..).zip(next_states) {
            let (chain, link) = self.of_edge.get(cpu, edge);
            let target = self.targets.get(link);
            ensure(target.0 < next_state, "a back edge comes before its target's tree edge")?;
            let (newest, free_from) = &mut last[chain as usize];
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
        ensure(seen == self.of_state.len(), "a shared state has no back edge")
    }
}

#[cfg(feature = "build")]
impl Chains<'_> {
    /// Writes the chains of `states` states. `targets` gives every edge's, sorted by label and source.
    pub fn write(
        out: &mut crate::container::FieldsMut,
        states: u32,
        targets: &[u32],
        escape_cost: u64,
    ) {
        use std::{cmp::Reverse, collections::BinaryHeap};

        let mut entering = vec![0_u32; states as usize];
        targets.iter().for_each(|&target| entering[target as usize] += 1);
        let shared: crate::succinct::BitsMut = entering.iter().map(|&edges| edges > 1).collect();

        // Taking the lowest free number skews the numbers, which shortens their codes.
        let mut free = BinaryHeap::new();
        let mut links: Vec<Vec<u32>> = Vec::new();
        let (mut of_edge, mut of_state) = (Vec::new(), Vec::new());
        let (mut chain_of, mut next_state) = (vec![0; states as usize], 1);
        for &target in targets {
            let (left, chain) = (&mut entering[target as usize], &mut chain_of[target as usize]);
            *left -= 1;
            if target != next_state {
                of_edge.push(*chain);
                links[*chain as usize].push(target);
                free.extend((*left == 0).then_some(Reverse(*chain)));
                continue;
            }
            next_state += 1;
            if *left > 0 {
                *chain = free.pop().map_or(links.len() as u32, |Reverse(chain)| chain);
                links.resize_with(links.len().max(*chain as usize + 1), Vec::new);
                of_state.push(*chain);
            }
        }
        Sequence::write(out, &of_edge, links.len(), escape_cost);
        Targets::write(out, &links.concat());
        BitVector::write(out, &shared);
        PackedInts::write(out, of_state.iter().map(|&chain| chain.into()));
    }
}
