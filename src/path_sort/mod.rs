//! PathSort: sorting the nodes of a tree by their upward strings.
//!
//! This is the skew algorithm as Ferragina, Luccio, Manzini and Muthukrishnan carry it over to
//! trees ("Compressing and indexing labeled trees, with applications", 2009). The nodes at two of
//! every three depths are the *sample*. Naming each by its first three symbols gives a tree of at
//! most two thirds the size, which is ranked recursively. The other nodes are then ranked by their
//! symbol and their parent's rank, and the two orders are merged.
//!
//! Every step works on dense ranks, so equal strings are merged once. Every pass visits the nodes
//! by number, so ancestors are near at hand and no cache miss has to wait for another.

mod ranking;

use ranking::rank_keys;

/// The nodes in the order of their upward strings, with ties in the order of their numbers.
///
/// The upward string of `v` is `labels[v]`, `labels[parents[v]]` and so on, up to but without the
/// root, which is node 0. A proper prefix sorts first, so the root does. Parents have lower numbers
/// than their children, and labels are below `u32::MAX`.
///
/// Time is linear, and least if nodes are numbered in pre-order. Working memory is under 30 bytes
/// a node.
pub fn path_sort(parents: &[u32], labels: &[u32]) -> Vec<u32> {
    debug_assert_eq!(parents.len(), labels.len());
    if parents.is_empty() {
        return Vec::new();
    }
    let (ranks, distinct) = ParentTree { parents, labels }.rank();
    let mut order = vec![0; ranks.len()];
    if distinct == ranks.len() {
        for (&rank, node) in ranks.iter().zip(0..) {
            order[rank as usize] = node;
        }
        return order;
    }
    let mut next = vec![0u32; distinct];
    for &rank in ranks.iter() {
        next[rank as usize] += 1;
    }
    crate::support::sorting::counts_to_starts(&mut next);
    for (&rank, node) in ranks.iter().zip(0..) {
        order[next[rank as usize] as usize] = node;
        next[rank as usize] += 1;
    }
    order
}

/// Which of the three kinds of depth a node has. Going down a path, they come in this order.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// Not in the sample. Its parent and grandparent are.
    Skipped,
    /// In the sample. Its parent is not, and its grandparent is.
    BelowSkipped,
    /// In the sample, as its parent is.
    BelowSampled,
}

#[derive(Clone, Copy)]
struct ParentTree<'a> {
    parents: &'a [u32],
    labels: &'a [u32],
}

