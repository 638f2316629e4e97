//! Trading memory for speed after a file has been opened.

use alloc::vec::Vec;

use super::Dictionary;
use crate::container::Encoded;
use crate::graph::Keys;
use crate::{Preset, Result, Value};

/// # Forms
impl<V: Value> Dictionary<'_, V> {
    /// The same dictionary with its *flat form* in memory, which makes every query several times as
    /// fast. So an application can ship the smallest file and still run at full speed.
    ///
    /// Time and memory are linear in the size of the automaton, and
    /// [`Stats::flat_bytes`](crate::Stats::flat_bytes) says how much is kept. The two dictionaries
    /// share the file, which is what [`container`](Self::container) and `save` still stand for. A
    /// file of the fast preset holds the flat form already, and is unpacked in constant time.
    ///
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

    /// Like [`unpack`](Self::unpack), but it makes only what a file of `preset` has and this lacks.
    ///
    /// | preset | makes |
    /// |---|---|
    /// | `Tiny` | nothing |
    /// | `Small`, `Default` | the labels of a tiny file in their quicker encoding |
    /// | `Balanced` | those, and the records that lookups, listing and fuzzy search use |
    /// | `Fast` | those, and the in-edges that substring search uses |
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
        // The planes come first, because the flat form is made sooner from them.
        let with_planes =
            self.with_sections(&|keys| Ok(Vec::from_iter(keys.automaton.symbols_to_planes()?)))?;
        with_planes.with_sections(&|keys| match preset.whole() {
            Some(whole) if !keys.has(whole) => whole.sections(&keys.automaton),
            _ => Ok(Vec::new()),
        })
    }

    /// The same dictionary with the sections in memory that `make` gives for each part.
    fn with_sections(&self, make: &dyn Fn(&Keys<'_>) -> Result<Vec<Encoded>>) -> Result<Self> {
        let parts = &self.view().parts;
        let mut container = self.container().clone();
        for (index, part) in parts.iter().enumerate() {
            for section in make(&part.keys)? {
                container.derive((parts.len() > 1).then_some(index), section);
            }
        }
        container.try_into()
    }
}
