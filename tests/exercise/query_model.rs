//! What a query means, by plain scans over a small alphabet whose foldings are written out here.

use std::cmp::Reverse;
use std::ops::{Bound, Range, RangeBounds};

use colex::{AnyDictionary, AnyValue, Entries, Query};
use fastrand::Rng;

/// A character, then what it folds to by case, by accents, and by both.
const FOLDS: [(char, &str, &str, &str); 15] = [
    ('A', "a", "A", "a"),
    ('B', "b", "B", "b"),
    ('á', "á", "a", "a"),
    ('Á', "á", "A", "a"),
    ('ạ', "ạ", "a", "a"),
    ('é', "é", "e", "e"),
    ('\u{301}', "\u{301}", "", ""),
    ('\u{1dc0}', "\u{1dc0}", "", ""),
    ('ł', "ł", "l", "l"),
    ('Ł', "ł", "L", "l"),
    ('\u{212a}', "k", "K", "k"),
    ('K', "k", "K", "k"),
    ('ẞ', "ß", "ẞ", "ß"),
    ('하', "하", "\u{1112}\u{1161}", "\u{1112}\u{1161}"),
    ('한', "한", "\u{1112}\u{1161}\u{11ab}", "\u{1112}\u{1161}\u{11ab}"),
];

/// The pieces that keys are made of. Two of the stray bytes together are `é`.
pub fn pieces() -> Vec<Vec<u8>> {
    let plain = "abelkß水𝄞\u{1112}\u{1161}\u{11ab}".chars();
    let characters = plain.chain(FOLDS.map(|fold| fold.0)).map(|c| c.to_string().into_bytes());
    characters.chain([vec![0xff], vec![0xc3], vec![0xa9], vec![0xf0, 0x9d]]).collect()
}

/// A character, or a stray byte.
type Unit = Result<char, u8>;

fn characters(text: &[u8]) -> Vec<(Unit, Range<usize>)> {
    let (mut all, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let first = text[at..].utf8_chunks().next().unwrap().valid().chars().next();
        let len = first.map_or(1, char::len_utf8);
        all.push((first.ok_or(text[at]), at..at + len));
        at += len;
    }
    all
}

#[derive(Clone, Debug)]
pub enum Condition {
    Equals(Vec<u8>),
    StartsWith(Vec<u8>),
    EndsWith(Vec<u8>),
    Contains(Vec<u8>),
    PrefixOf(Vec<u8>),
    SuffixOf(Vec<u8>),
    Glob(Vec<Wildcard>),
    /// Pieces of text that a key has in this order, with exactly so many characters between them.
    Regex(String, usize, String),
    Near(Vec<u8>, u32),
    StartsNear(Vec<u8>, u32),
}

#[derive(Clone, Debug)]
pub enum Wildcard {
    Star,
    One,
    Text(String),
    Class(Vec<char>, bool),
}

#[derive(Clone, Debug)]
pub struct Model {
    pub conditions: Vec<Condition>,
    pub case: bool,
    pub accents: bool,
    pub swaps: bool,
    pub bounds: (Bound<Vec<u8>>, Bound<Vec<u8>>),
}

/// A piece of a random key, perhaps spelt in another way.
fn random_text(rng: &mut Rng, keys: &[Vec<u8>]) -> Vec<u8> {
    let key = rng.choice(keys).cloned().unwrap_or_default();
    let mut parts = Vec::from_iter(characters(&key).into_iter().map(|(_, at)| key[at].to_vec()));
    let start = if rng.bool() { 0 } else { rng.usize(..=parts.len()) };
    parts.drain(..start);
    if rng.bool() {
        parts.truncate(rng.usize(..=parts.len()));
    }
    let at = rng.usize(..=parts.len());
    let piece = rng.choice(pieces()).unwrap();
    match rng.u8(..8) {
        0 => parts.insert(at, piece),
        1 if at + 1 < parts.len() => parts.swap(at, at + 1),
        2 => return parts.concat().to_ascii_uppercase(),
        3 => return key[rng.usize(..=key.len())..].to_vec(),
        _ => {}
    }
    parts.concat()
}

