//! Writing a degenerate string, and turning one into a weighted DAG.

use super::{DagBuilder, invalid};
use crate::container::ContainerWriter;
use crate::dag::DegenerateString;
use crate::dag::degenerate::{EMPTY, MEMBERS, STARTS};
use crate::succinct::{BitVector, BitsMut, Cpu, Wavelet};
use crate::{Error, Kind, Result};

/// Collects the sets of a [`DegenerateString`], in order.
#[derive(Clone, Default)]
pub struct DegenerateStringBuilder {
    members: Vec<u32>,
    starts: BitsMut,
    empty: BitsMut,
    scratch: Vec<u32>,
}

impl DegenerateStringBuilder {
    /// Returns a builder with no sets.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a set, which may be empty. Its members may be in any order, and may repeat.
    pub fn push(&mut self, set: impl IntoIterator<Item: Into<u32>>) {
        self.scratch.clear();
        self.scratch.extend(set.into_iter().map(Into::into));
        self.scratch.sort_unstable();
        self.scratch.dedup();
        self.empty.push_bit(self.scratch.is_empty());
        for index in 0..self.scratch.len() {
            self.starts.push_bit(index == 0);
        }
        self.members.extend(&self.scratch);
    }

    /// Appends a set of the symbols `'A'`, `'C'`, `'G'` and `'T'` for each IUPAC nucleotide code,
    /// in time linear in their number. Case is ignored, `U` is `T`, and the gaps `-` and `.` are
    /// empty sets.
    ///
    /// # Errors
    ///
    /// For any other byte, it fails with [`Error::Invalid`] and appends nothing.
    pub fn push_iupac(&mut self, codes: impl AsRef<[u8]>) -> Result<()> {
        let codes = codes.as_ref();
        if let Some(at) = codes.iter().position(|&code| nucleotides(code).is_none()) {
            let code = codes[at].escape_ascii();
            return Err(invalid(format!(
                "'{code}' at offset {at} is not an IUPAC nucleotide code"
            )));
        }
        for set in codes.iter().filter_map(|&code| nucleotides(code)) {
            self.push(set.bytes());
        }
        Ok(())
    }

    /// Builds the file in memory, in the time it takes to sort the members.
    pub fn build(self) -> Result<DegenerateString<'static>> {
        let mut file = ContainerWriter::new(Kind::DegenerateString);
        file.section(MEMBERS, |out| Wavelet::write(out, &self.members));
        file.section(STARTS, |out| BitVector::write(out, &self.starts));
        file.section(EMPTY, |out| BitVector::write(out, &self.empty));
        file.finish()?.try_into()
    }
}

impl core::fmt::Debug for DegenerateStringBuilder {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let mut builder = f.debug_struct("DegenerateStringBuilder");
        builder.field("sets", &self.empty.len()).finish_non_exhaustive()
    }
}

fn nucleotides(code: u8) -> Option<&'static str> {
    Some(match code.to_ascii_uppercase() {
        b'A' => "A",
        b'C' => "C",
        b'G' => "G",
        b'T' | b'U' => "T",
        b'R' => "AG",
        b'Y' => "CT",
        b'S' => "CG",
        b'W' => "AT",
        b'K' => "GT",
        b'M' => "AC",
        b'B' => "CGT",
        b'D' => "AGT",
        b'H' => "ACT",
        b'V' => "ACG",
        b'N' => "ACGT",
        b'-' | b'.' => "",
        _ => return None,
    })
}

impl DagBuilder {
    /// Adds the graph whose paths spell `string` and whose path weights count `symbol`, and
    /// returns the id of its source. Time is linear in the edges added.
    ///
    /// The source has weight 0. It is followed by one node for each member of each set, in order,
    /// so set `i` starts at `source + 1 + string.members_before(i)`. A node has weight 1 if its
    /// member is `symbol`, and 0 otherwise. Each node has an edge to every node of the next set
    /// that is not empty.
    ///
    /// # Errors
    ///
    /// If there would be more nodes or edges than [`max_runs`](Self::max_runs), it fails with
    /// [`Error::TooLarge`] and adds nothing.
    pub fn add_degenerate_string(
        &mut self,
        string: &DegenerateString<'_>,
        symbol: impl Into<u32>,
    ) -> Result<u64> {
        self.add_layers(string, symbol.into())
    }

    fn add_layers(&mut self, string: &DegenerateString<'_>, symbol: u32) -> Result<u64> {
        let view = string.view();
        let cpu = Cpu::PORTABLE;
        let members = view.members.len();
        let limit = self.limits.runs;
        if members >= limit {
            return Err(Error::TooLarge { what: "members in a degenerate string", limit });
        }
        // The ids of each set's nodes, counted from the source, with those of the set before.
        let ends = view.starts.ones_from(cpu, 1).chain([members]);
        let layers = ends.scan(0..1, |before, end| {
            let layer = before.end..(end.min(members) + 1).max(before.end);
            Some((core::mem::replace(before, layer.clone()), layer))
        });
        let sizes = layers.clone().map(|(a, b)| (a.end - a.start).saturating_mul(b.end - b.start));
        if sizes.fold(0, u64::saturating_add) > limit {
            return Err(Error::TooLarge { what: "edges from a degenerate string", limit });
        }

        let source = self.add_node(0);
        self.weights.extend((0..members).map(|at| u64::from(view.members.get(cpu, at) == symbol)));
        for (before, layer) in layers {
            for from in before {
                self.edges.extend(layer.clone().map(|to| (source + from, source + to)));
            }
        }
        Ok(source)
    }
}
