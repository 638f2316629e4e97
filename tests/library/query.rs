//! Queries, against plain scans.

use std::ops::{Bound, RangeBounds};

use colex::{
    AnyBuilder, AnyDictionary, AnyValue, BuildOptions, Duplicates, Entries, Error, Kind, Matcher,
    Query, Regex, Set, SetBuilder, Sorted, Watchdog,
};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::oracle;
use crate::exercise::oracle::PRESETS;
use crate::exercise::query_model::{Condition, Model};
use crate::exercise::text_model;

/// Sorted keys from a few of the model's pieces.
pub fn random_keys(rng: &mut Rng, count: usize, most_pieces: usize) -> Vec<Vec<u8>> {
    let kinds = rng.usize(4..16);
    let pieces = rng.choose_multiple(text_model::pieces(), kinds);
    let mut key = |_| {
        (0..rng.usize(..=most_pieces)).flat_map(|_| rng.choice(&pieces).unwrap().clone()).collect()
    };
    let mut keys = Vec::from_iter((0..count).map(&mut key));
    keys.sort();
    keys
}

pub type Entry = (Vec<u8>, AnyValue<'static>);

/// A set or a map of `keys` in each of its forms, and its entries.
pub fn random_dictionary(
    rng: &mut Rng,
    keys: &[Vec<u8>],
) -> (Vec<AnyDictionary<'static>>, Vec<Entry>) {
    let kind = rng.choice([Kind::Set, Kind::Map, Kind::SignedMap]).unwrap();
    let options = BuildOptions::new()
        .preset(rng.choice(PRESETS).unwrap())
        .width(rng.choice([1, 4, 16]).unwrap())
        .ids(kind != Kind::Set || rng.bool())
        .memory(if rng.bool() { u64::MAX } else { 100 * keys.len() as u64 })
        .duplicates(Duplicates::All);
    let mut entries = Vec::from_iter(keys.iter().map(|key| match kind {
        Kind::Map => (key.clone(), AnyValue::Unsigned(rng.u64(..50))),
        Kind::SignedMap => (key.clone(), AnyValue::Signed(rng.i64(..))),
        _ => (key.clone(), AnyValue::None),
    }));
    entries.dedup();
    let mut builder = AnyBuilder::of_kind(kind, options);
    for (key, value) in &entries {
        builder.insert_entry(key, *value);
    }
    (oracle::forms(builder.build().unwrap().container().as_bytes()), entries)
}

/// Returns a watchdog that leaves the planner alone, and one that forces each strategy on it.
#[cfg_attr(not(feature = "internals"), allow(unused_variables, unused_mut))]
fn every_strategy(switch_after: u64) -> Vec<Watchdog> {
    let mut all = vec![Watchdog::default()];
    #[cfg(feature = "internals")]
    {
        use colex::internals::Strategy::{Index, IndexAfter, Walk, WalkAfter};
        all.extend(
            [Index, Walk, IndexAfter(switch_after), WalkAfter(switch_after)].map(Watchdog::forcing),
        );
    }
    all
}

/// The occurrences in `text`, if it arrives in pieces of `len` bytes.
fn scan_in_pieces(
    dictionary: &AnyDictionary<'_>,
    query: &Query,
    text: &[u8],
    len: usize,
    only_longest: bool,
) -> Vec<(usize, usize, Vec<u8>)> {
    let (mut all, mut start) = (Vec::new(), 0);
    for end in (0..text.len()).step_by(len).chain([text.len()]) {
        let mut scan = dictionary.scan(&text[start..end], query).unwrap();
        scan = if only_longest { scan.longest() } else { scan };
        scan = if end < text.len() { scan.partial() } else { scan };
        for found in &mut scan {
            let range = found.range();
            let entry = found.entry();
            assert_eq!(Some(entry.value()), dictionary.get(entry.key()));
            all.push((start + range.start, start + range.end, entry.key().to_vec()));
        }
        start += scan.position();
    }
    assert_eq!(start, text.len());
    all
}

proptest! {
    #![proptest_config(common::seeded(150))]

    #[test]
    fn queries_answer_like_a_scan(seed: u64, count in 0..150_usize) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count, 6);
        let (forms, entries) = random_dictionary(rng, &keys);
        for _ in 0..12 {
            let model = Model::random(rng, &keys);
            model.check_under(&every_strategy(rng.u64(1..20)), rng.choice(&forms).unwrap(), &entries);
        }
    }

    #[test]
    fn a_text_has_the_same_keys_however_it_is_cut(seed: u64, count in 1..40_usize) {
        let rng = &mut Rng::with_seed(seed);
        let mut keys = random_keys(rng, count, 3);
        keys.dedup();
        let (forms, _) = random_dictionary(rng, &keys);
        let text = Vec::from_iter((0..8).flat_map(|_| rng.choice(&keys).unwrap().clone()));
        for only_longest in [false, true] {
            let mut model = Model::random(rng, &keys);
            model.conditions.truncate(rng.usize(..4) / 3);
            let expected = model.scan(&keys, &text, only_longest);
            for (form, len) in forms.iter().cycle().zip([usize::MAX, 1, 5]) {
                assert_eq!(scan_in_pieces(form, &model.query(), &text, len, only_longest), expected, "{model:?}");
            }
        }
    }
}

