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
//! are held back until it ends, or until there are more than any record has.

mod record;
mod split;

use anyhow::{Result, bail, ensure};

use super::{Column, Format, Lines, Record};
use record::Fields;
use split::{Piece, Splitter};

/// An object or an array with more members is not a record.
const MAX_MEMBERS: usize = 1024;
/// An object of more strings than this is not a record, even if two are called `key` and `value`.
const MAX_STRINGS: usize = 32;

pub fn read(
    lines: &mut Lines<'_>,
    format: Format,
    columns: &[Column],
    each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let mut reader =
        Reader { json: Splitter::new(lines), format, columns, fields: Fields::default(), each };
    match reader.json.peek()? {
        Some(b'{') if format == Format::JsonObject => reader.read_first(Bracket::Object)?,
        Some(_) if format == Format::JsonObject => bail!("this is not a JSON object"),
        Some(b'{') if format == Format::Json && !columns[0].is_chosen() => {
            reader.read_first(Bracket::Object)?
        }
        Some(b'[') if format == Format::Json => reader.read_first(Bracket::Array)?,
        _ => {}
    }
    let mut record = Piece::default();
    while reader.json.peek()?.is_some() {
        reader.json.value(&mut record)?;
        reader.emit(None, &record)?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Object,
    Array,
}

/// A member of an object, or an item of an array, whose name is empty.
#[derive(Default)]
struct Member {
    name: Piece,
    value: Piece,
}

struct Reader<'l, 'a, 'c, F> {
    json: Splitter<'l, 'a>,
    format: Format,
    columns: &'c [Column],
    fields: Fields,
    each: F,
}

impl<F: FnMut(Record<'_>) -> Result<()>> Reader<'_, '_, '_, F> {
    /// Hands over the record `value`, or the entry with that value and a `name`.
    fn emit(&mut self, name: Option<&Piece>, value: &Piece) -> Result<()> {
        self.json.lines.blame(value.line);
        match name {
            Some(name) => self.fields.read_entry(name, value, self.columns)?,
            None => self.fields.read_record(value, self.columns)?,
        }
        (self.each)(Record {
            bytes: &self.fields.bytes,
            fields: &self.fields.ranges,
            line: value.line,
        })
    }

    /// Reads the next member into `member`, or else the closing bracket.
    fn next_member(
        &mut self,
        bracket: Bracket,
        is_first: bool,
        member: &mut Member,
    ) -> Result<bool> {
        let closing = if bracket == Bracket::Object { b'}' } else { b']' };
        if self.json.take(closing)? {
            return Ok(false);
        }
        ensure!(
            is_first || self.json.take(b',')?,
            "not JSON: expected `,` or `{}`",
            char::from(closing)
        );
        if bracket == Bracket::Object {
            ensure!(self.json.peek()? == Some(b'"'), "not JSON: expected a name in double quotes");
            self.json.value(&mut member.name)?;
            ensure!(self.json.take(b':')?, "not JSON: expected `:`");
        }
        self.json.value(&mut member.value).map(|()| true)
    }

    /// Reads the first value, whose opening `bracket` comes next, as a record or as a collection.
    fn read_first(&mut self, bracket: Bracket) -> Result<()> {
        let line = self.json.line();
        self.json.take(if bracket == Bracket::Object { b'{' } else { b'[' })?;
        let mut members = Vec::new();
        let mut member = Member::default();
        let mut is_open = true;
        while is_open && (members.len() <= MAX_MEMBERS || self.must_be_record(bracket, &members)) {
            is_open = self.next_member(bracket, members.is_empty(), &mut member)?;
            if is_open {
                members.push(std::mem::take(&mut member));
            }
        }
        let is_alone = is_open || self.format == Format::JsonObject || self.json.peek()?.is_none();
        self.json.lines.blame(line);
        if !is_alone || !is_open && self.is_record(bracket, &members) {
            return self.emit(None, &Piece { text: join(bracket, &members), line });
        }

        let is_object = bracket == Bracket::Object;
        for Member { name, value } in &members {
            self.emit(is_object.then_some(name), value)?;
        }
        while is_open && self.next_member(bracket, false, &mut member)? {
            self.emit(is_object.then_some(&member.name), &member.value)?;
        }
        ensure!(
            self.json.peek()?.is_none(),
            "there is more after the collection that starts the file; for records, use --format jsonl"
        );
        Ok(())
    }

    /// An array of strings and numbers holds keys only, so for anything else it is one record.
    fn must_be_record(&self, bracket: Bracket, members: &[Member]) -> bool {
        let wants_only_keys = matches!(self.columns, [key] if !key.is_chosen());
        let is_flat = members.first().is_some_and(|first| record::is_field(&first.value));
        bracket == Bracket::Array && is_flat && !wants_only_keys
    }

    /// Whether a file whose only value has these `members` is a lone record.
    fn is_record(&mut self, bracket: Bracket, members: &[Member]) -> bool {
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
            self.json.lines.warn(
                "this object was read as one record; use --key to say so, or --format json-object \
                 if its names are the keys",
            );
        }
        is_record
    }
}

/// The text of the object or the array that has `members`.
fn join(bracket: Bracket, members: &[Member]) -> Vec<u8> {
    let (brackets, colon): (_, &[u8]) =
        if bracket == Bracket::Object { (b"{}", b":") } else { (b"[]", b"") };
    let members =
        members.iter().map(|Member { name, value }| [&name.text, colon, &value.text].concat());
    [&brackets[..1], &Vec::from_iter(members).join(&b','), &brackets[1..]].concat()
}
