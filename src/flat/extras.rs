//! The optional sections that are derived from the automaton. A build stores them, or `unpack`
//! creates them.
//!
//! ```text
//!                          +--> plain records --+--> lean records
//! automaton --> junctions -+                    +--> in-edges
//!                          +--> weights -----------> counts
//!                          +-----------------------> grams
//! ```

use alloc::{vec, vec::Vec};

use super::junctions::{Junctions, Role};
use super::unpack::KeysBelow;
use super::weights::Weights;
use super::{Decoded, Grams, InEdges, lean};
use crate::Result;
use crate::automaton::{Automaton, CountTables};
use crate::container::{Encoded, FieldsMut};
use crate::meter::Meter;

/// Which of the optional sections to create.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Extras {
    /// Records for all states.
    pub records: bool,
    /// In-edges require the records.
    pub in_edges: bool,
    pub counts: bool,
    pub grams: bool,
}

impl Extras {
    pub const NONE: Self = Self { records: false, in_edges: false, counts: false, grams: false };

    pub fn is_none(self) -> bool {
        self == Self::NONE
    }

    pub fn sections(self, automaton: &Automaton<'_>) -> Result<Vec<Encoded>> {
        if self.is_none() {
            return Ok(Vec::new());
        }
        let (junctions, roles) = Junctions::new(automaton, Meter::none())?;
        let mut counts = None;
        if self.counts {
            let weights = Weights::new(&junctions)?;
            counts = Some(CountTables::section(automaton, &mut weights.of_states(&roles))?);
        }

        let grams = if self.grams { Grams::section(&junctions) } else { None };

        let mut sections = Vec::new();
        if self.in_edges {
            let (plain, in_edges) = both_ways(automaton, junctions, &roles, InEdges::FRAMED)?;
            sections.extend([lean::section(&plain, lean::KeysBefore::Kept), in_edges]);
        } else if self.records {
            drop(roles);
            let plain = Decoded::without_repeats(automaton, &junctions, &mut [])?;
            drop(junctions);
            let has_ids = automaton.has_ids();
            let keys_before =
                if has_ids { lean::KeysBefore::Kept } else { lean::KeysBefore::Dropped };
            sections.push(lean::section(&plain, keys_before));
        }
        sections.extend(counts);
        sections.extend(grams);
        Ok(sections)
    }
}

/// Returns the in-edges section of `automaton` in the given `encoding`.
pub(super) fn in_edges_of(automaton: &Automaton<'_>, encoding: u16) -> Result<Encoded> {
    let (junctions, roles) = Junctions::new(automaton, Meter::none())?;
    Ok(both_ways(automaton, junctions, &roles, encoding)?.1)
}

/// Returns the plain records and the in-edges section. They are built together, because the
/// in-edges need the key counts that writing the records computes.
fn both_ways(
    automaton: &Automaton<'_>,
    junctions: Junctions,
    roles: &[Role],
    encoding: u16,
) -> Result<(Decoded, Encoded)> {
    let mut below = vec![KeysBelow::default(); junctions.strands.len()];
    let plain = Decoded::without_repeats(automaton, &junctions, &mut below)?;
    drop(junctions);
    let mut in_edges = FieldsMut::default();
    InEdges::write(&mut in_edges, encoding, automaton, roles, &below)?;
    Ok((plain, Encoded { name: InEdges::SECTION, encoding, bytes: in_edges.into_bytes() }))
}
