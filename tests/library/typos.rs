//! Searches by edit distance that are too long for the small dictionaries of the query model.

use colex::{BuildOptions, MapBuilder, Preset, Query};
use fastrand::Rng;

use crate::exercise::text_model::{Ignored, edit_distances};

const LETTERS: [&str; 9] = ["a", "b", "c", "d", "A", "é", "ß", "하", "한"];

/// Makes one random edit.
fn mistype(rng: &mut Rng, letters: &mut Vec<&str>) {
    let at = rng.usize(..letters.len() - 1);
    match rng.u8(..4) {
        0 => drop(letters.remove(at)),
        1 => letters.swap(at, at + 1),
        2 => letters[at] = rng.choice(LETTERS).unwrap(),
        _ => letters.insert(at, rng.choice(LETTERS).unwrap()),
    }
}

#[test]
fn every_key_near_a_long_text_is_found() {
    let rng = &mut Rng::with_seed(7);
    for round in 0..60 {
        let len = 5 + round % 12;
        let text = Vec::from_iter((0..len).map(|_| rng.choice(LETTERS).unwrap()));
        let mut keys = Vec::from_iter((0..300).map(|_| {
            let mut key = text.clone();
            (0..rng.usize(1..=3)).for_each(|_| mistype(rng, &mut key));
            key.concat() + ["", "a", "가"][rng.usize(..3)]
        }));
        keys.sort();
        keys.dedup();
        let preset = [Preset::Default, Preset::Fast][round % 2];
        let mut builder = MapBuilder::with_options(BuildOptions::new().preset(preset));
        builder.extend(keys.iter().map(|key| (key, 0)));
        let map = builder.build().unwrap();

        let text = text.concat();
        for ignored in [Ignored::Nothing, Ignored::Both] {
            let (limit, swaps, prefix) = (rng.u32(1..=3), rng.bool(), rng.bool());
            let is_near = |key: &&String| {
                let (key, text) = (ignored.fold(key.as_bytes()), ignored.fold(text.as_bytes()));
                let distances = edit_distances(&key, &text, swaps);
                distances[if prefix { 0 } else { key.len() }..].iter().any(|&edits| edits <= limit)
            };
            let query = ignored.apply(Query::new()).swaps(swaps);
            let query =
                if prefix { query.starts_near(&text, limit) } else { query.near(&text, limit) };
            let found =
                map.highest(&query).unwrap().map(|(key, _)| String::from_utf8(key).unwrap());
            let expected = keys.iter().filter(is_near).cloned();
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{query:?}");
        }

        let entries = Vec::from_iter(keys.iter().map(|key| (key.clone().into_bytes(), 0, 0)));
        let found = Vec::from_iter(map.typeahead(&text, &Query::new()).unwrap());
        assert_eq!(found, crate::typeahead::by_scanning(&entries, text.as_bytes()), "{text}");
    }
}

#[test]
fn a_near_start_brings_no_key_that_fails_another_condition() {
    let map = MapBuilder::from_iter([("ab", 1), ("abc", 2), ("abd", 3), ("b", 4)]).build().unwrap();
    let highest = |query: Query| {
        let keys = map.highest(&query.starts_near("a", 1)).unwrap();
        Vec::from_iter(keys.map(|(key, _)| String::from_utf8(key).unwrap()))
    };
    assert_eq!(highest(Query::new().starts_with("abc")), ["abc"]);
    assert_eq!(highest(Query::new().equals("ab")), ["ab"]);
    assert_eq!(highest(Query::new().suffix_of("cab")), ["b", "ab"]);
}

/// These walks are long enough to decode the dictionary on their way, each at another key.
#[test]
fn a_walk_that_decodes_keeps_its_ids_and_values() {
    let mut keys = Vec::from_iter((0..2000).map(|number| number.to_string()));
    keys.sort();
    let map = MapBuilder::from_iter(keys.iter().zip(0..)).build().unwrap();
    let units = |text: &str| Ignored::Nothing.fold(text.as_bytes());
    for text in (0..1000).step_by(3).map(|number| number.to_string()) {
        let is_near = |key: &str| edit_distances(&units(key), &units(&text), false)[key.len()] <= 2;
        let entries = keys.iter().zip(0..).filter(|(key, _)| is_near(key));
        let mut expected = Vec::from_iter(entries.map(|(key, id)| (key.clone().into_bytes(), id)));
        let query = Query::new().near(&text, 2).swaps(false);
        assert_eq!(Vec::from_iter(map.find(&query).unwrap()), expected, "{text}");
        let matcher = colex::Levenshtein::new(&text, 2).unwrap();
        assert_eq!(Vec::from_iter(map.search(matcher)), expected, "{text}");
        expected.reverse();
        assert_eq!(Vec::from_iter(map.highest(&query).unwrap()), expected, "{text}");
    }
}
