//! Compressed strings, any one of which can be decoded alone.
//!
//! A table lists *phrases*, the pieces that the strings have most often. A string is then a row of
//! *tokens*, each the number of a phrase, and decoding it is one short copy for each:
//!
//! ```text
//! phrases    0 "library"   1 " for "   2 "C "   3 "images"
//! tokens     2 0 1 3  |  0 1 2          "C library for images", "library for C "
//! starts     0           4        7
//! ```

use alloc::vec::Vec;
use core::{cmp::Ordering, fmt};

use crate::Result;
use crate::container::Fields;
use crate::succinct::{Cpu, EliasFano, PackedInts, dispatch};
use crate::support::verdict::{Verdict, ensure};

/// The most bytes in a phrase.
pub(super) const MAX_PHRASE: usize = 255;
/// A phrase up to this long is copied with the bytes after it, which takes two instructions.
const SHORT_PHRASE: usize = 16;

/// Returns the bit width of a token if there are `phrases` phrases. It is never 0.
#[cfg(feature = "build")]
pub(super) fn token_bits(phrases: usize) -> u32 {
    crate::succinct::bits_needed(phrases.max(2) as u64 - 1)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Texts<'a> {
    /// Where each phrase starts in `phrase_bytes`, and where the last ends.
    phrase_starts: PackedInts<'a>,
    phrase_bytes: &'a [u8],
    /// The first token of each string, and the number of all tokens.
    starts: EliasFano<'a>,
    tokens: PackedInts<'a>,
}

impl<'a> Texts<'a> {
    /// Writes the strings whose tokens are `rows`.
    #[cfg(feature = "build")]
    pub fn write<'r>(
        out: &mut crate::container::FieldsMut,
        phrases: &[Vec<u8>],
        rows: impl Iterator<Item = &'r [u16]> + Clone,
    ) {
        fn starts(lens: impl Iterator<Item = usize> + Clone) -> impl Iterator<Item = u64> + Clone {
            let ends = lens.scan(0, |end, len| {
                *end += len as u64;
                Some(*end)
            });
            core::iter::once(0).chain(ends)
        }
        PackedInts::write(out, starts(phrases.iter().map(Vec::len)));
        out.blob(&phrases.concat());
        EliasFano::write(out, starts(rows.clone().map(<[u16]>::len)));
        let tokens = rows.flatten().map(|&token| token.into());
        PackedInts::write_low_bits(out, tokens, token_bits(phrases.len()));
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let phrase_starts = PackedInts::read(fields)?;
        let phrase_bytes = fields.blob()?;
        let starts = EliasFano::read(fields)?;
        let tokens = PackedInts::read(fields)?;
        let listed = (1..=phrase_bytes.len() as u64 + 2).contains(&phrase_starts.len());
        fields
            .require(listed && starts.len() > 0, "the number of phrases or texts is not allowed")?;
        // This ties the length of every string to the size of the file.
        fields.require(tokens.bit_width() > 0, "the tokens take no bits")?;
        Ok(Self { phrase_starts, phrase_bytes, starts, tokens })
    }

    pub fn len(&self) -> u64 {
        self.starts.len().saturating_sub(1)
    }

    /// The string at `index`, which means nothing from `len` on.
    #[inline]
    pub fn get(&self, index: u64) -> Text<'_> {
        let (start, end) = dispatch!(move |cpu| self.starts.pair(cpu, index));
        Text(Form::Tokens { texts: self, start, end: end.min(self.tokens.len()) })
    }

    /// The bytes from the phrase of token number `index` on, and that phrase's length.
    #[inline(always)]
    fn phrase(&self, index: u64) -> (&'a [u8], usize) {
        let token = self.tokens.get(index);
        let start = self.phrase_starts.get(token);
        let end = self.phrase_starts.get(token.wrapping_add(1));
        let bytes = self.phrase_bytes.get(start as usize..).unwrap_or_default();
        (bytes, (end.wrapping_sub(start) as usize).min(MAX_PHRASE).min(bytes.len()))
    }

    pub fn verify(&self) -> Verdict {
        let phrases = self.phrase_starts.len() - 1;
        let span = [0, phrases].map(|index| self.phrase_starts.get(index));
        ensure(span == [0, self.phrase_bytes.len() as u64], "the phrases do not span their bytes")?;
        let short = |start: &u64, end: &u64| start <= end && end - start <= MAX_PHRASE as u64;
        ensure(self.phrase_starts.iter().is_sorted_by(short), "a phrase has no valid length")?;
        self.starts.verify()?;
        let span = [0, self.len()].map(|index| self.starts.get(Cpu::PORTABLE, index));
        ensure(span == [0, self.tokens.len()], "the texts do not span their tokens")?;
        ensure(self.tokens.iter().all(|token| token < phrases), "a token has no phrase")
    }
}

