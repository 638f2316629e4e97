//! Picking the wanted fields out of one JSON record: an object, an array or a lone value.

use std::fmt;
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::super::column::check_all_read;
use super::super::member_path::MemberPath;
use super::super::{Column, Record, Selector, quote};
use super::split::Piece;

/// Takes JSON records apart, and hands their wanted fields over.
pub struct Fields<'c> {
    columns: &'c [Column],
    each: &'c mut dyn FnMut(Record<'_>) -> Result<()>,
    bytes: Vec<u8>,
    ranges: Vec<Range<usize>>,
    /// For each column, whether some record has had it, and otherwise why the first did not.
    seen: Vec<Option<Result<()>>>,
    /// The records that it has handed over.
    pub count: u64,
    /// Whether the last record was printed from a map with weights, and those are not wanted.
    pub has_unread_weight: bool,
}

impl<'c> Fields<'c> {
    pub fn new(columns: &'c [Column], each: &'c mut dyn FnMut(Record<'_>) -> Result<()>) -> Self {
        Self {
            columns,
            each,
            bytes: Vec::new(),
            ranges: Vec::new(),
            seen: columns.iter().map(|_| None).collect(),
            count: 0,
            has_unread_weight: false,
        }
    }

    /// Fails if no record has had one of the optional columns, whose name is then probably misspelt.
    pub fn finish(self) -> Result<()> {
        self.seen.into_iter().flatten().collect()
    }

    pub fn read_record(&mut self, record: &Piece) -> Result<()> {
        let mut row = Row::parse(record)?;
        if matches!(&row, Row::Object(Members(members)) if is_base64(members))
            && self.columns[0].name().is_none()
        {
            row = Row::Array(vec![parse(record)?]);
        }
        if let Row::Object(Members(members)) = &row {
            let is_printed = members.iter().map(|member| &member.0).eq(["key", "weight", "value"]);
            self.has_unread_weight =
                is_printed && matches!(self.columns, [_, value] if !value.is_chosen());
        }
        if let Row::Array(items) = &row {
            check_all_read(self.columns, items.len())
                .map_err(|error| anyhow!("{error}; {WHOLE}"))?;
        }
        self.read(record.line, |column, nth| row.pick(column, nth))
    }

    /// Reads a member of an object whose names are the keys. A column that is picked is one of
    /// the member's `value`.
    pub fn read_entry(&mut self, name: &Piece, value: &Piece) -> Result<()> {
        let name = parse(name)?;
        let whole = parse(value)?;
        self.read(value.line, |column, nth| match nth {
            0 => Ok(name),
            _ if column.is_chosen() => Row::parse(value)?.pick(column, nth),
            _ => Ok(whole),
        })
    }

    /// Hands over the record on `line`, in which `pick` finds the `nth` column.
    fn read<'v>(
        &mut self,
        line: u64,
        pick: impl Fn(&Column, usize) -> Result<&'v RawValue>,
    ) -> Result<()> {
        self.bytes.clear();
        self.ranges.clear();
        for (nth, column) in self.columns.iter().enumerate() {
            let value = match pick(column, nth) {
                Err(error) if column.is_optional && error.is::<Missing>() => {
                    self.seen[nth].get_or_insert(Err(error));
                    RawValue::NULL
                }
                picked => {
                    self.seen[nth] = Some(Ok(()));
                    picked?
                }
            };
            if column.takes_arrays && value.get().starts_with('[') {
                return self.read_each_item(line, value, column);
            }
            self.push(value, column)?;
        }
        self.hand_over(line)
    }

    /// Hands over the fields so far with each item of `array` as the last.
    fn read_each_item(&mut self, line: u64, array: &RawValue, column: &Column) -> Result<()> {
        let bytes_before = self.bytes.len();
        let fields_before = self.ranges.len();
        let mut outcome = Ok(());
        let items = Items(|item: &RawValue| {
            if outcome.is_ok() {
                self.bytes.truncate(bytes_before);
                self.ranges.truncate(fields_before);
                outcome = self.push(item, column).and_then(|()| self.hand_over(line));
            }
        });
        array.deserialize_seq(items)?;
        outcome
    }

    fn push(&mut self, value: &RawValue, column: &Column) -> Result<()> {
        let start = self.bytes.len();
        let appended = match value.get().as_bytes() {
            b"null" if column.is_optional => Ok(()),
            text if column.is_optional && !is_string_or_number(value) => {
                self.bytes.extend_from_slice(text);
                Ok(())
            }
            _ => append(value, &mut self.bytes),
        };
        appended.map_err(|error| {
            let advice = match value.get().as_bytes() {
                [b'[', ..] if column.role == "value" && !column.takes_arrays => ARRAY_ADVICE,
                _ => "",
            };
            anyhow!("the {}: {error:#}{advice}", column.role)
        })?;
        self.ranges.push(start..self.bytes.len());
        Ok(())
    }

    fn hand_over(&mut self, line: u64) -> Result<()> {
        self.count += 1;
        (self.each)(Record::new(&self.bytes, &self.ranges, line))
    }
}

const ARRAY_ADVICE: &str = "; with --duplicates all and one --value each item is a value, and \
    --records PATH reads the items as records";
const WHOLE: &str = "if the file is one array of records, use --format json";

/// Whether `value` could be a field: it is not an array, nor an object other than base64.
pub fn is_field(value: &Piece) -> bool {
    match value.text.first() {
        Some(b'{') => parse(value).is_ok_and(|Members(members)| is_base64(&members)),
        first => first != Some(&b'['),
    }
}

