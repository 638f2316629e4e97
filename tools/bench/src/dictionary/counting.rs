//! Counting a pattern, with and without the tables. Each count is checked against the plain keys.

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::Result;
use colex::{BuildOptions, Set};
use memchr::memmem;

use super::corpus::Corpus;
use super::queries::Bench;
use crate::command::race;
use crate::figures::{Contestant, Target, ratio};
use crate::measure::colex_command;

/// The patterns of each length.
const PATTERNS: usize = 40;
/// A pattern is rare if it has fewer occurrences.
const RARE: u64 = 100;

/// A count by colex, and the same by a scan of the corpus.
type Count = (&'static str, fn(&Set<'_>, &[u8]) -> u64, fn(&Corpus<'_>, &[u8]) -> u64);

const COUNTS: [Count; 3] = [
    ("nodes", |set, pattern| set.substring(pattern).count_nodes(), nodes_by_scanning),
    ("suffix", |set, pattern| set.with_suffix(pattern).count() as u64, endings_by_scanning),
    ("occurrences", |set, pattern| set.substring(pattern).count_occurrences(), occurrences_in_text),
];

fn occurrences<'a>(text: &'a [u8], pattern: &'a [u8]) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(pattern[0], text).filter(move |&at| text[at..].starts_with(pattern))
}

fn occurrences_in_text(corpus: &Corpus<'_>, pattern: &[u8]) -> u64 {
    occurrences(corpus.text, pattern).count() as u64
}

fn endings_by_scanning(corpus: &Corpus<'_>, pattern: &[u8]) -> u64 {
    memmem::find_iter(corpus.text, &[pattern, b"\n"].concat()).count() as u64
}

/// A key's new nodes are those past what it shares with the key before.
fn nodes_by_scanning(corpus: &Corpus<'_>, pattern: &[u8]) -> u64 {
    let mut before: &[u8] = &[];
    let mut nodes = 0;
    for key in &corpus.keys {
        let shared = key.iter().zip(before).take_while(|(a, b)| a == b).count();
        nodes += occurrences(&key[(shared + 1).saturating_sub(pattern.len())..], pattern).count();
        before = key;
    }
    nodes as u64
}

pub fn measure(bench: &mut Bench<'_>) -> Result<()> {
    with_tables(bench)?;
    as_processes(bench)
}

/// Pieces of 1 to 3 bytes cut from random keys, and rare strings of three such bytes.
fn with_tables(bench: &mut Bench<'_>) -> Result<()> {
    let corpus = bench.corpus;
    let set = &corpus.colex_with(BuildOptions::new().counts(true))?;
    bench.figures.set("size", "with counts", set.container().as_bytes().len() as f64);
    bench.figures.set("size", "without counts", corpus.default.container().as_bytes().len() as f64);

    let mut pieces = |len| {
        let pieces = (0..PATTERNS).map(|_| bench.random_piece(len).to_vec());
        Vec::from_iter(pieces.filter(|piece| !piece.is_empty()))
    };
    let mut groups = vec![("1 byte", pieces(1)), ("2 bytes", pieces(2)), ("3 bytes", pieces(3))];
    let mixed = (0..100_000).map(|_| [bench.random_piece(2), bench.random_piece(1)].concat());
    let is_rare = |pattern: &Vec<u8>| {
        pattern.len() == 3 && (1..RARE).contains(&set.substring(pattern).count_occurrences())
    };
    groups.push(("3 rare bytes", mixed.filter(is_rare).take(PATTERNS).collect()));

    for (group, patterns) in groups.iter().filter(|(_, patterns)| !patterns.is_empty()) {
        for (what, by_colex, by_scanning) in COUNTS {
            let expected = patterns.iter().map(|pattern| by_scanning(corpus, pattern)).sum();
            let all = Box::new(move || patterns.iter().map(|pattern| by_colex(set, pattern)).sum());
            let mut contestants: Vec<Contestant<'_>> = vec![(group, all)];
            if (what, *group) == ("occurrences", "2 bytes") {
                let (file, _) = corpus.share(what, patterns.iter())?;
                contestants.push(("SDSL", Box::new(move || corpus.native.run(what, &file))));
            }
            bench.figures.race(what, bench.rounds, (patterns.len(), expected), contestants)?;
        }
    }

    let rare = bench.patterns_in(6..=16, 1..=100, PATTERNS);
    let scan = || rare.iter().flat_map(|rare| memmem::find_iter(corpus.text, rare)).count() as u64;
    let work = (rare.len(), scan());
    bench.figures.race("a rare pattern", bench.rounds, work, vec![("memmem", Box::new(scan))])
}

/// Counts of the corpus's commonest letter, by whole processes.
fn as_processes(bench: &mut Bench<'_>) -> Result<()> {
    let corpus = bench.corpus;
    let mut letters = BTreeMap::<char, u64>::new();
    for _ in 0..1000 {
        let key = String::from_utf8_lossy(bench.random_key());
        for letter in key.chars().filter(|letter| letter.is_alphabetic()) {
            *letters.entry(letter).or_default() += 1;
        }
    }
    let commonest = letters.into_iter().max_by_key(|&(_, count)| count);
    let letter = commonest.map_or('e', |(letter, _)| letter).to_string();
    let search = |preset: &str, arguments: &[&str]| -> Result<Command> {
        let mut colex = colex_command()?;
        colex.arg("search").arg(corpus.file(preset)).arg(&letter).arg("--count").args(arguments);
        Ok(colex)
    };
    for (what, flags) in [("`--count`", &[][..]), ("`-i --count`", &["-i"])] {
        let mut grep = Command::new("grep");
        grep.args(["--text", "-c"]).args(flags).arg(&letter).arg(corpus.path);
        race(
            bench.figures,
            what,
            bench.rounds,
            [("fast", search("fast", flags)?), ("grep", grep)],
        )?;
    }
    race(bench.figures, "`--count`", bench.rounds, [("default", search("default", &[])?)])?;
    race(
        bench.figures,
        "`--nodes --count`",
        bench.rounds,
        [("default", search("default", &["--nodes"])?)],
    )
}

pub fn ratios() -> Vec<Target> {
    let mut ratios = vec![ratio("size", "with counts", "without counts")];
    for (what, ..) in COUNTS {
        for group in ["1 byte", "2 bytes", "3 bytes"] {
            ratios.push(ratio(what, group, "3 rare bytes"));
        }
        let scan = Some("a rare pattern: memmem".to_owned());
        ratios.push((format!("{what}: 2 bytes"), scan, &[]));
    }
    ratios.push(ratio("occurrences", "2 bytes", "SDSL"));
    let keys = Some("`--count`: default".to_owned());
    ratios.push(("`--nodes --count`: default".to_owned(), keys, &[]));
    for what in ["`--count`", "`-i --count`"] {
        ratios.push(ratio(what, "fast", "grep"));
    }
    ratios
}
