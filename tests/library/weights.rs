//! Strings with weights, against sorted lists.

use std::cmp::Reverse;

use colex::{
    AnyBuilder, AnyDictionary, AnyValue, BuildOptions, BytesMapBuilder, Duplicates, FileBuilder,
    Float, Kind, Merge, Query,
};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::oracle::{contains, size_of_number};
use crate::exercise::query_model::random_text;
use crate::query::random_keys;

/// A key, its weight in halves, and its value.
type Entry = (Vec<u8>, i64, Vec<u8>);

fn weight(halves: i64) -> AnyValue<'static> {
    Float::new(halves as f64 / 2.0).unwrap().into()
}

fn entries_of<'d>(mut found: impl colex::Entries<'d, AnyValue<'static>>) -> Vec<Entry> {
    let mut all = Vec::new();
    while let Some(entry) = found.next_entry() {
        for one in entry.each_value() {
            let AnyValue::Text(text) = one.value() else { panic!("the values are texts") };
            let halves = (2.0 * size_of_number(one.weight()).0) as i64;
            assert_eq!(matches!(one.weight(), AnyValue::Float(_)), halves % 2 != 0);
            all.push((one.key().to_vec(), halves, text.to_vec()));
        }
    }
    all
}

proptest! {
    #![proptest_config(common::seeded(40))]

    /// A few weights are negative or fractions, so that the parts have different types.
    #[test]
    fn weights_rank_and_survive_spilling_and_merging(seed: u64, count in 1..300_usize, in_parts: bool) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count, 5);
        let mut entry = |key: &Vec<u8>| {
            let halves = if rng.u8(..30) == 0 { rng.i64(-4..40) } else { 2 * rng.i64(0..20) };
            (key.clone(), halves, vec![rng.u8(..3); rng.usize(..12)])
        };
        let mut entries: Vec<Entry> = keys.iter().map(&mut entry).collect();
        // The first keys come in order, and are taken back when the others do not.
        rng.shuffle(&mut entries[count / 2..]);

        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("map");
        let options = BuildOptions::new().memory(if in_parts { 30_000 } else { u64::MAX });
        let weighted = options.clone().weights(true).duplicates(Duplicates::All);
        let mut builder = FileBuilder::of_kind(Kind::TextMap, &path, weighted).unwrap();
        for (key, halves, value) in &entries {
            builder.insert_weighted(key, AnyValue::Bytes(value), weight(*halves)).unwrap();
        }
        builder.finish().unwrap();
        let built = AnyDictionary::open(&path).unwrap();
        Merge::new(&built).save(&path, options).unwrap();
        entries.sort_by(|a, b| a.0.cmp(&b.0));

        for map in [built, AnyDictionary::open(&path).unwrap()] {
            map.verify().unwrap();
            prop_assert_eq!(&entries_of(map.iter()), &entries);
            let text = random_text(rng, &keys);
            let mut expected = entries.clone();
            expected.retain(|entry| contains(&entry.0, &text));
            expected.sort_by_key(|entry| Reverse(entry.1));
            prop_assert_eq!(entries_of(map.highest(&Query::new().contains(&text)).unwrap()), expected);

            let found = entries_of(map.typeahead(&text, &Query::new()).unwrap());
            let found = Vec::from_iter(found.into_iter().map(|(key, _, value)| (key, value)));
            prop_assert_eq!(found, crate::typeahead::by_scanning(&entries, &text));
        }
    }
}

#[test]
fn a_weight_is_never_rounded_or_dropped() {
    let weighted = || BuildOptions::new().weights(true);
    let build = |options, weights: &[AnyValue<'_>]| {
        let mut builder = BytesMapBuilder::with_options(options);
        for (key, &weight) in (0_u8..).zip(weights) {
            builder.insert_weighted([key], b"value", weight);
        }
        builder.build().map_err(|error| error.to_string())
    };
    let large = [u64::MAX - 1, u64::MAX].map(AnyValue::Unsigned);
    let map = build(weighted(), &large).unwrap();
    assert_eq!(map.completions("").next_entry().unwrap().weight(), large[1]);
    assert!(build(weighted(), &[large[0], weight(1)]).unwrap_err().contains("is no f64"));
    assert!(build(BuildOptions::new(), &large).unwrap_err().contains("given a weight"));
    assert!(build(weighted(), &[AnyValue::Bytes(b"1")]).unwrap_err().contains("not a number"));
    assert!(AnyBuilder::of_kind(Kind::Map, weighted()).build().is_err());

    let plain = BytesMapBuilder::from_iter([("z", "value")]).build().unwrap();
    assert!(Merge::new(&map).union(&plain).unwrap_err().to_string().contains("weights"));
    let error = colex::BytesMap::concat(&[map, plain], "never written").unwrap_err();
    assert!(error.to_string().contains("weights"));
}
