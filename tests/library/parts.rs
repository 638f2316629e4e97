//! Dictionaries in parts: how they are built and joined, and that they answer like whole ones.

use std::collections::BTreeMap;
use std::path::Path;

use colex::{
    AnyBuilder, AnyDictionary, AnyValue, BuildOptions, Duplicates, Error, FileBuilder, Float, Kind,
    Map, Set, SetBuilder,
};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::oracle::PRESETS;
use crate::exercise::oracle::{self, rows};

type Entry = (Vec<u8>, AnyValue<'static>);

const KINDS: [Kind; 6] =
    [Kind::Set, Kind::Map, Kind::SignedMap, Kind::FloatMap, Kind::BytesMap, Kind::TextMap];

fn random_key(rng: &mut Rng) -> Vec<u8> {
    (0..rng.usize(..7)).map(|_| rng.choice(*b"aab\0\xff").unwrap()).collect()
}

fn random_entries(rng: &mut Rng, kind: Kind, count: usize) -> Vec<Entry> {
    let entry = |_| {
        let string = rng.choice([&b""[..], b"river", b"a long river"]).unwrap();
        let value = match kind {
            Kind::Map => AnyValue::Unsigned(rng.u64(..9)),
            Kind::SignedMap => AnyValue::Signed(rng.i64(-9..9)),
            Kind::FloatMap => AnyValue::Float(
                Float::new(rng.choice([0.1, 0.7, -0.0, 0.0, -1e17]).unwrap()).unwrap(),
            ),
            Kind::BytesMap => AnyValue::Bytes(string),
            Kind::TextMap => AnyValue::Text(string.into()),
            _ => AnyValue::None,
        };
        (random_key(rng), value)
    };
    (0..count).map(entry).collect()
}

fn random_options(rng: &mut Rng, kind: Kind) -> BuildOptions {
    let choices = [Duplicates::First, Duplicates::Last, Duplicates::All, Duplicates::Sum];
    BuildOptions::new()
        .preset(rng.choice(PRESETS).unwrap())
        .ids(kind != Kind::Set || rng.bool())
        .duplicates(choices[rng.usize(..if kind.has_numbers() { 4 } else { 3 })])
}

fn in_memory(kind: Kind, entries: &[Entry], options: BuildOptions) -> AnyDictionary<'static> {
    let mut builder = AnyBuilder::of_kind(kind, options);
    for (key, value) in entries {
        builder.insert_entry(key, *value);
    }
    builder.build().unwrap()
}

fn to_file(
    kind: Kind,
    entries: &[Entry],
    options: BuildOptions,
    path: &Path,
) -> colex::Result<Vec<u8>> {
    let mut builder = FileBuilder::of_kind(kind, path, options)?;
    for (key, value) in entries {
        builder.insert_entry(key, *value)?;
    }
    builder.finish()?;
    Ok(std::fs::read(path).unwrap())
}

/// Checks every query of `file`, in each form, against the entries of the dictionary `whole`.
fn check_like(file: &[u8], whole: &AnyDictionary<'_>, rng: &mut Rng) {
    let mut listing = whole.iter();
    let mut entries = Vec::new();
    while let Some(entry) = listing.next_entry() {
        entries.extend(entry.values().map(|value| (entry.key().to_vec(), value)));
    }
    let probes = Vec::from_iter((0..12).map(|_| random_key(rng)).chain([vec![], b"a".to_vec()]));
    for form in &oracle::forms::<AnyValue<'static>>(file) {
        oracle::check_all(form, &entries, &probes);
        #[cfg(all(feature = "fuzzy", feature = "regex"))]
        {
            let near = colex::Levenshtein::new("aba", 1).unwrap();
            let regex = colex::Regex::new("ab.?$").unwrap();
            assert_eq!(rows!(form.search(&near)), rows!(whole.search(&near)));
            assert_eq!(rows!(form.search(&regex)), rows!(whole.search(&regex)));
        }
    }
}