/// Whether `value` is a number, or a string in either of its forms.
fn is_string_or_number(value: &RawValue) -> bool {
    match value.get().as_bytes() {
        [b'{', ..] => {
            serde_json::from_str(value.get()).is_ok_and(|Members(members)| is_base64(&members))
        }
        [first, ..] => matches!(first, b'"' | b'-' | b'0'..=b'9'),
        [] => false,
    }
}

/// The error that a record lacks a wanted member or item.
#[derive(Debug)]
struct Missing(String);

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Missing {}

/// Returns what `name` leads to among `members` if it is read as a path, such as `country.code`.
fn follow_path<'a>(members: &[(String, &'a RawValue)], name: &str) -> Option<&'a RawValue> {
    let member = |members: &[(String, &'a RawValue)], name: &str| {
        members.iter().find(|member| member.0 == name).map(|member| member.1)
    };
    let MemberPath(steps) = name.parse().ok()?;
    let (first, rest) = steps.split_first()?;
    rest.iter().try_fold(member(members, first)?, |value, step| {
        if value.get().starts_with('[') {
            let items: Vec<&RawValue> = serde_json::from_str(value.get()).ok()?;
            items.get(step.parse::<usize>().ok()?.checked_sub(1)?).copied()
        } else {
            member(&serde_json::from_str::<Members<'_>>(value.get()).ok()?.0, step)
        }
    })
}

/// The text of the `name` of a member.
pub fn name_of(name: &Piece) -> Result<String> {
    parse(name)
}

fn is_base64(members: &[(String, &RawValue)]) -> bool {
    matches!(members, [(name, _)] if name == "base64")
}

fn parse<'a, T: Deserialize<'a>>(value: &'a Piece) -> Result<T> {
    serde_json::from_slice(&value.text).map_err(|error| match error.line() as u64 {
        ..=1 => anyhow!("not JSON: {} at byte {} of the value", cause(&error), error.column()),
        line => anyhow!("not JSON: {} on line {}", cause(&error), value.line + line - 1),
    })
}

enum Row<'a> {
    Object(Members<'a>),
    Array(Vec<&'a RawValue>),
}

impl<'a> Row<'a> {
    fn parse(record: &'a Piece) -> Result<Self> {
        match record.text.first() {
            Some(b'{') => parse(record).map(Self::Object),
            Some(b'[') => parse(record).map(Self::Array),
            _ => parse(record).map(|value| Self::Array(vec![value])),
        }
    }

    fn pick(&self, column: &Column, nth: usize) -> Result<&'a RawValue> {
        let role = column.role;
        match (self, &column.chosen) {
            (Self::Object(_), Some(Selector::Index(_) | Selector::From(_))) => {
                bail!("the members of an object have no order; give --{role} a name")
            }
            (Self::Object(Members(members)), _) => {
                let name = column.name().unwrap_or(role);
                let mut found = members.iter().filter(|member| member.0 == name);
                let exact = found.next().map(|member| member.1);
                let Some(value) = exact.or_else(|| follow_path(members, name)) else {
                    let names: Vec<_> = members.iter().map(|m| quote(m.0.as_bytes())).collect();
                    let names = names.join(", ");
                    let is_nested = members.iter().any(|m| m.1.get().starts_with(['[', '{']));
                    let or_within =
                        if is_nested { ", or the records within with --records PATH" } else { "" };
                    bail!(Missing(format!(
                        "there is no member {name:?} among [{names}]; pick one with --{role}{or_within}"
                    )));
                };
                ensure!(found.next().is_none(), "there are two members called {name:?}");
                Ok(value)
            }
            (Self::Array(_), Some(Selector::Name(name))) => {
                bail!("this is not an object, so it has no member {name:?}; {WHOLE}")
            }
            (Self::Array(items), _) => {
                let index = column.index(nth);
                let missing = || Missing(format!("there is no item {} for the {role}", index + 1));
                Ok(items.get(index).copied().ok_or_else(missing)?)
            }
        }
    }
}

/// Appends the content of a string or of `{"base64":"..."}`, or a number as it is written.
fn append(value: &RawValue, bytes: &mut Vec<u8>) -> Result<()> {
    let text = value.get();
    let string =
        |text| serde_json::from_str::<String>(text).map_err(|error| anyhow!(cause(&error)));
    match text.as_bytes() {
        [b'"', inner @ .., b'"'] if !inner.contains(&b'\\') => bytes.extend_from_slice(inner),
        [b'"', ..] => bytes.extend_from_slice(string(text)?.as_bytes()),
        [b'-' | b'0'..=b'9', ..] => bytes.extend_from_slice(text.as_bytes()),
        _ => match serde_json::from_str(text).map(|Members(members)| members).as_deref() {
            Ok([(name, encoded)]) if name == "base64" => {
                BASE64_STANDARD.decode_vec(string(encoded.get())?, bytes).context("bad base64")?;
            }
            _ if text.starts_with('{') => bail!("an object is not a string or a number"),
            _ if text.starts_with('[') => bail!("an array is not a string or a number"),
            _ => bail!("{text} is not a string or a number"),
        },
    }
    Ok(())
}

/// The message of `error` without its position, which counts from the start of the value.
fn cause(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause).to_owned()
}

/// Calls a function with each item of an array. There may be too many to collect.
struct Items<F>(F);

impl<'de, F: FnMut(&RawValue)> Visitor<'de> for Items<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            (self.0)(item);
        }
        Ok(())
    }
}

/// The members of an object with their values unparsed. A map would hide repeated names.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
