//! The timed queries. Each run's answers are checked against the plain list of keys.

use anyhow::{Result, ensure};
use colex::{BuildOptions, Levenshtein, Matcher, Preset, Regex, Set};
use fastrand::Rng;
use fst::{IntoStreamer, Streamer};
use memchr::memmem::Finder;

use super::corpus::{Corpus, lines};
use super::peers::ForFst;
use crate::measure::{Runner, race};

/// About how many bytes of keys one run of lookups reads, unless that is over `MOST_QUERIES` keys.
const QUERY_BYTES: usize = 3_000_000;
const MOST_QUERIES: usize = 100_000;

/// Stands for a key in a sum over answers, whose order differs between libraries.
fn digest(key: &[u8]) -> u64 {
    1 + 2 * key.len() as u64 + (u64::from(key.last().copied().unwrap_or(0)) << 24)
}

fn digests<K: AsRef<[u8]>>(keys: impl IntoIterator<Item = K>) -> u64 {
    keys.into_iter().map(|key| digest(key.as_ref())).sum()
}

/// The digests of the keys that `$next` takes from `$stream`, where `$keep` holds.
macro_rules! drain {
    ($stream:expr, $next:ident, $key:expr, $keep:expr) => {{
        let (mut stream, mut sum) = ($stream, 0);
        while let Some(key) = stream.$next().map($key) {
            sum += if $keep(key) { digest(key) } else { 0 };
        }
        sum
    }};
    (colex $stream:expr) => {
        drain!($stream, next_entry, |entry| entry.key(), |_| true)
    };
    (fst $builder:expr) => {
        drain!($builder.into_stream(), next, |(key, _)| key, |_| true)
    };
}

pub struct Bench<'c> {
    corpus: &'c Corpus<'c>,
    rounds: usize,
    rng: Rng,
}

impl<'c> Bench<'c> {
    pub fn new(corpus: &'c Corpus<'c>, rounds: usize) -> Self {
        Self { corpus, rounds, rng: Rng::with_seed(1) }
    }

    /// Nanoseconds for each of `count` units of work, once every runner has given `expected`.
    fn race<const N: usize>(
        &self,
        count: usize,
        expected: u64,
        mut runners: [Runner<'_>; N],
    ) -> Result<[f64; N]> {
        for (name, run) in &mut runners {
            ensure!(run() == expected, "{name} gave wrong answers");
        }
        Ok(race(self.rounds, count, runners))
    }

    fn random_key(&mut self) -> &'c [u8] {
        self.corpus.keys[self.rng.usize(..self.corpus.keys.len())]
    }

    fn random_ids(&mut self) -> Vec<usize> {
        let Corpus { keys, text, .. } = self.corpus;
        let count = (QUERY_BYTES * keys.len() / text.len()).clamp(1, MOST_QUERIES);
        (0..count).map(|_| self.rng.usize(..keys.len())).collect()
    }

