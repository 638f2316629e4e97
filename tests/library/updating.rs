//! Large dictionaries: splitting them without being asked, and merges that copy most of their parts.

use std::collections::BTreeMap;
use std::path::Path;

use colex::{
    AnyBuilder, AnyDictionary, AnyValue, BuildOptions, Duplicates, Error, FileBuilder, Float, Kind,
    MapBuilder, Merge, Merged, OpenOptions, Preset, Set, SetBuilder,
};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::oracle::{self, PRESETS};

const KINDS: [Kind; 6] =
    [Kind::Set, Kind::Map, Kind::SignedMap, Kind::FloatMap, Kind::BytesMap, Kind::TextMap];

/// Each key with the numbers that stand for its values.
type Model = BTreeMap<Vec<u8>, Vec<u8>>;

fn value_of(kind: Kind, number: u8) -> AnyValue<'static> {
    let string = &b"river"[..number.into()];
    match kind {
        Kind::Map => AnyValue::Unsigned(number.into()),
        Kind::SignedMap => AnyValue::Signed(-i64::from(number)),
        Kind::FloatMap => AnyValue::Float(Float::new(f64::from(number) / 4.0).unwrap()),
        Kind::BytesMap => AnyValue::Bytes(string),
        Kind::TextMap => AnyValue::Text(string.into()),
        _ => AnyValue::None,
    }
}

/// Returns up to `keys` keys that start with `prefix`.
fn random_model(rng: &mut Rng, kind: Kind, prefix: &[u8], keys: usize) -> Model {
    let entry = |_| {
        let key =
            [prefix, &Vec::from_iter((0..rng.usize(..4)).map(|_| rng.u8(b'a'..b'g')))].concat();
        let values = (0..rng.usize(1..3)).map(|_| rng.u8(..3));
        (key, if kind == Kind::Set { vec![0] } else { values.collect() })
    };
    (0..keys).map(entry).collect()
}

fn entries_of(model: &Model, kind: Kind) -> Vec<(Vec<u8>, AnyValue<'static>)> {
    let each = model.iter().flat_map(|(key, values)| values.iter().map(move |&value| (key, value)));
    each.map(|(key, value)| (key.clone(), value_of(kind, value))).collect()
}

fn build(model: &Model, kind: Kind, options: BuildOptions) -> AnyDictionary<'static> {
    let mut builder = AnyBuilder::of_kind(kind, options.duplicates(Duplicates::All));
    for (key, value) in entries_of(model, kind) {
        builder.insert_entry(key, value);
    }
    builder.build().unwrap()
}

/// Saves `merge` at `path`, and returns the result without mapping it.
fn saved(merge: Merge<'_>, path: &Path, options: BuildOptions) -> (AnyDictionary<'static>, Merged) {
    let merged = merge.save(path, options).unwrap();
    (AnyDictionary::from_bytes(std::fs::read(path).unwrap()).unwrap(), merged)
}

