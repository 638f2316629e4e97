//! What a program gains and pays when it moves from fst.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use colex::{BuildOptions, FstMatcher, Map, MapBuilder, Preset, Streams};
use fastrand::Rng;
use fst::automaton::Subsequence;
use fst::{IntoStreamer, Streamer};

use crate::measure::race_all;
use crate::served::{digest, lines};
use crate::{Options, corpora, table};

const CORPORA: [&str; 5] = ["english", "polish", "japanese", "paths", "places"];
const DICTIONARIES: usize = 8;
const UNION_TARGET: f64 = 0.6;
const SUBSEQUENCE: &str = "aeo";

type FstMap = fst::Map<Vec<u8>>;

pub fn run(options: &Options) -> Result<()> {
    let mut rows = Vec::new();
    for corpus in CORPORA {
        let text = std::fs::read(corpora::fetch(&options.data, &format!("{corpus}.txt"))?)?;
        let (ours, theirs) = overlapping_maps(&lines(&text))?;
        let union = ratio(options, &mut || our_union(&ours), &mut || their_union(&theirs))?;
        let search = ratio(options, &mut || our_search(&ours), &mut || their_search(&theirs))?;
        let verdict = table::verdict(union <= UNION_TARGET);
        rows.push(vec![corpus.into(), format!("{search:.2}"), format!("{union:.2}"), verdict]);
    }
    let header = ["corpus", "Subsequence", "union of eight", &format!("at most {UNION_TARGET}")];
    table::print("Time with the balanced preset, as a multiple of fst's", &header, &rows);
    measure_programs(&options.data)
}

/// Gives each key to one random map, and then to a second, which may be the same.
fn overlapping_maps(keys: &[&[u8]]) -> Result<(Vec<Map<'static>>, Vec<FstMap>)> {
    let mut rng = Rng::with_seed(1);
    let mut shares = vec![Vec::new(); DICTIONARIES];
    for &key in keys {
        let owners = [rng.usize(..DICTIONARIES), rng.usize(..DICTIONARIES)];
        for owner in (0..DICTIONARIES).filter(|owner| owners.contains(owner)) {
            shares[owner].push((key, rng.u64(..1000)));
        }
    }
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for share in shares {
        let mut builder = MapBuilder::with_options(BuildOptions::new().preset(Preset::Balanced));
        builder.extend(share.iter().copied());
        ours.push(builder.build()?);
        theirs.push(fst::Map::from_iter(share)?);
    }
    Ok((ours, theirs))
}

/// Returns our time divided by theirs. Both functions return a digest of their answers.
fn ratio(
    options: &Options,
    ours: &mut dyn FnMut() -> u64,
    theirs: &mut dyn FnMut() -> u64,
) -> Result<f64> {
    let results = race_all(options.rounds, 1, &mut [("colex", ours), ("fst", theirs)]);
    ensure!(results[0].0 == results[1].0, "colex and fst answered differently");
    Ok(results[0].1 / results[1].1)
}

fn our_union(maps: &[Map<'_>]) -> u64 {
    let (mut union, mut sum) = (Streams::from_iter(maps).union(), 0);
    while let Some((key, found)) = union.next_key() {
        sum += digest(key) + found.iter().map(|one| one.index() as u64 * one.value()).sum::<u64>();
    }
    sum
}

fn their_union(maps: &[FstMap]) -> u64 {
    let (mut union, mut sum) = (fst::map::OpBuilder::from_iter(maps).union(), 0);
    while let Some((key, found)) = union.next() {
        sum += digest(key) + found.iter().map(|one| one.index as u64 * one.value).sum::<u64>();
    }
    sum
}

fn our_search(maps: &[Map<'_>]) -> u64 {
    let (mut found, mut sum) = (maps[0].search(FstMatcher::new(Subsequence::new(SUBSEQUENCE))), 0);
    while let Some(entry) = found.next_entry() {
        sum += digest(entry.key()) + entry.value();
    }
    sum
}

fn their_search(maps: &[FstMap]) -> u64 {
    let (mut found, mut sum) = (maps[0].search(Subsequence::new(SUBSEQUENCE)).into_stream(), 0);
    while let Some((key, value)) = found.next() {
        sum += digest(key) + value;
    }
    sum
}

/// Compiles a program that looks up one key, with each library and with none.
fn measure_programs(data: &Path) -> Result<()> {
    let colex = format!("colex = {{ path = '{}/../..'", env!("CARGO_MANIFEST_DIR"));
    let with_colex = "colex::Map::from_bytes(bytes).unwrap().get(key)";
    let programs = [
        ("no library", String::new(), "(bytes.len(), key)"),
        ("fst", "fst = '0.4.7'".into(), "fst::Map::new(bytes).unwrap().get(key)"),
        (
            "colex, only `std`",
            format!("{colex}, default-features = false, features = ['std'] }}"),
            with_colex,
        ),
        ("colex, default features", format!("{colex} }}"), with_colex),
    ];
    let (mut rows, mut bare_size) = (Vec::new(), None);
    for (name, dependency, lookup) in programs {
        let (size, seconds) = compile(data, &dependency, lookup)?;
        let added = size - *bare_size.get_or_insert(size);
        rows.push(vec![name.into(), table::grouped(added / 1000), format!("{seconds:.0}")]);
    }
    let header = ["with", "kB added, stripped", "first release build, CPU seconds"];
    table::print("A program that only calls `get`", &header, &rows);
    Ok(())
}

/// Returns the size of a program that prints `lookup`, and the CPU seconds of its first build.
fn compile(data: &Path, dependency: &str, lookup: &str) -> Result<(u64, f64)> {
    let folder = tempfile::tempdir_in(data)?;
    let manifest = format!(
        "[package]\nname = 'lookup'\nedition = '2024'\n[dependencies]\n{dependency}\n\
         [profile.release]\nstrip = true\n[workspace]\n"
    );
    let main = format!(
        "fn main() {{
            let [_, path, key] = &Vec::from_iter(std::env::args())[..] else {{ return }};
            let bytes = std::fs::read(path).unwrap();
            println!(\"{{:?}}\", {lookup});
        }}"
    );
    std::fs::create_dir(folder.path().join("src"))?;
    std::fs::write(folder.path().join("Cargo.toml"), manifest)?;
    std::fs::write(folder.path().join("src/main.rs"), main)?;

    let mut timed = Command::new("/usr/bin/time");
    timed.args(["--format", "%U %S", "cargo", "build", "--quiet", "--release"]);
    let output = timed.args(["--target-dir", "target"]).current_dir(&folder).output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "the program did not compile: {report}");
    let times = report.lines().last().unwrap_or_default().split(' ').map(str::parse::<f64>);
    let size = folder.path().join("target/release/lookup").metadata()?.len();
    Ok((size, times.sum::<Result<f64, _>>()?))
}
