//! Numbers as XPath reads, writes and rounds them.

use crate::xml::syntax::is_space;

/// The number that XPath reads in `text`: digits with an optional point and minus sign, and white
/// space around them. Anything else is NaN.
pub(super) fn number_in(text: &str) -> f64 {
    let text = text.trim_matches(is_space);
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let is_plain = unsigned.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if is_plain { text.parse().unwrap_or(f64::NAN) } else { f64::NAN }
}

/// The fewest digits that read back as `number`, without an exponent.
pub(in crate::xml) fn number_as_string(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        // This takes the sign off a negative zero.
        0.0 => "0".into(),
        _ => number.to_string(),
    }
}

/// The nearest whole number, and the greater of two. A zero keeps the sign of `number`.
pub(super) fn round(number: f64) -> f64 {
    let below = number.floor();
    let nearest = if number - below >= 0.5 { below + 1.0 } else { below };
    nearest.copysign(number)
}
