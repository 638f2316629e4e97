//! Comment lines: skipping those that the user has described, and noticing others.

/// What comments commonly start with.
const MARKS: [&str; 6] = ["#", "//", ";", "--", "%", "!"];
/// The marks that are also common at the start of real data, as in a list of tokens.
const AMBIGUOUS_MARKS: [&str; 4] = [";", "--", "%", "!"];
/// This many lines that look like comments are worth a warning.
const MANY: u64 = 3;

#[derive(Clone, Default)]
pub struct Comments {
    prefixes: Vec<String>,
    /// Whether blanks may stand before a prefix.
    may_be_indented: bool,
    /// For each of the marks: the lines that look like its comments, and the number of the first.
    suspects: [(u64, u64); MARKS.len()],
    /// The number of the first line that was read as data.
    first_data_line: Option<u64>,
    /// The number of the last line that starts with a mark but is evidently data.
    last_cleared_line: Option<u64>,
}

impl Comments {
    pub fn new(prefixes: &[String], may_be_indented: bool) -> Self {
        Self { prefixes: prefixes.to_vec(), may_be_indented, ..Self::default() }
    }

    /// Whether `text` starts with one of the user's prefixes.
    #[inline]
    pub fn starts(&self, text: &[u8]) -> bool {
        let text = if self.may_be_indented { text.trim_ascii_start() } else { text };
        self.prefixes.iter().any(|prefix| text.starts_with(prefix.as_bytes()))
    }

    /// Notes that the line with `number` is read as data. `has_columns` tells whether it has the
    /// several columns that the other lines have.
    #[inline]
    pub fn observe(&mut self, line: &[u8], number: u64, has_columns: impl FnOnce() -> bool) {
        let is_first = *self.first_data_line.get_or_insert(number) == number;
        if line.first().is_some_and(u8::is_ascii_punctuation)
            && let Some(mark) = suspected_mark(line)
        {
            let (count, first) = &mut self.suspects[mark];
            // A file that has comments nearly always starts with one.
            let is_scattered = *count == 0 && !is_first;
            if AMBIGUOUS_MARKS.contains(&MARKS[mark]) && (is_scattered || has_columns()) {
                self.last_cleared_line = Some(number);
                return;
            } else if *count == 0 {
                *first = number;
            }
            *count += 1;
        }
    }

    /// Returns what to say if many lines looked like comments, and the number of the first.
    pub fn warning(&self) -> Option<(u64, String)> {
        let (mark, (count, first)) =
            MARKS.iter().zip(self.suspects).max_by_key(|(_, (count, _))| *count)?;
        let text =
            format!("{count} lines look like comments, and were read as data; {}", advice(mark));
        (count >= MANY).then_some((first, text))
    }

    /// Returns what to do about the `line` with `number`, if it may be a comment.
    pub fn advice_for(&self, line: &[u8], number: u64) -> Option<String> {
        let mark = suspected_mark(line).filter(|_| self.last_cleared_line != Some(number))?;
        Some(advice(MARKS[mark]))
    }
}

fn advice(mark: &str) -> String {
    format!("--comment='{mark}' skips lines that start so")
}

/// Returns the number of the mark that makes `line` look like a comment. A hashtag or a colour does
/// not: a comment is empty or has words in it.
fn suspected_mark(line: &[u8]) -> Option<usize> {
    MARKS.iter().position(|mark| {
        let Some(rest) = line.strip_prefix(mark.as_bytes()) else { return false };
        rest.is_empty()
            || rest.starts_with(b" ")
            || rest.iter().filter(|&&byte| byte == b' ').count() > 1
    })
}
