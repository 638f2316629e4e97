//! `colex list`.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::ops::Bound;

use anyhow::Result;
use colex::Meter;

use crate::answer::Answer;
use crate::file_args::{BroadFileArgs, Dictionary};
use crate::folding::FoldingArgs;
use crate::hits::{self, Hits};
use crate::output::{Output, OutputArgs};
use crate::parallel::ThreadArgs;
use crate::timeout::TimeoutArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex list words.colex --prefix riv
  colex list words.colex --from sea --to sun --count
  colex list words.colex --to rivet --reverse --limit 1    # the floor of rivet
  colex list counts.colex --json > counts.jsonl")]
pub struct Args {
    #[command(flatten)]
    file: BroadFileArgs,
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
    threads: ThreadArgs,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    let mut out = Output::new(args.output);
    let found = args
        .timeout
        .run(|meter| list(&dictionary, &args, meter, &mut Answer::new(&mut out, None)))?;
    out.flush()?;
    Ok(found)
}

fn list(
    dictionary: &Dictionary,
    args: &Args,
    meter: &Meter,
    answer: &mut Answer<'_>,
) -> Result<bool> {
    let prefix = args.prefix.as_deref().unwrap_or_default().as_encoded_bytes();
    let bounds = (bound(&args.from, &args.after), bound(&args.to, &args.before));
    let limit = args.limit.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX);
    let is_folded = !args.folding.is_exact() && !prefix.is_empty();
    let query = args.folding.query(meter).range(bounds);
    let query = if prefix.is_empty() { query } else { query.starts_with(prefix) };
    let mut keys = dictionary.range(bounds).within_prefix(prefix);

    Ok(match (args.count, args.reverse, is_folded) {
        (true, _, false) if dictionary.has_ids() => {
            answer.count(limit.min(keys.count()) as u64, meter)?
        }
        (true, ..) if args.limit.is_none() => {
            answer.count(dictionary.count_keys(&query)?, meter)?
        }
        (true, ..) => answer.count(dictionary.find(&query)?.take(limit).count() as u64, meter)?,
        (false, false, _) => hits::print(dictionary.find(&query)?, limit, args.threads, answer)?,
        (false, true, true) => print_last_first(dictionary.find(&query)?, limit, meter, answer)?,
        (false, true, false) => {
            let highlight = 0..prefix.len();
            let mut printed = 0;
            while printed < limit
                && let Some(entry) = keys.next_back_entry()
            {
                meter.check()?;
                let highlights = std::slice::from_ref(&highlight);
                answer.marked_key(entry.key(), highlights, entry.values().with_weights())?;
                printed += 1;
            }
            printed > 0
        }
    })
}

/// Prints the last `limit` of `hits` in reverse. They can only be found in ascending order.
fn print_last_first(
    mut hits: Hits<'_>,
    limit: usize,
    meter: &Meter,
    answer: &mut Answer<'_>,
) -> Result<bool> {
    let mut last_keys = VecDeque::new();
    while let Some(entry) = hits.next_entry() {
        let highlights = if answer.shows_highlights() { entry.highlights() } else { Vec::new() };
        last_keys.push_front((entry.key().to_vec(), highlights, entry.values()));
        last_keys.truncate(limit);
    }
    for (key, highlights, values) in &last_keys {
        meter.check()?;
        answer.marked_key(key, highlights, values.clone().with_weights())?;
    }
    Ok(!last_keys.is_empty())
}

fn bound<'a>(closed: &'a Option<OsString>, open: &'a Option<OsString>) -> Bound<&'a [u8]> {
    match (closed, open) {
        (Some(key), _) => Bound::Included(key.as_encoded_bytes()),
        (_, Some(key)) => Bound::Excluded(key.as_encoded_bytes()),
        _ => Bound::Unbounded,
    }
}
