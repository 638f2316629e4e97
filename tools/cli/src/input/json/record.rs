//! Picking the wanted fields out of one JSON record: an object, an array or a lone value.

use std::fmt;
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::super::column::check_all_read;
use super::super::{Column, Selector, quote};
use super::split::Piece;

/// The fields of the last record.
#[derive(Default)]
pub struct Fields {
    pub bytes: Vec<u8>,
    pub ranges: Vec<Range<usize>>,
}

impl Fields {
    fn clear(&mut self) {
        self.bytes.clear();
        self.ranges.clear();
    }

    fn push(&mut self, value: &RawValue, column: &Column) -> Result<()> {
        let start = self.bytes.len();
        append(value, &mut self.bytes).with_context(|| format!("the {}", column.role))?;
        self.ranges.push(start..self.bytes.len());
        Ok(())
    }

    pub fn read_record(&mut self, record: &Piece, columns: &[Column]) -> Result<()> {
        let mut row = Row::parse(record)?;
        if matches!(&row, Row::Object(Members(members)) if is_base64(members))
            && columns[0].name().is_none()
        {
            row = Row::Array(vec![parse(record)?]);
        }
        if let Row::Array(items) = &row {
            check_all_read(columns, items.len()).map_err(|error| anyhow!("{error}; {WHOLE}"))?;
        }
        self.clear();
        for (nth, column) in columns.iter().enumerate() {
            self.push(row.pick(column, nth)?, column)?;
        }
        Ok(())
    }

    /// Reads a member of an object whose names are the keys. A column that is picked is one of
    /// the member's `value`.
    pub fn read_entry(&mut self, name: &Piece, value: &Piece, columns: &[Column]) -> Result<()> {
        let name = parse(name)?;
        let whole = parse(value)?;
        self.clear();
        for (nth, column) in columns.iter().enumerate() {
            let field = match nth {
                0 => name,
                _ if column.is_chosen() => Row::parse(value)?.pick(column, nth)?,
                _ => whole,
            };
            self.push(field, column)?;
        }
        Ok(())
    }
}

const WHOLE: &str = "if the file is one array of records, use --format json";

/// Whether `value` could be a field: it is not an array, nor an object other than base64.
pub fn is_field(value: &Piece) -> bool {
    match value.text.first() {
        Some(b'{') => parse(value).is_ok_and(|Members(members)| is_base64(&members)),
        first => first != Some(&b'['),
    }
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
            (Self::Object(_), Some(Selector::Index(_))) => {
                bail!("the members of an object have no order; give --{role} a name")
            }
            (Self::Object(Members(members)), _) => {
                let name = column.name().unwrap_or(role);
                let mut found = members.iter().filter(|member| member.0 == name);
                let Some(&(_, value)) = found.next() else {
                    let names: Vec<_> = members.iter().map(|m| quote(m.0.as_bytes())).collect();
                    let names = names.join(", ");
                    bail!("there is no member {name:?} among [{names}]; pick one with --{role}");
                };
                ensure!(found.next().is_none(), "there are two members called {name:?}");
                Ok(value)
            }
            (Self::Array(_), Some(Selector::Name(name))) => {
                bail!("this is not an object, so it has no member {name:?}; {WHOLE}")
            }
            (Self::Array(items), _) => {
                let index = column.index(nth);
                let missing = || format!("there is no item {} for the {role}", index + 1);
                items.get(index).copied().with_context(missing)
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
