//! CSV and TSV: picking the wanted columns out of each row.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::column::check_all_read;
use super::comments::Comments;
use super::layout::{self, DELIMITERS, Sample};
use super::number::{THOUSANDS_WARNING, may_be_thousands};
use super::rows::Rows;
use super::{Column, Delimiter, Format, Lines, NumberType, Options, Record, quote};

const TAB: Delimiter = Delimiter::Text("\t");

/// What is known of a table once its first row has been read.
struct Table<'t> {
    options: &'t Options,
    columns: &'t [Column],
    /// The index of each of the `columns`.
    indices: Vec<usize>,
    layout: Layout,
    has_header: bool,
    /// The cells of the first row, and their number without the empty ones at its end.
    first: Vec<Vec<u8>>,
    first_row_len: usize,
}

/// What the options and a look ahead say about a table.
struct Layout {
    delimiter: Delimiter,
    /// Whether the user or the file has named the delimiter.
    is_delimiter_stated: bool,
    /// Whether the table is said to be CSV, and not only read as one because columns are picked.
    is_csv: bool,
    /// The rows above a header that has the picked names. They are passed.
    rows_above_header: usize,
    /// Whether that header starts like a comment, as in `#code`. Comments then count only below it.
    is_header_a_comment: bool,
    /// Whether the first row has one column, whatever the delimiter is.
    starts_with_one_column: bool,
}

pub fn read(
    lines: &mut Lines<'_>,
    path: &Path,
    options: &Options,
    format: Format,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let is_named = columns.iter().any(|column| column.name().is_some());
    ensure!(!(is_named && options.no_header), "without a header, pick columns by number");
    let has_header = is_named || options.header;
    let layout = Layout::find(lines, path, options, format, columns)?;
    let comments = layout.is_header_a_comment.then(|| std::mem::take(&mut lines.comments));
    let mut rows = layout.rows(options, columns, lines, has_header);
    if !rows.advance(lines)? {
        return Ok(());
    } else if let Some(comments) = comments {
        lines.comments = comments;
    }
    let first = layout::names_in(&rows);
    let indices = columns.iter().enumerate().map(|(nth, column)| match column.name() {
        Some(name) => layout::find_column(&first, name),
        None => Ok(column.index(nth)),
    });
    let indices = indices.collect::<Result<Vec<_>>>()?;
    check_distinct(columns, &indices)?;
    rows.keeps_spaces = first.len() == 1;
    let first_row_len = rows.field_count();
    let table = Table { options, columns, indices, layout, has_header, first, first_row_len };
    if !has_header && !options.no_header {
        table.check_unquoted(&rows)?;
        table.check_is_data(lines, format)?;
    }
    check_all_read(columns, first_row_len)?;

    let names = table.names();
    let mut fields = Vec::new();
    let mut more = !has_header || rows.advance(lines)?;
    while more {
        table.check_row(&rows, lines)?;
        table.pick(&rows, &mut fields)?;
        lines.observe_data(|_| first_row_len > 1 && rows.field_count() == first_row_len);
        let record =
            Record { names: &names, ..Record::new(&rows.bytes, &fields, lines.record_line()) };
        each(record)?;
        table.doubt_record(record, lines);
        table.doubt_shape(&rows, lines);
        more = rows.advance(lines)?;
    }
    Ok(())
}

impl Layout {
    fn find(
        lines: &mut Lines<'_>,
        path: &Path,
        options: &Options,
        format: Format,
        columns: &[Column],
    ) -> Result<Self> {
        let is_csv = options.stated_format(path) == Some(Format::Csv);
        let declared = take_declared_delimiter(lines)?;
        let stated = options.delimiter.or(declared).or((format == Format::Tsv).then_some(TAB));
        let candidates = if stated.is_some() { stated.as_slice() } else { DELIMITERS };
        let mut layout = Self {
            delimiter: candidates[0],
            is_delimiter_stated: stated.is_some(),
            is_csv,
            rows_above_header: 0,
            is_header_a_comment: false,
            starts_with_one_column: false,
        };
        let comments = lines.comments.clone();
        let limits = lines.limits;
        let head = lines.head()?;
        let sample_all = |comments: &Comments| {
            let sample = |&delimiter| {
                let rows = Rows::new(delimiter, layout.has_quotes(delimiter, options));
                Sample::new(head, comments, limits, rows)
            };
            Vec::from_iter(candidates.iter().map(sample))
        };
        let samples = sample_all(&comments);
        if columns.iter().any(|column| column.name().is_some()) {
            let header = layout::find_header(&samples, columns);
            let is_header_a_comment = header.is_err();
            let (delimiter, rows_above_header) = header.or_else(|error| {
                layout::find_header(&sample_all(&Comments::default()), columns).map_err(|_| error)
            })?;
            return Ok(Self { delimiter, rows_above_header, is_header_a_comment, ..layout });
        }
        layout.starts_with_one_column = samples.iter().all(|sample| sample.first_row_len() <= 1);
        let sample = layout::find_delimiter(&samples, columns)?;
        layout.delimiter = sample.delimiter;
        // Without any other delimiter, the rest of a line is what follows a word.
        let may_be_words = stated.is_none() && !is_csv && columns.iter().any(Column::is_rest);
        if may_be_words && !sample.splits_half_of_the_rows() {
            layout.delimiter = Delimiter::Blanks;
        }
        Ok(layout)
    }

