//! Two small steps of sorting and searching that many structures share.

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
