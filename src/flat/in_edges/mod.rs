//! The backward half of the flat form. It leads from a state to the ids of its keys without a
//! select operation.
//!
//! A state is *single* if only one path from the root reaches it, which is true of most states. A
//! single state stores the id of its first key. Every other state lists its incoming edges.
//!
//! The keys `at`, `bat`, `cat` and `cats` might have these states:
//!
//! ```text
//! state     paths into it     entry
//! 0         the empty one     the id 0
//! 1         a, ba             two edges: from the root and from 4, each with no keys before it
//! 2         ca                the id 2
//! 4         b                 the id 1
//! 5         at, bat           one edge: from 1, with no keys before it
//! ```

mod list;
mod write;

use alloc::vec::Vec;
use core::ops::Range;

use crate::Result;
use crate::automaton::{Arrival, Automaton, Ends, Entrances, Hits, Reach, State};
use crate::container::{Fields, Sections};
use crate::succinct::{Cpu, GammaInts, PackedInts, PlainBits, bits_needed};
use crate::support::sorting::partition_point;
use list::List;

pub(crate) struct InEdges<'a> {
    /// The whole section, and its encoding tag.
    pub(super) bytes: &'a [u8],
    pub(super) encoding: u16,
    /// For each state: whether it accepts, the number of keys below it, and whether it is single.
    accepting: PlainBits<'a>,
    keys: GammaInts<'a>,
    single: PlainBits<'a>,
    /// For each single state, the id of its first key.
    ids: PackedInts<'a>,
    /// For each other state, the index of its first edge. The total number of edges comes last.
    first_edges: List<'a>,
    /// For each edge, its [`Origin`]. The origins of one state are in ascending order.
    origins: List<'a>,
    /// For each edge, the number of keys below its source that come before the edge. If the source
    /// is single, the first encoding adds the id of the source's first key.
    offsets: List<'a>,
    origin: Origin,
}

/// Packs the label and the source of an edge into one number, which sorts by label and then by
/// source.
///
/// ```text
/// highest bit                              lowest bit
/// +---------+----------------+------------------------+
/// | label   | source         | whether that is single |
/// +---------+----------------+------------------------+
/// ```
#[derive(Clone, Copy)]
struct Origin {
    state_bit_width: u32,
}

impl Origin {
    fn new(states: u64) -> Self {
        Self { state_bit_width: bits_needed(states) }
    }

    #[inline(always)]
    fn pack(self, label: u8, source: u64, single: bool) -> u64 {
        (u64::from(label) << self.state_bit_width | source) << 1 | u64::from(single)
    }

    #[inline(always)]
    fn source(self, origin: u64) -> State {
        State(origin >> 1 & ((1 << self.state_bit_width) - 1))
    }

    #[inline(always)]
    fn is_single(origin: u64) -> bool {
        origin & 1 == 1
    }
}

impl<'a> InEdges<'a> {
    pub const SECTION: &'static str = "in.edges";
    /// The encoding tag for a section with framed lists. In the first encoding, the lists are
    /// packed.
    pub(super) const FRAMED: u16 = 2;

    pub fn read(sections: &mut Sections<'a>, automaton: &Automaton<'_>) -> Result<Option<Self>> {
        let is_framed = sections.encoding(Self::SECTION) == Some(Self::FRAMED);
        let encoding = if is_framed { Self::FRAMED } else { Sections::FIRST_ENCODING };
        sections.read_optional_encoded(Self::SECTION, encoding, |fields| {
            Self::read_fields(fields, encoding, automaton)
        })
    }

    fn read_fields(
        fields: &mut Fields<'a>,
        encoding: u16,
        automaton: &Automaton<'_>,
    ) -> Result<Self> {
        let states = automaton.states();
        let edges = Self {
            bytes: fields.rest(),
            encoding,
            accepting: PlainBits::read(fields)?,
            keys: GammaInts::read(fields, states)?,
            single: PlainBits::read(fields)?,
            ids: PackedInts::read(fields)?,
            first_edges: List::read(fields, encoding)?,
            origins: List::read(fields, encoding)?,
            offsets: List::read(fields, encoding)?,
            origin: Origin::new(states),
        };
        let agree = [edges.accepting.len(), edges.single.len()] == [states; 2]
            && edges.ids.len() == edges.single.count(true)
            && edges.first_edges.len() == edges.single.count(false) + 1
            && edges.origins.len() == edges.offsets.len()
            && edges.origins.len() <= automaton.edges();
        fields.require(agree, "the lengths of its lists disagree")?;
        Ok(edges)
    }

    /// Returns the size of the section in bytes.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Starts the backward pass at `state`, for a hit with `keys` keys. A single state is a hit
    /// immediately. From any other state, the pass has to climb towards the root.
    #[inline(always)]
    fn begin(
        &self,
        state: u64,
        (single, singles_before): (bool, u64),
        keys: u64,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<FlatPath>>,
    ) {
        if single {
            let first = self.ids.get(singles_before);
            hits.ids.push(first..first.wrapping_add(keys));
        } else {
            arrivals.push(Arrival { state: State(state), path: FlatPath { before: 0, keys } });
        }
    }

