//! What a query means, by plain scans.

use std::cmp::Reverse;
use std::ops::{Bound, RangeBounds};

use colex::{AnyDictionary, AnyValue, Entries, Meter, Query, Watchdog};
use fastrand::Rng;

use super::text_model::{
    Ignored, Unit, characters, edit_distances, is_word_boundary_ignoring, pieces,
};

#[derive(Clone, Debug)]
pub enum Condition {
    Equals(Vec<u8>),
    StartsWith(Vec<u8>),
    EndsWith(Vec<u8>),
    Contains(Vec<u8>),
    Excludes(Vec<u8>),
    PrefixOf(Vec<u8>),
    SuffixOf(Vec<u8>),
    Glob(Vec<Wildcard>),
    /// Two pieces of text that a key has in this order, with exactly the given number of characters
    /// between them.
    Regex(String, usize, String),
    Near(Vec<u8>, u32),
    StartsNear(Vec<u8>, u32),
    ContainsNear(Vec<u8>, u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    Anywhere,
    Words,
    Separator(&'static str),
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
    pub ignored: Ignored,
    pub boundary: Boundary,
    pub swaps: bool,
    pub bounds: (Bound<Vec<u8>>, Bound<Vec<u8>>),
}

/// A piece of a random key, perhaps spelt in another way.
pub fn random_text(rng: &mut Rng, keys: &[Vec<u8>]) -> Vec<u8> {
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
        text.utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
            .filter(|&c| c != '.')
            .take(2)
            .collect()
    };
    let text = random_text(rng, keys);
    match rng.u8(..15) {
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
        10 => Condition::Excludes(text),
        11 => Condition::ContainsNear(text, rng.u32(..3)),
        _ => Condition::Contains(text),
    }
}

fn glob(wildcards: &[Wildcard], key: &[Unit], ignored: Ignored) -> bool {
    let Some((first, rest)) = wildcards.split_first() else { return key.is_empty() };
    match first {
        Wildcard::Star => (0..=key.len()).any(|len| glob(rest, &key[len..], ignored)),
        Wildcard::One => !key.is_empty() && glob(rest, &key[1..], ignored),
        Wildcard::Text(text) => match rest {
            [Wildcard::Text(more), rest @ ..] => {
                glob(&[&[Wildcard::Text(format!("{text}{more}"))], rest].concat(), key, ignored)
            }
            _ => key
                .strip_prefix(&ignored.fold(text.as_bytes())[..])
                .is_some_and(|key| glob(rest, key, ignored)),
        },
        Wildcard::Class(members, is_negated) => {
            let is_member = |unit: &Unit| {
                members.iter().any(|member| ignored.fold(member.to_string().as_bytes()) == [*unit])
            };
            key.first().is_some_and(|unit| is_member(unit) != *is_negated)
                && glob(rest, &key[1..], ignored)
        }
    }
}

/// The distance that a `condition` with wildcards or edits gives `key`, if the key meets it.
fn count_characters(
    condition: &Condition,
    key: &[u8],
    ignored: Ignored,
    swaps: bool,
) -> Option<u32> {
    let key = ignored.fold(key);
    let distances = |key: &[Unit], text: &[u8]| edit_distances(key, &ignored.fold(text), swaps);
    let (least, most) = match condition {
        Condition::Glob(wildcards) => return glob(wildcards, &key, ignored).then_some(0),
        Condition::Regex(first, gap, last) => {
            let [first, last] = [first, last].map(|text| ignored.fold(text.as_bytes()));
            let is_match = (0..=key.len())
                .filter_map(|at| key[at..].strip_prefix(&first[..])?.split_at_checked(*gap))
                .any(|(gap, rest)| gap.iter().all(Result::is_ok) && rest.starts_with(&last));
            return is_match.then_some(0);
        }
        Condition::Near(text, most) => (distances(&key, text).pop(), most),
        Condition::StartsNear(text, most) => (distances(&key, text).into_iter().min(), most),
        Condition::ContainsNear(text, most) => {
            ((0..=key.len()).flat_map(|start| distances(&key[start..], text)).min(), most)
        }
        _ => unreachable!(),
    };
    least.filter(|least| least <= most)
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
        let boundary = match rng.u8(..8) {
            0 | 1 => Boundary::Words,
            2 => Boundary::Separator(rng.choice([".", "a", "水", "ab"]).unwrap()),
            _ => Boundary::Anywhere,
        };
        let ignored = rng.choice(Ignored::ALL).unwrap();
        Self { conditions, ignored, boundary, swaps: rng.bool(), bounds }
    }

