//! What a search box and a spell checker ask: the best hits, suggestions, and keys within a text.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use aho_corasick::AhoCorasick;
use anyhow::{Context, Result};
use colex::{BuildOptions, Map, MapBuilder, Preset, Query};
use fastrand::Rng;
use memchr::memmem::Finder;
use symspell::{SymSpell, UnicodeStringStrategy, Verbosity};

use crate::figures::{self, Contestant, Figures, ratio};
use crate::measure::timed;
use crate::served::{digest, entry, lines};
use crate::{Options, corpora};

const BEST: usize = 10;

/// A map's entries, sorted by key, and that map as each preset builds it.
struct Counts<'t> {
    entries: Vec<(&'t str, u64)>,
    presets: [(&'static str, Map<'static>); 2],
}

impl<'t> Counts<'t> {
    fn new(text: &'t [u8], figures: &mut Figures) -> Result<Self> {
        let parse =
            |(key, value)| anyhow::Ok((str::from_utf8(key)?, str::from_utf8(value)?.parse()?));
        let mut entries: Vec<(&str, u64)> =
            lines(text).into_iter().filter_map(entry).map(parse).collect::<Result<_>>()?;
        entries.sort_unstable();
        let mut build = |who, preset| {
            let mut builder = MapBuilder::with_options(BuildOptions::new().preset(preset));
            builder.extend(entries.iter().copied());
            let (map, seconds) = timed(|| builder.build());
            let map = map?;
            figures.set("memory", who, map.container().as_bytes().len() as f64);
            figures.set("build", who, seconds);
            anyhow::Ok((who, map))
        };
        let presets = [build("default", Preset::Default)?, build("fast", Preset::Fast)?];
        Ok(Self { entries, presets })
    }

    /// A contestant for each preset, which runs `answer`.
    fn contestants<'a>(&'a self, answer: &'a dyn Fn(&Map<'_>) -> u64) -> Vec<Contestant<'a>> {
        self.presets.iter().map(|(who, map)| (*who, Box::new(move || answer(map)) as _)).collect()
    }
}

pub fn run(options: &Options) -> Result<()> {
    let read = |name| anyhow::Ok(std::fs::read(corpora::fetch(&options.data, name)?)?);
    let pairs = read("frequencies.tsv")?;
    let words = read("words.tsv")?;
    let prose = read("glosses.tsv")?;
    let mut all = ["frequencies", "words"].map(Figures::new);
    let pairs = Counts::new(&pairs, &mut all[0])?;
    best_hits(&pairs, &mut all[0], options.rounds)?;
    scan(&pairs, &prose, &mut all[0], options.rounds)?;
    let words = Counts::new(&words, &mut all[1])?;
    suggest(&words, &mut all[1], options.rounds)?;
    scan(&words, &prose, &mut all[1], options.rounds)?;

    let against_plain = |who| -> figures::Target {
        (format!("scan loose words: {who}"), Some(format!("scan plainly: {who}")), &[])
    };
    let ratios = [
        ratio("best ten", "fast", "a scan"),
        ratio("best ten", "default", "a scan"),
        ratio("suggest all", "fast", "symspell"),
        ratio("suggest one", "fast", "symspell"),
        ratio("scan a kB", "fast", "aho-corasick"),
        against_plain("default"),
        against_plain("fast"),
        ratio("the cost of parts", "loose words", "plain"),
    ];
    figures::print_targets("Ratios", &all, &ratios);
    figures::print("Queries, in nanoseconds", &all, 1.0, |name| {
        name.starts_with(['s']) || name.starts_with("best")
    });
    figures::print("Counts", &all, 1.0, |name| name.starts_with("count"));
    figures::print("Memory, in kB", &all, 1e3, |name| name.starts_with("memory"));
    figures::print("Building, in milliseconds", &all, 1e-3, |name| name.starts_with("build"));
    Ok(())
}

