//! `colex list`.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::ops::Bound;

use anyhow::Result;

use crate::file_args::{Dictionary, FileArgs};
use crate::folding::FoldingArgs;
use crate::output::{Field, Output, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex list words.colex --prefix riv
  colex list words.colex --from sea --to sun --count
  colex list words.colex --to rivet --reverse --limit 1    # the floor of rivet
  colex list counts.colex --json > counts.jsonl")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// Only the keys that start with P
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    prefix: Option<OsString>,
    #[command(flatten)]
    folding: FoldingArgs,
    /// Only KEY and the keys after it
    #[arg(long, value_name = "KEY", allow_hyphen_values = true)]
    from: Option<OsString>,
    /// Only the keys after KEY
    #[arg(long, value_name = "KEY", allow_hyphen_values = true, conflicts_with = "from")]
    after: Option<OsString>,
    /// Only KEY and the keys before it
    #[arg(long, value_name = "KEY", allow_hyphen_values = true)]
    to: Option<OsString>,
    /// Only the keys before KEY
    #[arg(long, value_name = "KEY", allow_hyphen_values = true, conflicts_with = "to")]
    before: Option<OsString>,
    /// Start from the last key
    #[arg(long)]
    reverse: bool,
    /// Stop after N keys
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// Print only the number of keys
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    let prefix = args.prefix.as_deref().unwrap_or_default().as_encoded_bytes();
    let bounds = (bound(&args.from, &args.after), bound(&args.to, &args.before));
    if !args.folding.is_exact() && !prefix.is_empty() {
        let query = args.folding.query().starts_with(prefix).range(bounds);
        return list_folded(&dictionary, &query, &args);
    }
    let mut keys = dictionary.range(bounds).within_prefix(prefix);
    let limit = args.limit.unwrap_or(u64::MAX);
    let mut out = Output::new(args.output);
    if args.count {
        return out.count(limit.min(keys.count() as u64));
    }
    let mark = 0..prefix.len();
    for _ in 0..limit {
        let entry = if args.reverse { keys.next_back_entry() } else { keys.next_entry() };
        let Some(entry) = entry else { break };
        out.entries(
            &[("key", Field::Marked(entry.key(), std::slice::from_ref(&mark)))],
            entry.values().with_weights(),
        )?;
    }
    out.finish()
}

/// Lists the keys of `query`, which can only be found in ascending order.
fn list_folded(dictionary: &Dictionary, query: &colex::Query, args: &Args) -> Result<bool> {
    let mut keys = dictionary.find(query)?;
    let mut out = Output::new(args.output);
    let limit = args.limit.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX);
    if args.count {
        return out.count(keys.take(limit).count() as u64);
    }
    let mut last_keys = VecDeque::new();
    let mut printed = 0;
    while printed < limit
        && let Some(entry) = keys.next_entry()
    {
        let marks = if out.highlights() { entry.highlights() } else { Vec::new() };
        if args.reverse {
            last_keys.push_front((entry.key().to_vec(), marks, entry.values().with_weights()));
            last_keys.truncate(limit);
        } else {
            out.entries(
                &[("key", Field::Marked(entry.key(), &marks))],
                entry.values().with_weights(),
            )?;
            printed += 1;
        }
    }
    for (key, marks, values) in last_keys {
        out.entries(&[("key", Field::Marked(&key, &marks))], values)?;
    }
    out.finish()
}

fn bound<'a>(closed: &'a Option<OsString>, open: &'a Option<OsString>) -> Bound<&'a [u8]> {
    match (closed, open) {
        (Some(key), _) => Bound::Included(key.as_encoded_bytes()),
        (_, Some(key)) => Bound::Excluded(key.as_encoded_bytes()),
        _ => Bound::Unbounded,
    }
}
