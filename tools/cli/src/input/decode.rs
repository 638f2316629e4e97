//! Turning text in any encoding into checked UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Result, bail};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::source::{Reader, starts_with};

/// Whether text that starts with `bytes` would be taken to have a byte-order mark.
pub fn starts_with_mark(bytes: &[u8]) -> bool {
    Encoding::for_bom(bytes).is_some()
}

/// A reader of UTF-8. It gives all the text before a fault and then fails, so that whoever counts
/// the lines knows where the fault is. It needs room for one character, four bytes, in each read.
pub struct Decoded<'a> {
    reader: BufReader<Reader<'a>>,
    decoder: Decoder,
    allows_nul: bool,
    state: State,
}

enum State {
    Reading,
    Ended,
    Failed(String),
}

impl<'a> Decoded<'a> {
    /// A byte-order mark is dropped, and overrules `encoding`. NUL in text is most often a sign
    /// of another format, and so a fault unless the caller `allows_nul`.
    pub fn new(
        mut reader: Reader<'a>,
        encoding: Option<&'static Encoding>,
        allows_nul: bool,
    ) -> Result<Self> {
        if starts_with(&mut reader, b"\xff\xfe\0\0")? || starts_with(&mut reader, b"\0\0\xfe\xff")?
        {
            bail!("it is UTF-32; convert it with `iconv -f utf-32 -t utf-8`");
        }
        let decoder = encoding.unwrap_or(UTF_8).new_decoder();
        Ok(Self {
            reader: BufReader::with_capacity(1 << 16, reader),
            decoder,
            allows_nul,
            state: State::Reading,
        })
    }

    fn step(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let bytes = self.reader.fill_buf()?;
        let last = bytes.is_empty();
        let (result, read, written) =
            self.decoder.decode_to_utf8_without_replacement(bytes, out, last);
        self.reader.consume(read);

        if let Some(nul) = memchr::memchr(0, &out[..written]).filter(|_| !self.allows_nul) {
            self.state = State::Failed(
                "there is a NUL byte in the text; use -0 if NUL ends each record, --encoding \
                 utf-16le or utf-16be if it is UTF-16, or --raw to take the bytes as they are"
                    .to_owned(),
            );
            return Ok(nul);
        }
        match result {
            DecoderResult::Malformed(..) => {
                self.state = State::Failed(format!(
                    "the text is not {}; name its encoding with --encoding NAME (such as \
                     windows-1252), or use --raw to take the bytes as they are",
                    self.decoder.encoding().name()
                ));
            }
            DecoderResult::InputEmpty if last => self.state = State::Ended,
            DecoderResult::InputEmpty | DecoderResult::OutputFull => {}
        }
        Ok(written)
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        assert!(out.len() >= 4, "no room for a character");
        loop {
            match &self.state {
                State::Ended => return Ok(0),
                State::Failed(why) => return Err(io::Error::other(why.clone())),
                State::Reading => match self.step(out)? {
                    0 => {}
                    written => return Ok(written),
                },
            }
        }
    }
}
