//! Merging dictionaries, against the same done with maps of lists.

use std::collections::BTreeMap;

use colex::{
    AnyDictionary, BuildOptions, Duplicates, Error, Kind, Map, MapBuilder, Merge, SetBuilder,
};
use fastrand::Rng;

type Lists = BTreeMap<Vec<u8>, Vec<u64>>;

fn random_lists(rng: &mut Rng) -> Lists {
    let most_values = rng.usize(1..4);
    let entry = |_| {
        let key = Vec::from_iter((0..rng.usize(..4)).map(|_| rng.u8(b'a'..=b'c')));
        (key, Vec::from_iter((0..rng.usize(1..=most_values)).map(|_| rng.u64(..8) / 7 + 1)))
    };
    (0..12).map(entry).collect()
}

fn dictionary(lists: &Lists) -> AnyDictionary<'static> {
    let mut builder = MapBuilder::with_options(BuildOptions::new().duplicates(Duplicates::All));
    for (key, values) in lists {
        builder.extend(values.iter().map(|&value| (key, value)));
    }
    builder.build().unwrap().container().clone().try_into().unwrap()
}

/// What a merge should give.
#[derive(Default)]
struct Expected {
    lists: Lists,
    /// For each dictionary, the keys that collapse and the values that those lose.
    collapsed: BTreeMap<usize, (u64, u64)>,
    /// The first key with two values, and the dictionaries of those.
    conflict: Option<(Vec<u8>, u64, u64)>,
}

impl Expected {
    /// Adds `key`, with its values and the number of the dictionary of each.
    fn add(&mut self, key: &[u8], values: &[(usize, u64)], duplicates: Duplicates) {
        let (first, last) = (values[0], values[values.len() - 1]);
        let numbers = values.iter().map(|value| value.1);
        let (kept, origin) = match duplicates {
            Duplicates::All => return drop(self.lists.insert(key.into(), numbers.collect())),
            Duplicates::First => (first.1, Some(first.0)),
            Duplicates::Last => (last.1, Some(last.0)),
            Duplicates::Sum => (numbers.sum(), None),
            _ => {
                if let Some(other) = values.iter().find(|value| value.1 != first.1) {
                    self.conflict.get_or_insert((key.into(), first.0 as u64, other.0 as u64));
                }
                (first.1, None)
            }
        };
        self.lists.insert(key.into(), vec![kept]);
        for list in values.chunk_by(|a, b| a.0 == b.0).filter(|list| list.len() > 1) {
            if origin.is_none_or(|origin| origin == list[0].0) {
                let lost = self.collapsed.entry(list[0].0).or_default();
                *lost = (lost.0 + 1, lost.1 + list.len() as u64 - 1);
            }
        }
    }
}

#[test]
fn every_combination_of_rules_gives_what_maps_of_lists_do() {
    use Duplicates::{All, First, Last, Reject, Sum};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("merged");
    let rng = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let sources = Vec::from_iter((0..rng.usize(1..4)).map(|_| random_lists(rng)));
        let removed = rng.bool().then(|| random_lists(rng));
        let required = (rng.u8(..4) == 0).then(|| random_lists(rng));
        let replaces = rng.bool();
        let chosen = [All, First, Last, Reject, Sum].get(rng.usize(..7)).copied();

        let mut merge = Merge::new(&dictionary(&sources[0]));
        for source in &sources[1..] {
            merge = merge.union(&dictionary(source)).unwrap();
        }
        merge = removed.iter().map(dictionary).fold(merge, |merge, keys| merge.remove(&keys));
        merge =
            required.iter().map(dictionary).fold(merge, |merge, keys| merge.intersection(&keys));
        merge = chosen.into_iter().fold(merge, Merge::duplicates);
        merge = merge.replace(replaces);
        let options = BuildOptions::new();
        let outcome = merge.save(&path, if rng.bool() { options.memory(2000) } else { options });

        let mut union = BTreeMap::<_, Vec<_>>::new();
        for (number, source) in sources.iter().enumerate() {
            for (key, values) in source {
                let all = union.entry(key).or_default();
                all.retain(|_| !replaces);
                all.extend(values.iter().map(|&value| (number, value)));
            }
        }
        union.retain(|&key, _| !removed.iter().any(|keys| keys.contains_key(key)));
        union.retain(|&key, _| required.iter().all(|keys| keys.contains_key(key)));
        let has_lists = sources.iter().flat_map(Lists::values).any(|list| list.len() > 1);
        let mut expected = Expected::default();
        for (key, values) in &union {
            expected.add(key, values, chosen.unwrap_or(if has_lists { All } else { Reject }));
        }

        if let Err(Error::ConflictingValues { key, insertion, first_insertion, .. }) = outcome {
            assert_eq!(Some((key, first_insertion.unwrap(), insertion)), expected.conflict);
            continue;
        }
        let merged = outcome.unwrap();
        assert_eq!(expected.conflict, None);
        let map = Map::open(&path).unwrap();
        let lists = map.iter().map(|(key, _)| (key.clone(), map.get_all(key).collect()));
        assert_eq!(Lists::from_iter(lists), expected.lists);
        assert_eq!((merged.summary.keys, merged.summary.parts), (map.len(), map.stats().parts));
        let lost = merged.collapsed.iter().map(|lost| (lost.dictionary, (lost.keys, lost.values)));
        assert_eq!(BTreeMap::from_iter(lost), expected.collapsed);
    }
}

#[test]
fn a_union_needs_one_kind() {
    let set = SetBuilder::from_iter(["a"]).build().unwrap();
    let outcome = Merge::new(&dictionary(&Lists::new())).union(&set);
    assert!(matches!(outcome, Err(Error::WrongKind { found: Kind::Set, .. })));
}
