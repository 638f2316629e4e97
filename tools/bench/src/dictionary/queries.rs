//! The timed queries. Each run's answers are checked against the plain list of keys.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use colex::{BuildOptions, Levenshtein, Matcher, Preset, Regex, Set};
use fastrand::Rng;
use fst::{IntoStreamer, Streamer};
use memchr::memmem::Finder;

use super::corpus::Corpus;
use super::peers::{ForFst, by_lexindex};
use crate::figures::{Contestant, Figures};
use crate::served::{Queries, digest, drain};

/// About how many bytes of keys one run of lookups reads, unless that is over `MOST_QUERIES` keys.
const QUERY_BYTES: usize = 3_000_000;
const MOST_QUERIES: usize = 100_000;

type Query = fn(&mut Bench<'_>) -> Result<()>;

pub const QUERIES: [(&str, Query); 15] = [
    ("key to id", present),
    ("absent key", absent),
    ("id to key", reverse),
    ("list all", list),
    ("list by prefix", prefix_list),
    ("common-prefix search", common_prefix),
    ("substring exists", exists),
    ("rare pattern", rare),
    ("folded pattern", folded),
    ("middling pattern", middling),
    ("common pattern", common),
    ("middling count", middling_count),
    ("counting", super::counting::measure),
    ("fuzzy", fuzzy),
    ("regex", regex),
];

fn digests<K: AsRef<[u8]>>(keys: impl IntoIterator<Item = K>) -> u64 {
    keys.into_iter().map(|key| digest(key.as_ref())).sum()
}

/// The sum of the digests of the keys in a stream of fst's.
fn drain_fst<A: fst::Automaton>(builder: fst::map::StreamBuilder<'_, A>) -> u64 {
    let mut stream = builder.into_stream();
    let mut sum = 0;
    while let Some((key, _)) = stream.next() {
        sum += digest(key);
    }
    sum
}

/// One query on one corpus.
pub struct Bench<'c> {
    what: &'static str,
    pub corpus: &'c Corpus<'c>,
    pub rounds: usize,
    pub figures: &'c mut Figures,
    rng: Rng,
}

/// A library that runs in this process, and its way to answer a list of queries.
type Rival<'a> = (&'a str, &'a dyn Fn(&[&[u8]]) -> u64);

impl<'c> Bench<'c> {
    pub fn new(
        what: &'static str,
        corpus: &'c Corpus<'c>,
        rounds: usize,
        figures: &'c mut Figures,
    ) -> Self {
        Self { what, corpus, rounds, figures, rng: Rng::with_seed(1) }
    }

    /// Times `operation` on `queries` for every form of colex, the baseline, the C++ library
    /// `native` and the `rivals`. `expected` is the digest of the right answers, and times are
    /// divided by the number of work units.
    fn race<Q: AsRef<[u8]>>(
        &mut self,
        operation: &str,
        queries: &[Q],
        (units, expected): (usize, u64),
        native: Option<&str>,
        rivals: &[Rival<'_>],
    ) -> Result<()> {
        let corpus = self.corpus;
        let (file, text) = corpus.share(self.what, queries.iter())?;
        let file = &file;
        let queries = &Queries::new(&text, &corpus.default);
        let mut all: Vec<Contestant<'_>> = Vec::new();
        for (who, set) in corpus.forms() {
            all.push((who, Box::new(move || queries.run(operation, set))));
        }
        let baselines = corpus.baselines.iter().map(|(who, server)| (*who, server));
        for (who, server) in baselines.chain(native.map(|who| (who, &corpus.native))) {
            all.push((who, Box::new(move || server.run(operation, file))));
        }
        if let Some(index) = &corpus.lexindex
            && let Some(run) = by_lexindex(index, operation, queries)
        {
            all.push(("lexindex", run));
        }
        for &(who, answer) in rivals {
            all.push((who, Box::new(move || answer(&queries.lines))));
        }
        self.figures.race(self.what, self.rounds, (units, expected), all)
    }

    pub fn random_key(&mut self) -> &'c [u8] {
        self.corpus.keys[self.rng.usize(..self.corpus.keys.len())]
    }

