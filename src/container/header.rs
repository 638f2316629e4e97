//! The header and the section table: their layout, and the checks made at open.

use alloc::{format, vec::Vec};

use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{Pages, Section};
use crate::Kind;
use crate::{Error, Result};

/// As in PNG, the first byte catches 7-bit channels and the last four catch line-end conversion.
pub(super) const MAGIC: [u8; 8] = *b"\x89CLX\r\n\x1a\n";
pub(super) const VERSION: u32 = 1;
/// Sections start at multiples of this.
pub(super) const ALIGNMENT: usize = 8;
/// The flag of a section that a reader must understand.
pub(super) const REQUIRED: u16 = 1;
/// Bounds the work and the memory of opening.
const MAX_SECTIONS: usize = 256;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Header {
    pub magic: [u8; 8],
    pub version: U32,
    pub kind: U32,
    pub file_len: U64,
    pub section_count: U32,
    pub checksum: U32,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct TableEntry {
    pub name: [u8; 8],
    pub encoding: U16,
    pub flags: U16,
    pub checksum: U32,
    pub offset: U64,
    pub len: U64,
}

impl Header {
    /// The checksum of the header's other fields and of the section table.
    pub fn checksum_with(&self, table: &[TableEntry]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&self.as_bytes()[..core::mem::offset_of!(Self, checksum)]);
        hasher.update(table.as_bytes());
        hasher.finalize()
    }
}

/// Where a table of `sections` entries ends.
pub(crate) fn table_end(sections: usize) -> usize {
    size_of::<Header>() + sections * size_of::<TableEntry>()
}

/// Reads the version, the kind and the section table of `file`.
pub(super) fn parse(file: &[u8]) -> Result<(u32, Kind, Vec<Section>)> {
    check_magic(file)?;
    let (header, rest) = Header::ref_from_prefix(file)
        .map_err(|_| Error::damaged("header", "the file is cut short"))?;
    let version = header.version.get();
    if version == 0 {
        return Err(Error::damaged("header", "there is no format version 0"));
    } else if version > VERSION {
        let what = format!("format version {version}, which the header names (it reads {VERSION})");
        return Err(Error::Unsupported { what });
    }
    let count = header.section_count.get() as usize;
    if count > MAX_SECTIONS {
        return Err(Error::damaged("header", format_args!("more than {MAX_SECTIONS} sections")));
    }
    let (table, _) = <[TableEntry]>::ref_from_prefix_with_elems(rest, count)
        .map_err(|_| Error::damaged("section table", "the file is cut short"))?;
    if header.checksum_with(table) != header.checksum.get() {
        return Err(Error::damaged("header or section table", "the checksum does not match"));
    }
    let code = header.kind.get();
    let kind = Kind::from_code(code)
        .ok_or_else(|| Error::Unsupported { what: format!("index kind {code}") })?;
    let sections = parse_table(table, header.file_len.get(), file.len())?;
    Ok((version, kind, sections))
}

fn check_magic(file: &[u8]) -> Result<()> {
    let reason = match file {
        [] => "it is empty",
        _ if file.iter().zip(&MAGIC).all(|(found, expected)| found == expected) => return Ok(()),
        [0x1f, 0x8b, ..] => "it is compressed with gzip",
        _ => "its header does not start with the magic number",
    };
    Err(Error::NotColex { reason })
}

fn parse_table(table: &[TableEntry], stated_len: u64, file_len: usize) -> Result<Vec<Section>> {
    let mut sections: Vec<Section> = Vec::with_capacity(table.len());
    let mut end = table_end(table.len());
    for entry in table {
        let name = parse_name(&entry.name)?;
        let broken = |problem: &str| Error::in_section(name, problem);
        let start = end.next_multiple_of(ALIGNMENT);
        if entry.offset.get() != start as u64 {
            return Err(broken("it does not start where the part before it ends"));
        }
        end = match entry.offset.get().checked_add(entry.len.get()) {
            Some(end) if end <= file_len as u64 => end as usize,
            _ if stated_len > file_len as u64 => {
                let problem =
                    format_args!("the file is cut short at {file_len} of {stated_len} bytes");
                return Err(Error::in_section(name, problem));
            }
            _ => return Err(broken("it ends past the end of the file")),
        };
        if entry.flags.get() & !REQUIRED != 0 {
            return Err(broken("a reserved flag is set"));
        }
        if sections.iter().any(|earlier| earlier.name() == name) {
            return Err(broken("it appears twice"));
        }
        sections.push(Section {
            name: name.into(),
            encoding: entry.encoding.get(),
            required: entry.flags.get() == REQUIRED,
            checksum: entry.checksum.get(),
            range: start..end,
        });
    }
    if end != file_len || stated_len != file_len as u64 {
        let problem = format_args!(
            "it gives a length of {stated_len} bytes, the sections end at {end}, and the file has {file_len}"
        );
        return Err(Error::damaged("header", problem));
    }
    Ok(sections)
}

/// The name of the section with `index`, borrowed from a `file` that has been [parsed](parse).
pub(super) fn name_in(file: &[u8], index: usize) -> &str {
    let padded = file.get(table_end(index)..).and_then(<[u8]>::first_chunk);
    padded.and_then(|padded| parse_name(padded).ok()).unwrap_or_default()
}

/// A name is one to eight printable ASCII characters, padded with zero bytes.
fn parse_name(padded: &[u8; 8]) -> Result<&str> {
    core::str::from_utf8(padded)
        .ok()
        .map(|name| name.trim_end_matches('\0'))
        .filter(|name| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_graphic()))
        .ok_or_else(|| Error::damaged("section table", "a name is not printable ASCII"))
}

pub(super) fn check_sections(file: &[u8], sections: &[Section], pages: &Pages) -> Result<()> {
    let mut end = table_end(sections.len());
    for section in sections {
        let padding = file.get(end..section.range.start).unwrap_or_default();
        if padding.iter().any(|&byte| byte != 0) {
            let part = format_args!("padding before section `{}`", section.name());
            return Err(Error::damaged(part, "it is not zero"));
        }
        let mut hasher = crc32fast::Hasher::new();
        pages.pass(section.bytes_in(file), |piece| {
            hasher.update(piece);
            Ok(())
        })?;
        if hasher.finalize() != section.checksum {
            return Err(Error::in_section(section.name(), "the checksum does not match"));
        }
        end = section.range.end;
    }
    Ok(())
}