/// The ten keys with the highest values that contain one to three letters cut from a key.
fn best_hits(counts: &Counts<'_>, figures: &mut Figures, rounds: usize) -> Result<()> {
    let entries = &counts.entries;
    let mut rng = Rng::with_seed(1);
    let pieces = (1..=3).cycle().filter_map(|len| {
        let key = entries[rng.usize(..entries.len())].0;
        let piece = key.get(rng.usize(..key.len())..)?.get(..len)?;
        piece.chars().all(char::is_alphabetic).then_some(piece)
    });
    let patterns = Vec::from_iter(pieces.take(300));

    // The scan has the keys as one text, and the values beside it.
    let text = String::from_iter(entries.iter().flat_map(|&(key, _)| [key, "\n"]));
    let ends = Vec::from_iter(memchr::memchr_iter(b'\n', text.as_bytes()));
    let by_scan = |pattern: &&str| {
        let finder = Finder::new(pattern);
        let mut best = BinaryHeap::new();
        let (mut from, mut id) = (0, 0);
        while let Some(at) = finder.find(&text.as_bytes()[from..]) {
            id += ends[id..].iter().take_while(|&&end| end < from + at).count();
            let hit = (Reverse(entries[id].1), id);
            if best.len() < BEST {
                best.push(hit);
            } else if let Some(mut worst) = best.peek_mut().filter(|worst| hit < **worst) {
                *worst = hit;
            }
            from = ends[id];
        }
        best.iter().map(|&(_, id)| digest(entries[id].0.as_bytes())).sum::<u64>()
    };
    let by_colex = |map: &Map<'_>| {
        let hits = patterns.iter().flat_map(|pattern| map.highest(&Query::new().contains(pattern)));
        hits.flat_map(|hits| hits.take(BEST)).map(|(key, _)| digest(&key)).sum()
    };
    let mut contestants = counts.contestants(&by_colex);
    contestants.push(("a scan", Box::new(|| patterns.iter().map(by_scan).sum())));
    let expected = patterns.iter().map(by_scan).sum();
    figures.race("best ten", rounds, (patterns.len(), expected), contestants)
}

/// The resident memory of this process.
fn resident_bytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kibibytes: f64 = line.context("no VmRSS")?.trim().trim_end_matches(" kB").parse()?;
    Ok(1024.0 * kibibytes)
}

/// The keys within two edits of a key that has had one or two: all of them, and the best one.
fn suggest(counts: &Counts<'_>, figures: &mut Figures, rounds: usize) -> Result<()> {
    let entries = &counts.entries;
    let mut rng = Rng::with_seed(1);
    let mut misspell = |turn: usize| {
        let mut word = Vec::from_iter(entries[rng.usize(..entries.len())].0.chars());
        for _ in 0..=turn % 2 {
            let at = rng.usize(..word.len());
            match rng.u8(..4) {
                0 if word.len() > 1 => drop(word.remove(at)),
                1 if at > 0 => word.swap(at - 1, at),
                2 => word[at] = rng.lowercase(),
                _ => word.insert(at, rng.lowercase()),
            }
        }
        String::from_iter(word)
    };
    let typos = Vec::from_iter((0..2000).map(&mut misspell));

    let before = resident_bytes()?;
    let mut symspell = SymSpell::<UnicodeStringStrategy>::default();
    let ((), seconds) = timed(|| {
        for (key, count) in entries {
            symspell.load_dictionary_line(&format!("{key}\t{count}"), 0, 1, "\t");
        }
    });
    figures.set("memory", "symspell", resident_bytes()? - before);
    figures.set("build", "symspell", seconds);

    // The libraries count a few edits differently, so only the typos on which they agree are timed.
    for (what, taken) in [("suggest all", usize::MAX), ("suggest one", 1)] {
        let by_symspell = |typo: &&String| {
            let verbosity = if taken == 1 { Verbosity::Top } else { Verbosity::All };
            symspell
                .lookup(typo, verbosity, 2)
                .iter()
                .map(|found| digest(found.term.as_bytes()))
                .sum::<u64>()
        };
        let by_colex = |map: &Map<'_>, typo: &String| {
            let found = map.nearest(&Query::new().near(typo, 2)).into_iter().flatten();
            found.take(taken).map(|(key, _)| digest(&key)).sum::<u64>()
        };
        let agreed =
            typos.iter().filter(|typo| by_symspell(typo) == by_colex(&counts.presets[1].1, typo));
        let agreed = Vec::from_iter(agreed);
        eprintln!("{what}: the libraries agree on {} of {} typos", agreed.len(), typos.len());
        let answer = |map: &Map<'_>| agreed.iter().map(|typo| by_colex(map, typo)).sum();
        let mut contestants = counts.contestants(&answer);
        contestants.push(("symspell", Box::new(|| agreed.iter().map(by_symspell).sum())));
        figures.race(
            what,
            rounds,
            (agreed.len(), agreed.iter().map(by_symspell).sum()),
            contestants,
        )?;
    }
    Ok(())
}

