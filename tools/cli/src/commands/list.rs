//! `colex list`.

use std::ffi::OsString;
use std::ops::Bound;

use anyhow::Result;

use crate::dictionary::FileArgs;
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
    let mut keys = dictionary.range::<&[u8]>(bounds).within_prefix(prefix);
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
            entry.values(),
        )?;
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
