//! Numbers as people and their programs write them.

use anyhow::{Result, anyhow};
use colex::{AnyValue, Float};

use super::{Column, Record, quote};

/// The type of the numbers in a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NumberType {
    U64,
    I64,
    F64,
    /// Whichever of those holds each number.
    Any,
}

impl NumberType {
    /// Reads `field`, with any space around the number, or says why it is refused.
    pub fn parse(self, field: &[u8]) -> Result<AnyValue<'static>> {
        match self {
            Self::U64 => parse_number(field).map(AnyValue::Unsigned),
            Self::I64 => parse_signed(field).map(AnyValue::Signed),
            Self::F64 => parse_float(field).map(AnyValue::Float),
            Self::Any => match trimmed(field).replace(MINUS, "-").parse::<i128>() {
                Ok(0..) => Self::U64.parse(field),
                Ok(_) => Self::I64.parse(field),
                Err(_) => Self::F64.parse(field),
            },
        }
    }
}

/// Reads a `u64`, with any space around it, or says why it is refused.
pub fn parse_number(field: &[u8]) -> Result<u64> {
    let number = whole_number(trimmed(field)).and_then(|number| match u64::try_from(number) {
        Ok(number) => Ok(number),
        Err(_) if number < 0 => Err("it is negative; see --values i64"),
        Err(_) => Err("it is above 18446744073709551615"),
    });
    number.map_err(|cause| anyhow!("{} is not a u64: {cause}", quote(field)))
}

fn parse_signed(field: &[u8]) -> Result<i64> {
    let number = whole_number(trimmed(field)).and_then(|number| match i64::try_from(number) {
        Ok(number) => Ok(number),
        Err(_) if number < 0 => Err("it is below -9223372036854775808"),
        Err(_) => Err("it is above 9223372036854775807"),
    });
    number.map_err(|cause| anyhow!("{} is not an i64: {cause}", quote(field)))
}

fn parse_float(field: &[u8]) -> Result<Float> {
    let text = trimmed(field);
    let has_digits = text.contains(|c: char| c.is_ascii_digit());
    let cause = match text.replace(MINUS, "-").parse().map(Float::new) {
        Ok(Some(number)) if number.get().is_finite() || !has_digits => return Ok(number),
        Ok(Some(_)) => "it is too large",
        Ok(None) => "NaN cannot be ranked",
        Err(_) if text.is_empty() => "it is empty",
        Err(_) if is_digits_and_marks(text) && text.contains(SEPARATORS) => {
            "it has a decimal comma or a thousands separator; write it as in 1234.5"
        }
        Err(_) => "write a number as in -1234.5 or 1.2e-3",
    };
    Err(anyhow!("{} is not an f64: {cause}", quote(field)))
}

/// The minus sign of typesetters.
const MINUS: char = '\u{2212}';
/// What people put between thousands, apart from a full stop.
const SEPARATORS: [char; 6] = [',', '\'', '_', ' ', '\u{a0}', '\u{202f}'];
/// From here on a spreadsheet shows a number with an exponent and six digits, and saves it so.
const SHORTENED_FROM: i128 = 100_000_000_000;

fn trimmed(field: &[u8]) -> &str {
    str::from_utf8(field).unwrap_or("\u{fffd}").trim()
}

/// Whether `text` would be a number but for what stands between its digits, as in `1,5` or `1 000`.
fn is_digits_and_marks(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_digit() || SEPARATORS.contains(&c) || c == '.';
    let digits = text.strip_prefix(['-', MINUS, '+']).unwrap_or(text);
    let digits = match digits.split_once(['e', 'E']) {
        Some((digits, exponent)) if exponent.parse::<i32>().is_ok() => digits,
        _ => digits,
    };
    digits.contains(char::is_numeric) && digits.chars().all(is_allowed)
}

pub(super) const THOUSANDS_WARNING: &str = "a full stop before three digits was read as a decimal \
    point, but in this file it may separate thousands; if so, write 2.850 as 2850";

