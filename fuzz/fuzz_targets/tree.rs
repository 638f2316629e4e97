//! Labelled trees: a small tree against the list that it was built from, and that tree damaged.
#![no_main]

#[path = "../../tests/exercise/tree.rs"]
mod exercise;
#[allow(dead_code)]
#[path = "../../tests/common/tamper.rs"]
mod tamper;

use colex::tree::TreeBuilder;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&mode, rest)) = input.split_first() else { return };
    let Some((edits, script)) = rest.split_at_checked(usize::from(1 + mode % 3) * tamper::EDIT)
    else {
        return;
    };

    // Each byte closes up to three nodes, and opens one.
    let mut builder = TreeBuilder::new();
    let mut nodes = Vec::new();
    let mut open = 0;
    for &byte in [0].iter().chain(script).take(700) {
        for _ in 0..u64::from(byte % 4).min(open.max(1) - 1) {
            builder.close().unwrap();
            open -= 1;
        }
        let label = vec![byte / 16; usize::from(byte / 4 % 4)];
        builder.open(&label).unwrap();
        nodes.push((open, label));
        open += 1;
    }
    for _ in 0..open {
        builder.close().unwrap();
    }
    let tree = builder.build().unwrap();
    tree.verify().unwrap();
    assert!(tree.invert().unwrap().eq(nodes.iter().map(|(depth, label)| (*depth, &label[..]))));

    let file = tree.container().as_bytes();
    exercise::exercise(&tamper::mutate(file, if mode < 16 { &[] } else { edits }));
});
