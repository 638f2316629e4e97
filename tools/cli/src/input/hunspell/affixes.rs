//! What the affix file beside a dictionary says about how to read that.
//!
//! ```text
//! SET UTF-8           the encoding of both files
//! FLAG long           how flags are written
//! FORBIDDENWORD Fw    the flag of misspellings
//! NEEDAFFIX Na        the flag of stems that are not words by themselves, as is ONLYINCOMPOUND
//! OCONV ĳ ij          a replacement that turns a stored word into its written form
//! AF 2                the number of aliases,
//! AF AaBb             and for each the flags that its number, from 1, stands for in the dictionary
//! AF AaFw
//! ```

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use colex::encoding::Encoding;

use super::super::limits::Limits;
use super::super::lines::{Ending, Lines};
use super::super::{compressed, source};
use super::conversions::Conversions;

#[derive(Default)]
pub struct AffixFile {
    /// What follows `SET`.
    encoding_name: Option<String>,
    form: FlagForm,
    forbidden: Option<Vec<u8>>,
    /// The flags of stems that need an affix, or that occur only in compounds.
    incomplete: Vec<Vec<u8>>,
    /// Each `OCONV` pattern with its replacement, not yet decoded.
    output_conversions: Vec<[Vec<u8>; 2]>,
    /// The flags of each alias. The first `AF` line has their number instead, so an alias is an index.
    aliases: Vec<Vec<u8>>,
}

/// How one flag is written.
#[derive(Clone, Copy, Default)]
enum FlagForm {
    #[default]
    Byte,
    TwoBytes,
    /// A decimal number. Commas stand between those.
    Number,
    /// A character in UTF-8.
    Character,
}

impl AffixFile {
    /// Reads the affix file of the dictionary at `path`, if there is one.
    pub fn beside(path: &Path, limits: Limits) -> Result<Option<Self>> {
        let Some(path) = find_beside(path) else { return Ok(None) };
        let name = source::name(&path);
        let reader = source::unpack_within(source::open(&path)?, limits.unpacking);
        let reader = reader.with_context(|| name.clone())?;
        // Flags may be any bytes, whatever the encoding is.
        let mut lines = Lines::over(name, reader, Ending::Any, limits);
        let mut affixes = Self::default();
        while lines.advance().with_context(|| lines.location())? {
            affixes.add(lines.line());
        }
        Ok(Some(affixes))
    }

    fn add(&mut self, line: &[u8]) {
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let (Some(keyword), Some(argument)) = (words.next(), words.next()) else { return };
        match (keyword, argument) {
            (b"SET", name) => {
                self.encoding_name.get_or_insert_with(|| String::from_utf8_lossy(name).into());
            }
            (b"FLAG", b"long") => self.form = FlagForm::TwoBytes,
            (b"FLAG", b"num") => self.form = FlagForm::Number,
            (b"FLAG", b"UTF-8") => self.form = FlagForm::Character,
            (b"FORBIDDENWORD", flag) => self.forbidden = Some(flag.to_vec()),
            (b"NEEDAFFIX" | b"PSEUDOROOT" | b"ONLYINCOMPOUND", flag) => {
                self.incomplete.push(flag.to_vec())
            }
            // The first `OCONV` line has only their number.
            (b"OCONV", pattern) => {
                let replacement = words.next().filter(|word| !word.starts_with(b"#"));
                self.output_conversions
                    .extend(replacement.map(|new| [pattern.to_vec(), new.to_vec()]));
            }
            (b"AF", flags) => self.aliases.push(flags.to_vec()),
            _ => {}
        }
    }

    pub fn names_encoding(&self) -> bool {
        self.encoding_name.is_some()
    }

    /// The encoding of the dictionary, unless it has a name that is not known.
    pub fn encoding(&self) -> Option<Encoding> {
        let name = self.encoding_name.as_deref().unwrap_or("ISO8859-1");
        Encoding::named(name.trim_start_matches("microsoft-").trim_end_matches("-2533"))
    }

    /// Returns the `OCONV` table, decoded from `encoding` as the dictionary is.
    pub fn output_conversions(&self, encoding: Option<Encoding>) -> Conversions {
        let decoded = |bytes: &Vec<u8>| {
            let mut text = String::new();
            match encoding.map(|encoding| encoding.decoder().decode(bytes, &mut text, true)) {
                Some(Ok(())) => text.into_bytes(),
                _ => bytes.clone(),
            }
        };
        let mut conversions = Conversions::default();
        for [pattern, replacement] in &self.output_conversions {
            conversions.add(decoded(pattern), decoded(replacement));
        }
        conversions
    }

    /// Whether a word that has `flags` after its slash is a misspelling.
    pub fn forbids(&self, flags: &[u8]) -> bool {
        self.forbidden.as_ref().is_some_and(|forbidden| self.has(flags, forbidden))
    }

    /// Whether a stem that has `flags` after its slash is not a word by itself.
    pub fn is_incomplete(&self, flags: &[u8]) -> bool {
        self.incomplete.iter().any(|flag| self.has(flags, flag))
    }

    fn has(&self, flags: &[u8], wanted: &[u8]) -> bool {
        let flags = if self.aliases.is_empty() {
            flags
        } else {
            let alias = number(flags).filter(|&alias| alias > 0);
            alias.and_then(|alias| self.aliases.get(alias)).map_or(&[][..], Vec::as_slice)
        };
        match self.form {
            FlagForm::Byte => flags.contains(&wanted[0]),
            FlagForm::TwoBytes => flags.chunks_exact(2).any(|flag| wanted.starts_with(flag)),
            FlagForm::Number => {
                let mut numbers = flags.split(|&byte| byte == b',').filter_map(number);
                numbers.any(|flag| Some(flag) == number(wanted))
            }
            FlagForm::Character => {
                let wanted = String::from_utf8_lossy(wanted).chars().next();
                String::from_utf8_lossy(flags).chars().any(|flag| Some(flag) == wanted)
            }
        }
    }
}

fn number(text: &[u8]) -> Option<usize> {
    str::from_utf8(text).ok()?.parse().ok()
}

/// The affix file of the dictionary at `path`. Either file may be compressed.
fn find_beside(path: &Path) -> Option<PathBuf> {
    if path == Path::new("-") {
        return None;
    }
    let ends = || compressed::EXTENSIONS.into_iter();
    let lowercase = path.to_string_lossy().to_ascii_lowercase();
    let is_compressed = ends().any(|end| lowercase.ends_with(end));
    let plain = if is_compressed { path.with_extension("") } else { path.to_owned() };
    let extensions = ["aff".to_owned(), "AFF".to_owned()].into_iter();
    let extensions = extensions.chain(ends().map(|end| format!("aff{end}")));
    extensions.map(|extension| plain.with_extension(extension)).find(|path| path.is_file())
}
