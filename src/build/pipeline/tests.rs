//! Holds each stage of the writer to its definition, and to a slower way of doing the same.

use std::collections::BTreeSet;

use super::chains::{by_matching, by_paging, into_next_uses};
use super::order::{by_path_sort, by_words, colex_order};
use super::sortable::Sortable;
use super::subtrees::{MergedTrie, merge};
use super::*;
use crate::Set;
use crate::SetBuilder;
use crate::automaton::Edge;
use crate::graph::History;
use crate::support::string_list::StringList;

/// The keys of the thesis's Figure 2.2. In pre-order its nodes are a b d h i e c f l m g.
const THESIS: [&str; 6] = ["000", "001", "01", "100", "101", "11"];
const THESIS_NODES: &[u8] = b"abdhiecflmg";

fn trie_of<K: AsRef<[u8]>>(keys: &[K]) -> Trie {
    Trie::new(keys.iter().map(K::as_ref), MAX_PART_NODES, "trie nodes").unwrap()
}

fn runs_by_both(classes: &[u8], width: usize) -> [usize; 2] {
    let next_uses = into_next_uses(classes.iter().map(|&class| class.into()).collect(), 256);
    [by_paging, by_matching]
        .map(|solve| solve(&next_uses, width).iter().filter(|&&continues| !continues).count())
}

/// The fewest runs, by trying every chain for every position.
fn runs_by_trial(classes: &[u8], newest: &mut [Option<u8>]) -> usize {
    let Some((&class, rest)) = classes.split_first() else { return 0 };
    let chains = 0..newest.len();
    let cost = |chain: usize| {
        let before = newest[chain].replace(class);
        let runs = usize::from(before != Some(class)) + runs_by_trial(rest, newest);
        newest[chain] = before;
        runs
    };
    chains.map(cost).min().unwrap()
}

#[test]
fn example_2_13_has_four_classes() {
    let mut classes = vec![0; 11];
    assert_eq!(merge(&trie_of(&THESIS), &mut classes).len(), 4);
    let members = |class| {
        let names = THESIS_NODES.iter().zip(&classes).filter(move |(_, of)| **of == class);
        names.map(|(&name, _)| char::from(name)).collect::<String>()
    };
    assert_eq!([0, 1, 2, 3].map(members), ["hielmg", "df", "bc", "a"]);
}

#[test]
fn example_3_3_is_in_co_lexicographic_order() {
    let order = colex_order(&trie_of(&THESIS), 1);
    let names: Vec<u8> = order.iter().map(|&node| THESIS_NODES[node as usize]).collect();
    assert_eq!(names, b"abdhlfceimg");
}

#[test]
fn example_3_2_has_four_runs() {
    assert_eq!(runs_by_both(b"ABACABB", 2), [4, 4]);
}

#[test]
fn example_3_6_has_five_runs() {
    assert_eq!(runs_by_both(b"ABCDDCBDDDD", 2), [5, 5]);
}

#[test]
fn example_3_10_merges_eleven_nodes_into_five_states() {
    for solver in [Solver::Paging, Solver::Matching] {
        let mut builder = SetBuilder::with_options(BuildOptions::new().width(2).solver(solver));
        builder.extend(THESIS);
        let stats = builder.build().unwrap().stats();
        assert_eq!(
            (stats.trie_nodes, stats.minimal_states, stats.runs, stats.states),
            (11, Some(4), Some(5), 5)
        );
    }
}

#[test]
fn both_solvers_find_the_fewest_runs() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let width = rng.usize(1..=3);
        let alphabet = rng.u8(1..=6);
        let classes: Vec<u8> = (0..rng.usize(1..=9)).map(|_| rng.u8(..alphabet)).collect();
        let fewest = runs_by_trial(&classes, &mut vec![None; width]);
        assert_eq!(runs_by_both(&classes, width), [fewest; 2], "{classes:?} at width {width}");
    }
    for _ in 0..200 {
        let width = rng.usize(1..=12);
        let alphabet = rng.u8(1..=30);
        let classes: Vec<u8> = (0..rng.usize(1..=120)).map(|_| rng.u8(..alphabet)).collect();
        let [paging, matching] = runs_by_both(&classes, width);
        assert_eq!(paging, matching, "{classes:?} at width {width}");
    }
}

#[test]
fn both_node_sorts_agree_with_sorting_reversed_prefixes() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (last_byte, count, len) in [(0, 3, 200), (1, 300, 90), (25, 4000, 20), (255, 2000, 30)] {
        let key = |_| (0..rng.usize(..len)).map(|_| rng.u8(..=last_byte)).collect::<Vec<u8>>();
        let keys = Vec::from_iter((0..count).map(key).collect::<BTreeSet<_>>());
        let prefixes = keys.iter().flat_map(|key| (0..=key.len()).map(|len| &key[..len]));
        let prefixes = Vec::from_iter(prefixes.collect::<BTreeSet<_>>());
        let mut expected: Vec<u32> = (0..prefixes.len() as u32).collect();
        expected.sort_by(|&a, &b| {
            prefixes[a as usize].iter().rev().cmp(prefixes[b as usize].iter().rev())
        });
        assert_eq!(by_path_sort(&trie_of(&keys)), expected);
        assert_eq!(by_words(&trie_of(&keys), 3), Some(expected));
    }
}

#[test]
fn the_front_end_leaves_deep_repeats_to_path_sort() {
    assert_eq!(by_words(&trie_of(&[vec![b'a'; 20_000]]), 1), None);
}

#[test]
fn limits_are_refused_by_name() {
    let keys = || THESIS.iter().map(|key| key.as_bytes());
    assert!(Trie::new(keys(), 11, "trie nodes").is_ok());
    let refusal = Trie::new(keys(), 10, "trie nodes").err().unwrap();
    assert_eq!(refusal.to_string(), "too many trie nodes: the limit is 10");

    let mut list = StringList::default();
    for key in keys() {
        list.push(key);
    }
    assert!(list.check(6).is_ok());
    assert_eq!(list.check(5).unwrap_err().to_string(), "too many keys: the limit is 5");
    list.push(b"1234567");
    assert_eq!(list.check(7).unwrap_err().to_string(), "too many bytes in one key: the limit is 6");
}

/// All strings of 60 letters `a` and `b`, which no builder could be given one by one.
fn all_strings(ids: bool) -> Set<'static> {
    let mut graph = MergedTrie::default();
    graph.push(true, &[]);
    for target in 0..60 {
        graph.push(false, &[b'a', b'b'].map(|label| Edge { label, target }));
    }
    let history = History { runs: 61, minimal_states: 61 };
    let sortable = Sortable { graph, order: (0..=60).rev().collect(), history };
    let summary = Summary { keys: 1 << 60, trie_nodes: (1 << 61) - 1, longest_key: 60, width: 60 };
    let mut file = ContainerWriter::new(Kind::Set);
    encode::encode(&mut file, &sortable, summary, &BuildOptions::new().ids(ids), false).unwrap();
    file.finish().unwrap().try_into().unwrap()
}

/// `tests/damage.rs` queries the committed copies.
#[test]
fn an_automaton_of_two_to_the_sixty_keys_can_be_encoded() {
    for (ids, name) in [(true, "set-huge.colex"), (false, "set-huge-no-ids.colex")] {
        let set = all_strings(ids);
        set.verify().unwrap();
        assert_eq!(set.len(), 1 << 60);
        let path =
            std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/2").join(name);
        if std::env::var_os("COLEX_ADD_GOLDEN").is_some() && !path.exists() {
            set.save(path).unwrap();
        }
    }
}
