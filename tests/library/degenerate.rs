//! Degenerate strings against a scan of their sets.

use std::collections::BTreeSet;

use colex::Error;
use colex::dag::{DagBuilder, DegenerateString, DegenerateStringBuilder};
use proptest::prelude::*;

use crate::common;
use crate::common::tamper::{with_section, with_sections};
use crate::exercise::dag as exercise;

fn build(sets: &[Vec<u32>]) -> DegenerateString<'static> {
    let mut builder = DegenerateStringBuilder::new();
    for set in sets.iter() {
        builder.push(set.iter().copied());
    }
    builder.build().unwrap()
}

fn file(sets: &[Vec<u32>]) -> Vec<u8> {
    build(sets).container().as_bytes().to_vec()
}

fn check(string: &DegenerateString<'_>, sets: &[Vec<u32>]) {
    string.verify().unwrap();
    let sets: Vec<BTreeSet<_>> = sets.iter().map(|set| set.iter().copied().collect()).collect();
    let mut members = 0;
    for (index, set) in (0..).zip(&sets) {
        assert!(string.get(index).unwrap().eq(set.iter().copied()));
        assert_eq!(string.members_before(index), members);
        members += set.len() as u64;
    }
    let stats = string.stats();
    let empty = sets.iter().filter(|set| set.is_empty()).count() as u64;
    assert_eq!([stats.sets, stats.empty_sets, stats.members], [sets.len() as u64, empty, members]);

    let symbols: BTreeSet<_> =
        sets.iter().flatten().copied().take(40).chain([0, 7, u32::MAX]).collect();
    for symbol in symbols {
        let mut seen = 0;
        for (index, set) in (0..).zip(&sets) {
            assert_eq!(string.rank(symbol, index), seen);
            if set.contains(&symbol) {
                assert_eq!(string.select(symbol, seen), Some(index));
                seen += 1;
            }
        }
        assert_eq!((string.rank(symbol, u64::MAX), string.select(symbol, seen)), (seen, None));
    }
}

fn strings() -> impl Strategy<Value = Vec<Vec<u32>>> {
    (prop::sample::select(vec![0, 3, 300, u32::MAX]), 0..2usize, 2..6usize).prop_flat_map(
        |(largest, fewest, most)| {
            prop::collection::vec(prop::collection::vec(0..=largest, fewest..most), 0..120)
        },
    )
}

proptest! {
    #![proptest_config(common::seeded(200))]

    #[test]
    fn queries_match_a_scan(sets in strings()) {
        check(&build(&sets), &sets);
    }

    #[test]
    fn the_dag_counts_a_symbol_along_every_spelling(sets in strings(), symbol in 0..4u32) {
        let string = build(&sets);
        let mut graph = DagBuilder::new();
        graph.add_node(9);
        let source = graph.add_degenerate_string(&string, symbol).unwrap();
        let dag = graph.build().unwrap();
        // A spelling must take the symbol where it is alone, and may wherever it is a member.
        let mut id = source + 1;
        let mut fewest = 0;
        let mut most = 0;
        for set in sets.iter().map(BTreeSet::from_iter) {
            for &&member in &set {
                let own = u64::from(member == symbol);
                prop_assert!(dag.node(id).unwrap().path_weights().eq(fewest + own..=most + own));
                id += 1;
            }
            fewest += u64::from(set.contains(&symbol) && set.len() == 1);
            most += u64::from(set.contains(&symbol));
        }
        prop_assert_eq!((source, dag.len()), (1, id));
    }
}

#[test]
fn iupac_codes_are_sets_of_nucleotides() {
    let mut builder = DegenerateStringBuilder::new();
    builder.push_iupac("ACGTURYSWKMBDHVN-.n").unwrap();
    let error = builder.push_iupac("ACX").unwrap_err();
    assert_eq!(error.to_string(), "'X' at offset 2 is not an IUPAC nucleotide code");
    let sets = "A C G T T AG CT CG AT GT AC CGT AGT ACT ACG ACGT   ACGT".split(' ');
    let sets: Vec<_> = sets.map(|set| set.chars().map(u32::from).collect()).collect();
    check(&builder.build().unwrap(), &sets);
}