fn random_condition(rng: &mut Rng, keys: &[Vec<u8>]) -> Condition {
    let valid = |rng: &mut Rng| -> String {
        let text = random_text(rng, keys);
        text.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).take(2).collect()
    };
    let text = random_text(rng, keys);
    match rng.u8(..13) {
        0 => Condition::Equals(text),
        1 => Condition::StartsWith(text),
        2 => Condition::EndsWith(text),
        3 => Condition::PrefixOf([text, random_text(rng, keys)].concat()),
        4 => Condition::SuffixOf([random_text(rng, keys), text].concat()),
        5 => Condition::Near(text, rng.u32(..4)),
        6 => Condition::StartsNear(text, rng.u32(..3)),
        7 => Condition::Regex(valid(rng), rng.usize(..3), valid(rng)),
        8 | 9 => {
            let wildcard = |_| match rng.u8(..8) {
                0..=3 => Wildcard::Star,
                4 => Wildcard::One,
                5 => Wildcard::Class(rng.choose_multiple("aAáłbß".chars(), 2), rng.bool()),
                _ => Wildcard::Text(valid(rng)),
            };
            Condition::Glob((0..4).map(wildcard).collect())
        }
        _ => Condition::Contains(text),
    }
}

impl Model {
    pub fn random(rng: &mut Rng, keys: &[Vec<u8>]) -> Self {
        let mut bound = || match rng.u8(..10) {
            0 => Bound::Included(random_text(rng, keys)),
            1 => Bound::Excluded(random_text(rng, keys)),
            _ => Bound::Unbounded,
        };
        let bounds = (bound(), bound());
        let count = [0, 1, 1, 1, 1, 2, 2, 3][rng.usize(..8)];
        let conditions = (0..count).map(|_| random_condition(rng, keys)).collect();
        Self { conditions, case: rng.bool(), accents: rng.bool(), swaps: rng.bool(), bounds }
    }

    pub fn query(&self) -> Query {
        let mut query = Query::new().range(self.bounds.clone());
        for condition in &self.conditions {
            query = match condition {
                Condition::Equals(text) => query.equals(text),
                Condition::StartsWith(text) => query.starts_with(text),
                Condition::EndsWith(text) => query.ends_with(text),
                Condition::Contains(text) => query.contains(text),
                Condition::PrefixOf(text) => query.prefix_of(text),
                Condition::SuffixOf(text) => query.suffix_of(text),
                Condition::Near(text, distance) => query.near(text, *distance),
                Condition::StartsNear(text, distance) => query.starts_near(text, *distance),
                Condition::Regex(first, gap, last) => {
                    query.regex(format!("{first}.{{{gap}}}{last}"))
                }
                Condition::Glob(wildcards) => {
                    query.glob(String::from_iter(wildcards.iter().map(|wildcard| match wildcard {
                        Wildcard::Star => "*".to_owned(),
                        Wildcard::One => "?".to_owned(),
                        Wildcard::Text(text) => text.clone(),
                        Wildcard::Class(members, false) => {
                            format!("[{}]", String::from_iter(members))
                        }
                        Wildcard::Class(members, true) => {
                            format!("[!{}]", String::from_iter(members))
                        }
                    })))
                }
            };
        }
        query.ignore_case(self.case).ignore_accents(self.accents).swaps(self.swaps)
    }

    fn is_exact(&self) -> bool {
        !self.case && !self.accents
    }

    fn fold(&self, text: &[u8]) -> Vec<Unit> {
        let mut folded = Vec::new();
        for (unit, _) in characters(text) {
            match (FOLDS.iter().find(|fold| Ok(fold.0) == unit), self.case, self.accents) {
                (Some(fold), true, false) => folded.extend(fold.1.chars().map(Ok)),
                (Some(fold), false, true) => folded.extend(fold.2.chars().map(Ok)),
                (Some(fold), true, true) => folded.extend(fold.3.chars().map(Ok)),
                (None, true, _) => folded.push(unit.map(|c| c.to_ascii_lowercase())),
                _ => folded.push(unit),
            }
        }
        folded
    }

