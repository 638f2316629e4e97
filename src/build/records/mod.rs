//! Building a dictionary from records.
//!
//! This file collects the records, and `write` lays them out as `autocomplete::records` describes.

mod write;

use std::fmt;

use super::{BuildOptions, Stage};
use crate::error::Quoted;
use crate::support::string_list::StringList;
use crate::values::Weight;
use crate::{AnyValue, Error, Result, TextMap};

/// Builds a dictionary of records for [`autocomplete`](crate::Dictionary::autocomplete).
///
/// A record has a main name, and may have a weight, aliases, context, filter values and value
/// columns. Several records may share a name. The result is a [`TextMap`] with a word index, in which
/// every name and alias is a key.
///
/// ```
/// use colex::{AutocompleteOptions, RecordBuilder};
///
/// let mut towns = RecordBuilder::new();
/// towns.insert("Munich").weight(1_505_005_u64).alias("München").context("Germany")
///     .filter("country", "DE").value("id", "2867714");
/// towns.insert("Muncie").weight(70_087_u64).context("United States")
///     .filter("country", "US").value("id", "4924006");
/// let towns = towns.build()?;
///
/// let best = towns.autocomplete("munchen germ", &AutocompleteOptions::new())?.next().unwrap();
/// assert_eq!((best.key_str()?, best.alias()), ("Munich", Some("München".as_bytes())));
/// assert_eq!(best.values(), Some(vec![("id", b"2867714".to_vec())]));
///
/// let american = AutocompleteOptions::new().filter("country", "US");
/// assert_eq!(towns.autocomplete("mun", &american)?.next().unwrap().key(), b"Muncie");
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct RecordBuilder {
    options: BuildOptions,
    /// The texts of all records, one record after another, and what each text is.
    texts: StringList,
    roles: Vec<Role>,
    /// For each record, the index of its first text. That is its main name.
    first_texts: Vec<usize>,
    weights: Vec<Weight>,
    has_weights: bool,
    /// The names of the columns, in the order in which they first came.
    value_columns: Vec<String>,
    filter_columns: Vec<String>,
    /// Why the first field that could not be taken was refused.
    refusal: Option<String>,
}

/// What a text is to its record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Its main name or an alias.
    Name,
    /// A context for run 0, and otherwise a value of the filter column `run - 1`.
    Tag {
        run: usize,
    },
    Value {
        column: usize,
    },
}

/// Adds fields to the record that [`RecordBuilder::insert`] has started.
#[derive(Debug)]
pub struct RecordFields<'b>(&'b mut RecordBuilder);

impl RecordBuilder {
    /// Returns a builder with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns a builder with `options`. Those about weights, duplicates and the word index have no
    /// effect, and a limit on [memory](BuildOptions::memory) makes the build fail.
    pub fn with_options(options: BuildOptions) -> Self {
        Self { options, ..Self::default() }
    }

    /// Adds a record with the main name `name`, and returns a handle for adding its other fields.
    pub fn insert(&mut self, name: impl AsRef<[u8]>) -> RecordFields<'_> {
        self.first_texts.push(self.texts.len());
        self.weights.push(AnyValue::None.into());
        self.push(Role::Name, name.as_ref());
        RecordFields(self)
    }

    /// Returns a handle for adding more fields to the record that was inserted last.
    pub fn last_record(&mut self) -> Option<RecordFields<'_>> {
        (!self.first_texts.is_empty()).then_some(RecordFields(self))
    }

    fn push(&mut self, role: Role, text: &[u8]) {
        self.texts.push(text);
        self.roles.push(role);
    }

    /// Returns the texts of the record with `number`, each with its role.
    fn texts_of(&self, number: usize) -> impl Iterator<Item = (Role, &[u8])> {
        let end = self.first_texts.get(number + 1).copied().unwrap_or(self.texts.len());
        (self.first_texts[number]..end).map(|index| (self.roles[index], self.texts.get(index)))
    }

    fn main_name(&self, number: usize) -> &[u8] {
        self.texts.get(self.first_texts[number])
    }

    /// Makes the build fail, because the last record has a `problem`.
    fn refuse(&mut self, problem: fmt::Arguments<'_>) {
        let name = Quoted(self.main_name(self.first_texts.len() - 1));
        let message = format!("the record {name} {problem}");
        self.refusal.get_or_insert(message);
    }

    /// Fails if records cannot be built with `options`. Call this to find out before reading them.
    pub fn check_options(options: &BuildOptions) -> Result<()> {
        if options.memory.is_some() {
            return Err(Error::invalid(
                "records cannot be built within a limit on memory, because a record's name and its \
                 aliases have to be in the same part",
            ));
        }
        options.check(crate::Kind::TextMap)
    }

    /// Builds the dictionary in memory, from where it can be queried or [saved](crate::Dictionary::save).
    ///
    /// Fails with [`Error::TooLarge`] if there are more than 100 million names and aliases.
    pub fn build(self) -> Result<TextMap<'static>> {
        self.build_with_progress(|_| {})
    }

    /// Like [`build`](Self::build), and calls `progress` as each stage starts.
    pub fn build_with_progress(
        mut self,
        mut progress: impl FnMut(Stage),
    ) -> Result<TextMap<'static>> {
        Self::check_options(&self.options)?;
        if let Some(problem) = self.refusal.take() {
            return Err(Error::invalid(problem));
        }
        write::build(self, &mut progress)?.try_into()
    }
}

