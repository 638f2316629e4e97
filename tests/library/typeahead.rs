//! The entries of a search box, against a plain scan.

use std::cmp::Reverse;
use std::ops::Range;

use colex::{AnyDictionary, AnyValue, MapBuilder, Query};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::query_model::random_text;
use crate::exercise::text_model::{
    self, Ignored::Loose, edit_distances, is_word_boundary_ignoring,
};
use crate::query::{random_dictionary, random_keys};

/// The number of the group that `key` is in for `text`.
fn group(key: &[u8], text: &[u8]) -> Option<u8> {
    let (folded_key, folded_text) = (Loose.fold(key), Loose.fold(text));
    let mut words = text_model::words(text);
    if words.is_empty() {
        words.extend(text.split(|&byte| byte == b' ').map(Vec::from));
    }
    let occur_at = |starts: Vec<usize>| {
        words
            .iter()
            .all(|word| starts.iter().any(|&at| folded_key[at..].starts_with(&Loose.fold(word))))
    };
    let word_starts =
        [vec![0], Loose.units_before(key, |at| is_word_boundary_ignoring(key, at, Loose))].concat();
    let edits = ((Loose.cuts(text).len() - 1) / 4).min(2) as u32;
    let groups = [
        key == text,
        folded_key == folded_text,
        folded_key.starts_with(&folded_text) || occur_at(word_starts),
        occur_at((0..=folded_key.len()).collect()),
        edit_distances(&folded_key, &folded_text, true).iter().any(|&distance| distance <= edits),
    ];
    (1..).zip(groups).find_map(|(number, is_in)| is_in.then_some(number))
}

/// All `entries` that fit `text`, the best first. Each is a key, a weight and a value.
pub fn by_scanning<W: Ord + Copy, V: Clone>(
    entries: &[(Vec<u8>, W, V)],
    text: &[u8],
) -> Vec<(Vec<u8>, V)> {
    let mut all =
        Vec::from_iter(entries.iter().filter_map(|entry| Some((group(&entry.0, text)?, entry))));
    all.sort_by_cached_key(|&(group, (key, weight, _))| {
        let characters = key.iter().filter(|&&byte| byte >> 6 != 0b10).count();
        (group, Reverse(*weight), !Loose.fold(key).starts_with(&Loose.fold(text)), characters)
    });
    all.into_iter().map(|(_, (key, _, value))| (key.clone(), value.clone())).collect()
}

proptest! {
    #![proptest_config(common::seeded(120))]

    #[test]
    fn a_search_box_gets_what_a_scan_would_give(seed: u64, count in 0..300_usize) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count, 12);
        let (forms, entries) = random_dictionary(rng, &keys);
        let entries = Vec::from_iter(entries.into_iter().map(|(key, value)| (key, value, value)));
        for _ in 0..6 {
            let text = random_text(rng, &keys);
            let mut expected = by_scanning(&entries, &text);
            let dictionary: &AnyDictionary<'_> = rng.choice(&forms).unwrap();
            let found = Vec::from_iter(dictionary.typeahead(&text, &Query::new()).unwrap());
            prop_assert_eq!(&found, &expected, "{}", text.escape_ascii());

            expected.retain(|(key, _)| !key.contains(&b'a'));
            let found = Vec::from_iter(dictionary.typeahead(&text, &Query::new().excludes("a")).unwrap());
            prop_assert_eq!(found, expected);
        }
    }
}

#[test]
fn towns_come_in_their_groups_with_their_highlights() {
    let towns = [
        ("york", 1),
        ("York", 142),
        ("Yorkton", 16),
        ("New York", 8258),
        ("Neuyorkshire", 9000),
        ("Cork", 224),
        ("St. Louis", 300),
        ("Saint Louis Street", 400),
        ("Gießen", 90),
    ];
    let towns = MapBuilder::from_iter(towns).build().unwrap();
    let shown = |text: &str| {
        let mut best = towns.typeahead(text, &Query::new()).unwrap();
        let mut all = Vec::new();
        while let Some(entry) = best.next_entry() {
            let mut key = entry.key_str().unwrap().to_owned();
            for Range { start, end } in entry.highlights().into_iter().rev() {
                key = format!("{}[{}]{}", &key[..start], &key[start..end], &key[end..]);
            }
            assert_eq!(entry.weight(), AnyValue::Unsigned(entry.value()));
            all.push(key + &"*".repeat(entry.distance() as usize));
        }
        all.join(", ")
    };
    assert_eq!(shown("york"), "[york], [York], New [York], [York]ton, Neu[york]shire, [Cork]*");
    assert_eq!(shown("st louis"), "Saint [Louis] [St]reet, [St]. [Louis]");
    assert_eq!(shown("gies"), "[Gieß]en");
    assert_eq!(shown("nwe yrok"), "[New York]**");
    assert_eq!(shown("cor"), "[Cor]k");
    assert_eq!(towns.typeahead("", &Query::new()).unwrap().count(), 9);
}

/// The file holds all 2^60 strings of 60 letters `a` and `b`.
#[test]
fn only_the_groups_that_are_needed_are_searched() {
    let set =
        colex::Set::from_bytes(common::golden("2/set-huge.colex", || unreachable!())).unwrap();
    let best = set.typeahead("bb", &Query::new()).unwrap().take(50).last();
    assert_eq!(best, Some(format!("bb{}bbaaab", "a".repeat(52)).into_bytes()));
}
