//! The keys that contain something within an edit distance of a text.

use alloc::vec::Vec;

use super::levenshtein::check_distance;
use crate::Result;
use crate::fold::{Folding, Strays, Unit};

/// It tests whole keys by the method of Sellers (1980): the usual table of edit distances, in which
/// a match may start before any unit of the key at no cost.
#[derive(Clone)]
pub(crate) struct NearAnywhere {
    /// The folded text.
    units: Vec<Unit>,
    distance: u32,
    folding: Folding,
    /// Whether swapping two neighbours is one edit.
    swaps: bool,
}

/// An entry of the table, and the one that was in its place a unit of the key earlier.
#[derive(Clone, Copy)]
struct Cell {
    now: u32,
    before: u32,
}

impl NearAnywhere {
    pub fn new(text: &[u8], distance: u32, folding: Folding, swaps: bool) -> Result<Self> {
        check_distance(distance)?;
        Ok(Self { units: folding.units(text), distance, folding, swaps })
    }

    /// Returns the number of units in the text.
    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// Texts of which every matching key contains one, for the substring index to find. One may be empty.
    ///
    /// There is one piece of the text more than there are edits, so some piece has none. A swap could
    /// change two pieces that touch, so a unit is then left out between each two.
    pub fn pieces(&self) -> Vec<Vec<u8>> {
        // Strays that folding has made neighbours could be read as a character.
        if !self.folding.is_none() && self.units.iter().any(|&unit| char::from_u32(unit).is_none())
        {
            return [Vec::new()].into();
        }
        let count = self.distance as usize + 1;
        let gap = usize::from(self.swaps);
        let start = |piece: usize| piece * (self.units.len() + gap) / count;
        let piece = |number| {
            let units = self.units.get(start(number)..start(number + 1).saturating_sub(gap));
            let mut bytes = Vec::new();
            units.into_iter().flatten().for_each(|&unit| Strays::Raw.write(unit, &mut bytes));
            bytes
        };
        (0..count).map(piece).collect()
    }

    /// The fewest edits that turn some piece of `key` into the text, if they are within the limit.
    pub fn distance_of(&self, key: &[u8]) -> Option<u32> {
        // A key has at least a byte for each unit, unless it is loose.
        if !self.folding.loose && self.units.len() > key.len() + self.distance as usize {
            return None;
        }
        // Cell `i` is for the first `i + 1` units of the text. That of no units is always 0.
        let mut column =
            Vec::from_iter((1..).zip(&self.units).map(|(len, _)| Cell { now: len, before: len }));
        let mut least = column.last().map_or(0, |cell| cell.now);
        let mut last_unit = None;
        self.folding.for_each_unit(key, |unit| {
            self.advance(&mut column, last_unit.replace(unit), unit);
            least = least.min(column.last().map_or(0, |cell| cell.now));
        });
        (least <= self.distance).then_some(least)
    }

    /// Moves `column` on by the key's next `unit`, which follows `last_unit`.
    #[inline]
    fn advance(&self, column: &mut [Cell], last_unit: Option<Unit>, unit: Unit) {
        // The new entry one place up, and the old cells one and two places up.
        let mut above = 0;
        let mut old_above = [Cell { now: 0, before: 0 }; 2];
        let mut last_of_text = None;
        for (cell, &of_text) in column.iter_mut().zip(&self.units) {
            let by_substitution = old_above[0].now + u32::from(of_text != unit);
            let mut entry = by_substitution.min(cell.now + 1).min(above + 1);
            if self.swaps && last_unit == Some(of_text) && last_of_text == Some(unit) {
                entry = entry.min(old_above[1].before + 1);
            }
            old_above = [*cell, old_above[0]];
            *cell = Cell { now: entry, before: cell.now };
            above = entry;
            last_of_text = Some(of_text);
        }
    }
}
