//! Records: adding them to a builder, finding them by name, and reading their fields.

use std::ffi::{CString, c_char, c_void};
use std::mem::MaybeUninit;

use library::{AnyValue, Float, Match};

use crate::builder::colex_builder;
use crate::dictionary::{colex_dictionary, store};
use crate::iterator::{colex_iterator, read_entry};
use crate::pointer::{self, hand_out, required};
use crate::query::colex_query;
use crate::status::{COLEX_INVALID, COLEX_NOT_FOUND, COLEX_OK, Failure, colex_status, guard};

/// The roles of a record's fields. An alias is another name, and context is words that may be typed
/// after a name. A filter value can select the record, and a value is returned with it.
pub const COLEX_ALIAS: u32 = 0;
pub const COLEX_CONTEXT: u32 = 1;
pub const COLEX_FILTER: u32 = 2;
pub const COLEX_VALUE: u32 = 3;

/// One field of a record.
#[repr(C)]
pub struct colex_field {
    pub role: u32,
    /// The name of its column, which ends in NUL. Aliases and context have none.
    pub column: *const c_char,
    pub text: *const c_void,
    pub text_len: usize,
}

/// Adds a record to a builder from `colex_builder_new_records`. `weight` may be null. Several records
/// may have the same name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_builder_add_record(
    builder: Option<&mut colex_builder>,
    name: *const c_void,
    name_len: usize,
    weight: Option<&f64>,
    fields: *const colex_field,
    field_count: usize,
) -> colex_status {
    guard(|| {
        let builder = required(builder, "builder")?.records()?;
        let weight = match weight.map(|&weight| Float::new(weight)) {
            Some(None) => return Err(Failure(COLEX_INVALID, "a weight is NaN".into())),
            weight => weight.flatten().map_or(AnyValue::None, AnyValue::Float),
        };
        // SAFETY: see the crate's documentation.
        let (name, fields) = unsafe {
            (
                pointer::bytes(name, name_len, "name")?,
                pointer::items(fields, field_count, "fields")?,
            )
        };

        // Every field is checked first, so that a mistake adds nothing to the builder.
        let mut checked = Vec::new();
        for &colex_field { role, column, text, text_len } in fields {
            let column = match role {
                COLEX_ALIAS | COLEX_CONTEXT => "",
                // SAFETY: see the crate's documentation.
                COLEX_FILTER | COLEX_VALUE => unsafe { pointer::text(column, "column") }?,
                _ => return Err(Failure(COLEX_INVALID, format!("there is no role {role}"))),
            };
            // SAFETY: see the crate's documentation.
            checked.push((role, column, unsafe { pointer::bytes(text, text_len, "text") }?));
        }
        let mut record = builder.insert(name);
        record.weight(weight);
        for (role, column, text) in checked {
            match role {
                COLEX_ALIAS => record.alias(text),
                COLEX_CONTEXT => record.context(text),
                COLEX_FILTER => record.filter(column, text),
                _ => record.value(column, text),
            };
        }
        Ok(COLEX_OK)
    })
}

/// Starts an iterator over the records whose main name or any alias matches `query`. Each record is
/// returned once, under its main name. The query may be freed as soon as this returns.
#[unsafe(no_mangle)]
pub extern "C" fn colex_find_records(
    dictionary: Option<&colex_dictionary>,
    query: Option<&colex_query>,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            let query = required(query, "query")?;
            colex_iterator::new(dictionary, &[], query.start(), |dictionary, _, meter| {
                let mut records = dictionary.find_records(&query.metered(meter))?.into_iter();
                Ok(Box::new(move |key| {
                    records.next().map(|found| key.replace_by_match(&found)).is_some()
                }))
            })
        })
    })
}

/// What an iterator keeps of the record that it is at. Each text has a NUL after it.
#[derive(Default)]
pub struct RecordDetails {
    alias: Option<Vec<u8>>,
    values: Vec<(CString, Vec<u8>)>,
}

impl RecordDetails {
    pub fn of(found: &Match<'_, AnyValue<'static>>) -> Self {
        let with_nul = |text: &[u8]| [text, b"\0"].concat();
        let owned = |(name, text): (&str, Vec<u8>)| {
            (CString::new(name).unwrap_or_default(), with_nul(&text))
        };
        let values = found.values().into_iter().flatten().map(owned).collect();
        Self { alias: found.alias().map(with_nul), values }
    }
}

/// Gets the alias by which the last entry was found. It is followed by a NUL, and is valid as long
/// as the entry's key. Returns `COLEX_NOT_FOUND` if the main name matched.
#[unsafe(no_mangle)]
pub extern "C" fn colex_entry_alias(
    iterator: Option<&colex_iterator>,
    alias: Option<&mut MaybeUninit<*const c_char>>,
    len: Option<&mut MaybeUninit<usize>>,
) -> colex_status {
    read_entry(iterator, |_, key| {
        let (out, len) = (required(alias, "alias")?, required(len, "len")?);
        let Some(alias) = &key.record.alias else { return Ok(COLEX_NOT_FOUND) };
        len.write(alias.len() - 1);
        store(Some(alias.as_ptr().cast()), out)
    })
}

/// Gets the value with `index` of the last entry's record. Its text is followed by a NUL, and is
/// valid as long as the entry's key. Returns `COLEX_NOT_FOUND` after the last value.
#[unsafe(no_mangle)]
pub extern "C" fn colex_entry_value(
    iterator: Option<&colex_iterator>,
    index: usize,
    value: Option<&mut MaybeUninit<colex_field>>,
) -> colex_status {
    read_entry(iterator, |_, key| {
        let field = key.record.values.get(index).map(|(name, text)| colex_field {
            role: COLEX_VALUE,
            column: name.as_ptr(),
            text: text.as_ptr().cast(),
            text_len: text.len() - 1,
        });
        store(field, required(value, "value")?)
    })
}
