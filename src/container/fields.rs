//! The fields inside a section: little-endian `u64`s and strings of bytes, one after another.
// The types are `pub` only so that `internals` can hand them to the benchmark.
#![allow(missing_docs, missing_debug_implementations, clippy::len_without_is_empty)]

use alloc::vec::Vec;
use core::fmt;

use zerocopy::{FromBytes, Immutable, Unaligned};

use crate::{Error, Result};

/// Reads a section's fields in order.
pub struct Fields<'a> {
    section: &'a str,
    size: usize,
    rest: &'a [u8],
}

impl<'a> Fields<'a> {
    pub fn new(section: &'a str, bytes: &'a [u8]) -> Self {
        Self { section, size: bytes.len(), rest: bytes }
    }

    pub fn u64(&mut self) -> Result<u64> {
        let (word, rest) = self.rest.split_first_chunk().ok_or_else(|| self.too_short())?;
        self.rest = rest;
        Ok(u64::from_le_bytes(*word))
    }

    /// A `u64` field called `what` that may not exceed `max`.
    pub fn at_most(&mut self, max: u64, what: &str) -> Result<u64> {
        match self.u64()? {
            value if value <= max => Ok(value),
            value => Err(self.damaged(format_args!("{what} is {value}, above {max}"))),
        }
    }

    /// The next `len` bytes.
    pub fn bytes(&mut self, len: u64) -> Result<&'a [u8]> {
        let split = usize::try_from(len).ok().and_then(|len| self.rest.split_at_checked(len));
        let (bytes, rest) = split.ok_or_else(|| self.too_short())?;
        self.rest = rest;
        Ok(bytes)
    }

    /// The next `len` records of a fixed size.
    pub fn array<T: FromBytes + Immutable + Unaligned>(&mut self, len: u64) -> Result<&'a [T]> {
        let bytes = self.bytes(len.saturating_mul(size_of::<T>() as u64))?;
        <[T]>::ref_from_bytes(bytes).map_err(|_| self.too_short())
    }

    /// A `u64` length and then that many bytes.
    pub fn blob(&mut self) -> Result<&'a [u8]> {
        let len = self.u64()?;
        self.bytes(len)
    }

    /// The size of the whole section.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The bytes that have not been read yet.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// An error that names this section.
    pub fn damaged(&self, problem: impl fmt::Display) -> Error {
        Error::in_section(self.section, problem)
    }

    /// Fails with `problem` unless the rule `holds`.
    pub fn require(&self, holds: bool, problem: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.damaged(problem)) }
    }

    pub fn finish(self) -> Result<()> {
        self.require(self.rest.is_empty(), "bytes are left after its last field")
    }

    fn too_short(&self) -> Error {
        self.damaged("a field runs past its end")
    }
}

/// Writes what [`Fields`] reads.
#[derive(Default)]
pub struct FieldsMut(Vec<u8>);

impl FieldsMut {
    pub fn u64(&mut self, value: u64) {
        self.bytes(&value.to_le_bytes());
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    pub fn blob(&mut self, bytes: &[u8]) {
        self.u64(bytes.len() as u64);
        self.bytes(bytes);
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    /// The bytes that `write` writes.
    pub fn collect(write: impl FnOnce(&mut Self)) -> Vec<u8> {
        let mut fields = Self::default();
        write(&mut fields);
        fields.0
    }
}