/// Notices a column in which every number could be a whole one with a full stop between its thousands.
pub(super) struct ThousandsWatch {
    /// The column, until it has had a number that is not like that.
    column: Option<usize>,
    first_line_with_full_stop: Option<u64>,
}

impl ThousandsWatch {
    pub fn new(columns: &[Column]) -> Self {
        let takes_fractions =
            |column: &Column| matches!(column.numbers, Some(NumberType::F64 | NumberType::Any));
        Self { column: columns.iter().position(takes_fractions), first_line_with_full_stop: None }
    }

    #[inline]
    pub fn observe(&mut self, record: Record<'_>) {
        let Some(field) = self.column.map(|nth| record.bytes(nth).trim_ascii()) else { return };
        let is_below_a_thousand = field.len() <= 3 && field.iter().all(u8::is_ascii_digit);
        if may_be_thousands(field) {
            self.first_line_with_full_stop.get_or_insert(record.line);
        } else if !is_below_a_thousand {
            self.column = None;
        }
    }

    /// Returns the line to warn about, if the whole column was like that.
    pub fn suspect_line(&self) -> Option<u64> {
        self.column.and(self.first_line_with_full_stop)
    }
}

/// Whether the full stop in `field` would separate thousands where decimals follow a comma.
pub(super) fn may_be_thousands(field: &[u8]) -> bool {
    Decimal::parse(trimmed(field)).is_some_and(|decimal| decimal.may_be_thousands())
}

/// The whole number that `text` stands for, which may be written as `600.0` or `6.00E+02`. One that
/// is far too large for 64 bits comes out as some other such number.
fn whole_number(text: &str) -> Result<i128, &'static str> {
    const AMBIGUOUS: &str =
        "it has a decimal mark or a thousands separator; write a whole number in digits alone";
    if let Ok(number) = text.parse::<i64>() {
        return Ok(number.into());
    }
    let Some(decimal) = Decimal::parse(text) else {
        return Err(match text {
            "" => "it is empty",
            _ if is_digits_and_marks(text) => AMBIGUOUS,
            _ => "write a whole number in digits alone",
        });
    };
    if decimal.may_be_thousands() {
        return Err(AMBIGUOUS);
    }
    let Decimal { negative, whole, fraction, exponent } = decimal;

    let digits = [whole, fraction].concat();
    let places =
        usize::try_from(whole.len() as i64 + i64::from(exponent.unwrap_or(0))).unwrap_or(0);
    let (kept, dropped) = digits.split_at(places.min(digits.len()));
    if dropped.contains(|digit| digit != '0') {
        return Err("it has a fraction; write a whole number, or see --values f64");
    }
    let zeros = (places - kept.len()).min(40);
    let mut number = 0_i128;
    for digit in kept.bytes().chain(std::iter::repeat_n(b'0', zeros)) {
        number = number.saturating_mul(10).saturating_add((digit - b'0').into());
    }
    let is_shortened = zeros > 0 && fraction.contains(|digit| digit != '0');
    if is_shortened && (SHORTENED_FROM..=u64::MAX.into()).contains(&number) {
        return Err(
            "it has an exponent and may have been rounded; write a whole number in digits alone",
        );
    }
    Ok(if negative { -number } else { number })
}

/// The parts of a number such as `-12.50e+3`.
struct Decimal<'t> {
    negative: bool,
    whole: &'t str,
    fraction: &'t str,
    exponent: Option<i32>,
}

impl<'t> Decimal<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let negative = text.starts_with(['-', MINUS]);
        let text = text.strip_prefix(['-', MINUS, '+']).unwrap_or(text);
        let (digits, exponent) = match text.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse().ok()?)),
            None => (text, None),
        };
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let all_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        (all_digits && !whole.is_empty()).then_some(Self { negative, whole, fraction, exponent })
    }

    /// Whether it looks like `2.850`, which is 2850 in many countries.
    fn may_be_thousands(&self) -> bool {
        let Self { whole, fraction, exponent, .. } = self;
        exponent.is_none() && fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0')
    }
}
