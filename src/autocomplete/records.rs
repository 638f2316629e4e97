//! The section `records`, which turns a map to text into a table of records.
//!
//! Every name and alias is an ordinary key with an ordinary value, so all other queries work on such
//! a file. The code of a value is its *row*, and this section describes the rows:
//!
//! ```text
//! key        entry      row      main entry    group      tags
//! Lutetia      0 ──┐
//! Paris        1 ──┴──>  0 ───>      1           0 <───── context "France", country=FR
//! Paris        2 ─────>  1 ───>      2           1 <───── context "Texas",  country=US
//! ```
//!
//! A *tag* is a context text, or a value of a filter column. A *group* is the rows with the same tags.
//! If any record has an alias, each record has its own row, and the rows are in ranking order.
//! Otherwise records with the same value and tags share a row, and no main entries are stored.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::bit_set::BitSet;
use super::postings::Postings;
use crate::container::Fields;
use crate::error::Quoted;
use crate::meter::Meter;
use crate::succinct::{Cpu, EliasFano, PackedInts, Strings};
use crate::support::sorting::partition_point;
use crate::support::verdict::{Verdict, ensure};
use crate::values::{Values, Weight};
use crate::{Error, Result};

pub(super) struct RecordTable<'a> {
    value_columns: Strings<'a>,
    /// A value is its columns joined by tabs. For each tab that is part of a column instead, this
    /// has `row * columns + column`.
    inner_tabs: EliasFano<'a>,
    filter_columns: Strings<'a>,
    /// The context texts, and then the values of each filter column. Each of those runs is sorted.
    tags: Strings<'a>,
    /// Where each run of `tags` ends.
    tag_ends: PackedInts<'a>,
    group_count: u64,
    /// For each tag, the groups that have it.
    groups_of_tags: Postings<'a>,
    /// For each row, its group.
    groups: PackedInts<'a>,
    /// For each row, the entry of its main name. It is empty if no record has an alias.
    main_entries: PackedInts<'a>,
}

/// The fields of a [`RecordTable`] that is to be written.
#[cfg(feature = "build")]
pub(crate) struct NewRecordTable<'t> {
    pub value_columns: Vec<&'t str>,
    pub inner_tabs: Vec<u64>,
    pub filter_columns: Vec<&'t str>,
    pub tags: Vec<&'t [u8]>,
    pub tag_ends: Vec<u64>,
    pub group_count: u64,
    pub groups_of_tags: super::postings::PostingsWriter,
    pub groups: Vec<u64>,
    pub main_entries: Vec<u64>,
}

#[cfg(feature = "build")]
impl NewRecordTable<'_> {
    pub fn write(&self, out: &mut crate::container::FieldsMut) {
        Strings::write(out, self.value_columns.iter());
        EliasFano::write(out, self.inner_tabs.iter().copied());
        Strings::write(out, self.filter_columns.iter());
        Strings::write(out, self.tags.iter());
        PackedInts::write(out, self.tag_ends.iter().copied());
        out.u64(self.group_count);
        self.groups_of_tags.write(out);
        PackedInts::write(out, self.groups.iter().copied());
        PackedInts::write(out, self.main_entries.iter().copied());
    }
}

fn each<'a>(strings: &Strings<'a>) -> impl Iterator<Item = &'a [u8]> {
    (0..strings.len()).map(|index| strings.get(Cpu::PORTABLE, index))
}

impl<'a> RecordTable<'a> {
    pub fn read(fields: &mut Fields<'a>, values: &Values<'_>) -> Result<Self> {
        let rows = values.table_len().unwrap_or(0);
        let table = Self {
            value_columns: Strings::read(fields)?,
            inner_tabs: EliasFano::read(fields)?,
            filter_columns: Strings::read(fields)?,
            tags: Strings::read(fields)?,
            tag_ends: PackedInts::read(fields)?,
            group_count: fields.at_most(rows, "the number of groups")?,
            groups_of_tags: Postings::read(fields)?,
            groups: PackedInts::read(fields)?,
            main_entries: PackedInts::read(fields)?,
        };
        let fits_rows = table.groups.len() == rows && [0, rows].contains(&table.main_entries.len());
        fields.require(fits_rows, "it does not describe each row once")?;
        let fits_tags = table.tag_ends.len() == table.filter_columns.len() + 1
            && table.tag_ends.get(table.filter_columns.len()) == table.tags.len()
            && table.groups_of_tags.list_count() == table.tags.len();
        fields.require(fits_tags, "it does not describe each tag once")?;
        Ok(table)
    }

    pub fn has_aliases(&self) -> bool {
        self.main_entries.len() > 0
    }

    /// The number of records, given that of the `entries`.
    pub fn len(&self, entries: u64) -> u64 {
        if self.has_aliases() { self.main_entries.len() } else { entries }
    }

