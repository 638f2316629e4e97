//! The backward half of the flat form: from a state to the ids of its keys, without a select.
//!
//! A state is *single* if only one path from the root enters it, as most are. Such a state names
//! the id of its first key. Every other state lists the edges that enter it.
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

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::junctions::{Role, RoleKind, is_junction};
use super::unpack::KeysBelow;
use crate::Result;
use crate::automaton::{Arrival, Automaton, Ends, Entrances, Hits, Reach, State};
use crate::container::{Fields, FieldsMut, Sections};
use crate::succinct::{BitsMut, Cpu, FramedInts, GammaInts, PackedInts, PlainBits, bits_needed};
use crate::support::sorting::partition_point;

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
    /// For each other state, the number of its first edge, and then the number of all edges.
    first_edges: List<'a>,
    /// For each edge, its [`Origin`]. They ascend within a state.
    origins: List<'a>,
    /// For each edge, the keys that come before it below its source. If the source is single, the
    /// first encoding adds the id of the source's first key.
    offsets: List<'a>,
    origin: Origin,
}

/// A list of integers that lie close to their neighbours. The section's first encoding makes no use
/// of that.
enum List<'a> {
    Framed(FramedInts<'a>),
    Packed(PackedInts<'a>),
}

impl<'a> List<'a> {
    fn write(out: &mut FieldsMut, encoding: u16, values: &[u64]) {
        match encoding {
            InEdges::FRAMED => FramedInts::write(out, values),
            _ => PackedInts::write(out, values.iter().copied()),
        }
    }

    fn read(fields: &mut Fields<'a>, encoding: u16) -> Result<Self> {
        match encoding {
            InEdges::FRAMED => FramedInts::read(fields).map(Self::Framed),
            _ => PackedInts::read(fields).map(Self::Packed),
        }
    }

    #[inline(always)]
    fn len(&self) -> u64 {
        match self {
            Self::Framed(ints) => ints.len(),
            Self::Packed(ints) => ints.len(),
        }
    }

    #[inline(always)]
    fn get(&self, index: u64) -> u64 {
        match self {
            Self::Framed(ints) => ints.get(index),
            Self::Packed(ints) => ints.get(index),
        }
    }

    #[inline(always)]
    fn prefetch(&self, index: u64) {
        match self {
            Self::Framed(ints) => ints.prefetch(index),
            Self::Packed(ints) => ints.prefetch(index),
        }
    }
}

/// Packs where an edge comes from into one number, which sorts by label and then by source.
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
    /// The encoding tag that today's writer uses.
    pub(super) const FRAMED: u16 = 2;

    pub fn read(sections: &mut Sections<'a>, automaton: &Automaton<'_>) -> Result<Option<Self>> {
        let read =
            |fields: &mut Fields<'a>, encoding| Self::read_fields(fields, encoding, automaton);
        if sections.encoding(Self::SECTION) == Some(Self::FRAMED) {
            sections
                .read_encoded(Self::SECTION, Self::FRAMED, |fields| read(fields, Self::FRAMED))
                .map(Some)
        } else {
            sections.read_optional(Self::SECTION, |fields| read(fields, Sections::FIRST_ENCODING))
        }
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

    /// The bytes of the section.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Begins the backward pass at `state`, for a hit that has so many `keys`. A single state is a hit
    /// at once, and any other has to be climbed from.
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

    /// What the offset of an edge from the single state `source` lacks to be an id.
    #[inline(always)]
    fn id_to_add(&self, source: State) -> u64 {
        if self.encoding != Self::FRAMED {
            return 0;
        }
        self.ids.get(self.single.get_and_rank(source.0.min(self.single.len())).1)
    }

    /// Those of `edges`, which enter one state, that have `label` and leave one of `sources`.
    #[inline(always)]
    fn edges_from(&self, edges: Range<u64>, label: u8, sources: &Range<u64>) -> Range<u64> {
        let least = self.origin.pack(label, sources.start, false);
        let beyond = self.origin.pack(label, sources.end, false);
        let mut found = edges;
        // Most states lie wholly within the pattern's reach, and need no search.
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

/// What is known of the path from a state down to the hit.
#[derive(Clone, Copy)]
pub(crate) struct FlatPath {
    /// The keys below the state that come before the hit's.
    before: u64,
    /// The number of the hit's keys.
    keys: u64,
}

impl Entrances for &InEdges<'_> {
    type Path = FlatPath;
    type Edges = Range<u64>;
    type Located = Range<u64>;

    /// A start is a state, or its number among those that accept.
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

/// An edge into a state that is not single.
#[derive(Clone, Copy, Default)]
struct InEdge {
    origin: u64,
    offset: u64,
}

impl InEdges<'_> {
    /// Writes the section for `automaton`, given its states' `roles` and the keys `below` each strand.
    pub(super) fn write(
        out: &mut FieldsMut,
        encoding: u16,
        automaton: &Automaton<'_>,
        roles: &[Role],
        below: &[KeysBelow],
    ) -> Result<()> {
        let known = |role: &Role| match role.kind {
            RoleKind::OnStrand => below[role.number as usize],
            _ => KeysBelow::default(),
        };
        // Fetching a batch of states before using any lets their cache misses overlap.
        let mut batch = Vec::new();
        let mut single = BitsMut::default();
        let mut ids = Vec::with_capacity(roles.len());
        // For each state: the keys below it, unless it is shared, and the number of its list of edges.
        let mut keys = Vec::with_capacity(roles.len());
        let mut lists = Vec::with_capacity(roles.len());
        for roles in roles.chunks(256) {
            batch.extend(roles.iter().map(known));
            for below in batch.drain(..) {
                let state = keys.len();
                let id = if state == 0 { Some(0) } else { below.first_id() };
                single.push_bit(id.is_some());
                lists.push(if id.is_some() { NO_LIST } else { (state - ids.len()) as u32 });
                ids.extend(id);
                keys.push(below.count);
            }
        }

        let origin = Origin::new(automaton.states());
        let mut accepting = BitsMut::default();
        let mut edges = Vec::new();
        let mut strands = below.iter();
        let mut next_id = ids.iter();
        automaton.decode(
            #[inline(always)]
            |row| {
                let state = accepting.len() as usize;
                let id = if lists[state] == NO_LIST { next_id.next().copied() } else { None };
                let is_junction = is_junction(state, &row);
                let mut before = u64::from(row.accepts);
                for edge in row.edges {
                    let list = lists[edge.target as usize];
                    if list != NO_LIST {
                        let origin = origin.pack(edge.label, state as u64, id.is_some());
                        let added = id.filter(|_| encoding != Self::FRAMED).unwrap_or(0);
                        edges.push((list, InEdge { origin, offset: added + before }));
                    }
                    if is_junction {
                        before += strands.next().map_or(0, |strand| strand.count);
                    }
                }
                if is_junction {
                    keys[state] = before;
                }
                accepting.push_bit(row.accepts);
            },
        )?;
        let (first_edges, edges) = sort_into_lists(edges, roles.len() - ids.len());

        PlainBits::write(out, &accepting);
        GammaInts::write(out, &keys);
        PlainBits::write(out, &single);
        PackedInts::write(out, ids.iter().copied());
        List::write(out, encoding, &Vec::from_iter(first_edges.into_iter().map(u64::from)));
        List::write(out, encoding, &Vec::from_iter(edges.iter().map(|edge| edge.origin)));
        List::write(out, encoding, &Vec::from_iter(edges.iter().map(|edge| edge.offset)));
        Ok(())
    }
}

/// Stands for a single state where a list's number is expected.
const NO_LIST: u32 = u32::MAX;

/// Sorts `edges` by their list and then by origin. Also returns where each of the `lists` starts,
/// and where the last ends.
fn sort_into_lists(edges: Vec<(u32, InEdge)>, lists: usize) -> (Vec<u32>, Vec<InEdge>) {
    // Each entry counts its list, then marks the list's end, and moves to its start as it fills.
    let mut starts = vec![0_u32; lists + 1];
    for &(list, _) in &edges {
        starts[list as usize] += 1;
    }
    for list in 1..=lists {
        starts[list] += starts[list - 1];
    }
    let mut sorted = vec![InEdge::default(); edges.len()];
    for (list, edge) in edges.into_iter().rev() {
        starts[list as usize] -= 1;
        sorted[starts[list as usize] as usize] = edge;
    }
    // The edges came by source, so only a list with several labels is not sorted yet.
    for bounds in starts.windows(2) {
        sorted[bounds[0] as usize..bounds[1] as usize].sort_unstable_by_key(|edge| edge.origin);
    }
    (starts, sorted)
}
