//! The values of a document's nodes, as FM-indexes.
//!
//! Values with the same path resemble each other, so the list is cut into buckets where the path
//! changes, and a search looks only at the buckets of its path. A bucket has a row for every prefix
//! of every value, sorted by the reversed prefix, which holds the byte that follows. That is the
//! XBW transform once more, of a tree with one branch for each value: the first rows are the empty
//! prefixes in the values' order, and a row's place is the row of the prefix that is one byte longer.

use std::ops::Range;

use super::forest::Forest;
use crate::Result;
use crate::container::Fields;
use crate::string_list::StringList;
use crate::succinct::{PackedInts, ensure, partition_point};
use crate::tree::{RunBits, Sequence};

/// A prefix whose length is a multiple of this records its value, so no search walks further.
const SAMPLE: usize = 64;
/// Tracing one occurrence to its value costs about as much as unpacking this many rows.
const ROWS_PER_OCCURRENCE: u64 = 400;

#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    /// By bucket: its first value. The number of values follows.
    first_values: PackedInts<'a>,
    /// By bucket: its first symbol, which ends a value. The number of symbols follows.
    first_symbols: PackedInts<'a>,
    /// By symbol: its byte.
    bytes: &'a [u8],
    symbols: Forest<'a>,
    /// By row: whether it is sampled.
    sampled: RunBits<'a>,
    /// By sampled row: its value.
    owners: PackedInts<'a>,
}