    fn random_ids(&mut self) -> Vec<usize> {
        let Corpus { keys, text, .. } = self.corpus;
        let count = (QUERY_BYTES * keys.len() / text.len()).clamp(1, MOST_QUERIES);
        (0..count).map(|_| self.rng.usize(..keys.len())).collect()
    }

    pub fn random_piece(&mut self, len: usize) -> &'c [u8] {
        let key =
            std::iter::repeat_with(|| self.random_key()).take(1000).find(|key| key.len() >= len);
        key.map_or(b"", |key| &key[self.rng.usize(..=key.len() - len)..][..len])
    }

    /// Returns up to `count` pieces of keys whose length is in `lens`, and whose number of matches
    /// is in `keys`.
    pub fn patterns_in(
        &mut self,
        lens: RangeInclusive<usize>,
        keys: RangeInclusive<usize>,
        count: usize,
    ) -> Vec<&'c [u8]> {
        let fast = &self.corpus.fast;
        let keys_with = |piece: &[u8]| fast.substring(piece).keys().take(keys.end() + 1).count();
        let pieces = lens.cycle().take(50_000).map(|len| self.random_piece(len));
        pieces.filter(|piece| keys.contains(&keys_with(piece))).take(count).collect()
    }

    /// Pieces of 2 to 16 bytes that 0.3% to 3% of all keys contain.
    fn middling_patterns(&mut self) -> Vec<&'c [u8]> {
        let keys = self.corpus.keys.len();
        self.patterns_in(2..=16, (3 * keys).div_ceil(1000)..=3 * keys / 100, 20)
    }

    fn random_keys(&mut self) -> Vec<&'c [u8]> {
        self.random_ids().into_iter().map(|id| self.corpus.keys[id]).collect()
    }

    /// Checks that every form of colex turns some ids into their keys and back.
    fn check_ids(&mut self) -> Result<()> {
        for id in self.random_ids() {
            let key = self.corpus.keys[id];
            for (who, set) in self.corpus.forms() {
                let right =
                    set.id(key)? == Some(id as u64) && set.key(id as u64)?.as_deref() == Some(key);
                ensure!(right, "{who} has a wrong id");
            }
        }
        Ok(())
    }
}

fn found_by_fst(corpus: &Corpus<'_>, keys: &[&[u8]]) -> u64 {
    keys.iter().filter_map(|key| std::hint::black_box(corpus.fst.get(key))).count() as u64
}

fn present(bench: &mut Bench<'_>) -> Result<()> {
    bench.check_ids()?;
    let corpus = bench.corpus;
    let keys = bench.random_keys();
    let small = corpus.colex_with(BuildOptions::new().preset(Preset::Small))?;
    let batched = |set: &Set<'_>, keys: &[&[u8]]| {
        set.id_many(keys).map_or(0, |ids| ids.flatten().count() as u64)
    };
    let rivals: [Rival<'_>; 4] = [
        ("fst", &|keys| found_by_fst(corpus, keys)),
        ("small", &|keys| keys.iter().filter_map(|key| small.id(key).ok()?).count() as u64),
        ("default, batched", &|keys| batched(&corpus.default, keys)),
        ("fast, batched", &|keys| batched(&corpus.fast, keys)),
    ];
    bench.race("lookup", &keys, (keys.len(), keys.len() as u64), Some("marisa"), &rivals)
}

/// Keys with one byte replaced by another of the corpus, and not present.
fn absent(bench: &mut Bench<'_>) -> Result<()> {
    let corpus = bench.corpus;
    let changed = bench.random_keys().into_iter().filter_map(|key| {
        let mut key = key.to_vec();
        let at = bench.rng.choice(0..key.len())?;
        let other = bench.random_key();
        key[at] = *bench.rng.choice(other)?;
        corpus.keys.binary_search(&&key[..]).is_err().then_some(key)
    });
    let keys = Vec::from_iter(changed);
    bench.race(
        "lookup",
        &keys,
        (keys.len(), 0),
        Some("marisa"),
        &[("fst", &|keys| found_by_fst(corpus, keys))],
    )
}

