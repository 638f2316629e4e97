//! Turning text in any encoding into checked UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Result, bail};
use colex::encoding::{Decoder, Encoding};

use super::reader::{Reader, starts_with};

/// Whether text that starts with `bytes` would be taken to have a byte-order mark.
pub fn starts_with_mark(bytes: &[u8]) -> bool {
    Encoding::marked(bytes).is_some()
}

/// A reader of UTF-8. It gives all the text before a fault and then fails, so that whoever counts
/// the lines knows where the fault is.
pub struct Decoded<'a> {
    reader: BufReader<Reader<'a>>,
    pub encoding: Encoding,
    decoder: Decoder,
    allows_nul: bool,
    /// The text that was decoded last, and how much of it has been read.
    text: String,
    taken: usize,
    /// What comes after that text.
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
        encoding: Option<Encoding>,
        allows_nul: bool,
    ) -> Result<Self> {
        if starts_with(&mut reader, b"\xff\xfe\0\0")? || starts_with(&mut reader, b"\0\0\xfe\xff")?
        {
            bail!("it is UTF-32; convert it with `iconv -f utf-32 -t utf-8`");
        }
        let mut encoding = encoding.unwrap_or(Encoding::UTF_8);
        for mark in [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"] {
            if starts_with(&mut reader, mark)?
                && let Some((marked, len)) = Encoding::marked(mark)
            {
                reader.read_exact(&mut [0; 3][..len])?;
                encoding = marked;
                break;
            }
        }
        Ok(Self {
            reader: BufReader::with_capacity(1 << 16, reader),
            encoding,
            decoder: encoding.decoder(),
            allows_nul,
            text: String::new(),
            taken: 0,
            state: State::Reading,
        })
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let bytes = self.reader.fill_buf()?;
        let len = bytes.len();
        self.text.clear();
        self.taken = 0;
        if self.decoder.decode(bytes, &mut self.text, len == 0).is_err() {
            self.state = State::Failed(format!(
                "the text is not {}; name its encoding with --encoding NAME (such as \
                 windows-1252), or use --raw to take the bytes as they are",
                self.encoding.name()
            ));
        } else if len == 0 {
            self.state = State::Ended;
        }
        self.reader.consume(len);

        if !self.allows_nul
            && let Some(nul) = memchr::memchr(0, self.text.as_bytes())
        {
            self.text.truncate(nul);
            self.state = State::Failed(
                "there is a NUL byte in the text; use -0 if NUL ends each record, --encoding \
                 utf-16le or utf-16be if it is UTF-16, or --raw to take the bytes as they are"
                    .to_owned(),
            );
        }
        Ok(())
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.text.len() {
            match &self.state {
                State::Ended => return Ok(0),
                State::Failed(why) => return Err(io::Error::other(why.clone())),
                State::Reading => self.decode_more()?,
            }
        }
        let len = (&self.text.as_bytes()[self.taken..]).read(out)?;
        self.taken += len;
        Ok(len)
    }
}
