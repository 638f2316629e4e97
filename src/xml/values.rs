//! The values of a document's nodes, as FM-indexes.
//!
//! Values with the same path resemble each other, so the list is cut into buckets where the path
//! changes, and a search looks only at the buckets of its path. A bucket has a row for every prefix
//! of every value, sorted by the reversed prefix, which holds the byte that follows. That is the
//! XBW transform once more, of a tree with one branch for each value: the first rows are the empty
//! prefixes in the values' order, and a row's place is the row of the prefix that is one byte longer.
//! For the values `ab` and `b`, with `$` for the zero byte that ends a value:
//!
//! ```text
//! row       0    1    2    3    4
//! prefix    ""   ""   a    b    ab
//! byte      a    b    b    $    $
//! place     2    3    4    0    1
//! ```
//!
//! So the first value is read by going from row 0 to row 2, and from there to row 4.

use std::ops::Range;

use crate::Result;
use crate::container::Fields;
use crate::meter::{Meter, Steps};
use crate::succinct::PackedInts;
use crate::succinct::{BlockLen, RunBits, WaveletForest};
use crate::support::sorting::partition_point;
use crate::support::string_list::StringList;
use crate::support::verdict::ensure;

/// A prefix whose length is a multiple of this records its value, so no search walks further.
const SAMPLE: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct ValueIndex<'a> {
    /// By bucket: its first value. The number of values follows.
    first_values: PackedInts<'a>,
    /// By bucket: its first symbol, which ends a value. The number of symbols follows.
    first_symbols: PackedInts<'a>,
    /// By symbol: its byte.
    bytes: &'a [u8],
    symbols: WaveletForest<'a>,
    /// By row: whether it is sampled.
    sampled: RunBits<'a>,
    /// By sampled row: its value.
    owners: PackedInts<'a>,
}

pub(super) struct Bucket {
    pub number: u64,
    pub values: Range<u64>,
    symbols: Range<u64>,
    rows: Range<u64>,
}

impl Bucket {
    /// The bytes of its values, and one more for each.
    pub fn size(&self) -> u64 {
        self.rows.end.saturating_sub(self.rows.start)
    }

    /// Estimates the bytes that `values` of its values take.
    pub fn bytes_of(&self, values: u64) -> u64 {
        let all = self.values.end.saturating_sub(self.values.start);
        values.min(all) * self.size().div_ceil(all.max(1))
    }
}

/// A text to look for in values, and where it has to stand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    pub text: String,
    starts_value: bool,
    ends_value: bool,
}

impl Pattern {
    pub fn anywhere(text: &str) -> Self {
        Self { text: text.into(), starts_value: false, ends_value: false }
    }

    pub fn at_start(text: &str) -> Self {
        Self { starts_value: true, ..Self::anywhere(text) }
    }

    pub fn at_end(text: &str) -> Self {
        Self { ends_value: true, ..Self::anywhere(text) }
    }

    pub fn whole(text: &str) -> Self {
        Self { starts_value: true, ..Self::at_end(text) }
    }

    pub fn is_anchored(&self) -> bool {
        self.starts_value || self.ends_value
    }

    pub fn matches(&self, value: &str) -> bool {
        match (self.starts_value, self.ends_value) {
            (false, false) => value.contains(&self.text),
            (true, false) => value.starts_with(&self.text),
            (false, true) => value.ends_with(&self.text),
            (true, true) => value == self.text,
        }
    }
}

/// A bucket as plain arrays, with rows counted from its first.
struct Unpacked {
    /// By row: the byte that follows, and the row that it leads to.
    steps: Vec<(u8, u32)>,
}

impl Unpacked {
    /// The rows of the non-empty prefixes of the bucket's value `index`, each with its last byte.
    ///
    /// The steps are a permutation in which only an end leads back to a first row, so this ends.
    fn prefixes(&self, index: u64) -> impl Iterator<Item = (u8, u32)> {
        let step = |row: usize| Some(self.steps[row]).filter(|&(byte, _)| byte != 0);
        std::iter::successors(step(index as usize), move |&(_, row)| step(row as usize))
    }
}

