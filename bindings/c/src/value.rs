//! The kinds of dictionary, and their values.

use std::ffi::c_void;

use library::{AnyValue, Float, Kind};

use crate::pointer;
use crate::status::{COLEX_INVALID, Failure, Outcome, choose};

/// The kinds of dictionary: a set, or a map to one type of value. Text is bytes, compressed.
pub const COLEX_KIND_SET: u32 = 0;
pub const COLEX_KIND_U64: u32 = 1;
pub const COLEX_KIND_I64: u32 = 2;
pub const COLEX_KIND_F64: u32 = 3;
pub const COLEX_KIND_BYTES: u32 = 4;
pub const COLEX_KIND_TEXT: u32 = 5;

const KINDS: [(u32, Kind); 6] = [
    (COLEX_KIND_SET, Kind::Set),
    (COLEX_KIND_U64, Kind::Map),
    (COLEX_KIND_I64, Kind::SignedMap),
    (COLEX_KIND_F64, Kind::FloatMap),
    (COLEX_KIND_BYTES, Kind::BytesMap),
    (COLEX_KIND_TEXT, Kind::TextMap),
];

pub fn kind_of_code(code: u32) -> Outcome<Kind> {
    choose("kind", code, &KINDS)
}

pub fn code_of_kind(kind: Kind) -> u32 {
    KINDS.iter().find(|&&(_, known)| known == kind).map_or(COLEX_KIND_SET, |&(code, _)| code)
}

/// A value. Only the members that the dictionary's kind calls for count. Bytes do not end in NUL.
#[repr(C)]
pub struct colex_value {
    pub u64: u64,
    pub i64: i64,
    pub f64: f64,
    pub bytes: *const c_void,
    pub len: usize,
}

impl colex_value {
    /// `value` for C. Text is decoded into `buffer`.
    pub fn new(value: AnyValue<'_>, buffer: &mut Vec<u8>) -> Self {
        let nothing = Self { u64: 0, i64: 0, f64: 0.0, bytes: std::ptr::null(), len: 0 };
        match value {
            AnyValue::Unsigned(u64) => Self { u64, ..nothing },
            AnyValue::Signed(i64) => Self { i64, ..nothing },
            AnyValue::Float(number) => Self { f64: number.get(), ..nothing },
            AnyValue::Bytes(bytes) => {
                Self { bytes: bytes.as_ptr().cast(), len: bytes.len(), ..nothing }
            }
            AnyValue::Text(text) => {
                text.decode_into(buffer);
                Self { bytes: buffer.as_ptr().cast(), len: buffer.len(), ..nothing }
            }
            _ => nothing,
        }
    }

    /// It as a value of a map of `kind`. If that has strings, `bytes` must be null or point to `len`.
    pub unsafe fn read(&self, kind: Kind) -> Outcome<AnyValue<'_>> {
        match kind {
            Kind::Map => Ok(AnyValue::Unsigned(self.u64)),
            Kind::SignedMap => Ok(AnyValue::Signed(self.i64)),
            Kind::FloatMap => Float::new(self.f64)
                .map(AnyValue::Float)
                .ok_or(Failure(COLEX_INVALID, "a value is NaN".into())),
            _ => {
                // SAFETY: the caller vouches for it.
                unsafe { pointer::bytes(self.bytes, self.len, "value.bytes") }.map(AnyValue::Bytes)
            }
        }
    }
}
