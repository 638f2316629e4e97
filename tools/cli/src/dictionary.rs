//! What lets a command be written once for sets and both kinds of map.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use colex::{Container, Dictionary, OpenOptions};

use crate::files::in_file;
use crate::input::{Column, Record, Selector};
use crate::output::{Field, Output};

/// A kind of value, as the command reads and prints it.
pub trait Value: colex::Value {
    /// The column that holds it, if any does.
    fn column(chosen: Option<Selector>) -> Option<Column>;

    /// Takes it from a record of a key and that column.
    fn parse(record: Record<'_>) -> Result<Self::Ref<'_>>;

    fn field(value: Self::Ref<'_>) -> Option<Field<'_>>;
}

impl Value for () {
    fn column(_: Option<Selector>) -> Option<Column> {
        None
    }

    fn parse(_: Record<'_>) -> Result<()> {
        Ok(())
    }

    fn field((): Self::Ref<'_>) -> Option<Field<'_>> {
        None
    }
}

impl Value for u64 {
    fn column(chosen: Option<Selector>) -> Option<Column> {
        Some(Column::number("value", chosen))
    }

    fn parse(record: Record<'_>) -> Result<u64> {
        record.number(1)
    }

    fn field(value: Self::Ref<'_>) -> Option<Field<'_>> {
        Some(Field::Number(value))
    }
}

impl Value for Vec<u8> {
    fn column(chosen: Option<Selector>) -> Option<Column> {
        Some(Column::text("value", chosen))
    }

    fn parse(record: Record<'_>) -> Result<Self::Ref<'_>> {
        Ok(record.bytes(1))
    }

    fn field(value: Self::Ref<'_>) -> Option<Field<'_>> {
        Some(Field::Bytes(value))
    }
}

/// The arguments that name a dictionary to query.
#[derive(clap::Args)]
pub struct FileArgs {
    /// The colex file
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// Skip the checksums, so that a large file opens at once
    #[arg(long, display_order = 100)]
    no_checksums: bool,
}

impl FileArgs {
    pub fn open(&self) -> Result<Container<'static>> {
        let options = OpenOptions::new().checksums(!self.no_checksums);
        options.open(&self.path).map_err(|error| in_file(&self.path, error))
    }

    /// Opens it as one kind of index.
    pub fn open_as<T: TryFrom<Container<'static>, Error = colex::Error>>(&self) -> Result<T> {
        self.open()?.try_into().map_err(|error| in_file(&self.path, error))
    }

    /// Refuses a `dictionary` without ids, before any query is read.
    pub fn require_ids<V: Value>(&self, dictionary: &Dictionary<'_, V>) -> Result<()> {
        let (name, cause) = (self.path.display(), colex::Error::NoIds);
        ensure!(dictionary.has_ids(), "{name}: {cause}; build it again without --no-ids");
        Ok(())
    }
}

/// Evaluates `$body`, a `Result`, with the `$container` from `$path` as the `$dictionary` it holds.
macro_rules! with_dictionary {
    ($path:expr, $container:expr, |$dictionary:ident| $body:expr) => {{
        let (path, container): (&std::path::Path, colex::Container<'static>) = ($path, $container);
        let named = |error| $crate::files::in_file(path, error);
        match container.kind() {
            colex::Kind::Set => {
                let $dictionary = colex::Set::try_from(container).map_err(named)?;
                $body
            }
            colex::Kind::Map => {
                let $dictionary = colex::Map::try_from(container).map_err(named)?;
                $body
            }
            colex::Kind::BytesMap => {
                let $dictionary = colex::BytesMap::try_from(container).map_err(named)?;
                $body
            }
            kind => anyhow::bail!(
                "{}: the file holds an index of kind \"{kind}\", not a dictionary",
                path.display()
            ),
        }
    }};
    ($file:expr, |$dictionary:ident| $body:expr) => {
        with_dictionary!(&$file.path, $file.open()?, |$dictionary| $body)
    };
}

pub(crate) use with_dictionary;

/// Prints `key`, with its `marks` highlighted, and the value if there is one.
pub fn print_entry<V: Value>(
    out: &mut Output,
    key: &[u8],
    marks: &[Range<usize>],
    value: V::Ref<'_>,
) -> Result<()> {
    let key = ("key", Field::Marked(key, marks));
    match V::field(value) {
        Some(value) => out.record(&[key, ("value", value)]),
        None => out.record(&[key]),
    }
}