    /// CSV has quoting. Tab-separated files come with and without, so a sign of it needs an answer.
    fn has_quotes(&self, delimiter: Delimiter, options: &Options) -> bool {
        options.quotes || !options.no_quotes && (self.is_csv || delimiter != TAB)
    }

    /// Whether rows are words, of which each may have any number.
    fn is_ragged(&self, columns: &[Column]) -> bool {
        self.delimiter == Delimiter::Blanks && columns.iter().any(Column::is_chosen)
    }

    /// A reader of the rows, whose next is the first.
    fn rows(
        &self,
        options: &Options,
        columns: &[Column],
        lines: &mut Lines<'_>,
        has_header: bool,
    ) -> Rows {
        let mut rows = Rows::new(self.delimiter, self.has_quotes(self.delimiter, options));
        for _ in 0..self.rows_above_header {
            // A title need not be well-formed CSV, and the sample has shown that it can be read.
            let _ = rows.advance(lines);
        }
        let is_count_first = matches!(columns, [text, count]
            if (count.index(1), text.index(0)) == (0, 1) && count.numbers.is_some());
        rows.is_count_and_text = self.is_ragged(columns) && !has_header && is_count_first;
        rows.keeps_spaces = !has_header && self.starts_with_one_column;
        let rests = columns.iter().filter(|column| column.is_rest());
        rows.text_from = rests.map(|column| column.index(0)).min().unwrap_or(usize::MAX);
        rows
    }
}