    /// Returns the entry of the main name of the record with `row`, if the records have aliases.
    #[inline]
    pub fn main_entry(&self, row: u64) -> u64 {
        self.main_entries.get(row)
    }

    #[inline]
    pub fn group(&self, row: u64) -> u32 {
        self.groups.get(row) as u32
    }

    pub fn tag(&self, tag: u64) -> &'a [u8] {
        self.tags.get(Cpu::PORTABLE, tag)
    }

    /// Returns one run of the tags: 0 for the contexts, and then one for each filter column.
    fn run_of_tags(&self, run: u64) -> Range<u64> {
        let start = run.checked_sub(1).map_or(0, |before| self.tag_ends.get(before));
        start..self.tag_ends.get(run).min(self.tags.len())
    }

    pub fn context_tags(&self) -> Range<u64> {
        self.run_of_tags(0)
    }

    pub fn no_groups(&self) -> BitSet {
        BitSet::new(self.group_count)
    }

    /// Adds the groups that have `tag` to `groups`.
    pub fn add_groups_of(&self, tag: u64, groups: &mut BitSet) {
        let positions = self.groups_of_tags.positions(tag..tag + 1);
        self.groups_of_tags
            .for_each(positions, Meter::none(), |_, posting| groups.insert(posting.number));
    }

    pub fn filter_columns(&self) -> impl Iterator<Item = &'a [u8]> {
        each(&self.filter_columns)
    }

    /// Returns the groups that have one of `values` in the filter `column`.
    pub fn groups_with(&self, column: &str, values: &[Vec<u8>]) -> BitSet {
        let mut groups = self.no_groups();
        let Some(index) = self.filter_columns().position(|name| name == column.as_bytes()) else {
            return groups;
        };
        let tags = self.run_of_tags(index as u64 + 1);
        for value in values {
            let tag = partition_point(tags.clone(), |tag| self.tag(tag) < &value[..]);
            if tag < tags.end && self.tag(tag) == value {
                self.add_groups_of(tag, &mut groups);
            }
        }
        groups
    }

    /// Splits the `value` of `row` into its columns, and returns each with its name.
    pub fn columns(&self, row: u64, value: &[u8]) -> Vec<(&'a str, Vec<u8>)> {
        let tabs_before = |place| self.inner_tabs.search(Cpu::PORTABLE, place).0;
        let first_place = row.wrapping_mul(self.value_columns.len());
        let mut pieces = value.split(|&byte| byte == b'\t');
        let mut columns = Vec::new();
        for (index, name) in (0..).zip(each(&self.value_columns)) {
            let place = first_place.wrapping_add(index);
            let tabs = tabs_before(place.wrapping_add(1)).saturating_sub(tabs_before(place));
            let field = Vec::from_iter(pieces.by_ref().take(tabs as usize + 1)).join(&b'\t');
            columns.push((str::from_utf8(name).unwrap_or_default(), field));
        }
        columns
    }

    pub fn verify(&self, values: &Values<'_>) -> Verdict {
        for names in [&self.value_columns, &self.filter_columns] {
            names.verify()?;
            ensure(
                each(names).all(|name| str::from_utf8(name).is_ok()),
                "a column's name is not UTF-8",
            )?;
        }
        self.inner_tabs.verify()?;
        self.tags.verify()?;
        ensure(self.tag_ends.iter().is_sorted(), "the runs of tags are out of order")?;
        for run in 0..self.tag_ends.len() {
            let tags = self.run_of_tags(run).map(|tag| self.tag(tag));
            ensure(tags.is_sorted_by(|a, b| a < b), "the tags are out of order")?;
        }
        self.groups_of_tags.verify(self.group_count)?;
        ensure(self.groups.iter().all(|group| group < self.group_count), "a row has no group")?;

        let mut previous_weight = None;
        for (row, entry) in (0..).zip(self.main_entries.iter()) {
            let is_own = entry < values.len() && values.code(entry) == row;
            ensure(is_own, "the main entry of a row belongs to another")?;
            let weight = Weight::from(values.weight(entry));
            let is_ranked =
                previous_weight.replace(weight).is_none_or(|previous| previous >= weight);
            ensure(is_ranked, "the rows are not in the order of their weights")?;
        }
        Ok(())
    }
}

/// Fails unless `column` is among the `known` filter columns.
pub(super) fn require_filter_column(column: &str, mut known: Vec<&[u8]>) -> Result<()> {
    if known.contains(&column.as_bytes()) {
        return Ok(());
    }
    crate::support::sorting::sort_rarely(&mut known, |&name| name);
    known.dedup();
    let names: Vec<String> = known.iter().map(|name| format!("{}", Quoted(name))).collect();
    let choices = match names.is_empty() {
        true => "the dictionary was built without any".into(),
        false => format!("the filter columns are {}", names.join(", ")),
    };
    Err(Error::invalid(format!("there is no filter column {column:?}; {choices}")))
}
