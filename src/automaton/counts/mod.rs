//! Counting the hits of a pattern without finding them: the section `counts`.
//!
//! A state stands for several trie nodes. If it is known how many of those end in the pattern, then
//! a count is a sum over states, in which the [`Weighting`] says what one node counts for.
//!
//! | file | job |
//! |---|---|
//! | `cuts` | from a pattern to its number of hits in each state |
//! | this one | the tables, and the sum over the states |
//! | `tables` | making the tables, to write them or to check them |

mod cuts;
mod tables;

use core::ops::Range;

pub(crate) use tables::{CountTables, StateWeight};

use super::{Automaton, State};
use crate::Result;
use crate::container::{Fields, Sections};
use crate::succinct::{Cpu, EliasFano, GammaInts, MostlyOnes, PackedInts, dispatch};

/// What a trie node that ends in the pattern counts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weighting {
    /// One.
    Nodes,
    /// One if it is a key.
    Keys,
    /// The keys below it, in each of which the pattern occurs there.
    Occurrences,
}

impl Weighting {
    const ALL: [Self; 3] = [Self::Nodes, Self::Keys, Self::Occurrences];

    /// The states from one stored sum to the next. The more a state takes to weigh, the fewer.
    const fn spacing(self) -> u64 {
        match self {
            Self::Nodes => MOST_SPACING,
            Self::Keys => 256,
            Self::Occurrences => 64,
        }
    }
}

const MOST_SPACING: u64 = 512;

/// A stored sum that has passed 2^64. Only one of occurrences can.
const SATURATED: u64 = u64::MAX;

/// The tables of one automaton.
pub(crate) struct Counts<'a> {
    /// The trie nodes of each state.
    nodes: MostlyOnes<'a>,
    /// The number of keys below a state is stored for one state in this many. For the others, it
    /// follows from the ids.
    key_spacing: u64,
    keys: MostlyOnes<'a>,
    /// For each weighting, prefix sums of the nodes at regular intervals of states, followed by the
    /// total.
    sums: [EliasFano<'a>; 3],
    /// The trie nodes of the source of each back edge.
    back_edges: MostlyOnes<'a>,
    /// For each checkpoint of the back edges, where its open states start in the two lists below.
    checkpoints: PackedInts<'a>,
    open_states: PackedInts<'a>,
    /// The trie nodes that such a state gets from the back edges after the checkpoint.
    open_nodes: GammaInts<'a>,
}

impl<'a> Counts<'a> {
    pub const SECTION: &'static str = "counts";

    pub fn read(sections: &mut Sections<'a>, automaton: &Automaton<'_>) -> Result<Option<Self>> {
        sections.read_optional(Self::SECTION, |fields| Self::read_fields(fields, automaton))
    }

    fn read_fields(fields: &mut Fields<'a>, automaton: &Automaton<'_>) -> Result<Self> {
        let states = automaton.states();
        let nodes = MostlyOnes::read(fields, states)?;
        let key_spacing = fields.u64()?;
        let is_allowed = key_spacing == 1 || key_spacing > 1 && automaton.has_ids();
        fields.require(is_allowed, "the spacing of the numbers of keys is not allowed")?;
        let keys = MostlyOnes::read(fields, states.div_ceil(key_spacing))?;
        let mut sums = [EliasFano::default(); 3];
        for (sums, weighting) in sums.iter_mut().zip(Weighting::ALL) {
            *sums = EliasFano::read(fields)?;
            let fits = sums.len() == states.div_ceil(weighting.spacing()) + 1;
            fields.require(fits, "the sums do not fit the states")?;
        }

        let back_edges = MostlyOnes::read(fields, automaton.back_edges.len())?;
        let checkpoints = PackedInts::read(fields)?;
        let fits = checkpoints.len() == automaton.back_edges.checkpoints() + 1;
        fields.require(fits, "the checkpoints do not fit the back edges")?;
        let open_states = PackedInts::read(fields)?;
        let open_nodes = GammaInts::read(fields, open_states.len())?;
        Ok(Self {
            nodes,
            key_spacing,
            keys,
            sums,
            back_edges,
            checkpoints,
            open_states,
            open_nodes,
        })
    }

