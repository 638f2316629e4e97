//! The second stage of unpacking, which turns the junctions of an automaton into plain records.
//!
//! A depth-first walk over the junctions writes their records, and counts the keys below each.

use alloc::{vec, vec::Vec};
use core::{num::NonZero, ops::Range};

use super::junctions::{Junction, Junctions, Role, Strand, cycle};
use super::{NewEdge, RecordWriter, Records, Vertex};
use crate::automaton::{Automaton, Edge};
use crate::meter::Meter;
use crate::succinct::prefetch;
use crate::support::temporary::Temporary;
use crate::{Error, Result};

/// The number of records that a temporary flat form remembers for deduplication. A table of this
/// size fits in the CPU's cache, and still finds the endings that many keys share.
const REMEMBERED_FOR_ONE_QUERY: usize = 1 << 12;

/// The whole automaton as plain records, created for one query.
pub(crate) struct Decoded {
    pub(super) records: Temporary<u8>,
    pub root: Vertex,
}

impl Decoded {
    pub fn new(automaton: &Automaton<'_>, meter: &Meter) -> Result<Self> {
        let (junctions, roles) = Junctions::new(automaton, meter)?;
        drop(roles);
        meter.check()?;
        Flattener::new(automaton, &junctions, REMEMBERED_FOR_ONE_QUERY).run(&mut [], meter)
    }

    /// Returns fully deduplicated records, for long-term use. It also fills `below`, which must
    /// have one entry per strand or be empty.
    pub(super) fn without_repeats(
        automaton: &Automaton<'_>,
        junctions: &Junctions,
        below: &mut [KeysBelow],
    ) -> Result<Self> {
        let mut decoded = Flattener::new(automaton, junctions, junctions.strands.len())
            .run(below, Meter::none())?;
        // Unused capacity is real memory on systems that do not map pages on demand.
        decoded.records.shrink_to_fit();
        Ok(decoded)
    }

    #[inline(always)]
    pub fn records(&self) -> Records<'_> {
        Records::plain(&self.records)
    }

    /// Returns an upper bound on the bytes of memory that [`new`](Self::new) needs.
    pub fn most_memory(automaton: &Automaton<'_>) -> u64 {
        let most = automaton.most_junctions();
        let size = |count: u64, bytes: usize| count.saturating_mul(bytes as u64);
        let junctions = size(most.strands, size_of::<Strand>()) + automaton.edges();
        // While the strands are followed: the roles, the junctions, the first edges, the targets of
        // the back edges, and the labels in the lanes, whose buffers may be twice as long as their content.
        let following = size(automaton.states(), size_of::<Role>() + 1)
            + size(most.junctions, size_of::<Junction>())
            + size(most.strands, size_of::<Edge>() + size_of::<u32>())
            + 2 * automaton.edges()
            + automaton.memory_to_decode_symbols();
        // While the records are written: each junction's progress, the records, and the walk's stacks.
        let deepest = automaton.summary.longest_key.min(most.junctions) + 1;
        let writing = size(most.junctions, size_of::<Status>())
            + most_record_bytes(automaton)
            + 2 * size(deepest, size_of::<Visit>())
            + 2 * size(most.strands.min(256 * deepest), size_of::<NewEdge>());
        const TABLES: u64 = 64 << 10;
        TABLES + junctions + following.max(writing)
    }
}

/// Returns an upper bound on the total size of the records.
fn most_record_bytes(automaton: &Automaton<'_>) -> u64 {
    let most = automaton.most_junctions();
    let count_bytes = if automaton.summary.keys >> 32 == 0 { 4 } else { 8 };
    let pointer_bytes = if automaton.slot_count() >> 26 == 0 { 4 } else { 5 };
    // Each strand is one edge, and may also start a record with one more edge. Long stems are
    // split.
    let per_strand = (pointer_bytes + count_bytes) + (3 + pointer_bytes);
    automaton.edges() + automaton.edges() / 32 + 3 * most.junctions + per_strand * most.strands
}

/// The keys whose paths go through one strand.
#[derive(Clone, Copy, Default)]
pub(super) struct KeysBelow {
    /// The number of these keys, per path that leads to the strand.
    pub count: u64,
    /// The id after the last of these keys, if only one path from the root leads to the strand.
    end: Option<NonZero<u64>>,
}

impl KeysBelow {
    /// Returns the id of the first of these keys, if only one path from the root leads to the
    /// strand.
    pub fn first_id(&self) -> Option<u64> {
        self.end.map(|end| end.get().wrapping_sub(self.count))
    }
}

/// The walk's progress on a junction that starts its own record, which is the root or a shared
/// junction.
#[derive(Clone, Copy)]
enum Status {
    Unvisited,
    OnPath,
    Written { vertex: Vertex, keys: u64 },
}

/// A junction on the walk's path.
struct Visit {
    junction: Junction,
    /// The labels that lead to the junction and become its record's stem. A junction that starts
    /// its own record has none.
    stem: Option<Range<usize>>,
    next_strand: usize,
    /// The index of the junction's first edge among the pending edges.
    first_edge: usize,
    /// The number of keys below the junction that the walk has passed.
    keys: u64,
    /// The id of its first key, if only one path from the root leads here.
    first_id: Option<u64>,
}