/// A search only changes its strategy in the middle of a listing if there are this many keys.
#[test]
fn patterns_with_many_hits_answer_like_a_scan() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, 12_000, 12);
        let (forms, entries) = random_dictionary(rng, &keys);
        for turn in 0..12 {
            let mut model = Model::random(rng, &keys);
            let mut piece = || -> Vec<u8> {
                let key = String::from_utf8_lossy(rng.choice(&keys).unwrap());
                String::from_iter(key.chars().take(1 + turn % 3)).into()
            };
            model.conditions = match turn % 4 {
                0 => vec![Condition::EndsWith(piece())],
                1 => vec![Condition::Contains(piece()), Condition::Contains(piece())],
                _ => vec![Condition::Contains(piece())],
            };
            model.check_under(
                &every_strategy(rng.u64(1..3000)),
                rng.choice(&forms).unwrap(),
                &entries,
            );
        }
    }
}

pub fn set(keys: &[&str]) -> Set<'static> {
    SetBuilder::from_iter(keys).build().unwrap()
}

pub fn found(set: &Set<'_>, query: Query) -> Vec<String> {
    set.find(&query).unwrap().key_strings().map(Result::unwrap).collect()
}

#[test]
fn real_words_are_found_as_people_type_them() {
    let words =
        set(&["DNA", "Gro\u{308}ße.txt", "Søren", "żółw", "ΟΔΟΣ", "Đà Nẵng", "किताब", "İzmir"]);
    let typed = || Query::new().ignore_case(true).ignore_accents(true);
    for (text, key) in [
        ("dna", "DNA"),
        ("zolw", "żółw"),
        ("soren", "Søren"),
        ("οδός", "ΟΔΟΣ"),
        ("da nang", "Đà Nẵng"),
        ("izmir", "İzmir"),
    ] {
        assert_eq!(found(&words, typed().equals(text)), [key]);
    }
    let composed = Query::new().contains("Größe");
    assert_eq!(found(&words, composed.clone()), [""; 0]);
    assert_eq!(found(&words, composed.ignore_accents(true)), ["Gro\u{308}ße.txt"]);
    // Vowel signs are not accents, and simple folding does not change a text's length.
    assert_eq!(found(&words, typed().equals("कतब")), [""; 0]);
    assert_eq!(found(&words, typed().contains("grosse")), [""; 0]);
}

#[test]
fn highlights_are_bytes_of_the_key_as_it_is_spelt() {
    let words = set(&["Gro\u{308}ße Öfen"]);
    let typed = Query::new().ignore_case(true).ignore_accents(true);
    for (query, expected) in [
        (typed.clone().contains("o"), [2..5, 9..11]),
        (typed.clone().starts_with("g").ends_with("ofen"), [0..1, 9..14]),
        (typed.regex("[rö]+"), [1..5, 9..11]),
    ] {
        assert_eq!(words.find(&query).unwrap().next_entry().unwrap().highlights(), expected);
    }
}

#[test]
fn globs_have_classes_and_escapes() {
    let keys = set(&["*", "-", "7", "[a", "\\", "]", "a/b.c", "x"]);
    for (glob, expected) in [
        ("\\*", &["*"][..]),
        ("[]-]", &["-", "]"]),
        ("[a", &["[a"]),
        ("\\", &["\\"]),
        ("[[:digit:]w-y]", &["7", "x"]),
        ("[^!-w]", &["x"]),
        ("a*.?", &["a/b.c"]),
    ] {
        assert_eq!(found(&keys, Query::new().glob(glob)), expected, "{glob}");
    }
    let error = keys.find(&Query::new().glob("[[:digits:]]")).unwrap_err();
    assert!(error.to_string().contains("[:digits:]"));
}

