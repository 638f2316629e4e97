//! Labelled trees, against the paper and against a pointer tree.

use colex::tree::{Node, Order, Tree, TreeBuilder};
use proptest::prelude::*;

use crate::common;
use crate::common::tamper::{with_section, with_sections};
use crate::exercise::tree as exercise;

/// Figure 1 of Ferragina, Luccio, Manzini and Muthukrishnan.
const FIGURE_1: &str = "(A(B(D(a))(a)(E(b)))(C(D(c))(b)(D(c)))(B(D(b))))";

/// The tree in parentheses whose labels are single letters.
fn letters(text: &str) -> Tree<'static> {
    let mut builder = TreeBuilder::new();
    for byte in text.bytes().filter(|&byte| byte != b'(') {
        if byte == b')' { builder.close() } else { builder.open([byte]) }.unwrap();
    }
    builder.build().unwrap()
}

fn spelled<'a>(nodes: impl IntoIterator<Item = Node<'a>>) -> String {
    nodes.into_iter().map(|node| str::from_utf8(node.label()).unwrap()).collect()
}

fn bytes_of(tree: &Tree) -> Vec<u8> {
    tree.container().as_bytes().to_vec()
}

/// The paper counts rows from 1.
#[test]
fn the_golden_file_of_figure_1_answers_as_the_paper_does() {
    let file = common::golden("tree-figure-1.colex", || bytes_of(&letters(FIGURE_1)));
    for tree in [Tree::from_bytes(file).unwrap(), letters(FIGURE_1)] {
        tree.verify().unwrap();
        let rows: Vec<Node> = (0..16).map(|row| tree.node(row).unwrap()).collect();
        assert_eq!(spelled(rows.clone()), "ABCBDaEDDbDabccb");
        let is_last =
            |node: &Node| node.parent().is_some_and(|p| p.children().next_back() == Some(*node));
        let last: String = rows.iter().map(|node| if is_last(node) { '1' } else { '0' }).collect();
        assert_eq!(last, "0001001100111111");

        assert_eq!(tree.search(["B", "D"]).child_rows(), 11..13);
        assert_eq!(tree.search(["A", "B"]).child_rows(), 4..8);
        assert_eq!(tree.search(["A", "B"]).count(), 2);
        assert!(!tree.search(["A", "D"]).exists());
        assert_eq!(rows[7].parent(), Some(rows[3]));
        assert_eq!(rows[0].child_by_label("B", 1), Some(rows[3]));

        let walk = |order| spelled(rows[1].subtree(order).map(|(_, node)| node));
        assert_eq!([Order::Pre, Order::In, Order::Post].map(walk), ["BDaaEb", "aDBabE", "aDabEB"]);
        assert_eq!((tree.stats().nodes, tree.stats().leaves, tree.stats().labels), (16, 7, 8));
    }
}

/// The oracle. Nodes are numbered in pre-order.
#[derive(Debug, Default)]
struct Pointers {
    labels: Vec<Vec<u8>>,
    parents: Vec<Option<usize>>,
    children: Vec<Vec<usize>>,
}

impl Pointers {
    /// Each item is how many nodes to close, as far as the root stays open, and a label to open.
    fn grow(script: Vec<(usize, Vec<u8>)>) -> (Self, Tree<'static>) {
        let mut tree = Self::default();
        let mut open = Vec::<usize>::new();
        let mut builder = TreeBuilder::new();
        for (node, (closed, label)) in script.into_iter().enumerate() {
            for _ in 0..closed.min(open.len().saturating_sub(1)) {
                open.pop();
                builder.close().unwrap();
            }
            builder.open(&label).unwrap();
            if let Some(&parent) = open.last() {
                tree.children[parent].push(node);
            }
            tree.labels.push(label);
            tree.parents.push(open.last().copied());
            tree.children.push(Vec::new());
            open.push(node);
        }
        for _ in open {
            builder.close().unwrap();
        }
        (tree, builder.build().unwrap())
    }

    fn upward(&self, from: Option<usize>) -> Vec<&[u8]> {
        std::iter::successors(from, |&node| self.parents[node])
            .map(|node| &*self.labels[node])
            .collect()
    }

