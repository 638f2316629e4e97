//! A set of numbers, stored as ranges.
//!
//! The nodes under one path have neighbouring places, so the set of a million of them is one range.

use std::ops::Range;

/// Its ranges are in order and not empty, and there is a gap between any two.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct RangeSet(Vec<Range<u64>>);

impl RangeSet {
    pub fn of_range(range: Range<u64>) -> Self {
        Self::from_iter([range])
    }

    /// The set that has only `number`.
    pub fn single(number: u64) -> Self {
        Self::of_range(number..number + 1)
    }

    /// How many numbers it has.
    pub fn len(&self) -> u64 {
        self.0.iter().map(|range| range.end - range.start).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn ranges(&self) -> &[Range<u64>] {
        &self.0
    }

    /// Its numbers, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.0.iter().cloned().flatten()
    }

    pub fn contains(&self, number: u64) -> bool {
        self.first_from(number) == Some(number)
    }

    /// Its least number that is not below `bound`.
    pub fn first_from(&self, bound: u64) -> Option<u64> {
        self.within(bound..u64::MAX).next().map(|range| range.start)
    }

    pub fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    /// It searches the set with more ranges for each range of the other.
    pub fn intersection(&self, other: &Self) -> Self {
        let (fewer, more) =
            if self.0.len() < other.0.len() { (self, other) } else { (other, self) };
        Self(fewer.0.iter().flat_map(|range| more.within(range.clone())).collect())
    }

    /// Its numbers that `other` lacks.
    pub fn without(&self, other: &Self) -> Self {
        let mut gaps = Vec::new();
        for range in &self.0 {
            let mut start = range.start;
            for taken in other.within(range.clone()) {
                gaps.push(start..taken.start);
                start = taken.end;
            }
            gaps.push(start..range.end);
        }
        Self::from_iter(gaps)
    }

    /// Its ranges, cut to `bounds`.
    fn within(&self, bounds: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let first = self.0.partition_point(|range| range.end <= bounds.start);
        self.0[first..]
            .iter()
            .map(move |range| range.start.max(bounds.start)..range.end.min(bounds.end))
            .take_while(|range| !range.is_empty())
    }
}

impl RangeSet {
    /// The ranges may come in any order, and may overlap.
    fn of_ranges(mut ranges: Vec<Range<u64>>) -> Self {
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|range, earlier| {
            let touches = range.start <= earlier.end;
            if touches {
                earlier.end = earlier.end.max(range.end);
            }
            touches
        });
        ranges.shrink_to_fit();
        Self(ranges)
    }
}

impl FromIterator<Range<u64>> for RangeSet {
    fn from_iter<I: IntoIterator<Item = Range<u64>>>(ranges: I) -> Self {
        Self::of_ranges(ranges.into_iter().filter(|range| !range.is_empty()).collect())
    }
}

impl FromIterator<u64> for RangeSet {
    fn from_iter<I: IntoIterator<Item = u64>>(numbers: I) -> Self {
        numbers.into_iter().map(|number| number..number + 1).collect()
    }
}