    /// What the trie nodes that end in `pattern` count for, unless the tables cannot hold their sums.
    /// It takes O(width) steps for each byte of the pattern, however many hits there are.
    pub fn count(
        &self,
        automaton: &Automaton<'_>,
        pattern: &[u8],
        weighting: Weighting,
    ) -> Option<u64> {
        let counter = Counter { automaton, counts: self, cpu: Cpu::detect() };
        if counter.stored_sum(weighting, automaton.states()) == SATURATED {
            return None;
        }
        let hits = counter.between_cuts(pattern);
        let mut count = counter.sum(weighting, hits.range);
        for (state, nodes) in hits.corrections {
            count = count.wrapping_add(nodes.wrapping_mul(counter.weigh(weighting, state)));
        }
        Some(count)
    }
}

/// An automaton with its tables. A sum may be negative on the way, so the arithmetic wraps.
struct Counter<'a> {
    automaton: &'a Automaton<'a>,
    counts: &'a Counts<'a>,
    cpu: Cpu,
}

impl Counter<'_> {
    /// What all nodes of `states` count for.
    fn sum(&self, weighting: Weighting, states: Range<u64>) -> u64 {
        if states.end.saturating_sub(states.start) <= weighting.spacing() / 2 {
            return self.add_up(weighting, states);
        }
        self.sum_before(weighting, states.end)
            .wrapping_sub(self.sum_before(weighting, states.start))
    }

    /// What all nodes of the states before `end` count for. It starts from the nearest stored sum.
    fn sum_before(&self, weighting: Weighting, end: u64) -> u64 {
        let spacing = weighting.spacing();
        let nearest = ((end + spacing / 2) / spacing * spacing).min(self.automaton.states());
        let stored = self.stored_sum(weighting, nearest);
        if nearest <= end {
            stored.wrapping_add(self.add_up(weighting, nearest..end))
        } else {
            stored.wrapping_sub(self.add_up(weighting, end..nearest))
        }
    }

    /// The same for an `end` that is a multiple of the spacing, or the number of states.
    fn stored_sum(&self, weighting: Weighting, end: u64) -> u64 {
        self.counts.sums[weighting as usize].get(self.cpu, end.div_ceil(weighting.spacing()))
    }

    /// [`sum`](Self::sum) for no more `states` than half the spacing.
    fn add_up(&self, weighting: Weighting, states: Range<u64>) -> u64 {
        let mut nodes = [0; MOST_SPACING as usize / 2];
        let nodes = &mut nodes[..states.end.saturating_sub(states.start) as usize];
        self.counts.nodes.fill(self.cpu, states.start, nodes);
        let mut sum = 0_u64;
        for (state, nodes) in states.zip(nodes) {
            sum = sum.wrapping_add(nodes.wrapping_mul(self.weigh(weighting, State(state))));
        }
        sum
    }

    /// What one node of `state` counts for.
    #[inline]
    fn weigh(&self, weighting: Weighting, state: State) -> u64 {
        match weighting {
            Weighting::Nodes => 1,
            Weighting::Keys => self.accepts(state).into(),
            Weighting::Occurrences => self.keys_below(state),
        }
    }

    fn accepts(&self, state: State) -> bool {
        dispatch!(self.cpu, |cpu| self.automaton.open(cpu, state).accepts())
    }

    /// The ids have the keys through each slot of a state but the last. So this adds those up along
    /// last slots, until it comes to a leaf or to a state whose number of keys is stored.
    fn keys_below(&self, mut state: State) -> u64 {
        let Counts { key_spacing, keys: stored, .. } = self.counts;
        dispatch!(self.cpu, |cpu| {
            let mut keys = 0_u64;
            for _ in 0..=self.automaton.longest_key() {
                if state.0.is_multiple_of(*key_spacing) {
                    return keys.wrapping_add(stored.get(cpu, state.0 / key_spacing));
                }
                let open = self.automaton.open(cpu, state);
                let last = open.len().saturating_sub(1);
                if last > 0 {
                    keys = keys.wrapping_add(self.automaton.keys_in(cpu, open.passed(last)));
                }
                let slot = open.slot(last);
                if slot.symbol.is_accept() {
                    break;
                }
                state = open.target(slot);
            }
            keys.wrapping_add(1)
        })
    }
}
