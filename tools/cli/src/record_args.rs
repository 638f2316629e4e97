//! The options of `build` that make each input row a record, and reading those records.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use colex::{BuildOptions, Duplicates, RecordBuilder};
use serde_json::value::RawValue;

use crate::input::{self, Column, NumberType, Record, Selector};
use crate::output::{self, Progress};
use crate::source_args::{RecordCounter, SourceArgs, Values};
use crate::writer_args::WriterArgs;

#[derive(clap::Args)]
#[command(next_help_heading = "Records, for autocomplete")]
pub struct RecordArgs {
    /// A column of other names: a JSON array, or a field that is split by --alias-separator
    #[arg(long, value_name = "COLUMN", group = "map", conflicts_with = "no_ids")]
    alias: Vec<Selector>,
    /// The text between the aliases in one field
    #[arg(long, value_name = "TEXT", requires = "alias", allow_hyphen_values = true)]
    #[arg(value_parser = clap::builder::NonEmptyStringValueParser::new())]
    alias_separator: Option<String>,
    /// A column of words that may be typed after a name, such as its country
    #[arg(long, value_name = "COLUMN", group = "map", conflicts_with = "no_ids")]
    context: Vec<Selector>,
    /// A column by which `autocomplete --where` can select records
    #[arg(long, value_name = "COLUMN", group = "map", conflicts_with = "no_ids")]
    filter: Vec<Selector>,
}

/// What a column is to a record.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Weight,
    Alias,
    Context,
    Filter,
    Value,
}

impl Role {
    /// Returns the column to read for this role. Its name is that of the option that picks it.
    fn column(self, chosen: &Selector) -> Column {
        let chosen = Some(chosen.clone());
        let column = match self {
            Self::Weight => Column::number("weight", chosen, NumberType::Any),
            Self::Alias => Column::text("alias", chosen),
            Self::Context => Column::text("context", chosen),
            Self::Filter => Column::text("filter", chosen),
            Self::Value => Column::text("value", chosen),
        };
        column.optional()
    }
}

impl RecordArgs {
    /// Whether to build records. A named key with a weight, and no type of values, is one too.
    pub fn are_wanted(&self, source: &SourceArgs) -> bool {
        let has_roles =
            !(self.alias.is_empty() && self.context.is_empty() && self.filter.is_empty());
        has_roles || (source.key.is_some() && source.weight.is_some() && source.values.is_none())
    }

    /// Reads the records of `source` into a builder with `options`.
    pub fn read(
        &self,
        source: &SourceArgs,
        writer: &WriterArgs,
        options: BuildOptions,
        progress: &mut Progress,
    ) -> Result<RecordBuilder> {
        const RECORDS: &str = "these options make each row a record";
        ensure!(
            source.values.is_none_or(|values| values == Values::Text),
            "{RECORDS}, whose values are text; leave --values out, and give a number as --weight"
        );
        ensure!(
            writer.duplicates().is_none_or(|duplicates| duplicates == Duplicates::All),
            "{RECORDS}, and all records with one name are kept; leave --duplicates out"
        );
        RecordBuilder::check_options(&options)?;

        let picked = self.picked_columns(source);
        let mut columns = vec![Column::text("key", source.key.clone())];
        columns.extend(picked.iter().map(|(role, chosen)| role.column(chosen)));
        let mut reader = RowReader {
            builder: RecordBuilder::with_options(options),
            picked,
            names: Vec::new(),
            alias_separator: self.alias_separator.as_deref(),
            warnings: BTreeSet::new(),
        };
        let mut counter = RecordCounter::new(progress);
        for path in &source.paths {
            input::read(path, &source.options, &columns, |row| {
                counter.count_record();
                reader.add(row, path)
            })?;
        }
        counter.finish();
        Ok(reader.builder)
    }

    /// Returns the columns that are read after the key.
    fn picked_columns<'s>(&'s self, source: &'s SourceArgs) -> Vec<(Role, &'s Selector)> {
        let by_role = [
            (Role::Weight, source.weight.as_slice()),
            (Role::Alias, &self.alias),
            (Role::Context, &self.context),
            (Role::Filter, &self.filter),
            (Role::Value, &source.value),
        ];
        let each =
            by_role.into_iter().flat_map(|(role, all)| all.iter().map(move |one| (role, one)));
        each.collect()
    }
}

/// Turns rows into records.
struct RowReader<'a> {
    builder: RecordBuilder,
    picked: Vec<(Role, &'a Selector)>,
    /// The name of each picked column, once the first row has been read.
    names: Vec<String>,
    alias_separator: Option<&'a str>,
    /// The warnings that have been given. Each is given once.
    warnings: BTreeSet<&'static str>,
}

impl RowReader<'_> {
    fn add(&mut self, row: Record<'_>, path: &Path) -> Result<()> {
        if self.names.is_empty() {
            let name = |(nth, &(_, chosen))| column_name(chosen, row.names.get(nth));
            self.names = (1..).zip(&self.picked).map(name).collect();
        }
        let mut warn = |warning| {
            if self.warnings.insert(warning) {
                let input = input::source::name(path);
                output::message(format_args!("warning: {input}, line {}: {warning}", row.line));
            }
        };
        let mut record = self.builder.insert(row.bytes(0));
        for (nth, (&(role, _), name)) in (1..).zip(self.picked.iter().zip(&self.names)) {
            let field = row.bytes(nth);
            match role {
                Role::Weight if field.trim_ascii().is_empty() => {
                    warn("a record has no weight, and was given 0");
                    record.weight(0_u64);
                }
                Role::Weight => _ = record.weight(NumberType::Any.parse(field)?),
                Role::Alias => match json_items(field) {
                    Some(aliases) => aliases.iter().for_each(|alias| _ = record.alias(alias)),
                    None => {
                        if self.alias_separator.is_none()
                            && field.iter().any(|byte| b",;|".contains(byte))
                        {
                            warn(
                                "this field was read as one alias; to split it, use --alias-separator",
                            );
                        }
                        record.aliases(field, self.alias_separator.unwrap_or_default());
                    }
                },
                Role::Context => items(field).iter().for_each(|text| _ = record.context(text)),
                Role::Filter => _ = record.filter_all(name, items(field)),
                Role::Value => _ = record.value(name, field),
            }
        }
        Ok(())
    }
}

/// Returns the name of a column: as the user gave it, or as the header has it, or else its number.
fn column_name(chosen: &Selector, in_header: Option<&String>) -> String {
    match (chosen, in_header) {
        (Selector::Name(name), _) => name.clone(),
        (Selector::Index(_), Some(name)) if !name.is_empty() => name.clone(),
        _ => chosen.to_string(),
    }
}

/// Returns the items of `field` if it is a JSON array, and otherwise the field itself.
fn items(field: &[u8]) -> Vec<Vec<u8>> {
    json_items(field).unwrap_or_else(|| vec![field.to_vec()])
}

/// Returns the items of `field` if it is a JSON array. Nulls are dropped, and an item that is not a
/// string is taken as it is written.
fn json_items(field: &[u8]) -> Option<Vec<Vec<u8>>> {
    if !field.trim_ascii_start().starts_with(b"[") {
        return None;
    }
    let items: Vec<Option<&RawValue>> = serde_json::from_slice(field).ok()?;
    let text = |item: &RawValue| {
        serde_json::from_str(item.get()).unwrap_or_else(|_| item.get().to_owned())
    };
    Some(items.into_iter().flatten().map(|item| text(item).into_bytes()).collect())
}
