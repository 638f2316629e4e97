//! CSV and TSV: picking the wanted columns out of each row.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::column::check_all_read;
use super::layout::{self, DELIMITERS, Sample};
use super::rows::Rows;
use super::{Column, Delimiter, Format, Lines, Options, Record, quote};

const TAB: Delimiter = Delimiter::Byte(b'\t');

pub fn read(
    lines: &mut Lines<'_>,
    path: &Path,
    options: &Options,
    format: Format,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    // CSV has quoting. Tab-separated files come with and without, so a sign of it needs an answer.
    let is_csv = options.stated_format(path) == Some(Format::Csv);
    let quotes = |delimiter| options.quotes || !options.no_quotes && (is_csv || delimiter != TAB);

    let named = columns.iter().any(|column| column.name().is_some());
    ensure!(!(named && options.no_header), "without a header, pick columns by number");
    let declared = take_declared_delimiter(lines)?;
    let stated = options.delimiter.or(declared).or((format == Format::Tsv).then_some(TAB));
    let candidates = if stated.is_some() { stated.as_slice() } else { DELIMITERS };
    let comments = lines.comments.clone();
    let head = lines.head()?;
    let samples: Vec<_> =
        candidates.iter().map(|&d| Sample::new(head, &comments, d, quotes(d))).collect();
    let (delimiter, title_rows) = if named {
        layout::find_header(&samples, columns)?
    } else {
        (layout::find_delimiter(&samples)?, 0)
    };
    let quotes_in_doubt = !quotes(delimiter) && !options.no_quotes;

    let expects_quotes =
        is_csv || options.quotes || matches!(delimiter, Delimiter::Byte(b',' | b';'));

    let mut rows = Rows::new(delimiter, quotes(delimiter));
    for _ in 0..title_rows {
        // A title need not be well-formed CSV, and the sample has shown that it can be read.
        let _ = rows.advance(lines);
    }
    let has_header = named || options.header;
    let is_ragged = delimiter == Delimiter::Blanks && columns.iter().any(Column::is_chosen);
    rows.is_count_and_text = is_ragged
        && !has_header
        && matches!(columns, [text, count] if (count.index(1), text.index(0)) == (0, 1) && count.numbers.is_some());
    rows.keeps_spaces = !has_header && samples.iter().all(|sample| sample.first_row_len() <= 1);
    if !rows.advance(lines)? {
        return Ok(());
    }
    let first: Vec<_> = rows.cells().map(<[u8]>::to_vec).collect();
    let indices = columns.iter().enumerate().map(|(nth, column)| match column.name() {
        Some(name) => layout::find_column(&first, name),
        None => Ok(column.index(nth)),
    });
    let indices = indices.collect::<Result<Vec<_>>>()?;
    check_distinct(columns, &indices)?;
    let check_unquoted = |rows: &Rows| {
        if quotes_in_doubt { check_unquoted(rows, columns, &indices) } else { Ok(()) }
    };
    rows.keeps_spaces = first.len() == 1;
    if !has_header && !options.no_header {
        check_unquoted(&rows)?;
        check_is_data(lines, &first, (format, delimiter), columns, &indices)?;
    }
    let first_row_len = rows.field_count();
    check_all_read(columns, first_row_len)?;

    let mut fields = Vec::new();
    let mut more = !has_header || rows.advance(lines)?;
    while more {
        if rows.field_count() > first.len() {
            let field_count = rows.field_count();
            let first_row_len = first.len();
            ensure!(
                is_ragged,
                "there are {field_count} columns here but {first_row_len} in the first row; is a {delimiter} inside a field not quoted?"
            );
            lines.warn("this row has more columns than the first, and only those picked were read");
        }
        if lines.number() > lines.record_line() && !expects_quotes {
            lines.warn("a field in quotes goes on over several lines; say so with --quotes, or use --no-quotes");
        }
        check_all_read(columns, rows.field_count())?;
        if has_header && first.len() > 1 && rows.cells().eq(&first) {
            lines.warn("this row repeats the header, and was read as data");
        }
        check_unquoted(&rows)?;
        fields.clear();
        for (column, &index) in columns.iter().zip(&indices) {
            let Some(field) = rows.fields.get(index) else {
                let hint = if first.len() == 1 { "; is the --delimiter another?" } else { "" };
                bail!("there is no column {} for the {}{hint}", index + 1, column.role);
            };
            fields.push(field.clone());
        }
        let record = Record { bytes: &rows.bytes, fields: &fields, line: lines.record_line() };
        each(record)?;
        if !options.raw
            && let Some(doubt) = record.doubt()
        {
            lines.warn(doubt);
        }
        let is_padded =
            |nth: usize| columns[nth].numbers.is_none() && record.bytes(nth).starts_with(b" ");
        if !options.raw && (1..columns.len()).any(is_padded) {
            lines.warn("a field starts with a space, which was kept");
        }
        if rows.fields.len() < first_row_len && !is_ragged {
            lines.warn("this row has fewer columns than the first, and was read as data");
        }
        more = rows.advance(lines)?;
    }
    Ok(())
}

/// Reads the line `sep=;` with which a file tells spreadsheets its delimiter.
fn take_declared_delimiter(lines: &mut Lines<'_>) -> Result<Option<Delimiter>> {
    match *lines.head()? {
        [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..]
            if DELIMITERS.contains(&Delimiter::Byte(delimiter)) =>
        {
            lines.advance()?;
            Ok(Some(Delimiter::Byte(delimiter)))
        }
        _ => Ok(None),
    }
}

/// Refuses to let a column that the user did not pick fall on one that they did.
fn check_distinct(columns: &[Column], indices: &[usize]) -> Result<()> {
    for (column, index) in columns.iter().zip(indices).filter(|(column, _)| !column.is_chosen()) {
        let shared = indices.iter().filter(|other| *other == index).count() > 1;
        ensure!(!shared, "say which column holds the {0} with --{0}", column.role);
    }
    Ok(())
}

/// Refuses a wanted field in quotes, which may or may not be part of it.
fn check_unquoted(rows: &Rows, columns: &[Column], indices: &[usize]) -> Result<()> {
    for (column, &index) in columns.iter().zip(indices) {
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

/// Decides that a `first` row of which the user has said nothing is not a header, or asks.
fn check_is_data(
    lines: &mut Lines<'_>,
    first: &[Vec<u8>],
    (format, delimiter): (Format, Delimiter),
    columns: &[Column],
    indices: &[usize],
) -> Result<()> {
    let numeric = columns.iter().zip(indices).find(|(column, _)| column.numbers.is_some());
    match numeric {
        // A missing column is about to be reported.
        Some((column, &index)) => {
            first.get(index).map_or(Ok(()), |cell| column.check_not_a_name(cell))?
        }
        // Key TAB value is what `colex list` prints, and it has no header. Nor has a hosts file.
        None if delimiter == Delimiter::Blanks
            || format == Format::Tsv && !columns.iter().any(Column::is_chosen) =>
        {
            lines.warn("the first row was read as data; say so with --no-header, or use --header");
        }
        None => bail!(
            "is the row that starts with {} a header? Use --header or --no-header, or pick \
             columns by name",
            quote(&first[0])
        ),
    }
    Ok(())
}
