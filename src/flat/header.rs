//! The header of a record, and the one-byte codes that abbreviate common headers.
//!
//! ```text
//! header bit   0             7         8        17              20            24
//!              +-------------+---------+--------+---------------+-------------+
//!              | stem length | accepts | degree | pointer bytes | count bytes |
//!              +-------------+---------+--------+---------------+-------------+
//! ```
//!
//! A *plain* record starts with these three bytes. A *lean* record starts with a *code*, which is
//! defined in the file. The code supplies the last bytes of the header, and the remaining bytes
//! follow the code:
//!
//! ```text
//! | code |                      a header that many records have
//! | code | byte 0 |             a rare stem before a common fork
//! | code | byte 0 | byte 1 | byte 2 |      any header
//! ```

use alloc::{collections::BTreeMap, vec::Vec};
use core::cmp::Reverse;

use crate::Result;
use crate::container::{Fields, FieldsMut};
use crate::succinct::low_mask;
use crate::support::sorting::sort_rarely;

pub(super) const HEADER_BYTES: usize = 3;
const MOST_CODES: usize = 256;

/// The three bytes of a header. After reading, the top byte says how the header was stored: its
/// lowest bit is set for a lean record, and its highest three bits are the stored length in bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Header(pub u32);

const LEAN: u32 = 1 << 24;
const SIZE_SHIFT: u32 = 29;

/// The fields of a [`Header`].
pub(super) struct HeaderFields {
    /// At most 127.
    pub stem_len: usize,
    pub accepts: bool,
    /// At most 256.
    pub degree: usize,
    /// At most 7.
    pub pointer_bytes: usize,
    /// 0, 1, 2, 4 or 8.
    pub count_bytes: usize,
}

impl Header {
    /// The header for a code that the file does not define. It has no stem, no edges and an invalid
    /// count size.
    const MALFORMED: Self = Self(3 << 20);

    #[inline]
    pub fn new(fields: HeaderFields) -> Self {
        Self(
            fields.stem_len as u32
                | u32::from(fields.accepts) << 7
                | (fields.degree as u32) << 8
                | (fields.pointer_bytes as u32) << 17
                | (fields.count_bytes as u32) << 20,
        )
    }

    /// Returns the header of the plain record that starts with `bytes`.
    #[inline(always)]
    pub fn plain(bytes: &[u8; 8]) -> Self {
        Self(first_word(bytes) & 0xff_ffff | (HEADER_BYTES as u32) << SIZE_SHIFT)
    }

    #[inline]
    pub fn to_bytes(self) -> [u8; HEADER_BYTES] {
        let [bytes @ .., _] = self.0.to_le_bytes();
        bytes
    }

    #[inline(always)]
    pub fn stem_len(self) -> usize {
        (self.0 & 0x7f) as usize
    }

    #[inline(always)]
    pub fn accepts(self) -> bool {
        self.0 >> 7 & 1 == 1
    }

    #[inline(always)]
    pub fn degree(self) -> usize {
        (self.0 >> 8 & 0x1ff) as usize
    }

    #[inline(always)]
    pub fn pointer_bytes(self) -> usize {
        (self.0 >> 17 & 7) as usize
    }

    #[inline(always)]
    pub fn count_bytes(self) -> usize {
        (self.0 >> 20 & 15) as usize
    }

    /// Returns the number of bytes that the header takes in its record.
    #[inline(always)]
    pub fn size(self) -> usize {
        (self.0 >> SIZE_SHIFT) as usize
    }

    #[inline(always)]
    pub fn is_lean(self) -> bool {
        self.0 & LEAN != 0
    }

    /// Whether this is a header that a writer may produce.
    pub fn is_well_formed(self) -> bool {
        self.degree() <= 256 && matches!(self.count_bytes(), 0 | 1 | 2 | 4 | 8)
    }
}

/// The meaning of a code. The first `follow` bytes of the header come after the code in the record,
/// and the other bytes come from `known`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Code {
    known: Header,
    follow: u8,
}

