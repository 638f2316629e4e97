//! `colex search`.

use std::ffi::OsString;

use anyhow::{Context, Result, ensure};
use colex::{Meter, Query};

use super::MAX_VISITED;
use crate::answer::Answer;
use crate::file_args::{BroadFileArgs, Dictionary};
use crate::folding::FoldingArgs;
use crate::output::{Field, message};
use crate::parallel::ThreadArgs;
use crate::queries::QueryArgs;
use crate::timeout::TimeoutArgs;
use crate::{hits, path_glob};

#[derive(clap::Args)]
#[command(after_help = "\
Prints the keys that contain every PATTERN, in byte order.

Examples:
  colex search words.colex ive
  colex search paths.colex -i python3 numpy
  colex search paths.colex --glob '*.desktop'
  colex search paths.colex --path-glob '**/bin/*.{sh,py}'
  colex search paths.colex numpy --prefix usr/lib/ --not test --not .pyc
  colex search words.colex ing --suffix --count
  colex search words.colex ss --occurrences
  colex search words.colex rivr --fuzzy 1
  colex search words.colex 'tion(s|al)$' --regex
  colex search counts.colex ar --top 5
  colex search words.colex e --after here --limit 20    # the next page
  colex search paths.colex -- -dev    # a pattern that starts with a hyphen")]
pub struct Args {
    #[command(flatten)]
    file: BroadFileArgs,
    /// The bytes to look for [default: each line of standard input by itself, which then starts
    /// the lines that answer it]
    #[arg(value_name = "PATTERN")]
    patterns: Vec<OsString>,
    /// Find the keys that end in PATTERN
    #[arg(long, group = "mode")]
    suffix: bool,
    /// Find the keys that match PATTERN as a glob, with *, ? and [...]
    #[arg(long, group = "mode")]
    glob: bool,
    /// Like --glob, with a shell's rules: * stops at a slash, **/ does not, and {a,b} matches
    /// either
    #[arg(long, group = "mode")]
    path_glob: bool,
    /// Find the keys within N insertions, deletions or substitutions of PATTERN
    #[arg(long, value_name = "N", group = "mode")]
    fuzzy: Option<u32>,
    /// With --fuzzy, find the keys that contain something within N edits of PATTERN
    #[arg(long, requires = "fuzzy", conflicts_with_all = ["suffix", "glob", "path_glob", "regex", "nodes", "occurrences"])]
    anywhere: bool,
    /// Find the keys in which PATTERN, a regular expression, matches anywhere
    #[arg(long, group = "mode")]
    regex: bool,
    /// Find trie nodes instead of keys: the prefixes of keys that end in PATTERN
    #[arg(long, group = "mode", conflicts_with_all = ["folding", "top", "after"])]
    nodes: bool,
    /// Print how often PATTERN occurs in all keys, overlapping occurrences included
    #[arg(long, group = "mode", conflicts_with_all = ["folding", "top", "after", "exists", "limit"])]
    occurrences: bool,
    /// Only the keys that start with P
    #[arg(long, value_name = "P", allow_hyphen_values = true, conflicts_with_all = ["nodes", "occurrences"])]
    prefix: Option<OsString>,
    /// Only the keys that do not contain TEXT; it may be given several times
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["nodes", "occurrences"])]
    not: Vec<OsString>,
    #[command(flatten)]
    folding: FoldingArgs,
    /// Only set the exit status; with queries from standard input, print those that match
    #[arg(long, conflicts_with = "count")]
    exists: bool,
    /// Print only the number of hits
    #[arg(long)]
    count: bool,
    /// Print the K hits that have the highest values or weights, the highest first
    #[arg(long, value_name = "K", conflicts_with_all = ["exists", "count", "limit"])]
    top: Option<usize>,
    /// Only the keys that come after KEY in byte order
    #[arg(long, value_name = "KEY", allow_hyphen_values = true)]
    after: Option<OsString>,
    /// Stop after the first N keys, or after any N trie nodes
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

pub fn run(args: Args) -> Result<bool> {
    ensure!(!args.nodes || args.patterns.len() <= 1, "--nodes takes one PATTERN");
    ensure!(!args.occurrences || args.patterns.len() <= 1, "--occurrences takes one PATTERN");
    let dictionary = match args.top {
        Some(_) => {
            args.file.dictionary_with_weights("--limit gives the first hits in byte order")?
        }
        None => args.file.dictionary()?,
    };
    let patterns = Vec::from_iter(args.patterns.iter().map(|pattern| pattern.as_encoded_bytes()));
    let first = args.patterns.first().map(OsString::as_os_str);
    let found =
        args.queries.answer_each(first, args.timeout, |line, meter, answer| match first {
            Some(_) => search(&dictionary, &patterns, &args, meter, answer),
            None => search(&dictionary, &[line], &args, meter, answer),
        })?;
    let has_star = patterns.iter().any(|pattern| pattern.contains(&b'*'));
    if !found && has_star && args.is_plain() && !args.exists {
        message("hint: a * in PATTERN stands for itself; with --glob it stands for any text");
    }
    if args.glob && patterns.iter().any(|pattern| path_glob::has_shell_syntax(pattern)) {
        message(
            "hint: to --glob, **/ needs a slash and {a,b} stands for itself; --path-glob reads them \
             as a shell does",
        );
    }
    Ok(found)
}

