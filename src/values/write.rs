//! Writing the sections of the values. Values come in the order of their keys' ids.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::maxima::Maxima;
use super::phrases::Phrases;
use super::text::Texts;
use super::{WEIGHT_KINDS, WEIGHTS, Weight, float, score};
use crate::container::{ContainerWriter, FieldsMut};
use crate::succinct::{BitsMut, EliasFano, PlainBits, Strings, VarInts};
use crate::support::zigzag::to_zigzag;
use crate::{Error, Kind, Result};

/// Adds the section `name`: `integers`, and then what `table` writes.
fn add_section(
    file: &mut ContainerWriter,
    name: &str,
    integers: &[u64],
    table: impl FnOnce(&mut FieldsMut),
) {
    let mut out = FieldsMut::default();
    let encoding = VarInts::write(&mut out, integers);
    table(&mut out);
    file.add(name, encoding, true, out.into_bytes());
}

/// Says which values belong to which key, given a bit for each that is set for the first of a key.
pub(crate) fn write_lists(file: &mut ContainerWriter, firsts: &BitsMut) {
    file.section("lists", |out| PlainBits::write(out, firsts));
}

/// Writes the values of a map to numbers, each given by its 64 bits.
pub(crate) fn write_numbers(file: &mut ContainerWriter, kind: Kind, numbers: Vec<u64>) {
    add_numbers(file, "values", kind, numbers, None);
}

/// Writes the weights of a map to strings, in the first type that holds them all.
pub(crate) fn write_weights(
    file: &mut ContainerWriter,
    weights: impl Iterator<Item = Weight> + Clone,
) -> Result<()> {
    for (number, kind) in (0..).zip(WEIGHT_KINDS) {
        if let Some(numbers) = weights.clone().map(|weight| weight.bits_in(kind)).collect() {
            add_numbers(file, WEIGHTS, kind, numbers, Some(number));
            return Ok(());
        }
    }
    let misfit = |kind| {
        let weight = weights.clone().find(|weight| weight.bits_in(kind).is_none());
        weight.map(|weight| weight.to_string()).unwrap_or_default()
    };
    let [unsigned, signed, float] = WEIGHT_KINDS.map(misfit);
    Err(Error::invalid(format!(
        "no one type holds all the weights exactly: {unsigned} is no u64, {signed} is no i64, and \
         {float} is no f64"
    )))
}

/// Adds the section `name`, with the `number_of_kind` if the file's own kind is another, and the maxima.
fn add_numbers(
    file: &mut ContainerWriter,
    name: &str,
    kind: Kind,
    numbers: Vec<u64>,
    number_of_kind: Option<u64>,
) {
    let mut floats = Vec::new();
    let codes: Vec<u64> = match kind {
        Kind::SignedMap => numbers.into_iter().map(|bits| to_zigzag(bits.cast_signed())).collect(),
        Kind::FloatMap => {
            let sortable = |bits| float::to_sortable(f64::from_bits(bits));
            floats.extend(numbers.iter().copied().map(sortable));
            floats.sort_unstable();
            floats.dedup();
            let code = |bits| floats.partition_point(|&other| other < sortable(bits)) as u64;
            numbers.into_iter().map(code).collect()
        }
        _ => numbers,
    };
    add_section(file, name, &codes, |out| {
        if let Some(number) = number_of_kind {
            out.u64(number);
        }
        if kind == Kind::FloatMap {
            EliasFano::write(out, floats.iter().copied());
        }
    });
    add_section(file, "maxima", &Maxima::above(&codes, |code| score(kind, code)), |_| {});
}

