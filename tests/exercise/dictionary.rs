//! Runs every query of a dictionary on bytes that may be anything.

#[path = "oracle.rs"]
pub mod oracle;

use std::hint::black_box;

use colex::{AnyDictionary, AnyValue, Container, OpenOptions, Sorted};

/// How much is taken from an iterator: a valid file can hold more keys than anyone can list.
const TAKEN: usize = 24;
/// A verified dictionary with no more trie nodes than this is compared with the oracle.
const SMALL: u64 = 1000;

pub fn exercise(file: &[u8]) {
    black_box(Container::from_bytes(file).is_ok());
    // Half of all files may not be decoded, so that long walks stay on the packed form.
    let temporary_memory = if crc32fast::hash(file).is_multiple_of(2) { 0 } else { 1 << 30 };
    let options = OpenOptions::new().checksums(false).temporary_memory(temporary_memory);
    let Ok(container) = options.open_bytes(file) else { return };
    let upgraded = container.needs_upgrade().then(|| container.upgrade());
    let Ok(dictionary) = AnyDictionary::try_from(container) else { return };
    let is_valid = queries(&dictionary);
    if let Some(upgraded) = upgraded.filter(|_| is_valid) {
        let upgraded = AnyDictionary::try_from(upgraded.unwrap()).unwrap();
        upgraded.verify().unwrap();
        assert!(upgraded.iter().take(TAKEN).eq(dictionary.iter().take(TAKEN)));
    }
    if dictionary.stats().flat_bytes == 0 {
        match dictionary.unpack() {
            Ok(unpacked) => assert!(queries(&unpacked) || !is_valid),
            Err(error) => assert!(!is_valid, "{error}"),
        }
    }
}

fn drain(items: impl Iterator) {
    items.take(TAKEN).for_each(|item| drop(black_box(item)));
}

/// Says whether the dictionary is valid.
fn queries<'d>(dictionary: &'d AnyDictionary<'d>) -> bool {
    let mut probes = vec![b"".to_vec(), b"a".to_vec(), b"ba".to_vec(), b"\xff".to_vec()];
    let mut iter = dictionary.iter();
    for _ in 0..2 {
        probes.extend(iter.next_back_entry().map(|entry| entry.key().to_vec()));
        probes.extend(iter.next_entry().map(|entry| entry.key()[entry.key().len() / 2..].to_vec()));
    }
    probes.iter_mut().for_each(|probe| probe.truncate(64));

    black_box((dictionary.stats(), format!("{dictionary:?}")));
    if dictionary.stats().states <= SMALL {
        black_box(dictionary.graphviz().to_string());
    }
    for id in [0, 1, dictionary.len() / 2, dictionary.len().wrapping_sub(1), u64::MAX] {
        black_box((dictionary.key(id).ok(), format!("{:?}", dictionary.value(id))));
        drain(dictionary.values(id));
    }
    drain(dictionary.get_many(&probes));
    drain(dictionary.id_many(&probes).into_iter().flatten());
    drain(dictionary.union(dictionary));
    drain(dictionary.iter().intersection(dictionary.iter()));
    drain(dictionary.root().pre_order().map(|node| visit(&node)));
    drain(dictionary.root().post_order());
    drain(dictionary.root().level_order());
    for probe in &probes {
        black_box((dictionary.contains(probe), dictionary.get(probe), dictionary.id(probe).ok()));
        black_box((
            dictionary.floor(probe),
            dictionary.ceiling(probe),
            dictionary.longest_prefix_of(probe),
        ));
        black_box((dictionary.has_prefix(probe), dictionary.count_prefix(probe).ok()));
        drain(dictionary.with_prefix(probe));
        drain(dictionary.completions(probe));
        drain(dictionary.get_all(probe));
        drain(dictionary.range(..&probe[..]).rev());
        if dictionary.has_ids() {
            black_box(dictionary.range(&probe[..]..).count());
        }
        let substring = dictionary.substring(probe);
        black_box((substring.exists(), substring.count_nodes(), substring.count_keys()));
        drain(substring.nodes().map(|node| visit(&node)));
        drain(substring.keys());
        drain(substring.sorted_keys());
        drain(dictionary.with_suffix(probe));
    }
    matchers(dictionary);
    combined_queries(dictionary, &probes);

    let is_valid = dictionary.verify().is_ok();
    if is_valid && dictionary.stats().trie_nodes <= SMALL {
        let (mut listing, mut entries) = (dictionary.iter(), Vec::new());
        while let Some(entry) = listing.next_entry() {
            entries.extend(entry.values().map(|value| (entry.key().to_vec(), value)));
        }
        oracle::check_all(dictionary, &entries, &probes);
    }
    is_valid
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
fn matchers(dictionary: &AnyDictionary<'_>) {
    use std::sync::LazyLock;
    static REGEXES: LazyLock<[colex::Regex; 2]> = LazyLock::new(|| {
        ["ab[ab]$", "^.{2}[^ab]"].map(|pattern| colex::Regex::new(pattern).unwrap())
    });
    REGEXES.iter().for_each(|regex| drain(dictionary.search(regex)));
    drain(dictionary.search(colex::Levenshtein::new("abß", 2).unwrap()));
}

#[cfg(not(all(feature = "fuzzy", feature = "regex")))]
fn matchers(_: &AnyDictionary<'_>) {}

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
fn combined_queries(dictionary: &AnyDictionary<'_>, probes: &[Vec<u8>]) {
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
    ];
    for query in &queries {
        drain(dictionary.find(query).unwrap());
        drain(dictionary.nearest(query).unwrap());
    }
    drain(dictionary.scan(probe, &Query::new()).unwrap());
    drain(dictionary.scan(probe, &folded()).unwrap().longest());
}

#[cfg(not(all(feature = "fuzzy", feature = "unicode")))]
fn combined_queries(_: &AnyDictionary<'_>, _: &[Vec<u8>]) {}
