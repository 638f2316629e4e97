//! Dictionaries beside fst, marisa, lexindex, SDSL and a plain scan.

mod chart;
mod corpus;
mod counting;
pub mod growth;
pub mod peers;
mod queries;
mod report;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use colex::{BytesMapBuilder, OpenOptions};

use crate::Options;
use crate::figures::Figures;
use crate::measure::race;
use corpus::{Corpus, Programs};
use queries::{Bench, QUERIES};

pub const CORPORA: [&str; 10] = [
    "english",
    "polish",
    "japanese",
    "icons",
    "paths",
    "dna16s",
    "places",
    "domains",
    "headwords",
    "urls",
];

#[derive(clap::Args)]
pub struct Args {
    /// Corpora by name, or files of your own with sorted, distinct keys. All ten by default.
    corpora: Vec<String>,
    /// Measure only these: `build`, `size`, or queries as the tables name them.
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Draw size against time in this SVG file.
    #[arg(long, conflicts_with = "only")]
    chart: Option<PathBuf>,
}

pub fn run(options: &Options, args: Args) -> Result<()> {
    let scratch = tempfile::tempdir_in(&options.data)?;
    let programs =
        Programs { peers: peers::compile(scratch.path())?, baseline: options.baseline()? };
    let wanted = |what: &str| args.only.is_empty() || args.only.iter().any(|only| only == what);
    let names =
        if args.corpora.is_empty() { CORPORA.map(String::from).into() } else { args.corpora };
    let mut all = Vec::new();
    for name in names {
        let mut figures = Figures::new(&name);
        let path = if CORPORA.contains(&name.as_str()) {
            crate::corpora::fetch(&options.data, &format!("{name}.txt"))?
        } else {
            PathBuf::from(&name)
        };
        let text = std::fs::read(&path).with_context(|| path.display().to_string())?;
        let corpus = Corpus::build(&path, &text, scratch.path(), &programs)?;
        if wanted("size") {
            corpus.measure_sizes(&mut figures)?;
        }
        if wanted("build") {
            corpus.measure_builds(&mut figures, options.rounds)?;
        }
        for (what, query) in QUERIES.into_iter().filter(|(what, _)| wanted(what)) {
            query(&mut Bench::new(what, &corpus, options.rounds, &mut figures))?;
        }
        all.push(figures);
    }
    report::print(&all, options.baseline.as_deref());
    if args.only.is_empty() {
        report::print_opening(open_times(scratch.path(), options.rounds)?);
    }
    if let Some(path) = args.chart {
        std::fs::write(path, chart::draw(&all))?;
    }
    Ok(())
}

/// The nanoseconds to map and open, without checksums, a map of about 1 MB and one of about 100 MB.
fn open_times(scratch: &Path, rounds: usize) -> Result<[f64; 2]> {
    const OPENS: usize = 2000;
    let mut rng = fastrand::Rng::with_seed(2);
    let mut random = |len| (0..len).map(|_| rng.alphanumeric()).collect::<String>();
    let paths = [10_000, 1_000_000].map(|keys| {
        let path = scratch.join(format!("open-{keys}"));
        let entries = (0..keys).map(|_| (random(12), random(86)));
        BytesMapBuilder::from_iter(entries).build()?.save(&path).map(|()| path)
    });
    let [small, large] = paths;
    let small = small?;
    let large = large?;
    let open = |path: &Path| {
        let open = || colex::BytesMap::try_from(OpenOptions::new().checksums(false).open(path)?);
        (0..OPENS).map(|_| open().expect("the file was just written").len()).sum()
    };
    Ok(race(rounds, OPENS, [("1 MB", &mut || open(&small)), ("100 MB", &mut || open(&large))]))
}
