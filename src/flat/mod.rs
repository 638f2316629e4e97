//! The flat form: a second copy of the automaton as plain bytes, which can be read without rank or
//! select operations.
//!
//! Forward steps use a list of [`Record`]s. A *whole* flat form has records for all states, and may
//! also have [`InEdges`] for backward steps. The balanced preset stores the records, the fast
//! preset stores both, and unpacking creates them in memory.
//!
//! Other files have a *partial* flat form, with records only for the states that most keys pass
//! through. An edge of a record may then lead to a packed state, and a small table leads from the
//! busiest shared states back to records. A query therefore sees a single graph, in which a
//! [`Vertex`] is either a record or a state:
//!
//! ```text
//!   root
//! [record] --> [record] --> (state) --> (state) --table--> [record] --> [record]
//!   beginnings that many keys share     the rest        endings that many keys share
//! ```

mod extras;
mod grams;
mod header;
mod in_edges;
mod junctions;
mod lean;
mod new_record;
mod record;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod sorted_keys;
mod unpack;
mod verify;
mod weights;
mod writer;

pub(crate) use extras::Extras;
pub(crate) use grams::Grams;
pub(crate) use in_edges::InEdges;
pub(crate) use new_record::NewEdge;
pub(crate) use record::{Record, Records, Stem};
pub(crate) use unpack::Decoded;
pub(crate) use writer::RecordWriter;

use alloc::boxed::Box;

use crate::Result;
use crate::automaton::State;
use crate::container::{Fields, FieldsMut, Sections};
use crate::succinct::{PackedInts, bits_needed};
use header::Templates;

/// The address of a record, or a packed state.
///
/// State `s` is stored as `-1 - s` in two's complement, as if the states came before the first
/// record. The same kind of pointer can then lead to a record or to a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Vertex(u64);

impl Vertex {
    /// Returns the vertex as a state. For a record, the result is a number that no state has.
    #[inline(always)]
    pub fn state(self) -> State {
        State(!self.0)
    }

    /// Returns the vertex as the address of a record. For a state, the result is beyond the end of
    /// any file.
    #[inline(always)]
    pub fn address(self) -> u64 {
        self.0
    }
}

impl From<State> for Vertex {
    #[inline(always)]
    fn from(state: State) -> Self {
        Self(!state.0)
    }
}

/// The section of records.
pub(crate) struct Flat<'a> {
    records: &'a [u8],
    /// Present if the records are lean.
    templates: Option<Box<Templates>>,
    pub root: Vertex,
    /// A direct-mapped table from some states to their records. The low bits of a state are its
    /// index. The entry stores the remaining bits, so that another state cannot be mistaken for it:
    ///
    /// ```text
    /// state     | high bits     | index   |
    /// entry     | high bits + 1 | address |        or 0 if it is empty
    /// ```
    table: PackedInts<'a>,
    index_bit_width: u32,
    address_bit_width: u32,
}

impl<'a> Flat<'a> {
    pub const SECTION: &'static str = "flat";
    /// The encoding tag of lean records. Plain records have the first encoding.
    const LEAN: u16 = 2;

    /// Returns a flat form without records, in which every vertex is a state.
    pub fn none() -> Self {
        Self {
            records: &[],
            templates: None,
            root: State::ROOT.into(),
            table: PackedInts::default(),
            index_bit_width: 0,
            address_bit_width: 0,
        }
    }

    pub fn read(sections: &mut Sections<'a>) -> Result<Option<Self>> {
        if sections.encoding(Self::SECTION) == Some(Self::LEAN) {
            sections.read_optional_encoded(Self::SECTION, Self::LEAN, Self::read_lean)
        } else {
            sections.read_optional(Self::SECTION, Self::read_plain)
        }
    }

    fn read_lean(fields: &mut Fields<'a>) -> Result<Self> {
        let templates = Some(Box::new(Templates::read(fields)?));
        let records = fields.blob()?;
        Ok(Self { records, templates, root: Vertex(fields.u64()?), ..Self::none() })
    }

    fn read_plain(fields: &mut Fields<'a>) -> Result<Self> {
        let records = fields.blob()?;
        let root = Vertex(fields.u64()?);
        let table = PackedInts::read(fields)?;
        let sized = table.len().count_ones() <= 1 && table.len() <= 8 * fields.size() as u64;
        fields.require(sized, "the table's length is not allowed")?;
        let index_bit_width = bits_needed(table.len().saturating_sub(1));
        Ok(Self {
            records,
            root,
            table,
            index_bit_width,
            address_bit_width: bits_needed(records.len() as u64),
            ..Self::none()
        })
    }

    #[inline(always)]
    pub fn records(&self) -> Records<'_> {
        Records { bytes: self.records, templates: self.templates.as_deref() }
    }

    /// Whether the records are lean. A lean flat form is always whole.
    #[inline(always)]
    pub fn is_lean(&self) -> bool {
        self.templates.is_some()
    }

    /// Writes plain `records`, and the table from states to their records. `table_len` is a power
    /// of two or 0. If two `shortcuts` collide, the earlier one is kept.
    pub fn write(
        out: &mut FieldsMut,
        records: &[u8],
        root: Vertex,
        table_len: usize,
        shortcuts: &[(State, Vertex)],
    ) {
        let mut table = alloc::vec![0; table_len];
        let address_bit_width = bits_needed(records.len() as u64);
        for (State(state), record) in shortcuts.iter().rev() {
            let check = state / table_len as u64 + 1;
            table[(state % table_len as u64) as usize] = check << address_bit_width | record.0;
        }
        out.blob(records);
        out.u64(root.0);
        PackedInts::write(out, table.iter().copied());
    }

    /// Returns the record of `state` if it is in the table, and otherwise the state itself.
    #[inline(always)]
    pub fn vertex_of(&self, state: State) -> Vertex {
        let entry = self.table.get(state.0 & ((1 << self.index_bit_width) - 1));
        if entry >> self.address_bit_width == (state.0 >> self.index_bit_width).wrapping_add(1) {
            Vertex(entry & ((1 << self.address_bit_width) - 1))
        } else {
            state.into()
        }
    }

    /// Returns the states in the table, each with its record.
    fn shortcuts(&self) -> impl Iterator<Item = (State, Vertex)> {
        (0..).zip(self.table.iter()).filter(|&(_, entry)| entry != 0).map(|(index, entry)| {
            let high = (entry >> self.address_bit_width).wrapping_sub(1);
            let state = State(high.saturating_mul(1 << self.index_bit_width) | index);
            (state, Vertex(entry & ((1 << self.address_bit_width) - 1)))
        })
    }
}
