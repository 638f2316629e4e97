//! How the time of a query grows with the number of parts in a file.

use std::path::Path;

use anyhow::Result;
use colex::{BuildOptions, Preset, Set, SetBuilder};
use fastrand::Rng;
use memchr::memmem;

use crate::figures::Bound::Each;
use crate::figures::Scope::All;
use crate::figures::{self, Contestant, Figures};
use crate::served::{Queries, digest, lines};
use crate::{Options, corpora};

const PARTS: [usize; 5] = [1, 4, 16, 64, 256];
const PRESETS: [(&str, Preset); 2] = [("default", Preset::Default), ("fast", Preset::Fast)];

const LOOKUPS: usize = 20_000;
const PATTERN_LEN: usize = 10;
const PATTERNS: usize = 100;
/// No more keys than these contain a rare pattern.
const RARE: usize = 100;

/// An operation of [`Queries`], a line for each query, and the digest of the right answers.
struct Workload {
    what: &'static str,
    operation: &'static str,
    text: Vec<u8>,
    expected: u64,
}

pub fn run(options: &Options) -> Result<()> {
    let text = std::fs::read(corpora::fetch(&options.data, "paths.txt")?)?;
    let keys = lines(&text);
    let workloads = [lookups(&keys), rare_patterns(&keys)];
    let scratch = tempfile::tempdir_in(&options.data)?;
    let mut all = Vec::from_iter(PARTS.map(|parts| Figures::new(&format!("{parts} parts"))));
    for (who, preset) in PRESETS {
        let build = |parts| in_parts(&keys, parts, preset, scratch.path());
        let sets = PARTS.into_iter().map(build).collect::<Result<Vec<_>>>()?;
        for (figures, set) in all.iter_mut().zip(&sets) {
            figures.set("kB", who, set.container().as_bytes().len() as f64 / 1e3);
        }
        for workload in &workloads {
            let times = race(workload, &sets, options.rounds)?;
            for (figures, time) in all.iter_mut().zip(times) {
                figures.set(workload.what, who, time);
            }
        }
    }
    figures::print("Paths in parts, with times in nanoseconds", &all, 1.0, |_| true);
    let [whole, _, _, many, _] = &mut all[..] else { return Ok(()) };
    many.set("rare pattern", "fast, one part", whole.get("rare pattern: fast").unwrap_or(f64::NAN));
    let target = figures::target("rare pattern", "fast", "fast, one part", &[Each(5.0, All)]);
    figures::print_targets("Targets", &all, &[target]);
    Ok(())
}

fn lookups(keys: &[&[u8]]) -> Workload {
    let mut rng = Rng::with_seed(1);
    let asked = Vec::from_iter((0..LOOKUPS).map(|_| keys[rng.usize(..keys.len())]));
    let text = asked.join(&b'\n');
    Workload { what: "key to id", operation: "lookup", text, expected: LOOKUPS as u64 }
}

fn rare_patterns(keys: &[&[u8]]) -> Workload {
    let mut rng = Rng::with_seed(1);
    let (mut patterns, mut expected) = (Vec::new(), 0);
    while patterns.len() < PATTERNS {
        let pieces = keys[rng.usize(..keys.len())].windows(PATTERN_LEN);
        let Some(pattern) = rng.choice(pieces) else { continue };
        let finder = memmem::Finder::new(pattern);
        let hits = keys.iter().filter(|key| finder.find(key).is_some());
        let hits = Vec::from_iter(hits.take(RARE + 1));
        if hits.len() <= RARE {
            patterns.push(pattern);
            expected += hits.into_iter().map(|key| digest(key)).sum::<u64>();
        }
    }
    Workload { what: "rare pattern", operation: "contain", text: patterns.join(&b'\n'), expected }
}

/// Returns a set of the sorted `keys`, divided into `parts` equal parts.
fn in_parts(keys: &[&[u8]], parts: usize, preset: Preset, scratch: &Path) -> Result<Set<'static>> {
    let mut sets = Vec::new();
    for range in keys.chunks(keys.len().div_ceil(parts)) {
        let mut builder =
            SetBuilder::with_options(BuildOptions::new().preset(preset).one_part(true));
        builder.extend(range);
        sets.push(builder.build()?);
    }
    let path = scratch.join(format!("{preset:?}-{parts}.colex"));
    Set::concat(&sets, &path)?;
    Ok(Set::open(&path)?)
}

/// The nanoseconds that each of `sets` takes for a query.
fn race(workload: &Workload, sets: &[Set<'_>], rounds: usize) -> Result<Vec<f64>> {
    let Workload { what, operation, ref text, expected } = *workload;
    let queries = &Queries::new(text, &sets[0]);
    let names = PARTS.map(|parts| parts.to_string());
    let mut contestants: Vec<Contestant<'_>> = Vec::new();
    for (name, set) in names.iter().zip(sets) {
        contestants.push((name, Box::new(move || queries.run(operation, set))));
    }
    let mut times = Figures::new(what);
    times.race(what, rounds, (queries.lines.len(), expected), contestants)?;
    Ok(names.iter().filter_map(|name| times.get(&format!("{what}: {name}"))).collect())
}
