//! From a document's bytes to its characters.

use std::borrow::Cow;

use super::located;
use crate::Result;
use crate::encoding::Encoding;
use crate::xml::scanner::{Scanned, Scanner};
use crate::xml::syntax::{is_char, is_space};

/// What a file holds. The rules for the declaration at its start depend on that.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Document,
    Dtd,
}

/// The file as text, without a byte-order mark and with every line ending in `\n`.
///
/// A byte-order mark, or the look of UTF-16, outranks the declaration: editors change the one and
/// leave the other.
pub(super) fn decode(bytes: &[u8], content: Content) -> Result<Cow<'_, str>> {
    let refuse = |what: &str| Err(located("", 0, &format!("the document is {what}")));
    let mut text = match bytes {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [b'<', 0, 0, 0, ..]
        | [0, 0, 0, b'<', ..] => {
            return refuse("in UTF-32: convert it to UTF-8");
        }
        [0x4C, 0x6F, 0xA7, 0x94, ..] => return refuse("in EBCDIC: convert it to UTF-8"),
        [0x1F, 0x8B, ..] => return refuse("compressed with gzip: decompress it first"),
        [0xEF, 0xBB, 0xBF, rest @ ..] => convert(rest, Encoding::UTF_8)?,
        [0xFF, 0xFE, rest @ ..] => convert(rest, Encoding::UTF_16LE)?,
        [0xFE, 0xFF, rest @ ..] => convert(rest, Encoding::UTF_16BE)?,
        [1..=0x7F, 0, ..] => convert(bytes, Encoding::UTF_16LE)?,
        [0, 1..=0x7F, ..] => convert(bytes, Encoding::UTF_16BE)?,
        _ => as_declared(bytes, content)?,
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    match text.char_indices().find(|&(_, c)| !is_char(c)) {
        Some((at, c)) => {
            Err(located(&text, at, &format!("XML does not allow the character U+{:04X}", c as u32)))
        }
        None => Ok(text),
    }
}

/// Reads the XML declaration, if `input` starts with one, and gives the encoding that it names.
pub(super) fn declaration<'a>(
    input: &mut Scanner<'a>,
    content: Content,
) -> Scanned<Option<&'a str>> {
    if !input.0.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(is_space)) {
        return Ok(None);
    }
    input.expect("<?xml")?;
    let mut field = |name: &str| -> Scanned<Option<&'a str>> {
        let mut ahead = Scanner(input.0);
        if !(ahead.skip_space() && ahead.eat(name)) {
            return Ok(None);
        }
        *input = ahead;
        input.skip_space();
        input.expect("=")?;
        input.skip_space();
        input.literal().map(Some)
    };
    let version = field("version")?.or((content == Content::Dtd).then_some("1.0"));
    let minor = version.and_then(|version| version.strip_prefix("1."));
    if !minor.is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|b| b.is_ascii_digit())) {
        return Err("the XML declaration must start with `version=\"1.0\"`".into());
    }
    let encoding = field("encoding")?;
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
    };
    if !encoding.is_none_or(is_name) {
        return Err(
            "the name of an encoding is a letter, and then letters, digits, `.`, `_` and `-`"
                .into(),
        );
    }
    if !matches!(field("standalone")?, None | Some("yes" | "no")) {
        return Err("`standalone` must be `yes` or `no`".into());
    }
    input.skip_space();
    input.expect("?>").map(|()| encoding)
}

fn as_declared(bytes: &[u8], content: Content) -> Result<Cow<'_, str>> {
    let head = bytes.split_inclusive(|&byte| byte == b'>').next().unwrap_or_default();
    let head = String::from_utf8_lossy(head);
    let mut input = Scanner(&head);
    let declared = declaration(&mut input, content);
    let fault = |problem: &str| located(&head, head.len() - input.0.len(), problem);
    let Some(name) = declared.map_err(|problem| fault(&problem))? else {
        return convert(bytes, Encoding::UTF_8);
    };
    let Some(encoding) = Encoding::named(name) else {
        return Err(fault(&format!("the encoding `{name}` is unknown: convert it to UTF-8")));
    };
    if encoding == Encoding::UTF_16LE || encoding == Encoding::UTF_16BE {
        return Err(fault(&format!("the declaration says `{name}`, but the bytes are not UTF-16")));
    }
    convert(bytes, encoding)
}

fn convert(bytes: &[u8], encoding: Encoding) -> Result<Cow<'_, str>> {
    if encoding == Encoding::UTF_8
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(text.into());
    }
    let mut text = String::with_capacity(bytes.len());
    if encoding.decoder().decode(bytes, &mut text, true).is_ok() {
        return Ok(text.into());
    }
    let hint =
        if encoding == Encoding::UTF_8 { ": name the encoding in the XML declaration" } else { "" };
    let problem = format!("the bytes here are not valid {}{hint}", encoding.name());
    Err(located(&text, text.len(), &problem))
}
