//! Dictionaries beside fst, marisa, SDSL and a plain scan.

mod chart;
mod corpus;
pub mod growth;
pub mod peers;
mod queries;
mod report;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use colex::{BuildOptions, BytesMapBuilder, OpenOptions};

use crate::measure::race;
use crate::process::Cost;
use corpus::Corpus;
use queries::Bench;

const CORPORA: [&str; 6] = ["english", "polish", "japanese", "icons", "paths", "dna16s"];

#[derive(clap::Args)]
pub struct Args {
    /// Corpora by name, or files of your own with sorted, distinct keys. All six by default.
    corpora: Vec<String>,
    /// How often each thing is timed.
    #[arg(long, default_value_t = 5)]
    rounds: usize,
    /// Draw size against lookup time in this SVG file.
    #[arg(long)]
    chart: Option<PathBuf>,
}

/// File sizes in bytes.
struct Sizes {
    text: f64,
    colex: f64,
    no_ids: f64,
    small: f64,
    fast: f64,
    marisa: f64,
    fst_map: f64,
    fst_set: f64,
    fm_index: f64,
}

/// All that was measured on one corpus. `queries.rs` says whose nanoseconds each array holds.
struct Figures {
    name: String,
    stats: colex::Stats,
    sizes: Sizes,
    builds: [Cost; 3],
    present: [f64; 6],
    absent: [f64; 3],
    reverse: [f64; 2],
    list: [f64; 3],
    prefix_list: [f64; 3],
    common_prefix: [f64; 3],
    exists: [f64; 2],
    rare: [f64; 2],
    common: [f64; 3],
    fuzzy: [f64; 2],
    regex: [f64; 2],
}

pub fn run(data: &Path, args: Args) -> Result<()> {
    let scratch = tempfile::tempdir_in(data)?;
    let peers = peers::compile(scratch.path())?;
    let names =
        if args.corpora.is_empty() { CORPORA.map(String::from).into() } else { args.corpora };
    let mut figures = Vec::new();
    for name in names {
        eprintln!("measuring {name}");
        let known = CORPORA.contains(&name.as_str());
        let path = if known {
            crate::corpora::fetch(data, &format!("{name}.txt"))?
        } else {
            PathBuf::from(&name)
        };
        let text = std::fs::read(&path).with_context(|| path.display().to_string())?;
        let corpus = Corpus::build(&path, &text, scratch.path(), &peers, args.rounds)?;
        figures.push(measure(name, &corpus, args.rounds)?);
    }
    report::print(&figures, open_times(scratch.path(), args.rounds)?);
    if let Some(path) = args.chart {
        std::fs::write(path, chart::draw(&figures))?;
    }
    Ok(())
}

fn measure(name: String, corpus: &Corpus<'_>, rounds: usize) -> Result<Figures> {
    let mut bench = Bench::new(corpus, rounds);
    let (present, [small, fast]) = bench.present()?;
    let sizes = Sizes {
        text: corpus.text.len() as f64,
        colex: corpus.colex.container().as_bytes().len() as f64,
        no_ids: corpus.colex_with(BuildOptions::new().ids(false))?.container().as_bytes().len()
            as f64,
        small: small as f64,
        fast: fast as f64,
        marisa: corpus.marisa_bytes as f64,
        fst_map: corpus.fst.as_fst().size() as f64,
        fst_set: fst::Set::from_iter(&corpus.keys)?.as_fst().size() as f64,
        fm_index: corpus.native.run("fm-size", Path::new("/dev/null")) as f64,
    };
    Ok(Figures {
        name,
        stats: corpus.colex.stats(),
        sizes,
        builds: corpus.builds,
        present,
        absent: bench.absent()?,
        reverse: bench.reverse()?,
        list: bench.list()?,
        prefix_list: bench.prefix_list()?,
        common_prefix: bench.common_prefix()?,
        exists: bench.exists()?,
        rare: bench.rare()?,
        common: bench.common()?,
        fuzzy: bench.fuzzy()?,
        regex: bench.regex()?,
    })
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
    let (small, large) = (small?, large?);
    let open = |path: &Path| {
        let open = || colex::BytesMap::try_from(OpenOptions::new().checksums(false).open(path)?);
        (0..OPENS).map(|_| open().expect("the file was just written").len()).sum()
    };
    Ok(race(rounds, OPENS, [("1 MB", &mut || open(&small)), ("100 MB", &mut || open(&large))]))
}