    /// What literal conditions compare: bytes, unless something is ignored.
    fn literal(&self, text: &[u8]) -> Vec<Unit> {
        if self.is_exact() { text.iter().copied().map(Err).collect() } else { self.fold(text) }
    }

    /// The distance from each prefix of `key` to `text`, by the whole table.
    fn edit_distances(&self, key: &[u8], text: &[u8]) -> Vec<u32> {
        let key = self.fold(key);
        let text = self.fold(text);
        let mut table = vec![vec![0; text.len() + 1]; key.len() + 1];
        for i in 0..=key.len() {
            for j in 0..=text.len() {
                let mut least = (i + j) as u32;
                if i > 0 && j > 0 {
                    let replaced = table[i - 1][j - 1] + u32::from(key[i - 1] != text[j - 1]);
                    least = replaced.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
                }
                if self.swaps && i > 1 && j > 1 && [key[i - 1], key[i - 2]] == text[j - 2..j] {
                    least = least.min(table[i - 2][j - 2] + 1);
                }
                table[i][j] = least;
            }
        }
        table.iter().map(|row| row[text.len()]).collect()
    }

    fn glob(&self, wildcards: &[Wildcard], key: &[Unit]) -> bool {
        let Some((first, rest)) = wildcards.split_first() else { return key.is_empty() };
        match first {
            Wildcard::Star => (0..=key.len()).any(|len| self.glob(rest, &key[len..])),
            Wildcard::One => !key.is_empty() && self.glob(rest, &key[1..]),
            Wildcard::Text(text) => key
                .strip_prefix(&self.fold(text.as_bytes())[..])
                .is_some_and(|key| self.glob(rest, key)),
            Wildcard::Class(members, is_negated) => {
                let members = self.fold(String::from_iter(members).as_bytes());
                let fits = key.first().is_some_and(|unit| members.contains(unit) != *is_negated);
                fits && self.glob(rest, &key[1..])
            }
        }
    }

    /// The distance that `condition` gives `key`, if the key meets it.
    fn measure(&self, condition: &Condition, key: &[u8]) -> Option<u32> {
        let units = self.literal(key);
        let bytes = |units: &[Unit]| -> usize {
            let stray = if self.is_exact() { 1 } else { 3 };
            units.iter().map(|unit| unit.map_or(stray, char::len_utf8)).sum()
        };
        let is_met = match condition {
            Condition::Equals(text) => units == self.literal(text),
            Condition::StartsWith(text) => units.starts_with(&self.literal(text)),
            Condition::EndsWith(text) => units.ends_with(&self.literal(text)),
            Condition::Contains(text) => {
                let text = self.literal(text);
                (0..=units.len()).any(|at| units[at..].starts_with(&text))
            }
            Condition::PrefixOf(text) => {
                return Some(bytes(self.literal(text).strip_prefix(&units[..])?) as u32);
            }
            Condition::SuffixOf(text) => {
                return Some(bytes(self.literal(text).strip_suffix(&units[..])?) as u32);
            }
            Condition::Glob(wildcards) => self.glob(wildcards, &self.fold(key)),
            Condition::Regex(first, gap, last) => {
                let [key, first, last] =
                    [key, first.as_bytes(), last.as_bytes()].map(|text| self.fold(text));
                (0..=key.len())
                    .filter_map(|at| key[at..].strip_prefix(&first[..])?.split_at_checked(*gap))
                    .any(|(gap, rest)| gap.iter().all(Result::is_ok) && rest.starts_with(&last))
            }
            Condition::Near(text, most) => {
                return self.edit_distances(key, text).pop().filter(|d| d <= most);
            }
            Condition::StartsNear(text, most) => {
                return self.edit_distances(key, text).into_iter().min().filter(|d| d <= most);
            }
        };
        is_met.then_some(0)
    }

