//! Turning text in any encoding into checked UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Result, bail, ensure};
use colex::encoding::{Decoder, Encoding};

use super::reader::{Reader, starts_with};

/// Binary formats that people try to build from: where each has its signature, the signature, and what
/// to do. They are looked for only once the input has proved not to be text.
const BINARY_FORMATS: [(usize, &[u8], &str); 6] = [
    (
        257,
        b"ustar",
        "a tar archive; unpack it, or pipe `tar -t` for its names or `tar -xO` for its content",
    ),
    (
        0,
        b"SQLite format 3\0",
        "an SQLite database; pipe a query through `sqlite3 -csv`, with --format csv",
    ),
    (
        0,
        b"STRTRIE\0",
        "a StringTrie of marisa-trie; in Python, load it with colex_trie.marisa.StringTrie and save its `dictionary`",
    ),
    (0, b"PAR1", "a Parquet file; convert it to CSV, or build from a data frame in Python"),
    (0, b"ARROW1", "an Arrow file; convert it to CSV, or build from a data frame in Python"),
    (0, b"\xd0\xcf\x11\xe0", "a spreadsheet or another Office document; save it as CSV"),
];
/// Those signatures lie within this many bytes.
const SIGNATURE_BYTES: usize = 262;

const HAS_NUL: &str = "there is a NUL byte in the text; use -0 if NUL ends each record, --encoding \
    utf-16le or utf-16be if it is UTF-16, or --raw to take the bytes as they are";

fn not_in(encoding: Encoding) -> String {
    format!(
        "the text is not {}; name its encoding with --encoding NAME (such as windows-1252), or use \
         --raw to take the bytes as they are",
        encoding.name()
    )
}

/// Does for some `bytes` of UTF-8 the checks that [`Decoded`] does for a whole stream.
pub fn check_utf8(bytes: &[u8]) -> Result<()> {
    ensure!(!bytes.contains(&0), HAS_NUL);
    ensure!(str::from_utf8(bytes).is_ok(), not_in(Encoding::UTF_8));
    Ok(())
}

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
    /// The first bytes of the input.
    start: Vec<u8>,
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
            start: Vec::new(),
            text: String::new(),
            taken: 0,
            state: State::Reading,
        })
    }

    /// Returns the input without its byte-order mark, neither decoded nor checked.
    pub fn into_bytes(self) -> Reader<'a> {
        Box::new(self.reader)
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let bytes = self.reader.fill_buf()?;
        let len = bytes.len();
        self.start.extend(bytes.iter().take(SIGNATURE_BYTES - self.start.len()));
        self.text.clear();
        self.taken = 0;
        let is_malformed = self.decoder.decode(bytes, &mut self.text, len == 0).is_err();
        self.reader.consume(len);

        let nul = if self.allows_nul { None } else { memchr::memchr(0, self.text.as_bytes()) };
        if let Some(nul) = nul {
            self.text.truncate(nul);
            self.fail(HAS_NUL.to_owned());
        } else if is_malformed {
            self.fail(not_in(self.encoding));
        } else if len == 0 {
            self.state = State::Ended;
        }
        Ok(())
    }

    /// Fails with `message`, or with a better one if the input is in a known binary format.
    fn fail(&mut self, message: String) {
        let missing = (SIGNATURE_BYTES - self.start.len()) as u64;
        // If this read fails, the format is merely not recognised.
        let _ = self.reader.by_ref().take(missing).read_to_end(&mut self.start);
        let format = BINARY_FORMATS.iter().find(|(offset, signature, _)| {
            self.start.get(*offset..).is_some_and(|bytes| bytes.starts_with(signature))
        });
        self.state = State::Failed(format.map_or(message, |(.., what)| format!("it is {what}")));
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
