//! Every kind of value, and every way to deal with a repeated key.

use std::collections::BTreeMap;

use colex::{
    AnyBuilder, AnyDictionary, AnyValue, BuildOptions, Builder, BytesMapBuilder, Container,
    Duplicates, Error, Float, FloatMap, FloatMapBuilder, Kind, Map, MapBuilder, SignedMapBuilder,
    Text, TextMapBuilder, Value,
};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::oracle;

type Entries<R> = Vec<(Vec<u8>, R)>;

fn with(duplicates: Duplicates) -> BuildOptions {
    BuildOptions::new().duplicates(duplicates)
}

fn values_size(container: &Container<'_>) -> usize {
    container.sections().iter().find(|section| section.name() == "values").unwrap().size()
}

/// Builds a map that keeps all of `entries`, and returns it with them in the order of their keys.
fn build_all<'v, V: Value>(
    keys: &[Vec<u8>],
    values: impl Iterator<Item = V::Ref<'v>>,
) -> (colex::Dictionary<'static, V>, Entries<V::Ref<'v>>) {
    let mut entries = Vec::from_iter(keys.iter().cloned().zip(values));
    let mut builder = Builder::<V>::with_options(with(Duplicates::All));
    for (key, value) in &entries {
        builder.insert_entry(key, *value);
    }
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    let map = builder.build().unwrap();
    map.verify().unwrap();
    (map, entries)
}

fn random_keys(rng: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let longest = rng.usize(1..12);
    (0..count).map(|_| (0..rng.usize(..=longest)).map(|_| rng.u8(b'a'..=b'c')).collect()).collect()
}

fn prefixes() -> [Vec<u8>; 5] {
    ["", "a", "bc", "cab", "d"].map(Vec::from)
}

proptest! {
    #![proptest_config(common::seeded(40))]

    #[test]
    fn numbers_come_back_and_are_ranked(seed: u64, count in 0..1500_usize, spread in 1..=64_u32) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count);
        let bits = Vec::from_iter((0..count).map(|_| rng.i64(..) >> (63 - rng.u32(..spread))));

        let (map, entries) = build_all::<u64>(&keys, bits.iter().map(|bits| bits.unsigned_abs()));
        oracle::check_values(&map, &entries, &prefixes());
        let (map, entries) = build_all::<i64>(&keys, bits.iter().copied());
        oracle::check_values(&map, &entries, &prefixes());

        let float = |&bits: &i64| match bits % 3 {
            0 => Float::new(f64::from_bits(bits.cast_unsigned())).unwrap_or_default(),
            _ => Float::new((bits / 4) as f64 / 10.0 * (bits % 3) as f64).unwrap(),
        };
        let (map, entries) = build_all::<f64>(&keys, bits.iter().map(float));
        oracle::check_values(&map, &entries, &prefixes());
    }

    #[test]
    fn strings_come_back(seed: u64, count in 0..600_usize, last_byte: u8, distinct in 1..600_usize) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count);
        let words = Vec::from_iter((0..30).map(|_| Vec::from_iter((0..rng.usize(..9)).map(|_| rng.u8(..=last_byte)))));
        let mut string = || Vec::from_iter((0..rng.usize(..12)).flat_map(|_| rng.choice(&words).unwrap().clone()));
        let strings = Vec::from_iter((0..distinct).map(|_| string()));
        let values = Vec::from_iter((0..count).map(|at| &strings[at * at % distinct][..]));

        let (map, entries) = build_all::<Vec<u8>>(&keys, values.iter().copied());
        oracle::check_values(&map, &entries, &prefixes());
        let (texts, text_entries) = build_all::<Text<'static>>(&keys, values.iter().map(|&bytes| bytes.into()));
        oracle::check_values(&texts, &text_entries, &prefixes());
        let mut buffer = b"old".to_vec();
        for (key, bytes) in map.iter() {
            texts.get(key).unwrap().decode_into(&mut buffer);
            prop_assert_eq!(&buffer, bytes);
        }
    }

    #[test]
    fn sums_are_those_of_a_plain_map(seed: u64, count in 0..300_usize) {
        let rng = &mut Rng::with_seed(seed);
        let entries = Vec::from_iter(random_keys(rng, count).into_iter().map(|key| (key, rng.i64(-9..9))));
        let mut sums = BTreeMap::new();
        for (key, value) in entries.clone() {
            *sums.entry(key).or_insert(0) += value;
        }
        let mut signed = SignedMapBuilder::with_options(with(Duplicates::Sum));
        signed.extend(entries.clone());
        prop_assert!(signed.build().unwrap().iter().eq(sums.clone()));
        let mut floats = FloatMapBuilder::with_options(with(Duplicates::Sum));
        floats.extend(entries.into_iter().map(|(key, value)| (key, value as f64 / 4.0)));
        let floats = floats.build().unwrap();
        prop_assert!(sums.iter().all(|(key, &sum)| floats.get(key).unwrap() == sum as f64 / 4.0));
    }
}