/// Strings that need each shape of wavelet matrix and each encoding of bit vector. They come from
/// a formula, so that no crate's update can change what the golden files should answer.
fn samples() -> [(&'static str, Vec<Vec<u32>>); 4] {
    let noise =
        |at: u32| at.wrapping_mul(0x9e37_79b9).rotate_left(15).wrapping_mul(0x85eb_ca6b) >> 8;
    let balanced = |at| (0..4).filter(|bit| noise(at) >> bit & 3 == 3).collect();
    let huffman = |at| match noise(at) % 100 {
        0 => vec![],
        1 => vec![65, 84],
        roll => vec![[65, 65, 65, 65, 67, 67, 71, 84][roll as usize % 8]],
    };
    let escaped = |at| vec![if at % 4 > 0 { 65 + at % 2 } else { noise(at) % 1000 }];
    [
        ("empty", Vec::new()),
        ("balanced", (0..1500).map(balanced).collect()),
        ("huffman", (0..3000).map(huffman).collect()),
        ("escaped", (0..2000).map(escaped).collect()),
    ]
}

#[test]
fn golden_files_keep_their_answers() {
    for (name, sets) in samples() {
        let golden = common::golden(&format!("degenerate-{name}.colex"), || file(&sets));
        check(&DegenerateString::from_bytes(golden).unwrap(), &sets);
        check(&build(&sets), &sets);
    }
}

#[test]
fn golden_strings_have_every_section_in_every_encoding() {
    common::assert_golden_files_cover(samples().map(|(_, sets)| file(&sets)));
}

#[test]
fn a_tiny_file_may_hold_a_vast_string() {
    let mut vast = file(&vec![vec![0]; 5000]);
    let len = (1u64 << 60).to_le_bytes();
    for (section, at) in [("members", 0), ("starts", 8), ("empty", 8)] {
        vast = with_section(&vast, section, |bytes| bytes[at..at + 8].copy_from_slice(&len));
    }
    let string = DegenerateString::from_bytes(&vast).unwrap();
    string.verify().unwrap();
    assert_eq!((string.rank(0u8, 1 << 59), string.select(0u8, 1 << 58)), (1 << 59, Some(1 << 58)));
    let refused = DagBuilder::new().add_degenerate_string(&string, 0u8);
    assert!(matches!(refused, Err(Error::TooLarge { .. })));
    exercise::exercise(&vast);
}

#[test]
fn too_many_edges_are_refused_before_they_are_made() {
    let string = build(&[(0..100).collect(), (0..100).collect()]);
    let mut graph = DagBuilder::new().max_runs(10_099);
    assert!(matches!(graph.add_degenerate_string(&string, 0u8), Err(Error::TooLarge { .. })));
    assert_eq!(graph.max_runs(10_100).add_degenerate_string(&string, 0u8).unwrap(), 0);
}

#[test]
fn verify_refuses_a_set_out_of_order() {
    let mut members = Vec::new();
    with_section(&file(&[vec![1], vec![0]]), "members", |bytes| members = bytes.clone());
    let swapped = with_sections(&file(&[vec![0, 1]]), |parts| parts[0].bytes = members);
    let error = DegenerateString::from_bytes(swapped).unwrap().verify().unwrap_err();
    assert!(error.to_string().ends_with("the members of a set do not rise"), "{error}");
}

#[test]
fn damaged_files_are_harmless() {
    for (_, sets) in samples() {
        for (len, count) in [(40, 800), (sets.len(), 200)] {
            let file = file(&sets[..len.min(sets.len())]);
            for mutant in common::mutants(&file, count) {
                exercise::exercise(&mutant);
            }
        }
    }
}
