//! The domain names in a block list, in any of the usual notations.
//!
//! ```text
//! ads.test                 a bare name
//! *.ads.test               a wildcard, as is .ads.test
//! ||ads.test^              a rule of an ad blocker
//! 0.0.0.0 ads.test         a line of a hosts file
//! # a comment              or one that starts with !
//! ```

use anyhow::Result;

use super::{Lines, Record, hosts};

/// The names that a hosts file gives to the machine itself. A list has them, but does not block them.
const LOCAL_NAMES: [&[u8]; 4] =
    [b"localhost", b"localhost.localdomain", b"local", b"broadcasthost"];
/// The options of an ad blocker's rule that leave it a block of the whole domain.
const HARMLESS_OPTIONS: [&[u8]; 3] = [b"", b"$important", b"$all"];

/// A kind of rule that a set of names cannot express.
#[derive(Clone, Copy)]
enum Unsupported {
    Exception,
    Cosmetic,
    Conditional,
    Pattern,
}

impl Unsupported {
    const ALL: [Self; 4] = [Self::Exception, Self::Cosmetic, Self::Conditional, Self::Pattern];

    fn description(self) -> &'static str {
        match self {
            Self::Exception => "exceptions (@@), so their names may still be blocked",
            Self::Cosmetic => "rules that hide elements of a page (##)",
            Self::Conditional => "rules with options ($), which block only some requests",
            Self::Pattern => "paths, patterns and other lines that are not domain names",
        }
    }
}

/// Each name is a record.
pub fn read(lines: &mut Lines<'_>, mut each: impl FnMut(Record<'_>) -> Result<()>) -> Result<()> {
    // For each kind of rule, the number of its first line and how many there are.
    let mut skipped = [None; Unsupported::ALL.len()];
    while let Some(len) = lines.advance_to_data(len_before_comment)? {
        for name in names_in(&lines.line()[..len]) {
            match name {
                Ok(name) => {
                    let whole = 0..name.len();
                    each(Record::new(name, &[whole], lines.record_line()))?;
                }
                Err(kind) => skipped[kind as usize].get_or_insert((lines.number(), 0_u64)).1 += 1,
            }
        }
    }
    for (kind, skipped) in Unsupported::ALL.into_iter().zip(skipped) {
        if let Some((first_line, count)) = skipped {
            lines.blame(first_line);
            lines.warn(&format!("skipped {}: {count} in all", kind.description()));
        }
    }
    Ok(())
}

/// Whether `line` is a rule of a block list that would block nothing as a key.
#[inline]
pub fn is_rule(line: &[u8]) -> bool {
    let is_marked = match line {
        [b'|', b'|', ..] => true,
        // `*.txt` is more likely a glob.
        [b'*', b'.', name @ ..] => name.contains(&b'.'),
        [b'0' | b'1', ..] => line.starts_with(b"0.0.0.0 ") || line.starts_with(b"127.0.0.1 "),
        _ => false,
    };
    is_marked && matches!(names_in(&line[..len_before_comment(line)])[..], [Ok(_), ..])
}

fn len_before_comment(line: &[u8]) -> usize {
    // A header such as `[Adblock Plus 2.0]` counts as a comment.
    if matches!(line.trim_ascii(), [b'!', ..] | [b'[', .., b']']) {
        return 0;
    }
    let Some(mark) = memchr::memchr(b'#', line) else { return line.len() };
    // In `news.test##.banner` the mark belongs to the rule, which does not block the name before it.
    let before = line[..mark].trim_ascii_start();
    let is_attached = !before.is_empty() && !before.iter().any(u8::is_ascii_whitespace);
    if is_attached { line.len() } else { mark }
}

/// Returns the names that a `rule` blocks, or the reason why it is skipped.
fn names_in(rule: &[u8]) -> Vec<Result<&[u8], Unsupported>> {
    let mut words = hosts::words(rule);
    match (words.next(), words.clone().next()) {
        (None, _) => Vec::new(),
        (Some(address), Some(_)) if hosts::is_address(address) => {
            let names = words.flat_map(|word| word.split(|&byte| byte == b','));
            names.filter(|name| !name.is_empty() && !is_local(name)).map(plain_name).collect()
        }
        _ => vec![name_in(rule.trim_ascii())],
    }
}

fn name_in(rule: &[u8]) -> Result<&[u8], Unsupported> {
    if rule.starts_with(b"@@") {
        return Err(Unsupported::Exception);
    } else if rule.contains(&b'#') {
        return Err(Unsupported::Cosmetic);
    }
    let Some(rule) = rule.strip_prefix(b"||") else { return plain_name(rule) };
    let (pattern, options) = rule.split_at(memchr::memchr(b'$', rule).unwrap_or(rule.len()));
    let pattern = pattern.strip_suffix(b"|").unwrap_or(pattern);
    let name = plain_name(pattern.strip_suffix(b"^").unwrap_or(pattern))?;
    if HARMLESS_OPTIONS.contains(&options) { Ok(name) } else { Err(Unsupported::Conditional) }
}

/// Returns the name in `text`, without a wildcard before it or a dot after it.
fn plain_name(text: &[u8]) -> Result<&[u8], Unsupported> {
    let name = text.strip_prefix(b"*.").or(text.strip_prefix(b".")).unwrap_or(text);
    let name = name.strip_suffix(b".").unwrap_or(name);
    if hosts::is_name(name) { Ok(name) } else { Err(Unsupported::Pattern) }
}

fn is_local(name: &[u8]) -> bool {
    LOCAL_NAMES.contains(&name)
        || name.starts_with(b"ip6-") && !name.contains(&b'.')
        || name == b"0.0.0.0"
}