/// Writes the values of a map to bytes or to text.
pub(crate) fn write_strings<'v>(
    file: &mut ContainerWriter,
    kind: Kind,
    values: impl Iterator<Item = &'v [u8]>,
) {
    let (distinct, codes) = number_by_frequency(values);
    if kind == Kind::BytesMap {
        let (codes, table) = arrange(codes, distinct.len(), |code| 8 * distinct[code].len() as u64);
        let strings = table.iter().map(|&code| distinct[code as usize]);
        return add_section(file, "values", &codes, |out| Strings::write(out, strings));
    }
    let tokenized = Tokenized::new(&distinct);
    let bits = |code| tokenized.row(code).len() as u64 * tokenized.phrases.token_bits();
    let (codes, table) = arrange(codes, distinct.len(), bits);
    let rows = table.iter().map(|&code| tokenized.row(code as usize));
    add_section(file, "values", &codes, |out| Texts::write(out, tokenized.phrases.all(), rows));
}

/// Writes the values of a map to text whose `table` and `codes` the caller has chosen. The codes all
/// get the same width, which makes them the quickest to read.
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) fn write_coded_texts(file: &mut ContainerWriter, table: &[&[u8]], codes: &[u64]) {
    let tokenized = Tokenized::new(table);
    let bytes = FieldsMut::collect(|out| {
        crate::succinct::PackedInts::write(out, codes.iter().copied());
        Texts::write(
            out,
            tokenized.phrases.all(),
            (0..table.len()).map(|code| tokenized.row(code)),
        );
    });
    file.add("values", VarInts::FIXED, true, bytes);
}

/// Some texts, cut into the phrases that suit them.
struct Tokenized {
    phrases: Phrases,
    tokens: Vec<u16>,
    /// Where the tokens of each text start, and where the last end.
    starts: Vec<usize>,
}

impl Tokenized {
    fn new(texts: &[&[u8]]) -> Self {
        let phrases = Phrases::suited_to(texts);
        let mut tokens = Vec::new();
        let mut starts = vec![0];
        for text in texts {
            phrases.split(text, &mut tokens);
            starts.push(tokens.len());
        }
        Self { phrases, tokens, starts }
    }

    fn row(&self, index: usize) -> &[u16] {
        &self.tokens[self.starts[index]..self.starts[index + 1]]
    }
}

/// The distinct `values`, the most frequent first, and the rank of each value among those.
fn number_by_frequency<'v>(values: impl Iterator<Item = &'v [u8]>) -> (Vec<&'v [u8]>, Vec<u64>) {
    let mut numbers = HashMap::new();
    let mut counted = Vec::new();
    let mut codes = Vec::new();
    for value in values {
        let number = *numbers.entry(value).or_insert(counted.len());
        if number == counted.len() {
            counted.push((0_u64, number, value));
        }
        counted[number].0 += 1;
        codes.push(number as u64);
    }
    counted.sort_by_key(|&(count, ..)| Reverse(count));
    let mut ranks = vec![0; counted.len()];
    for (rank, &(_, number, _)) in (0..).zip(&counted) {
        ranks[number] = rank;
    }
    for code in &mut codes {
        *code = ranks[*code as usize];
    }
    (counted.into_iter().map(|(.., value)| value).collect(), codes)
}

/// Decides whether the table stores each of the `distinct` strings once, or stores one string per
/// value and needs no codes. `bits` gives the size of a string. Returns the codes to store and the
/// table.
fn arrange(codes: Vec<u64>, distinct: usize, bits: impl Fn(usize) -> u64) -> (Vec<u64>, Vec<u64>) {
    /// About what the start of a string takes.
    const START_BITS: u64 = 6;
    let table_bits =
        |table: &[u64]| table.iter().map(|&code| bits(code as usize) + START_BITS).sum();
    let each_once = Vec::from_iter(0..distinct as u64);
    let code_bits = 8 * FieldsMut::collect(|out| _ = VarInts::write(out, &codes)).len() as u64;
    let (shared, repeated): (u64, u64) = (table_bits(&each_once), table_bits(&codes));
    if code_bits + shared < repeated { (codes, each_once) } else { (Vec::new(), codes) }
}
