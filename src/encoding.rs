//! Naming and decoding text encodings, alike for XML documents and for the command's input.
//!
//! It is public only so that the command can use it, and may change in any release.
//!
//! The names and tables are those of the WHATWG Encoding Standard, with two departures. Browsers read
//! ASCII and three parts of ISO 8859 as the Windows code pages that extend them. Here they mean what
//! their own standards say, so that no byte silently becomes a character that the name rules out.

use encoding_rs::DecoderResult;

/// A text encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    tables: &'static encoding_rs::Encoding,
    high_bytes: HighBytes,
}

/// How the bytes from 0x80 up differ from the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum HighBytes {
    AsInTables,
    /// ASCII has none.
    Refused,
    /// In ISO 8859, those up to 0x9F are control characters.
    Controls,
}

/// Names that Python and iconv have and the standard lacks, with the standard's.
const OTHER_NAMES: [(&str, &str); 8] = [
    ("cp874", "windows874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euckr"),
    ("cp950", "big5"),
    ("latin9", "iso885915"),
    ("macroman", "macintosh"),
    ("utf8sig", "utf8"),
];

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Self::plain(encoding_rs::UTF_8);
    /// UTF-16, the low byte first.
    pub const UTF_16LE: Self = Self::plain(encoding_rs::UTF_16LE);
    /// UTF-16, the high byte first.
    pub const UTF_16BE: Self = Self::plain(encoding_rs::UTF_16BE);

    const fn plain(tables: &'static encoding_rs::Encoding) -> Self {
        Self { tables, high_bytes: HighBytes::AsInTables }
    }

    /// The encoding called `name`. Case, hyphens and underscores do not matter.
    pub fn named(name: &str) -> Option<Self> {
        let lookup =
            |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let bare = name.trim().to_ascii_lowercase().replace(['-', '_', ' '], "");
        let other = OTHER_NAMES.iter().find(|(other, _)| *other == bare);
        let bare = other.map_or(&*bare, |(_, standard)| standard);
        let with_a_hyphen = || {
            let halves = (1..bare.len().min(16)).filter_map(|at| bare.split_at_checked(at));
            halves.filter_map(|(start, end)| lookup(&format!("{start}-{end}"))).next()
        };
        let tables = lookup(name).or_else(|| lookup(bare)).or_else(with_a_hyphen)?;

        let code_page = tables.name().strip_prefix("windows-");
        let high_bytes = if bare.contains("ascii") || bare.starts_with("ansi") {
            HighBytes::Refused
        } else if code_page.is_some_and(|number| !bare.contains(number)) {
            HighBytes::Controls
        } else {
            HighBytes::AsInTables
        };
        Some(Self { tables, high_bytes })
    }

    /// The encoding whose byte-order mark starts `bytes`, and the length of that mark.
    pub fn marked(bytes: &[u8]) -> Option<(Self, usize)> {
        encoding_rs::Encoding::for_bom(bytes).map(|(tables, len)| (Self::plain(tables), len))
    }

    /// What messages call it.
    pub fn name(self) -> &'static str {
        match (self.high_bytes, self.tables.name()) {
            (HighBytes::Refused, _) => "US-ASCII",
            (HighBytes::Controls, "windows-1252") => "ISO-8859-1",
            (HighBytes::Controls, "windows-1254") => "ISO-8859-9",
            (HighBytes::Controls, _) => "ISO-8859-11",
            (HighBytes::AsInTables, name) => name,
        }
    }

    /// The Windows code page that has printable characters where this has control characters.
    pub fn windows_extension(self) -> Option<&'static str> {
        (self.high_bytes == HighBytes::Controls).then(|| self.tables.name())
    }

    /// A decoder at the start of a text. It takes a byte-order mark for a character.
    pub fn decoder(self) -> Decoder {
        Decoder {
            tables: self.tables.new_decoder_without_bom_handling(),
            high_bytes: self.high_bytes,
        }
    }
}

/// Decodes a text that comes in pieces.
pub struct Decoder {
    tables: encoding_rs::Decoder,
    high_bytes: HighBytes,
}

/// The bytes are not text in the encoding.
#[derive(Debug)]
pub struct Malformed;

impl Decoder {
    /// Appends the characters of the next `bytes` to `text`, as far as they are well formed.
    pub fn decode(
        &mut self,
        mut bytes: &[u8],
        text: &mut String,
        is_last: bool,
    ) -> Result<(), Malformed> {
        let exceptions = match self.high_bytes {
            HighBytes::AsInTables => return self.decode_by_tables(bytes, text, is_last),
            HighBytes::Refused => 0x80..=0xff,
            HighBytes::Controls => 0x80..=0x9f,
        };
        while let Some(at) = bytes.iter().position(|byte| exceptions.contains(byte)) {
            self.decode_by_tables(&bytes[..at], text, false)?;
            if self.high_bytes == HighBytes::Refused {
                return Err(Malformed);
            }
            text.push(bytes[at].into());
            bytes = &bytes[at + 1..];
        }
        self.decode_by_tables(bytes, text, is_last)
    }

    fn decode_by_tables(
        &mut self,
        mut bytes: &[u8],
        text: &mut String,
        is_last: bool,
    ) -> Result<(), Malformed> {
        let mut buffer = [0; 4096];
        loop {
            let (outcome, read, written) =
                self.tables.decode_to_utf8_without_replacement(bytes, &mut buffer, is_last);
            text.push_str(str::from_utf8(&buffer[..written]).map_err(|_| Malformed)?);
            bytes = &bytes[read..];
            match outcome {
                DecoderResult::InputEmpty => return Ok(()),
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => return Err(Malformed),
            }
        }
    }
}

impl std::fmt::Debug for Decoder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