    /// Returns the number to add to the offset of an edge from the single state `source` to get an
    /// id.
    #[inline(always)]
    fn id_to_add(&self, source: State) -> u64 {
        if self.encoding != Self::FRAMED {
            return 0;
        }
        self.ids.get(self.single.get_and_rank(source.0.min(self.single.len())).1)
    }

    /// Narrows `edges`, which all enter one state, to those that have `label` and leave one of
    /// `sources`.
    #[inline(always)]
    fn edges_from(&self, edges: Range<u64>, label: u8, sources: &Range<u64>) -> Range<u64> {
        let least = self.origin.pack(label, sources.start, false);
        let beyond = self.origin.pack(label, sources.end, false);
        let mut found = edges;
        // For most states, all edges are in the range, so no search is needed.
        if self.origins.get(found.start) < least {
            found.start = partition_point(
                found.clone(),
                #[inline(always)]
                |edge| self.origins.get(edge) < least,
            );
        }
        if self.origins.get(found.end.wrapping_sub(1)) >= beyond {
            found.end = partition_point(
                found.clone(),
                #[inline(always)]
                |edge| self.origins.get(edge) < beyond,
            );
        }
        found
    }
}

/// A summary of the path from a state down to the hit.
#[derive(Clone, Copy)]
pub(crate) struct FlatPath {
    /// The number of keys below the state that come before the hit's keys.
    before: u64,
    /// The number of the hit's keys.
    keys: u64,
}

impl Entrances for &InEdges<'_> {
    type Path = FlatPath;
    type Edges = Range<u64>;
    type Located = Range<u64>;

    /// A start is a state, or the state's rank among the accepting states.
    #[inline(always)]
    fn starts(&self, _: Cpu, states: Range<u64>, ends: Ends) -> Range<u64> {
        let [start, end] = [states.start, states.end].map(|state| state.min(self.single.len()));
        match ends {
            Ends::Anywhere => start..end,
            Ends::AtKey => {
                let last = self.accepting.get_and_rank(end).1.min(self.accepting.count(true));
                self.accepting.get_and_rank(start).1..last
            }
        }
    }

    #[inline(always)]
    fn start(
        &mut self,
        cpu: Cpu,
        starts: Range<u64>,
        ends: Ends,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<FlatPath>>,
    ) {
        if ends == Ends::AtKey {
            let states = self.accepting.ones_from_rank(cpu, starts.start);
            for (_, state) in starts.zip(states) {
                let rank = self.single.get_and_rank(state.min(self.single.len()));
                self.begin(state, rank, 1, hits, arrivals);
            }
            return;
        }
        let mut keys = self.keys.iter_from(cpu, starts.start);
        let (_, mut singles) = self.single.get_and_rank(starts.start);
        for state in starts {
            let single = self.single.get(state);
            self.begin(state, (single, singles), keys.read(), hits, arrivals);
            singles = singles.wrapping_add(single.into());
        }
    }

    #[inline(always)]
    fn locate(&self, state: State) -> Range<u64> {
        let state = state.0.min(self.single.len());
        let list = state.wrapping_sub(self.single.get_and_rank(state).1);
        let first = self.first_edges.get(list);
        self.origins.prefetch(first);
        self.offsets.prefetch(first);
        first..self.first_edges.get(list.wrapping_add(1)).min(self.origins.len())
    }

    #[inline(always)]
    fn edges_into(
        &self,
        _: Cpu,
        state: State,
        all: Range<u64>,
        reach: Option<&Reach>,
        mut found: impl FnMut(Range<u64>),
    ) {
        let Some(reach) = reach else {
            found(all);
            return;
        };
        if !reach.sources.is_empty() {
            found(self.edges_from(all.clone(), reach.label, &reach.sources));
        }
        for edge in reach.carried_edges_into(state) {
            let source = edge.source.0..edge.source.0.saturating_add(1);
            found(self.edges_from(all.clone(), reach.label, &source));
        }
    }

    #[inline(always)]
    fn follow(
        &mut self,
        _: Cpu,
        edges: Range<u64>,
        path: FlatPath,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<FlatPath>>,
    ) {
        for edge in edges {
            let origin = self.origins.get(edge);
            let before = path.before.wrapping_add(self.offsets.get(edge));
            if Origin::is_single(origin) {
                let first = before.wrapping_add(self.id_to_add(self.origin.source(origin)));
                hits.ids.push(first..first.wrapping_add(path.keys));
            } else {
                let path = FlatPath { before, ..path };
                arrivals.push(Arrival { state: self.origin.source(origin), path });
            }
        }
    }
}
