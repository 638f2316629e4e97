//! The ranking rule of `autocomplete` by brute force, for a small alphabet that is written out here.
//!
//! It scores every name of every record, and tries every way to place the typed words.

use std::cmp::Reverse;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Small,
    Capital,
    Digit,
    /// A word by itself.
    Alone,
    Sign,
    Space,
}

/// Each character, its sort, the letters that it stands for, and its accent.
const ALPHABET: [(&str, Sort, &str, Option<char>); 24] = [
    ("a", Sort::Small, "a", None),
    ("b", Sort::Small, "b", None),
    ("n", Sort::Small, "n", None),
    ("s", Sort::Small, "s", None),
    (" ", Sort::Space, "", None),
    ("A", Sort::Capital, "a", None),
    ("S", Sort::Capital, "s", None),
    ("-", Sort::Sign, "-", None),
    ("á", Sort::Small, "a", Some('´')),
    ("a\u{301}", Sort::Small, "a", Some('´')),
    ("Ñ", Sort::Capital, "n", Some('~')),
    ("ß", Sort::Small, "ss", Some('ß')),
    ("1", Sort::Digit, "1", None),
    ("2", Sort::Digit, "2", None),
    ("+", Sort::Sign, "+", None),
    ("–", Sort::Sign, "-", None),
    (",", Sort::Space, "", None),
    ("ж", Sort::Small, "ж", None),
    ("水", Sort::Alone, "水", None),
    ("パ", Sort::Alone, "は", Some('゜')),
    ("は", Sort::Alone, "は", None),
    ("도", Sort::Alone, "ㄷㅗ", None),
    ("돗", Sort::Alone, "ㄷㅗㅅ", None),
    ("솨", Sort::Alone, "ㅅㅗㅏ", None),
];

pub const ALPHABET_LEN: usize = ALPHABET.len();

/// A text as indices into the alphabet.
pub type Spelling = Vec<usize>;

pub fn written(text: &Spelling) -> String {
    text.iter().map(|&index| ALPHABET[index].0).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Start {
    No,
    AfterGap,
    AtCapital,
    Otherwise,
}

struct Letter {
    letter: char,
    start: Start,
    is_alone: bool,
}

/// A sign, or a letter and its accent.
type Mark = (char, Option<char>);

#[derive(Default)]
struct Split {
    letters: Vec<Letter>,
    /// Each with the number of letters before it, and whether a space is between it and those.
    marks: Vec<(Mark, usize, bool)>,
    ends_in_gap: bool,
}

fn split(text: &Spelling) -> Split {
    use Sort::*;
    let sort = |at: usize| text.get(at).map_or(Space, |&index| ALPHABET[index].1);
    let mut out = Split::default();
    for (at, &index) in text.iter().enumerate() {
        let (_, _, letters, accent) = ALPHABET[index];
        let before = out.letters.len();
        let start = match (sort(at.wrapping_sub(1)), sort(at), sort(at + 1)) {
            (_, Space, _) => continue,
            (_, Sign, _) => {
                let mut earlier = (0..at).rev().map(sort).skip_while(|&sort| sort == Sign);
                let follows_space = earlier.next().is_none_or(|sort| sort == Space);
                out.marks.push(((letters.chars().next().unwrap(), None), before, follows_space));
                continue;
            }
            (Space | Sign, ..) => Start::AfterGap,
            (Small, Capital, _) | (Capital, Capital, Small) => Start::AtCapital,
            (Small | Capital, Small | Capital, _) | (Digit, Digit, _) => Start::No,
            _ => Start::Otherwise,
        };
        for (nth, letter) in letters.chars().enumerate() {
            let start = if nth == 0 { start } else { Start::No };
            out.letters.push(Letter { letter, start, is_alone: sort(at) == Alone });
        }
        out.marks
            .extend(accent.map(|_| ((letters.chars().last().unwrap(), accent), before, false)));
    }
    out.ends_in_gap = matches!(sort(text.len().wrapping_sub(1)), Space | Sign);
    out
}

impl Split {
    fn chars(&self, from: usize, to: usize) -> Vec<char> {
        self.letters[from..to].iter().map(|letter| letter.letter).collect()
    }

    fn is_boundary(&self, at: usize) -> bool {
        self.letters.get(at).is_none_or(|letter| letter.start != Start::No)
    }

    fn has_at_a_word_start(&self, letters: &[char]) -> bool {
        let len = self.letters.len();
        (0..len).any(|at| self.is_boundary(at) && self.chars(at, len).starts_with(letters))
    }
}

#[derive(Clone, Default)]
struct TypedWord {
    letters: Vec<char>,
    alone: Vec<bool>,
    marks: BTreeSet<Mark>,
    is_finished: bool,
}

impl TypedWord {
    fn typos(&self) -> usize {
        let most = if self.alone.contains(&true) { 1 } else { 2 };
        if self.letters.iter().any(char::is_ascii_digit) {
            0
        } else {
            most.min(self.letters.len() / 4)
        }
    }

    fn may_be_inside(&self) -> bool {
        let has_hangul = self.letters.iter().any(|letter| ('ㄱ'..='ㅣ').contains(letter));
        (self.letters.len() >= 3 || self.alone.contains(&true)) && !self.alone[0] && !has_hangul
    }
}

fn typed_words(text: &Split, has_weights: bool) -> Vec<TypedWord> {
    let mut words: Vec<TypedWord> = Vec::new();
    let mut word_of_letter = Vec::new();
    for letter in &text.letters {
        if matches!(letter.start, Start::AfterGap | Start::AtCapital) {
            words.push(TypedWord { is_finished: true, ..TypedWord::default() });
        }
        let word = words.last_mut().unwrap();
        word.letters.push(letter.letter);
        word.alone.push(letter.is_alone);
        word_of_letter.push(words.len() - 1);
    }
    if let Some(last) = words.last_mut() {
        last.is_finished = text.ends_in_gap || !has_weights && last.letters.len() >= 4;
        for &(mark, at, follows_space) in &text.marks {
            let is_trailing = mark.1.is_none() && !follows_space || at == text.letters.len();
            words[word_of_letter[at - usize::from(is_trailing)]].marks.insert(mark);
        }
    }
    words
}

/// The optimal string alignment distance.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            table[i][j] = if i == 0 || j == 0 {
                i + j
            } else {
                let replaced = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
                let is_swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                let swapped = if is_swap { table[i - 2][j - 2] + 1 } else { usize::MAX };
                replaced.min(swapped).min(table[i - 1][j] + 1).min(table[i][j - 1] + 1)
            };
        }
    }
    table[a.len()][b.len()]
}