impl<'a> ValueIndex<'a> {
    /// `starts` holds the first value of each bucket, and then their number. No value has a zero byte.
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, values: &StringList, starts: &[u64]) {
        let mut first_symbols = vec![0];
        let mut bytes = Vec::new();
        let mut symbols = Vec::new();
        let mut sampled = Vec::new();
        let mut owners = Vec::new();
        for bucket in starts.windows(2) {
            // The bucket as a tree: below the root, each value is a path that starts with a zero.
            let mut parents = vec![0];
            let mut labels = vec![0];
            let mut samples = Vec::new();
            for index in bucket[0]..bucket[1] {
                let first = parents.len() as u32;
                let value = values.get(index as usize);
                parents.extend([0].into_iter().chain(first..).take(value.len() + 1));
                labels.extend([0].iter().chain(value).map(|&byte| u32::from(byte)));
                samples.extend(
                    (first..parents.len() as u32).step_by(SAMPLE).skip(1).map(|node| (node, index)),
                );
            }
            let order = crate::path_sort::path_sort(&parents, &labels);
            // A value is ended by the zero that starts the next, and the last by this one.
            labels.push(0);

            // Each byte that occurs in the bucket gets the next symbol.
            let mut codes = [None; 256];
            for &byte in labels.iter() {
                codes[byte as usize] = Some(0);
            }
            for (byte, code) in (0..=255).zip(&mut codes).filter(|(_, code)| code.is_some()) {
                *code = Some(bytes.len() as u32);
                bytes.push(byte);
            }
            first_symbols.push(bytes.len() as u64);
            let mut is_sampled = vec![false; parents.len()];
            for &(node, _) in samples.iter() {
                is_sampled[node as usize] = true;
            }
            for &node in &order[1..] {
                symbols.extend(codes[labels[node as usize + 1] as usize]);
                sampled.push(is_sampled[node as usize]);
                if is_sampled[node as usize] {
                    owners.push(samples[samples.partition_point(|&(at, _)| at < node)].1);
                }
            }
        }
        PackedInts::write(out, starts.iter().copied());
        PackedInts::write(out, first_symbols.iter().copied());
        out.blob(&bytes);
        WaveletForest::write_segments(out, symbols, &first_symbols, BlockLen::Long);
        RunBits::write(out, &sampled, BlockLen::Long);
        PackedInts::write(out, owners.iter().copied());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let first_values = PackedInts::read(fields)?;
        let first_symbols = PackedInts::read(fields)?;
        let bytes = fields.blob()?;
        let symbols = WaveletForest::read(fields, BlockLen::Long)?;
        let sampled = RunBits::read(fields, BlockLen::Long)?;
        let owners = PackedInts::read(fields)?;
        let buckets = first_values.len().wrapping_sub(1);
        let alphabet = symbols.alphabet();
        let agree = buckets <= alphabet
            && first_symbols.len() == first_values.len()
            && (first_values.get(0), first_symbols.get(0)) == (0, 0)
            && first_symbols.get(buckets) == alphabet
            && bytes.len() as u64 == alphabet;
        fields.require(agree, "the buckets do not cover the symbols")?;
        fields
            .require(first_values.get(buckets) <= symbols.len(), "it has more values than rows")?;
        fields.require(sampled.len() == symbols.len(), "it does not have one mark for each row")?;
        fields.require(owners.len() == sampled.rank(sampled.len()), "it miscounts its samples")?;
        Ok(Self { first_values, first_symbols, bytes, symbols, sampled, owners })
    }

    fn buckets(&self) -> u64 {
        self.first_values.len() - 1
    }

    pub fn len(&self) -> u64 {
        self.first_values.get(self.buckets())
    }

    /// The length of all values together.
    pub fn total_bytes(&self) -> u64 {
        self.symbols.len() - self.len()
    }

    fn bucket(&self, index: u64) -> Bucket {
        let range =
            |ints: PackedInts<'_>, max: u64| ints.get(index).min(max)..ints.get(index + 1).min(max);
        let symbols = range(self.first_symbols, self.symbols.alphabet());
        Bucket {
            number: index,
            values: range(self.first_values, self.len()),
            rows: self.symbols.rows(&symbols),
            symbols,
        }
    }

    /// The bucket that holds `value`.
    pub fn bucket_of(&self, value: u64) -> Bucket {
        let after =
            partition_point(1..self.buckets(), |index| self.first_values.get(index) <= value);
        self.bucket(after - 1)
    }

    /// The bytes of value `index`, which is in `bucket`. They never outnumber those of all values.
    pub fn get(&self, bucket: &Bucket, index: u64) -> impl Iterator<Item = u8> {
        let mut row = bucket.rows.start + index.saturating_sub(bucket.values.start);
        (0..self.total_bytes()).map_while(move |_| {
            let (symbol, next_row) = self.symbols.access(&bucket.symbols, row);
            row = next_row;
            self.bytes.get(symbol as usize).copied().filter(|&byte| byte != 0)
        })
    }

    /// How often `patterns` occur in the values of `bucket`.
    pub fn count(&self, bucket: &Bucket, patterns: &[Pattern], meter: &Meter) -> u64 {
        let patterns =
            patterns.iter().take_while(|pattern| meter.charge(Steps::of_len(pattern.text.len())));
        let occurrences = patterns.filter_map(|pattern| self.occurrences(bucket, pattern));
        occurrences.map(|occurrences| occurrences.end - occurrences.start).sum()
    }

    /// The values of `bucket` that match `pattern`, in any order and some perhaps repeated.
    pub fn matching(&self, bucket: &Bucket, pattern: &Pattern, meter: &Meter) -> Vec<u64> {
        let occurrences = self.occurrences(bucket, pattern).unwrap_or_default();
        let owner = |occurrence| {
            if pattern.ends_value {
                self.owner(bucket, self.symbols.select(&bucket.symbols, occurrence), &(0..0))
            } else {
                self.owner(bucket, occurrence, &occurrences)
            }
        };
        occurrences
            .clone()
            .take_while(|_| meter.charge(Steps::of_len(SAMPLE)))
            .filter_map(owner)
            .collect()
    }

    /// The rows of the prefixes that end in `pattern`, if there are any. For a pattern that has to
    /// end a value, they are taken one step further, over the symbol that ends it.
    fn occurrences(&self, bucket: &Bucket, pattern: &Pattern) -> Option<Range<u64>> {
        let step = |rows: Range<u64>, symbol| {
            let place = |row| self.symbols.rank(&bucket.symbols, symbol, row);
            let rows =
                place(rows.start).max(bucket.rows.start)..place(rows.end).min(bucket.rows.end);
            (!rows.is_empty()).then_some(rows)
        };
        let end_symbol = bucket.symbols.start;
        let first_byte_symbol = bucket.symbols.start + 1;
        let alphabet = self.bytes.get(first_byte_symbol as usize..bucket.symbols.end as usize)?;

        let mut rows = bucket.rows.clone();
        if pattern.starts_value {
            // The empty prefixes come first, and there is one for each end.
            rows.end = self.symbols.first_place(first_byte_symbol);
        }
        for byte in pattern.text.as_bytes() {
            rows = step(rows, first_byte_symbol + alphabet.binary_search(byte).ok()? as u64)?;
        }
        if pattern.ends_value { step(rows, end_symbol) } else { (!rows.is_empty()).then_some(rows) }
    }

    /// The value whose prefix `row` is, unless the way there passes another of the `occurrences`,
    /// which then finds it.
    fn owner(&self, bucket: &Bucket, mut row: u64, occurrences: &Range<u64>) -> Option<u64> {
        for _ in 0..SAMPLE {
            let value = bucket.values.start.saturating_add(row.checked_sub(bucket.rows.start)?);
            if value < bucket.values.end {
                return Some(value);
            } else if let (true, sample) = self.sampled.get_rank(row) {
                return Some(self.owners.get(sample)).filter(|owner| bucket.values.contains(owner));
            }
            row = self.symbols.select(&bucket.symbols, row);
            if occurrences.contains(&row) {
                break;
            }
        }
        None
    }

    /// All values of `bucket`, in time linear in its size.
    pub fn of_bucket(&self, bucket: &Bucket, meter: &Meter) -> Result<StringList, &'static str> {
        let unpacked = self.unpack_bucket(bucket, meter)?;
        let mut values = StringList::default();
        let mut value = Vec::new();
        for index in 0..bucket.values.end - bucket.values.start {
            value.clear();
            value.extend(unpacked.prefixes(index).map(|(byte, _)| byte));
            values.push(&value);
            meter.verdict(Steps::of_len(value.len() + 1))?;
        }
        Ok(values)
    }

    fn unpack_bucket(&self, bucket: &Bucket, meter: &Meter) -> Result<Unpacked, &'static str> {
        let symbols = self.symbols.unpack_segment(&bucket.symbols, meter)?;
        let bytes = &self.bytes[bucket.symbols.start as usize..bucket.symbols.end as usize];
        ensure(
            bytes[0] == 0 && bytes.is_sorted_by(|a, b| a < b),
            "a bucket's bytes do not increase",
        )?;
        let first_row = |symbol| (self.symbols.first_place(symbol) - bucket.rows.start) as u32;
        let ends = u64::from(first_row(bucket.symbols.start + 1));
        ensure(bucket.values.start + ends == bucket.values.end, "a bucket miscounts its values")?;
        let mut next: Vec<u32> = bucket.symbols.clone().map(first_row).collect();
        let step = |symbol: u32| {
            let symbol = (u64::from(symbol) - bucket.symbols.start) as usize;
            next[symbol] += 1;
            (bytes[symbol], next[symbol] - 1)
        };
        Ok(Unpacked { steps: symbols.into_iter().map(step).collect() })
    }

    /// Checks every invariant of the section, and gives all values. Linear time.
    pub fn unpack(&self) -> Result<StringList, &'static str> {
        self.symbols.verify_bits()?;
        self.sampled.unpack()?;
        let mut values = StringList::default();
        let mut value = Vec::new();
        let mut samples = 0;
        for index in 0..self.buckets() {
            let in_range = self.first_values.get(index + 1) <= self.len()
                && self.first_symbols.get(index + 1) <= self.symbols.alphabet();
            ensure(in_range, "a bucket is out of range")?;
            let bucket = self.bucket(index);
            let unpacked = self.unpack_bucket(&bucket, Meter::none())?;
            let mut reached = 0;
            for owner in bucket.values.clone() {
                value.clear();
                for (byte, row) in unpacked.prefixes(owner - bucket.values.start) {
                    value.push(byte);
                    if value.len() % SAMPLE == 0 {
                        let (is_marked, sample) =
                            self.sampled.get_rank(bucket.rows.start + u64::from(row));
                        ensure(is_marked && self.owners.get(sample) == owner, "a sample is wrong")?;
                        samples += 1;
                    }
                }
                reached += value.len() + 1;
                values.push(&value);
            }
            ensure(reached == unpacked.steps.len(), "some rows belong to no value")?;
        }
        ensure(self.owners.len() == samples, "a row is wrongly sampled")?;
        Ok(values)
    }
}
