//! Runs the queries of a dictionary on bytes that may be anything.
//!
//! A test runs all of them on each file. The fuzzer picks one form and one group of queries for each,
//! so that it gets through many more files.

use std::hint::black_box;

use colex::{AnyDictionary, AnyValue, OpenOptions, Sorted};

use super::oracle;

/// How much is taken from an iterator: a valid file can hold more keys than anyone can list.
const TAKEN: usize = 24;
/// A verified dictionary with no more trie nodes than this is compared with the oracle.
const SMALL: u64 = 1000;

/// Some queries, which are given strings to ask about.
type Group = fn(&AnyDictionary<'static>, &[Vec<u8>]);

const GROUPS: [Group; 11] = [
    descriptions,
    lookups,
    set_operations,
    cursors,
    listings,
    substrings,
    matchers,
    combined_queries,
    search_box,
    conversions,
    against_the_oracle,
];

/// Runs every group of queries on `file`, and on its unpacked form.
pub fn exercise(file: &[u8]) {
    // Half of all files may not be decoded, so that long walks stay on the packed form.
    let may_decode = crc32fast::hash(file).is_multiple_of(2);
    let Some(stored) = open(file, may_decode) else { return };
    let is_another = |unpacked: &AnyDictionary<'_>| unpacked.stats() != stored.stats();
    let unpacked = stored.unpack().ok().filter(is_another);
    for dictionary in [Some(stored), unpacked].iter().flatten() {
        let probes = probes(dictionary);
        for group in GROUPS {
            group(dictionary, &probes);
        }
    }
}

/// Runs one group of queries, on one form of `file`, with one string. `choices` picks those.
#[allow(dead_code)]
pub fn exercise_some(file: &[u8], choices: [u8; 2]) {
    let [group, details] = choices.map(usize::from);
    let Some(mut dictionary) = open(file, details & 1 == 1) else { return };
    if details & 2 == 2 {
        let preset = oracle::PRESETS[group / GROUPS.len() % oracle::PRESETS.len()];
        let Ok(unpacked) = dictionary.unpack_as(preset) else { return };
        dictionary = unpacked;
    }
    let probes = probes(&dictionary);
    let probe = details / 4 % probes.len();
    GROUPS[group % GROUPS.len()](&dictionary, &probes[probe..=probe]);
}

fn open(file: &[u8], may_decode: bool) -> Option<AnyDictionary<'static>> {
    let temporary_memory = if may_decode { 1 << 30 } else { 0 };
    let options = OpenOptions::new().checksums(false).temporary_memory(temporary_memory);
    options.open_bytes(file.to_vec()).and_then(AnyDictionary::try_from).ok()
}

/// Some fixed strings, and pieces of the first and last keys.
fn probes(dictionary: &AnyDictionary<'static>) -> Vec<Vec<u8>> {
    let mut probes = vec![b"".to_vec(), b"a".to_vec(), b"ba".to_vec(), b"\xff".to_vec()];
    let mut iter = dictionary.iter();
    for _ in 0..2 {
        probes.extend(iter.next_back_entry().map(|entry| entry.key().to_vec()));
        probes.extend(iter.next_entry().map(|entry| entry.key()[entry.key().len() / 2..].to_vec()));
    }
    for probe in &mut probes {
        probe.truncate(64);
    }
    probes
}

fn drain(items: impl Iterator) {
    for item in items.take(TAKEN) {
        drop(black_box(item));
    }
}

fn descriptions(dictionary: &AnyDictionary<'static>, _: &[Vec<u8>]) {
    black_box((dictionary.stats(), format!("{dictionary:?}")));
    if dictionary.stats().states <= SMALL {
        black_box(dictionary.graphviz().to_string());
    }
}

fn lookups(dictionary: &AnyDictionary<'static>, probes: &[Vec<u8>]) {
    for id in [0, 1, dictionary.len() / 2, dictionary.len().wrapping_sub(1), u64::MAX] {
        black_box((dictionary.key(id).ok(), format!("{:?}", dictionary.value(id))));
        drain(dictionary.values(id));
    }
    drain(dictionary.get_many(probes));
    drain(dictionary.id_many(probes).into_iter().flatten());
    for probe in probes {
        black_box((dictionary.contains(probe), dictionary.get(probe), dictionary.id(probe).ok()));
        black_box((dictionary.floor(probe), dictionary.ceiling(probe)));
        black_box(dictionary.longest_prefix_of(probe));
        black_box((dictionary.has_prefix(probe), dictionary.count_prefix(probe).ok()));
        drain(dictionary.get_all(probe).with_weights());
    }
}

fn set_operations(dictionary: &AnyDictionary<'static>, _: &[Vec<u8>]) {
    drain(dictionary.union(dictionary));
    drain(dictionary.iter().intersection(dictionary.iter()));
}

fn cursors(dictionary: &AnyDictionary<'static>, _: &[Vec<u8>]) {
    drain(dictionary.root().pre_order().map(|node| visit(&node)));
    drain(dictionary.root().post_order());
    drain(dictionary.root().level_order());
}

fn listings(dictionary: &AnyDictionary<'static>, probes: &[Vec<u8>]) {
    for probe in probes {
        drain(dictionary.with_prefix(probe));
        drain(dictionary.completions(probe));
        drain(dictionary.range(..&probe[..]).rev());
        if dictionary.has_ids() {
            black_box(dictionary.range(&probe[..]..).count());
        }
    }
}

