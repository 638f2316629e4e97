//! Cutting a stream of JSON into values, without parsing them.
//!
//! It follows only strings and brackets, to see where a value ends. `serde_json` checks each value.

use anyhow::{Result, anyhow, ensure};

use super::super::Lines;

/// The text of one value, and the line on which it starts.
#[derive(Default)]
pub struct Piece {
    pub text: Vec<u8>,
    pub line: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Bracket {
    Object,
    Array,
}

pub struct Splitter<'l, 'a> {
    pub lines: &'l mut Lines<'a>,
}

/// How far into a value the splitter is.
#[derive(Default)]
struct Nesting {
    brackets: u64,
    /// The commas between its own members.
    commas: usize,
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
                (false, b',') if self.brackets == 1 => self.commas += 1,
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

    /// Passes the bracket that opens an object or an array, if one comes next.
    pub fn open(&mut self) -> Result<Option<Bracket>> {
        if self.take(b'{')? {
            return Ok(Some(Bracket::Object));
        }
        Ok(self.take(b'[')?.then_some(Bracket::Array))
    }

    /// Goes on to the value of the member with `index`, or else passes the closing bracket and
    /// returns `false`. In an object, the member's name replaces `name`.
    pub fn start_member(&mut self, bracket: Bracket, index: u64, name: &mut Piece) -> Result<bool> {
        let closing = if bracket == Bracket::Object { b'}' } else { b']' };
        if self.take(closing)? {
            return Ok(false);
        }
        ensure!(
            index == 0 || self.take(b',')?,
            "not JSON: expected `,` or `{}`",
            char::from(closing)
        );
        if bracket == Bracket::Object {
            ensure!(self.peek()? == Some(b'"'), "not JSON: expected a name in double quotes");
            self.value(name)?;
            ensure!(self.take(b':')?, "not JSON: expected `:`");
        }
        Ok(true)
    }

    /// Replaces `piece` by the next value, unless that is too large for a record.
    pub fn value(&mut self, piece: &mut Piece) -> Result<()> {
        let may_hold_records = matches!(self.peek()?, Some(b'{' | b'['));
        piece.text.clear();
        piece.line = self.line();
        let limits = self.lines.limits;
        let advice =
            if may_hold_records { ", and --records PATH reads records within it" } else { "" };
        let advise = |error| anyhow!("{error}{advice}");
        let commas = self.pass_value(|bytes| {
            limits.check_len(piece.text.len() + bytes.len()).map_err(advise)?;
            piece.text.extend_from_slice(bytes);
            Ok(())
        })?;
        limits.check_fields(commas + 1).map_err(advise)
    }

    /// Passes the next value, however large it is.
    pub fn skip_value(&mut self) -> Result<()> {
        self.peek()?;
        self.pass_value(|_| Ok(())).map(drop)
    }

    /// Passes the value that starts at the next byte, and calls `take` with each stretch of it.
    /// Returns the number of commas between its members.
    fn pass_value(&mut self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<usize> {
        let mut nesting = Nesting::default();
        let mut is_empty = true;
        loop {
            let unread = self.lines.unread(1)?;
            let end = nesting.end_in(unread);
            let len = end.unwrap_or(unread.len());
            take(&unread[..len])?;
            is_empty &= len == 0;
            self.lines.consume(len);
            if end.is_some() || len == 0 {
                ensure!(!is_empty, "not JSON: expected a value");
                return Ok(nesting.commas);
            }
        }
    }
}