    pub fn query(&self) -> Query {
        let mut query = Query::new().range(self.bounds.clone());
        for condition in &self.conditions {
            query = match condition {
                Condition::Equals(text) => query.equals(text),
                Condition::StartsWith(text) => query.starts_with(text),
                Condition::EndsWith(text) => query.ends_with(text),
                Condition::Contains(text) => query.contains(text),
                Condition::Excludes(text) => query.excludes(text),
                Condition::PrefixOf(text) => query.prefix_of(text),
                Condition::SuffixOf(text) => query.suffix_of(text),
                Condition::Near(text, distance) => query.near(text, *distance),
                Condition::StartsNear(text, distance) => query.starts_near(text, *distance),
                Condition::ContainsNear(text, distance) => query.contains_near(text, *distance),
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
        let query = match self.boundary {
            Boundary::Anywhere => query,
            Boundary::Words => query.whole_words(true),
            Boundary::Separator(separator) => query.boundary(separator),
        };
        self.ignored.apply(query).swaps(self.swaps)
    }

    /// The numbers of units of `text` that its boundaries come after, or `None` if any will do.
    fn boundaries(&self, text: &[u8]) -> Option<Vec<usize>> {
        match self.boundary {
            Boundary::Anywhere => None,
            Boundary::Words => {
                let is_boundary = |at| is_word_boundary_ignoring(text, at, self.ignored);
                Some(self.ignored.units_before(text, is_boundary))
            }
            Boundary::Separator(separator) => {
                let units = self.ignored.literal(text);
                let separator = self.ignored.literal(separator.as_bytes());
                let mut all = self.ignored.units_before(text, |_| true);
                all.retain(|&at| {
                    units[..at].ends_with(&separator) || units[at..].starts_with(&separator)
                });
                Some(all)
            }
        }
    }

    /// Whether `key` has `text` at a start and an end that are both boundaries, and that `fit`.
    fn has(&self, key: &[u8], text: &[u8], fit: fn([usize; 3]) -> bool) -> bool {
        let (units, text) = (self.ignored.literal(key), self.ignored.literal(text));
        let boundaries = self.boundaries(key);
        let is_allowed = |at| {
            [0, units.len()].contains(&at)
                || boundaries.as_ref().is_none_or(|all| all.contains(&at))
        };
        (0..=units.len()).any(|start| {
            let end = start + text.len();
            units[start..].starts_with(&text)
                && fit([start, end, units.len()])
                && is_allowed(start)
                && is_allowed(end)
        })
    }

    /// The distance that `condition` gives `key`, if the key meets it.
    fn measure(&self, condition: &Condition, key: &[u8]) -> Option<u32> {
        let units = self.ignored.literal(key);
        let bytes = |units: &[Unit]| -> u32 {
            let stray = if self.ignored == Ignored::Nothing { 1 } else { 3 };
            units.iter().map(|unit| unit.map_or(stray, char::len_utf8) as u32).sum()
        };
        let is_met = match condition {
            Condition::Equals(text) => units == self.ignored.literal(text),
            Condition::StartsWith(text) => self.has(key, text, |[start, ..]| start == 0),
            Condition::EndsWith(text) => self.has(key, text, |[_, end, len]| end == len),
            Condition::Contains(text) => self.has(key, text, |_| true),
            Condition::Excludes(text) => !self.has(key, text, |_| true),
            Condition::PrefixOf(text) | Condition::SuffixOf(text) => {
                let whole = self.ignored.literal(text);
                let (rest, cut) = match condition {
                    Condition::PrefixOf(_) => (whole.strip_prefix(&units[..])?, units.len()),
                    _ => whole.strip_suffix(&units[..]).map(|rest| (rest, rest.len()))?,
                };
                let is_allowed =
                    rest.is_empty() || self.boundaries(text).is_none_or(|all| all.contains(&cut));
                return is_allowed.then(|| bytes(rest));
            }
            // These count characters, and a loose query lets them take each as one too.
            _ => {
                let whole = (self.ignored == Ignored::Loose).then_some(Ignored::Both);
                let each = whole.into_iter().chain([self.ignored]);
                return each
                    .filter_map(|ignored| count_characters(condition, key, ignored, self.swaps))
                    .min();
            }
        };
        is_met.then_some(0)
    }

    /// The distance of `key`, if it meets the query.
    pub fn distance(&self, key: &[u8]) -> Option<u32> {
        let mut measured = Vec::new();
        for condition in &self.conditions {
            let precedence = match condition {
                Condition::Near(..) | Condition::StartsNear(..) | Condition::ContainsNear(..) => 0,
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
        let mut cuts = self.ignored.cuts(text);
        if self.boundary == Boundary::Words {
            cuts.retain(|&at| {
                at == 0 || at == text.len() || is_word_boundary_ignoring(text, at, self.ignored)
            });
        }
        let keys = keys.iter().filter(|key| self.distance(key).is_some());
        let keys = Vec::from_iter(keys.map(|key| (key, self.ignored.literal(key))));
        let mut all: Vec<(usize, usize, Vec<u8>)> = Vec::new();
        for &start in &cuts {
            let mut here = Vec::new();
            for &end in cuts.iter().filter(|&&end| end > start) {
                let piece = self.ignored.literal(&text[start..end]);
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
        self.check_under(&[Watchdog::default()], dictionary, entries);
    }

    /// Does the same checks once under each of `watchdogs`.
    pub fn check_under<'d>(
        &self,
        watchdogs: &[Watchdog],
        dictionary: &'d AnyDictionary<'d>,
        entries: &[(Vec<u8>, AnyValue<'d>)],
    ) {
        let met = entries
            .iter()
            .filter_map(|(key, value)| Some((key.clone(), self.distance(key)?, *value)));
        let met = Vec::from_iter(met);
        for watchdog in watchdogs {
            let check = |meter: &Meter| {
                Self::check_answers(&self.query().meter(meter), dictionary, met.clone());
                Ok(())
            };
            watchdog.run(check).unwrap();
        }
    }

    /// `ranked` has the entries that meet `query` in byte order, each with its distance.
    fn check_answers<'d>(
        query: &Query,
        dictionary: &'d AnyDictionary<'d>,
        mut ranked: Vec<(Vec<u8>, u32, AnyValue<'d>)>,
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
        let mut in_order = ranked.clone();
        in_order.dedup_by(|later, first| later.0 == first.0);
        assert_eq!(rows(dictionary.find(query).unwrap()), in_order, "{query:?}");
        assert_eq!(dictionary.find(query).unwrap().count(), in_order.len(), "{query:?}");
        assert_eq!(dictionary.count_keys(query).unwrap(), in_order.len() as u64);

        let mut shortest_first = in_order.clone();
        shortest_first.sort_by_key(|&(_, distance, _)| Reverse(distance));
        let affixes = dictionary.affixes(query).unwrap();
        assert_eq!(rows(affixes.clone()), shortest_first, "{query:?}");
        let least = in_order.iter().map(|&(_, distance, _)| distance).min();
        shortest_first.retain(|&(_, distance, _)| Some(distance) == least);
        assert_eq!(rows(affixes.longest()), shortest_first, "{query:?}");

        match dictionary.container().kind().has_numbers() {
            true => ranked.sort_by_key(|&(_, _, value)| Reverse(value)),
            false => ranked = in_order,
        }
        assert_eq!(rows(dictionary.highest(query).unwrap()), ranked, "{query:?}");
        ranked.sort_by_key(|&(_, distance, _)| distance);
        assert_eq!(rows(dictionary.nearest(query).unwrap()), ranked, "{query:?}");
    }
}