    /// The distance of `key`, if it meets the query.
    pub fn distance(&self, key: &[u8]) -> Option<u32> {
        let mut measured = Vec::new();
        for condition in &self.conditions {
            let precedence = match condition {
                Condition::Near(..) | Condition::StartsNear(..) => 0,
                Condition::PrefixOf(_) | Condition::SuffixOf(_) => 1,
                _ => 2,
            };
            measured.push((precedence, self.measure(condition, key)?));
        }
        measured.sort_by_key(|&(precedence, _)| precedence);
        self.bounds.contains(&key.to_vec()).then(|| measured.first().map_or(0, |first| first.1))
    }

    /// Where those of `keys` that meet the query occur in `text`.
    pub fn scan(
        &self,
        keys: &[Vec<u8>],
        text: &[u8],
        only_longest: bool,
    ) -> Vec<(usize, usize, Vec<u8>)> {
        // An occurrence starts at a character that folds to something, and takes the accents after it.
        let starts =
            characters(text).into_iter().filter(|(_, at)| !self.fold(&text[at.clone()]).is_empty());
        let mut cuts = Vec::from_iter(starts.map(|(_, at)| at.start).chain([text.len()]));
        if self.is_exact() {
            cuts = (0..=text.len()).collect();
        }
        let keys = keys.iter().filter(|key| self.distance(key).is_some());
        let keys = Vec::from_iter(keys.map(|key| (key, self.literal(key))));
        let mut all: Vec<(usize, usize, Vec<u8>)> = Vec::new();
        for &start in &cuts {
            let mut here = Vec::new();
            for &end in cuts.iter().filter(|&&end| end > start) {
                let piece = self.literal(&text[start..end]);
                let equal = keys.iter().filter(|(_, units)| *units == piece);
                here.extend(equal.map(|(key, _)| (start, end, key.to_vec())));
            }
            if only_longest {
                let longest = here.last().map(|last| last.1);
                let free = all.last().map_or(0, |last| last.1);
                here.retain(|found| Some(found.1) == longest && start >= free);
            }
            all.extend(here);
        }
        all
    }

    /// Checks `find`, `affixes`, `highest` and `nearest` against `entries`, which are sorted by key and have a
    /// key once for each of its values.
    pub fn check<'d>(
        &self,
        dictionary: &'d AnyDictionary<'d>,
        entries: &[(Vec<u8>, AnyValue<'d>)],
    ) {
        fn rows<'d>(
            mut found: impl Entries<'d, AnyValue<'static>>,
        ) -> Vec<(Vec<u8>, u32, AnyValue<'d>)> {
            let mut rows = Vec::new();
            while let Some(entry) = found.next_entry() {
                assert!(entry.highlights().iter().all(|range| range.end <= entry.key().len()));
                rows.push((entry.key().to_vec(), entry.distance(), entry.value()));
            }
            assert!(found.next_entry().is_none());
            rows
        }
        let query = self.query();
        let met = entries
            .iter()
            .filter_map(|(key, value)| Some((key.clone(), self.distance(key)?, *value)));
        let mut ranked = Vec::from_iter(met);
        let mut in_order = ranked.clone();
        in_order.dedup_by(|later, first| later.0 == first.0);
        assert_eq!(rows(dictionary.find(&query).unwrap()), in_order, "{query:?}");
        assert_eq!(dictionary.find(&query).unwrap().count(), in_order.len(), "{query:?}");

        let mut shortest_first = in_order.clone();
        shortest_first.sort_by_key(|&(_, distance, _)| Reverse(distance));
        let affixes = dictionary.affixes(&query).unwrap();
        assert_eq!(rows(affixes.clone()), shortest_first, "{query:?}");
        let least = in_order.iter().map(|&(_, distance, _)| distance).min();
        shortest_first.retain(|&(_, distance, _)| Some(distance) == least);
        assert_eq!(rows(affixes.longest()), shortest_first, "{query:?}");

        match dictionary.container().kind().has_numbers() {
            true => ranked.sort_by_key(|&(_, _, value)| Reverse(value)),
            false => ranked = in_order,
        }
        assert_eq!(rows(dictionary.highest(&query).unwrap()), ranked, "{query:?}");
        ranked.sort_by_key(|&(_, distance, _)| distance);
        assert_eq!(rows(dictionary.nearest(&query).unwrap()), ranked, "{query:?}");
    }
}