/// The depth-first walk that writes the records.
struct Flattener<'a> {
    automaton: &'a Automaton<'a>,
    junctions: &'a Junctions,
    writer: RecordWriter,
    progress: Temporary<Status>,
    path: Vec<Visit>,
    /// The edges collected so far for the junctions on the path.
    edges: Vec<NewEdge>,
}

impl<'a> Flattener<'a> {
    fn new(automaton: &'a Automaton<'a>, junctions: &'a Junctions, remembered: usize) -> Self {
        let mut writer = RecordWriter::new(remembered);
        writer.reserve(most_record_bytes(automaton) as usize);
        let progress = vec![Status::Unvisited; junctions.shared].into();
        Self { automaton, junctions, writer, progress, path: Vec::new(), edges: Vec::new() }
    }

    /// Writes all records, and fills `below`.
    fn run(mut self, below: &mut [KeysBelow], meter: &Meter) -> Result<Decoded> {
        let Junctions { root, strands, labels, .. } = self.junctions;
        let Some(root) = *root else {
            let root = self.writer.fork(&[], false, &[]);
            return Ok(Decoded { records: self.writer.finish().into(), root });
        };
        self.enter(root, None, Some(0))?;
        let mut strands_done = 0;
        while !self.path.is_empty() {
            let Some((target, keys)) = self.step()? else { continue };
            let Some(parent) = self.path.last_mut() else { break };
            let label = labels[strands[parent.next_strand].labels().start];
            self.edges.push(NewEdge { label, target, keys_before: parent.keys });
            parent.keys = parent.keys.checked_add(keys).ok_or_else(wrong_key_count)?;
            if let Some(below) = below.get_mut(parent.next_strand) {
                let end = parent.first_id.and_then(|id| NonZero::new(id.wrapping_add(parent.keys)));
                *below = KeysBelow { count: keys, end };
            }
            parent.next_strand += 1;
            meter.charge_iteration(strands_done)?;
            strands_done += 1;
        }

        match self.progress[0] {
            _ if strands_done != strands.len() => Err(cycle()),
            Status::Written { vertex, keys } if keys == self.automaton.summary.keys => {
                Ok(Decoded { records: self.writer.finish().into(), root: vertex })
            }
            _ => Err(wrong_key_count()),
        }
    }

    /// Moves one junction down or up. If that completes a strand of the junction that is now last
    /// on the path, returns the strand's target and the number of keys below it.
    #[inline(always)]
    fn step(&mut self) -> Result<Option<(Vertex, u64)>> {
        let Junctions { strands, labels, .. } = self.junctions;
        if let Some(done) = self.path.pop_if(|top| top.next_strand == top.junction.strands().end) {
            return Ok(self.leave(done));
        }
        let Some(top) = self.path.last() else { return Ok(None) };
        let strand = strands[top.next_strand];
        // The first label belongs to the fork's edge. If there is no fork, it is part of the stem.
        let mut stem = strand.labels();
        stem.start += usize::from(top.junction.forks());

        if !strand.end.shared {
            let first_id = top.first_id.map(|id| id.wrapping_add(top.keys));
            self.enter(strand.end, Some(stem), first_id)?;
            return Ok(None);
        }
        match self.progress[strand.end.shared_number as usize] {
            Status::Written { vertex, keys } => {
                Ok(Some((self.writer.path(&labels[stem], vertex), keys)))
            }
            Status::OnPath => Err(cycle()),
            Status::Unvisited => {
                self.progress[strand.end.shared_number as usize] = Status::OnPath;
                self.enter(strand.end, None, None)?;
                Ok(None)
            }
        }
    }

    #[inline(always)]
    fn enter(
        &mut self,
        junction: Junction,
        stem: Option<Range<usize>>,
        first_id: Option<u64>,
    ) -> Result<()> {
        if self.path.len() > self.automaton.longest_key() {
            return Err(Error::in_section("summary", "the length of the longest key is wrong"));
        }
        let Junctions { strands, labels, .. } = self.junctions;
        for strand in &strands[junction.strands()] {
            let beyond = strand.end.strands();
            prefetch(strands, beyond.start);
            prefetch(strands, beyond.end.min(beyond.start + 4));
            prefetch(labels, strand.labels().start);
            prefetch(&self.progress, strand.end.shared_number as usize);
        }
        self.path.push(Visit {
            junction,
            stem,
            next_strand: junction.strands().start,
            first_edge: self.edges.len(),
            keys: junction.accepts.into(),
            first_id,
        });
        Ok(())
    }

    /// Writes the record of a junction whose strands are all done. Returns the same as
    /// [`step`](Self::step).
    #[inline(always)]
    fn leave(&mut self, visit: Visit) -> Option<(Vertex, u64)> {
        let edges = &self.edges[visit.first_edge..];
        let vertex = if visit.junction.forks() {
            let stem = &self.junctions.labels[visit.stem.clone().unwrap_or_default()];
            self.writer.fork(stem, visit.junction.accepts, edges)
        } else {
            edges[0].target
        };
        self.edges.truncate(visit.first_edge);
        if visit.stem.is_some() {
            return Some((vertex, visit.keys));
        }
        self.progress[visit.junction.shared_number as usize] =
            Status::Written { vertex, keys: visit.keys };
        None
    }
}

fn wrong_key_count() -> Error {
    Error::in_section("summary", "the number of keys is wrong")
}
