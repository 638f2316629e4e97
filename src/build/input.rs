//! The entries as they were inserted, and what becomes of those with the same key.

use super::{BuildOptions, Duplicates};
use crate::container::ContainerWriter;
use crate::error::Quoted;
use crate::string_list::StringList;
use crate::succinct::BitsMut;
use crate::{AnyValue, Error, Kind, Result, values};

#[derive(Clone)]
pub(super) struct Input {
    pub kind: Kind,
    pub keys: StringList,
    /// The values, in the one of these two that the kind calls for. A number is its 64 bits.
    numbers: Vec<u64>,
    strings: StringList,
    /// Why the first value that could not be taken was refused.
    refusal: Option<String>,
}

impl Input {
    pub fn new(kind: Kind) -> Self {
        let (keys, strings) = Default::default();
        let refusal =
            (!kind.is_dictionary()).then(|| format!("\"{kind}\" is not a kind of dictionary"));
        Self { kind, keys, numbers: Vec::new(), strings, refusal }
    }

    #[inline]
    pub fn push(&mut self, key: &[u8], value: AnyValue<'_>) {
        match (self.kind, value) {
            (Kind::Set, AnyValue::None) => {}
            (Kind::Map, AnyValue::Unsigned(number)) => self.numbers.push(number),
            (Kind::SignedMap, AnyValue::Signed(number)) => {
                self.numbers.push(number.cast_unsigned())
            }
            (Kind::FloatMap, AnyValue::Float(number)) => self.numbers.push(number.get().to_bits()),
            (Kind::BytesMap | Kind::TextMap, AnyValue::Bytes(bytes)) => self.strings.push(bytes),
            (Kind::BytesMap | Kind::TextMap, AnyValue::Text(text)) => {
                self.strings.push(&text.to_vec())
            }
            (kind, _) => return self.refuse(key, &format!("not one that a {kind} can hold")),
        }
        self.keys.push(key);
    }

    /// Makes the build fail, because the value of `key` is `what`.
    #[cold]
    pub fn refuse(&mut self, key: &[u8], what: &str) {
        self.refusal
            .get_or_insert_with(|| format!("the value of the key {} is {what}", Quoted(key)));
    }

    /// Writes the sections of the values, and returns an insertion for each key, in byte order.
    pub fn write_values(
        &mut self,
        file: &mut ContainerWriter,
        options: &BuildOptions,
    ) -> Result<Vec<u32>> {
        if let Some(problem) = self.refusal.take() {
            return Err(Error::Invalid { problem });
        } else if options.duplicates == Duplicates::Sum && !self.kind.has_numbers() {
            let problem = format!("only numbers can be added up, and this is a {}", self.kind);
            return Err(Error::Invalid { problem });
        }
        let sorted = self.keys.sorted(options.threads_for(self.keys.len()));
        let keeps_all = options.duplicates == Duplicates::All;
        let (keys, mut distinct, mut firsts) =
            (std::mem::take(&mut self.keys), Vec::new(), BitsMut::default());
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
            let numbers = kept.iter().map(|&index| self.numbers[index as usize]).collect();
            values::write_numbers(file, self.kind, numbers);
        } else {
            values::write_strings(
                file,
                self.kind,
                kept.iter().map(|&index| self.strings.at(index)),
            );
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
                if let Some(&other) = repeats.iter().find(|&&other| self.differ(first, other)) {
                    let insertions = [first.into(), other.into()];
                    return Err(Error::ConflictingValues { key: key.to_vec(), insertions });
                }
            }
            Duplicates::Sum => {
                let sum = sum(self.kind, repeats.iter().map(|&index| self.numbers[index as usize]));
                self.numbers[first as usize] =
                    sum.ok_or_else(|| Error::Overflow { key: key.to_vec() })?;
            }
            _ => {}
        }
        Ok(first)
    }

    /// Whether the insertions `a` and `b` have different values.
    fn differ(&self, a: u32, b: u32) -> bool {
        match self.kind {
            Kind::Set => false,
            Kind::BytesMap | Kind::TextMap => self.strings.at(a) != self.strings.at(b),
            _ => self.numbers[a as usize] != self.numbers[b as usize],
        }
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
            floats.sort_by(|a, b| a.abs().total_cmp(&b.abs()).then(a.total_cmp(b)));
            let sum: f64 = floats.iter().sum();
            (sum.is_finite() || floats.contains(&sum)).then(|| sum.to_bits())
        }
        _ => u64::try_from(numbers.map(u128::from).sum::<u128>()).ok(),
    }
}
