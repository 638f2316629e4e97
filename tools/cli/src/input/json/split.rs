//! Cutting a stream of JSON into values, without parsing them.
//!
//! It follows only strings and brackets, to see where a value ends. `serde_json` checks each value.

use anyhow::{Result, ensure};

use super::super::Lines;

/// The text of one value, and the line on which it starts.
#[derive(Default)]
pub struct Piece {
    pub text: Vec<u8>,
    pub line: u64,
}

pub struct Splitter<'l, 'a> {
    pub lines: &'l mut Lines<'a>,
}

/// How far into a value the splitter is.
#[derive(Default)]
struct Nesting {
    brackets: u64,
    in_string: bool,
    after_backslash: bool,
}

impl Nesting {
    /// The number of `bytes` that finish the value, if they do.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            match (self.in_string, byte) {
                // No string has a line break, so the parser will say that this one is not closed.
                (true, b'\n' | b'\r') => return Some(at),
                (true, _) if self.after_backslash => self.after_backslash = false,
                (true, b'\\') => self.after_backslash = true,
                (_, b'"') => self.in_string = !self.in_string,
                (false, b'{' | b'[') => self.brackets += 1,
                (false, b'}' | b']') if self.brackets > 0 => self.brackets -= 1,
                (false, b'}' | b']' | b',' | b':' | b' ' | b'\t' | b'\n' | b'\r')
                    if self.brackets == 0 =>
                {
                    return Some(at);
                }
                _ => continue,
            }
            if self.brackets == 0 && !self.in_string {
                return Some(at + 1);
            }
        }
        None
    }
}

impl<'l, 'a> Splitter<'l, 'a> {
    pub fn new(lines: &'l mut Lines<'a>) -> Self {
        Self { lines }
    }

    /// The number of the line that the next byte is on.
    pub fn line(&self) -> u64 {
        self.lines.number() + 1
    }

    /// Passes any space, and returns the next byte. Messages are then about its line.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        // Between values, a byte-order mark can only be left from joining files.
        const MARK: &[u8] = "\u{feff}".as_bytes();
        loop {
            let unread = self.lines.unread(MARK.len())?;
            let space = if unread.starts_with(MARK) {
                MARK.len()
            } else {
                unread.len() - unread.trim_ascii_start().len()
            };
            let next = unread.first().copied();
            self.lines.consume(space);
            if space == 0 {
                self.lines.blame(self.line());
                return Ok(next);
            }
        }
    }

    /// Passes `byte` if it comes next.
    pub fn take(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.lines.consume(is_next.into());
        Ok(is_next)
    }

    /// Replaces `piece` by the next value.
    pub fn value(&mut self, piece: &mut Piece) -> Result<()> {
        self.peek()?;
        piece.text.clear();
        piece.line = self.line();
        let mut nesting = Nesting::default();
        loop {
            let unread = self.lines.unread(1)?;
            let end = nesting.end_in(unread);
            let len = end.unwrap_or(unread.len());
            piece.text.extend_from_slice(&unread[..len]);
            self.lines.consume(len);
            if end.is_some() || len == 0 {
                ensure!(!piece.text.is_empty(), "not JSON: expected a value");
                return Ok(());
            }
        }
    }
}
