//! A quick hash for tables whose keys nobody chooses.

/// Mixes `words` so that both the low and the high bits of the result depend on all of them.
#[inline(always)]
pub(crate) fn hash_words(words: impl IntoIterator<Item = u64>) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let hash = words
        .into_iter()
        .fold(1, |hash: u64, word| (hash.rotate_left(26) ^ word).wrapping_mul(GOLDEN_RATIO));
    hash ^ hash >> 32
}
