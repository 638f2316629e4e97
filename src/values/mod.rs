//! What keys map to.
//!
//! Every kind of map stores its values in the same three layers:
//!
//! ```text
//!        lists                codes              by kind
//! id ----------> indices ------------> codes --------------> values
//!    if some key has more    integers in about      the code itself, or an entry in a
//!    than one value          their own length       table of floats, strings or texts
//! ```
//!
//! [`Value`] gives the last layer its type. Maps to numbers also have [`Maxima`], for ranking. A map to
//! strings may have a *weight* for each value, and those are stored like the values of a map to numbers.

mod float;
mod maxima;
#[cfg(feature = "build")]
mod phrases;
mod text;
mod types;
mod weight;
#[cfg(feature = "build")]
mod write;

use alloc::boxed::Box;
use core::ops::Range;

pub use float::Float;
use maxima::Maxima;
pub(crate) use maxima::Ranking;
pub use text::Text;
pub use types::{AnyValue, Value};
pub(crate) use weight::Weight;
#[cfg(all(feature = "build", feature = "fuzzy", feature = "unicode"))]
pub(crate) use write::write_coded_texts;
#[cfg(feature = "build")]
pub(crate) use write::{write_lists, write_numbers, write_strings, write_weights};

use crate::container::{Fields, Sections};
use crate::succinct::{Cpu, EliasFano, PlainBits, Strings, VarInts, dispatch};
use crate::support::verdict::{Verdict, ensure, in_section};
use crate::support::zigzag::from_zigzag;
use crate::{Error, Kind, Result};
use text::Texts;

const WEIGHTS: &str = "weights";
/// The types that weights can have, by their numbers in the file.
const WEIGHT_KINDS: [Kind; 3] = [Kind::Map, Kind::SignedMap, Kind::FloatMap];

/// The values of a dictionary of any kind.
#[allow(missing_debug_implementations, reason = "users cannot name it")]
pub struct Values<'a> {
    kind: Kind,
    /// The number of values. Those of a set are one `()` for each key.
    len: u64,
    /// A bit for each value, set for the first value of each key. If this is absent, every key has
    /// exactly one value.
    lists: Option<PlainBits<'a>>,
    /// The code of each value. A map whose strings are all distinct may store no codes. A value's
    /// index is then its code.
    codes: VarInts<'a>,
    /// The tables, of which the kind uses one at most.
    floats: EliasFano<'a>,
    strings: Strings<'a>,
    texts: Texts<'a>,
    /// The code of -0.0, if the table has 0.0 too. They are two entries, but rank as equal.
    negative_zero: Option<u64>,
    maxima: Option<Maxima<'a>>,
    weights: Option<Box<Values<'a>>>,
}

/// Reads the integers that start the section `name`, in either encoding. `rest` reads what follows them.
fn read_integers<'a>(
    sections: &mut Sections<'a>,
    name: &str,
    rest: impl FnOnce(&mut Fields<'a>) -> Result<()>,
) -> Result<VarInts<'a>> {
    let is_fixed = sections.encoding(name) == Some(VarInts::FIXED);
    let encoding = if is_fixed { VarInts::FIXED } else { VarInts::LEVELLED };
    sections.read_encoded(name, encoding, |fields| {
        let integers = VarInts::read(fields, encoding)?;
        rest(fields).map(|()| integers)
    })
}

impl<'a> Values<'a> {
    /// Returns `len` values of `kind`, whose sections have not been read yet.
    fn unread(kind: Kind, len: u64) -> Self {
        Self {
            kind,
            len,
            lists: None,
            codes: VarInts::default(),
            floats: EliasFano::default(),
            strings: Strings::default(),
            texts: Texts::default(),
            negative_zero: None,
            maxima: None,
            weights: None,
        }
    }

    /// Reads the values for a dictionary with `keys` keys.
    pub(crate) fn read(sections: &mut Sections<'a>, keys: u64) -> Result<Self> {
        let mut values = Self::unread(sections.kind, keys);
        if !values.are_stored() {
            return Ok(values);
        }
        values.lists = sections.read_optional("lists", PlainBits::read)?;
        if let Some(lists) = &values.lists {
            if lists.count(true) != keys {
                return Err(Error::in_section("lists", "there is not one list for each key"));
            }
            values.len = lists.len();
        }
        values.codes = read_integers(sections, "values", |fields| values.read_table(fields))?;
        let stored = match values.codes.len() {
            0 if !values.kind.has_numbers() => values.table_len().unwrap_or(0),
            codes => codes,
        };
        if stored != values.len {
            return Err(Error::in_section("values", "there is not one value for each key"));
        }
        if values.kind.has_numbers() {
            values.read_maxima(sections)?;
        } else if sections.encoding(WEIGHTS).is_some() {
            values.weights = Some(Self::read_weights(sections, values.len)?.into());
        }
        Ok(values)
    }

    fn read_maxima(&mut self, sections: &mut Sections<'a>) -> Result<()> {
        let upper = read_integers(sections, "maxima", |_| Ok(()))?;
        self.maxima = Some(Maxima::new(upper, self.len)?);
        Ok(())
    }

    fn read_weights(sections: &mut Sections<'a>, len: u64) -> Result<Self> {
        let mut weights = Self::unread(Kind::Map, len);
        weights.codes = read_integers(sections, WEIGHTS, |fields| {
            let last = WEIGHT_KINDS.len() as u64 - 1;
            weights.kind = WEIGHT_KINDS[fields.at_most(last, "the type of the weights")? as usize];
            weights.read_table(fields)
        })?;
        if weights.codes.len() != len {
            return Err(Error::in_section(WEIGHTS, "there is not one weight for each value"));
        }
        weights.read_maxima(sections)?;
        Ok(weights)
    }

