//! What it means to ignore something, and where words end, for a small alphabet that is written out here.

use std::ops::Range;

/// A character, then what it folds to by case, by accents, by both, and loosely.
const FOLDS: [(char, [&str; 4]); 22] = [
    ('A', ["a", "A", "a", "a"]),
    ('B', ["b", "B", "b", "b"]),
    ('á', ["á", "a", "a", "a"]),
    ('Á', ["á", "A", "a", "a"]),
    ('ạ', ["ạ", "a", "a", "a"]),
    ('é', ["é", "e", "e", "e"]),
    ('\u{301}', ["\u{301}", "", "", ""]),
    ('\u{1dc0}', ["\u{1dc0}", "", "", ""]),
    ('ł', ["ł", "l", "l", "l"]),
    ('Ł', ["ł", "L", "l", "l"]),
    ('\u{212a}', ["k", "K", "k", "k"]),
    ('K', ["k", "K", "k", "k"]),
    ('ß', ["ß", "ß", "ß", "ss"]),
    ('ẞ', ["ß", "ẞ", "ß", "ss"]),
    ('Ǽ', ["ǽ", "Æ", "æ", "ae"]),
    ('ｂ', ["ｂ", "ｂ", "ｂ", "b"]),
    ('ラ', ["ラ", "ラ", "ラ", "ら"]),
    ('․', ["․", "․", "․", "."]),
    ('\u{200c}', ["\u{200c}", "\u{200c}", "\u{200c}", ""]),
    ('ـ', ["ـ", "ـ", "ـ", ""]),
    ('하', ["하", "\u{1112}\u{1161}", "\u{1112}\u{1161}", "\u{1112}\u{1161}"]),
    ('한', ["한", HAN_IN_LETTERS, HAN_IN_LETTERS, HAN_IN_LETTERS]),
];
const HAN_IN_LETTERS: &str = "\u{1112}\u{1161}\u{11ab}";

/// Where accents are ignored, the first two of these are the third.
const SYLLABLES: [[char; 3]; 2] = [['\u{1112}', '\u{1161}', '하'], ['하', '\u{11ab}', '한']];

/// The pieces that keys are made of. Two of the stray bytes together are `é`.
pub fn pieces() -> Vec<Vec<u8>> {
    let plain = "abelks .水𝄞ら\u{1112}\u{1161}\u{11ab}".chars();
    let characters = plain.chain(FOLDS.map(|fold| fold.0)).map(|c| c.to_string().into_bytes());
    characters.chain([vec![0xff], vec![0xc3], vec![0xa9], vec![0xf0, 0x9d]]).collect()
}

/// A character, or a stray byte.
pub type Unit = Result<char, u8>;

