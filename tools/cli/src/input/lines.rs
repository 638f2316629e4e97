//! Cutting a stream into numbered lines.

use std::io::{self, Read};
use std::ops::Range;

use anyhow::{Context, Result};
use colex::encoding::Encoding;

use super::comments::Comments;
use super::decode::{self, Decoded};
use super::limits::Limits;
use super::reader::Reader;
use super::{Delimiter, Format, Options};

const CHUNK: usize = 1 << 16;
/// A look-ahead sees the lines within this many bytes, and at least one line.
const HEAD: usize = 1 << 18;

/// The lines of an input, one at a time in one buffer.
pub struct Lines<'a> {
    name: String,
    reader: Reader<'a>,
    ending: Ending,
    pub(super) limits: Limits,
    /// What the text was decoded from, unless its bytes are taken as they are.
    pub(super) encoding: Option<Encoding>,
    /// ```text
    /// | read earlier | the current line | its terminator | unread | free |
    ///                start              end              next     filled
    /// ```
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    next: usize,
    filled: usize,
    exhausted: bool,
    number: u64,
    /// The line that messages are about, if not the current one.
    blamed: Option<u64>,
    warnings: Vec<(u64, String)>,
    pub(super) comments: Comments,
    /// Whether each line has still to be checked for being UTF-8, so that a comment need not be.
    is_unchecked: bool,
    /// The encoding that a text with control characters from U+0080 up is more likely to be in.
    likelier_encoding: Option<&'static str>,
    /// The first line with such a character.
    line_with_control: Option<u64>,
    /// Whether the last byte that was [consumed](Self::consume) is a CR.
    after_cr: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// LF, CRLF or CR.
    Any,
    /// This byte alone.
    Only(u8),
}

impl<'a> Lines<'a> {
    /// The lines of `reader`, which has been unpacked, after those that are to be skipped.
    pub(super) fn new(
        name: String,
        mut reader: Reader<'a>,
        options: &Options,
        format: Format,
    ) -> Result<Self> {
        let ending = match format {
            Format::Nul => Ending::Only(0),
            Format::Lines if options.raw => Ending::Only(b'\n'),
            _ => Ending::Any,
        };
        let nul_separated = format == Format::Nul;
        let mut encoding = None;
        let mut is_unchecked = false;
        if options.encoding.is_some() || !(options.raw || nul_separated) {
            let decoded = Decoded::new(reader, options.encoding, nul_separated);
            let decoded = decoded.with_context(|| name.clone())?;
            encoding = Some(decoded.encoding);
            let has_comments =
                matches!(format, Format::Hosts | Format::Domains) || !options.comment.is_empty();
            is_unchecked = has_comments && decoded.encoding == Encoding::UTF_8;
            reader = if is_unchecked { decoded.into_bytes() } else { Box::new(decoded) };
        }
        let comments =
            Comments::new(&options.comment, options.delimiter == Some(Delimiter::Blanks));
        let mut lines = Self {
            comments,
            encoding,
            is_unchecked,
            ..Self::over(name, reader, ending, options.limits())
        };
        while lines.number < options.skip
            && lines.advance_unchecked().with_context(|| lines.location())?
        {}
        lines.forget_line();
        lines.likelier_encoding = encoding.and_then(Encoding::windows_extension);
        Ok(lines)
    }

    /// The lines of bytes that need no decoding.
    pub(super) fn over(name: String, reader: Reader<'a>, ending: Ending, limits: Limits) -> Self {
        Self {
            name,
            reader,
            ending,
            limits,
            encoding: None,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            next: 0,
            filled: 0,
            exhausted: false,
            number: 0,
            blamed: None,
            warnings: Vec::new(),
            comments: Comments::default(),
            is_unchecked: false,
            likelier_encoding: None,
            line_with_control: None,
            after_cr: false,
        }
    }

