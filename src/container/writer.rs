//! Assembling sections into a file.

use zerocopy::IntoBytes;

use super::header::{ALIGNMENT, Header, MAGIC, REQUIRED, TableEntry, VERSION, table_end};
use super::sections::Unread;
use super::{Container, FieldsMut, OpenOptions, Pages, Sections};
use crate::Kind;
use crate::Result;

/// Collects the sections of one file.
pub(crate) struct ContainerWriter {
    kind: Kind,
    sections: Vec<NewSection>,
}

struct NewSection {
    name: String,
    encoding: u16,
    required: bool,
    bytes: Vec<u8>,
}

impl ContainerWriter {
    pub fn new(kind: Kind) -> Self {
        Self { kind, sections: Vec::new() }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Adds a section that every reader must understand. `name` has at most eight bytes.
    pub fn section(&mut self, name: &str, write: impl FnOnce(&mut FieldsMut)) {
        self.add(name, Sections::FIRST_ENCODING, true, FieldsMut::collect(write));
    }

    /// Adds a section that a reader may skip and still answer rightly.
    pub fn optional_section(&mut self, name: &str, write: impl FnOnce(&mut FieldsMut)) {
        self.add(name, Sections::FIRST_ENCODING, false, FieldsMut::collect(write));
    }

    /// Adds a section in any encoding, whose bytes are ready.
    pub fn add(&mut self, name: &str, encoding: u16, required: bool, bytes: Vec<u8>) {
        self.sections.push(NewSection { name: name.to_owned(), encoding, required, bytes });
    }

    /// Adds those of another file's `sections` that have not been read.
    pub fn copy(&mut self, sections: Sections<'_>) {
        for Unread { name, encoding, required, bytes } in sections.unread {
            self.add(name, encoding, required, bytes.to_vec());
        }
    }

    /// Lets `read` read the sections that have been added so far.
    pub fn read<T>(&self, read: impl FnOnce(&mut Sections<'_>) -> Result<T>) -> Result<T> {
        let unread = self.sections.iter().map(|NewSection { name, encoding, required, bytes }| {
            Unread { name, encoding: *encoding, required: *required, bytes }
        });
        read(&mut Sections {
            unread: unread.collect(),
            kind: self.kind,
            temporary_memory: OpenOptions::DEFAULT_TEMPORARY_MEMORY,
            pages: Pages::NONE,
            derived: &[],
        })
    }

    pub fn finish(self) -> Result<Container<'static>> {
        let start = table_end(self.sections.len());
        let body: usize = self.sections.iter().map(|section| section.bytes.len() + ALIGNMENT).sum();
        let mut file = Vec::with_capacity(start + body);
        file.resize(start, 0);
        let mut table = Vec::new();
        for NewSection { name, encoding, required, bytes } in self.sections {
            file.resize(file.len().next_multiple_of(ALIGNMENT), 0);
            let Placed(entry) =
                Placed::new(&name, crc32fast::hash(&bytes), file.len() as u64, bytes.len() as u64);
            let flags = if required { REQUIRED } else { 0 };
            table.push(Placed(TableEntry {
                encoding: encoding.into(),
                flags: flags.into(),
                ..entry
            }));
            file.extend(bytes);
        }
        file[..start].copy_from_slice(&header_and_table(self.kind, &table));
        OpenOptions::new().checksums(false).open_bytes(file)
    }
}

/// A section's entry in the table.
pub(crate) struct Placed(TableEntry);

impl Placed {
    /// The entry of a required section in its first encoding.
    pub fn new(name: &str, checksum: u32, offset: u64, len: u64) -> Self {
        let mut padded = [0; 8];
        padded[..name.len()].copy_from_slice(name.as_bytes());
        Self(TableEntry {
            name: padded,
            encoding: Sections::FIRST_ENCODING.into(),
            flags: REQUIRED.into(),
            checksum: checksum.into(),
            offset: offset.into(),
            len: len.into(),
        })
    }

    fn end(&self) -> u64 {
        self.0.offset.get() + self.0.len.get()
    }

    /// Where a section after it starts.
    pub fn next_offset(&self) -> u64 {
        self.end().next_multiple_of(ALIGNMENT as u64)
    }
}

/// The bytes that a file of `kind` has before its `sections`.
pub(crate) fn header_and_table(kind: Kind, sections: &[Placed]) -> Vec<u8> {
    let table = Vec::from_iter(sections.iter().map(|section| section.0));
    let mut header = Header {
        magic: MAGIC,
        version: VERSION.into(),
        kind: (kind as u32).into(),
        file_len: sections.last().map_or(table_end(0) as u64, Placed::end).into(),
        section_count: (table.len() as u32).into(),
        checksum: 0.into(),
    };
    header.checksum = header.checksum_with(&table).into();
    [header.as_bytes(), table.as_bytes()].concat()
}
