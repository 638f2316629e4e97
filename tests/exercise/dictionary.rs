//! Runs every query of a dictionary on bytes that may be anything.

#[path = "oracle.rs"]
pub mod oracle;

use std::collections::BTreeMap;
use std::hint::black_box;

use colex::{Container, Dictionary, Kind, Map, OpenOptions, Sorted, Value};

/// How much is taken from an iterator: a valid file can hold more keys than anyone can list.
const TAKEN: usize = 24;
/// A verified dictionary with no more trie nodes than this is compared with the oracle.
const SMALL: u64 = 1000;

pub fn exercise(file: &[u8]) {
    black_box(Container::from_bytes(file).is_ok());
    let Ok(container) = OpenOptions::new().checksums(false).open_bytes(file) else { return };
    match container.kind() {
        Kind::Set => _ = container.try_into().map(|set| queries::<()>(&set).is_some()),
        Kind::BytesMap => _ = container.try_into().map(|map| queries::<Vec<u8>>(&map).is_some()),
        Kind::Map => {
            let Ok(map) = Map::try_from(container) else { return };
            drain(map.completions(""));
            drain(map.completions("b"));
            if let Some(model) = queries(&map) {
                oracle::check_completions(&map, &model, b"a");
            }
        }
        _ => {}
    }
}

fn drain(items: impl Iterator) {
    items.take(TAKEN).for_each(|item| drop(black_box(item)));
}

/// Returns the dictionary's content if it is valid and small.
fn queries<'d, V: Value>(
    dictionary: &'d Dictionary<'d, V>,
) -> Option<BTreeMap<Vec<u8>, V::Ref<'d>>> {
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
        black_box((dictionary.key(id).ok(), dictionary.value(id)));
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

    dictionary.verify().ok().filter(|()| dictionary.stats().trie_nodes <= SMALL)?;
    let model =
        crate::rows!(dictionary.iter()).into_iter().map(|(key, _, value)| (key, value)).collect();
    oracle::Oracle::check(dictionary, &model, &probes);
    Some(model)
}

fn visit<V: Value>(node: &colex::Cursor<'_, V>) {
    black_box((node.prefix(), node.label(), node.value(), node.degree(), node.parent()));
    black_box((
        node.id_range().ok(),
        node.count_keys().ok(),
        node.child_by_label(b'a'),
        node.keys().next(),
    ));
}

#[cfg(all(feature = "fuzzy", feature = "regex"))]
fn matchers<V: Value>(dictionary: &Dictionary<'_, V>) {
    use std::sync::LazyLock;
    static REGEXES: LazyLock<[colex::Regex; 2]> = LazyLock::new(|| {
        ["ab[ab]$", "^.{2}[^ab]"].map(|pattern| colex::Regex::new(pattern).unwrap())
    });
    REGEXES.iter().for_each(|regex| drain(dictionary.search(regex)));
    drain(dictionary.search(colex::Levenshtein::new("abß", 2).unwrap()));
}

#[cfg(not(all(feature = "fuzzy", feature = "regex")))]
fn matchers<V: Value>(_: &Dictionary<'_, V>) {}
