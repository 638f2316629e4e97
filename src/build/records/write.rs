//! Turning records into the keys, values and record table of a map to text.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use super::super::input::Input;
use super::super::{MAX_PART_NODES, Stage, pipeline};
use super::{RecordBuilder, Role};
use crate::autocomplete::{NewRecordTable, Posting, PostingsWriter, length_of};
use crate::container::ContainerWriter;
use crate::graph::RECORDS;
use crate::succinct::BitsMut;
use crate::support::string_list::StringList;
use crate::{Container, Kind, Result, values};

/// A name or an alias of a record.
#[derive(Clone, Copy)]
struct NewEntry<'b> {
    name: &'b [u8],
    /// The place of its record in the ranking order.
    rank: usize,
    is_alias: bool,
}

/// What the file stores for a record, or for several that have no aliases.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    /// The value columns joined by tabs.
    value: Vec<u8>,
    /// For each tab within a column, the index of that column.
    inner_tabs: Vec<u64>,
    group: u64,
}

/// A context or a filter value: its [run](Role::Tag), and its text.
type Tag<'b> = (usize, &'b [u8]);

pub(super) fn build(
    records: RecordBuilder,
    progress: &mut dyn FnMut(Stage),
) -> Result<Container<'static>> {
    let mut file = ContainerWriter::new(Kind::TextMap);
    let keys = write_values_and_table(&records, &mut file)?;
    let options = records.options.clone().weights(false).duplicates(Default::default());
    drop(records);
    pipeline::complete(file, keys, &options.word_index(true), progress)
}

/// Writes every section but those of the keys and the word index, and returns the keys.
fn write_values_and_table(records: &RecordBuilder, file: &mut ContainerWriter) -> Result<Input> {
    records.texts.check(MAX_PART_NODES)?;
    let ranked = ranking_order(records);
    let entries = sorted_entries(records, &ranked);
    let has_aliases = entries.len() > ranked.len();

    let (groups, group_of_rank) =
        number_distinct(ranked.iter().map(|&record| tags_of(records, record)));
    let each_row =
        ranked.iter().zip(group_of_rank).map(|(&record, group)| row_of(records, record, group));
    let (rows, row_of_rank) = match has_aliases {
        true => (each_row.collect(), Vec::from_iter(0..ranked.len() as u64)),
        false => number_distinct(each_row),
    };

    let mut keys = Input::new(Kind::Set);
    let mut firsts = BitsMut::default();
    let mut main_entries = vec![0; if has_aliases { rows.len() } else { 0 }];
    for (number, entry) in (0..).zip(&entries) {
        let is_first = keys.keys.last() != Some(entry.name);
        firsts.push_bit(is_first);
        if is_first {
            keys.push_plain(entry.name, &[]);
        }
        if has_aliases && !entry.is_alias {
            main_entries[entry.rank] = number;
        }
    }
    if keys.keys.len() < entries.len() {
        values::write_lists(file, &firsts);
    }
    let texts = Vec::from_iter(rows.iter().map(|row| &row.value[..]));
    let codes = Vec::from_iter(entries.iter().map(|entry| row_of_rank[entry.rank]));
    values::write_coded_texts(file, &texts, &codes);
    if records.has_weights {
        values::write_weights(
            file,
            entries.iter().map(|entry| records.weights[ranked[entry.rank]]),
        )?;
    }
    let table = record_table(records, &rows, &groups, main_entries);
    file.optional_section(RECORDS, |out| table.write(out));
    Ok(keys)
}

/// Returns the numbers of the records in the order in which equally good matches rank.
fn ranking_order(records: &RecordBuilder) -> Vec<usize> {
    let mut order = Vec::from_iter(0..records.first_texts.len());
    order.sort_by_cached_key(|&record| {
        let name = records.main_name(record);
        (Reverse(records.weights[record]), length_of(name), name)
    });
    order
}