/// Makes one random change to `model`, and returns the merge that does the same to `old`.
fn random_update(rng: &mut Rng, model: &mut Model, old: &AnyDictionary<'static>) -> Merge<'static> {
    let kind = old.container().kind();
    let prefix = Vec::from_iter((0..rng.usize(..3)).map(|_| rng.u8(b'a'..b'h')));
    let keys = rng.usize(..40);
    let changes = random_model(rng, kind, &prefix, keys);
    let file = build(&changes, kind, BuildOptions::new());
    let merge = Merge::new(old).duplicates(Duplicates::All);
    match rng.u8(..4) {
        0 if kind != Kind::Set => {
            changes
                .into_iter()
                .for_each(|(key, values)| model.entry(key).or_default().extend(values));
            merge.union(&file).unwrap()
        }
        0 | 1 => {
            model.extend(changes);
            merge.union(&file).unwrap().replace(true)
        }
        2 => {
            model.retain(|key, _| !changes.contains_key(key));
            merge.remove(&file)
        }
        _ => {
            model.retain(|key, values| {
                values.retain(|value| !changes.get(key).is_some_and(|gone| gone.contains(value)));
                !values.is_empty()
            });
            merge.remove_entries(&file).unwrap()
        }
    }
}

proptest! {
    #![proptest_config(common::seeded(36))]

    #[test]
    fn any_sequence_of_updates_answers_like_the_model(seed: u64, memory in 8000..20_000_u64) {
        let rng = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let (kind, preset) = (rng.choice(KINDS).unwrap(), rng.choice(PRESETS).unwrap());
        let mut model = random_model(rng, kind, b"", 600);
        let mut file = build(&model, kind, BuildOptions::new().preset(preset).memory(memory));
        let mut copied_parts = 0;
        for _ in 0..12 {
            let merge = random_update(rng, &mut model, &file);
            let options = BuildOptions::new().memory(memory).threads(rng.usize(1..4));
            let (new, merged) = saved(merge, &folder.path().join("file"), options);
            new.verify().unwrap();
            prop_assert_eq!((merged.summary.keys, merged.summary.parts), (new.len(), new.stats().parts));
            prop_assert_eq!((new.len(), new.stats().preset), (model.len() as u64, Some(preset)));
            copied_parts += merged.copied_parts;
            file = new;
        }
        prop_assert!(copied_parts > 0);
        let probes = Vec::from_iter(random_model(rng, kind, b"", 12).into_keys());
        oracle::check_all(&file, &entries_of(&model, kind), &probes);
    }
}

#[test]
fn a_thousand_small_updates_leave_about_the_parts_of_a_fresh_build() {
    let folder = tempfile::tempdir().unwrap();
    let options = || BuildOptions::new().memory(60_000).threads(1);
    let key = |number: u32| (format!("{number:05}").into_bytes(), vec![0]);
    let mut model = Model::from_iter((0..3000).map(|number| key(3 * number)));
    let mut file = build(&model, Kind::Set, options());
    let rng = &mut Rng::with_seed(1);
    let mut rebuilt_parts = 0;
    for update in 0..1000 {
        // Keys are appended, inserted anywhere, and removed from the front.
        let added = Model::from([key(9000 + update), key(rng.u32(6000..9000))]);
        let removed = Model::from([key(6 * update), key(6 * update + 3)]);
        let [added_file, removed_file] =
            [&added, &removed].map(|keys| build(keys, Kind::Set, options()));
        let merge = Merge::new(&file).union(&added_file).unwrap().remove(&removed_file);
        let (new, merged) = saved(merge, &folder.path().join("file"), options());
        rebuilt_parts += merged.summary.parts - merged.copied_parts;
        file = new;
        model.extend(added);
        model.retain(|key, _| !removed.contains_key(key));
    }
    let fresh = build(&model, Kind::Set, options());
    assert!(file.iter().eq(fresh.iter()));
    let [parts, fresh_parts] = [file, fresh].map(|file| file.stats().parts);
    assert!(fresh_parts > 15 && parts <= fresh_parts * 3 / 2, "{parts} and {fresh_parts} parts");
    assert!(rebuilt_parts < 3200, "{rebuilt_parts}");
}

#[test]
fn a_large_input_is_split_in_the_same_way_by_every_builder() {
    // Long keys that share most of their bytes cost much, but are quick to build.
    let start = "x".repeat(2000);
    let keys = || (0..180_000).map(|number| format!("{start}{number:06}"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let in_memory = |options| {
        let mut builder = SetBuilder::with_options(options);
        builder.extend(keys());
        builder.build().unwrap()
    };
    let split = in_memory(BuildOptions::new().threads(1));
    assert_eq!((split.len(), split.stats().parts), (180_000, 6));
    assert_eq!(in_memory(BuildOptions::new().one_part(true)).stats().parts, 1);

    // The first key comes last, when all parts but one have been built.
    let mut builder = FileBuilder::<()>::create(&path, BuildOptions::new().threads(3)).unwrap();
    keys().skip(1).chain(keys().take(1)).for_each(|key| builder.insert_entry(key, ()).unwrap());
    builder.finish().unwrap();
    assert!(std::fs::read(&path).unwrap() == split.container().as_bytes());
}

#[test]
fn unsorted_input_that_fits_needs_no_temporary_file() {
    let folder = tempfile::tempdir().unwrap();
    let build = |memory| {
        let options = BuildOptions::new().memory(memory).temp_dir(folder.path().join("missing"));
        let mut builder = FileBuilder::<()>::create(folder.path().join("file"), options)?;
        (0..2000).rev().try_for_each(|number| builder.insert_entry(number.to_string(), ()))?;
        builder.finish()
    };
    build(1_000_000).unwrap();
    assert!(matches!(build(50_000), Err(Error::Io { .. })));
}

#[test]
fn a_merge_keeps_the_recorded_options_unless_it_is_given_others() {
    let folder = tempfile::tempdir().unwrap();
    let model = random_model(&mut Rng::with_seed(1), Kind::Map, b"", 200);
    let fast = || BuildOptions::new().preset(Preset::Fast).width(3).counts(false).one_part(true);
    let file = build(&model, Kind::Map, fast());
    assert_eq!((file.stats().preset, file.stats().one_part), (Some(Preset::Fast), true));
    for (given, expected) in [
        (BuildOptions::new(), fast()),
        (BuildOptions::new().one_part(false).width(5), fast().one_part(false).width(5)),
        (BuildOptions::new().memory(5000), fast().one_part(false).memory(5000)),
        (
            BuildOptions::new().preset(Preset::Tiny),
            BuildOptions::new().preset(Preset::Tiny).one_part(true),
        ),
    ] {
        // Unpacking adds the tables for counting, but not to the file.
        let (merged, _) =
            saved(Merge::new(&file.unpack().unwrap()), &folder.path().join("file"), given);
        assert!(
            merged.container().as_bytes()
                == build(&model, Kind::Map, expected).container().as_bytes()
        );
    }
    let both = BuildOptions::new().one_part(true).memory(5000);
    assert!(matches!(SetBuilder::with_options(both).build(), Err(Error::Invalid { .. })));

    let old = Set::from_bytes(common::golden("2/set-fast.colex", || unreachable!())).unwrap();
    let (merged, _) = saved(Merge::new(&old), &folder.path().join("file"), BuildOptions::new());
    assert_eq!((old.stats().preset, merged.stats().preset), (None, Some(Preset::Default)));
}

#[test]
fn a_part_is_copied_only_if_rebuilding_it_would_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let options = || BuildOptions::new().memory(10_000);
    let model = Model::from_iter((0..200).map(|number| (vec![number], vec![1, 2])));
    let file = build(&model, Kind::Map, options());
    let (same, merged) = saved(Merge::new(&file), &path, options());
    assert!(merged.copied_parts > 5 && same.container().as_bytes() == file.container().as_bytes());
    for (merge, options) in [
        (Merge::new(&file), options().preset(Preset::Small)),
        (Merge::new(&file), options().width(2)),
        (Merge::new(&file), options().counts(true)),
        (Merge::new(&file).duplicates(Duplicates::Sum), options()),
        (Merge::new(&file).intersection(&file), options()),
    ] {
        assert_eq!(saved(merge, &path, options).1.copied_parts, 0);
    }

    // A damaged part must not get into a file with a right checksum.
    let mut damaged = file.container().as_bytes().to_vec();
    let history = damaged.windows(8).position(|name| name == b"history\0").unwrap();
    let offset = u64::from_le_bytes(damaged[history + 16..][..8].try_into().unwrap());
    damaged[96 + offset as usize + 8] = 0;
    let damaged = OpenOptions::new().checksums(false).open_bytes(damaged).unwrap();
    let merge = Merge::new(&AnyDictionary::try_from(damaged).unwrap());
    assert!(merge.save(&path, options()).unwrap_err().to_string().contains("checksum"));
}

#[test]
fn removing_a_key_reports_the_values_that_were_not_listed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let model = Model::from([(b"p".to_vec(), vec![1, 2]), (b"q".to_vec(), vec![3])]);
    let file = build(&model, Kind::Map, BuildOptions::new());
    let pairs = MapBuilder::from_iter([("p", 1), ("q", 3)]).build().unwrap();
    let keys = SetBuilder::from_iter(["p"]).build().unwrap();

    let (_, merged) = saved(Merge::new(&file).remove(&pairs), &path, BuildOptions::new());
    let [warning] = &merged.removed_other_values[..] else { panic!("{merged:?}") };
    assert_eq!((warning.dictionary, warning.keys, &warning.first_key[..]), (0, 1, &b"p"[..]));
    let (_, merged) =
        saved(Merge::new(&file).remove(&keys).remove(&pairs), &path, BuildOptions::new());
    assert_eq!(merged.removed_other_values, []);
    assert!(matches!(Merge::new(&file).remove_entries(&keys), Err(Error::WrongKind { .. })));
}

#[test]
fn golden_files_of_each_kind_have_their_recorded_options() {
    let model = Model::from([(b"p".to_vec(), vec![1]), (b"q".to_vec(), vec![3])]);
    for (name, preset, kind) in [
        ("tiny", Preset::Tiny, Kind::Map),
        ("small", Preset::Small, Kind::SignedMap),
        ("default", Preset::Default, Kind::FloatMap),
        ("balanced", Preset::Balanced, Kind::BytesMap),
        ("fast", Preset::Fast, Kind::Set),
        ("fast-map", Preset::Fast, Kind::Map),
        ("fast-signed", Preset::Fast, Kind::SignedMap),
        ("fast-float", Preset::Fast, Kind::FloatMap),
        ("fast-bytes", Preset::Fast, Kind::BytesMap),
    ] {
        let one_part = preset == Preset::Small;
        let fresh = build(&model, kind, BuildOptions::new().preset(preset).one_part(one_part));
        let write = || fresh.container().as_bytes().to_vec();
        let file =
            AnyDictionary::from_bytes(common::golden(&format!("4/options-{name}.colex"), write))
                .unwrap();
        assert_eq!((file.stats().preset, file.stats().one_part), (Some(preset), one_part));
        oracle::check_all(&file, &entries_of(&model, kind), &[]);
    }
}
