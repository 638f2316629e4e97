//! Listing the edges into each state.

use alloc::{vec, vec::Vec};

use super::list::List;
use super::{InEdges, Origin};
use crate::Result;
use crate::automaton::Automaton;
use crate::container::FieldsMut;
use crate::flat::junctions::{Role, RoleKind, is_junction};
use crate::flat::unpack::KeysBelow;
use crate::meter::Meter;
use crate::succinct::{BitsMut, GammaInts, PackedInts, PlainBits};

/// An edge into a state that is not single.
#[derive(Clone, Copy, Default)]
struct InEdge {
    origin: u64,
    offset: u64,
}

impl InEdges<'_> {
    /// Writes the section for `automaton`, given the `roles` of its states and the keys `below`
    /// each strand.
    pub(in crate::flat) fn write(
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
        // For each state: the number of keys below it (unless it is shared), and the index of its
        // edge list.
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

        let list_count = roles.len() - ids.len();
        // Every single state except the root has exactly one incoming edge. All other edges are
        // listed.
        let listed = (automaton.edges() as usize + 1).saturating_sub(ids.len());
        let packed_ids = FieldsMut::collect(|out| PackedInts::write(out, ids.iter().copied()));
        // Only the first encoding still needs these.
        if encoding == Self::FRAMED {
            ids = Vec::new();
        }

        let origin = Origin::new(automaton.states());
        let mut accepting = BitsMut::default();
        let mut edges = Vec::with_capacity(listed);
        let mut strands = below.iter();
        let mut next_id = ids.iter();
        automaton.decode(
            Meter::none(),
            #[inline(always)]
            |row| {
                let state = accepting.len() as usize;
                let is_single = lists[state] == NO_LIST;
                let added = if is_single { next_id.next().copied().unwrap_or(0) } else { 0 };
                let is_junction = is_junction(state, &row);
                let mut before = u64::from(row.accepts);
                for edge in row.edges {
                    let list = lists[edge.target as usize];
                    if list != NO_LIST {
                        let origin = origin.pack(edge.label, state as u64, is_single);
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

        PlainBits::write(out, &accepting);
        GammaInts::write(out, &keys);
        PlainBits::write(out, &single);
        out.bytes(&packed_ids);
        drop((keys, lists));

        let (first_edges, edges) = sort_into_lists(edges, list_count);
        List::write(out, encoding, &Vec::from_iter(first_edges.into_iter().map(u64::from)));
        List::write(out, encoding, &Vec::from_iter(edges.iter().map(|edge| edge.origin)));
        List::write(out, encoding, &Vec::from_iter(edges.iter().map(|edge| edge.offset)));
        Ok(())
    }
}

/// The list index of a single state, which has no list.
const NO_LIST: u32 = u32::MAX;

/// Sorts `edges` by their list and then by origin. Also returns where each of the `lists` starts,
/// and where the last ends.
fn sort_into_lists(edges: Vec<(u32, InEdge)>, lists: usize) -> (Vec<u32>, Vec<InEdge>) {
    // This is a counting sort. Each entry first holds its list's length, then the list's end, and
    // finally its start.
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
    // The edges were already sorted by source, so only lists with several labels need sorting.
    for bounds in starts.windows(2) {
        sorted[bounds[0] as usize..bounds[1] as usize].sort_unstable_by_key(|edge| edge.origin);
    }
    (starts, sorted)
}
