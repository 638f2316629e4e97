//! `colex info`.

use std::path::PathBuf;

use anyhow::Result;
use colex::dag::{Dag, DegenerateString, RankOnlyDag};
use colex::tree::Tree;
use colex::xml::{self, XmlArchive, XmlIndex};
use colex::{AnyDictionary, Container, Kind};
use serde_json::{Map, Value as Json};

use crate::files::{in_file, open_container};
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
    if container.needs_upgrade() {
        facts.insert("needs_upgrade".into(), true.into());
    }
    let counts = counts(container).map_err(|error| in_file(&args.file, error))?;
    facts.extend(counts.into_iter().map(|(name, count)| (name.to_owned(), count)));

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

/// The named fields of `$stats`, as JSON members.
macro_rules! members {
    ($stats:expr; $($field:ident),*) => {{
        let stats = $stats;
        vec![$((stringify!($field), Json::from(stats.$field))),*]
    }};
}

type Counts = Vec<(&'static str, Json)>;

fn counts(container: Container<'_>) -> colex::Result<Counts> {
    let xml = |stats: xml::Stats| members!(stats; nodes, elements, attributes, texts, labels, value_bytes);
    Ok(match container.kind() {
        kind if kind.is_dictionary() => dictionary(AnyDictionary::try_from(container)?),
        Kind::Tree => members!(Tree::try_from(container)?.stats(); nodes, leaves, labels),
        Kind::XmlIndex => xml(XmlIndex::try_from(container)?.stats()),
        Kind::XmlArchive => xml(XmlArchive::try_from(container)?.stats()),
        Kind::Dag => {
            members!(Dag::try_from(container)?.stats(); nodes, named_nodes, explicit_nodes, path_weights, max_steps)
        }
        Kind::RankOnlyDag => {
            members!(RankOnlyDag::try_from(container)?.stats(); nodes, named_nodes, references)
        }
        Kind::DegenerateString => {
            members!(DegenerateString::try_from(container)?.stats(); sets, empty_sets, members)
        }
        _ => Vec::new(),
    })
}

fn dictionary(dictionary: AnyDictionary<'_>) -> Counts {
    let mut counts = members!(
        dictionary.stats(); keys, longest_key, trie_nodes, minimal_states, runs, states, edges, width
    );
    counts.retain(|(_, count)| !count.is_null());
    counts.push(("ids", dictionary.has_ids().into()));
    let stats = dictionary.stats();
    if let Some(preset) = stats.preset {
        counts.push(("preset", colex::names::of_preset(preset).into()));
    }
    if stats.one_part {
        counts.push(("one_part", true.into()));
    }
    if stats.values > stats.keys {
        counts.push(("values", stats.values.into()));
    }
    if stats.parts > 1 {
        counts.push(("parts", stats.parts.into()));
    }
    if dictionary.has_weights() && !dictionary.container().kind().has_numbers() {
        counts.push(("weights", true.into()));
    }
    if stats.has_counts {
        counts.push(("counts", true.into()));
    }
    if stats.has_word_index {
        counts.push(("word_index", true.into()));
    }
    if let Some(records) = stats.records {
        counts.push(("records", records.into()));
    }
    if stats.flat_bytes > 0 {
        counts.push(("flat_bytes", stats.flat_bytes.into()));
    }
    counts
}
