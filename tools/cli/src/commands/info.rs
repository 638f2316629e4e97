//! `colex info`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use colex::{Container, Dictionary};
use serde_json::{Map, Value as Json, json};

use crate::dictionary::{Value, with_dictionary};
use crate::files::open_container;
use crate::output::{Output, OutputArgs, escape};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex info words.colex
  colex info words.colex --json | jq .sections")]
pub struct Args {
    /// A colex file of any kind
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<bool> {
    let container = open_container(&args.file)?;
    let sections: Map<_, _> = (container.sections().iter())
        .map(|section| (section.name().to_owned(), section.size().into()))
        .collect();
    let mut facts = Map::new();
    facts.insert("kind".into(), container.kind().to_string().into());
    facts.insert("version".into(), container.version().into());
    facts.insert("bytes".into(), container.as_bytes().len().into());
    if let Json::Object(counts) = counts(&args.file, container)? {
        facts.extend(counts);
    }

    let mut out = Output::new(OutputArgs::default());
    if args.json {
        facts.insert("sections".into(), sections.into());
        out.line(Json::from(facts))?;
    } else {
        for (name, value) in facts {
            out.line(format_args!("{name}\t{}", value.to_string().trim_matches('"')))?;
        }
        for (name, bytes) in sections {
            out.line(format_args!("section\t{}\t{bytes}", escape(name.as_bytes())))?;
        }
    }
    out.flush()?;
    Ok(true)
}

fn counts(path: &Path, container: Container<'static>) -> Result<Json> {
    with_dictionary!(path, container, |dictionary| Ok(dictionary_counts(&dictionary)))
}

fn dictionary_counts<V: Value>(dictionary: &Dictionary<'_, V>) -> Json {
    let stats = dictionary.stats();
    json!({
        "keys": stats.keys,
        "longest_key": stats.longest_key,
        "ids": dictionary.has_ids(),
        "trie_nodes": stats.trie_nodes,
        "minimal_states": stats.minimal_states,
        "runs": stats.runs,
        "states": stats.states,
        "edges": stats.edges,
        "width": stats.width,
    })
}
