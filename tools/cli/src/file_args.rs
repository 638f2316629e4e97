//! The arguments that name the file which a query is about, and opening that as any kind of index.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use colex::{AnyDictionary, Container, OpenOptions};

use crate::files::in_file;
use crate::input::parse_size;

/// A set or a map of any kind, mapped from its file.
pub type Dictionary = AnyDictionary<'static>;

/// The arguments that name a file to query.
#[derive(clap::Args)]
pub struct FileArgs {
    /// The colex file
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// Skip the checksums, so that a large file opens immediately
    #[arg(long, display_order = 100)]
    no_checksums: bool,
}

/// The same for a query that may visit much of a dictionary.
#[derive(clap::Args)]
pub struct BroadFileArgs {
    #[command(flatten)]
    file: FileArgs,
    /// The memory that a broad query may use on each thread to run faster, or 0 for none [default:
    /// 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size_or_zero, display_order = 100)]
    temporary_memory: Option<usize>,
}

fn parse_size_or_zero(text: &str) -> Result<usize, &'static str> {
    let bytes = if text == "0" { 0 } else { parse_size(text)?.get() };
    Ok(usize::try_from(bytes).unwrap_or(usize::MAX))
}

impl BroadFileArgs {
    pub fn dictionary(&self) -> Result<Dictionary> {
        let options = OpenOptions::new();
        let options =
            self.temporary_memory.map_or(options.clone(), |bytes| options.temporary_memory(bytes));
        dictionary_in(&self.file.path, self.file.open_with(options)?)
    }

    /// Opens a dictionary, and refuses one whose values cannot be ranked. `instead` is advice.
    pub fn dictionary_with_weights(&self, instead: &str) -> Result<Dictionary> {
        let dictionary = self.dictionary()?;
        let name = self.file.path.display();
        let kind = dictionary.container().kind();
        ensure!(
            dictionary.has_weights(),
            "{name}: ranking needs a map built with --values u64, i64 or f64, or with --weight, and \
             this is of kind \"{kind}\"; {instead}"
        );
        Ok(dictionary)
    }
}

impl FileArgs {
    pub fn open(&self) -> Result<Container<'static>> {
        self.open_with(OpenOptions::new())
    }

    fn open_with(&self, options: OpenOptions) -> Result<Container<'static>> {
        let options = options.checksums(!self.no_checksums);
        options.open(&self.path).map_err(|error| in_file(&self.path, error))
    }

    /// Opens it as one kind of index.
    pub fn open_as<T: TryFrom<Container<'static>, Error = colex::Error>>(&self) -> Result<T> {
        self.open()?.try_into().map_err(|error| in_file(&self.path, error))
    }

    pub fn dictionary(&self) -> Result<Dictionary> {
        dictionary_in(&self.path, self.open()?)
    }

    /// Opens a dictionary, and refuses one without ids before any query is read.
    pub fn dictionary_with_ids(&self) -> Result<Dictionary> {
        let dictionary = self.dictionary()?;
        let name = self.path.display();
        let cause = colex::Error::NoIds;
        ensure!(dictionary.has_ids(), "{name}: {cause}; build it again without --no-ids");
        Ok(dictionary)
    }
}

/// The dictionary in `container`, which is the file at `path`.
pub fn dictionary_in(path: &Path, container: Container<'static>) -> Result<Dictionary> {
    let name = path.display();
    let kind = container.kind();
    ensure!(
        kind.is_dictionary(),
        "{name}: the file holds an index of kind \"{kind}\", not a dictionary"
    );
    container.try_into().map_err(|error| in_file(path, error))
}
