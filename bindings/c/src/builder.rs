//! Building a dictionary.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use library::{
    AnyBuilder, AnyValue, BuildOptions, Duplicates, FileBuilder, Float, Kind, Preset, RecordBuilder,
};

use crate::dictionary::colex_dictionary;
use crate::pointer::{self, hand_out, required};
use crate::status::{
    COLEX_INVALID, COLEX_OK, COLEX_WRONG_KIND, Failure, Outcome, choose, colex_status, guard,
};
use crate::value::{colex_value, kind_of_code};

/// The options of a builder, which you combine with `|`. Use at most one preset. Presets trade file
/// size for speed.
pub const COLEX_PRESET_SMALL: u32 = 0x1;
pub const COLEX_PRESET_FAST: u32 = 0x2;
pub const COLEX_PRESET_TINY: u32 = 0x4;
pub const COLEX_PRESET_BALANCED: u32 = 0x8;
/// Use at most one of these to say what a repeated key keeps. By default, two different values are
/// an error.
pub const COLEX_DUPLICATES_FIRST: u32 = 0x10;
pub const COLEX_DUPLICATES_LAST: u32 = 0x20;
pub const COLEX_DUPLICATES_SUM: u32 = 0x40;
pub const COLEX_DUPLICATES_ALL: u32 = 0x80;
/// A set is smaller without ids.
pub const COLEX_NO_IDS: u32 = 0x100;
/// Adds tables that make counts fast for any pattern. The fast preset includes them.
pub const COLEX_COUNTS: u32 = 0x200;
/// Stores a weight with each value of a map to bytes or text. Rankings sort by it.
pub const COLEX_WEIGHTS: u32 = 0x400;
/// Stores the index that `colex_autocomplete` otherwise builds in memory on first use.
pub const COLEX_WORD_INDEX: u32 = 0x800;
/// Does not split a large dictionary into parts. This cannot be combined with a memory limit.
pub const COLEX_ONE_PART: u32 = 0x1000;

pub(crate) fn preset_of(flags: u32) -> Outcome<Preset> {
    let presets = [
        (0, Preset::Default),
        (COLEX_PRESET_SMALL, Preset::Small),
        (COLEX_PRESET_FAST, Preset::Fast),
        (COLEX_PRESET_TINY, Preset::Tiny),
        (COLEX_PRESET_BALANCED, Preset::Balanced),
    ];
    choose("preset", flags, &presets)
}

fn options_of(flags: u32) -> Outcome<BuildOptions> {
    let duplicates = [
        (0, Duplicates::Reject),
        (COLEX_DUPLICATES_FIRST, Duplicates::First),
        (COLEX_DUPLICATES_LAST, Duplicates::Last),
        (COLEX_DUPLICATES_SUM, Duplicates::Sum),
        (COLEX_DUPLICATES_ALL, Duplicates::All),
    ];
    let options = BuildOptions::new()
        .preset(preset_of(flags & 0xf)?)
        .weights(flags & COLEX_WEIGHTS != 0)
        .word_index(flags & COLEX_WORD_INDEX != 0)
        .one_part(flags & COLEX_ONE_PART != 0)
        .duplicates(choose("choice for duplicates", flags & 0xf0, &duplicates)?)
        .ids(choose(
            "option",
            flags & !0xff & !COLEX_COUNTS & !COLEX_WEIGHTS & !COLEX_WORD_INDEX & !COLEX_ONE_PART,
            &[(0, true), (COLEX_NO_IDS, false)],
        )?);
    Ok(if flags & COLEX_COUNTS == 0 { options } else { options.counts(true) })
}

/// Collects entries in any order.
pub struct colex_builder {
    kind: Kind,
    /// Absent once it has been finished.
    target: Option<Target>,
}

enum Target {
    Memory(Box<AnyBuilder>),
    File(Box<FileBuilder<AnyValue<'static>>>, std::path::PathBuf),
    Records(Box<RecordBuilder>),
}

impl colex_builder {
    fn insert(&mut self, key: &[u8], value: AnyValue<'_>, weight: AnyValue<'_>) -> Outcome {
        match self.target.as_mut().ok_or_else(finished)? {
            Target::Memory(builder) => builder.insert_weighted(key, value, weight),
            Target::File(builder, _) => builder.insert_weighted(key, value, weight)?,
            Target::Records(_) => {
                return Err(Failure(
                    COLEX_WRONG_KIND,
                    "records need colex_builder_add_record".into(),
                ));
            }
        }
        Ok(COLEX_OK)
    }

