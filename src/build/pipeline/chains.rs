//! Dividing the sequence of classes into chains with the fewest runs.
//!
//! A *run* is a stretch of one class within a chain, and its nodes may become one state. With two chains:
//!
//! ```text
//! classes     A B A C B A
//! chain 1     A   A C   A        three runs
//! chain 2       B     B          one run
//! ```
//!
//! The result is a flag for each position: whether it continues the run of the previous position of its
//! class. Which chain a run lies in does not matter to the merging.

use std::collections::BinaryHeap;

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

/// The next use of a class that is not used again.
pub(super) const NEVER: u32 = u32::MAX;

/// Replaces each class in `sequence`, all below `classes`, by the position of its next use.
pub(super) fn into_next_uses(mut sequence: Vec<u32>, classes: u32) -> Vec<u32> {
    let mut next = vec![NEVER; classes as usize];
    for (position, class) in sequence.iter_mut().enumerate().rev() {
        *class = std::mem::replace(&mut next[*class as usize], position as u32);
    }
    sequence
}

/// Solves the division as offline paging, in O(n log width).
///
/// A chain is a cache slot and a run starts at a miss, so Belady's rule is optimal: evict the
/// class whose next use is farthest away.
pub(super) fn by_paging(next_uses: &[u32], width: usize) -> Vec<bool> {
    let mut continues = vec![false; next_uses.len()];
    // The next uses of the `cached` classes. Uses that have passed stay at the bottom of the heap, and
    // are swept out now and then.
    let mut awaited = BinaryHeap::new();
    let mut cached = 0;
    for (position, &next) in next_uses.iter().enumerate() {
        if continues[position] {
            cached -= 1;
        } else if cached == width
            && let Some(farthest) = awaited.pop()
        {
            continues[farthest as usize] = false;
            cached -= 1;
        }
        if next != NEVER {
            continues[next as usize] = true;
            cached += 1;
            if next as usize > position + 1 {
                awaited.push(next);
            }
            if awaited.len() > 2 * cached + 32 {
                awaited.retain(|&next| next as usize > position);
            }
        }
    }
    continues
}

/// Solves the division as a minimum-weight perfect matching (Tonetto, 2025), in O(n³).
///
/// Each position, and each chain's start, is matched with what follows it in its chain: a later
/// position or a chain's end. Starting a run costs 1.
pub(super) fn by_matching(next_uses: &[u32], width: usize) -> Vec<bool> {
    let len = next_uses.len();
    let size = len + width.min(len);
    let forbidden = size as i32 + 1;
    let weights = Matrix::from_fn(size, size, |(from, to)| match next_uses.get(from) {
        _ if to >= len => 0,
        Some(&next) if next as usize == to => 0,
        Some(_) if to <= from => forbidden,
        _ => 1,
    });
    let (_, successors) = kuhn_munkres_min(&weights);
    let mut continues = vec![false; len];
    for (&next, successor) in next_uses.iter().zip(successors) {
        if next as usize == successor {
            continues[successor] = true;
        }
    }
    continues
}
