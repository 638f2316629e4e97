//! `colex search`.

use std::ffi::{OsStr, OsString};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use colex::{AnyValue, Levenshtein, Regex};
use regex_automata::{meta, util::syntax};

use crate::dictionary::{Dictionary, FileArgs};
use crate::output::{Field, Output, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Prints the keys that contain PATTERN, in byte order.

Examples:
  colex search words.colex ive
  colex search words.colex ing --suffix --count
  colex search words.colex rivr --fuzzy 1
  colex search words.colex 'tion(s|al)$' --regex
  colex search paths.colex -- -dev    # a pattern that starts with a hyphen")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The bytes to look for
    pattern: OsString,
    /// Find the keys that end in PATTERN
    #[arg(long, group = "mode")]
    suffix: bool,
    /// Find the keys that at most N edits of one character turn into PATTERN
    #[arg(long, value_name = "N", group = "mode")]
    fuzzy: Option<u32>,
    /// Find the keys in which PATTERN, a regular expression, matches anywhere
    #[arg(long, group = "mode")]
    regex: bool,
    /// Find trie nodes instead of keys: the prefixes of keys that end in PATTERN
    #[arg(long, group = "mode")]
    nodes: bool,
    /// Print nothing, and answer by the exit status
    #[arg(long, conflicts_with = "count")]
    exists: bool,
    /// Print only the number of hits
    #[arg(long)]
    count: bool,
    /// Stop after N hits, which need not be the first in byte order
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<bool> {
    search(&args.file.dictionary()?, &args)
}

/// Answers from `$hits`, keys in byte order. The iterators have `next_entry` but no trait for it.
macro_rules! report {
    ($args:expr, $hits:expr, $marks:expr) => {{
        let (mut hits, mut report) = ($hits, Report::new($args, $marks));
        while report.wants_more() {
            let Some(hit) = hits.next_entry() else { break };
            report.add(hit.key(), hit.values())?;
        }
        report.finish()
    }};
}

type Substring<'a> = colex::Substring<'a, 'a, AnyValue<'static>>;

fn search(dictionary: &Dictionary, args: &Args) -> Result<bool> {
    let pattern = args.pattern.as_encoded_bytes();
    if args.suffix {
        report!(args, dictionary.with_suffix(pattern), |key| vec![tail(key, pattern)])
    } else if let Some(distance) = args.fuzzy {
        let text =
            args.pattern.to_str().context("--fuzzy counts characters, so PATTERN must be UTF-8")?;
        report!(args, dictionary.search(Levenshtein::new(text, distance)?), |_| Vec::new())
    } else if args.regex {
        let pattern = regex_text(&args.pattern);
        let hits = dictionary.search(Regex::new(&pattern)?);
        let finder = std::cell::LazyCell::new(|| {
            meta::Builder::new().syntax(syntax::Config::new().utf8(false)).build(&pattern).ok()
        });
        report!(args, hits, |key| {
            finder.iter().flat_map(|finder| finder.find_iter(key)).map(|hit| hit.range()).collect()
        })
    } else if args.exists {
        Ok(dictionary.substring(pattern).exists())
    } else if args.nodes {
        nodes(&dictionary.substring(pattern), dictionary.stats().trie_nodes, args)
    } else {
        containing(&dictionary.substring(pattern), args)
    }
}

fn containing(substring: &Substring<'_>, args: &Args) -> Result<bool> {
    let pattern = args.pattern.as_encoded_bytes();
    let marks = |key: &[u8]| {
        memchr::memmem::find_iter(key, pattern).map(|at| at..at + pattern.len()).collect()
    };
    match args.limit {
        None if args.count => Output::new(args.output).count(substring.count_keys()),
        None => report!(args, substring.sorted_keys(), marks),
        // Any few hits come at once, where the first in byte order would need all of them.
        Some(limit) => {
            let (mut hits, mut found) = (substring.keys(), Vec::new());
            while found.len() < limit {
                let Some(hit) = hits.next_entry() else { break };
                found.push((hit.key().to_vec(), hit.values()));
            }
            found.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            let mut report = Report::new(args, marks);
            found.into_iter().try_for_each(|(key, values)| report.add(&key, values))?;
            report.finish()
        }
    }
}

/// No builder makes more trie nodes, but a small file can have far more.
const MOST_SORTED: u64 = 4_000_000_000;

fn nodes(substring: &Substring<'_>, trie_nodes: u64, args: &Args) -> Result<bool> {
    let mut out = Output::new(args.output);
    if args.count && args.limit.is_none() {
        return out.count(substring.count_nodes());
    }
    if args.limit.is_none() && trie_nodes > MOST_SORTED {
        let count = substring.count_nodes();
        ensure!(count <= MOST_SORTED, "{count} trie nodes are too many to sort; give --limit");
    }
    let (mut nodes, mut prefix, mut found) = (substring.nodes(), Vec::new(), Vec::new());
    while Some(found.len()) != args.limit && nodes.next_prefix(&mut prefix) {
        found.push(Box::<[u8]>::from(&*prefix));
    }
    if args.count {
        return out.count(found.len() as u64);
    }
    found.sort_unstable();
    for prefix in found {
        let marks = [tail(&prefix, args.pattern.as_encoded_bytes())];
        out.record(&[("prefix", Field::Marked(&prefix, &marks))])?;
    }
    out.finish()
}

/// Where `suffix` is in `key`.
fn tail(key: &[u8], suffix: &[u8]) -> Range<usize> {
    key.len().saturating_sub(suffix.len())..key.len()
}

/// An expression that is not UTF-8 is one over bytes, as it is for `grep` in the C locale.
fn regex_text(pattern: &OsStr) -> String {
    let spell = |&byte: &u8| match byte.is_ascii() {
        true => char::from(byte).to_string(),
        false => format!(r"\x{byte:02x}"),
    };
    match pattern.to_str() {
        Some(text) => text.to_owned(),
        None => format!("(?-u){}", String::from_iter(pattern.as_encoded_bytes().iter().map(spell))),
    }
}

/// Makes of the hits what the user asked for: records, their number, or just the exit status.
struct Report<'a, F> {
    args: &'a Args,
    out: Output,
    /// Finds what to highlight in a key.
    marks: F,
    hits: usize,
}

impl<'a, F: Fn(&[u8]) -> Vec<Range<usize>>> Report<'a, F> {
    fn new(args: &'a Args, marks: F) -> Self {
        Self { args, out: Output::new(args.output), marks, hits: 0 }
    }

    fn wants_more(&self) -> bool {
        Some(self.hits) != if self.args.exists { Some(1) } else { self.args.limit }
    }

    fn add<'v>(&mut self, key: &[u8], values: impl Iterator<Item = AnyValue<'v>>) -> Result<()> {
        self.hits += 1;
        if self.args.exists || self.args.count {
            return Ok(());
        }
        let marks = if self.out.highlights() { (self.marks)(key) } else { Vec::new() };
        self.out.entries(&[("key", Field::Marked(key, &marks))], values)
    }

    fn finish(mut self) -> Result<bool> {
        if self.args.count {
            return self.out.count(self.hits as u64);
        }
        self.out.flush()?;
        Ok(self.hits > 0)
    }
}