/// Id to key. For scale, fst looks the same keys up.
fn reverse(bench: &mut Bench<'_>) -> Result<()> {
    let corpus = bench.corpus;
    let keys = bench.random_keys();
    let by_fst = |keys: &[&[u8]]| {
        digests(keys.iter().filter(|key| std::hint::black_box(corpus.fst.get(key)).is_some()))
    };
    bench.race(
        "reverse",
        &keys,
        (keys.len(), digests(&keys)),
        Some("marisa"),
        &[("fst's lookup", &by_fst)],
    )
}

/// Listing all keys, for each key.
fn list(bench: &mut Bench<'_>) -> Result<()> {
    for (who, set) in bench.corpus.forms() {
        ensure!(set.iter().eq(bench.corpus.keys.iter().copied()), "{who} listed wrong keys");
    }
    list_under(bench, &[b""])
}

/// Listing under the shortest prefix of a random key that at most 100 keys have, likewise.
fn prefix_list(bench: &mut Bench<'_>) -> Result<()> {
    let corpus = bench.corpus;
    let keys = bench.random_keys();
    let prefixes = keys.into_iter().step_by(40).filter_map(|key| {
        (0..=key.len())
            .map(|len| &key[..len])
            .find(|prefix| corpus.with_prefix(prefix).len() <= 100)
    });
    list_under(bench, &Vec::from_iter(prefixes))
}

fn list_under(bench: &mut Bench<'_>, prefixes: &[&[u8]]) -> Result<()> {
    let corpus = bench.corpus;
    let listed = || prefixes.iter().flat_map(|prefix| corpus.with_prefix(prefix));
    let under = |prefix: &&[u8]| match *prefix {
        [] => drain_fst(corpus.fst.range()),
        prefix => drain_fst(corpus.fst.range().ge(prefix).lt([prefix, &[0xff; 8]].concat())),
    };
    let by_fst = |prefixes: &[&[u8]]| prefixes.iter().map(under).sum();
    bench.race(
        "predictive",
        prefixes,
        (listed().count(), digests(listed())),
        Some("marisa"),
        &[("fst", &by_fst)],
    )
}

