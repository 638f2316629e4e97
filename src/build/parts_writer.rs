//! Writing a file in parts as a stream: see `spec/parts.md`.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use crate::container::{self, FieldsMut, Pages, Placed};
use crate::graph::{BOUNDS, FILES, PartBounds};
use crate::{Error, Kind, Result};

/// Writes to an empty `W`. The header comes last, when the sections' checksums are known.
pub(super) struct PartsWriter<W> {
    out: W,
    /// What errors call it.
    path: PathBuf,
    kind: Kind,
    /// The length of each part so far, the checksum of them all, and their bounds.
    lens: Vec<u64>,
    checksum: crc32fast::Hasher,
    bounds: FieldsMut,
}

/// Where the first part starts: after a header and a table of two sections.
fn start() -> u64 {
    container::table_end(2) as u64
}

impl<W: Read + Write + Seek> PartsWriter<W> {
    pub fn new(out: W, path: PathBuf, kind: Kind) -> Self {
        Self {
            out,
            path,
            kind,
            lens: Vec::new(),
            checksum: Default::default(),
            bounds: FieldsMut::default(),
        }
    }

    fn io<T>(&mut self, work: impl FnOnce(&mut Self) -> io::Result<T>) -> Result<T> {
        work(self).map_err(|cause| Error::io(&self.path, cause))
    }

    /// Adds `part`, whose file lies in `pages`.
    pub fn add(&mut self, part: PartBounds<'_>, pages: &Pages) -> Result<()> {
        self.io(|this| {
            if this.lens.is_empty() {
                this.out.seek(SeekFrom::Start(start()))?;
            }
            pages.pass(part.file, |piece| {
                this.checksum.update(piece);
                this.out.write_all(piece)
            })
        })?;
        self.lens.push(part.file.len() as u64);
        self.bounds.u64(part.file.len() as u64);
        self.bounds.blob(part.first_key);
        self.bounds.blob(part.last_key);
        Ok(())
    }

    /// Calls `take` with the file of each part, and starts again. What is written next overwrites them.
    pub fn take_back(&mut self, mut take: impl FnMut(Vec<u8>) -> Result<()>) -> Result<()> {
        self.io(|this| this.out.seek(SeekFrom::Start(start())))?;
        for len in std::mem::take(&mut self.lens) {
            let mut file = vec![0; len as usize];
            self.io(|this| this.out.read_exact(&mut file))?;
            take(file)?;
        }
        (self.checksum, self.bounds) = Default::default();
        Ok(())
    }

    /// Completes a file of two or more parts. The output is left at the file's end.
    pub fn finish(mut self) -> Result<W> {
        let files_len = self.lens.iter().sum();
        let bounds = std::mem::take(&mut self.bounds).into_bytes();
        let files = Placed::new(FILES, self.checksum.clone().finalize(), start(), files_len);
        let placed_bounds =
            Placed::new(BOUNDS, crc32fast::hash(&bounds), files.next_offset(), bounds.len() as u64);
        let padding = vec![0; (files.next_offset() - start() - files_len) as usize];
        let header = container::header_and_table(self.kind, &[files, placed_bounds]);
        self.io(|this| {
            this.out.write_all(&[padding, bounds].concat())?;
            let end = this.out.stream_position()?;
            this.out.rewind()?;
            this.out.write_all(&header)?;
            this.out.seek(SeekFrom::Start(end))
        })?;
        Ok(self.out)
    }

    /// Writes the ordinary `file`, which lies in `pages`, instead of any parts.
    pub fn finish_as(mut self, file: &[u8], pages: &Pages) -> Result<W> {
        self.io(|this| {
            this.out.rewind()?;
            pages.pass(file, |piece| this.out.write_all(piece))
        })?;
        Ok(self.out)
    }
}
