//! Globs as a shell or a `.gitignore` file has them.

use anyhow::{Context, Result};
use globset::GlobBuilder;

/// The regular expression that matches the paths which `glob` does.
pub fn to_regex(glob: &[u8]) -> Result<String> {
    let glob = str::from_utf8(glob).ok().context("the PATTERN of --path-glob must be UTF-8")?;
    let mut builder = GlobBuilder::new(glob);
    builder.literal_separator(true).backslash_escape(true).empty_alternates(true);
    let glob = builder.build()?;
    // That expression is over bytes. Over characters, a `?` or a class takes a whole one, and the case of
    // any script can be ignored. Only the stars have to stay as they are, to pass bytes that are not UTF-8.
    let over_characters = unescape_bytes(glob.regex().trim_start_matches("(?-u)"))?;
    Ok(format!("(?s){}", over_characters.replace(".*", "(?-u:.*)").replace("[^/]*", "(?-u:[^/]*)")))
}

/// `expression` with its escapes such as `\xc3\xa9` replaced by the characters that they spell.
fn unescape_bytes(expression: &str) -> Result<String> {
    let mut bytes = Vec::new();
    let mut rest = expression;
    while let Some((before, escape)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        let len = match escape.strip_prefix('x').and_then(|digits| digits.get(..2)) {
            Some(digits) => {
                bytes.push(u8::from_str_radix(digits, 16)?);
                "x00".len()
            }
            None => {
                bytes.extend(b"\\".iter().copied().chain(escape.bytes().next()));
                1
            }
        };
        rest = escape.get(len..).unwrap_or_default();
    }
    bytes.extend(rest.bytes());
    Ok(String::from_utf8(bytes)?)
}

/// Whether `glob` has something that means more to a shell than it does to `--glob`.
pub fn has_shell_syntax(glob: &[u8]) -> bool {
    let glob = String::from_utf8_lossy(glob);
    let mut in_braces = glob.split('{').skip(1).filter_map(|rest| rest.split_once('}'));
    glob.contains("**/") || in_braces.any(|(inside, _)| inside.contains(','))
}
