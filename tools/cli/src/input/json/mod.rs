//! JSON: a row of records, or one collection of them.
//!
//! ```text
//! {"key":"a","value":1}          records, one after another: JSON Lines
//! {"key":"b","value":2}
//!
//! [["a",1], ["b",2]]             one array of records
//! {"a":1, "b":2}                 one object, from keys to values
//! ```
//!
//! Which it is shows only after the first value, which may be the whole file. So the members of that
//! are held back until it ends, or until there are more than any record has. With
//! `--records` there is no doubt: what that names is a collection.

mod members;
mod path;
mod record;
mod split;

use anyhow::{Result, bail, ensure};

use super::member_path::MemberPath;
use super::{Column, Format, Lines, Record};
use members::{Member, Start, join};
use record::Fields;
use split::{Bracket, Piece, Splitter};

/// An object of more strings than this is not a record, even if two are called `key` and `value`.
const MAX_STRINGS: usize = 32;

pub fn read(
    lines: &mut Lines<'_>,
    format: Format,
    records: Option<&MemberPath>,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let json = &mut Splitter::new(lines);
    let mut reader = Reader { format, columns, fields: Fields::new(columns, &mut each) };
    if let Some(path) = records {
        while json.peek()?.is_some() {
            path::follow(json, &path.0, &mut |json| reader.read_named(json, path))?;
        }
        return reader.fields.finish();
    }
    let may_be_collection = match json.peek()? {
        Some(b'{') if format == Format::JsonObject => true,
        Some(_) if format == Format::JsonObject => bail!("this is not a JSON object"),
        Some(b'{') => format == Format::Json && !columns[0].is_chosen(),
        first => format == Format::Json && first == Some(b'['),
    };
    if may_be_collection && let Some(bracket) = json.open()? {
        reader.read_first(json, bracket)?;
    }
    let mut record = Piece::default();
    while json.peek()?.is_some() {
        json.value(&mut record)?;
        reader.emit(json.lines, None, &record)?;
    }
    reader.fields.finish()
}

struct Reader<'c> {
    format: Format,
    columns: &'c [Column],
    fields: Fields<'c>,
}

impl Reader<'_> {
    /// Hands over the record `value`, or the entry with that value and a `name`.
    fn emit(&mut self, lines: &mut Lines<'_>, name: Option<&Piece>, value: &Piece) -> Result<()> {
        lines.blame(value.line);
        let count_before = self.fields.count;
        match name {
            Some(name) => self.fields.read_entry(name, value)?,
            None => self.fields.read_record(value)?,
        }
        if self.fields.has_unread_weight {
            lines.warn("the member \"weight\" was not read; see --weight weight");
        }
        if self.fields.count == count_before {
            lines.warn("a key with an empty array has no value, and was left out");
        }
        Ok(())
    }

    /// Reads the first value, after its opening `bracket`, as a record or as a collection.
    fn read_first(&mut self, json: &mut Splitter<'_, '_>, bracket: Bracket) -> Result<()> {
        let mut start = Start::read(json, bracket)?;
        if self.must_be_record(bracket, &start.members) {
            start.finish(json)?;
        }
        let Start { line, is_open, ref members, .. } = start;
        let is_alone = is_open || self.format == Format::JsonObject || json.peek()?.is_none();
        json.lines.blame(line);
        if !is_alone || !is_open && self.is_record(json.lines, bracket, members) {
            return self.emit(json.lines, None, &Piece { text: join(bracket, members), line });
        }
        self.read_collection(json, start, &MemberPath::default())?;
        ensure!(
            json.peek()?.is_none(),
            "there is more after the collection that starts the file; for records, use --format jsonl"
        );
        Ok(())
    }

    /// Reads the next value, to which the `path` of `--records` has led.
    fn read_named(&mut self, json: &mut Splitter<'_, '_>, path: &MemberPath) -> Result<()> {
        let Some(bracket) = json.open()? else {
            bail!("--records: this is neither an array nor an object");
        };
        ensure!(
            bracket == Bracket::Object || self.format != Format::JsonObject,
            "--records: this is not a JSON object"
        );
        let start = Start::read(json, bracket)?;
        self.read_collection(json, start, path)
    }

    /// Reads each member of the collection at `path`, from its `start` on.
    fn read_collection(
        &mut self,
        json: &mut Splitter<'_, '_>,
        start: Start,
        path: &MemberPath,
    ) -> Result<()> {
        let has_keys = start.bracket == Bracket::Object && !self.columns[0].is_chosen();
        let drops_values = has_keys && self.columns.len() == 1;
        if drops_values
            && self.format != Format::JsonObject
            && let Some(wrapped) = start.wrapped()
        {
            json.lines.blame(start.line);
            json.lines.warn(&format!(
                "the names of this object's members were read as the keys; to read what is in one \
                 of them, use --records '{}', or else say --format json-object",
                path.join(record::name_of(&wrapped.name)?)
            ));
        }
        let Start { bracket, members, is_open, .. } = start;
        let mut index = members.len();
        for Member { name, value } in members {
            self.emit(json.lines, has_keys.then_some(&name), &value)?;
        }
        let mut member = Member::default();
        while is_open && member.read(json, bracket, index)? {
            self.emit(json.lines, has_keys.then_some(&member.name), &member.value)?;
            index += 1;
        }
        Ok(())
    }

    /// An array of strings and numbers holds keys only, so for anything else it is one record.
    fn must_be_record(&self, bracket: Bracket, members: &[Member]) -> bool {
        let wants_only_keys = matches!(self.columns, [key] if !key.is_chosen());
        let is_flat = members.first().is_some_and(|first| record::is_field(&first.value));
        bracket == Bracket::Array && is_flat && !wants_only_keys
    }

    /// Whether a file whose only value has these `members` is a lone record.
    fn is_record(&self, lines: &mut Lines<'_>, bracket: Bracket, members: &[Member]) -> bool {
        let is_called = |member: &Member, column: &Column| {
            member.name.text == format!("\"{}\"", column.role).as_bytes()
        };
        let has = |column: &Column| members.iter().any(|member| is_called(member, column));
        if bracket == Bracket::Array {
            return self.must_be_record(bracket, members);
        } else if self.format == Format::JsonObject || !has(&self.columns[0]) {
            return false;
        }
        let is_known = |member: &Member| {
            member.name.text == b"\"value\""
                || self.columns.iter().any(|column| is_called(member, column))
        };
        let all_start = |test: fn(&u8) -> bool| {
            members.iter().all(|member| member.value.text.first().is_some_and(test))
        };
        if members.iter().all(is_known) || self.columns.iter().any(Column::is_chosen) {
            return true;
        } else if all_start(|&first| first == b'-' || first.is_ascii_digit()) {
            // A vocabulary has the word "key" too.
            return false;
        }
        let is_short = members.len() <= MAX_STRINGS;
        let is_record = if all_start(|&first| first == b'"') {
            is_short && self.columns.iter().all(has)
        } else {
            let is_key_string = |member: &Member| {
                is_called(member, &self.columns[0]) && member.value.text.starts_with(b"\"")
            };
            if is_short && members.iter().any(is_key_string) {
                return true;
            }
            // This may also be a vocabulary in which a few numbers are missing.
            members.iter().any(|member| record::is_field(&member.value))
        };
        if is_record {
            lines.warn(
                "this object was read as one record; use --key to say so, or --format json-object \
                 if its names are the keys",
            );
        }
        is_record
    }
}
