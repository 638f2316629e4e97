//! Finding an index's sections by name.

use alloc::{boxed::Box, format, sync::Arc, vec::Vec};
use core::ops::Range;

use super::{Container, Derived, Fields, Pages, header};
use crate::Kind;
use crate::{Error, Result};

/// One entry of a file's section table.
#[derive(Clone, Debug)]
pub struct Section {
    pub(super) name: Box<str>,
    pub(super) encoding: u16,
    pub(super) required: bool,
    pub(super) checksum: u32,
    pub(super) range: Range<usize>,
}

impl Section {
    /// Returns the section's name in the format specification.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the section's encoding tag.
    pub fn encoding(&self) -> u16 {
        self.encoding
    }

    /// Returns the section's size in bytes.
    pub fn size(&self) -> usize {
        self.range.len()
    }

    pub(super) fn bytes_in<'a>(&self, file: &'a [u8]) -> &'a [u8] {
        file.get(self.range.clone()).unwrap_or_default()
    }
}

/// A section that has been made, and is to be written or kept in memory.
pub(crate) struct Encoded {
    pub name: &'static str,
    pub encoding: u16,
    pub bytes: Vec<u8>,
}

/// A section that an index has not yet read.
pub(super) struct Unread<'a> {
    pub name: &'a str,
    pub encoding: u16,
    pub required: bool,
    pub bytes: &'a [u8],
}

/// The sections that an index has not yet read.
pub(crate) struct Sections<'a> {
    pub(super) unread: Vec<Unread<'a>>,
    /// The kind of their file.
    pub kind: Kind,
    /// The most bytes that a query may take to decode the file.
    pub temporary_memory: usize,
    pub pages: &'a Pages,
    pub(super) derived: &'a [Arc<Derived>],
}

impl<'a> Sections<'a> {
    /// The encoding tag of a section that has only ever had one layout.
    pub const FIRST_ENCODING: u16 = 1;

    /// Lets `parse` read the sections of `container`, and refuses a required one that it left.
    pub fn parse<T>(
        container: &'a Container<'_>,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        container.pages.without_read_ahead(|| Self::of(container).parse_all(parse))
    }

    /// Like [`parse`](Self::parse), for the `file` that is the part with `index` of this one.
    pub fn parse_part<T>(
        &self,
        index: usize,
        file: &'a [u8],
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        Self { unread: Vec::new(), ..*self }.parse_inner(file, Some(index), parse)
    }

    /// Like [`parse`](Self::parse), for a `file` of another `kind` that one of its sections holds.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn parse_embedded<T>(
        &self,
        kind: Kind,
        file: &'a [u8],
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        Self { unread: Vec::new(), kind, derived: &[], ..*self }.parse_inner(file, None, parse)
    }

    fn parse_inner<T>(
        self,
        file: &'a [u8],
        part: Option<usize>,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (_, found, table) = header::parse(file)?;
        if found != self.kind {
            return Err(Error::WrongKind { expected: self.kind, found });
        }
        self.with(file, &table, part).parse_all(parse)
    }

    fn parse_all<T>(mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let parsed = parse(&mut self)?;
        match self.unread.iter().find(|section| section.required) {
            Some(section) => {
                Err(Error::Unsupported { what: format!("the required section `{}`", section.name) })
            }
            None => Ok(parsed),
        }
    }

    /// All sections of `container`, with those that were made in memory in place of the file's.
    pub fn of(container: &'a Container<'_>) -> Self {
        let Container { kind, temporary_memory, ref pages, ref derived, .. } = *container;
        let none = Self { unread: Vec::new(), kind, temporary_memory, pages, derived };
        none.with(container.as_bytes(), container.sections(), None)
    }

    /// Adds the sections in the `table` of `file`, and those that were made in memory for that `part`.
    fn with(mut self, file: &'a [u8], table: &[Section], part: Option<usize>) -> Self {
        self.unread.extend(table.iter().enumerate().map(|(index, section)| Unread {
            name: header::name_in(file, index),
            encoding: section.encoding,
            required: section.required,
            bytes: section.bytes_in(file),
        }));
        let first = self.derived.partition_point(|derived| derived.part < part);
        for derived in self.derived[first..].iter().take_while(|derived| derived.part == part) {
            let Encoded { name, encoding, bytes } = &derived.section;
            let stored = self.unread.extract_if(.., |stored| stored.name == *name).next();
            let required = stored.is_some_and(|stored| stored.required);
            self.unread.push(Unread { name, encoding: *encoding, required, bytes });
        }
        self
    }

    /// Parses the section `name`, which must be there, and which `parse` must read to its end.
    pub fn read<T>(
        &mut self,
        name: &str,
        parse: impl FnOnce(&mut Fields<'a>) -> Result<T>,
    ) -> Result<T> {
        self.read_encoded(name, Self::FIRST_ENCODING, parse)
    }

    /// Like [`read`](Self::read), for a section whose layout has the tag `encoding`.
    pub fn read_encoded<T>(
        &mut self,
        name: &str,
        encoding: u16,
        parse: impl FnOnce(&mut Fields<'a>) -> Result<T>,
    ) -> Result<T> {
        self.read_optional_encoded(name, encoding, parse)?
            .ok_or_else(|| Error::in_section(name, "it is missing"))
    }

    /// Like [`read`](Self::read), for a section that may be absent. One that is not flagged as
    /// required counts as absent if its encoding is unknown.
    pub fn read_optional<T>(
        &mut self,
        name: &str,
        parse: impl FnOnce(&mut Fields<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.read_optional_encoded(name, Self::FIRST_ENCODING, parse)
    }

    /// The encoding tag of the section `name`, if that is there and unread.
    pub fn encoding(&self, name: &str) -> Option<u16> {
        self.unread.iter().find(|section| section.name == name).map(|section| section.encoding)
    }

    /// Treats the section `name` as read.
    #[cfg(feature = "build")]
    pub fn discard(&mut self, name: &str) {
        self.unread.retain(|section| section.name != name);
    }

    /// Like [`read_optional`](Self::read_optional), for a section whose layout has the tag `encoding`.
    pub fn read_optional_encoded<T>(
        &mut self,
        name: &str,
        encoding: u16,
        parse: impl FnOnce(&mut Fields<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(at) = self.unread.iter().position(|section| section.name == name) else {
            return Ok(None);
        };
        let section = self.unread.remove(at);
        if section.encoding != encoding {
            let what = format!("encoding {} of section `{name}`", section.encoding);
            return if section.required { Err(Error::Unsupported { what }) } else { Ok(None) };
        }
        let mut fields = Fields::new(section.name, section.bytes);
        let parsed = parse(&mut fields)?;
        fields.finish()?;
        Ok(Some(parsed))
    }
}
