//! The entries as they were inserted, and what becomes of those with the same key.

use super::{BuildOptions, Duplicates, MAX_PART_NODES, available};
use crate::container::ContainerWriter;
use crate::error::Quoted;
use crate::succinct::BitsMut;
use crate::support::sorting::sort_rarely_by;
use crate::support::string_list::StringList;
use crate::values::Weight;
use crate::{AnyValue, Error, Kind, Result, values};

/// The bytes that sorting takes for each entry, beside the entry itself.
const SORTING_BYTES: u64 = 36;

#[derive(Clone)]
pub(super) struct Input {
    pub kind: Kind,
    pub keys: StringList,
    /// The values, in the one of these two that the kind calls for. A number is its 64 bits.
    numbers: Vec<[u8; 8]>,
    strings: StringList,
    /// Why the first value that could not be taken was refused.
    refusal: Option<String>,
    /// The memory that it is known to be allowed.
    allowed: u64,
}

/// A value, and its weight unless it has none.
#[derive(Clone, Copy)]
pub(super) struct Weighted<'v> {
    pub value: AnyValue<'v>,
    pub weight: Option<Weight>,
}

impl<'v> Weighted<'v> {
    /// A value and its weight as a query has returned them.
    pub fn as_stored((value, weight): (AnyValue<'v>, AnyValue<'_>)) -> Self {
        let is_string = matches!(value, AnyValue::Bytes(_) | AnyValue::Text(_));
        Self { value, weight: (is_string && weight != AnyValue::None).then(|| weight.into()) }
    }

    /// Checks the `value` and the `weight` that a user has given to `key`, for a dictionary of `kind`.
    #[inline]
    pub fn as_given(
        kind: Kind,
        key: &[u8],
        value: AnyValue<'v>,
        weight: AnyValue<'_>,
        options: &BuildOptions,
    ) -> Result<Self> {
        if !can_hold(kind, value) {
            return Err(Error::invalid(refusal(key, &format!("not one that a {kind} can hold"))));
        }
        let problem = match weight {
            AnyValue::Bytes(_) | AnyValue::Text(_) => "given a weight that is not a number",
            _ if options.weights => return Ok(Self { value, weight: Some(weight.into()) }),
            AnyValue::None => return Ok(Self { value, weight: None }),
            _ => "given a weight, but the options do not say that there are weights",
        };
        Err(Error::invalid(refusal(key, problem)))
    }

    /// Its *plain* form: no bytes in a set, a number's 64 bits, or a string as it is and then its weight.
    #[inline]
    pub fn plain(self, buffer: &'v mut Vec<u8>) -> &'v [u8] {
        buffer.clear();
        match self.value {
            AnyValue::None => {}
            AnyValue::Unsigned(number) => buffer.extend(number.to_le_bytes()),
            AnyValue::Signed(number) => buffer.extend(number.to_le_bytes()),
            AnyValue::Float(number) => buffer.extend(number.get().to_le_bytes()),
            AnyValue::Bytes(bytes) if self.weight.is_none() => return bytes,
            AnyValue::Bytes(bytes) => buffer.extend_from_slice(bytes),
            AnyValue::Text(text) => text.decode_into(buffer),
        }
        buffer.extend(self.weight.iter().flat_map(|weight| weight.to_bytes()));
        buffer
    }
}

#[inline]
fn can_hold(kind: Kind, value: AnyValue<'_>) -> bool {
    matches!(
        (kind, value),
        (Kind::Set, AnyValue::None)
            | (Kind::Map, AnyValue::Unsigned(_))
            | (Kind::SignedMap, AnyValue::Signed(_))
            | (Kind::FloatMap, AnyValue::Float(_))
            | (Kind::BytesMap | Kind::TextMap, AnyValue::Bytes(_) | AnyValue::Text(_))
    )
}

fn refusal(key: &[u8], what: &str) -> String {
    format!("the value of the key {} is {what}", Quoted(key))
}

impl Input {
    pub fn new(kind: Kind) -> Self {
        let (keys, numbers, strings) = Default::default();
        Self { kind, keys, numbers, strings, refusal: None, allowed: available::SURELY_AVAILABLE }
    }

