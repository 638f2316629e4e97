//! Builds a weighted DAG, in full and rank-only, or a degenerate string. Checks it, damages it and
//! queries it.
#![no_main]

#[path = "../../tests/exercise/dag.rs"]
mod exercise;
#[allow(dead_code)]
#[path = "../../tests/common/tamper.rs"]
mod tamper;

use std::collections::BTreeSet;

use colex::dag::{DagBuilder, DegenerateStringBuilder};

/// Two bytes make a node: its weight, and which of the eight nodes before it lead to it.
fn dag(options: u8, recipe: &[u8]) -> Option<Vec<u8>> {
    let mut builder = DagBuilder::new().max_steps((options % 8).into()).max_path_weights(2000);
    let (mut weights, mut edges) = (Vec::new(), Vec::new());
    for (node, &[weight, before]) in recipe.as_chunks().0.iter().take(40).enumerate() {
        let weight = u64::from(weight % 16) << (weight / 16 * (options / 8 % 4));
        weights.push(weight);
        match options & 32 {
            0 => builder.add_node(weight),
            _ => builder.add_named_node(format!("{before}.{node}"), weight),
        };
        for back in (1..=node.min(8)).filter(|back| before >> (back - 1) & 1 == 1) {
            edges.push((node - back, node));
            builder.add_edge((node - back) as u64, node as u64);
        }
    }
    let dag = match builder.clone().build() {
        Err(colex::Error::TooLarge { .. }) => return None,
        built => built.unwrap(),
    };
    let rank_only = builder.build_rank_only().unwrap();
    dag.verify().unwrap();
    rank_only.verify().unwrap();
    for (id, set) in (0..).zip(exercise::path_weights(&weights, &edges)) {
        let node = dag.node(id).unwrap();
        assert!(node.path_weights().eq(set.iter().copied()));
        let intervals = exercise::intervals(set, weights[id as usize]);
        assert!(node.rank().eq(intervals.clone()) && rank_only.rank(id).unwrap().eq(intervals));
    }
    let [full, rank_only] = [dag.container(), rank_only.container()].map(|file| file.as_bytes());
    assert!(rank_only.len() <= full.len());
    Some(if options & 64 == 0 { full } else { rank_only }.to_vec())
}

/// The byte 255 ends a set. The sets repeat, so that sparse and Huffman codings come to pay.
fn degenerate_string(options: u8, recipe: &[u8]) -> Vec<u8> {
    let symbol = |&byte: &u8| u32::from(byte) << (options % 4 * 8);
    let sets = recipe.split(|&byte| byte == 255).map(|set| set.iter().map(symbol).collect());
    let sets: Vec<BTreeSet<u32>> = vec![sets.collect::<Vec<_>>(); 1 << (options / 4 % 4)].concat();
    let mut builder = DegenerateStringBuilder::new();
    for set in sets.iter() {
        builder.push(set.iter().copied());
    }
    let string = builder.build().unwrap();
    string.verify().unwrap();
    let probe = recipe.first().map_or(0, symbol);
    let mut seen = 0;
    for (index, set) in (0..).zip(&sets) {
        assert!(string.get(index).unwrap().eq(set.iter().copied()));
        assert_eq!(string.rank(probe, index), seen);
        assert_eq!(string.select(probe, seen) == Some(index), set.contains(&probe));
        seen += u64::from(set.contains(&probe));
    }
    string.container().as_bytes().to_vec()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [options, edit_count, rest @ ..] = input else { return };
    let edit_bytes = tamper::EDIT * usize::from(edit_count % 5);
    let Some((edits, recipe)) = rest.split_at_checked(edit_bytes) else { return };
    let recipe = &recipe[..recipe.len().min(400)];
    let file = match options & 128 {
        0 => dag(*options, recipe),
        _ => Some(degenerate_string(*options, recipe)),
    };
    if let Some(file) = file {
        exercise::exercise(&tamper::mutate(&file, edits));
    }
});
