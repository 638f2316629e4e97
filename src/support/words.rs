//! Reading and comparing byte strings eight bytes at a time.

/// A string from which eight bytes can be read at any offset, even near its end, without a branch that
/// depends on the offset.
#[derive(Clone, Copy, Default)]
pub(crate) struct WordReader<'s> {
    pub bytes: &'s [u8],
    /// All its bytes as a little-endian word, if it has fewer than eight.
    short: u64,
}

impl<'s> WordReader<'s> {
    #[inline(always)]
    pub fn new(bytes: &'s [u8]) -> Self {
        let len = bytes.len();
        // A short string is put together from pieces that may overlap: `abcde` from `abcd` and `bcde`,
        // and `ab` from `a`, `b` and `b`. The bytes that overlap are equal, so they can be joined by `|`.
        let short = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(first), Some(last)) => {
                let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(*half)));
                first | last.wrapping_shl(8 * (len as u32 % 4))
            }
            _ if len == 0 => 0,
            _ => [0, len / 2, len - 1]
                .into_iter()
                .fold(0, |word, at| word | u64::from(bytes[at]) << (8 * at)),
        };
        Self { bytes, short }
    }

    /// The bytes from `at` on as a little-endian word. Those past the end mean nothing.
    #[inline(always)]
    pub fn word(&self, at: usize) -> u64 {
        let start = at.min(self.bytes.len().saturating_sub(8));
        let word =
            self.bytes[start..].first_chunk().map_or(self.short, |word| u64::from_le_bytes(*word));
        word.wrapping_shr(8 * ((at - start) % 8) as u32)
    }
}

/// The number of bytes at which `a` and `b` start alike.
#[inline(always)]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut shared = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return shared + difference.trailing_zeros() as usize / 8;
        }
        shared += 8;
    }
    shared + a[shared..].iter().zip(&b[shared..]).take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_starts_with_the_bytes_at_its_offset() {
        let bytes: Vec<u8> = (1..=20).collect();
        for len in 0..=bytes.len() {
            for at in 0..len {
                let word = WordReader::new(&bytes[..len]).word(at);
                let there = (len - at).min(8);
                assert_eq!(word.to_le_bytes()[..there], bytes[at..at + there]);
            }
        }
    }
}