    fn random_piece(&mut self, len: usize) -> &'c [u8] {
        let key =
            std::iter::repeat_with(|| self.random_key()).take(1000).find(|key| key.len() >= len);
        key.map_or(b"", |key| &key[self.rng.usize(..=key.len() - len)..][..len])
    }

    /// Key to id: colex, marisa, fst, colex in batches, and colex's small and fast presets, whose
    /// sizes are returned too.
    pub fn present(&mut self) -> Result<([f64; 6], [usize; 2])> {
        let (corpus, ids) = (self.corpus, self.random_ids());
        let (file, text) = corpus.share("present", ids.iter().map(|&id| corpus.keys[id]))?;
        let queries = lines(&text);
        let right = |found: &mut dyn Iterator<Item = Option<u64>>| {
            found.zip(&ids).filter(|&(found, &id)| found == Some(id as u64)).count() as u64
        };
        let single = |set: &Set<'_>| right(&mut queries.iter().map(|key| set.id(key).ok()?));
        let [small, fast] = [Preset::Small, Preset::Fast]
            .map(|preset| corpus.colex_with(BuildOptions::new().preset(preset)));
        let (small, fast) = (small?, fast?);
        let times = self.race(
            ids.len(),
            ids.len() as u64,
            [
                ("colex", &mut || single(&corpus.colex)),
                ("marisa", &mut || corpus.native.run("lookup", &file)),
                ("fst", &mut || right(&mut queries.iter().map(|key| corpus.fst.get(key)))),
                ("batched colex", &mut || {
                    corpus.colex.id_many(&queries).map_or(0, |mut ids| right(&mut ids))
                }),
                ("small colex", &mut || single(&small)),
                ("fast colex", &mut || single(&fast)),
            ],
        )?;
        Ok((times, [small, fast].map(|set| set.container().as_bytes().len())))
    }

    /// Keys with one byte replaced by another of the corpus, and not present: colex, marisa, fst.
    pub fn absent(&mut self) -> Result<[f64; 3]> {
        let corpus = self.corpus;
        let changed = self.random_ids().into_iter().filter_map(|id| {
            let mut key = corpus.keys[id].to_vec();
            let (at, other) = (self.rng.choice(0..key.len())?, self.random_key());
            key[at] = *self.rng.choice(other)?;
            corpus.keys.binary_search(&&key[..]).is_err().then_some(key)
        });
        let (file, text) = corpus.share("absent", changed)?;
        let queries = lines(&text);
        self.race(
            queries.len(),
            0,
            [
                ("colex", &mut || {
                    queries.iter().filter_map(|key| corpus.colex.id(key).ok()?).count() as u64
                }),
                ("marisa", &mut || corpus.native.run("lookup", &file)),
                ("fst", &mut || {
                    queries.iter().filter_map(|key| corpus.fst.get(key)).count() as u64
                }),
            ],
        )
    }

    /// Id to key: colex, marisa.
    pub fn reverse(&mut self) -> Result<[f64; 2]> {
        let (corpus, ids) = (self.corpus, self.random_ids());
        let (file, text) = corpus.share("reverse", ids.iter().map(|&id| corpus.keys[id]))?;
        for &id in &ids {
            ensure!(
                corpus.colex.key(id as u64)?.as_deref() == Some(corpus.keys[id]),
                "colex gave a wrong key"
            );
        }
        let mut key = Vec::new();
        let mut key_of =
            |&id: &usize| corpus.colex.key_into(id as u64, &mut key).map_or(0, |_| digest(&key));
        self.race(
            ids.len(),
            digests(lines(&text)),
            [
                ("colex", &mut || ids.iter().map(&mut key_of).sum()),
                ("marisa", &mut || corpus.native.run("reverse", &file)),
            ],
        )
    }

    /// Listing all keys, for each key: colex, marisa, fst.
    pub fn list(&mut self) -> Result<[f64; 3]> {
        ensure!(
            self.corpus.colex.iter().eq(self.corpus.keys.iter().copied()),
            "colex listed wrong keys"
        );
        self.list_under("list", vec![b""])
    }

    /// Listing under the shortest prefix of a random key that at most 100 keys have, likewise.
    pub fn prefix_list(&mut self) -> Result<[f64; 3]> {
        let corpus = self.corpus;
        let shortest = |key: &'c [u8]| {
            (0..=key.len())
                .map(|len| &key[..len])
                .find(|prefix| corpus.with_prefix(prefix).len() <= 100)
        };
        let count = self.random_ids().len().div_ceil(40);
        let prefixes = (0..count).filter_map(|_| shortest(self.random_key())).collect();
        self.list_under("prefixes", prefixes)
    }

    fn list_under(&self, name: &str, prefixes: Vec<&[u8]>) -> Result<[f64; 3]> {
        let corpus = self.corpus;
        let (file, _) = corpus.share(name, prefixes.iter())?;
        let listed = || prefixes.iter().flat_map(|prefix| corpus.with_prefix(prefix));
        let under = |prefix: &[u8]| match prefix {
            [] => corpus.fst.range(),
            _ => corpus.fst.range().ge(prefix).lt([prefix, &[0xff; 8]].concat()),
        };
        self.race(
            listed().count(),
            digests(listed()),
            [
                ("colex", &mut || {
                    prefixes
                        .iter()
                        .map(|prefix| drain!(colex corpus.colex.with_prefix(prefix)))
                        .sum()
                }),
                ("marisa", &mut || corpus.native.run("predictive", &file)),
                ("fst", &mut || prefixes.iter().map(|prefix| drain!(fst under(prefix))).sum()),
            ],
        )
    }

    /// The keys that are prefixes of two keys joined: colex, marisa, fst.
    pub fn common_prefix(&mut self) -> Result<[f64; 3]> {
        let (corpus, ids) = (self.corpus, self.random_ids());
        let (file, text) = corpus
            .share("texts", ids.iter().map(|&id| [corpus.keys[id], self.random_key()].concat()))?;
        let texts = lines(&text);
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
        self.race(
            texts.len(),
            expected,
            [
                ("colex", &mut || {
                    digests(
                        texts
                            .iter()
                            .flat_map(|text| corpus.colex.prefixes_of(text))
                            .map(|entry| entry.key()),
                    )
                }),
                ("marisa", &mut || corpus.native.run("common-prefix", &file)),
                ("fst", &mut || texts.iter().map(by_fst).sum()),
            ],
        )
    }

    /// Whether six bytes cut from a key occur: colex, SDSL.
    pub fn exists(&mut self) -> Result<[f64; 2]> {
        let corpus = self.corpus;
        let (file, text) = corpus.share("patterns", (0..20_000).map(|_| self.random_piece(6)))?;
        let patterns = lines(&text);
        self.race(
            patterns.len(),
            patterns.len() as u64,
            [
                ("colex", &mut || {
                    patterns
                        .iter()
                        .filter(|pattern| corpus.colex.substring(pattern).exists())
                        .count() as u64
                }),
                ("SDSL", &mut || corpus.native.run("count", &file)),
            ],
        )
    }

    /// The keys that contain 6 to 16 bytes cut from a key, if at most 100 do: colex, memmem.
    pub fn rare(&mut self) -> Result<[f64; 2]> {
        let corpus = self.corpus;
        let mut patterns = Vec::new();
        for len in (6..=16).cycle().take(50_000) {
            let pattern = self.random_piece(len);
            if patterns.len() < 100 && corpus.colex.substring(pattern).keys().nth(100).is_none() {
                patterns.push(pattern);
            }
        }
        let scan = || digests(patterns.iter().flat_map(|pattern| lines_with(corpus.text, pattern)));
        self.race(
            patterns.len(),
            scan(),
            [
                ("colex", &mut || {
                    patterns
                        .iter()
                        .map(|pattern| drain!(colex corpus.colex.substring(pattern).keys()))
                        .sum()
                }),
                ("memmem", &mut || scan()),
            ],
        )
    }

    /// The keys that contain `e`, or the commonest byte if few do, for each key of the corpus: colex
    /// in any order, colex in byte order, and listing all keys and filtering.
    pub fn common(&mut self) -> Result<[f64; 3]> {
        let Corpus { colex, keys, .. } = self.corpus;
        let sample: Vec<_> = (0..1000).map(|_| self.random_key()).collect();
        let share = |byte: &u8| sample.iter().filter(|key| key.contains(byte)).count();
        let byte = (0..=u8::MAX).max_by_key(share).filter(|_| share(&b'e') < 100).unwrap_or(b'e');
        let has = |key: &[u8]| memchr::memchr(byte, key).is_some();
        self.race(
            keys.len(),
            digests(keys.iter().filter(|key| has(key))),
            [
                ("colex", &mut || drain!(colex colex.substring(&[byte]).keys())),
                ("sorted colex", &mut || drain!(colex colex.substring(&[byte]).sorted_keys())),
                ("filtered listing", &mut || {
                    drain!(colex.iter(), next_entry, |entry| entry.key(), has)
                }),
            ],
        )
    }

    /// The keys within two edits of a key: colex, fst.
    pub fn fuzzy(&mut self) -> Result<[f64; 2]> {
        let texts = (0..50).map(|_| String::from_utf8_lossy(self.random_key()));
        let matchers =
            texts.map(|text| Levenshtein::new(&text, 2)).collect::<Result<Vec<_>, _>>()?;
        self.search(&matchers)
    }

    /// The keys that match `.*S.?$`, where S is the last six characters of a key: colex, fst.
    pub fn regex(&mut self) -> Result<[f64; 2]> {
        let regex = |key: &[u8]| {
            let key: Vec<char> = String::from_utf8_lossy(key).chars().collect();
            let escaped = key[key.len().saturating_sub(6)..]
                .iter()
                .map(|&character| format!("\\x{{{:x}}}", u32::from(character)));
            Regex::new(&format!(".*{}.?$", escaped.collect::<String>()))
        };
        let matchers = (0..3).map(|_| regex(self.random_key())).collect::<Result<Vec<_>, _>>()?;
        self.search(&matchers)
    }

    fn search<M: Matcher>(&self, matchers: &[M]) -> Result<[f64; 2]> {
        let Corpus { colex, fst, keys, .. } = self.corpus;
        let matches = |matcher: &M, key: &[u8]| {
            let state =
                key.iter().try_fold(matcher.start(), |state, &byte| matcher.step(&state, byte));
            state.is_some_and(|state| matcher.is_match(&state))
        };
        let expected =
            matchers.iter().map(|matcher| digests(keys.iter().filter(|key| matches(matcher, key))));
        self.race(
            matchers.len(),
            expected.sum(),
            [
                ("colex", &mut || {
                    matchers.iter().map(|matcher| drain!(colex colex.search(matcher))).sum()
                }),
                ("fst", &mut || {
                    matchers.iter().map(|matcher| drain!(fst fst.search(ForFst(matcher)))).sum()
                }),
            ],
        )
    }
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