    /// The numbers by which the values are ranked: their weights, or they themselves.
    pub(crate) fn ranked_numbers(&self) -> Option<&Self> {
        self.weights.as_deref().or(self.kind.has_numbers().then_some(self))
    }

    /// The weight of the value at `index`. A number is its own.
    pub(crate) fn weight(&self, index: u64) -> AnyValue<'static> {
        let Some(numbers) = self.ranked_numbers() else { return AnyValue::None };
        let number = match numbers.kind {
            Kind::Map => u64::get(numbers, index).into(),
            Kind::SignedMap => i64::get(numbers, index).into(),
            _ => f64::get(numbers, index).into(),
        };
        // The type in which a part keeps its weights depends on the others there, so it must not show.
        if self.weights.is_some() { Weight::from(number).to_value() } else { number }
    }

    fn read_table(&mut self, fields: &mut Fields<'a>) -> Result<()> {
        match self.kind {
            Kind::BytesMap => self.strings = Strings::read(fields)?,
            Kind::TextMap => self.texts = Texts::read(fields)?,
            Kind::FloatMap => {
                self.floats = EliasFano::read(fields)?;
                let find = |zero| self.floats.search(Cpu::PORTABLE, float::to_sortable(zero));
                if let ((code, true), (_, true)) = (find(-0.0), find(0.0)) {
                    self.negative_zero = Some(code);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The entries in its table, if its kind has one.
    pub(crate) fn table_len(&self) -> Option<u64> {
        match self.kind {
            Kind::FloatMap => Some(self.floats.len()),
            Kind::BytesMap => Some(self.strings.len()),
            Kind::TextMap => Some(self.texts.len()),
            _ => None,
        }
    }

    /// Whether the dictionary is a map, so that it takes a key's id to find its value.
    #[inline(always)]
    pub(crate) fn are_stored(&self) -> bool {
        self.kind != Kind::Set
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The index of the first value of the key with `id`.
    #[inline(always)]
    pub(crate) fn first_index(&self, id: u64) -> u64 {
        match &self.lists {
            None => id,
            Some(lists) => select(lists, id),
        }
    }

    /// The indices of the values of the keys with `ids`.
    #[inline]
    pub(crate) fn indices(&self, ids: Range<u64>) -> Range<u64> {
        self.first_index(ids.start)..self.first_index(ids.end).min(self.len)
    }

    /// The id of the key that has the value at `index`.
    pub(crate) fn id_of(&self, index: u64) -> u64 {
        let Some(lists) = &self.lists else { return index };
        let (is_first, firsts_before) = lists.get_and_rank(index.min(lists.len()));
        firsts_before.wrapping_sub((!is_first).into())
    }

    /// The code of the value at `index`.
    #[inline(always)]
    pub(crate) fn code(&self, index: u64) -> u64 {
        if self.codes.len() == 0 { index } else { self.codes.get(index) }
    }

    /// Replaces each of `codes` by its *score*, a number that sorts as its value does.
    #[inline(always)]
    fn codes_to_scores(&self, codes: &mut [u64]) {
        if self.kind == Kind::Map {
            return;
        }
        for code in codes {
            // 0.0 has the code after that of -0.0, so adding one makes the two tie.
            let is_negative_zero = Some(*code) == self.negative_zero;
            *code = score(self.kind, *code).wrapping_add(is_negative_zero.into());
        }
    }

    pub(crate) fn verify(&self) -> Result<()> {
        if let Some(lists) = &self.lists {
            in_section("lists", lists.verify())?;
            let starts_with_a_key = lists.len() == 0 || lists.get(0);
            in_section("lists", ensure(starts_with_a_key, "the first value belongs to no key"))?;
        }
        in_section("values", self.verify_codes())?;
        if let Some(weights) = &self.weights {
            in_section(WEIGHTS, weights.verify_codes())?;
        }
        if let Some(numbers @ Self { maxima: Some(maxima), .. }) = self.ranked_numbers() {
            in_section("maxima", maxima.verify(numbers))?;
        }
        Ok(())
    }

    fn verify_codes(&self) -> Verdict {
        self.codes.verify()?;
        match self.kind {
            Kind::FloatMap => float::verify_table(&self.floats)?,
            Kind::BytesMap => self.strings.verify()?,
            Kind::TextMap => self.texts.verify()?,
            _ => {}
        }
        let Some(table_len) = self.table_len() else { return Ok(()) };
        // Codes that are all the same take no bytes, so there may be far too many to check each.
        let checked = if self.codes.is_constant() { 1 } else { usize::MAX };
        let known = self.codes.iter().take(checked).all(|code| code < table_len);
        ensure(known, "a key's value is not in the list")
    }
}

#[inline(never)]
fn select(lists: &PlainBits<'_>, id: u64) -> u64 {
    dispatch!(move |cpu| lists.select(cpu, true, id))
}

/// A number that sorts as the value with `code` does in a map of `kind`. Here -0.0 is still below 0.0.
#[inline(always)]
fn score(kind: Kind, code: u64) -> u64 {
    match kind {
        Kind::SignedMap => from_zigzag(code).cast_unsigned() ^ 1 << 63,
        _ => code,
    }
}