impl Code {
    /// Returns the code for `header` that leaves its first `follow` bytes in the record.
    fn of(header: Header, follow: u8) -> Self {
        Self { known: Header(header.0 & !low_mask(8 * u32::from(follow)) as u32), follow }
    }
}

/// The codes of the lean records that are being written.
pub(super) struct Codes(Vec<Code>);

impl Codes {
    /// Chooses the codes that save the most bytes, given how often each header occurs.
    ///
    /// Wherever a code applies, it saves one byte over the next more general code. The more general
    /// code applies at least as often, so the best codes are simply those that apply most often.
    pub fn choose(headers: &BTreeMap<Header, u64>) -> Self {
        let mut fits = BTreeMap::new();
        for (&header, count) in headers {
            for follow in 0..HEADER_BYTES as u8 {
                *fits.entry(Code::of(header, follow)).or_insert(0) += count;
            }
        }
        fits.retain(|_, fits| *fits > size_of::<u32>() as u64);
        let mut best = Vec::from_iter(fits);
        sort_rarely(&mut best, |&(code, fits)| (Reverse(fits), Reverse(code.follow), code));

        let for_any_header = Code::of(Header(0), HEADER_BYTES as u8);
        let best = best.into_iter().map(|(code, _)| code);
        Self([for_any_header].into_iter().chain(best).take(MOST_CODES).collect())
    }

    /// Returns the shortest encoding of `header`.
    pub fn encode(&self, header: Header) -> Vec<u8> {
        let fitting =
            (0..=u8::MAX).zip(&self.0).filter(|(_, code)| **code == Code::of(header, code.follow));
        let (number, code) = fitting.min_by_key(|(_, code)| code.follow).unwrap_or((0, &self.0[0]));
        [&[number], &header.to_bytes()[..code.follow.into()]].concat()
    }

    pub fn write(&self, out: &mut FieldsMut) {
        out.u64(self.0.len() as u64);
        for code in &self.0 {
            out.bytes(&code.known.to_bytes());
            out.bytes(&[code.follow]);
        }
    }
}

/// The codes of a file's lean records, each as a partly filled header.
pub(super) struct Templates([Template; MOST_CODES]);

/// A header in which the bits in `unknown` still have to be read from the record.
#[derive(Clone, Copy)]
struct Template {
    known: u32,
    unknown: u32,
}

impl Template {
    fn of(Code { known, follow }: Code) -> Self {
        let size = 1 + u32::from(follow);
        let unknown = low_mask(8 * u32::from(follow)) as u32;
        Self { known: known.0 | size << SIZE_SHIFT | LEAN, unknown }
    }
}

impl Templates {
    /// Reads what [`Codes::write`] has written.
    pub fn read(fields: &mut Fields<'_>) -> Result<Self> {
        let len = fields.at_most(MOST_CODES as u64, "the number of codes")?;
        let mut templates = [Template::of(Code::of(Header::MALFORMED, 0)); MOST_CODES];
        let stored = fields.array::<[u8; 4]>(len)?;
        for (template, &[first, second, third, follow]) in templates.iter_mut().zip(stored) {
            let known = Header(u32::from_le_bytes([first, second, third, 0]));
            let code = Code { known, follow };
            let valid = usize::from(follow) <= HEADER_BYTES && Code::of(known, follow) == code;
            fields.require(valid, "a code is malformed")?;
            *template = Template::of(code);
        }
        Ok(Self(templates))
    }

    /// Returns the header of the lean record that starts with `bytes`, without branching on its
    /// length.
    #[inline(always)]
    pub fn header(&self, bytes: &[u8; 8]) -> Header {
        let Template { known, unknown } = self.0[usize::from(bytes[0])];
        Header(known | first_word(&bytes[1..]) & unknown)
    }
}

#[inline(always)]
fn first_word(bytes: &[u8]) -> u32 {
    bytes.first_chunk().map_or(0, |word| u32::from_le_bytes(*word))
}
