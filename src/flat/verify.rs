//! Checking that the flat form has the same keys as the packed automaton.
//!
//! Records and states do not correspond one to one, because the flat form merges more and copies
//! short endings. So we test the two automata for equivalence, by the method of Hopcroft and Karp
//! (1971). It assumes that two vertices have the same keys, checks their edges, and continues with
//! the pairs of targets. A union-find structure skips every pair that follows from the earlier
//! assumptions.

use alloc::{vec, vec::Vec};

use super::extras::in_edges_of;
use super::record::PADDING;
use super::{Flat, InEdges, Record, Vertex};
use crate::automaton::{Automaton, PlainAutomaton, State};
use crate::support::verdict::{Verdict, ensure};
use crate::{Error, Result};

const DISAGREES: &str = "a record disagrees with the automaton";

impl Flat<'_> {
    /// Checks the flat form against the valid `automaton`, whose decoded form is `plain`.
    pub fn verify(
        &self,
        in_edges: Option<&InEdges<'_>>,
        automaton: &Automaton<'_>,
        plain: &PlainAutomaton,
    ) -> Result<()> {
        if !self.records.is_empty() || self.root != State::ROOT.into() {
            let whole = self.is_lean() || in_edges.is_some();
            let counted = automaton.has_ids() || in_edges.is_some();
            let verdict = Equivalence::new(self, plain, whole, counted);
            let verdict = verdict.and_then(Equivalence::run);
            verdict.map_err(|problem| Error::in_section(Self::SECTION, problem))?;
        }
        // The automaton fully determines this section, so it can be compared bit for bit.
        match in_edges {
            Some(stored) if stored.bytes != in_edges_of(automaton, stored.encoding)?.bytes => {
                Err(Error::in_section(InEdges::SECTION, "it disagrees with the automaton"))
            }
            _ => Ok(()),
        }
    }
}

struct Equivalence<'a> {
    flat: &'a Flat<'a>,
    plain: &'a PlainAutomaton,
    /// Whether the flat form is whole, so that no edge may lead to a state, and whether records
    /// must have counts.
    whole: bool,
    counted: bool,
    /// The address of every record, in order.
    addresses: Vec<u64>,
    /// The parent of each element in the union-find structure. The states come first, and then the
    /// records.
    parents: Vec<usize>,
    /// The pairs that are still to be compared.
    pending: Vec<(Vertex, usize)>,
}

impl<'a> Equivalence<'a> {
    fn new(
        flat: &'a Flat<'a>,
        plain: &'a PlainAutomaton,
        whole: bool,
        counted: bool,
    ) -> Result<Self, &'static str> {
        let mut addresses = Vec::new();
        let mut end = 0;
        for record in flat.records().iter() {
            ensure(record.is_well_formed(), "a header is malformed")?;
            addresses.push(record.vertex().address());
            end += record.size();
        }
        let padded = flat.records.get(end..) == Some(&[0; PADDING]);
        ensure(padded, "the records are not followed by 32 zero bytes")?;
        let parents = (0..plain.states() + addresses.len()).collect();
        Ok(Self { flat, plain, whole, counted, addresses, parents, pending: vec![(flat.root, 0)] })
    }

    fn run(mut self) -> Verdict {
        if self.plain.states() == 0 {
            let root = self.flat.records().open(self.flat.root);
            let empty =
                |root: Record<'_>| root.stem_len() == 0 && root.degree() == 0 && !root.accepts();
            return ensure(self.addresses == [0] && root.is_some_and(empty), DISAGREES);
        }
        for (state, record) in self.flat.shortcuts() {
            ensure(state.0 < self.plain.states() as u64, "the table names an unknown state")?;
            self.pending.push((record, state.0 as usize));
        }
        while let Some((vertex, state)) = self.pending.pop() {
            match self.addresses.binary_search(&vertex.0) {
                Ok(number) if self.unite(self.plain.states() + number, state) => {
                    self.compare_record(vertex, state)?;
                }
                Ok(_) => {}
                Err(_) => {
                    let other = vertex.state().0;
                    let known = !self.whole && other < self.plain.states() as u64;
                    ensure(known, "an edge leads to no record and no state")?;
                    if self.unite(other as usize, state) {
                        self.compare_states(other as usize, state)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Records the assumption that `a` and `b` have the same keys. Returns whether it was not
    /// already implied.
    fn unite(&mut self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|mut member| {
            while self.parents[member] != member {
                self.parents[member] = self.parents[self.parents[member]];
                member = self.parents[member];
            }
            member
        });
        self.parents[a] = b;
        a != b
    }

    fn compare_record(&mut self, vertex: Vertex, mut state: usize) -> Verdict {
        let plain = self.plain;
        let record = self.flat.records().open(vertex).ok_or(DISAGREES)?;
        for &label in record.stem().bytes() {
            state = match plain.edges(state) {
                &[(only, target)] if only == label && !plain.accepts(state) => target,
                _ => return Err(DISAGREES),
            };
        }
        let edges = plain.edges(state);
        ensure(
            record.accepts() == plain.accepts(state) && usize::from(record.degree()) == edges.len(),
            DISAGREES,
        )?;
        let mut before = u64::from(record.accepts());
        for (edge, &(label, target)) in (0..).zip(edges) {
            ensure(record.label(edge) == label, DISAGREES)?;
            ensure(
                !self.counted || record.keys_before(edge) == before,
                "a record's count is wrong",
            )?;
            before += plain.keys_below(target);
            self.pending.push((record.target(edge), target));
        }
        Ok(())
    }

    fn compare_states(&mut self, a: usize, b: usize) -> Verdict {
        let plain = self.plain;
        let alike =
            plain.accepts(a) == plain.accepts(b) && plain.edges(a).len() == plain.edges(b).len();
        ensure(alike, DISAGREES)?;
        for (&(label, target), &(other_label, other)) in plain.edges(a).iter().zip(plain.edges(b)) {
            ensure(label == other_label, DISAGREES)?;
            self.pending.push((State(target as u64).into(), other));
        }
        Ok(())
    }
}
