//! Assembling sections into a file.

use zerocopy::IntoBytes;

use super::header::{ALIGNMENT, Entry, Header, MAGIC, REQUIRED, VERSION, table_end};
use super::sections::Unread;
use super::{Container, FieldsMut, Kind, OpenOptions, Sections};
use crate::Result;

/// Collects the sections of one file.
pub(crate) struct ContainerWriter {
    kind: Kind,
    sections: Vec<(&'static str, u16, Vec<u8>)>,
}

impl ContainerWriter {
    pub fn new(kind: Kind) -> Self {
        Self { kind, sections: Vec::new() }
    }

    /// Adds a section that every reader must understand. `name` has at most eight bytes.
    pub fn section(&mut self, name: &'static str, write: impl FnOnce(&mut FieldsMut)) {
        self.sections.push((name, REQUIRED, FieldsMut::collect(write)));
    }

    /// Adds a section that a reader may skip and still answer rightly.
    pub fn optional_section(&mut self, name: &'static str, write: impl FnOnce(&mut FieldsMut)) {
        self.sections.push((name, 0, FieldsMut::collect(write)));
    }

    /// Lets `read` read the sections that have been added so far.
    pub fn read<T>(&self, read: impl FnOnce(&mut Sections<'_>) -> Result<T>) -> Result<T> {
        let unread = self.sections.iter().map(|(name, flags, bytes)| Unread {
            name,
            encoding: Sections::ENCODING,
            required: *flags == REQUIRED,
            bytes,
        });
        read(&mut Sections { unread: unread.collect(), temporary_memory: 0 })
    }

    pub fn finish(self) -> Result<Container<'static>> {
        let start = table_end(self.sections.len());
        let body: usize = self.sections.iter().map(|(.., bytes)| bytes.len() + ALIGNMENT).sum();
        let mut file = Vec::with_capacity(start + body);
        file.resize(start, 0);
        let mut table = Vec::new();
        for (name, flags, bytes) in self.sections {
            file.resize(file.len().next_multiple_of(ALIGNMENT), 0);
            let mut padded = [0; 8];
            padded[..name.len()].copy_from_slice(name.as_bytes());
            table.push(Entry {
                name: padded,
                encoding: Sections::ENCODING.into(),
                flags: flags.into(),
                checksum: crc32fast::hash(&bytes).into(),
                offset: (file.len() as u64).into(),
                len: (bytes.len() as u64).into(),
            });
            file.extend(bytes);
        }
        let mut header = Header {
            magic: MAGIC,
            version: VERSION.into(),
            kind: (self.kind as u32).into(),
            file_len: (file.len() as u64).into(),
            section_count: (table.len() as u32).into(),
            checksum: 0.into(),
        };
        header.checksum = header.checksum_with(&table).into();
        file[..start].copy_from_slice(&[header.as_bytes(), table.as_bytes()].concat());
        OpenOptions::new().checksums(false).open_bytes(file)
    }
}
