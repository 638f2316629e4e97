//! Showing arbitrary bytes on a terminal without letting them control it.

use std::env;
use std::io::{self, Write};
use std::ops::Range;

const HIGHLIGHT: &str = "\x1b[1;31m";
const RESET: &str = "\x1b[0m";

/// Whether the terminal understands escape sequences.
pub fn is_capable() -> bool {
    env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn wants_colour() -> bool {
    is_capable() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// `bytes` as text, with control characters and whatever is not UTF-8 written as escapes.
pub fn escape(bytes: &[u8]) -> String {
    pieces(bytes).map(|(_, piece)| piece.to_string()).collect()
}

/// Writes `bytes` escaped, highlighting each character that overlaps one of the `marks`.
pub fn write_marked(out: &mut impl Write, bytes: &[u8], marks: &[Range<usize>]) -> io::Result<()> {
    let mut marks = marks.iter().filter(|mark| !mark.is_empty()).peekable();
    let mut lit = false;
    for (range, piece) in pieces(bytes) {
        while marks.next_if(|mark| mark.end <= range.start).is_some() {}
        if lit != marks.peek().is_some_and(|mark| mark.start < range.end) {
            lit = !lit;
            out.write_all(if lit { HIGHLIGHT } else { RESET }.as_bytes())?;
        }
        write!(out, "{piece}")?;
    }
    if lit { out.write_all(RESET.as_bytes()) } else { Ok(()) }
}

enum Piece {
    Char(char),
    Byte(u8),
}

impl std::fmt::Display for Piece {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Byte(byte) => write!(f, "{}", byte.escape_ascii()),
            Self::Char(c) if c.is_ascii_control() => write!(f, "{}", (c as u8).escape_ascii()),
            // The byte-order mark is invisible, and the others reorder the rest of the line.
            Self::Char(c @ ('\u{feff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')) => {
                write!(f, "{}", c.escape_unicode())
            }
            Self::Char(c) if c.is_control() => write!(f, "{}", c.escape_unicode()),
            Self::Char(c) => write!(f, "{c}"),
        }
    }
}

/// The characters and stray bytes of `bytes`, each with its position.
fn pieces(bytes: &[u8]) -> impl Iterator<Item = (Range<usize>, Piece)> {
    let pieces = bytes.utf8_chunks().flat_map(|chunk| {
        let chars = chunk.valid().chars().map(|c| (c.len_utf8(), Piece::Char(c)));
        chars.chain(chunk.invalid().iter().map(|&byte| (1, Piece::Byte(byte))))
    });
    pieces.scan(0, |at, (len, piece)| {
        *at += len;
        Some((*at - len..*at, piece))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_and_stray_bytes_are_escaped() {
        let bytes = ["é\t\x1b[2J\u{9b}\u{202e}\"".as_bytes(), b"\xff"].concat();
        assert_eq!(escape(&bytes), r#"é\t\x1b[2J\u{9b}\u{202e}"\xff"#);
    }

    #[test]
    fn a_highlight_never_splits_a_character() {
        let mut out = Vec::new();
        write_marked(&mut out, "aéb\nc".as_bytes(), &[2..3, 3..3, 4..6]).unwrap();
        assert_eq!(out, format!("a{HIGHLIGHT}é{RESET}b{HIGHLIGHT}\\nc{RESET}").as_bytes());
    }
}
