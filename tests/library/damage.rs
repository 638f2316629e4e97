//! Dictionaries that were tampered with, and valid ones that are made to be hard.

use colex::{AnyDictionary, BuildOptions, MapBuilder, OpenOptions, Preset, Set, SetBuilder};

use crate::common;
use crate::common::tamper::with_section;
use crate::exercise::dictionary::{exercise, is_compared};
use crate::exercise::{oracle, samples};

#[test]
fn no_mutation_breaks_a_query_and_none_that_verifies_answers_wrongly() {
    let mut compared = 0;
    for sample in samples::all() {
        let file = sample.build();
        for mutant in common::mutants(&file, 250_000 / file.len()) {
            exercise(&mutant);
            compared += usize::from(mutant != file && is_compared(&mutant));
        }
    }
    assert!(compared > 50, "only {compared} mutants passed `verify`");
}

#[test]
fn no_mutation_of_an_old_file_breaks_its_conversion() {
    for sample in samples::encoding_1() {
        let file = common::golden(&format!("{}.colex", sample.name), || unreachable!());
        for mutant in common::mutants(&file, 300_000 / file.len()) {
            exercise(&mutant);
        }
    }
}

/// The fast preset no longer writes plain records or in-edges of the first encoding.
#[test]
fn no_mutation_of_a_fast_file_of_encoding_2_breaks_a_query() {
    for name in ["set-inflected", "set-no-ids", "map"] {
        let file = common::golden(&format!("2/{name}.colex"), || unreachable!());
        for mutant in common::mutants(&file, 250_000 / file.len()) {
            exercise(&mutant);
        }
    }
}

/// `file` with each of its bits flipped in turn, and its checksums repaired.
fn flipped(file: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..8 * file.len()).map(|bit| {
        let mut mutant = file.to_vec();
        mutant[bit / 8] ^= 1 << (bit % 8);
        common::tamper::repair_checksums(&mut mutant);
        mutant
    })
}

