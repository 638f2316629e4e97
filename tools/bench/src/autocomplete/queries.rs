//! Generating what a person might type in order to find a name.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use super::lists::{Item, List};

/// The number of queries of each kind. Half of their names are drawn by weight, and half uniformly.
const QUERIES: usize = 300;
/// A kind is left out if this many draws do not give enough names that suit it.
const MOST_DRAWS: usize = 1000 * QUERIES;
/// A word is rare if at most this many items have it in their name.
const RARE: usize = 5;
/// Only a word with at least this many letters gets a typo. Meilisearch forgives none in shorter ones.
const LETTERS_FOR_A_TYPO: usize = 5;
const LETTERS_OF_A_LONG_WORD: usize = 10;
const LARGE_CITY: u64 = 500_000;
const KEYBOARD: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];

/// The queries of one kind, each with the name that it is meant to find.
pub struct Queries<'l> {
    pub kind: &'static str,
    pub all: Vec<(String, &'l str)>,
}

/// Returns the text to type for an item, unless the item does not suit the kind.
type Make = fn(&mut Typist, &Item) -> Option<String>;

const KINDS: [(&str, Make); 12] = [
    ("the first half of the name", Typist::first_half),
    ("the whole name, with a typo", |typist, item| typist.with_typo(&item.name.to_lowercase())),
    ("a rare later word", Typist::rare_later_word),
    ("that word, with a typo", |typist, item| {
        typist.rare_later_word(item).and_then(|word| typist.with_typo(&word))
    }),
    ("two words in reverse order", Typist::two_words_reversed),
    ("the same, with a typo", |typist, item| {
        typist.two_words_reversed(item).and_then(|words| typist.with_typo(&words))
    }),
    ("two or three words without spaces", Typist::words_run_together),
    ("the name without its punctuation", Typist::without_punctuation),
    ("the end of a long word", Typist::end_of_long_word),
    ("four letters of a large city", |_, item| {
        let is_large = item.country.is_some() && item.weight >= Some(LARGE_CITY);
        is_large.then(|| item.name.to_lowercase().chars().take(4).collect())
    }),
    ("an alias", |typist, item| Some(typist.rng.choice(&item.aliases)?.to_lowercase())),
    ("the name and its country", |_, item| {
        Some(format!("{} {}", item.name, item.country.as_ref()?.1).to_lowercase())
    }),
];

pub fn generate(list: &List) -> Vec<Queries<'_>> {
    let mut typist = Typist::new(list);
    let running_totals = list.items.iter().scan(0, |total, item| {
        *total += item.weight.unwrap_or(1);
        Some(*total)
    });
    let running_totals = Vec::from_iter(running_totals);
    let total = running_totals.last().copied().unwrap_or(0).max(1);

    let mut generated = Vec::new();
    for (kind, make) in KINDS {
        let mut all = Vec::new();
        for _ in 0..MOST_DRAWS {
            let point = typist.rng.u64(..total);
            let by_weight = running_totals.partition_point(|&sum| sum <= point) % list.items.len();
            let uniformly = typist.rng.usize(..list.items.len());
            let item = &list.items[if all.len() % 2 == 0 { by_weight } else { uniformly }];
            all.extend(make(&mut typist, item).map(|text| (text, item.name.as_str())));
            if all.len() == QUERIES {
                generated.push(Queries { kind, all });
                break;
            }
        }
    }
    generated
}

struct Typist {
    rng: Rng,
    /// For each word, the number of items whose name has it.
    names_with: HashMap<String, usize>,
}

fn words_of(name: &str) -> Vec<String> {
    let words = name.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn letters(word: &str) -> usize {
    word.chars().count()
}

impl Typist {
    fn new(list: &List) -> Self {
        let mut names_with = HashMap::new();
        for Item { name, .. } in &list.items {
            for word in BTreeSet::from_iter(words_of(name)) {
                *names_with.entry(word).or_default() += 1;
            }
        }
        Self { rng: Rng::with_seed(1), names_with }
    }

    /// Returns the positions of `words` from the rarest to the commonest.
    fn by_rarity(&self, words: &[String]) -> Vec<usize> {
        let mut order = Vec::from_iter(0..words.len());
        order.sort_by_key(|&index| self.names_with[&words[index]]);
        order
    }

    fn first_half(&mut self, item: &Item) -> Option<String> {
        let name = item.name.to_lowercase();
        Some(name.chars().take(letters(&name).div_ceil(2).max(3)).collect())
    }

    fn rare_later_word(&mut self, item: &Item) -> Option<String> {
        let later = words_of(&item.name).into_iter().skip(1);
        let rare = later.filter(|word| letters(word) >= 4 && self.names_with[word] <= RARE);
        self.rng.choice(Vec::from_iter(rare))
    }

    /// Returns the two rarest words, the later one first.
    fn two_words_reversed(&mut self, item: &Item) -> Option<String> {
        let words = words_of(&item.name);
        let &[one, other, ..] = &self.by_rarity(&words)[..] else { return None };
        Some(format!("{} {}", words[one.max(other)], words[one.min(other)]))
    }

    /// Returns two or three adjacent words, among which is the rarest.
    fn words_run_together(&mut self, item: &Item) -> Option<String> {
        let words = words_of(&item.name);
        let count = self.rng.usize(2..=3).min(words.len());
        let start = (*self.by_rarity(&words).first()?).min(words.len() - count);
        (count > 1).then(|| words[start..start + count].concat())
    }

    fn without_punctuation(&mut self, item: &Item) -> Option<String> {
        let name = item.name.to_lowercase();
        let typed =
            name.replace(|character: char| !character.is_alphanumeric() && character != ' ', "");
        (typed != name && !typed.trim().is_empty()).then_some(typed)
    }

    /// Returns a long and rare word without its first three letters.
    fn end_of_long_word(&mut self, item: &Item) -> Option<String> {
        let is_suitable = |word: &String| {
            letters(word) >= LETTERS_OF_A_LONG_WORD && self.names_with[word] <= RARE
        };
        Some(words_of(&item.name).into_iter().find(is_suitable)?.chars().skip(3).collect())
    }

    /// Swaps two letters, omits one, or hits a neighbouring key, anywhere in a long enough word.
    fn with_typo(&mut self, text: &str) -> Option<String> {
        let mut typed = Vec::from_iter(text.chars());
        let mut places = Vec::new();
        let mut start = 0;
        for word in typed.split(|character| !character.is_alphanumeric()) {
            if word.len() >= LETTERS_FOR_A_TYPO && word.iter().all(|letter| letter.is_alphabetic())
            {
                places.extend((start..start + word.len()).map(|at| (at, start)));
            }
            start += word.len() + 1;
        }
        let (at, word_start) = self.rng.choice(places)?;
        match (self.rng.u8(..3), self.neighbouring_key(typed[at])) {
            (0, _) if at > word_start => typed.swap(at - 1, at),
            (1, Some(neighbour)) => typed[at] = neighbour,
            _ => _ = typed.remove(at),
        }
        Some(String::from_iter(typed)).filter(|typed| typed != text)
    }

    fn neighbouring_key(&mut self, key: char) -> Option<char> {
        let (row, at) = KEYBOARD.iter().find_map(|row| Some((row, row.find(key)?)))?;
        let neighbours = row.char_indices().filter(|&(other, _)| other.abs_diff(at) == 1);
        self.rng.choice(Vec::from_iter(neighbours)).map(|(_, neighbour)| neighbour)
    }
}