    /// Adds an entry. If it has been refused, the build will fail.
    #[inline]
    pub fn push(&mut self, key: &[u8], entry: Result<Weighted<'_>>, buffer: &mut Vec<u8>) {
        match entry {
            Ok(entry) => self.push_plain(key, entry.plain(buffer)),
            Err(error) => _ = self.refusal.get_or_insert_with(|| error.to_string()),
        }
    }

    /// Makes the build fail, because the value of `key` is `what`.
    #[cold]
    pub fn refuse(&mut self, key: &[u8], what: &str) {
        self.refusal.get_or_insert_with(|| refusal(key, what));
    }

    /// Fails if an entry was refused, or if there are too many.
    pub fn check(&mut self) -> Result<()> {
        match self.refusal.take() {
            Some(problem) => Err(Error::invalid(problem)),
            None => self.keys.check(MAX_PART_NODES),
        }
    }

    /// Adds an entry whose `value` is [plain](Weighted::plain).
    #[inline]
    pub fn push_plain(&mut self, key: &[u8], value: &[u8]) {
        self.keys.push(key);
        if self.kind.has_numbers() {
            self.numbers.extend(value.first_chunk::<8>());
        } else if self.kind != Kind::Set {
            self.strings.push(value);
        }
    }

    /// The [plain](Weighted::plain) value of the entry with `index`.
    #[inline]
    pub fn value(&self, index: u32) -> &[u8] {
        match self.kind {
            Kind::Set => &[],
            Kind::BytesMap | Kind::TextMap => self.strings.at(index),
            _ => &self.numbers[index as usize],
        }
    }

    fn number(&self, index: u32) -> u64 {
        u64::from_le_bytes(self.numbers[index as usize])
    }

    pub fn replace_last_value(&mut self, value: &[u8]) {
        if self.numbers.pop().is_some() {
            self.numbers.extend(value.first_chunk::<8>());
        } else {
            self.strings.pop();
            self.strings.push(value);
        }
    }

    /// Adds `value` to the last one, and says so, if both are integers and their sum is one too.
    pub fn add_to_last_value(&mut self, value: &[u8]) -> bool {
        let (Some(last), Some(&value)) = (self.numbers.last_mut(), value.first_chunk()) else {
            return false;
        };
        if self.kind == Kind::FloatMap {
            return false;
        }
        let terms = [*last, value].map(u64::from_le_bytes);
        let Some(total) = sum(self.kind, terms.into_iter()) else { return false };
        *last = total.to_le_bytes();
        true
    }

    /// Moves the entries from `index` on to a new input.
    pub fn split_off(&mut self, index: usize) -> Self {
        Self {
            keys: self.keys.split_off(index),
            // One or both of these are empty.
            numbers: self.numbers.split_off(index.min(self.numbers.len())),
            strings: self.strings.split_off(index.min(self.strings.len())),
            ..Self::new(self.kind)
        }
    }

    /// Returns each key with its [plain](Weighted::plain) value.
    pub fn entries(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        (0..self.keys.len() as u32).map(|index| (self.keys.at(index), self.value(index)))
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.numbers.clear();
        self.strings.clear();
    }

    /// The memory that it takes while it is being sorted.
    #[inline]
    pub fn bytes_to_sort(&self) -> u64 {
        self.bytes() + SORTING_BYTES * self.keys.len() as u64
    }

    #[inline]
    fn bytes(&self) -> u64 {
        (self.keys.size() + self.strings.size() + size_of_val(&self.numbers[..])) as u64
    }

    /// Whether it has as many entries as can be sorted at once.
    pub fn is_full(&self) -> bool {
        self.keys.len() as u64 >= MAX_PART_NODES
    }

    /// Fails if it has outgrown the memory that there is. It asks each time it has grown by an eighth.
    #[inline]
    pub fn check_room(&mut self) -> Result<()> {
        if self.bytes() > self.allowed {
            self.allowed = self.bytes() + self.bytes() / 8;
            available::require(self.allowed + 8 * self.keys.len() as u64)?;
        }
        Ok(())
    }