fn substrings(dictionary: &AnyDictionary<'static>, probes: &[Vec<u8>]) {
    for probe in probes {
        let substring = dictionary.substring(probe);
        black_box((substring.exists(), substring.count_nodes(), substring.count_keys()));
        black_box((substring.count_occurrences(), dictionary.with_suffix(probe).count()));
        drain(substring.nodes().map(|node| visit(&node)));
        drain(substring.keys());
        drain(substring.sorted_keys());
        drain(dictionary.with_suffix(probe));
    }
}

/// What is valid stays valid when it is upgraded or unpacked.
fn conversions(dictionary: &AnyDictionary<'static>, _: &[Vec<u8>]) {
    let container = dictionary.container();
    let upgraded = container.needs_upgrade().then(|| container.upgrade());
    if dictionary.verify().is_err() {
        return;
    }
    if let Some(upgraded) = upgraded {
        let upgraded = AnyDictionary::try_from(upgraded.unwrap()).unwrap();
        upgraded.verify().unwrap();
        assert!(upgraded.iter().take(TAKEN).eq(dictionary.iter().take(TAKEN)));
    }
    if dictionary.stats().flat_bytes == 0 {
        dictionary.unpack().unwrap().verify().unwrap();
    }
}

/// In a valid dictionary, every query agrees with the listing.
fn suits_the_oracle(dictionary: &AnyDictionary<'static>) -> bool {
    dictionary.stats().trie_nodes <= SMALL && dictionary.verify().is_ok()
}

/// Whether [`exercise`] compares the answers of `file` with the oracle's.
#[allow(dead_code)]
pub fn is_compared(file: &[u8]) -> bool {
    open(file, false).is_some_and(|dictionary| suits_the_oracle(&dictionary))
}

fn against_the_oracle(dictionary: &AnyDictionary<'static>, probes: &[Vec<u8>]) {
    if !suits_the_oracle(dictionary) {
        return;
    }
    let mut listing = dictionary.iter();
    let mut entries = Vec::new();
    while let Some(entry) = listing.next_entry() {
        entries.extend(entry.values().map(|value| (entry.key().to_vec(), value)));
    }
    oracle::check_all(dictionary, &entries, probes);
}

fn visit(node: &colex::Cursor<'_, AnyValue<'static>>) {
    black_box((node.prefix(), node.label(), node.value(), node.degree(), node.parent()));
    black_box((
        node.id_range().ok(),
        node.count_keys().ok(),
        node.child_by_label(b'a'),
        node.keys().next(),
    ));
}

#[cfg(all(feature = "fuzzy", feature = "regex"))]
fn matchers(dictionary: &AnyDictionary<'static>, _: &[Vec<u8>]) {
    use std::sync::LazyLock;
    static REGEXES: LazyLock<[colex::Regex; 2]> = LazyLock::new(|| {
        ["ab[ab]$", "^.{2}[^ab]"].map(|pattern| colex::Regex::new(pattern).unwrap())
    });
    for regex in REGEXES.iter() {
        drain(dictionary.search(regex));
    }
    drain(dictionary.search(&colex::Levenshtein::new("abß", 2).unwrap()));
}

#[cfg(not(all(feature = "fuzzy", feature = "regex")))]
fn matchers(_: &AnyDictionary<'static>, _: &[Vec<u8>]) {}

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
fn combined_queries(dictionary: &AnyDictionary<'static>, probes: &[Vec<u8>]) {
    use colex::Query;
    // A query that tests whole keys may have to pass every key that the file claims.
    if dictionary.len() > 10 * SMALL || dictionary.stats().trie_nodes > 100 * SMALL {
        return;
    }
    let probe = &probes[probes.len() - 1];
    let folded = || Query::new().ignore_case(true).ignore_accents(true);
    let queries = [
        folded().contains(probe).contains("A"),
        folded().suffix_of(probe),
        Query::new().ends_with("a").after(probe),
        Query::new().starts_near(probe, 1),
        Query::new().loose(true).near(probe, 1).excludes("b"),
        Query::new().whole_words(true).contains_near(probe, 1),
    ];
    for query in &queries {
        drain(dictionary.find(query).unwrap());
        drain(dictionary.nearest(query).unwrap());
    }
    black_box(dictionary.find(&folded().contains("A")).unwrap().count());
    drain(dictionary.affixes(&queries[1]).unwrap());
    drain(dictionary.scan(probe, &Query::new()).unwrap());
    drain(dictionary.scan(probe, &Query::new().loose(true).whole_words(true)).unwrap());
    drain(dictionary.typeahead(probe, &Query::new()).unwrap());
    drain(dictionary.scan(probe, &folded()).unwrap().longest());
}

#[cfg(not(all(feature = "fuzzy", feature = "unicode")))]
fn combined_queries(_: &AnyDictionary<'static>, _: &[Vec<u8>]) {}

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
fn search_box(dictionary: &AnyDictionary<'static>, probes: &[Vec<u8>]) {
    // Building an index in memory visits every entry that the file claims.
    if dictionary.stats().values > SMALL || dictionary.stats().trie_nodes > 10 * SMALL {
        return;
    }
    let probe = &probes[probes.len() - 1];
    let all = colex::AutocompleteOptions::new();
    let searches =
        [(&probe[..], all.clone().filter("shelf", [1])), (probe, all.clone()), (b"abna a-", all)];
    for (text, options) in searches {
        drain(
            dictionary
                .autocomplete(text, &options)
                .into_iter()
                .flatten()
                .map(|found| found.values()),
        );
    }
    black_box(dictionary.find_records(&colex::Query::new().equals(probe)).unwrap());
}

#[cfg(not(all(feature = "fuzzy", feature = "unicode")))]
fn search_box(_: &AnyDictionary<'static>, _: &[Vec<u8>]) {}