struct Bucket {
    values: Range<u64>,
    symbols: Range<u64>,
    rows: Range<u64>,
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

impl<'a> Values<'a> {
    /// `cuts` holds the first value of each bucket, and then their number. No value has a zero byte.
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, values: &StringList, cuts: &[u64]) {
        let (mut first_symbols, mut bytes, mut symbols) = (vec![0], Vec::new(), Vec::new());
        let (mut sampled, mut owners) = (Vec::new(), Vec::new());
        for cut in cuts.windows(2) {
            let (mut parents, mut labels, mut samples) = (vec![0], vec![0], Vec::new());
            for index in cut[0]..cut[1] {
                let (first, value) = (parents.len() as u32, values.get(index as usize));
                parents.extend([0].into_iter().chain(first..).take(value.len() + 1));
                labels.extend([0].iter().chain(value).map(|&byte| u32::from(byte)));
                samples.extend(
                    (first..parents.len() as u32).step_by(SAMPLE).skip(1).map(|node| (node, index)),
                );
            }
            let order = crate::path_sort::path_sort(&parents, &labels);
            // A value is ended by the zero that starts the next, and the last by this one.
            labels.push(0);

            let mut codes = [None; 256];
            labels.iter().for_each(|&byte| codes[byte as usize] = Some(0));
            for (byte, code) in (0..=255).zip(&mut codes).filter(|(_, code)| code.is_some()) {
                *code = Some(bytes.len() as u32);
                bytes.push(byte);
            }
            first_symbols.push(bytes.len() as u64);
            let mut is_sampled = vec![false; parents.len()];
            samples.iter().for_each(|&(node, _)| is_sampled[node as usize] = true);
            for &node in &order[1..] {
                symbols.extend(codes[labels[node as usize + 1] as usize]);
                sampled.push(is_sampled[node as usize]);
                if is_sampled[node as usize] {
                    owners.push(samples[samples.partition_point(|&(at, _)| at < node)].1);
                }
            }
        }
        PackedInts::write(out, cuts.iter().copied());
        PackedInts::write(out, first_symbols.iter().copied());
        out.blob(&bytes);
        Forest::write_segments(out, symbols, &first_symbols);
        RunBits::write(out, &sampled);
        PackedInts::write(out, owners.iter().copied());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let (first_values, first_symbols) = (PackedInts::read(fields)?, PackedInts::read(fields)?);
        let (bytes, symbols) = (fields.blob()?, Forest::read(fields)?);
        let (sampled, owners) = (RunBits::read(fields)?, PackedInts::read(fields)?);
        let (buckets, alphabet) = (first_values.len().wrapping_sub(1), symbols.alphabet());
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
            values: range(self.first_values, self.len()),
            rows: self.symbols.rows(&symbols),
            symbols,
        }
    }

    fn bucket_of(&self, value: u64) -> u64 {
        partition_point(1..self.buckets(), |index| self.first_values.get(index) <= value) - 1
    }

    /// The bytes of value `index`. They never outnumber those of all values together.
    pub fn get(&self, index: u64) -> impl Iterator<Item = u8> {
        let bucket = self.bucket(self.bucket_of(index));
        let mut row = bucket.rows.start + index.saturating_sub(bucket.values.start);
        (0..self.total_bytes()).map_while(move |_| {
            let symbol;
            (symbol, row) = self.symbols.access(&bucket.symbols, row);
            self.bytes.get(symbol as usize).copied().filter(|&byte| byte != 0)
        })
    }

    /// Those of `values` that contain `needle`, in order. The needle is not empty.
    pub fn search(&self, values: Range<u64>, needle: &[u8]) -> Vec<u64> {
        let (mut found, mut next_row) = (Vec::new(), 0);
        if values.is_empty() {
            return found;
        }
        for index in self.bucket_of(values.start)..=self.bucket_of(values.end - 1) {
            let bucket = self.bucket(index);
            // Overlapping buckets of a damaged file would multiply the work.
            if bucket.rows.start < next_row || bucket.rows.end > self.symbols.len() {
                break;
            }
            next_row = next_row.max(bucket.rows.end);
            let Some(rows) = self.occurrences(&bucket, needle) else { continue };
            let wanted = values.start.max(bucket.values.start)..values.end.min(bucket.values.end);
            let occurrences = rows.end - rows.start;
            if occurrences * ROWS_PER_OCCURRENCE < bucket.rows.end - bucket.rows.start {
                let owners = rows.clone().filter_map(|row| self.owner(&bucket, row, &rows));
                found.extend(owners.filter(|value| wanted.contains(value)));
            } else if let Ok(unpacked) = self.unpack_bucket(&bucket) {
                let ends_here = |(_, row)| rows.contains(&(bucket.rows.start + u64::from(row)));
                found.extend(
                    wanted.filter(|v| unpacked.prefixes(v - bucket.values.start).any(ends_here)),
                );
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The rows of the prefixes that end in `needle`, if there are any.
    fn occurrences(&self, bucket: &Bucket, needle: &[u8]) -> Option<Range<u64>> {
        let first = bucket.symbols.start + 1;
        let alphabet = self.bytes.get(first as usize..bucket.symbols.end as usize)?;
        needle.iter().try_fold(bucket.rows.clone(), |rows, byte| {
            let symbol = first + alphabet.binary_search(byte).ok()? as u64;
            let step = |row| self.symbols.rank(&bucket.symbols, symbol, row);
            let rows = step(rows.start).max(bucket.rows.start)..step(rows.end).min(bucket.rows.end);
            (!rows.is_empty()).then_some(rows)
        })
    }

    /// The value whose prefix `row` is, unless the way there passes another of the `occurrences`,
    /// which then finds it.
    fn owner(&self, bucket: &Bucket, mut row: u64, occurrences: &Range<u64>) -> Option<u64> {
        for _ in 0..SAMPLE {
            if let (true, sample) = self.sampled.get_rank(row) {
                return Some(self.owners.get(sample));
            }
            row = self.symbols.select(&bucket.symbols, row);
            let value = bucket.values.start.saturating_add(row.checked_sub(bucket.rows.start)?);
            if value < bucket.values.end {
                return Some(value);
            } else if occurrences.contains(&row) {
                break;
            }
        }
        None
    }

    fn unpack_bucket(&self, bucket: &Bucket) -> Result<Unpacked, &'static str> {
        let symbols = self.symbols.unpack_segment(&bucket.symbols)?;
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
        let (mut values, mut value, mut samples) = (StringList::default(), Vec::new(), 0);
        for index in 0..self.buckets() {
            let in_range = self.first_values.get(index + 1) <= self.len()
                && self.first_symbols.get(index + 1) <= self.symbols.alphabet();
            ensure(in_range, "a bucket is out of range")?;
            let bucket = self.bucket(index);
            let unpacked = self.unpack_bucket(&bucket)?;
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