    pub(crate) fn records(&mut self) -> Outcome<&mut RecordBuilder> {
        match self.target.as_mut().ok_or_else(finished)? {
            Target::Records(builder) => Ok(builder),
            _ => Err(Failure(COLEX_WRONG_KIND, "records need colex_builder_new_records".into())),
        }
    }
}

fn finished() -> Failure {
    Failure(COLEX_INVALID, "the builder has been finished".into())
}

/// Starts a dictionary of `kind` in memory. `options` is 0 for the defaults.
#[unsafe(no_mangle)]
pub extern "C" fn colex_builder_new(
    kind: u32,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_builder>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            let kind = kind_of_code(kind)?;
            Ok(colex_builder {
                kind,
                target: Some(Target::Memory(Box::new(AnyBuilder::of_kind(
                    kind,
                    options_of(options)?,
                )))),
            })
        })
    })
}

/// Starts a dictionary that will be saved at `path`. Unless `memory` is 0, the build uses at most
/// that many bytes, and sorts the rest in a temporary file beside `path`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_builder_new_file(
    kind: u32,
    options: u32,
    path: *const c_char,
    memory: u64,
    out: Option<&mut MaybeUninit<*mut colex_builder>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            let kind = kind_of_code(kind)?;
            let mut options = options_of(options)?;
            if memory > 0 {
                options = options.memory(memory);
            }
            // SAFETY: see the crate's documentation.
            let path = unsafe { pointer::path(path) }?;
            let builder = Box::new(FileBuilder::of_kind(kind, &path, options)?);
            Ok(colex_builder { kind, target: Some(Target::File(builder, path)) })
        })
    })
}

/// Starts a dictionary of records for `colex_autocomplete`, in memory. It will be a map to text with a
/// word index, in which every name and alias is a key. `options` is 0 for the defaults.
#[unsafe(no_mangle)]
pub extern "C" fn colex_builder_new_records(
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_builder>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            let builder = Box::new(RecordBuilder::with_options(options_of(options)?));
            Ok(colex_builder { kind: Kind::TextMap, target: Some(Target::Records(builder)) })
        })
    })
}

/// Adds a key to a set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_builder_add_key(
    builder: Option<&mut colex_builder>,
    key: *const c_void,
    key_len: usize,
) -> colex_status {
    guard(|| {
        let builder = required(builder, "builder")?;
        // SAFETY: see the crate's documentation.
        let key = unsafe { pointer::bytes(key, key_len, "key") }?;
        if builder.kind != Kind::Set {
            return Err(Failure(COLEX_WRONG_KIND, "a key of a map needs a value".into()));
        }
        builder.insert(key, AnyValue::None, AnyValue::None)
    })
}

/// Adds a key and its value to a map.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_builder_add_entry(
    builder: Option<&mut colex_builder>,
    key: *const c_void,
    key_len: usize,
    value: Option<&colex_value>,
) -> colex_status {
    guard(|| {
        let builder = required(builder, "builder")?;
        let value = required(value, "value")?;
        if builder.kind == Kind::Set {
            return Err(Failure(COLEX_WRONG_KIND, "a key of a set has no value".into()));
        }
        // SAFETY: see the crate's documentation.
        let (key, value) =
            unsafe { (pointer::bytes(key, key_len, "key")?, value.read(builder.kind)?) };
        builder.insert(key, value, AnyValue::None)
    })
}

/// Adds a key with a value and a weight. The builder must have `COLEX_WEIGHTS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_builder_add_weighted(
    builder: Option<&mut colex_builder>,
    key: *const c_void,
    key_len: usize,
    value: Option<&colex_value>,
    weight: f64,
) -> colex_status {
    guard(|| {
        let builder = required(builder, "builder")?;
        let value = required(value, "value")?;
        let weight = Float::new(weight).ok_or(Failure(COLEX_INVALID, "a weight is NaN".into()))?;
        // SAFETY: see the crate's documentation.
        let (key, value) =
            unsafe { (pointer::bytes(key, key_len, "key")?, value.read(builder.kind)?) };
        builder.insert(key, value, weight.into())
    })
}

/// Builds the dictionary, and saves it if the builder has a path. Afterwards you can only free the
/// builder.
#[unsafe(no_mangle)]
pub extern "C" fn colex_builder_finish(
    builder: Option<&mut colex_builder>,
    out: Option<&mut MaybeUninit<*mut colex_dictionary>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            match required(builder, "builder")?.target.take().ok_or_else(finished)? {
                Target::Memory(builder) => Ok(colex_dictionary(builder.build()?)),
                Target::Records(builder) => {
                    Ok(colex_dictionary(builder.build()?.container().clone().try_into()?))
                }
                Target::File(builder, path) => {
                    builder.finish()?;
                    Ok(colex_dictionary(
                        library::OpenOptions::new().checksums(false).open(path)?.try_into()?,
                    ))
                }
            }
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn colex_builder_free(builder: Option<Box<colex_builder>>) {
    drop(builder);
}
