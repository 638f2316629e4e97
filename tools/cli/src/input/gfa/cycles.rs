//! Finding cycles, and breaking them at edges that can be spared.

use super::links::Link;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    /// It is on the walk that is being followed.
    OnWalk,
    /// No cycle can be reached from it.
    Done,
}

/// Whether `edges` form a cycle. `strands` is the number of strands.
pub fn has_cycle(strands: usize, edges: &[Link]) -> bool {
    break_cycles(strands, edges, &[]).is_none()
}

/// The `needed` edges and the `spare` ones, less a spare one of each cycle. None if needed edges
/// alone form a cycle.
///
/// The search is depth first and tries needed edges first. So it follows a path to its end, and
/// drops the edge that leads back from there rather than one along the way. At worst it follows
/// that path again for each edge that it drops.
pub fn break_cycles(strands: usize, needed: &[Link], spare: &[Link]) -> Option<Vec<Link>> {
    let edges = [needed, spare].concat();
    // By strand: the numbers of the edges from it that are still to be tried, the next one last.
    let mut untried = vec![Vec::new(); strands];
    for (edge, (from, _)) in edges.iter().enumerate().rev() {
        untried[from.index()].push(edge);
    }
    let mut marks = vec![Mark::Unseen; strands];
    let mut is_kept = vec![true; edges.len()];
    for (root, _) in &edges {
        // Each strand on the walk is left by the last of its untried edges.
        let mut walk = vec![root.index()];
        while let Some(&at) = walk.last() {
            marks[at] = Mark::OnWalk;
            let Some(&edge) = untried[at].last() else {
                marks[at] = Mark::Done;
                walk.pop();
                continue;
            };
            let next = edges[edge].1.index();
            match marks[next] {
                Mark::Unseen => walk.push(next),
                Mark::Done => _ = untried[at].pop(),
                Mark::OnWalk => loop {
                    // Go back round the cycle, as far as its last spare edge.
                    let at = *walk.last()?;
                    if let Some(edge) = untried[at].pop_if(|edge| *edge >= needed.len()) {
                        is_kept[edge] = false;
                        break;
                    }
                    if at == next {
                        return None;
                    }
                    marks[at] = Mark::Unseen;
                    walk.pop();
                },
            }
        }
    }
    Some(edges.into_iter().zip(is_kept).filter_map(|(edge, kept)| kept.then_some(edge)).collect())
}