/// Cost, missing marks, unmatched letters, partial words, context words, and starting elsewhere.
type Penalty = [usize; 6];

/// A text and a name that both repeat a word can be matched in exponentially many ways. The model
/// gives up on those, and the engine settles for the best way that it finds in a few steps.
#[derive(Debug)]
pub struct TooManyWays;

/// The seeded tests have to compare every case, whereas the fuzzer has to be quick.
const MAX_WAYS: usize = if cfg!(test) { 100_000 } else { 500 };

struct Scoring<'s> {
    words: &'s [TypedWord],
    name: Split,
    contexts: &'s [Split],
    typos: bool,
    has_weights: bool,
}

impl Scoring<'_> {
    /// The cost of the typed words `run` at the letters `from..to` of the name.
    fn cost(&self, run: &[TypedWord], from: usize, to: usize) -> Option<usize> {
        let mut joined = TypedWord::default();
        for word in run {
            joined.letters.extend(&word.letters);
            joined.alone.extend(&word.alone);
        }
        if joined.letters.len().abs_diff(to - from) > 2 {
            return None;
        }
        let (typed, stretch) = (&joined.letters, self.name.chars(from, to));
        if !self.name.is_boundary(from) {
            let has_gap =
                self.name.letters[from..to].iter().any(|letter| letter.start == Start::AfterGap);
            let is_allowed = run.len() == 1 && joined.may_be_inside() && !has_gap;
            return (is_allowed && *typed == stretch && !self.name.has_at_a_word_start(typed))
                .then_some(1);
        }
        let allowed = match joined.typos() {
            _ if !self.typos || typed[0].len_utf8() != stretch[0].len_utf8() => 0,
            _ if run.len() > 1 && run.len() < self.words.len() => 0,
            typos if run.len() > 1 || typed[0] != stretch[0] => typos.min(1),
            typos => typos,
        };
        Some(distance(typed, &stretch)).filter(|&edits| edits <= allowed).map(|edits| 2 * edits)
    }

    /// Each way for the typed words `first..=last` to match: its penalty, the number of letters that
    /// it matches, and the letters of the words that it uses.
    fn placements(&self, first: usize, last: usize) -> Vec<(Penalty, usize, [usize; 2])> {
        let (name, run) = (&self.name, &self.words[first..=last]);
        let marks = || run.iter().flat_map(|word| &word.marks);
        let mut all = Vec::new();
        let is_context = |context: &Split| context.has_at_a_word_start(&run[0].letters);
        if first > 0 && first == last && self.contexts.iter().any(is_context) {
            all.push(([0, marks().count(), 0, 0, 1, 0], 0, [0, 0]));
        }
        for from in 0..name.letters.len() {
            for to in from + 1..=name.letters.len() {
                let Some(cost) = self.cost(run, from, to) else { continue };
                let left = (0..=from).rfind(|&at| name.is_boundary(at)).unwrap();
                let right = (to..).find(|&at| name.is_boundary(at)).unwrap();
                let has = |mark: Mark| {
                    let range = if mark.1.is_some() { from..to } else { left..right + 1 };
                    name.marks.iter().any(|&(other, at, _)| other == mark && range.contains(&at))
                };
                let missing = marks().filter(|&&mark| !has(mark)).count();
                let is_partial =
                    (self.words[last].is_finished || cost >= 2) && (cost == 1 || right > to);
                let is_elsewhere = !self.has_weights && first == 0 && from > 0;
                all.push((
                    [cost, missing, 0, is_partial.into(), 0, is_elsewhere.into()],
                    to - from,
                    [left, right],
                ));
            }
        }
        all
    }

    fn best(&self) -> Result<Option<Penalty>, TooManyWays> {
        // Each state is a penalty, the matched letters, the used letters, and whether one word is inside.
        let mut states = vec![BTreeSet::new(); self.words.len() + 1];
        states[0].insert(([0; 6], 0, Vec::<[usize; 2]>::new(), false));
        for first in 0..self.words.len() {
            if states[first].len() > MAX_WAYS {
                return Err(TooManyWays);
            }
            for last in
                (first..self.words.len()).filter(|_| !states[first].is_empty()).collect::<Vec<_>>()
            {
                for (penalty, letters, [left, right]) in self.placements(first, last) {
                    for (sum, matched, mut used, has_inside) in states[first].clone() {
                        let is_inside = penalty[0] == 1;
                        if used.iter().all(|&[l, r]| r <= left || right <= l)
                            && !(is_inside && has_inside)
                        {
                            used.push([left, right]);
                            used.sort();
                            let sum = std::array::from_fn(|field| sum[field] + penalty[field]);
                            states[last + 1].insert((
                                sum,
                                matched + letters,
                                used,
                                is_inside || has_inside,
                            ));
                        }
                    }
                }
            }
        }
        let finish = |(mut penalty, matched, ..): (Penalty, usize, _, _)| {
            penalty[2] = (matched < self.name.letters.len()).into();
            penalty
        };
        Ok(states.pop().unwrap().into_iter().map(finish).min())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub name: Spelling,
    pub weight: Option<i64>,
    pub aliases: Vec<Spelling>,
    pub contexts: Vec<Spelling>,
    pub shelves: Vec<u8>,
    pub value: String,
}

