//! The parenthesis form: `(A(B(a))(C))`.
//!
//! A label stands after its opening parenthesis, on one line. White space around it means nothing.

use anyhow::{Result, anyhow, bail, ensure};

use super::Outline;

/// Reads one tree. On an error, `rest` starts at the fault.
pub fn read(rest: &mut &[u8]) -> Result<Outline> {
    let mut outline = Outline::default();
    loop {
        *rest = rest.trim_ascii_start();
        match rest.first() {
            None => return outline.finish(),
            Some(b'(') => {
                *rest = rest[1..].trim_ascii_start();
                ensure!(
                    outline.is_open() || outline.is_empty(),
                    "a second root follows the first; for a treebank, use --format penn"
                );
                outline.open(read_label(rest)?);
            }
            Some(b')') => {
                outline.close()?;
                *rest = &rest[1..];
            }
            Some(_) => bail!("expected `(` or `)`: a label comes after its `(`, on one line"),
        }
    }
}

fn read_label(rest: &mut &[u8]) -> Result<Vec<u8>> {
    let mut label = Vec::new();
    let mut kept = 0;
    while let Some(&next) = rest.first().filter(|byte| !b"()\n".contains(byte)) {
        let (byte, len) = if next == b'\\' { unescape(&rest[1..])? } else { (next, 1) };
        label.push(byte);
        if !next.is_ascii_whitespace() {
            kept = label.len();
        }
        *rest = &rest[len..];
    }
    label.truncate(kept);
    Ok(label)
}

/// The byte that a backslash and `after` stand for, and how many bytes they take.
fn unescape(after: &[u8]) -> Result<(u8, usize)> {
    let unknown =
        || anyhow!(r"unknown escape: use \(, \), \\, \n, \r, \t, \xHH or a backslash and a space");
    Ok(match *after {
        [byte @ (b'(' | b')' | b'\\' | b' '), ..] => (byte, 2),
        [b'n', ..] => (b'\n', 2),
        [b'r', ..] => (b'\r', 2),
        [b't', ..] => (b'\t', 2),
        [b'x', high, low, ..] => {
            let digit = |byte: u8| char::from(byte).to_digit(16).ok_or_else(unknown);
            ((digit(high)? * 16 + digit(low)?) as u8, 4)
        }
        _ => return Err(unknown()),
    })
}