    /// The nodes in the order of their rows, by the definition.
    fn sorted(&self) -> Vec<usize> {
        let mut nodes: Vec<usize> = (0..self.labels.len()).collect();
        nodes.sort_by_cached_key(|&node| self.upward(self.parents[node]));
        nodes
    }

    /// Gives each node after `before` of its children.
    fn walk(&self, node: usize, depth: u64, before: usize) -> Vec<(u64, usize)> {
        let below = self.children[node].iter().map(|&child| self.walk(child, depth + 1, before));
        let mut parts: Vec<_> = below.collect();
        parts.insert(before.min(parts.len()), vec![(depth, node)]);
        parts.concat()
    }

    fn check(&self, tree: &Tree) {
        tree.verify().unwrap();
        let sorted = self.sorted();
        let number = |node: Node| sorted[node.row() as usize];
        let expected =
            self.walk(0, 0, 0).into_iter().map(|(depth, node)| (depth, &*self.labels[node]));
        assert!(tree.invert().unwrap().eq(expected));

        for (row, &at) in sorted.iter().enumerate() {
            let node = tree.node(row as u64).unwrap();
            let children = &self.children[at];
            assert_eq!(node.label(), self.labels[at]);
            assert_eq!(node.parent().map(number), self.parents[at]);
            assert_eq!(node.degree(), children.len() as u64);
            assert!(node.children().map(number).eq(children.iter().copied()));
            assert!((0..).map_while(|k| node.child(k)).map(number).eq(children.iter().copied()));
            let labels = children.iter().chain([&at]).map(|&other| &*self.labels[other]);
            for label in labels.chain([&b"absent"[..]]) {
                let like = || children.iter().copied().filter(|&child| self.labels[child] == label);
                assert_eq!(node.degree_by_label(label), like().count() as u64);
                assert!((0..).map_while(|k| node.child_by_label(label, k)).map(number).eq(like()));
            }
            for (order, before) in [(Order::Pre, 0), (Order::In, 1), (Order::Post, usize::MAX)] {
                let walked = node.subtree(order).map(|(depth, node)| (depth, number(node)));
                assert!(walked.eq(self.walk(at, 0, before)));
            }

            // A path that occurs, and one that may not.
            let mut upward = self.upward(Some(at));
            upward.truncate(1 + row % 4);
            self.check_search(tree, &sorted, &upward);
            upward.push(&self.labels[row]);
            self.check_search(tree, &sorted, &upward);
        }
    }

    fn check_search(&self, tree: &Tree, sorted: &[usize], upward: &[&[u8]]) {
        let number = |node: Node| sorted[node.row() as usize];
        let ends_at = |node| self.upward(node).starts_with(upward);
        let found = tree.search(upward.iter().rev());
        let ends: Vec<_> = sorted.iter().copied().filter(|&node| ends_at(Some(node))).collect();
        assert_eq!((found.exists(), found.count()), (!ends.is_empty(), ends.len() as u64));
        assert!(found.nodes().map(number).eq(ends));
        let below = sorted.iter().copied().filter(|&node| ends_at(self.parents[node]));
        assert!(found.children().map(number).eq(below));
    }
}

fn scripts() -> impl Strategy<Value = Vec<(usize, Vec<u8>)>> {
    (1..5usize, prop::sample::select(vec![0, 1, 3, 255u8]), 1..4usize).prop_flat_map(
        |(closed, top, len)| {
            prop::collection::vec((0..=closed, prop::collection::vec(0..=top, 0..len)), 1..70)
        },
    )
}

proptest! {
    #![proptest_config(common::seeded(200))]

    #[test]
    fn every_query_agrees_with_a_pointer_tree(script in scripts()) {
        let (pointers, tree) = Pointers::grow(script);
        pointers.check(&tree);
    }
}

/// Hundreds of labels, from the empty one to binary ones, of very different frequencies.
fn varied() -> (Pointers, Tree<'static>) {
    let label = |i: u32| {
        if i.is_multiple_of(2) {
            vec![0xff; i as usize % 3]
        } else {
            (i / 3).to_le_bytes().to_vec()
        }
    };
    Pointers::grow(
        (0..600u32)
            .map(|i| ((i * i % 7 % 4) as usize + usize::from(i % 5 == 0), label(i)))
            .collect(),
    )
}

