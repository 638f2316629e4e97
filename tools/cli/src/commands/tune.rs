//! `colex tune`.

use std::hint::black_box;
use std::io::IsTerminal;
use std::time::Instant;

use anyhow::Result;
use clap::builder::Resettable;
use colex::{AnyBuilder, Duplicates};

use crate::file_args::Dictionary;
use crate::origins::Origins;
use crate::output::{Field, Output, OutputArgs, Progress};
use crate::source_args::SourceArgs;
use crate::writer_args::{WriterArgs, parse_width};

#[derive(clap::Args)]
#[command(
    mut_arg("json", |arg| {
        arg.help("Print JSON Lines").help_heading("Output").conflicts_with(Resettable::Reset)
    }),
    after_help = "\
Builds the dictionary in memory at each width, and prints a row for each between rows for the plain \
trie and the minimal automaton:
  runs       the fewest states that the width allows, before repair
  states     the states after repair, which makes the automaton deterministic
  bytes      the size of the file
  lookup_ns  the time to look up a key
  exists_ns  the time to learn whether any key contains 6 bytes cut from one
  search_ns  the time to find up to 10 such keys

Examples:
  colex tune words.txt
  colex tune counts.tsv --values u64 --preset small --widths 4,16,64"
)]
pub struct Args {
    /// The widths to try
    #[arg(long, alias = "width", value_name = "P,...", value_parser = parse_width)]
    #[arg(value_delimiter = ',', default_value = "1,2,4,8,16,32,64,128,256")]
    widths: Vec<u32>,
    #[command(flatten)]
    writer: WriterArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(mut args: Args) -> Result<bool> {
    let json = args.source.take_json();
    let mut progress = Progress::new(args.writer.quiet);
    let kind = args.source.kind();
    let mut builder = AnyBuilder::of_kind(
        kind,
        args.source.build_options(&args.writer, Some(args.widths[0]))?.one_part(true),
    );
    let origins = args.source.read(
        &args.writer,
        Origins::new(None),
        &mut progress,
        |key, value, weight| {
            builder.insert_weighted(key, value, weight);
            Ok(())
        },
    )?;
    let build = |builder: AnyBuilder, progress: &mut Progress| {
        builder.build_with_progress(|stage| progress.show(stage))
    };
    let mut dictionary = build(builder, &mut progress).map_err(|error| match error {
        colex::Error::ConflictingValues { .. } => origins.explain(error, kind),
        _ => error.into(),
    })?;
    let stats = dictionary.stats();
    let queries = Queries::sample(&dictionary);

    progress.clear();
    let mut table = Table::new(json)?;
    table.row("trie", &[("states", stats.trie_nodes)])?;
    for (nth, &width) in args.widths.iter().enumerate() {
        if nth > 0 {
            // Standard input can be read only once, and this holds the same keys in less memory.
            let options = args
                .source
                .build_options(&args.writer, Some(width))?
                .duplicates(Duplicates::All)
                .one_part(true);
            let mut builder = AnyBuilder::of_kind(kind, options);
            let mut entries = dictionary.iter();
            while let Some(entry) = entries.next_entry() {
                for (value, weight) in entry.values().with_weights() {
                    let weight = if kind.has_numbers() { colex::AnyValue::None } else { weight };
                    builder.insert_weighted(entry.key(), value, weight);
                }
            }
            drop(entries);
            dictionary = build(builder, &mut progress)?;
        }
        progress.show("timing queries");
        let row = queries.measure(&dictionary);
        progress.clear();
        table.row("colex", &row)?;
    }
    table.row("minimal", &[("states", stats.minimal_states.unwrap_or_default())])?;
    Ok(true)
}

/// The same queries for every width.
struct Queries {
    keys: Vec<Vec<u8>>,
    patterns: Vec<Vec<u8>>,
}

impl Queries {
    const MAX_KEYS: u64 = 10_000;
    const MAX_KEY_BYTES: usize = 1 << 20;
    const MAX_PATTERNS: usize = 200;
    const PATTERN_BYTES: usize = 6;
    const HITS: usize = 10;

    fn sample(dictionary: &Dictionary) -> Self {
        let mut rng = fastrand::Rng::with_seed(0);
        let mut entries = dictionary.iter();
        let mut keys = Vec::new();
        while let Some(entry) = entries.next_entry() {
            if rng.u64(..dictionary.len()) < Self::MAX_KEYS {
                keys.push(entry.key().to_vec());
            }
        }
        rng.shuffle(&mut keys);
        let mut bytes = 0;
        keys.retain(|key| {
            bytes += key.len();
            bytes - key.len() < Self::MAX_KEY_BYTES
        });
        let cut = |key: &Vec<u8>| {
            let len = key.len().min(Self::PATTERN_BYTES);
            key[rng.usize(..=key.len() - len)..][..len].to_vec()
        };
        Self { patterns: keys.iter().take(Self::MAX_PATTERNS).map(cut).collect(), keys }
    }

    fn measure(&self, dictionary: &Dictionary) -> [(&'static str, u64); 7] {
        let stats = dictionary.stats();
        let search = |pattern: &[u8]| dictionary.substring(pattern).keys().take(Self::HITS).count();
        [
            ("width", stats.width),
            ("runs", stats.runs.unwrap_or_default()),
            ("states", stats.states),
            ("bytes", dictionary.container().as_bytes().len() as u64),
            ("lookup_ns", time(&self.keys, |key| dictionary.get(key))),
            ("exists_ns", time(&self.patterns, |pattern| dictionary.substring(pattern).exists())),
            ("search_ns", time(&self.patterns, search)),
        ]
    }
}

/// The nanoseconds that `answer` takes for each query, in the fastest of three rounds.
fn time<T>(queries: &[Vec<u8>], answer: impl Fn(&[u8]) -> T) -> u64 {
    let round = || {
        let start = Instant::now();
        for query in queries {
            black_box(answer(black_box(query)));
        }
        start.elapsed().as_nanos() as u64
    };
    round().min(round()).min(round()) / queries.len().max(1) as u64
}

/// Rows as JSON, or under a header: with tabs, or on a terminal in aligned columns.
struct Table {
    out: Output,
    json: bool,
}

impl Table {
    const COLUMNS: [&str; 7] =
        ["width", "runs", "states", "bytes", "lookup_ns", "exists_ns", "search_ns"];

    fn new(json: bool) -> Result<Self> {
        let mut table = Self { out: Output::new(OutputArgs { json, null: false }), json };
        if !json {
            table.cells("automaton", Self::COLUMNS.map(String::from))?;
        }
        Ok(table)
    }

    fn row(&mut self, automaton: &str, numbers: &[(&str, u64)]) -> Result<()> {
        if self.json {
            let mut fields = vec![("automaton", Field::Bytes(automaton.as_bytes()))];
            fields.extend(numbers.iter().map(|&(name, number)| (name, Field::Number(number))));
            self.out.record(&fields)?;
        } else {
            let cell = |column| match numbers.iter().find(|&&(name, _)| name == column) {
                Some((_, number)) => number.to_string(),
                None => "-".to_owned(),
            };
            self.cells(automaton, Self::COLUMNS.map(cell))?;
        }
        self.out.flush()
    }

    fn cells(&mut self, first: &str, rest: [String; 7]) -> Result<()> {
        if std::io::stdout().is_terminal() {
            let rest = rest.map(|cell| format!(" {cell:>9}")).concat();
            self.out.line(format_args!("{first:9}{rest}"))
        } else {
            self.out.line(format_args!("{first}\t{}", rest.join("\t")))
        }
    }
}