/// Returns the entries by name. Of those with one name, the main names come first, and then the
/// better ranks.
fn sorted_entries<'b>(records: &'b RecordBuilder, ranked: &[usize]) -> Vec<NewEntry<'b>> {
    let main_name =
        |(rank, &record)| NewEntry { name: records.main_name(record), rank, is_alias: false };
    let mut entries = Vec::from_iter(ranked.iter().enumerate().map(main_name));
    for (rank, &record) in ranked.iter().enumerate() {
        let names = records.texts_of(record).filter(|&(role, _)| role == Role::Name);
        let mut aliases = Vec::from_iter(names.map(|(_, name)| name));
        aliases.retain(|&alias| alias != records.main_name(record));
        aliases.sort_unstable();
        aliases.dedup();
        entries.extend(aliases.into_iter().map(|name| NewEntry { name, rank, is_alias: true }));
    }
    // This sort keeps equal names in their order.
    let names = StringList::from_iter(entries.iter().map(|entry| entry.name));
    let order = names.sorted(records.options.threads_for(entries.len()));
    order.into_iter().map(|index| entries[index as usize]).collect()
}

/// Returns the distinct tags of a record in ascending order.
fn tags_of(records: &RecordBuilder, record: usize) -> Vec<Tag<'_>> {
    let mut tags = Vec::new();
    for (role, text) in records.texts_of(record) {
        if let Role::Tag { run } = role {
            tags.push((run, text));
        }
    }
    tags.sort_unstable();
    tags.dedup();
    tags
}

fn row_of(records: &RecordBuilder, record: usize, group: u64) -> Row {
    let mut columns = vec![&[][..]; records.value_columns.len()];
    for (role, text) in records.texts_of(record) {
        if let Role::Value { column } = role {
            columns[column] = text;
        }
    }
    let mut inner_tabs = Vec::new();
    for (column, text) in (0..).zip(&columns) {
        inner_tabs.extend(text.iter().filter(|&&byte| byte == b'\t').map(|_| column));
    }
    Row { value: columns.join(&b'\t'), inner_tabs, group }
}

/// Returns the distinct `items` in the order in which they first come, and the index of each item
/// among those.
fn number_distinct<T: Clone + Eq + Hash>(items: impl Iterator<Item = T>) -> (Vec<T>, Vec<u64>) {
    let mut distinct = Vec::new();
    let mut known = HashMap::new();
    let mut numbers = Vec::new();
    for item in items {
        numbers.push(*known.entry(item).or_insert_with_key(|item| {
            distinct.push(item.clone());
            distinct.len() as u64 - 1
        }));
    }
    (distinct, numbers)
}

fn record_table<'b>(
    records: &'b RecordBuilder,
    rows: &[Row],
    groups: &[Vec<Tag<'b>>],
    main_entries: Vec<u64>,
) -> NewRecordTable<'b> {
    let mut groups_by_tag = BTreeMap::<Tag<'b>, Vec<u32>>::new();
    for (group, tags) in (0..).zip(groups) {
        for &tag in tags {
            groups_by_tag.entry(tag).or_default().push(group);
        }
    }
    let mut groups_of_tags = PostingsWriter::new(groups.len() as u64);
    for (index, &number) in groups_by_tag.values().flat_map(|groups| groups.iter().enumerate()) {
        groups_of_tags.push(Posting { number, flag: false }, index == 0);
    }
    let tags = Vec::from_iter(groups_by_tag.into_keys());
    let end_of_run = |run| tags.partition_point(|&(other, _)| other <= run) as u64;

    let columns = records.value_columns.len() as u64;
    let mut inner_tabs = Vec::new();
    for (number, row) in (0..).zip(rows) {
        inner_tabs.extend(row.inner_tabs.iter().map(|column| number * columns + column));
    }
    NewRecordTable {
        value_columns: records.value_columns.iter().map(String::as_str).collect(),
        inner_tabs,
        filter_columns: records.filter_columns.iter().map(String::as_str).collect(),
        tag_ends: (0..=records.filter_columns.len()).map(end_of_run).collect(),
        tags: tags.iter().map(|&(_, text)| text).collect(),
        group_count: groups.len() as u64,
        groups_of_tags,
        groups: rows.iter().map(|row| row.group).collect(),
        main_entries,
    }
}