#[test]
fn no_flipped_bit_of_a_small_file_breaks_a_query() {
    let keys = ["", "aa", "ab", "babbaa", "bb", "bbba"];
    for preset in [Preset::Tiny, Preset::Default, Preset::Balanced, Preset::Fast] {
        let mut builder = MapBuilder::with_options(BuildOptions::new().preset(preset));
        builder.extend(keys.into_iter().zip(0..));
        for mutant in flipped(builder.build().unwrap().container().as_bytes()) {
            exercise(&mutant);
        }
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
    let mut problems = std::collections::BTreeSet::new();
    let long: String = (0..300_u32).map(|at| char::from(b'a' + (at * at % 23) as u8)).collect();
    let marked = SetBuilder::from_iter(["aa", "abab", "bbab", "cab", &long]).build().unwrap();
    let names = ["map", "map-levels", "map-lists", "float", "text-distinct"];
    let chosen = samples::all().into_iter().filter(|sample| names.contains(&sample.name));
    let mut tiny = SetBuilder::with_options(BuildOptions::new().preset(Preset::Tiny));
    tiny.extend(["aa", "abab", "bbab", "cab", &"z".repeat(100)]);
    let sets = [marked, tiny.build().unwrap()].map(|set| set.container().as_bytes().to_vec());
    for file in chosen.map(|sample| sample.build()).chain(sets) {
        for mutant in flipped(&file) {
            let verdict = AnyDictionary::from_bytes(mutant).and_then(|any| any.verify());
            problems.extend(verdict.err().map(|error| error.to_string()));
        }
    }
    for rule in [
        "`symbols`: a code has no leaf",
        "`symbols`: the cells give wrong positions",
        "`symbols`: the tree does not have a leaf for each symbol",
        "`symbols`: a node's bits belie its symbols' counts",
        "`symbols`: a run passes the end of its block",
        "`flat`: a code is malformed",
        "`flat`: a header is malformed",
        "`shape`: its directory or its samples are wrong",
        "`chains`: a block's fresh states are not those that open within it",
        "`ids`: a slot's number of keys is wrong",
        "`marks`: a landmark's node is wrong",
        "`flat`: a record disagrees with the automaton",
        "`flat`: a record's count is wrong",
        "`in.edges`: it disagrees with the automaton",
        "`counts`: a state's number of nodes is wrong",
        "`counts`: a state's number of keys is wrong",
        "`counts`: a sum is wrong",
        "`counts`: a back edge's number of nodes is wrong",
        "`lists`: a rank directory is wrong",
        "`values`: a level of integers does not fit the one before it",
        "`values`: a key's value is not in the list",
        "`values`: a float is NaN",
        "`values`: the texts do not span their tokens",
        "`maxima`: an entry is not the largest",
    ] {
        assert!(
            problems.iter().any(|problem| problem.contains(rule)),
            "no flipped bit gave {rule}"
        );
    }
}

/// Each file holds all 2^60 strings of 60 letters `a` and `b`.
#[test]
fn a_tiny_valid_file_with_two_to_the_sixty_keys_is_answered_at_once() {
    let mut sets = Vec::new();
    for name in ["set-huge", "set-huge-no-ids", "2/set-huge", "2/set-huge-no-ids"] {
        let file =
            common::golden(&format!("{name}.colex"), || unreachable!("a unit test makes it"));
        assert!(file.len() < 4096);
        exercise(&file);
        for mutant in common::mutants(&file, 30) {
            exercise(&mutant);
        }
        sets.extend(oracle::forms::<()>(&file));
    }
    for set in sets {
        set.verify().unwrap();
        assert!(set.len() == 1 << 60 && set.iter().size_hint().0 == 0);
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
        assert_eq!(set.search(&colex::Regex::new("^.{61}").unwrap()).next(), None);
        assert_eq!(
            set.with_prefix("ab").count(),
            usize::try_from(1_u64 << 58).unwrap_or(usize::MAX)
        );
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
fn an_old_file_whose_tree_edges_were_forged_to_share_targets_is_refused() {
    let forged = with_section(include_bytes!("../golden/set-huge.colex"), "symbols", |bytes| {
        // One block: its three leaves' records of 12 bits follow their low bytes in its middle.
        let middle = 16 + 13 + 8 + 4 * usize::from(bytes[16]);
        let records = &mut bytes[middle + 3..][..8];
        let mut fields = u64::from_le_bytes(records[..].try_into().unwrap());
        // The back edges `b` become tree edges with the base of the tree edges `a`.
        let back = (0..3).map(|leaf| 12 * leaf).find(|at| fields >> at & 3 == 1).unwrap();
        fields = fields & !(0xfff << back) | 60 << 2 << back;
        records.copy_from_slice(&fields.to_le_bytes());
    });
    let error = Set::from_bytes(forged).unwrap_err().to_string();
    assert!(error.contains("there is not one tree edge for each state"), "{error}");
}

/// Some of the flipped bits close a cycle, and some make edges share a target unnoticed.
#[test]
fn no_flipped_bit_makes_a_search_of_the_huge_set_endless() {
    let mut changed = 0;
    for mutant in flipped(&common::golden("2/set-huge.colex", || unreachable!())) {
        for temporary_memory in [0, 1 << 20] {
            let opened = OpenOptions::new().temporary_memory(temporary_memory).open_bytes(&mutant);
            let Ok(set) = opened.and_then(Set::try_from) else { continue };
            assert_eq!(set.search(&Nothing::default()).next(), None);
            changed += usize::from(!set.contains([b'b'; 60]));
        }
    }
    assert!(changed > 100);
}

#[test]
fn a_walk_round_a_forged_cycle_stops_at_the_length_of_the_longest_key() {
    let mut builder = SetBuilder::with_options(BuildOptions::new().preset(Preset::Fast));
    builder.extend(["a", "b", &"z".repeat(100)]);
    let forged = with_section(builder.build().unwrap().container().as_bytes(), "flat", |bytes| {
        // The root's pointers follow its labels. One of 0 leads back to the root.
        let labels = bytes.windows(3).position(|window| window == b"abz").unwrap();
        bytes[labels + 3] = 0;
    });
    let set = Set::from_bytes(forged).unwrap();
    let steps = Nothing::default();
    assert!(set.contains("aaab") && set.verify().is_err());
    assert_eq!(set.search(&steps).next(), None);
    assert_eq!(steps.0.get(), 101);
}