/// A value of a [`TextMap`](crate::TextMap). It is a compressed byte string that is decoded on
/// request.
///
/// Values compare by their decoded bytes. Decoding and comparing take time linear in the length.
///
/// ```
/// let map = colex::TextMapBuilder::from_iter([("Rhine", "a river in Europe")]).build()?;
/// let mut buffer = Vec::new();
/// map.get("Rhine").unwrap().decode_into(&mut buffer);
/// assert_eq!(buffer, b"a river in Europe");
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Text<'d>(Form<'d>);

#[derive(Clone, Copy)]
enum Form<'d> {
    /// As a user gives it to a builder.
    Plain(&'d [u8]),
    Tokens {
        texts: &'d Texts<'d>,
        start: u64,
        end: u64,
    },
}

impl<'d> Text<'d> {
    /// Replaces the content of `buffer` with the decoded bytes.
    pub fn decode_into(self, buffer: &mut Vec<u8>) {
        buffer.clear();
        let (texts, start, end) = match self.0 {
            Form::Plain(bytes) => {
                buffer.extend_from_slice(bytes);
                return;
            }
            Form::Tokens { texts, start, end } => (texts, start, end),
        };
        for index in start..end {
            let (bytes, len) = texts.phrase(index);
            let filled = buffer.len() + len;
            // Copying a fixed length and cutting it back is faster than copying the exact length.
            match bytes.first_chunk::<SHORT_PHRASE>() {
                Some(padded) if len <= SHORT_PHRASE => buffer.extend_from_slice(padded),
                _ => buffer.extend_from_slice(&bytes[..len]),
            }
            buffer.truncate(filled);
        }
    }

    /// Returns the decoded bytes.
    pub fn to_vec(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.decode_into(&mut bytes);
        bytes
    }

    fn bytes(self) -> impl Iterator<Item = &'d u8> {
        let (plain, tokens) = match self.0 {
            Form::Plain(bytes) => (bytes, None),
            Form::Tokens { texts, start, end } => (&[][..], Some((texts, start..end))),
        };
        let phrases = tokens
            .into_iter()
            .flat_map(|(texts, indices)| indices.map(|index| texts.phrase(index)));
        plain.iter().chain(phrases.flat_map(|(bytes, len)| &bytes[..len]))
    }
}

impl<'d> From<&'d [u8]> for Text<'d> {
    fn from(bytes: &'d [u8]) -> Self {
        Self(Form::Plain(bytes))
    }
}

impl<'d> From<&'d str> for Text<'d> {
    fn from(text: &'d str) -> Self {
        text.as_bytes().into()
    }
}

impl Ord for Text<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bytes().cmp(other.bytes())
    }
}

impl PartialOrd for Text<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Text<'_> {}

/// Bytes that are not UTF-8 are shown as U+FFFD.
impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&alloc::string::String::from_utf8_lossy(&self.to_vec()))
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Text(\"{}\")", self.to_vec().escape_ascii())
    }
}
