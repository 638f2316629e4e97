//! Runs every query of a labelled tree on bytes that may be damaged.

use colex::OpenOptions;
use colex::tree::{Node, Order, Tree};

/// The most nodes that are looked at one by one.
const LIMIT: usize = 24;

pub fn exercise(file: &[u8]) {
    let opened = OpenOptions::new().checksums(false).open_bytes(file).and_then(Tree::try_from);
    let Ok(tree) = opened else { return };
    let sound = tree.verify().is_ok();
    let agree =
        |holds: bool, what: &str| assert!(holds || !sound, "a verified tree errs in {what}");

    let stats = tree.stats();
    assert!(tree.node(stats.nodes).is_none());
    let walked =
        [Order::Pre, Order::In, Order::Post].map(|order| tree.root().subtree(order).count());
    agree(walked == [stats.nodes as usize; 3], "the length of a walk");
    let pre_order = || tree.root().subtree(Order::Pre);
    let leaves = pre_order().filter(|(_, node)| node.degree() == 0).count();
    agree(leaves as u64 == stats.leaves, "its leaves");
    let labelled = pre_order().map(|(depth, node)| (depth, node.label()));
    agree(tree.invert().is_ok_and(|inverted| inverted.eq(labelled)), "its inversion");
    agree(tree.search([""; 0]).count() == stats.nodes, "the empty path");

    let rows = (0..stats.nodes).step_by((stats.nodes as usize).div_ceil(LIMIT));
    for node in rows.map(|row| tree.node(row).unwrap()) {
        agree(node.parent().is_none() == (node == tree.root()), "having a parent");
        agree(node.child(node.degree()).is_none() && node.child(u64::MAX).is_none(), "a degree");
        let children: Vec<Node> = node.children().take(LIMIT).collect();
        for (index, &child) in children.iter().enumerate() {
            agree(node.child(index as u64) == Some(child), "a child");
            agree(child.parent() == Some(node), "a parent");
            let label = child.label();
            let rank =
                children[..index].iter().filter(|other| other.label() == label).count() as u64;
            agree(node.child_by_label(label, rank) == Some(child), "a child by label");
            agree(node.degree_by_label(label) > rank, "a degree by label");
        }

        let upward = std::iter::successors(Some(node), |node| node.parent());
        let mut path: Vec<_> = upward.take(3).map(Node::label).collect();
        path.reverse();
        let found = tree.search(path);
        agree(found.exists(), "a path that it has");
        let nodes: Vec<Node> = found.nodes().take(LIMIT).collect();
        let below: Vec<Node> = found.children().take(LIMIT).collect();
        if found.count() <= LIMIT as u64 {
            agree(nodes.contains(&node), "the occurrences of a path");
            let expected = nodes.iter().flat_map(|node| node.children()).take(LIMIT);
            agree(expected.eq(below), "the children of a path");
        }
        assert!(found.child_rows().end <= stats.nodes && !format!("{node:?}").is_empty());
    }
}
