//! The first stage of unpacking, which contracts the unbranched paths of the automaton.
//!
//! A *junction* is the root, or a state that accepts, branches or is shared. All other states have
//! exactly one incoming and one outgoing edge. A *strand* is the path from an edge of a junction to
//! the next junction:
//!
//! ```text
//! states     (0) -c-> 1 -a-> 2 -t-> (3) -s-> (4)
//! strands    (0) ------- cat -----> (3) -s-> (4)        junctions are in parentheses
//! ```
//!
//! Consecutive states of a path are far apart in memory, so each step along it is a cache miss. We
//! therefore follow many strands at once, so that their cache misses overlap.

use alloc::vec::Vec;
use core::ops::Range;

use crate::automaton::{Automaton, DecodedState, Edge};
use crate::meter::Meter;
use crate::succinct::prefetch;
use crate::support::temporary::Temporary;
use crate::{Error, Result};

/// The number of strands that are followed at once.
const LANES: usize = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Junction {
    /// The junction's index among the shared junctions. The root counts as the first of them.
    pub shared_number: u32,
    first_strand: u32,
    degree: u16,
    pub accepts: bool,
    pub shared: bool,
}

impl Junction {
    /// Returns the indices of the outgoing strands, in order of their labels.
    #[inline]
    pub fn strands(&self) -> Range<usize> {
        let first = self.first_strand as usize;
        first..first + usize::from(self.degree)
    }

    /// Whether the junction accepts or branches. If not, it is a junction only because it is shared
    /// or is the root.
    #[inline]
    pub fn forks(&self) -> bool {
        self.accepts || self.degree != 1
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Strand {
    /// The start and the length of the strand's labels in [`Junctions::labels`]. There is at least
    /// one label.
    start: u32,
    len: u32,
    /// A copy of the junction at the end of the strand, which saves the walk a cache miss.
    pub end: Junction,
}

impl Strand {
    #[inline]
    pub fn labels(&self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// The role of a state among the junctions and strands.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(super) struct Role {
    pub kind: RoleKind,
    label: u8,
    pub number: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RoleKind {
    /// The state is not a junction, and has not been reached yet. Its edge has `label` and enters
    /// state `number`.
    Passage,
    /// The state is junction `number`. It is the root, or has not been reached yet.
    Junction,
    /// The state is junction `number`, and several strands end at it.
    SharedJunction,
    /// The state lies on strand `number`, or is the end of that strand and of no other.
    OnStrand,
}

pub(super) struct Junctions {
    /// There is no root if there are no keys.
    pub root: Option<Junction>,
    /// The number of shared junctions, including the root.
    pub shared: usize,
    /// The strands, sorted by their source states.
    pub strands: Temporary<Strand>,
    pub labels: Temporary<u8>,
}

/// A strand that is being followed.
#[derive(Default)]
struct Lane {
    strand: u32,
    state: u32,
    labels: Vec<u8>,
}

/// Whether `state`, which `row` describes, is a junction.
#[inline(always)]
pub(super) fn is_junction(state: usize, row: &DecodedState<'_>) -> bool {
    (state == 0) | row.accepts | row.shared | (row.edges.len() != 1)
}

impl Junctions {
    /// Returns the junctions of `automaton`, and the role of each of its states.
    pub fn new(automaton: &Automaton<'_>, meter: &Meter) -> Result<(Self, Temporary<Role>)> {
        let most = automaton.most_junctions();
        let mut roles = Temporary::with_capacity(automaton.states() as usize);
        let mut junctions = Temporary::with_capacity(most.junctions as usize);
        let mut first_edges = Temporary::with_capacity(most.strands as usize);
        let mut shared = 1;
        automaton.decode(
            meter,
            #[inline(always)]
            |row| {
                if !is_junction(roles.len(), &row) {
                    let Edge { label, target } = row.edges[0];
                    roles.push(Role { kind: RoleKind::Passage, label, number: target });
                    return;
                }
                let kind = if row.shared { RoleKind::SharedJunction } else { RoleKind::Junction };
                roles.push(Role { kind, label: 0, number: junctions.len() as u32 });
                junctions.push(Junction {
                    shared_number: if row.shared { shared } else { 0 },
                    first_strand: first_edges.len() as u32,
                    degree: row.edges.len() as u16,
                    accepts: row.accepts,
                    shared: row.shared,
                });
                shared += u32::from(row.shared);
                for &edge in row.edges {
                    first_edges.push(edge);
                }
            },
        )?;

        let mut all = Self {
            root: junctions.first().copied(),
            shared: shared as usize,
            strands: Temporary::with_capacity(first_edges.len()),
            labels: Temporary::with_capacity(automaton.edges() as usize),
        };
        all.follow(&mut first_edges, &mut roles, meter)?;
        for (number, (strand, followed)) in
            all.strands.iter_mut().zip(first_edges.iter()).enumerate()
        {
            meter.charge_iteration(number)?;
            strand.end = junctions[followed.target as usize];
        }
        if all.labels.len() as u64 != automaton.edges() {
            return Err(cycle());
        }
        Ok((all, roles))
    }

    /// Follows each strand from its first edge, and replaces that edge's target by the index of the
    /// junction at the strand's end. A state that is not a junction has only one incoming edge, so
    /// a strand cannot contain a cycle.
    fn follow(&mut self, edges: &mut [Edge], roles: &mut [Role], meter: &Meter) -> Result<()> {
        let start_lane = |strand: usize| {
            let Edge { label, target } = edges[strand];
            Lane { strand: strand as u32, state: target, labels: [label].into() }
        };
        let mut waiting = 0..edges.len();
        let mut lanes: Vec<Lane> = waiting.by_ref().take(LANES).map(start_lane).collect();
        self.strands.resize(lanes.len(), Strand::default());
        let mut turn = 0;
        while let Some(lane) = lanes.get_mut(turn) {
            let role = roles[lane.state as usize];
            if role.kind != RoleKind::SharedJunction {
                let reached = Role { kind: RoleKind::OnStrand, label: 0, number: lane.strand };
                roles[lane.state as usize] = reached;
            }
            if role.kind == RoleKind::Passage {
                lane.labels.push(role.label);
                lane.state = role.number;
                prefetch(roles, lane.state as usize);
            } else {
                let strand = &mut self.strands[lane.strand as usize];
                strand.start = self.labels.len() as u32;
                strand.len = lane.labels.len() as u32;
                self.labels.append(&mut lane.labels);
                edges[lane.strand as usize].target = role.number;
                if let Some(strand) = waiting.next() {
                    meter.charge_iteration(strand)?;
                    self.strands.push(Strand::default());
                    lane.strand = strand as u32;
                    lane.state = edges[strand].target;
                    lane.labels.push(edges[strand].label);
                    prefetch(roles, lane.state as usize);
                } else {
                    lanes.swap_remove(turn);
                }
            }
            turn = if turn + 1 < lanes.len() { turn + 1 } else { 0 };
        }
        Ok(())
    }
}

pub(super) fn cycle() -> Error {
    Error::in_section("chains", "the edges form a cycle")
}
