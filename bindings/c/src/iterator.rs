//! Queries with many answers.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use library::{AnyDictionary, AnyValue, Entries, Query, ValueList};

use crate::dictionary::colex_dictionary;
use crate::pointer::{self, hand_out, required};
use crate::query::{colex_query, query_with};
use crate::status::{
    COLEX_INVALID, COLEX_NOT_FOUND, COLEX_OK, Failure, Outcome, colex_status, guard,
};
use crate::value::colex_value;

/// The orders of an iterator. Ties are in byte order, and values that are not numbers all tie.
pub const COLEX_BY_KEY: u32 = 0;
/// The highest value comes first.
pub const COLEX_BY_VALUE: u32 = 1;
/// The least distance comes first, and then the highest value.
pub const COLEX_BY_DISTANCE: u32 = 2;

/// A key and one of its values. It lends their bytes until the iterator moves on or is freed.
#[repr(C)]
pub struct colex_entry {
    /// A NUL follows it, which `key_len` does not count. The key itself may hold NULs too.
    pub key: *const std::ffi::c_char,
    pub key_len: usize,
    /// By the query's first `COLEX_NEAR` or `COLEX_STARTS_NEAR`, or else by its first
    /// `COLEX_PREFIX_OF` or `COLEX_SUFFIX_OF`. Without any of those it is 0.
    pub distance: u32,
    pub value: colex_value,
}

type Any = AnyValue<'static>;

struct Running<'d> {
    entries: Box<dyn Entries<'d, Any, Item = (Vec<u8>, AnyValue<'d>)> + Send + 'd>,
    /// Whether `entries` come once for each value of a key by themselves.
    ranks_values: bool,
    /// The last key with a NUL after it, its distance, and its values that are still to come.
    key: Vec<u8>,
    distance: u32,
    values: Option<ValueList<'d, Any>>,
    text: Vec<u8>,
}

impl<'d> Running<'d> {
    fn next_value(&mut self) -> Option<AnyValue<'d>> {
        if let Some(value) = self.values.as_mut().and_then(Iterator::next) {
            return Some(value);
        }
        let entry = self.entries.next_entry()?;
        entry.key().clone_into(&mut self.key);
        self.key.push(0);
        self.distance = entry.distance();
        if self.ranks_values {
            Some(entry.value())
        } else {
            self.values.insert(entry.values()).next()
        }
    }
}

type Owner = AnyDictionary<'static>;

self_cell::self_cell!(
    struct Cell {
        owner: Owner,
        #[not_covariant]
        dependent: Running,
    }
);

/// The answers to a query, which are found as they are asked for. A key comes once for each value.
pub struct colex_iterator(Cell);

fn start(
    dictionary: Option<&colex_dictionary>,
    query: &Query,
    order: u32,
) -> Outcome<colex_iterator> {
    let cell = Cell::try_new(required(dictionary, "dictionary")?.0.clone(), |dictionary| {
        Ok(Running {
            entries: match order {
                COLEX_BY_KEY => Box::new(dictionary.find(query)?),
                COLEX_BY_VALUE => Box::new(dictionary.highest(query)?),
                COLEX_BY_DISTANCE => Box::new(dictionary.nearest(query)?),
                _ => return Err(Failure(COLEX_INVALID, format!("there is no order {order}"))),
            },
            ranks_values: order != COLEX_BY_KEY && dictionary.container().kind().has_numbers(),
            key: Vec::new(),
            distance: 0,
            values: None,
            text: Vec::new(),
        })
    });
    cell.map(colex_iterator)
}

/// Starts on the keys that meet `query`, in an `order`. The query may be freed at once.
#[unsafe(no_mangle)]
pub extern "C" fn colex_find(
    dictionary: Option<&colex_dictionary>,
    query: Option<&colex_query>,
    order: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| hand_out(out, || start(dictionary, &required(query, "query")?.0, order)))
}

/// Starts on the keys that start with `prefix`, in byte order. `options` are those of a query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_list(
    dictionary: Option<&colex_dictionary>,
    prefix: *const c_void,
    prefix_len: usize,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let prefix = unsafe { pointer::bytes(prefix, prefix_len, "prefix") }?;
            start(dictionary, &query_with(options)?.starts_with(prefix), COLEX_BY_KEY)
        })
    })
}

/// Starts on the keys that contain `pattern`, in byte order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_search(
    dictionary: Option<&colex_dictionary>,
    pattern: *const c_void,
    pattern_len: usize,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let pattern = unsafe { pointer::bytes(pattern, pattern_len, "pattern") }?;
            start(dictionary, &query_with(options)?.contains(pattern), COLEX_BY_KEY)
        })
    })
}

/// Starts on the keys within so many `edits` of `word`, by distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_suggest(
    dictionary: Option<&colex_dictionary>,
    word: *const c_void,
    word_len: usize,
    edits: u32,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let word = unsafe { pointer::bytes(word, word_len, "word") }?;
            start(dictionary, &query_with(options)?.near(word, edits), COLEX_BY_DISTANCE)
        })
    })
}

/// Stores the next entry, or returns `COLEX_NOT_FOUND` from now on.
#[unsafe(no_mangle)]
pub extern "C" fn colex_next(
    iterator: Option<&mut colex_iterator>,
    entry: Option<&mut MaybeUninit<colex_entry>>,
) -> colex_status {
    guard(|| {
        let entry = required(entry, "entry")?;
        required(iterator, "iterator")?.0.with_dependent_mut(|_, running| {
            let Some(value) = running.next_value() else { return Ok(COLEX_NOT_FOUND) };
            let key = running.key.as_ptr().cast();
            let key_len = running.key.len() - 1;
            entry.write(colex_entry {
                key,
                key_len,
                distance: running.distance,
                value: colex_value::new(value, &mut running.text),
            });
            Ok(COLEX_OK)
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn colex_iterator_free(iterator: Option<Box<colex_iterator>>) {
    drop(iterator);
}