/// A main name, the alias that matched, and the value.
pub type Row = (String, Option<String>, String);

/// All results for `text`, best first. The `shelves` are a filter unless there are none.
pub fn by_scanning(
    records: &[Record],
    text: &Spelling,
    typos: bool,
    shelves: &[u8],
) -> Result<Vec<Row>, TooManyWays> {
    let has_weights = records.iter().any(|record| record.weight.is_some());
    let typed = split(text);
    let words = typed_words(&typed, has_weights);
    let mut results = Vec::new();
    for record in records {
        let contexts = Vec::from_iter(record.contexts.iter().map(split));
        let score = |name: &Spelling| {
            let name = split(name);
            if words.is_empty() {
                let has = |mark| name.marks.iter().any(|other| other.0 == mark);
                return Ok(typed.marks.iter().all(|mark| has(mark.0)).then_some([0; 6]));
            }
            Scoring { words: &words, name, contexts: &contexts, typos, has_weights }.best()
        };
        let aliases = record.aliases.iter().filter(|alias| !alias.is_empty());
        let names =
            aliases.map(|alias| (alias, Some(written(alias)))).chain([(&record.name, None)]);
        let mut scored = Vec::new();
        for (name, alias) in names {
            scored.extend(score(name)?.map(|penalty| (penalty, alias)));
        }
        let best = scored.into_iter().min();
        if shelves.is_empty() || record.shelves.iter().any(|shelf| shelves.contains(shelf)) {
            results.extend(best.map(|(penalty, alias)| (penalty, alias, record)));
        }
    }
    results.sort_by_cached_key(|(penalty, alias, record)| {
        let name = written(&record.name);
        (*penalty, alias.is_some(), Reverse(record.weight), name.chars().count(), name)
    });
    let level = |penalty: &Penalty| [0, 1, 2, 2].get(penalty[0]).copied().unwrap_or(3);
    if let Some(best) = results.first().map(|result| level(&result.0)).filter(|_| words.len() >= 3)
    {
        results.retain(|result| level(&result.0) == best);
    }
    let rows = results.into_iter();
    Ok(rows
        .map(|(_, alias, record)| (written(&record.name), alias, record.value.clone()))
        .collect())
}