#[test]
fn the_golden_file_with_many_labels_agrees_with_a_pointer_tree() {
    let (pointers, fresh) = varied();
    let file = common::golden("tree-varied.colex", || bytes_of(&fresh));
    pointers.check(&Tree::from_bytes(file).unwrap());
}

#[test]
fn golden_trees_have_every_section_in_every_encoding() {
    common::assert_golden_files_cover([letters(FIGURE_1), varied().1].iter().map(bytes_of));
}

const MILLION: u64 = 1_000_000;

#[test]
fn a_path_may_be_a_million_nodes_deep() {
    let tree = letters(&("(a".repeat(MILLION as usize) + &")".repeat(MILLION as usize)));
    assert_eq!(tree.search(["a"; 1000]).count(), MILLION - 999);
    assert!(tree.invert().unwrap().map(|(depth, _)| depth).eq(0..MILLION));
    let (depth, leaf) = tree.root().subtree(Order::Post).next().unwrap();
    assert_eq!((depth, leaf.row()), (MILLION - 1, MILLION - 1));
}

#[test]
fn a_node_may_have_a_million_children() {
    let tree = letters(&format!("(a{})", "(a)(b)".repeat(MILLION as usize / 2)));
    let root = tree.root();
    assert_eq!((root.degree(), root.degree_by_label("b")), (MILLION, MILLION / 2));
    assert_eq!(root.child_by_label("b", 400_000), root.child(800_001));
    assert_eq!(root.child(MILLION - 1).unwrap().parent(), Some(root));
    assert_eq!(tree.invert().unwrap().count() as u64, MILLION + 1);
}

#[test]
fn the_builder_refuses_what_is_not_one_tree() {
    let mut builder = TreeBuilder::new();
    assert_eq!(builder.close().unwrap_err().to_string(), "no node is open to be closed");
    let second = builder.leaf("a").unwrap().open("b");
    assert_eq!(second.unwrap_err().to_string(), "a second root follows the first");
    assert_eq!(builder.build().unwrap().stats().nodes, 1);
    assert_eq!(TreeBuilder::new().build().unwrap_err().to_string(), "the tree has no nodes");
    let mut builder = TreeBuilder::new();
    builder.open("a").unwrap().open("b").unwrap();
    assert_eq!(builder.build().unwrap_err().to_string(), "2 nodes are never closed");
}

/// The complaint about the tree `text` once it has the section `name` of the tree `donor`.
fn complaint(text: &str, name: &str, donor: &str) -> String {
    let mut taken = Vec::new();
    with_section(&bytes_of(&letters(donor)), name, |bytes| taken = bytes.clone());
    let file = with_section(&bytes_of(&letters(text)), name, |bytes| *bytes = taken);
    exercise::exercise(&file);
    Tree::from_bytes(file).and_then(|tree| tree.verify()).unwrap_err().to_string()
}

#[test]
fn verify_names_the_broken_rule() {
    for (text, name, donor, problem) in [
        ("(a(b)(c))", "inner", "(c(b)(a))", "form a cycle apart from the root"),
        ("(a(b)(c))", "inner", "(a(b(c)))", "an inner node has no group of children"),
        ("(a(b)(c))", "last", "(a(b(c)))", "a group of children has no parent"),
        ("(a(b)(c))", "last", "(a(b))", "`last`: it does not have one bit for each node"),
        ("(a(b)(c))", "names", "(a(b))", "`labels`: its alphabet is not that of `names`"),
    ] {
        let complaint = complaint(text, name, donor);
        assert!(complaint.contains(problem), "{complaint}");
    }
    let file = bytes_of(&letters(FIGURE_1));
    let unsorted = with_section(&file, "names", |bytes| *bytes.last_mut().unwrap() = b'A');
    let error = Tree::from_bytes(unsorted).unwrap().verify().unwrap_err();
    assert_eq!(error.to_string(), "damaged file: section `names`: the names do not increase");
    assert!(Tree::from_bytes(with_sections(&file, |parts| drop(parts.pop()))).is_err());
}

#[test]
fn damaged_files_are_harmless() {
    for (tree, count) in [(letters("(a)"), 500), (letters(FIGURE_1), 4000), (varied().1, 250)] {
        let file = bytes_of(&tree);
        exercise::exercise(&file);
        for mutant in common::mutants(&file, count) {
            exercise::exercise(&mutant);
        }
    }
}