proptest! {
    #![proptest_config(common::seeded(60))]

    #[test]
    fn parts_of_a_few_keys_answer_like_the_whole(seed: u64, count in 0..150_usize, memory in 1..6000_u64) {
        let rng = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let kind = rng.choice(KINDS).unwrap();
        let mut entries = random_entries(rng, kind, count);
        let options = random_options(rng, kind);
        let whole = in_memory(kind, &entries, options.clone());
        let parted = in_memory(kind, &entries, options.clone().memory(memory));
        prop_assert!(count < 100 || parted.stats().parts > 1);
        check_like(parted.container().as_bytes(), &whole, rng);

        // The bytes depend neither on how far the input is sorted, nor on the threads.
        for (sorted, threads) in [(0, 1), (count / 2, 2), (count, 3)] {
            entries[..sorted].sort_by(|a, b| a.0.cmp(&b.0));
            let options = options.clone().memory(memory).threads(threads);
            let file = to_file(kind, &entries, options, &folder.path().join("out")).unwrap();
            prop_assert!(file == parted.container().as_bytes());
        }
        prop_assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn concatenated_ranges_answer_like_the_whole(seed: u64, count in 0..100_usize, ranges in 1..6_usize) {
        let rng = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let kind = rng.choice(KINDS).unwrap();
        let entries = random_entries(rng, kind, count);
        let options = random_options(rng, kind);
        let cuts = Vec::from_iter((1..ranges).map(|_| random_key(rng)));
        let mut pieces = vec![Vec::new(); ranges];
        for entry in &entries {
            pieces[cuts.iter().filter(|cut| **cut <= entry.0).count()].push(entry.clone());
        }
        rng.shuffle(&mut pieces);
        let mut build = |piece: &Vec<Entry>| {
            let preset = rng.choice(PRESETS).unwrap();
            in_memory(kind, piece, options.clone().preset(preset).memory(1 << rng.u32(10..20)))
        };
        let path = folder.path().join("out");
        AnyDictionary::concat(&Vec::from_iter(pieces.iter().map(&mut build)), &path).unwrap();
        check_like(&std::fs::read(path).unwrap(), &in_memory(kind, &entries, options), rng);
    }
}

#[test]
fn many_batches_are_merged_in_several_rounds() {
    let rng = &mut Rng::with_seed(1);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    let mut builder = FileBuilder::<u64>::create(
        &path,
        BuildOptions::new().memory(20_000).duplicates(Duplicates::Last),
    )
    .unwrap();
    let mut model = BTreeMap::new();
    for value in 0..50_000 {
        let key = rng.u32(..5000).to_string().into_bytes();
        builder.insert_entry(&key, value).unwrap();
        model.insert(key, value);
    }
    builder.finish().unwrap();
    assert!(Map::open(path).unwrap().iter().eq(model));
}

#[test]
fn sorted_input_needs_no_temporary_directory() {
    let folder = tempfile::tempdir().unwrap();
    let options = BuildOptions::new().memory(1000).temp_dir(folder.path().join("absent"));
    let mut entries =
        Vec::from_iter((100..200).map(|key: u32| (key.to_string().into_bytes(), AnyValue::None)));
    to_file(Kind::Set, &entries, options.clone(), &folder.path().join("out")).unwrap();
    entries.swap(70, 71);
    let error = to_file(Kind::Set, &entries, options, &folder.path().join("out")).unwrap_err();
    assert!(error.to_string().contains("absent"), "{error}");
    assert_eq!(Set::open(folder.path().join("out")).unwrap().len(), 100);
}

#[test]
fn a_conflict_names_its_insertions_and_ends_the_build() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    for (keys, expected) in [
        ("abbb", (3, Some(1))),
        ("abcb", (3, Some(1))),
        ("cbab", (3, Some(1))),
        ("aaba", (3, None)),
    ] {
        let entries = Vec::from_iter(
            (0..).zip(keys.bytes()).map(|(at, key)| (vec![key], AnyValue::Unsigned(at / 3))),
        );
        match to_file(Kind::Map, &entries, BuildOptions::new().memory(1), &path) {
            Err(Error::ConflictingValues { insertion, first_insertion, .. }) => {
                assert_eq!((insertion, first_insertion), expected, "{keys}")
            }
            other => panic!("{other:?}"),
        }
    }
    let mut builder = FileBuilder::of_kind(Kind::Map, &path, BuildOptions::new()).unwrap();
    assert!(builder.insert_entry("a", AnyValue::None).is_err());
    assert!(builder.insert_entry("a", AnyValue::Unsigned(1)).is_err() && builder.finish().is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn only_ranges_that_follow_one_another_are_concatenated() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    let set = |keys: &[&str]| SetBuilder::from_iter(keys).build().unwrap();
    for (later, first) in [(["c", "z"], "c"), (["m", "z"], "m")] {
        let error = Set::concat(&[set(&later), set(&["a", "m"])], &path).unwrap_err();
        assert!(matches!(error, Error::Overlap { inputs: [1, 0], .. }));
        assert!(
            error
                .to_string()
                .ends_with(&format!("ends with \"m\", and the next starts with \"{first}\""))
        );
    }
    let without_ids = SetBuilder::with_options(BuildOptions::new().ids(false)).build().unwrap();
    assert!(
        Set::concat(&[set(&["a"]), without_ids], &path).is_err()
            && Set::concat(&[], &path).is_err()
    );
    assert!(!path.exists());

    let old = Set::from_bytes(common::golden("set-narrow.colex", || unreachable!())).unwrap();
    let last = SetBuilder::from_iter([[0xff; 40]]).build().unwrap();
    Set::concat(&[old.clone(), last.clone()], &path).unwrap();
    let joined = Set::open(&path).unwrap();
    joined.verify().unwrap();
    assert!(joined.iter().eq(old.iter().chain(last.iter())));
}

#[test]
fn parts_that_do_not_fit_together_are_refused() {
    use common::tamper::with_sections;

    let file = |keys: &[&str], options: BuildOptions| {
        let mut builder = SetBuilder::with_options(options);
        builder.extend(keys);
        builder.build().unwrap().container().as_bytes().to_vec()
    };
    let set = |keys: &[&str]| file(keys, BuildOptions::new());
    let parted = file(&["m", "n"], BuildOptions::new().memory(1));
    let forge = |parts: &[(Vec<u8>, &str, &str)]| {
        with_sections(&parted, |sections| {
            let (mut files, mut bounds) = (Vec::new(), Vec::new());
            for (file, first, last) in parts {
                files.extend(file);
                bounds.extend((file.len() as u64).to_le_bytes());
                for key in [first, last] {
                    bounds.extend([&(key.len() as u64).to_le_bytes(), key.as_bytes()].concat());
                }
            }
            sections[0].bytes = files;
            sections[1].bytes = bounds;
        })
    };
    let after_a = |part| Set::from_bytes(forge(&[(set(&["a"]), "a", "a"), part]));
    after_a((set(&["b", "c"]), "b", "c")).unwrap().verify().unwrap();
    assert!(Set::from_bytes(forge(&[(set(&["a"]), "a", "a")])).is_err());
    let map =
        colex::MapBuilder::from_iter([("b", 1)]).build().unwrap().container().as_bytes().to_vec();
    let old = common::golden("set-narrow.colex", || unreachable!());
    for (part, cause) in [
        ((set(&["a"]), "a", "a"), "out of order"),
        ((set(&["b"]), "c", "b"), "out of order"),
        ((set(&[]), "b", "b"), "no keys"),
        ((map, "b", "b"), "kind"),
        ((parted.clone(), "m", "n"), "missing"),
        ((old, "b", "b"), "encoding 1"),
        ((file(&["b"], BuildOptions::new().ids(false)), "b", "b"), "ids"),
    ] {
        let error = after_a(part).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let error = after_a((set(&["b", "c"]), "b", "d")).unwrap().verify().unwrap_err().to_string();
    assert!(error.contains("part 1") && error.contains("last key"), "{error}");
}

#[test]
fn a_search_skips_the_parts_whose_grams_rule_its_pattern_out() {
    let rng = &mut Rng::with_seed(1);
    let keys =
        Vec::from_iter((0..3000).map(|_| String::from_iter((0..12).map(|_| rng.lowercase()))));
    let build = |preset| {
        let mut builder =
            SetBuilder::with_options(BuildOptions::new().preset(preset).memory(200_000));
        builder.extend(&keys);
        builder.build().unwrap()
    };
    let packed = build(colex::Preset::Default);
    let allocations =
        [&packed, &packed.unpack().unwrap(), &build(colex::Preset::Fast)].map(|set| {
            let search = |key: &String| {
                let found = Vec::from_iter(set.substring(&key[2..10]).sorted_keys());
                assert_eq!(found, [key.as_bytes()]);
            };
            allocation_counter::measure(|| keys[..100].iter().for_each(search)).count_total
        });
    assert!(
        allocations[1..].iter().all(|&skipping| 4 * skipping < allocations[0]),
        "{allocations:?}"
    );

    let small = SetBuilder::from_iter(["river"]).build().unwrap().container().as_bytes().to_vec();
    let without_grams = common::tamper::with_sections(&small, |sections| {
        let filter = sections.iter_mut().find(|section| section.name == "history").unwrap();
        (filter.name, filter.bytes) =
            ("grams".into(), [&8_u64.to_le_bytes()[..], &[0; 8]].concat());
    });
    let error = Set::from_bytes(without_grams).unwrap().verify().unwrap_err();
    assert_eq!(error.to_string(), "damaged file: section `grams`: it lacks some grams");
}
