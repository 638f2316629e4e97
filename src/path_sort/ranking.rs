//! Dense ranks of integer keys, in linear time.

/// A key above the 32 bits of its position.
type KeyAndIndex = u128;

/// The most bits that one pass distributes by: more buckets would not stay in the cache.
const DIGIT: u32 = 11;
/// Up to this many records are sorted by comparison.
const FEW: usize = 48;

/// For each key the number of distinct keys below it, and how many distinct keys there are.
///
/// The keys are below `bound`, which is at most 2^96. They are computed twice rather than stored.
pub(super) fn rank_keys(
    keys: impl Iterator<Item = u128> + Clone,
    bound: u128,
) -> (Vec<u32>, usize) {
    let most = keys.size_hint().1.unwrap_or(0);
    match usize::try_from(bound) {
        Ok(bound) if bound / 16 <= most => by_marking(keys, bound),
        _ => by_sorting(keys, bound),
    }
}

/// Marks the keys in a bitmap, and counts the marks below each.
fn by_marking(keys: impl Iterator<Item = u128> + Clone, bound: usize) -> (Vec<u32>, usize) {
    #[derive(Clone, Default)]
    struct Word {
        marks: u32,
        before: u32,
    }
    let mut words = vec![Word::default(); bound.div_ceil(32)];
    let len = keys.clone().map(|key| words[key as usize / 32].marks |= 1 << (key % 32)).count();
    let mut distinct = 0;
    for word in &mut words {
        word.before = distinct;
        distinct += word.marks.count_ones();
    }
    let mut ranks = Vec::with_capacity(len);
    ranks.extend(keys.map(|key| {
        let word = &words[key as usize / 32];
        word.before + (word.marks & ((1 << (key % 32)) - 1)).count_ones()
    }));
    (ranks, distinct as usize)
}

/// Radix-sorts the keys from the top, so that all passes but the first run in the cache.
fn by_sorting(keys: impl Iterator<Item = u128> + Clone, bound: u128) -> (Vec<u32>, usize) {
    let shift = 32 + bit_width(bound - 1).saturating_sub(DIGIT);
    let records = keys.zip(0u32..).map(|(key, at)| key << 32 | KeyAndIndex::from(at));
    let mut sorted = Vec::new();
    let ends = distribute(records, 1 << DIGIT, |record| (record >> shift) as usize, &mut sorted);
    sort_buckets(&mut sorted, &ends, &mut Vec::new());

    let mut ranks = vec![0; sorted.len()];
    let mut distinct = 0;
    let mut previous = u128::MAX;
    for record in sorted {
        distinct += u32::from(record >> 32 != previous);
        previous = record >> 32;
        ranks[record as u32 as usize] = distinct - 1;
    }
    (ranks, distinct as usize)
}

/// Sorts each bucket by key. Every level of recursion settles at least five bits of the 96.
fn sort_buckets(records: &mut [KeyAndIndex], ends: &[u32], scratch: &mut Vec<KeyAndIndex>) {
    let mut start = 0;
    for &end in ends {
        let bucket = &mut records[start..end as usize];
        start = end as usize;
        if bucket.len() <= FEW {
            bucket.sort_unstable();
            continue;
        }
        let differing = bucket.iter().fold(0, |bits, record| bits | (record ^ bucket[0])) >> 32;
        if differing != 0 {
            let bits = bucket.len().ilog2().min(DIGIT).min(bit_width(differing));
            let shift = 32 + bit_width(differing) - bits;
            let digit = |record| (record >> shift) as usize & ((1 << bits) - 1);
            let ends = distribute(bucket.iter().copied(), 1 << bits, digit, scratch);
            bucket.copy_from_slice(&scratch[..bucket.len()]);
            sort_buckets(bucket, &ends, scratch);
        }
    }
}

/// Writes the records to the start of `out`, grouped by digit, and returns where each group ends.
fn distribute(
    records: impl Iterator<Item = KeyAndIndex> + Clone,
    digits: usize,
    digit: impl Fn(KeyAndIndex) -> usize,
    out: &mut Vec<KeyAndIndex>,
) -> Vec<u32> {
    let mut next = vec![0u32; digits];
    for record in records.clone() {
        next[digit(record)] += 1;
    }
    let len = next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    if out.len() < len as usize {
        *out = vec![0; len as usize];
    }
    for record in records {
        let position = &mut next[digit(record)];
        out[*position as usize] = record;
        *position += 1;
    }
    next
}

fn bit_width(value: u128) -> u32 {
    u128::BITS - value.leading_zeros()
}
