//! The methods of [`Dictionary`] that use the word index and the records.

use alloc::vec::Vec;

use super::Dictionary;
use crate::autocomplete::PartIndex;
use crate::{Autocomplete, AutocompleteOptions, Match, Query, Result, Value};

/// # A search box
impl<V: Value> Dictionary<'_, V> {
    /// Returns the results for a search box into which `text` has been typed, best first.
    ///
    /// The typed words may come in any order, and each may be unfinished or have a typo. Case, accents
    /// and everything else that a [loose](crate::Query::loose) query ignores do not prevent a match.
    /// The manual lists the ranking rules. The order may improve between releases.
    ///
    /// A key with several values gives one result for each, and a record gives one result however
    /// many of its names match. Use `skip` and `take` to get a page.
    ///
    /// Unless the file [has a word index](crate::Stats::has_word_index), the first call builds one in
    /// memory, which takes less time than building the dictionary did. Clones share that index.
    ///
    /// ```
    /// use colex::{AutocompleteOptions, MapBuilder};
    ///
    /// let towns = [("Rio de Janeiro", 6748), ("Rio Branco", 420), ("Janesville", 66)];
    /// let towns = MapBuilder::from_iter(towns).build()?;
    /// let best = towns.autocomplete("janiero rio", &AutocompleteOptions::new())?.next().unwrap();
    /// assert_eq!((best.key_str()?, best.value()), ("Rio de Janeiro", 6748));
    /// assert_eq!(best.highlights(), [0..3, 7..14]);
    /// # Ok::<(), colex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails with [`Error::TooLarge`](crate::Error::TooLarge) if `text` has more than 1,000 bytes or
    /// 50 words, or if an index is needed for a part of more than 100 million entries. Fails with
    /// [`Error::Invalid`](crate::Error::Invalid) if a filter names an unknown column.
    pub fn autocomplete(
        &self,
        text: impl AsRef<[u8]>,
        options: &AutocompleteOptions,
    ) -> Result<Autocomplete<'_, V>> {
        Autocomplete::new(self.view(), self.indexes(), text.as_ref(), options)
    }

    /// Returns the records whose main name or any alias matches `query`.
    ///
    /// Each record is returned once. Records whose main name matches come first, and within each
    /// kind the highest weight. All records are found before the first is returned. If the
    /// dictionary was not built from records, there is one result for each value of each key.
    ///
    /// ```
    /// let mut towns = colex::RecordBuilder::new();
    /// towns.insert("Vienna").alias("Wien").alias("WIEN");
    /// let towns = towns.build()?;
    /// let found = towns.find_records(&colex::Query::new().ignore_case(true).equals("wien"))?;
    /// assert!(found.len() == 1 && found[0].key() == b"Vienna");
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn find_records(&self, query: &Query) -> Result<Vec<Match<'_, V>>> {
        Ok(Match::all_among(self.view(), self.indexes(), &mut self.find(query)?))
    }

    pub(crate) fn indexes(&self) -> &[PartIndex<'_>] {
        &self.contents().indexes
    }
}
