//! How badly a name matches a typed text. This is the ranking rule.

use core::ops::Add;

/// The cost of a typed word that matches inside a word of the name.
pub(super) const INSIDE_COST: u8 = 1;
/// The cost of one typo.
pub(super) const TYPO_COST: u8 = 2;

/// The flaws of a match. A lower penalty ranks first, and an earlier field outweighs all later ones.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Penalty {
    /// The sum of [`INSIDE_COST`] and [`TYPO_COST`] over the typed words.
    pub cost: u8,
    /// The number of typed accents and signs that the name lacks.
    pub missing_marks: u8,
    /// Whether the name has letters that no typed word has matched.
    pub has_unmatched_letters: bool,
    /// The number of typed words that [should](Self::expects_whole_word) match a whole word, but do not.
    pub partial_words: u8,
    /// The number of typed words that match the record's context instead of its name.
    pub context_words: u8,
    /// Whether the first typed word matches somewhere other than the start of the name. It counts
    /// only in a dictionary without weights, which has nothing better to go by.
    pub starts_elsewhere: bool,
}

impl Penalty {
    /// Whether a typed word that matches with `cost` should match up to the end of a word. A typo in
    /// the start of a longer word is much more often a coincidence than one in a whole word.
    #[inline]
    pub fn expects_whole_word(is_finished: bool, cost: u8) -> bool {
        is_finished || cost >= TYPO_COST
    }

    /// Returns a number that sorts as the penalty does, and is quicker to compare.
    pub fn to_bits(self) -> u64 {
        u64::from_be_bytes([
            0,
            0,
            self.cost,
            self.missing_marks,
            self.has_unmatched_letters.into(),
            self.partial_words,
            self.context_words,
            self.starts_elsewhere.into(),
        ])
    }
}

impl Add for Penalty {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost.saturating_add(other.cost),
            missing_marks: self.missing_marks.saturating_add(other.missing_marks),
            has_unmatched_letters: self.has_unmatched_letters | other.has_unmatched_letters,
            partial_words: self.partial_words.saturating_add(other.partial_words),
            context_words: self.context_words.saturating_add(other.context_words),
            starts_elsewhere: self.starts_elsewhere | other.starts_elsewhere,
        }
    }
}

/// Converts a count for a field of a [`Penalty`].
pub(super) fn saturated(count: usize) -> u8 {
    u8::try_from(count).unwrap_or(u8::MAX)
}
