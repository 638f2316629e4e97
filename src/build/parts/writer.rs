//! Writing a file in parts as a stream: see `spec/parts.md`.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use crate::container::{self, FieldsMut, Pages, Placed};
use crate::graph::{BOUNDS, FILES, PartBounds};
use crate::{Error, Kind, Result};

/// The bounds hold two keys of each part. More bytes of them than these wait in a temporary file.
const BOUNDS_IN_MEMORY: usize = 1 << 20;

/// Writes to a `W`. The header comes last, when the sections' checksums are known.
pub(crate) struct PartsWriter<W> {
    out: W,
    /// The position in `out` at which the file starts.
    origin: u64,
    /// What errors call it.
    path: PathBuf,
    kind: Kind,
    /// The length of each part so far, the checksum of them all, and their bounds.
    lens: Vec<u64>,
    checksum: crc32fast::Hasher,
    bounds: SpooledTempFile,
    bounds_checksum: crc32fast::Hasher,
}

/// Where the first part starts: after a header and a table of two sections.
fn start() -> u64 {
    container::table_end(2) as u64
}

impl<W: Write + Seek> PartsWriter<W> {
    pub fn new(out: W, path: PathBuf, kind: Kind) -> Self {
        Self {
            out,
            origin: 0,
            path,
            kind,
            lens: Vec::new(),
            checksum: Default::default(),
            bounds: SpooledTempFile::new(usize::MAX),
            bounds_checksum: Default::default(),
        }
    }

    /// Lets it keep the bounds in a temporary file in `directory`, if they grow large.
    pub fn keeping_bounds_in(self, directory: &Path) -> Self {
        Self { bounds: SpooledTempFile::new_in(BOUNDS_IN_MEMORY, directory), ..self }
    }

    /// Makes the file start where the output stands, and not at its beginning.
    pub fn at_current_position(mut self) -> Result<Self> {
        self.origin = self.io(|this| this.out.stream_position())?;
        Ok(self)
    }

    /// The number of parts so far.
    pub fn parts(&self) -> u64 {
        self.lens.len() as u64
    }

    fn io<T>(&mut self, work: impl FnOnce(&mut Self) -> io::Result<T>) -> Result<T> {
        work(self).map_err(|cause| Error::io(&self.path, cause))
    }

    /// Adds `part`, whose file lies in `pages`.
    pub fn add(&mut self, part: PartBounds<'_>, pages: &Pages) -> Result<()> {
        self.io(|this| {
            if this.lens.is_empty() {
                this.out.seek(SeekFrom::Start(this.origin + start()))?;
            }
            pages.pass(part.file, |piece| {
                this.checksum.update(piece);
                this.out.write_all(piece)
            })
        })?;
        self.lens.push(part.file.len() as u64);
        let bounds = FieldsMut::collect(|out| {
            out.u64(part.file.len() as u64);
            out.blob(part.first_key);
            out.blob(part.last_key);
        });
        self.bounds_checksum.update(&bounds);
        self.io(|this| this.bounds.write_all(&bounds))
    }

    /// Calls `take` with the file of each part, and starts again. What is written next overwrites them.
    pub fn take_back(&mut self, mut take: impl FnMut(Vec<u8>) -> Result<()>) -> Result<()>
    where
        W: Read,
    {
        self.io(|this| this.out.seek(SeekFrom::Start(this.origin + start())))?;
        for len in std::mem::take(&mut self.lens) {
            let mut file = vec![0; len as usize];
            self.io(|this| this.out.read_exact(&mut file))?;
            take(file)?;
        }
        (self.checksum, self.bounds_checksum) = Default::default();
        self.io(|this| this.bounds.set_len(0).and_then(|()| this.bounds.rewind()))
    }

    /// Completes a file of two or more parts. The output is left at the file's end.
    pub fn finish(mut self) -> Result<W> {
        let files_len = self.lens.iter().sum();
        let bounds_len = self.io(|this| this.bounds.stream_position())?;
        let files = Placed::new(FILES, self.checksum.clone().finalize(), start(), files_len);
        let placed_bounds = Placed::new(
            BOUNDS,
            self.bounds_checksum.clone().finalize(),
            files.next_offset(),
            bounds_len,
        );
        let padding = vec![0; (files.next_offset() - start() - files_len) as usize];
        let header = container::header_and_table(self.kind, &[files, placed_bounds]);
        self.io(|this| {
            this.out.write_all(&padding)?;
            this.bounds.rewind()?;
            io::copy(&mut this.bounds, &mut this.out)?;
            let end = this.out.stream_position()?;
            this.out.seek(SeekFrom::Start(this.origin))?;
            this.out.write_all(&header)?;
            this.out.seek(SeekFrom::Start(end))?;
            this.out.flush()
        })?;
        Ok(self.out)
    }

    /// Writes the ordinary `file`, which lies in `pages`, instead of any parts.
    pub fn write_whole(&mut self, file: &[u8], pages: &Pages) -> Result<()> {
        self.io(|this| {
            this.out.seek(SeekFrom::Start(this.origin))?;
            pages.pass(file, |piece| this.out.write_all(piece))?;
            this.out.flush()
        })
    }

    pub fn into_inner(self) -> W {
        self.out
    }
}
