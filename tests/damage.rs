//! Dictionaries that were tampered with, and valid ones that are made to be hard.
#![cfg(feature = "build")]

mod common;
#[path = "exercise/dictionary.rs"]
#[allow(dead_code)]
mod exercise;
#[path = "exercise/samples.rs"]
#[allow(dead_code)]
mod samples;

use colex::{Map, MapBuilder, Set, SetBuilder};
use common::tamper::with_section;
use exercise::exercise;

#[test]
fn no_mutation_breaks_a_query_and_none_that_verifies_answers_wrongly() {
    for sample in samples::all() {
        let file = sample.build();
        common::mutants(&file, 600_000 / file.len()).for_each(|mutant| exercise(&mutant));
    }
}

#[test]
fn no_flipped_bit_of_a_small_file_breaks_a_query() {
    let keys = ["", "aa", "ab", "babbaa", "bb", "bbba"];
    let file = MapBuilder::from_iter(keys.into_iter().zip(0..))
        .build()
        .unwrap()
        .container()
        .as_bytes()
        .to_vec();
    for bit in 0..8 * file.len() {
        let mut mutant = file.clone();
        mutant[bit / 8] ^= 1 << (bit % 8);
        common::tamper::repair_checksums(&mut mutant);
        exercise(&mutant);
    }
}

#[test]
fn verify_names_a_lying_count() {
    let file =
        SetBuilder::from_iter(["ab", "b", "bab"]).build().unwrap().container().as_bytes().to_vec();
    let lies = [
        (0, 1 << 60, "the number of keys is wrong"),
        (1, u64::MAX, "the number of trie nodes is wrong"),
        (2, 1, "the length of the longest key is wrong"),
        (3, 0, "the width is less than the number of chains"),
    ];
    for (field, value, problem) in lies {
        let forged = with_section(&file, "summary", |bytes| {
            bytes[8 * field..][..8].copy_from_slice(&u64::to_le_bytes(value))
        });
        exercise(&forged);
        let error = Set::from_bytes(forged).unwrap().verify().unwrap_err();
        assert_eq!(error.to_string(), format!("damaged file: section `summary`: {problem}"));
    }
}

/// Some single flipped bit breaks each of these rules and no earlier one.
#[test]
fn verify_names_the_broken_rule() {
    let mut builder =
        MapBuilder::with_options(colex::BuildOptions::new().preset(colex::Preset::Fast));
    let long = "the quick brown fox jumps over a lazy dog";
    builder.extend(
        ["aa", "ab", "abab", "babbaa", "bb", "bbba", "cab", "cbab", "ccab", long]
            .into_iter()
            .zip(0..),
    );
    let file = builder.build().unwrap().container().as_bytes().to_vec();
    let mut problems = String::new();
    for bit in 0..8 * file.len() {
        let mut mutant = file.clone();
        mutant[bit / 8] ^= 1 << (bit % 8);
        common::tamper::repair_checksums(&mut mutant);
        problems.extend(
            Map::from_bytes(mutant)
                .and_then(|map| map.verify())
                .err()
                .map(|error| error.to_string()),
        );
    }
    for rule in [
        "`symbols`: a code has no leaf",
        "`symbols`: a leaf's base gives wrong positions",
        "`shape`: a group does not hold 16 states",
        "`chains`: a back edge's target is not in its chain",
        "`ids`: a slot's number of keys is wrong",
        "`marks`: a landmark's node is wrong",
        "`shortcut`: a fork disagrees with the automaton",
        "`maxima`: an entry is not the largest",
    ] {
        assert!(problems.contains(rule), "no flipped bit gave {rule}");
    }
}

