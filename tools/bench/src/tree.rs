//! Labelled trees: a random tree with a distinct label on each node, and PathSort as depth grows.

use anyhow::{Result, ensure};
use colex::internals::path_sort;
use colex::tree::{Node, Tree, TreeBuilder};

use crate::measure::{median, race, timed};
use crate::table::{self, grouped};

const NODES: usize = 900_000;
const QUERIES: usize = 100_000;
const ROUNDS: usize = 3;

pub fn run(_data: &std::path::Path) -> Result<()> {
    random_tree()?;
    sorting()
}

/// The depths in pre-order of a tree in which each node's parent is any earlier node.
fn random_depths(rng: &mut fastrand::Rng) -> Vec<u64> {
    let mut children = vec![Vec::new(); NODES];
    for node in 1..NODES {
        children[rng.usize(..node)].push(node);
    }
    let mut depths = Vec::new();
    let mut pending = vec![(0, 0)];
    while let Some((node, depth)) = pending.pop() {
        depths.push(depth);
        pending.extend(children[node].iter().map(|&child| (child, depth + 1)));
    }
    depths
}

fn build(depths: &[u64], labels: &[String]) -> colex::Result<Tree<'static>> {
    let mut builder = TreeBuilder::new();
    for (at, label) in labels.iter().enumerate() {
        builder.open(label)?;
        for _ in depths.get(at + 1).copied().unwrap_or(0)..=depths[at] {
            builder.close()?;
        }
    }
    builder.build()
}

fn random_tree() -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(1);
    let depths = random_depths(&mut rng);
    let mut labels: Vec<String> = (0..NODES).map(|label| label.to_string()).collect();
    rng.shuffle(&mut labels);

    let tree = build(&depths, &labels)?;
    let given = depths.iter().copied().zip(labels.iter().map(String::as_bytes));
    ensure!(tree.invert()?.eq(given), "the tree did not come back");
    let seconds = |work: &dyn Fn()| median((0..ROUNDS).map(|_| timed(work).1).collect());
    let building = seconds(&|| drop(build(&depths, &labels)));
    let inverting = seconds(&|| assert_eq!(tree.invert().map(Iterator::count).ok(), Some(NODES)));

    let file = tree.container();
    let names = file.sections().iter().filter(|section| section.name() == "names");
    let size = file.as_bytes().len();
    let names = names.map(|section| section.size()).sum::<usize>();
    table::print(
        &format!("A random tree of {} nodes with distinct labels", grouped(NODES as u64)),
        &["", "build (s)", "invert (s)", "bytes", "bytes without the label table"],
        &[vec![
            "colex".into(),
            format!("{building:.2}"),
            format!("{inverting:.2}"),
            grouped(size as u64),
            grouped((size - names) as u64),
        ]],
    );

    let nodes: Vec<Node> =
        (0..QUERIES).filter_map(|_| tree.node(rng.u64(1..NODES as u64))).collect();
    let paths: Vec<_> =
        nodes.iter().filter_map(|node| Some([node.parent()?.label(), node.label()])).collect();
    let times = race(
        ROUNDS,
        QUERIES,
        [
            ("label", &mut || nodes.iter().map(|node| node.label().len() as u64).sum()),
            ("parent", &mut || nodes.iter().filter_map(|node| node.parent()).map(Node::row).sum()),
            ("child", &mut || nodes.iter().filter_map(|node| node.child(0)).map(Node::row).sum()),
            ("search", &mut || paths.iter().map(|path| tree.search(path).count()).sum()),
        ],
    );
    let row = ["colex".to_owned()].into_iter().chain(times.map(|time| format!("{time:.0}")));
    let header = ["", "label", "parent", "first child", "count a path of two"];
    table::print("Queries on that tree (ns)", &header, &[row.collect()]);
    Ok(())
}

/// Both sorts on equal paths under one root. With one label, a comparison walks a whole path.
fn sorting() -> Result<()> {
    const SORTED: u32 = 200_000;
    let mut rng = fastrand::Rng::with_seed(2);
    let mut rows = Vec::new();
    for (kind, alphabet) in [("26 random labels", 26), ("one label", 1)] {
        for depth in [4, 16, 64, 256, 1024, 4096] {
            let parent = |node: u32| if node % depth == 1 { 0 } else { node.saturating_sub(1) };
            let parents: Vec<u32> = (0..SORTED).map(parent).collect();
            let labels: Vec<u32> = (0..SORTED).map(|_| rng.u32(..alphabet)).collect();
            let ours = || path_sort(&parents, &labels);
            let theirs = || by_comparison(&parents, &labels);
            ensure!(ours() == theirs(), "the sorts disagree");
            let [ours, theirs] = race(
                ROUNDS,
                SORTED as usize,
                [
                    ("PathSort", &mut || ours()[1].into()),
                    ("comparison", &mut || theirs()[1].into()),
                ],
            );
            rows.push(vec![
                kind.into(),
                grouped(depth.into()),
                format!("{ours:.0}"),
                format!("{theirs:.0}"),
            ]);
        }
    }
    let title = format!("Sorting the paths of {} nodes (ns per node)", grouped(SORTED.into()));
    table::print(&title, &["labels", "depth", "PathSort", "comparison sort"], &rows);
    Ok(())
}

fn by_comparison(parents: &[u32], labels: &[u32]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..parents.len() as u32).collect();
    order.sort_by(|&(mut a), &(mut b)| {
        while a != b && a != 0 && b != 0 && labels[a as usize] == labels[b as usize] {
            a = parents[a as usize];
            b = parents[b as usize];
        }
        let key = |node: u32| (node != 0).then(|| labels[node as usize]);
        key(a).cmp(&key(b))
    });
    order
}
