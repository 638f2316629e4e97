//! Working out from its first lines what separates a table's columns and where its header is.

use anyhow::{Result, bail};

use super::comments::Comments;
use super::limits::Limits;
use super::lines::Ending;
use super::rows::Rows;
use super::{Column, Delimiter, Lines, quote};

/// The delimiters that CSV is saved with, likeliest first.
pub const DELIMITERS: &[Delimiter] =
    &[Delimiter::Text(","), Delimiter::Text(";"), Delimiter::Text("\t"), Delimiter::Text("|")];

/// Returns the one of the usual [`DELIMITERS`] that is `byte`.
pub fn usual_delimiter(byte: u8) -> Option<Delimiter> {
    let is_it =
        |usual: &Delimiter| matches!(usual, Delimiter::Text(text) if text.as_bytes() == [byte]);
    DELIMITERS.iter().copied().find(is_it)
}

/// How many rows are looked at.
const SAMPLE_ROWS: usize = 100;
/// No name of a column is longer than this, so no more of a cell is kept.
const CELL_BYTES: usize = 1 << 12;

/// The first rows of a table, as they read with one delimiter.
pub struct Sample {
    pub delimiter: Delimiter,
    rows: Vec<Vec<Vec<u8>>>,
}

impl Sample {
    pub fn new(head: &[u8], comments: &Comments, limits: Limits, mut reader: Rows) -> Self {
        let mut lines = Lines::over(String::new(), Box::new(head), Ending::Any, limits);
        lines.comments = comments.clone();
        let mut rows = Vec::new();
        while rows.len() < SAMPLE_ROWS {
            match reader.advance(&mut lines) {
                Ok(true) => rows.push(names_in(&reader)),
                // Too many fields are no sign of a wrong delimiter, and are refused later.
                Err(_) if limits.check_fields(reader.fields.len()).is_err() => {
                    rows.push(names_in(&reader));
                    break;
                }
                // With the wrong delimiter, quotes seem misplaced. Real faults show up later.
                Err(_) => rows.push(Vec::new()),
                Ok(false) => break,
            }
        }
        Self { delimiter: reader.delimiter, rows }
    }

    pub fn first_row_len(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    /// How well its delimiter fits: the rows that it splits, and then the cells in those.
    fn fit(&self) -> (usize, usize) {
        let split = self.rows.iter().filter(|row| row.len() > 1);
        (split.clone().count(), split.map(Vec::len).sum())
    }

    pub fn splits_half_of_the_rows(&self) -> bool {
        let (split_rows, _) = self.fit();
        split_rows > 0 && 2 * split_rows >= self.rows.len()
    }

    fn is_regular(&self) -> bool {
        self.first_row_len() > 1 && self.rows.iter().all(|row| row.len() == self.first_row_len())
    }
}

/// The cells of the current row, as far as they can be names.
pub fn names_in(rows: &Rows) -> Vec<Vec<u8>> {
    rows.cells().map(|cell| cell[..cell.len().min(CELL_BYTES)].to_vec()).collect()
}

/// The sample with the delimiter of a table whose `columns` are not picked by name.
pub fn find_delimiter<'s>(samples: &'s [Sample], columns: &[Column]) -> Result<&'s Sample> {
    let regular: Vec<_> = samples.iter().filter(|sample| sample.is_regular()).collect();
    match regular[..] {
        [] => Ok(likeliest(samples, columns)),
        [only] => Ok(only),
        [one, other, ..] => bail!(
            "either {} or {} could separate the columns; say which with --delimiter",
            one.delimiter,
            other.delimiter
        ),
    }
}

/// The delimiter of a table whose header has the names of `columns`, and the number of rows, such
/// as a title, above that header.
pub fn find_header(samples: &[Sample], columns: &[Column]) -> Result<(Delimiter, usize)> {
    let names = || columns.iter().filter_map(Column::name);
    let has = |row: &[Vec<u8>], name| row.iter().any(|cell| is_called(cell, name));
    let headers = samples.iter().filter_map(|sample| {
        let above = sample.rows.iter().position(|row| names().all(|name| has(row, name)))?;
        Some((above, sample))
    });
    let best =
        headers.min_by_key(|&(above, sample)| (above, std::cmp::Reverse(sample.rows[above].len())));
    if let Some((above, sample)) = best {
        return Ok((sample.delimiter, above));
    }

    // The row most like a header tells the user what there is to pick from.
    let rows = samples.iter().flat_map(|sample| &sample.rows).rev();
    let likeness = |row: &&Vec<_>| (names().filter(|name| has(row, name)).count(), row.len());
    let Some(row) = rows.max_by_key(likeness) else { return Ok((samples[0].delimiter, 0)) };
    let missing: Vec<_> =
        names().filter(|name| !has(row, name)).map(|n| format!("{n:?}")).collect();
    let cells: Vec<_> = row.iter().map(|cell| quote(cell)).collect();
    bail!("no header has a column {}; the likeliest has {}", missing.join(" or "), cells.join(", "))
}

/// The index of the column `name` in a `header`. An exact match wins over a loose one.
pub fn find_column(header: &[Vec<u8>], name: &str) -> Result<usize> {
    let indices = |test: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
        (0..header.len()).filter(|&at| test(&header[at])).collect()
    };
    let exact = indices(&|cell| cell == name.as_bytes());
    let found = if exact.is_empty() { indices(&|cell| is_called(cell, name)) } else { exact };
    match found[..] {
        [] => bail!("there is no column {name:?}"),
        [only] => Ok(only),
        [one, other, ..] => {
            bail!(
                "columns {} and {} are both called {name:?}; pick one by number",
                one + 1,
                other + 1
            )
        }
    }
}

/// Whether a cell of a header is `name`, but for case, and space and quotes around it.
fn is_called(cell: &[u8], name: &str) -> bool {
    let fold = |text: &str| {
        text.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{feff}').to_lowercase()
    };
    fold(&String::from_utf8_lossy(cell)) == fold(name)
}

/// The first row decides, unless another delimiter fits the rows better: the first may be a title.
fn likeliest<'s>(samples: &'s [Sample], columns: &[Column]) -> &'s Sample {
    let by_first_row = widest(samples);
    let may_be_one_column = matches!(columns, [only] if !only.is_chosen());
    if may_be_one_column && by_first_row.first_row_len() <= 1 {
        return by_first_row;
    }
    let rivals = samples.iter().filter(|sample| sample.splits_half_of_the_rows());
    rivals.fold(by_first_row, |best, rival| if rival.fit() > best.fit() { rival } else { best })
}

fn widest(samples: &[Sample]) -> &Sample {
    let wider = |best: &Sample, next: &Sample| next.first_row_len() > best.first_row_len();
    samples.iter().fold(&samples[0], |best, next| if wider(best, next) { next } else { best })
}