/// The keys that are prefixes of two keys joined.
fn common_prefix(bench: &mut Bench<'_>) -> Result<()> {
    let corpus = bench.corpus;
    let keys = bench.random_keys();
    let texts = Vec::from_iter(keys.into_iter().map(|key| [key, bench.random_key()].concat()));
    let prefixes = texts.iter().flat_map(|text| (0..=text.len()).map(|len| &text[..len]));
    let expected = digests(prefixes.filter(|prefix| corpus.keys.binary_search(prefix).is_ok()));
    let fst = corpus.fst.as_fst();
    let by_fst = |text: &&[u8]| {
        let nodes = text.iter().scan(fst.root(), |node, &byte| {
            *node = fst.node(node.transition_addr(node.find_input(byte)?));
            Some(node.is_final())
        });
        let finals = [fst.root().is_final()].into_iter().chain(nodes).enumerate();
        digests(finals.filter(|&(_, is_final)| is_final).map(|(len, _)| &text[..len]))
    };
    let rivals: [Rival<'_>; 1] = [("fst", &|texts| texts.iter().map(by_fst).sum())];
    bench.race("common-prefix", &texts, (texts.len(), expected), Some("marisa"), &rivals)
}

/// Whether six bytes cut from a key occur.
fn exists(bench: &mut Bench<'_>) -> Result<()> {
    let patterns = Vec::from_iter((0..20_000).map(|_| bench.random_piece(6)));
    bench.race("count", &patterns, (patterns.len(), patterns.len() as u64), Some("SDSL"), &[])
}

/// The keys that contain 6 to 16 bytes cut from a key, if at most 100 do.
fn rare(bench: &mut Bench<'_>) -> Result<()> {
    let patterns = bench.patterns_in(6..=16, 1..=100, 100);
    containing(bench, &patterns)
}

/// Like [`rare`], for whole characters, ignoring case and accents. Each form also finds the same
/// patterns exactly, and loosely. The forms are checked against each other.
fn folded(bench: &mut Bench<'_>) -> Result<()> {
    let forms = bench.corpus.forms();
    let Corpus { default, fast, .. } = bench.corpus;
    let find = |set: &Set<'_>, pattern: &str| {
        let query = colex::Query::new().ignore_case(true).ignore_accents(true).contains(pattern);
        drain!(set.find(&query).expect("a pattern is always well formed"))
    };
    let is_rare = |pattern: &&str| {
        let query = colex::Query::new().ignore_case(true).ignore_accents(true).contains(pattern);
        fast.find(&query).is_ok_and(|hits| (1..=100).contains(&hits.take(101).count()))
    };
    let pieces = (6..=16).cycle().take(50_000).map(|len| bench.random_piece(len));
    let patterns = pieces.filter_map(|piece| str::from_utf8(piece).ok()).filter(is_rare);
    let patterns = &Vec::from_iter(patterns.take(100));
    let names = forms.map(|(who, _)| format!("{who}, exact"));
    let all_loose = |set: &Set<'_>| -> u64 {
        let queries =
            patterns.iter().map(|pattern| colex::Query::new().loose(true).contains(pattern));
        queries.filter_map(|query| set.find(&query).ok()).map(|found| drain!(found)).sum()
    };
    let mut all: Vec<Contestant<'_>> = Vec::new();
    let all_folded = |set| patterns.iter().map(|pattern| find(set, pattern)).sum::<u64>();
    let expected = all_folded(default);
    let exactly =
        patterns.iter().flat_map(|pattern| lines_with(bench.corpus.text, pattern.as_bytes()));
    let only_folded = expected - digests(exactly);
    for ((who, set), name) in forms.into_iter().zip(&names) {
        let exact = move |pattern: &&str| drain!(set.substring(pattern).sorted_keys());
        all.push((who, Box::new(move || all_folded(set))));
        all.push((name, Box::new(move || only_folded + patterns.iter().map(exact).sum::<u64>())));
    }
    let only_loose = all_loose(default) - expected;
    for (who, set) in [("default, loose", default), ("fast, loose", fast)] {
        all.push((who, Box::new(move || all_loose(set) - only_loose)));
    }
    bench.figures.race(bench.what, bench.rounds, (patterns.len(), expected), all)
}

fn middling(bench: &mut Bench<'_>) -> Result<()> {
    let patterns = bench.middling_patterns();
    containing(bench, &patterns)
}

/// The number of keys that contain a middling pattern.
fn middling_count(bench: &mut Bench<'_>) -> Result<()> {
    let corpus = bench.corpus;
    let patterns = bench.middling_patterns();
    let scan = |patterns: &[&[u8]]| {
        patterns.iter().flat_map(|pattern| lines_with(corpus.text, pattern)).count() as u64
    };
    let work = (patterns.len(), scan(&patterns));
    bench.race("count-keys", &patterns, work, None, &[("memmem", &scan)])
}

/// The keys that contain each of `patterns`.
fn containing(bench: &mut Bench<'_>, patterns: &[&[u8]]) -> Result<()> {
    let corpus = bench.corpus;
    if patterns.is_empty() {
        return Ok(());
    }
    let scan = |patterns: &[&[u8]]| {
        digests(patterns.iter().flat_map(|pattern| lines_with(corpus.text, pattern)))
    };
    bench.race("contain", patterns, (patterns.len(), scan(patterns)), None, &[("memmem", &scan)])
}

