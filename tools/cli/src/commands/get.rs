//! `colex get`.

use std::ffi::OsString;

use anyhow::Result;

use crate::answer::Answer;
use crate::file_args::{Dictionary, FileArgs};
use crate::folding::FoldingArgs;
use crate::output::Field;
use crate::queries::QueryArgs;
use crate::timeout::TimeoutArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints each key that is there, once for each value in a map. The exit status is 1 if any is not. \
A dictionary of records is searched by names and aliases, and prints each record under its main name.

Examples:
  colex get words.colex river rivers
  colex get words.colex dna -i
  colex get counts.colex < queries.txt")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The keys [default: the lines of standard input]
    #[arg(value_name = "KEY")]
    keys: Vec<OsString>,
    #[command(flatten)]
    folding: FoldingArgs,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    if dictionary.stats().records.is_some() {
        return get_records(&dictionary, &args);
    } else if !args.folding.is_exact() {
        return get_folded(&dictionary, &args);
    }
    let has_weighted_strings =
        dictionary.has_weights() && !dictionary.container().kind().has_numbers();
    let first_is_all = dictionary.stats().values == dictionary.len() && !has_weighted_strings;
    args.queries.look_up_all(&dictionary, &args.keys, |keys, out| {
        let mut found = 0;
        for (key, first) in keys.iter().zip(dictionary.get_many(keys)) {
            let fields = [("key", Field::Bytes(key))];
            if first_is_all {
                out.entries(&fields, first.map(|value| (value, colex::AnyValue::None)))?;
            } else {
                out.entries(&fields, dictionary.get_all(key).with_weights())?;
            }
            found += u64::from(first.is_some());
        }
        Ok(found)
    })
}

/// Prints every key that equals a query but for what is ignored.
fn get_folded(dictionary: &Dictionary, args: &Args) -> Result<bool> {
    args.queries.answer_all(&args.keys, |keys, out| {
        let shows_query = args.keys.is_empty() && out.is_json();
        let mut found = 0;
        for &key in keys {
            let mut answer = Answer::new(out, shows_query.then_some(key));
            let is_found = args.timeout.run(|meter| {
                let mut spellings = dictionary.find(&args.folding.query(meter).equals(key))?;
                let mut is_found = false;
                while let Some(entry) = spellings.next_entry() {
                    answer.key(&entry)?;
                    is_found = true;
                }
                Ok(is_found)
            })?;
            found += u64::from(is_found);
        }
        Ok(found)
    })
}

/// Prints the records that have a query as their main name or as an alias.
fn get_records(dictionary: &Dictionary, args: &Args) -> Result<bool> {
    args.queries.answer_all(&args.keys, |keys, out| {
        let mut answered = 0;
        for &key in keys {
            let mut answer = Answer::new(out, args.keys.is_empty().then_some(key));
            let records = args.timeout.run(|meter| {
                Ok(dictionary.find_records(&args.folding.query(meter).equals(key))?)
            })?;
            records.iter().try_for_each(|record| answer.found(record))?;
            answered += u64::from(!records.is_empty());
        }
        Ok(answered)
    })
}
