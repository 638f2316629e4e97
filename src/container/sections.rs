//! Finding an index's sections by name.

use alloc::{boxed::Box, format, vec::Vec};
use core::ops::Range;

use super::{Container, Derived, Fields, Kind};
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
    /// The name that the format specification gives it. Constant time.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its encoding tag. Constant time.
    pub fn encoding(&self) -> u16 {
        self.encoding
    }

    /// Its size in bytes. Constant time.
    pub fn size(&self) -> usize {
        self.range.len()
    }

    pub(super) fn bytes_in<'a>(&self, file: &'a [u8]) -> &'a [u8] {
        file.get(self.range.clone()).unwrap_or_default()
    }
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
}

impl<'a> Sections<'a> {
    /// The encoding tag of a section that has only ever had one layout.
    pub const FIRST_ENCODING: u16 = 1;

    /// Lets `parse` read the sections of `container`, and refuses a required one that it left.
    pub fn parse<T>(
        container: &'a Container<'_>,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut sections = Self::of(container);
        let parsed = parse(&mut sections)?;
        match sections.unread.iter().find(|section| section.required) {
            Some(section) => {
                Err(Error::Unsupported { what: format!("the required section `{}`", section.name) })
            }
            None => Ok(parsed),
        }
    }

    /// All sections of `container`, with those that were made in memory in place of the file's.
    pub fn of(container: &'a Container<'_>) -> Self {
        let mut unread = Vec::from_iter(container.sections().iter().map(|section| Unread {
            name: section.name(),
            encoding: section.encoding,
            required: section.required,
            bytes: section.bytes_in(container.as_bytes()),
        }));
        for derived in &container.derived {
            let Derived { name, encoding, bytes } = &**derived;
            let stored = unread.extract_if(.., |stored| stored.name == *name).next();
            let required = stored.is_some_and(|stored| stored.required);
            unread.push(Unread { name, encoding: *encoding, required, bytes });
        }
        Self { unread, kind: container.kind, temporary_memory: container.temporary_memory }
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
        self.take(name, encoding, parse)?.ok_or_else(|| Error::in_section(name, "it is missing"))
    }

    /// Like [`read`](Self::read), for a section that may be absent. One that is not flagged as
    /// required counts as absent if its encoding is unknown.
    pub fn read_optional<T>(
        &mut self,
        name: &str,
        parse: impl FnOnce(&mut Fields<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.take(name, Self::FIRST_ENCODING, parse)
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

    fn take<T>(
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