/// The keys that contain `e`, or the commonest byte if few do, for each key of the corpus.
fn common(bench: &mut Bench<'_>) -> Result<()> {
    let Corpus { default, keys, text, .. } = bench.corpus;
    let sample: Vec<_> = (0..1000).map(|_| bench.random_key()).collect();
    let share = |byte: &u8| sample.iter().filter(|key| key.contains(byte)).count();
    let commonest = (0..=u8::MAX).max_by_key(share).unwrap_or(b'e');
    let byte = if share(&b'e') < 100 { commonest } else { b'e' };
    let has = |key: &[u8]| memchr::memchr(byte, key).is_some();
    let filtered = |_: &[&[u8]]| {
        let mut listing = default.iter();
        let mut sum = 0;
        while let Some(entry) = listing.next_entry() {
            sum += if has(entry.key()) { digest(entry.key()) } else { 0 };
        }
        sum
    };
    let rivals: [Rival<'_>; 3] = [
        ("default, sorted", &|_| drain!(default.substring(&[byte]).sorted_keys())),
        ("default, listed and filtered", &filtered),
        ("memmem", &|patterns| digests(lines_with(text, patterns[0]))),
    ];
    bench.race(
        "contain",
        &[[byte]],
        (keys.len(), digests(keys.iter().filter(|key| has(key)))),
        None,
        &rivals,
    )
}

/// The keys within two edits of a key.
fn fuzzy(bench: &mut Bench<'_>) -> Result<()> {
    let texts = (0..50).map(|_| String::from_utf8_lossy(bench.random_key()));
    let matchers = texts.map(|text| Levenshtein::new(&text, 2)).collect::<Result<Vec<_>, _>>()?;
    search(bench, &matchers)
}

/// The keys that match `.*S.?$`, where S is the last six characters of a key.
fn regex(bench: &mut Bench<'_>) -> Result<()> {
    let regex = |key: &[u8]| {
        let key: Vec<char> = String::from_utf8_lossy(key).chars().collect();
        let escaped = key[key.len().saturating_sub(6)..]
            .iter()
            .map(|&character| format!("\\x{{{:x}}}", u32::from(character)));
        Regex::new(&format!(".*{}.?$", escaped.collect::<String>()))
    };
    let matchers = (0..3).map(|_| regex(bench.random_key())).collect::<Result<Vec<_>, _>>()?;
    search(bench, &matchers)
}

fn search<M: Matcher>(bench: &mut Bench<'_>, matchers: &[M]) -> Result<()> {
    let Corpus { fst, keys, .. } = bench.corpus;
    let matches = |matcher: &M, key: &[u8]| {
        let state = key.iter().try_fold(matcher.start(), |state, &byte| matcher.step(&state, byte));
        state.is_some_and(|state| matcher.is_match(&state))
    };
    let expected =
        matchers.iter().map(|matcher| digests(keys.iter().filter(|key| matches(matcher, key))));
    let mut all: Vec<Contestant<'_>> = Vec::new();
    for (who, set) in bench.corpus.forms() {
        all.push((
            who,
            Box::new(|| matchers.iter().map(|matcher| drain!(set.search(matcher))).sum()),
        ));
    }
    all.push((
        "fst",
        Box::new(|| matchers.iter().map(|matcher| drain_fst(fst.search(ForFst(matcher)))).sum()),
    ));
    bench.figures.race(bench.what, bench.rounds, (matchers.len(), expected.sum()), all)
}

/// The lines of `text` that contain `pattern`, each once.
fn lines_with<'t>(mut text: &'t [u8], pattern: &'t [u8]) -> impl Iterator<Item = &'t [u8]> {
    let finder = Finder::new(pattern);
    std::iter::from_fn(move || {
        let at = finder.find(text)?;
        let start = memchr::memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1);
        let end = at + memchr::memchr(b'\n', &text[at..])?;
        let line = &text[start..end];
        text = &text[end + 1..];
        Some(line)
    })
}
