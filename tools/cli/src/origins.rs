//! Where each entry of a build came from, so that an error about one can name its file and line.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use colex::Error;
use tempfile::SpooledTempFile;

use crate::advice::{advise, conflict};
use crate::input::Record;

/// With a limit on memory, more bytes of stretches than these go to a temporary file.
const BYTES_IN_MEMORY: usize = 1 << 20;

/// The inputs of a build, in order.
pub struct Origins {
    inputs: Vec<Input>,
    /// Lines mostly follow one another evenly, and each even stretch takes one of these. In the worst
    /// case there is one for each entry.
    stretches: BufWriter<SpooledTempFile>,
    /// The last stretch, which is not among those yet, and the line of its last entry.
    open: Stretch,
    last_line: u64,
    entries: u64,
    /// Where the temporary file is, for messages.
    directory: PathBuf,
}

struct Input {
    name: String,
    /// What its entries are counted in, such as "line".
    unit: &'static str,
    first_entry: u64,
}

/// A run of entries in which each is `step` lines after the previous one. The first entry of an
/// input counts from line 0.
#[derive(Clone, Copy, Default)]
struct Stretch {
    entries: u32,
    step: u32,
}

impl Origins {
    /// With a `directory` for a temporary file, it takes little memory whatever the input is.
    pub fn new(directory: Option<&Path>) -> Self {
        let stretches = match directory {
            Some(directory) => SpooledTempFile::new_in(BYTES_IN_MEMORY, directory),
            None => SpooledTempFile::new(usize::MAX),
        };
        Self {
            inputs: Vec::new(),
            stretches: BufWriter::new(stretches),
            open: Stretch::default(),
            last_line: 0,
            entries: 0,
            directory: directory.map(Path::to_owned).unwrap_or_default(),
        }
    }

    pub fn start_input(&mut self, name: String, unit: &'static str) {
        self.inputs.push(Input { name, unit, first_entry: self.entries });
        self.last_line = 0;
    }

    /// Notes that the next entry is on `line` of the last input.
    #[inline]
    pub fn add(&mut self, line: u64) -> anyhow::Result<()> {
        self.entries += 1;
        let step = u32::try_from(line.saturating_sub(self.last_line)).unwrap_or(u32::MAX);
        self.last_line += u64::from(step);
        if self.open.step != step || self.open.entries == u32::MAX {
            self.close_stretch().with_context(|| self.directory.display().to_string())?;
            self.open.step = step;
        }
        self.open.entries += 1;
        Ok(())
    }

    fn close_stretch(&mut self) -> io::Result<()> {
        let Stretch { entries, step } = std::mem::take(&mut self.open);
        self.stretches.write_all([entries.to_le_bytes(), step.to_le_bytes()].as_flattened())
    }

    /// The line of the entry with `number`, in the input that starts with `first_entry`.
    fn line_of(&mut self, number: u64, first_entry: u64) -> io::Result<u64> {
        self.stretches.rewind()?;
        let mut stretches = BufReader::new(self.stretches.get_mut());
        let mut start = 0;
        let mut line = 0;
        while start <= number {
            let mut fields = [[0; 4]; 2];
            stretches.read_exact(fields.as_flattened_mut())?;
            let [entries, step] = fields.map(|field| u64::from(u32::from_le_bytes(field)));
            let end = start + entries;
            line += end.min(number + 1).saturating_sub(start.max(first_entry)) * step;
            start = end;
        }
        Ok(line)
    }

    /// The file and the line of the entry with `number`, from 0.
    fn location(&mut self, number: u64) -> String {
        let Some(input) = self.inputs.iter().rfind(|input| input.first_entry <= number) else {
            return String::new();
        };
        let Input { unit, first_entry, .. } = *input;
        let name = input.name.clone();
        match self.line_of(number, first_entry) {
            Ok(Record::NO_LINE) | Err(_) => name,
            Ok(line) => format!("{name}, {unit} {line}"),
        }
    }

    /// Adds to an `error` of the build where its cause is, and what to do about it.
    pub fn explain(mut self, error: Error, kind: colex::Kind) -> anyhow::Error {
        let Error::ConflictingValues { insertion, first_insertion, .. } = error else {
            return advise(error);
        };
        // If this fails, the message only lacks its lines.
        let _ = self.close_stretch();
        let first = first_insertion.map(|first| self.location(first));
        conflict(&error, first, &self.location(insertion), kind)
    }
}