/// Each file holds all 2^60 strings of 60 letters `a` and `b`.
#[test]
fn a_tiny_valid_file_with_two_to_the_sixty_keys_is_answered_at_once() {
    for name in ["set-huge.colex", "set-huge-no-ids.colex"] {
        let file = common::golden(name, || unreachable!("the writer's unit tests make it"));
        exercise(&file);
        common::mutants(&file, 60).for_each(|mutant| exercise(&mutant));

        let set = Set::from_bytes(&file).unwrap();
        set.verify().unwrap();
        assert!(file.len() < 4096 && set.len() == 1 << 60 && set.iter().size_hint().0 == 0);
        assert_eq!(set.iter().next_back(), Some(vec![b'b'; 60]));
        // Only the 61 keys of the form b…ba…a lack `ab`.
        assert_eq!(set.substring("ab").count_keys(), (1 << 60) - 61);
        assert_eq!(set.substring("ab").count_nodes(), (1 << 59) - 1);
        assert_eq!(set.substring(&[b'b'; 59]).sorted_keys().count(), 3);
        assert_eq!(
            set.with_suffix([b'b'; 40]).next(),
            Some([&[b'a'; 20][..], &[b'b'; 40]].concat())
        );
        assert_eq!(set.substring("c").keys().next(), None);
        #[cfg(feature = "regex")]
        assert_eq!(set.search(colex::Regex::new("^.{61}").unwrap()).next(), None);
        assert_eq!(set.with_prefix("ab").count(), 1 << 58);
        if set.has_ids() {
            assert_eq!(set.id([b'b'; 60]).unwrap(), Some((1 << 60) - 1));
            assert_eq!(set.count_prefix("abba").unwrap(), 1 << 56);
        }
    }
}

/// Matches no key, and counts the edges that it is asked about.
#[derive(Default)]
struct Nothing(std::cell::Cell<u64>);

impl colex::Matcher for Nothing {
    type State = ();

    fn start(&self) {}

    fn step(&self, (): &(), _: u8) -> Option<()> {
        self.0.set(self.0.get() + 1);
        assert!(self.0.get() < 1_000_000, "the walk does not end");
        Some(())
    }

    fn is_match(&self, (): &()) -> bool {
        false
    }
}

#[test]
fn tree_edges_forged_to_share_targets_do_not_make_a_search_exponential() {
    let forged = with_section(include_bytes!("golden/set-huge.colex"), "symbols", |bytes| {
        // One block: its three leaves' records of 12 bits follow their low bytes in its middle.
        let middle = 16 + 13 + 8 + 4 * usize::from(bytes[16]);
        let records = &mut bytes[middle + 3..][..8];
        let mut fields = u64::from_le_bytes(records[..].try_into().unwrap());
        // The back edges `b` become tree edges with the base of the tree edges `a`.
        let back = (0..3).map(|leaf| 12 * leaf).find(|at| fields >> at & 3 == 1).unwrap();
        fields = fields & !(0xfff << back) | 60 << 2 << back;
        records.copy_from_slice(&fields.to_le_bytes());
    });
    exercise(&forged);
    let set = Set::from_bytes(forged).unwrap();
    assert!(set.contains([b'b'; 60]) && set.verify().is_err());
    assert_eq!(set.search(Nothing::default()).next(), None);
}

#[test]
fn a_walk_round_a_forged_cycle_stops_before_its_stack_outgrows_the_file() {
    let keys = (0..=255).map(|byte| vec![byte]).chain([vec![b'z'; 20_000]]);
    let file = SetBuilder::from_iter(keys).build().unwrap().container().as_bytes().to_vec();
    // All back edges enter state 1. Both frames of targets now say 0, the root.
    let frames = [&[0; 24][..], &[1, 0, 0, 0]].concat().repeat(2);
    let forged = with_section(&file, "chains", |bytes| {
        let at = bytes.windows(frames.len()).position(|window| window == frames).unwrap();
        bytes[at..][..frames.len()].fill(0);
    });
    let (set, steps) = (Set::from_bytes(forged).unwrap(), Nothing::default());
    assert!(set.contains([1, 1, 1, 0]) && set.verify().is_err());
    assert_eq!(set.search(&steps).next(), None);
    assert!(steps.0.get() < 1000, "{} steps", steps.0.get());
}