    /// Writes the sections of the values, and returns an insertion for each key, in byte order.
    pub fn write_values(
        &mut self,
        file: &mut ContainerWriter,
        options: &BuildOptions,
    ) -> Result<Vec<u32>> {
        let sorted = self.keys.sorted(options.threads_for(self.keys.len()));
        let keeps_all = options.duplicates == Duplicates::All;
        let keys = std::mem::take(&mut self.keys);
        let mut distinct = Vec::new();
        let mut firsts = BitsMut::default();
        for repeats in sorted.chunk_by(|&a, &b| keys.at(a) == keys.at(b)) {
            distinct.push(self.settle(keys.at(repeats[0]), repeats, options.duplicates)?);
            if keeps_all {
                firsts.push_bit(true);
                firsts.push_zeros(repeats.len() as u64 - 1);
            }
        }
        self.keys = keys;
        if self.kind == Kind::Set {
            return Ok(distinct);
        }

        let kept = if keeps_all { &sorted } else { &distinct };
        if kept.len() > distinct.len() {
            values::write_lists(file, &firsts);
        }
        if self.kind.has_numbers() {
            let numbers = kept.iter().map(|&index| self.number(index)).collect();
            values::write_numbers(file, self.kind, numbers);
        } else {
            let weight_len = if options.weights { Weight::BYTES } else { 0 };
            let strings = kept.iter().map(|&index| self.strings.at(index));
            let split = strings.map(|plain| plain.split_at(plain.len() - weight_len));
            values::write_strings(file, self.kind, split.clone().map(|(string, _)| string));
            if options.weights {
                let weights = split.filter_map(|(_, weight)| weight.first_chunk());
                values::write_weights(file, weights.map(Weight::from_bytes))?;
            }
        }
        (self.numbers, self.strings) = Default::default();
        Ok(distinct)
    }

    /// The one of the `repeats` of `key` that holds its value, or its first.
    #[inline]
    fn settle(&mut self, key: &[u8], repeats: &[u32], duplicates: Duplicates) -> Result<u32> {
        let &[first, .., last] = repeats else { return Ok(repeats[0]) };
        match duplicates {
            Duplicates::Last => return Ok(last),
            Duplicates::Reject => {
                if let Some(&other) =
                    repeats.iter().find(|&&other| self.value(other) != self.value(first))
                {
                    let insertion = other.into();
                    let first_insertion = Some(first.into());
                    return Err(Error::ConflictingValues {
                        key: key.to_vec(),
                        insertion,
                        first_insertion,
                    });
                }
            }
            Duplicates::Sum => {
                let sum = sum(self.kind, repeats.iter().map(|&index| self.number(index)));
                self.numbers[first as usize] =
                    sum.ok_or_else(|| Error::Overflow { key: key.to_vec() })?.to_le_bytes();
            }
            _ => {}
        }
        Ok(first)
    }
}

/// The sum of `numbers` of a map of `kind`, if that can hold it. Their order does not matter.
fn sum(kind: Kind, numbers: impl Iterator<Item = u64>) -> Option<u64> {
    match kind {
        Kind::SignedMap => {
            let sum: i128 = numbers.map(|bits| i128::from(bits.cast_signed())).sum();
            i64::try_from(sum).ok().map(i64::cast_unsigned)
        }
        Kind::FloatMap => {
            let mut floats: Vec<f64> = numbers.map(f64::from_bits).collect();
            sort_rarely_by(&mut floats, |a, b| a.abs().total_cmp(&b.abs()).then(a.total_cmp(b)));
            let sum: f64 = floats.iter().sum();
            (sum.is_finite() || floats.contains(&sum)).then(|| sum.to_bits())
        }
        _ => u64::try_from(numbers.map(u128::from).sum::<u128>()).ok(),
    }
}

/// The error of each call to a builder after one has failed.
pub(super) fn failed_before() -> Error {
    Error::invalid("the builder has failed before")
}