    /// The next line, blank or not, without its terminator.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<&[u8]>> {
        Ok(self.advance()?.then(|| self.line()))
    }

    /// Whether the next line will have to wait for more input.
    pub fn is_drained(&self) -> bool {
        self.find_end(self.next).is_none()
    }

    /// The file and the current line, as the context of an error.
    pub fn location(&self) -> String {
        self.location_of(self.record_line())
    }

    /// The number of the line that messages are about.
    pub(super) fn record_line(&self) -> u64 {
        self.blamed.unwrap_or(self.number)
    }

    /// Moves to the next line that is not a comment, if there is one.
    #[inline]
    pub(super) fn advance_past_comments(&mut self) -> Result<bool> {
        Ok(self.advance_to_data(<[u8]>::len)?.is_some())
    }

    /// The same for a format whose lines may end in comments. `data_len` measures the part of a line
    /// before its comment, and only that part has to be text. Returns its length.
    #[inline]
    pub(super) fn advance_to_data(
        &mut self,
        data_len: impl Fn(&[u8]) -> usize,
    ) -> Result<Option<usize>> {
        while self.advance_unchecked()? {
            if !self.comments.starts(self.line()) {
                let len = data_len(self.line());
                self.check_text(&self.line()[..len])?;
                return Ok(Some(len));
            }
        }
        Ok(None)
    }

    /// Fails if `data` is not text, unless decoding has already checked that.
    #[inline]
    fn check_text(&self, data: &[u8]) -> Result<()> {
        if self.is_unchecked { decode::check_utf8(data) } else { Ok(()) }
    }

    /// Notes that the current line is read as data: see [`Comments::observe`].
    #[inline]
    pub(super) fn observe_data(&mut self, has_columns: impl FnOnce(&[u8]) -> bool) {
        let line = &self.buffer[self.start..self.end];
        self.comments.observe(line, self.number, || has_columns(line));
    }

    /// The bytes that have arrived and are not read yet, for a format in which lines do not matter.
    /// There are at least `wanted` of them, unless the input ends.
    pub(super) fn unread(&mut self, wanted: usize) -> Result<&[u8]> {
        while !self.exhausted && self.filled - self.next < wanted {
            self.refill()?;
        }
        Ok(&self.buffer[self.next..self.filled])
    }

    /// Passes `len` unread bytes. The [`number`](Self::number) counts the line ends among them.
    pub(super) fn consume(&mut self, len: usize) {
        for at in self.next..self.next + len {
            let byte = self.buffer[at];
            self.number += u64::from(byte == b'\r' || byte == b'\n' && !self.after_cr);
            self.after_cr = byte == b'\r';
            if byte == 0xc2 {
                self.watch_for_controls(at..self.filled.min(at + 2), self.number + 1);
            }
        }
        self.next += len;
    }

    /// Notes a control character from U+0080 up within `bytes`, if that casts doubt on the encoding.
    #[inline]
    fn watch_for_controls(&mut self, bytes: Range<usize>, line: u64) {
        if self.likelier_encoding.is_some()
            && self.buffer[bytes].windows(2).any(|pair| matches!(pair, [0xc2, 0x80..=0x9f]))
        {
            self.line_with_control.get_or_insert(line);
        }
    }

    /// Makes control characters no reason to doubt the encoding.
    pub(super) fn trust_encoding(&mut self) {
        self.likelier_encoding = None;
        self.line_with_control = None;
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<bool> {
        let has_line = self.advance_unchecked()?;
        if has_line {
            self.check_text(self.line())?;
        }
        Ok(has_line)
    }

    #[inline]
    fn advance_unchecked(&mut self) -> Result<bool> {
        self.blamed = None;
        let mut searched = 0;
        let (end, next) = loop {
            match self.find_end(self.next + searched) {
                Some(end) if self.buffer[end] != b'\r' => break (end, end + 1),
                Some(end) if end + 1 < self.filled => {
                    break (end, end + 1 + usize::from(self.buffer[end + 1] == b'\n'));
                }
                Some(end) if self.exhausted => break (end, end + 1),
                // An LF may follow this CR.
                Some(end) => searched = end - self.next,
                None if !self.exhausted => searched = self.filled - self.next,
                None if self.next == self.filled => return Ok(false),
                None => break (self.filled, self.filled),
            }
            self.check_next_len(searched)?;
            self.refill()?;
        };
        self.check_next_len(end - self.next)?;
        self.start = self.next;
        self.end = end;
        self.next = next;
        self.number += 1;
        self.watch_for_controls(self.start..end, self.number);
        Ok(true)
    }

    /// Refuses the next line if it has `len` bytes or more, and that is too many.
    #[inline]
    fn check_next_len(&mut self, len: usize) -> Result<()> {
        self.limits.check_len(len).inspect_err(|_| {
            self.forget_line();
            self.blame(self.number + 1);
        })
    }

    /// Empties the current line, so that no message takes it for the cause of a later error.
    fn forget_line(&mut self) {
        self.start = self.end;
    }

    #[inline]
    pub(super) fn line(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// What ends the current line: nothing, if it is the last and has no terminator.
    #[inline]
    pub(super) fn terminator(&self) -> &[u8] {
        &self.buffer[self.end..self.next]
    }

    /// The number of the current line, from 1.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// Makes messages be about the line `number`, until the next line is read.
    pub(super) fn blame(&mut self, number: u64) {
        self.blamed = Some(number);
    }

    /// The first unread lines, whole, for a look ahead.
    pub(super) fn head(&mut self) -> Result<&[u8]> {
        // A byte more than the head shows whether the input goes on.
        let unread = self.unread(HEAD + 1)?;
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let mut len = match unread.get(..=HEAD) {
            Some(head) => head.iter().rposition(is_end).map(|end| end + 1),
            None => Some(unread.len()),
        };
        let mut searched = HEAD;
        while len.is_none() {
            self.check_next_len(searched)?;
            let more = &self.unread(searched + 1)?[searched..];
            len = match memchr::memchr2(b'\n', b'\r', more) {
                Some(end) => Some(searched + end + 1),
                None => more.is_empty().then_some(searched),
            };
            searched += more.len();
        }
        Ok(&self.buffer[self.next..][..len.unwrap_or(0)])
    }

    /// Notes something about the current line, unless it has been said of an earlier one.
    #[cold]
    pub(super) fn warn(&mut self, text: &str) {
        if self.warnings.iter().all(|(_, said)| said != text) {
            self.warnings.push((self.record_line(), text.to_owned()));
        }
    }

    pub(super) fn into_warnings(self) -> Vec<String> {
        let controls = self.line_with_control.zip(self.likelier_encoding).map(|(line, name)| {
            (line, format!("there is a control character; if the file is from Windows, use --encoding {name}"))
        });
        let all = self.warnings.iter().cloned().chain(controls).chain(self.comments.warning());
        all.map(|(line, text)| format!("{}: {text}", self.location_of(line))).collect()
    }

    fn location_of(&self, number: u64) -> String {
        let unit = if self.ending == Ending::Only(0) { "field" } else { "line" };
        format!("{}, {unit} {}", self.name, number.max(1))
    }

    #[inline]
    fn find_end(&self, from: usize) -> Option<usize> {
        let bytes = &self.buffer[from..self.filled];
        let found = match self.ending {
            Ending::Any => memchr::memchr2(b'\n', b'\r', bytes),
            Ending::Only(byte) => memchr::memchr(byte, bytes),
        };
        found.map(|at| from + at)
    }

    /// Drops what has been read, and reads more.
    #[cold]
    fn refill(&mut self) -> Result<()> {
        if self.next > 0 {
            self.buffer.copy_within(self.next..self.filled, 0);
            self.filled -= self.next;
            self.start = 0;
            self.end = 0;
            self.next = 0;
        }
        if self.buffer.len() < self.filled + CHUNK {
            self.buffer.resize(self.filled + CHUNK, 0);
        }
        match self.reader.read(&mut self.buffer[self.filled..]) {
            Ok(0) => self.exhausted = true,
            Ok(read) => self.filled += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => {
                // The fault lies just after the last byte that was read.
                let mut line = self.number + 1;
                let mut from = 0;
                while let Some(end) = self.find_end(from) {
                    line += u64::from(!self.buffer[end..self.filled].starts_with(b"\r\n"));
                    from = end + 1;
                }
                self.blame(line);
                return Err(error.into());
            }
        }
        Ok(())
    }
}