#[test]
fn expressions_without_a_small_automaton_match_as_the_regex_crate_does() {
    let rng = &mut Rng::with_seed(1);
    let mut key = |_| {
        String::from_iter(
            (0..rng.usize(..30)).map(|_| rng.choice(['a', 'e', 's', 'l', 'é', ' ']).unwrap()),
        )
    };
    let keys = std::collections::BTreeSet::from_iter((0..600).map(&mut key));
    let set = SetBuilder::from_iter(&keys).build().unwrap();
    for pattern in ["e.{14}$", "a.{15}s", r"\bss\b", r"\<el", r"\w{20}", r"^as\w{9}"] {
        let (regex, oracle) = (Regex::new(pattern).unwrap(), regex::Regex::new(pattern).unwrap());
        let expected = Vec::from_iter(keys.iter().filter(|key| oracle.is_match(key)).cloned());
        assert!(!expected.is_empty() && regex.prefers_whole_keys(), "{pattern}");
        assert!(
            set.search(&regex).key_strings().map(Result::unwrap).eq(expected.clone()),
            "{pattern}"
        );
        assert_eq!(found(&set, Query::new().regex(pattern)), expected, "{pattern}");
    }
}

#[test]
fn a_program_can_step_through_any_expression() {
    for pattern in [r"^\w{4}$", r"\bssl\b"] {
        let regex = Regex::new(pattern).unwrap();
        for key in ["ssl", "żółw", "a ssl", "éssl", "sslé a"] {
            let state = key.bytes().try_fold(regex.start(), |state, byte| regex.step(&state, byte));
            let expected = regex::Regex::new(pattern).unwrap().is_match(key);
            assert_eq!(
                state.is_some_and(|state| regex.is_match(&state)),
                expected,
                "{pattern} {key}"
            );
        }
    }
}

#[test]
fn every_way_to_write_a_range_compiles() {
    fn generic<K: AsRef<[u8]>>(set: &Set<'_>, bounds: impl RangeBounds<K>) -> usize {
        set.range(bounds).count()
    }
    let set = set(&["a", "b", "c", "d"]);
    let b = "b".to_owned();
    let d = "d".to_owned();
    let inferred_later = |from, to| set.range(from..to).count();
    assert_eq!([set.range(..).count(), set.range::<&str>(..).count()], [4, 4]);
    assert_eq!([set.range(&b..=&d).count(), set.range(&b.clone().into_bytes()..).count()], [3, 3]);
    let twos = [
        set.range(&b..&d).count(),
        set.range::<String>(&b..&d).count(),
        set.range((Bound::Excluded(&b), Bound::Unbounded)).count(),
        generic(&set, "b".."d"),
        inferred_later("b", "d"),
    ];
    assert_eq!(twos, [2; 5]);
}

#[test]
fn a_first_program_meets_no_snags() {
    fn first<'d>(mut keys: impl Sorted<'d>) -> Option<Vec<u8>> {
        keys.next_entry().map(|entry| entry.key().to_vec())
    }
    let set = SetBuilder::from_iter([&b"ok"[..], b"\xff"]).build().unwrap();
    let clone = set.clone();
    drop(set);
    assert_eq!(first(clone.iter()), Some(b"ok".to_vec()));
    assert_eq!(clone.key_string(0).unwrap().as_deref(), Some("ok"));
    assert!(matches!(clone.key_string(1), Err(Error::NotUtf8 { key, .. }) if key == b"\xff"));
    assert_eq!(Vec::from_iter(clone.iter().key_strings().map(|key| key.is_ok())), [true, false]);

    let missing = std::io::Error::from(Set::open("no such file").unwrap_err());
    assert_eq!(missing.kind(), std::io::ErrorKind::NotFound);
    assert!(missing.to_string().contains("no such file"));
    let foreign = std::io::Error::from(Set::from_bytes(b"text").unwrap_err());
    assert_eq!(foreign.kind(), std::io::ErrorKind::InvalidData);
}