impl Args {
    /// Whether a pattern is just bytes to find within a key, or at its end.
    fn is_plain(&self) -> bool {
        !self.glob && !self.path_glob && !self.regex && self.fuzzy.is_none() && !self.nodes
    }

    fn query(&self, patterns: &[&[u8]], meter: &Meter) -> Result<Query> {
        let mut query = self.folding.query(meter).swaps(false);
        for &pattern in patterns {
            query = match self.fuzzy {
                Some(distance) => {
                    let text = str::from_utf8(pattern).ok();
                    let problem = "--fuzzy counts characters, so PATTERN must be UTF-8";
                    let text = text.context(problem)?;
                    if self.anywhere {
                        query.contains_near(text, distance)
                    } else {
                        query.near(text, distance)
                    }
                }
                None if self.suffix => query.ends_with(pattern),
                None if self.glob => query.glob(pattern),
                None if self.path_glob => query.regex(path_glob::to_regex(pattern)?),
                None if self.regex => query.regex(regex_text(pattern)),
                None => query.contains(pattern),
            };
        }
        if let Some(prefix) = &self.prefix {
            query = query.starts_with(prefix.as_encoded_bytes());
        }
        for text in &self.not {
            query = query.excludes(text.as_encoded_bytes());
        }
        if let Some(key) = &self.after {
            query = query.after(key.as_encoded_bytes());
        }
        Ok(query)
    }
}

/// Answers one query, and says whether it has a hit.
fn search(
    dictionary: &Dictionary,
    patterns: &[&[u8]],
    args: &Args,
    meter: &Meter,
    answer: &mut Answer<'_>,
) -> Result<bool> {
    let asks_more = args.after.is_some() || args.prefix.is_some() || !args.not.is_empty();
    let is_substring = args.is_plain() && !args.suffix && args.folding.is_exact() && !asks_more;
    match patterns {
        [pattern] if args.exists && (is_substring || args.nodes) => {
            return answer.exists(dictionary.substring(pattern).exists());
        }
        [pattern] if args.nodes => return nodes(dictionary, pattern, args, meter, answer),
        [pattern] if args.occurrences => {
            let substring = dictionary.substring(pattern).meter(meter);
            let parts = Vec::from_iter(0..dictionary.stats().parts as usize);
            let in_part = |index| Ok(substring.count_occurrences_in_part(index));
            return answer.count(args.threads.sum(parts, in_part)?, meter);
        }
        _ => {}
    }
    let query = args.query(patterns, meter)?;
    if let Some(top) = args.top {
        let mut printed = 0;
        let mut hits = dictionary.highest(&query)?;
        while printed < top
            && let Some(hit) = hits.next_entry()
        {
            answer.key(&hit)?;
            printed += 1;
        }
        return Ok(printed > 0);
    }
    let mut hits = dictionary.find(&query)?;
    match args.limit {
        _ if args.exists => answer.exists(hits.next_entry().is_some()),
        Some(limit) if args.count => answer.count(hits.take(limit).count() as u64, meter),
        None if args.count => answer.count(hits::count(hits, args.threads)?, meter),
        limit => hits::print(hits, limit.unwrap_or(usize::MAX), args.threads, answer),
    }
}

fn nodes(
    dictionary: &Dictionary,
    pattern: &[u8],
    args: &Args,
    meter: &Meter,
    answer: &mut Answer<'_>,
) -> Result<bool> {
    let substring = dictionary.substring(pattern).meter(meter);
    if args.count && args.limit.is_none() {
        return answer.count(substring.count_nodes(), meter);
    }
    if args.limit.is_none() && dictionary.stats().trie_nodes > MAX_VISITED {
        let count = substring.count_nodes();
        ensure!(count <= MAX_VISITED, "{count} trie nodes are too many to sort; give --limit");
    }
    let mut nodes = substring.nodes();
    let mut prefix = Vec::new();
    let mut found = Vec::new();
    while Some(found.len()) != args.limit && nodes.next_prefix(&mut prefix) {
        found.push(Box::<[u8]>::from(&*prefix));
    }
    if args.count {
        return answer.count(found.len() as u64, meter);
    }
    meter.check()?;
    found.sort_unstable();
    for prefix in &found {
        meter.check()?;
        let mark = prefix.len().saturating_sub(pattern.len())..prefix.len();
        answer.record(&[("prefix", Field::Marked(prefix, &[mark]))])?;
    }
    Ok(!found.is_empty())
}

/// An expression that is not UTF-8 is one over bytes, as it is for `grep` in the C locale.
fn regex_text(pattern: &[u8]) -> String {
    let spell = |&byte: &u8| {
        if byte.is_ascii() { char::from(byte).to_string() } else { format!(r"\x{byte:02x}") }
    };
    match str::from_utf8(pattern) {
        Ok(text) => text.to_owned(),
        Err(_) => format!("(?-u){}", String::from_iter(pattern.iter().map(spell))),
    }
}