pub fn characters(text: &[u8]) -> Vec<(Unit, Range<usize>)> {
    let (mut all, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let first = text[at..].utf8_chunks().next().unwrap().valid().chars().next();
        let len = first.map_or(1, char::len_utf8);
        all.push((first.ok_or(text[at]), at..at + len));
        at += len;
    }
    all
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ignored {
    Nothing,
    Case,
    Accents,
    Both,
    Loose,
}

impl Ignored {
    pub const ALL: [Self; 5] = [Self::Nothing, Self::Case, Self::Accents, Self::Both, Self::Loose];

    pub fn apply(self, query: colex::Query) -> colex::Query {
        let query = query.ignore_case(matches!(self, Self::Case | Self::Both));
        query.ignore_accents(matches!(self, Self::Accents | Self::Both)).loose(self == Self::Loose)
    }

    pub fn fold(self, text: &[u8]) -> Vec<Unit> {
        let mut parts = Vec::new();
        for (unit, _) in characters(text) {
            match (FOLDS.iter().find(|fold| Ok(fold.0) == unit), self) {
                (_, Self::Nothing) | (None, Self::Accents) => parts.push(unit),
                (Some((_, folds)), _) => parts.extend(folds[self as usize - 1].chars().map(Ok)),
                (None, _) => parts.push(unit.map(|c| c.to_ascii_lowercase())),
            }
        }
        let mut folded = Vec::new();
        for part in parts {
            let joins = |[first, second, _]: &&[char; 3]| {
                folded.last() == Some(&Ok(*first)) && part == Ok(*second)
            };
            match SYLLABLES
                .iter()
                .find(joins)
                .filter(|_| !matches!(self, Self::Nothing | Self::Case))
            {
                Some(&[.., whole]) => *folded.last_mut().unwrap() = Ok(whole),
                None => folded.push(part),
            }
        }
        folded
    }

    /// What literal conditions compare: bytes, unless something is ignored.
    pub fn literal(self, text: &[u8]) -> Vec<Unit> {
        if self == Self::Nothing {
            text.iter().copied().map(Err).collect()
        } else {
            self.fold(text)
        }
    }

    /// The places at which `text` can be cut: where something that is not ignored starts, and the end.
    pub fn cuts(self, text: &[u8]) -> Vec<usize> {
        if self == Self::Nothing {
            return (0..=text.len()).collect();
        }
        let adds_a_unit = |at: &Range<usize>| {
            self.fold(&text[..at.end]).len() > self.fold(&text[..at.start]).len()
        };
        let starts = characters(text).into_iter().map(|(_, at)| at).filter(adds_a_unit);
        starts.map(|at| at.start).chain([text.len()]).collect()
    }

    /// The cuts of `text` that `keep` allows, each as the number of units before it.
    pub fn units_before(self, text: &[u8], keep: impl Fn(usize) -> bool) -> Vec<usize> {
        let cuts = self.cuts(text).into_iter().map(|at| (at, self.literal(&text[..at]).len()));
        // An accent at the very start belongs to no character.
        cuts.filter(|&(at, units)| keep(if units == 0 && at < text.len() { 0 } else { at }))
            .map(|(_, units)| units)
            .collect()
    }
}

fn is_attached(unit: Unit) -> bool {
    // Some of the stray bytes together are the last of these.
    matches!(unit, Ok('\u{301}' | '\u{1dc0}' | '\u{200c}' | '\u{1da69}'))
}

/// Whether the place `at` lies between two characters of `text`, and not within a word.
fn is_word_boundary(text: &[u8], at: usize) -> bool {
    let all = characters(text);
    let Some(next) = all.iter().position(|(_, bytes)| bytes.start == at).filter(|&next| next > 0)
    else {
        return false;
    };
    let is_spaced_letter =
        |unit: Unit| unit.is_ok_and(|c| c.is_alphanumeric() && !"水らラ".contains(c));
    let before = all[..next].iter().map(|(unit, _)| *unit).rfind(|&unit| !is_attached(unit));
    let is_within_a_word = is_spaced_letter(all[next].0) && before.is_some_and(is_spaced_letter);
    !is_attached(all[next].0) && !is_within_a_word
}

/// The same, or whether that holds before what is `ignored` there. The start of the text then counts.
pub fn is_word_boundary_ignoring(text: &[u8], at: usize, ignored: Ignored) -> bool {
    let before = characters(text).into_iter().filter(|(_, bytes)| bytes.end <= at).rev();
    let mut passed = before.take_while(|(_, bytes)| ignored.fold(&text[bytes.clone()]).is_empty());
    is_word_boundary(text, at)
        || at < text.len()
            && passed.any(|(_, bytes)| bytes.start == 0 || is_word_boundary(text, bytes.start))
}

/// The runs of letters in `text`, with their marks.
pub fn words(text: &[u8]) -> Vec<Vec<u8>> {
    let mut words = vec![Vec::new()];
    for (unit, at) in characters(text) {
        let word = words.last_mut().unwrap();
        if unit.is_ok_and(char::is_alphanumeric) || is_attached(unit) && !word.is_empty() {
            word.extend(&text[at]);
        } else {
            words.push(Vec::new());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The distance from each prefix of `key` to `text`, by the whole table.
pub fn edit_distances(key: &[Unit], text: &[Unit], swaps: bool) -> Vec<u32> {
    let mut table = vec![vec![0; text.len() + 1]; key.len() + 1];
    for i in 0..=key.len() {
        for j in 0..=text.len() {
            let mut least = (i + j) as u32;
            if i > 0 && j > 0 {
                let replaced = table[i - 1][j - 1] + u32::from(key[i - 1] != text[j - 1]);
                least = replaced.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
            }
            if swaps && i > 1 && j > 1 && [key[i - 1], key[i - 2]] == text[j - 2..j] {
                least = least.min(table[i - 2][j - 2] + 1);
            }
            table[i][j] = least;
        }
    }
    table.iter().map(|row| row[text.len()]).collect()
}
