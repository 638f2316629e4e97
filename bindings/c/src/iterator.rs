//! Going through the answers to a query.

use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::ops::Range;

use library::{AnyDictionary, AnyValue, Entry, Match, Meter, Watchdog};

use crate::dictionary::{colex_dictionary, store};
use crate::pointer::required;
use crate::records::RecordDetails;
use crate::status::{
    COLEX_INVALID, COLEX_NOT_FOUND, COLEX_OK, COLEX_WRONG_KIND, Failure, Outcome, colex_status,
    guard,
};
use crate::value::colex_value;

/// A key and one of its values. Their bytes are valid until the iterator advances or is freed.
#[repr(C)]
pub struct colex_entry {
    /// The key is followed by a NUL that `key_len` does not count. It may also contain NULs.
    pub key: *const std::ffi::c_char,
    pub key_len: usize,
    /// The distance from the query's first condition with `NEAR` in its name, or else from its
    /// first `COLEX_PREFIX_OF` or `COLEX_SUFFIX_OF`. If the query has none of those, it is 0.
    pub distance: u32,
    pub value: colex_value,
}

/// A range of bytes that includes `start` and excludes `end`.
#[repr(C)]
pub struct colex_range {
    pub start: usize,
    pub end: usize,
}

/// The current key of an iterator.
#[derive(Default)]
pub struct Key<'d> {
    /// With a NUL after it.
    bytes: Vec<u8>,
    distance: u32,
    ranges: Vec<colex_range>,
    /// The current value and the remaining ones, each with its weight.
    values: VecDeque<(AnyValue<'d>, AnyValue<'static>)>,
    /// What a record has besides its main name and its value.
    pub record: RecordDetails,
}

impl<'d> Key<'d> {
    pub fn replace(&mut self, entry: &Entry<'_, 'd, AnyValue<'static>>) {
        entry.key().clone_into(&mut self.bytes);
        self.bytes.push(0);
        self.distance = entry.distance();
        self.values.extend(entry.each_value().map(|one| (one.value(), one.weight())));
    }

    pub fn replace_by_match(&mut self, found: &Match<'d, AnyValue<'static>>) {
        self.bytes = [found.key(), b"\0"].concat();
        self.values.push_back((found.value(), found.weight()));
        self.set_ranges(found.highlights().iter().cloned());
        self.record = RecordDetails::of(found);
    }

    pub fn set_ranges(&mut self, ranges: impl IntoIterator<Item = Range<usize>>) {
        self.ranges.clear();
        self.ranges
            .extend(ranges.into_iter().map(|Range { start, end }| colex_range { start, end }));
    }
}

/// Replaces a key by the next, or says that there is none.
pub type Source<'d> = Box<dyn FnMut(&mut Key<'d>) -> bool + Send + 'd>;

struct Running<'d> {
    source: Source<'d>,
    watchdog: Watchdog,
    key: Key<'d>,
    /// Where a text value is decoded.
    text: Vec<u8>,
}

/// What a query borrows: its dictionary, and a text.
type Owner = (AnyDictionary<'static>, Vec<u8>);

self_cell::self_cell!(
    struct Cell {
        owner: Owner,
        #[not_covariant]
        dependent: Running,
    }
);

/// The results of a query, which are found on demand. A key is returned once for each of its
/// values.
pub struct colex_iterator(Cell);

impl colex_iterator {
    /// The answers that `start` gives for `dictionary` and a copy of `text`.
    pub(crate) fn new(
        dictionary: Option<&colex_dictionary>,
        text: &[u8],
        watchdog: Watchdog,
        start: impl for<'d> FnOnce(
            &'d AnyDictionary<'static>,
            &'d [u8],
            &Meter,
        ) -> library::Result<Source<'d>>,
    ) -> Outcome<Self> {
        let owner = (required(dictionary, "dictionary")?.0.clone(), text.to_vec());
        let cell = Cell::try_new(owner, |(dictionary, text)| {
            let source = watchdog.run(|meter| start(dictionary, text, meter))?;
            Ok(Running { source, watchdog, key: Key::default(), text: Vec::new() })
        });
        cell.map(Self)
    }
}