impl ParentTree<'_> {
    /// The root is its own parent, so a string goes on for ever in the root's symbol.
    fn parent(self, node: usize) -> usize {
        if node == 0 { 0 } else { self.parents[node] as usize }
    }

    /// The label, moved up to leave the lowest symbol to the root.
    fn symbol(self, node: usize) -> u32 {
        if node == 0 { 0 } else { self.labels[node] + 1 }
    }

    /// For each node the number of distinct upward strings below its own, and how many there are.
    ///
    /// Each level of recursion divides the height by three, so there are at most 21.
    fn rank(self) -> (Vec<u32>, usize) {
        let len = self.parents.len();
        if len == 1 {
            return (vec![0], 1);
        }
        let symbols = u128::from((0..len).map(|node| self.symbol(node)).max().unwrap_or(0)) + 1;
        let classes = self.classes();
        let mut ranks = vec![0; len];
        let sampled = self.rank_sample(&classes, symbols, &mut ranks);

        let skipped_nodes = || (0..len).filter(|&node| classes[node] == Class::Skipped);
        let keys = skipped_nodes().map(|node| {
            u128::from(self.symbol(node)) * sampled as u128 + u128::from(ranks[self.parent(node)])
        });
        let (skipped_ranks, skipped) = rank_keys(keys, symbols * sampled as u128);
        for (node, rank) in skipped_nodes().zip(skipped_ranks) {
            ranks[node] = rank;
        }

        self.merge(&classes, &mut ranks, sampled, skipped);
        (ranks, sampled + skipped)
    }

    /// Skips the commonest depth modulo three. The root is always in the sample.
    fn classes(self) -> Vec<Class> {
        let mut residues = vec![0u8; self.parents.len()];
        let mut counts = [0usize; 3];
        for node in 1..residues.len() {
            residues[node] = [1, 2, 0][residues[self.parent(node)] as usize];
            counts[residues[node] as usize] += 1;
        }
        let mut by_residue = [Class::Skipped, Class::BelowSkipped, Class::BelowSampled];
        by_residue.rotate_right((0..3).max_by_key(|&residue| counts[residue]).unwrap_or(0));
        let mut classes: Vec<_> = residues.into_iter().map(|at| by_residue[at as usize]).collect();
        classes[0] = Class::BelowSampled;
        classes
    }

    /// Ranks the sampled nodes among themselves, and returns how many distinct strings they have.
    fn rank_sample(self, classes: &[Class], symbols: u128, ranks: &mut [u32]) -> usize {
        let sample = || (0..classes.len()).filter(|&node| classes[node] != Class::Skipped);
        let triples = sample().map(|node| {
            let parent = self.parent(node);
            let [a, b, c] = [node, parent, self.parent(parent)].map(|at| self.symbol(at));
            (u128::from(a) * symbols + u128::from(b)) * symbols + u128::from(c)
        });
        let (mut names, mut distinct) = rank_keys(triples, symbols.pow(3));
        if distinct < names.len() {
            // Until the ranks are known, their array holds each node's number in the smaller tree.
            let mut parents = Vec::with_capacity(names.len());
            for (node, number) in sample().zip(0..) {
                ranks[node] = number;
                parents.push(ranks[self.parent(self.parent(self.parent(node)))]);
            }
            if parents.iter().any(|&parent| parent != 0) {
                (names, distinct) = ParentTree { parents: &parents, labels: &names }.rank();
            }
        }
        for (node, rank) in sample().zip(names) {
            ranks[node] = rank;
        }
        distinct
    }

    /// Turns ranks within the sample and within the rest into ranks among all nodes.
    ///
    /// A sampled string never equals a skipped one, because their lengths differ.
    fn merge(self, classes: &[Class], ranks: &mut [u32], sampled: usize, skipped: usize) {
        /// In place of a parent's symbol: the rank beside it is the parent's. The root's symbol is
        /// free to mean that, since the root is in the sample.
        const ONE_STEP: u32 = 0;

        // Two strings are compared by their first symbols, until both have come to a sampled node,
        // whose rank decides. For each rank, `left` and `right` hold all that this can need. The first
        // field is later reused for the merged rank.
        let mut left = vec![[0u32; 3]; sampled];
        let mut right = vec![[0u32; 4]; skipped];
        for (node, class) in classes.iter().enumerate() {
            let symbol = self.symbol(node);
            let rank = ranks[node] as usize;
            let parent = self.parent(node);
            let above = self.symbol(parent);
            let far_rank = ranks[self.parent(parent)];
            match class {
                Class::BelowSampled => left[rank] = [symbol, ONE_STEP, ranks[parent]],
                Class::BelowSkipped => left[rank] = [symbol, above, far_rank],
                Class::Skipped => right[rank] = [symbol, above, far_rank, ranks[parent]],
            }
        }

        let pack = |[a, b, c]: [u32; 3]| u128::from(a) << 64 | u128::from(b) << 32 | u128::from(c);
        let mut i = 0;
        let mut j = 0;
        while let (Some(&ours), Some(&[symbol, above, far, near])) = (left.get(i), right.get(j)) {
            let theirs =
                if ours[1] == ONE_STEP { [symbol, ONE_STEP, near] } else { [symbol, above, far] };
            let merged = (i + j) as u32;
            if pack(ours) < pack(theirs) {
                left[i][0] = merged;
                i += 1;
            } else {
                right[j][0] = merged;
                j += 1;
            }
        }
        // One side is used up, and the rest of the other comes last.
        for (merged, entry) in (i + j..).zip(&mut left[i..sampled]) {
            entry[0] = merged as u32;
        }
        for (merged, entry) in (i + j..).zip(&mut right[j..skipped]) {
            entry[0] = merged as u32;
        }

        for (rank, &class) in ranks.iter_mut().zip(classes) {
            let at = *rank as usize;
            *rank = if class == Class::Skipped { right[at][0] } else { left[at][0] };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::path_sort;

    fn by_comparison(parents: &[u32], labels: &[u32]) -> Vec<u32> {
        let upward = |node: u32| {
            std::iter::successors(Some(node), |&at| Some(parents[at as usize]))
                .take_while(|&at| at != 0)
                .map(|at| labels[at as usize])
        };
        let mut order: Vec<u32> = (0..parents.len() as u32).collect();
        order.sort_by(|&a, &b| upward(a).cmp(upward(b)));
        order
    }

    #[test]
    fn agrees_with_a_comparison_sort() {
        let mut rng = fastrand::Rng::with_seed(3);
        for case in 0..3000 {
            let len = if case % 300 == 0 { 20_000 } else { rng.u32(0..150) };
            // A short reach makes deep trees, and a small alphabet makes ties.
            let reach = [1, 2, 5, 40, u32::MAX][rng.usize(if len > 150 { 3 } else { 0 }..5)];
            let alphabet = [1, 2, 3, 256, len + 1, u32::MAX][rng.usize(..6)];
            let parent = |node: u32| rng.u32(node.saturating_sub(reach)..node.max(1));
            let mut parents: Vec<u32> = (0..len).map(parent).collect();
            for ignored in parents.iter_mut().take(1) {
                *ignored = u32::MAX;
            }
            let labels: Vec<u32> = (0..len).map(|_| rng.u32(..alphabet)).collect();
            let upward = [&[0], parents.get(1..).unwrap_or_default()].concat();
            assert_eq!(path_sort(&parents, &labels), by_comparison(&upward[..len as _], &labels));
        }
    }

    #[test]
    fn sorts_a_deep_path_of_one_label_by_depth() {
        let parents: Vec<u32> = (0..300_000u32).map(|node| node.saturating_sub(1)).collect();
        assert!(path_sort(&parents, &vec![7; parents.len()]).into_iter().eq(0..300_000));
    }
}