impl Table<'_> {
    /// Returns what the header calls each wanted column, if there is a header.
    fn names(&self) -> Vec<String> {
        let header = if self.has_header { &self.first[..] } else { &[] };
        let cells = self.indices.iter().map_while(|&index| header.get(index));
        cells.map(|cell| String::from_utf8_lossy(cell).trim().to_owned()).collect()
    }

    fn takes_rest(&self) -> bool {
        self.columns.iter().any(Column::is_rest)
    }

    /// Whether the delimiter is only a guess. A header of one column that is picked by name, or not
    /// picked at all, settles that there is none.
    fn may_have_other_delimiter(&self) -> bool {
        let is_numbered = |column: &Column| column.is_chosen() && column.name().is_none();
        !self.layout.is_delimiter_stated
            && (!self.has_header || self.columns.iter().any(is_numbered))
    }

    /// Refuses a row that does not fit the table.
    fn check_row(&self, rows: &Rows, lines: &mut Lines<'_>) -> Result<()> {
        let delimiter = self.layout.delimiter;
        let field_count = rows.field_count();
        let column_count = self.first.len();
        if field_count > column_count && !self.takes_rest() && !self.layout.is_ragged(self.columns)
        {
            let title = if column_count == 1 {
                format!(" If the lines above are a title, use --skip {}", lines.record_line() - 1)
            } else {
                String::new()
            };
            bail!(
                "there are {field_count} columns here but {column_count} in the first row; is a \
                 {delimiter} inside a field not quoted?{title}"
            );
        }
        let expects_quotes = self.layout.is_csv
            || self.options.quotes
            || matches!(delimiter, Delimiter::Text("," | ";"));
        if lines.number() > lines.record_line() && !expects_quotes {
            lines.warn(
                "a field in quotes goes on over several lines; say so with --quotes, or use \
                 --no-quotes",
            );
        }
        check_all_read(self.columns, field_count)?;
        if self.has_header && column_count > 1 && rows.cells().eq(&self.first) {
            lines.warn("this row repeats the header, and was read as data");
        }
        self.check_unquoted(rows)
    }

    /// Replaces `fields` by the wanted ones of the current row.
    fn pick(&self, rows: &Rows, fields: &mut Vec<Range<usize>>) -> Result<()> {
        fields.clear();
        for (column, &index) in self.columns.iter().zip(&self.indices) {
            let Some(field) = rows.fields.get(index) else {
                if column.is_optional && index < self.first.len() {
                    fields.push(0..0);
                    continue;
                }
                let hint = match self.first.len() {
                    1 => "; is the --delimiter another, or is there a title to --skip?",
                    _ => "",
                };
                bail!("there is no column {} for the {}{hint}", index + 1, column.role);
            };
            let last = if column.is_rest() { &rows.fields[rows.fields.len() - 1] } else { field };
            fields.push(field.start..last.end);
        }
        Ok(())
    }

    /// Warns of fields that may not be what a person meant to save.
    fn doubt_record(&self, record: Record<'_>, lines: &mut Lines<'_>) {
        let has_semicolons = self.layout.delimiter == Delimiter::Text(";");
        if !self.options.raw
            && let Some(doubt) = record.doubt()
        {
            lines.warn(doubt);
        }
        for (nth, column) in self.columns.iter().enumerate().skip(1) {
            let field = record.bytes(nth);
            match column.numbers {
                None if !self.options.raw && field.starts_with(b" ") => {
                    lines.warn("a field starts with a space, which was kept");
                }
                Some(NumberType::F64 | NumberType::Any)
                    if has_semicolons && may_be_thousands(field) =>
                {
                    lines.warn(THOUSANDS_WARNING);
                }
                _ => {}
            }
        }
    }

    /// Warns of a row that may have been split wrongly, or of which words were dropped.
    fn doubt_shape(&self, rows: &Rows, lines: &mut Lines<'_>) {
        let len = rows.fields.len();
        if self.takes_rest() {
            return;
        }
        if self.layout.is_ragged(self.columns) {
            let has_unread_end = self.indices.iter().all(|&index| index + 1 < len);
            // A header says how many columns there are, and then picking some loses nothing.
            if has_unread_end && (!self.has_header || len > self.first.len()) {
                lines.warn(
                    "this row has more columns than were picked, and those were not read; a column \
                     such as `2-` takes the rest of the line, and --format hosts every name",
                );
            }
        } else if len < self.first_row_len {
            lines.warn("this row has fewer columns than the first, and was read as data");
        } else if self.first.len() == 1 && self.may_have_other_delimiter() {
            let is_delimiter = |&byte: &u8| {
                layout::usual_delimiter(byte).is_some_and(|other| other != self.layout.delimiter)
            };
            if !lines.line().starts_with(b"\"") && lines.line().iter().any(is_delimiter) {
                lines.warn(
                    "this row may have several columns, but was read as one like the first; name \
                     the --delimiter, and --skip any title",
                );
            }
        }
    }

    /// Refuses a wanted field in quotes, if those may or may not be part of it.
    fn check_unquoted(&self, rows: &Rows) -> Result<()> {
        if self.options.no_quotes || self.layout.has_quotes(self.layout.delimiter, self.options) {
            return Ok(());
        }
        for (column, &index) in self.columns.iter().zip(&self.indices) {
            if let Some([b'"', inner @ .., b'"']) = rows.cells().nth(index) {
                bail!(
                    "the {} {} is in quotes; use --quotes to take them off, or --no-quotes to keep them",
                    column.role,
                    quote(inner)
                );
            }
        }
        Ok(())
    }

    /// Decides that a first row of which the user has said nothing is not a header, or asks.
    fn check_is_data(&self, lines: &mut Lines<'_>, format: Format) -> Result<()> {
        let mut wanted = self.columns.iter().zip(&self.indices);
        match wanted.find(|(column, _)| column.numbers.is_some()) {
            // A missing column is about to be reported.
            Some((column, &index)) => {
                self.first.get(index).map_or(Ok(()), |cell| column.check_not_a_name(cell))?
            }
            // Key TAB value is what `colex list` prints, and it has no header. Nor has a list of words.
            None if self.layout.delimiter == Delimiter::Blanks
                || format == Format::Tsv && !self.columns.iter().any(Column::is_chosen) =>
            {
                lines.warn(
                    "the first row was read as data; say so with --no-header, or use --header",
                );
            }
            None => bail!(
                "is the row that starts with {} a header? Use --header or --no-header, or pick \
                 columns by name",
                quote(&self.first[0])
            ),
        }
        Ok(())
    }
}

/// Reads the line `sep=;` with which a file tells spreadsheets its delimiter.
fn take_declared_delimiter(lines: &mut Lines<'_>) -> Result<Option<Delimiter>> {
    let [b's', b'e', b'p', b'=', byte, b'\r' | b'\n', ..] = *lines.head()? else { return Ok(None) };
    let declared = layout::usual_delimiter(byte);
    if declared.is_some() {
        lines.advance()?;
    }
    Ok(declared)
}

/// Refuses to let a column that the user did not pick fall on one that they did.
fn check_distinct(columns: &[Column], indices: &[usize]) -> Result<()> {
    for (column, index) in columns.iter().zip(indices).filter(|(column, _)| !column.is_chosen()) {
        let shared = indices.iter().filter(|other| *other == index).count() > 1;
        ensure!(!shared, "say which column holds the {0} with --{0}", column.role);
    }
    Ok(())
}