impl RecordFields<'_> {
    /// Sets the weight, which is a `u64`, an `i64` or a [`Float`](crate::Float). Among equally good
    /// matches, a higher weight ranks first. If only some records get one, the others have 0.
    pub fn weight<'w>(&mut self, weight: impl Into<AnyValue<'w>>) -> &mut Self {
        match (weight.into(), self.0.weights.last_mut()) {
            (AnyValue::Bytes(_) | AnyValue::Text(_), _) => {
                self.0.refuse(format_args!("has a weight that is not a number"));
            }
            (AnyValue::None, _) | (_, None) => {}
            (number, Some(weight)) => {
                *weight = number.into();
                self.0.has_weights = true;
            }
        }
        self
    }

    /// Adds another name. An alias ranks below an equally good main name. Empty and repeated
    /// aliases are dropped.
    pub fn alias(&mut self, alias: impl AsRef<[u8]>) -> &mut Self {
        if !alias.as_ref().is_empty() {
            self.0.push(Role::Name, alias.as_ref());
        }
        self
    }

    /// Splits `list` at each `separator`, and adds each piece as an [alias](Self::alias) without the
    /// spaces around it. An empty separator splits nothing.
    pub fn aliases(&mut self, list: impl AsRef<[u8]>, separator: impl AsRef<[u8]>) -> &mut Self {
        let (mut rest, separator) = (list.as_ref(), separator.as_ref());
        while !separator.is_empty()
            && let Some(end) = rest.windows(separator.len()).position(|window| window == separator)
        {
            self.alias(rest[..end].trim_ascii());
            rest = &rest[end + separator.len()..];
        }
        self.alias(rest.trim_ascii())
    }

    /// Adds words that a user may type after a name to narrow the search, such as its country.
    pub fn context(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.0.push(Role::Tag { run: 0 }, text.as_ref());
        self
    }

    /// Adds a value by which [`AutocompleteOptions::filter`](crate::AutocompleteOptions::filter) can
    /// select the record. A record may have any number of values in one `column`.
    pub fn filter(&mut self, column: &str, value: impl AsRef<[u8]>) -> &mut Self {
        self.filter_all(column, [value])
    }

    /// Calls [`filter`](Self::filter) for each of `values`. The column exists even if there are none.
    pub fn filter_all(
        &mut self,
        column: &str,
        values: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> &mut Self {
        let run = 1 + number_of(column, &mut self.0.filter_columns);
        for value in values {
            self.0.push(Role::Tag { run }, value.as_ref());
        }
        self
    }

    /// Sets the content of a value `column`, which [`Match::values`](crate::Match::values) returns.
    /// A column that a record does not set is empty, and one that it sets twice makes the build fail.
    pub fn value(&mut self, column: &str, content: impl AsRef<[u8]>) -> &mut Self {
        let builder = &mut *self.0;
        let role = Role::Value { column: number_of(column, &mut builder.value_columns) };
        if builder.texts_of(builder.first_texts.len() - 1).any(|(other, _)| other == role) {
            builder.refuse(format_args!("has two values in the column {column:?}"));
        }
        builder.push(role, content.as_ref());
        self
    }
}

/// Returns the index of `name` among `columns`, to which it is added if it is new.
fn number_of(name: &str, columns: &mut Vec<String>) -> usize {
    columns.iter().position(|known| known == name).unwrap_or_else(|| {
        columns.push(name.into());
        columns.len() - 1
    })
}

impl fmt::Debug for RecordBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordBuilder")
            .field("options", &self.options)
            .field("records", &self.first_texts.len())
            .finish()
    }
}
