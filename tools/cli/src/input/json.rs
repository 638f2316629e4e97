//! JSON Lines: an object, an array or a lone value on each line.

use std::fmt;

use anyhow::{Context, Result, anyhow, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::column::check_all_read;
use super::{Column, Lines, Record, Selector, quote};

pub fn read(
    lines: &mut Lines<'_>,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let (mut bytes, mut fields) = (Vec::new(), Vec::new());
    while let Some(line) = lines.next_line()? {
        // Between values a byte-order mark can only be left from joining files.
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        if line.trim_ascii().is_empty() {
            continue;
        }
        let row = Row::parse(line).map_err(syntax_error)?;
        if let Row::Array(items) = &row {
            check_all_read(columns, items.len()).map_err(|error| anyhow!("{error}; {SPLIT}"))?;
        }
        bytes.clear();
        fields.clear();
        for (nth, column) in columns.iter().enumerate() {
            let start = bytes.len();
            append(row.pick(column, nth)?, &mut bytes)
                .with_context(|| format!("the {}", column.role))?;
            fields.push(start..bytes.len());
        }
        each(Record { bytes: &bytes, fields: &fields })?;
    }
    Ok(())
}

const SPLIT: &str = "JSON Lines has one record a line, and `jq -c '.[]'` makes it from an array";

enum Row<'a> {
    Object(Members<'a>),
    Array(Vec<&'a RawValue>),
}

impl<'a> Row<'a> {
    fn parse(line: &'a [u8]) -> serde_json::Result<Self> {
        match line.trim_ascii_start().first() {
            Some(b'{') => serde_json::from_slice(line).map(Self::Object),
            Some(b'[') => serde_json::from_slice(line).map(Self::Array),
            _ => serde_json::from_slice(line).map(|value| Self::Array(vec![value])),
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
                bail!("this is not an object, so it has no member {name:?}; {SPLIT}")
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

fn syntax_error(error: serde_json::Error) -> anyhow::Error {
    let problem = format!("not JSON: {} at byte {}", cause(&error), error.column());
    if error.is_eof() { anyhow!("{problem}; {SPLIT}") } else { anyhow!(problem) }
}

/// The message of `error` without its position, which counts lines from the current one.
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
