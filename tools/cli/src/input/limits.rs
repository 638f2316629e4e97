//! How much of an input may be in memory at once.

use std::fmt;
use std::num::NonZero;

use anyhow::{Result, anyhow};

/// The most bytes in a record, unless the user says otherwise.
const MAX_RECORD: u64 = 256 << 20;
/// Of a limit on memory, reading may take a quarter. A build leaves that much free.
const READING_SHARE: u64 = 4;
/// Smaller limits on memory are not kept anyway, so they are no reason to refuse a window.
const LEAST_KEPT_MEMORY: u64 = 100 << 20;
/// Keeping track of a field takes up to this many bytes, even if it is empty.
const FIELD_BYTES: usize = 64;
/// Any record may have at least this many fields.
const FEW_FIELDS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The most bytes in a record.
    pub record: usize,
    /// The most bytes that may be held in order to unpack the input, if memory is limited.
    pub unpacking: Option<u64>,
}

impl Limits {
    /// For an input that is read into memory whole, and so has no records.
    pub const NONE: Self = Self { record: usize::MAX, unpacking: None };

    /// The limits that follow from `--max-record` and `--memory`.
    pub fn new(max_record: Option<NonZero<u64>>, memory: Option<NonZero<u64>>) -> Self {
        let memory = memory.map(NonZero::get);
        let usual = memory.map_or(MAX_RECORD, |memory| MAX_RECORD.min(memory / READING_SHARE));
        Self {
            record: usize::try_from(max_record.map_or(usual, NonZero::get)).unwrap_or(usize::MAX),
            unpacking: memory.map(|memory| memory.max(LEAST_KEPT_MEMORY) / READING_SHARE),
        }
    }

    /// Refuses a record that has, or is about to have, `len` bytes.
    #[inline]
    pub fn check_len(&self, len: usize) -> Result<()> {
        if len > self.record { Err(self.too_long()) } else { Ok(()) }
    }

    /// Refuses a record that has `count` fields.
    #[inline]
    pub fn check_fields(&self, count: usize) -> Result<()> {
        let most = FEW_FIELDS.max(self.record / FIELD_BYTES);
        if count > most {
            return Err(anyhow!("the record has more than {most} fields; {ADVICE}"));
        }
        Ok(())
    }

    #[cold]
    pub fn too_long(&self) -> anyhow::Error {
        anyhow!("the record is longer than {}; {ADVICE}", Size(self.record as u64))
    }
}

const ADVICE: &str = "in a build, --max-record SIZE raises that limit";

/// A number of bytes, as a message shows it.
pub struct Size(pub u64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [("GiB", 1_u64 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)];
        let Some((name, unit)) = units.into_iter().find(|&(_, unit)| self.0 >= unit) else {
            return write!(f, "{} bytes", self.0);
        };
        let decimals = if self.0.is_multiple_of(unit) { 0 } else { 1 };
        write!(f, "{:.decimals$} {name}", self.0 as f64 / unit as f64)
    }
}

/// Advises the `--memory` that allows `bytes` bytes to be held for unpacking.
pub fn memory_advice(bytes: u64) -> String {
    format!("give --memory {}M or more", bytes.saturating_mul(READING_SHARE).div_ceil(1 << 20))
}

pub fn parse_size(text: &str) -> Result<NonZero<u64>, &'static str> {
    const ADVICE: &str = "a size is a number above 0 and then K, M, G or T, as in 300M or 1.5G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).ok_or(ADVICE)?);
    let power = match &*unit.to_ascii_lowercase() {
        "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(ADVICE),
    };
    let number: f64 = number.trim().parse().map_err(|_| ADVICE)?;
    NonZero::new((number * 1024_f64.powi(power)) as u64).ok_or(ADVICE)
}