/// Every occurrence of a key in the first megabyte of `prose`.
fn scan(counts: &Counts<'_>, prose: &[u8], figures: &mut Figures, rounds: usize) -> Result<()> {
    const KILOBYTES: usize = 1000;
    let text = &prose[..1000 * KILOBYTES];
    let (automaton, seconds) =
        timed(|| AhoCorasick::new(counts.entries.iter().map(|(key, _)| key)));
    let automaton = automaton?;
    figures.set("memory", "aho-corasick", automaton.memory_usage() as f64);
    figures.set("build", "aho-corasick", seconds);

    let place = |range: std::ops::Range<usize>| (range.start * range.len()) as u64;
    let by_automaton =
        || automaton.find_overlapping_iter(text).map(|found| place(found.range())).sum();
    let by_colex = |map: &Map<'_>| {
        map.scan(text, &Query::new()).into_iter().flatten().map(|found| place(found.range())).sum()
    };
    let mut contestants = counts.contestants(&by_colex);
    contestants.push(("aho-corasick", Box::new(by_automaton)));
    figures.race("scan a kB", rounds, (KILOBYTES, by_automaton()), contestants)?;
    scan_loosely(counts, text, figures, rounds)
}

/// The plain scan of `text` and that of loose words, in a whole file and in one of many parts.
fn scan_loosely(
    counts: &Counts<'_>,
    text: &[u8],
    figures: &mut Figures,
    rounds: usize,
) -> Result<()> {
    const MEMORY: u64 = 4 << 20;
    let mut builder =
        MapBuilder::with_options(BuildOptions::new().preset(Preset::Fast).memory(MEMORY));
    builder.extend(counts.entries.iter().copied());
    let in_parts = builder.build()?;
    figures.set("count", "parts", in_parts.stats().parts as f64);
    let maps = [
        ("default", &counts.presets[0].1),
        ("fast", &counts.presets[1].1),
        ("in parts", &in_parts),
    ];
    let loose_words = Query::new().loose(true).whole_words(true);
    for (what, query) in [("scan plainly", Query::new()), ("scan loose words", loose_words)] {
        let scan = |map: &Map<'_>| {
            let all = map.scan(text, &query).into_iter().flatten();
            all.map(|found| (found.range().start * found.range().len()) as u64).sum::<u64>()
        };
        let scan = &scan;
        let contestants =
            maps.map(|(who, map)| -> Contestant<'_> { (who, Box::new(move || scan(map))) });
        figures.race(what, rounds, (text.len() / 1000, scan(maps[0].1)), contestants.into())?;
    }
    let slowdown = |what| {
        Some(figures.get(&format!("{what}: in parts"))? / figures.get(&format!("{what}: fast"))?)
    };
    let [plain, loose] =
        ["scan plainly", "scan loose words"].map(|what| slowdown(what).unwrap_or(f64::NAN));
    figures.set("the cost of parts", "plain", plain);
    figures.set("the cost of parts", "loose words", loose);
    Ok(())
}
