//! Sorting more entries than fit in memory.
//!
//! Entries are sorted a *batch* at a time. The batches lie one after another in a temporary file
//! that has no name, and are then merged. An entry is four numbers and two strings:
//!
//! ```text
//! bytes shared with the key before | other bytes of the key | bytes of the value | insertion + 1, or 0
//! those other bytes | the value
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::build::input::Input;
use crate::support::words::common_prefix;
use crate::{Error, Result};

/// The bytes that are read from a batch at once.
const BUFFER: usize = 32 << 10;
/// With less memory than this, a merge would take many passes to save very little.
const LEAST_MEMORY: usize = 16 * BUFFER;

pub(crate) struct Spill {
    directory: PathBuf,
    out: BufWriter<File>,
    /// The bytes written so far, and those of each finished batch.
    len: u64,
    batches: Vec<Range<u64>>,
    last_key: Vec<u8>,
    /// The most bytes in the key and the value of one entry.
    longest_entry: usize,
}

impl Spill {
    pub fn new(directory: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(directory).map_err(|cause| Error::io(directory, cause))?;
        let out = BufWriter::with_capacity(8 * BUFFER, file);
        Ok(Self {
            directory: directory.into(),
            out,
            len: 0,
            batches: Vec::new(),
            last_key: Vec::new(),
            longest_entry: 0,
        })
    }

    /// Adds an entry to the batch that is being written, in which `key` is not before the last.
    fn push(&mut self, key: &[u8], value: &[u8], insertion: Option<u64>) -> Result<()> {
        let shared = common_prefix(&self.last_key, key);
        let rest = &key[shared..];
        self.longest_entry = self.longest_entry.max(key.len() + value.len());
        let mut header = [0; 40];
        let mut len = 0;
        for mut number in
            [shared as u64, rest.len() as u64, value.len() as u64, insertion.map_or(0, |n| n + 1)]
        {
            // Seven bits a byte, the lowest first. The high bit says that more follow.
            while number >= 0x80 {
                header[len] = number as u8 | 0x80;
                number >>= 7;
                len += 1;
            }
            header[len] = number as u8;
            len += 1;
        }
        for piece in [&header[..len], rest, value] {
            self.out.write_all(piece).map_err(|cause| Error::io(&self.directory, cause))?;
            self.len += piece.len() as u64;
        }
        self.last_key.truncate(shared);
        self.last_key.extend_from_slice(rest);
        Ok(())
    }

    fn end_batch(&mut self) {
        self.batches.push(self.batches.last().map_or(0, |last| last.end)..self.len);
        self.last_key.clear();
    }

    /// Sorts `input` and adds it as a batch. `insertion` gives the number of each of its entries.
    pub fn add_batch(
        &mut self,
        input: &Input,
        insertion: &dyn Fn(u32) -> Option<u64>,
        threads: usize,
    ) -> Result<()> {
        for index in input.keys.sorted(threads) {
            self.push(input.keys.at(index), input.value(index), insertion(index))?;
        }
        self.end_batch();
        Ok(())
    }

    /// Calls `take` with all entries by key, and those of one key in the order in which they came.
    /// Its buffers take about `memory` bytes.
    pub fn merge(
        mut self,
        memory: u64,
        take: impl FnMut(&[u8], &[u8], Option<u64>) -> Result<()>,
    ) -> Result<()> {
        // Each batch that is being merged has a buffer, and its next entry in memory.
        let memory = usize::try_from(memory).unwrap_or(usize::MAX).max(LEAST_MEMORY);
        let at_once = (memory / (BUFFER + self.longest_entry)).max(2);
        while self.batches.len() > at_once {
            let mut merged = Self::new(&self.directory)?;
            for batches in std::mem::take(&mut self.batches).chunks(at_once) {
                self.merge_batches(batches, |key, value, insertion| {
                    merged.push(key, value, insertion)
                })?;
                merged.end_batch();
            }
            self = merged;
        }
        let batches = std::mem::take(&mut self.batches);
        self.merge_batches(&batches, take)
    }

    fn merge_batches(
        &mut self,
        batches: &[Range<u64>],
        mut take: impl FnMut(&[u8], &[u8], Option<u64>) -> Result<()>,
    ) -> Result<()> {
        let io = |cause| Error::io(&self.directory, cause);
        self.out.flush().map_err(io)?;
        let mut readers = Vec::new();
        let mut heads = BinaryHeap::new();
        for (batch, left) in batches.iter().cloned().enumerate() {
            let capacity = BUFFER.min(usize::try_from(left.end - left.start).unwrap_or(BUFFER));
            let mut reader =
                BufReader::with_capacity(capacity, BatchReader { file: self.out.get_ref(), left });
            let mut head = Head { batch, ..Head::default() };
            if head.read_next(&mut reader).map_err(io)? {
                heads.push(Reverse(head));
            }
            readers.push(reader);
        }
        while let Some(mut least) = heads.peek_mut() {
            let head = &mut least.0;
            take(&head.key, &head.value, head.insertion)?;
            if !head.read_next(&mut readers[head.batch]).map_err(io)? {
                PeekMut::pop(least);
            }
        }
        Ok(())
    }
}

/// Some bytes of a file, which other windows read too.
struct BatchReader<'f> {
    file: &'f File,
    left: Range<u64>,
}

impl Read for BatchReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.left.start))?;
        let len = self.file.take(self.left.end - self.left.start).read(buffer)?;
        self.left.start += len as u64;
        Ok(len)
    }
}

/// The next entry of a batch. The order of the fields is that of the merge.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Head {
    key: Vec<u8>,
    batch: usize,
    value: Vec<u8>,
    insertion: Option<u64>,
}

impl Head {
    /// Moves to the next entry of `batch`, if there is one.
    fn read_next(&mut self, batch: &mut BufReader<BatchReader<'_>>) -> io::Result<bool> {
        if batch.buffer().is_empty() && batch.get_ref().left.is_empty() {
            return Ok(false);
        }
        let [shared, rest, value] =
            [read_number(batch)?, read_number(batch)?, read_number(batch)?].map(|len| len as usize);
        self.insertion = read_number(batch)?.checked_sub(1);
        self.key.resize(shared + rest, 0);
        batch.read_exact(&mut self.key[shared..])?;
        self.value.resize(value, 0);
        batch.read_exact(&mut self.value).map(|()| true)
    }
}

fn read_number(reader: &mut impl Read) -> io::Result<u64> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let mut byte = [0];
        reader.read_exact(&mut byte)?;
        number |= u64::from(byte[0] & 0x7f) << shift;
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(number)
}
