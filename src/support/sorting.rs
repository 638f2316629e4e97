//! Small steps of sorting and searching that many structures share.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Sorts `items` stably by `key`, where that takes no noticeable share of the time.
///
/// The standard library's sort is several kilobytes of code for each type and each key. This one
/// sorts indices instead, so all its callers share one copy of that.
pub(crate) fn sort_rarely<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_rarely_by(items, |a, b| key(a).cmp(&key(b)));
}

/// Like [`sort_rarely`], by a comparison.
pub(crate) fn sort_rarely_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() > 1 {
        let swaps = swaps_that_sort(items.len(), &|a, b| compare(&items[a], &items[b]));
        swap_each(items, swaps);
    }
}

/// Like [`sort_rarely`], and asks for each key once at most.
#[cfg(feature = "xml")]
pub(crate) fn sort_rarely_by_costly_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if items.len() > 1 {
        let keys = Vec::from_iter(items.iter().map(key));
        swap_each(items, swaps_that_sort(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
    }
}

fn swap_each<T>(items: &mut [T], swaps: Vec<usize>) {
    for (place, other) in swaps.into_iter().enumerate() {
        items.swap(place, other);
    }
}

/// For each place in turn, the one to swap it with so that `len` items end up sorted.
fn swaps_that_sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..len);
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    for place in 0..len {
        // An item that stood at an earlier place has been swapped away from there, perhaps several times.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

/// Replaces each of `counts` by the sum of those before it, as a counting sort needs.
/// So `[2, 0, 3]` becomes `[0, 2, 2]`.
pub(crate) fn counts_to_starts<N: Copy + Default + core::ops::Add<Output = N>>(counts: &mut [N]) {
    let mut total = N::default();
    for count in counts {
        let start = total;
        total = total + *count;
        *count = start;
    }
}

/// The first number in `range` that is not `before` the point sought, by bisection: `range.end` if
/// all are, and `range.start` if the range is empty or backwards.
///
/// It is `slice::partition_point` for data that is not in a slice. It takes no unpredictable branch.
#[inline(always)]
pub(crate) fn partition_point(
    range: core::ops::Range<u64>,
    mut before: impl FnMut(u64) -> bool,
) -> u64 {
    let mut start = range.start;
    let mut len = range.end.saturating_sub(range.start);
    while len > 0 {
        let step = len.div_ceil(2);
        start += core::hint::select_unpredictable(before(start + len / 2), step, 0);
        len /= 2;
    }
    start
}

#[cfg(test)]
mod tests {
    #[test]
    fn sorting_rarely_is_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            let mut items = Vec::from_iter((0..len).map(|place| (rng.u8(..20), place)));
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::sort_rarely(&mut items, |item| item.0);
            assert_eq!(items, expected);
        }
    }
}
