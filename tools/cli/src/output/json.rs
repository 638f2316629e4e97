//! Records as JSON Lines.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::Field;

/// Writes one object on one line. Bytes that are not UTF-8 become `{"base64":"..."}`.
pub fn write_record(out: &mut impl Write, fields: &[(&str, Field<'_>)]) -> io::Result<()> {
    write_object(out, fields)?;
    out.write_all(b"\n")
}

fn write_object(out: &mut impl Write, fields: &[(&str, Field<'_>)]) -> io::Result<()> {
    out.write_all(b"{")?;
    for (at, &(name, field)) in fields.iter().enumerate() {
        if at > 0 {
            out.write_all(b",")?;
        }
        serde_json::to_writer(&mut *out, name)?;
        out.write_all(b":")?;
        match field {
            Field::Number(number) => serde_json::to_writer(&mut *out, &number)?,
            // JSON has no number for infinity.
            Field::Float(number) if number.is_infinite() => write!(out, "\"{field}\"")?,
            Field::Signed(_) | Field::Float(_) | Field::Ranges(_) => write!(out, "{field}")?,
            Field::Columns(columns) => {
                let members = columns.iter().map(|(name, text)| (*name, Field::Bytes(text)));
                write_object(out, &Vec::from_iter(members))?;
            }
            Field::Bytes(bytes) | Field::Marked(bytes, _) => match str::from_utf8(bytes) {
                Ok(text) => serde_json::to_writer(&mut *out, text)?,
                Err(_) => write!(out, r#"{{"base64":"{}"}}"#, BASE64_STANDARD.encode(bytes))?,
            },
        }
    }
    out.write_all(b"}")
}