/// Gets the next entry. Once it has returned `COLEX_NOT_FOUND` or `COLEX_STOPPED`, it keeps doing
/// so.
#[unsafe(no_mangle)]
pub extern "C" fn colex_next(
    iterator: Option<&mut colex_iterator>,
    entry: Option<&mut MaybeUninit<colex_entry>>,
) -> colex_status {
    guard(|| {
        let entry = required(entry, "entry")?;
        required(iterator, "iterator")?.0.with_dependent_mut(|_, running| {
            let Running { source, watchdog, key, text } = running;
            key.values.pop_front();
            while key.values.is_empty() {
                let is_found =
                    watchdog.run(|_| Ok(source(key))).inspect_err(|_| key.values.clear())?;
                if !is_found {
                    return Ok(COLEX_NOT_FOUND);
                }
            }
            entry.write(colex_entry {
                key: key.bytes.as_ptr().cast(),
                key_len: key.bytes.len() - 1,
                distance: key.distance,
                value: colex_value::new(key.values[0].0, text),
            });
            Ok(COLEX_OK)
        })
    })
}

/// Calls `read` with the dictionary and the key of the entry that `colex_next` has stored last.
pub(crate) fn read_entry(
    iterator: Option<&colex_iterator>,
    read: impl FnOnce(&AnyDictionary<'static>, &Key<'_>) -> Outcome,
) -> colex_status {
    guard(|| {
        required(iterator, "iterator")?.0.with_dependent(|(dictionary, _), Running { key, .. }| {
            if key.values.is_empty() {
                return Err(Failure(COLEX_INVALID, "the iterator stands at no entry".into()));
            }
            read(dictionary, key)
        })
    })
}

/// Gets the id of the last entry's key. This takes one lookup.
#[unsafe(no_mangle)]
pub extern "C" fn colex_entry_id(
    iterator: Option<&colex_iterator>,
    id: Option<&mut MaybeUninit<u64>>,
) -> colex_status {
    read_entry(iterator, |dictionary, key| {
        store(dictionary.id(&key.bytes[..key.bytes.len() - 1])?, required(id, "id")?)
    })
}

/// Gets the weight of the last entry. In a map to numbers, that is its value, possibly rounded.
#[unsafe(no_mangle)]
pub extern "C" fn colex_entry_weight(
    iterator: Option<&colex_iterator>,
    weight: Option<&mut MaybeUninit<f64>>,
) -> colex_status {
    read_entry(iterator, |_, key| {
        required(weight, "weight")?.write(match key.values[0].1 {
            AnyValue::Unsigned(number) => number as f64,
            AnyValue::Signed(number) => number as f64,
            AnyValue::Float(number) => number.get(),
            _ => return Err(Failure(COLEX_WRONG_KIND, "the dictionary has no weights".into())),
        });
        Ok(COLEX_OK)
    })
}

/// Gets the ranges of the last entry, which are valid as long as its key. For `colex_autocomplete`
/// and `colex_typeahead` they are the highlights, and for `colex_scan` the position in the text.
/// Other entries have no ranges. If an alias matched, the highlights refer to that alias.
#[unsafe(no_mangle)]
pub extern "C" fn colex_entry_ranges(
    iterator: Option<&colex_iterator>,
    ranges: Option<&mut MaybeUninit<*const colex_range>>,
    count: Option<&mut MaybeUninit<usize>>,
) -> colex_status {
    read_entry(iterator, |_, key| {
        required(ranges, "ranges")?.write(key.ranges.as_ptr());
        required(count, "count")?.write(key.ranges.len());
        Ok(COLEX_OK)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn colex_iterator_free(iterator: Option<Box<colex_iterator>>) {
    drop(iterator);
}