#[test]
fn a_sum_that_overflows_names_its_key() {
    let mut counts = MapBuilder::with_options(with(Duplicates::Sum));
    counts.extend([("fig", 2), ("pear", u64::MAX - 1), ("fig", 2), ("pear", 1)]);
    assert!(counts.clone().build().unwrap().iter().map(|entry| entry.1).eq([4, u64::MAX]));
    counts.insert("pear", 1);
    let error = counts.build().unwrap_err();
    assert!(matches!(&error, Error::Overflow { key, .. } if key == b"pear"));
    assert_eq!(error.to_string(), "the sum of the values of the key \"pear\" overflows");

    let signed = |values: &[i64]| {
        let mut builder = SignedMapBuilder::with_options(with(Duplicates::Sum));
        builder.extend(values.iter().map(|&value| ("k", value)));
        builder.build().ok().map(|map| map.get("k").unwrap())
    };
    assert_eq!(signed(&[i64::MAX, 1, -2]), Some(i64::MAX - 1));
    assert_eq!([signed(&[i64::MAX, 1]), signed(&[i64::MIN, -1])], [None, None]);

    let float = |values: &[f64]| {
        let mut builder = FloatMapBuilder::with_options(with(Duplicates::Sum));
        builder.extend(values.iter().map(|&value| ("k", value)));
        builder.build().ok().map(|map| map.get("k").unwrap().get())
    };
    assert_eq!(float(&[f64::NEG_INFINITY, 3.0]), Some(f64::NEG_INFINITY));
    assert_eq!(float(&[1e16, 1.0, 1.0]), float(&[1.0, 1.0, 1e16]));
    assert_eq!([float(&[f64::MAX; 2]), float(&[f64::INFINITY, f64::NEG_INFINITY])], [None, None]);
}

#[test]
fn values_that_a_map_cannot_hold_are_refused() {
    let nan = FloatMapBuilder::from_iter([("a", 1.0), ("b", f64::NAN)]).build().unwrap_err();
    assert_eq!(nan.to_string(), "the value of the key \"b\" is NaN");
    let sum = BytesMapBuilder::with_options(with(Duplicates::Sum)).build().unwrap_err();
    assert_eq!(sum.to_string(), "only numbers can be added up, and this is a map to bytes");

    let mut any = AnyBuilder::of_kind(Kind::Map, BuildOptions::new());
    any.insert_entry("a", AnyValue::Signed(1));
    let problem = "the value of the key \"a\" is not one that a map to u64 can hold";
    assert_eq!(any.build().unwrap_err().to_string(), problem);
    let tree = AnyBuilder::of_kind(Kind::Tree, BuildOptions::new()).build().unwrap_err();
    assert_eq!(tree.to_string(), "\"labelled tree\" is not a kind of dictionary");
}

#[test]
fn a_file_opens_as_its_own_kind_or_as_any() {
    let floats =
        FloatMapBuilder::from_iter([("b", 0.0), ("a", -0.0), ("c", -1.0)]).build().unwrap();
    let file = floats.container().as_bytes();
    let expected = Kind::Map;
    assert!(
        matches!(Map::from_bytes(file), Err(Error::WrongKind { expected: kind, .. }) if kind == expected)
    );
    assert_eq!(
        AnyDictionary::from_bytes(file).unwrap().get("c"),
        Float::new(-1.0).map(AnyValue::Float)
    );

    // The two zeros keep their signs, and tie.
    let floats = FloatMap::from_bytes(file).unwrap();
    let ranked = floats.completions("").map(|(key, value)| format!("{} {value:?}", key[0] as char));
    assert_eq!(Vec::from_iter(ranked), ["a -0.0", "b 0.0", "c -1.0"]);
}

#[test]
fn texts_that_share_phrases_shrink_and_others_hardly_grow() {
    let rng = &mut Rng::with_seed(1);
    let size = |texts: &[Vec<u8>]| {
        let map =
            TextMapBuilder::from_iter((0..).map(u32::to_be_bytes).zip(texts)).build().unwrap();
        assert!(map.iter().map(|(_, text)| text.to_vec()).eq(texts.iter().cloned()));
        values_size(map.container()) as f64 / texts.concat().len() as f64
    };
    let words =
        Vec::from_iter((0..200).map(|_| String::from_iter((0..7).map(|_| rng.lowercase())) + " "));
    let mut sentence = || (0..8).flat_map(|_| rng.choice(&words).unwrap().bytes()).collect();
    assert!(size(&Vec::from_iter((0..3000).map(|_| sentence()))) < 0.25);
    let mut noise = || (0..64).map(|_| rng.u8(..)).collect();
    assert!(size(&Vec::from_iter((0..3000).map(|_| noise()))) < 1.05);
    assert!(size(&[b"ab".repeat(100_000), vec![], vec![0; 70_000]]) < 0.02);
}
