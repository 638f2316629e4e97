//! Comment lines: skipping those that the user has described, and noticing others.

/// What comments commonly start with.
const MARKS: [&str; 6] = ["#", "//", ";", "--", "%", "!"];
/// So many lines that look like comments are worth a warning.
const MANY: u64 = 3;

#[derive(Clone, Default)]
pub struct Comments {
    prefixes: Vec<String>,
    /// Whether blanks may stand before a prefix.
    may_be_indented: bool,
    /// For each of the marks: the lines that look like its comments, and the number of the first.
    suspects: [(u64, u64); MARKS.len()],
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

    /// Notes that the line with `number` is read as data.
    #[inline]
    pub fn observe(&mut self, line: &[u8], number: u64) {
        if line.first().is_some_and(u8::is_ascii_punctuation)
            && let Some(mark) = suspected_mark(line)
        {
            let (count, first) = &mut self.suspects[mark];
            if *count == 0 {
                *first = number;
            }
            *count += 1;
        }
    }

    /// What to say if many lines looked like comments, and the number of the first.
    pub fn warning(&self) -> Option<(u64, String)> {
        let (mark, (count, first)) =
            MARKS.iter().zip(self.suspects).max_by_key(|(_, (count, _))| *count)?;
        let text =
            format!("{count} lines look like comments, and were read as data; {}", advice(mark));
        (count >= MANY).then_some((first, text))
    }
}

/// What to do about `line`, if it looks like a comment.
pub fn advice_for(line: &[u8]) -> Option<String> {
    suspected_mark(line).map(|mark| advice(MARKS[mark]))
}

fn advice(mark: &str) -> String {
    format!("--comment='{mark}' skips lines that start so")
}

/// The number of the mark that makes `line` look like a comment. A hashtag or a colour does not:
/// a comment is empty or has words in it.
fn suspected_mark(line: &[u8]) -> Option<usize> {
    MARKS.iter().position(|mark| {
        let Some(rest) = line.strip_prefix(mark.as_bytes()) else { return false };
        rest.is_empty()
            || rest.starts_with(b" ")
            || rest.iter().filter(|&&byte| byte == b' ').count() > 1
    })
}
