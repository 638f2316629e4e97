//! Sorting strings a machine word at a time, on several threads.
//!
//! It sorts the keys, and it is the first try at sorting the trie's nodes.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The next few symbols of a string, packed so that comparing two words compares those symbols.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Piece {
    pub word: u64,
    /// Passed back to get the next piece, or [`Piece::END`].
    pub rest: u32,
}

impl Piece {
    pub const END: u32 = u32::MAX;
}

#[derive(Clone, Copy)]
struct Item {
    piece: Piece,
    string: u32,
}

/// The strings `0..len` in order, equal ones by number, or `None` if that takes more than `budget`
/// pieces. `first(string)` is a string's first piece, and `next(string, rest)` a later one.
pub(super) fn sort_strings(
    len: u32,
    first: impl Fn(u32) -> Piece + Sync,
    next: impl Fn(u32, u32) -> Piece + Sync,
    budget: u64,
    threads: usize,
) -> Option<Vec<u32>> {
    // Buckets by the leading bits fit the cache, and are the threads' units of work.
    let bits = len.checked_ilog2().unwrap_or(0).clamp(1, 16);
    let bucket = |string| (first(string).word >> (64 - bits)) as usize;
    let mut ends = vec![0; 1 << bits];
    for string in 0..len {
        ends[bucket(string)] += 1;
    }
    // Each entry is now where its bucket starts, and moves to its end as the bucket fills.
    crate::support::sorting::counts_to_starts(&mut ends);
    let mut order = vec![0; len as usize];
    for string in 0..len {
        let end = &mut ends[bucket(string)];
        order[*end] = string;
        *end += 1;
    }

    let mut rest = &mut order[..];
    let mut start = 0;
    let buckets = ends.iter().filter_map(|&end| {
        let len = end - start;
        start = end;
        rest.split_off_mut(..len)
    });
    let buckets = Mutex::new(buckets.filter(|bucket| bucket.len() > 1));
    let spent = AtomicU64::new(0);
    let work = || {
        let mut items = Vec::new();
        while let Some(bucket) = buckets.lock().ok().and_then(|mut buckets| buckets.next()) {
            items.clear();
            items.extend(bucket.iter().map(|&string| Item { piece: first(string), string }));
            let Some(pieces) =
                refine(&mut items, &next, budget.saturating_sub(spent.load(Relaxed)))
            else {
                return false;
            };
            spent.fetch_add(pieces, Relaxed);
            for (string, item) in bucket.iter_mut().zip(&items) {
                *string = item.string;
            }
        }
        true
    };
    let finished = std::thread::scope(|scope| {
        // A thread that cannot be started just leaves its share to the others.
        let others: Vec<_> = (1..threads)
            .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok())
            .collect();
        others.into_iter().fold(work(), |all, other| all & other.join().unwrap_or(false))
    });
    finished.then_some(order)
}

/// Sorts one bucket in rounds, and returns how many further pieces that took.
///
/// A round loads the next piece of every string that is still tied before it sorts any, so that
/// the loads, which miss the cache, overlap.
fn refine(items: &mut [Item], next: impl Fn(u32, u32) -> Piece, budget: u64) -> Option<u64> {
    let mut spent = 0;
    let mut tied = vec![items];
    let mut still_tied = Vec::new();
    while !tied.is_empty() {
        for group in tied.drain(..) {
            group.sort_unstable_by_key(|item| item.piece.word);
            // The braces copy the words, since a field of a packed struct cannot be borrowed.
            for equal in group.chunk_by_mut(|a, b| { a.piece.word } == { b.piece.word }) {
                if equal.len() == 1 {
                    continue;
                }
                if equal[0].piece.rest == Piece::END {
                    equal.sort_unstable_by_key(|item| item.string);
                } else {
                    spent += equal.len() as u64;
                    still_tied.push(equal);
                }
            }
        }
        if spent > budget {
            return None;
        }
        std::mem::swap(&mut tied, &mut still_tied);
        for item in tied.iter_mut().flat_map(|group| group.iter_mut()) {
            item.piece = next(item.string, item.piece.rest);
        }
    }
    Some(spent)
}
