//! Trading memory for speed after a file has been opened.

use alloc::vec::Vec;

use super::Dictionary;
use crate::container::Encoded;
use crate::graph::Keys;
use crate::support::threads;
use crate::{Preset, Result, Value};

/// # Forms
impl<V: Value> Dictionary<'_, V> {
    /// Returns the same dictionary, expanded in memory so that every query is several times faster.
    /// This lets an application ship the smallest file and still run at full speed.
    ///
    /// It builds the *flat form* and the counting tables. Time and memory are linear in the size of
    /// the automaton, and [`Stats::flat_bytes`](crate::Stats::flat_bytes) reports how much memory
    /// is kept. The result shares the original file, and [`container`](Self::container) and `save`
    /// still refer to that file. A file with the fast preset already contains everything, and is
    /// unpacked in constant time.
    ///
    /// The parts of a large dictionary are unpacked on [several threads](crate::OpenOptions::threads).
    /// It fails if the file is damaged, or if a part has more than about four billion edges.
    ///
    /// ```
    /// let packed = colex::SetBuilder::from_iter(["banana", "band", "cabana"]).build()?;
    /// let unpacked = packed.unpack()?;
    /// assert_eq!(unpacked.id("band")?, Some(1));
    /// assert!(unpacked.stats().flat_bytes > 0 && packed.stats().flat_bytes == 0);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn unpack(&self) -> Result<Self> {
        self.unpack_as(Preset::Fast)
    }

    /// Like [`unpack`](Self::unpack), but only builds what a file with `preset` would have and this
    /// dictionary lacks.
    ///
    /// | preset | makes |
    /// |---|---|
    /// | `Tiny` | nothing |
    /// | `Small`, `Default` | the labels of a tiny file in their quicker encoding |
    /// | `Balanced` | those, and the records that lookups, listing and fuzzy search use |
    /// | `Fast` | those, the in-edges that substring search uses, and the tables for counting |
    ///
    /// ```
    /// let packed = colex::SetBuilder::from_iter(["banana", "band", "cabana"]).build()?;
    /// let records_only = packed.unpack_as(colex::Preset::Balanced)?;
    /// assert!(records_only.stats().flat_bytes < packed.unpack()?.stats().flat_bytes);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn unpack_as(&self, preset: Preset) -> Result<Self> {
        if preset == Preset::Tiny {
            return Ok(self.clone());
        }
        // Convert to planes first, because the flat form is quicker to build from them.
        let with_planes =
            self.with_sections(&|keys| Ok(Vec::from_iter(keys.automaton.symbols_to_planes()?)))?;
        // The grams only serve to skip parts.
        let mut extras = preset.extras();
        extras.grams &= self.view().parts.len() > 1;
        let unpacked =
            with_planes.with_sections(&|keys| keys.lacks(extras).sections(&keys.automaton))?;
        #[cfg(all(feature = "fuzzy", feature = "unicode"))]
        if preset.extras().records {
            unpacked.indexes().iter().try_for_each(|index| index.unpack())?;
        }
        Ok(unpacked)
    }

    /// The same dictionary with the sections in memory that `make` gives for each part.
    fn with_sections(
        &self,
        make: &(dyn Fn(&Keys<'_>) -> Result<Vec<Encoded>> + Sync),
    ) -> Result<Self> {
        let parts = &self.view().parts;
        let mut container = self.container().clone();
        let mut has_changed = false;
        let make_for = |index: usize| make(&parts[index].keys);
        let made = threads::try_map(parts.len(), container.threads, &make_for)?;
        for (index, sections) in made.into_iter().enumerate() {
            for section in sections {
                has_changed = true;
                container.derive((parts.len() > 1).then_some(index), section);
            }
        }
        if has_changed { container.try_into() } else { Ok(self.clone()) }
    }
}
