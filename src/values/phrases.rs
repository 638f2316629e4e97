//! Choosing the phrases of a map to text, and cutting strings into them.
//!
//! The first phrases are the single bytes. Each round cuts a sample of the strings, joins the
//! neighbours that are often seen together, and drops the phrases that no longer pay for their room:
//!
//! ```text
//! round 1     t|h|e| |t|h|e|m|e
//! round 2     th|e |th|e|m|e
//! round 3     the |the|m|e
//! ```
//!
//! Every few rounds the table may double, at the price of one more bit for each token. The table
//! that makes the strings smallest wins.

use std::cmp::Reverse;

use hashbrown::HashTable;

use super::text::{MAX_PHRASE, token_bits};
use crate::support::hash::hash_words;
use crate::support::sorting::sort_rarely;

/// The most bits in a token.
const MAX_TOKEN_BITS: u32 = 16;
const ROUNDS_FOR_EACH_BIT: usize = 3;
/// The bytes of the sample, for each phrase that the table may have.
const SAMPLE_BYTES: usize = 128;
/// A longer string is sampled in pieces of this many bytes.
const PIECE_BYTES: usize = 4096;
/// About what the start of a phrase takes in the table.
const START_BITS: i64 = 18;

/// A table of phrases, sorted.
#[derive(Clone)]
pub(super) struct Phrases {
    all: Vec<Vec<u8>>,
    /// The trie of the phrases, whose root is node 0.
    edges: HashTable<TrieEdge>,
}

#[derive(Clone, Copy)]
struct TrieEdge {
    /// Its source and its label, as `source << 8 | label`.
    origin: u32,
    target: u32,
    /// The phrase that ends at its target.
    token: Option<u16>,
}

fn hash(origin: u32) -> u64 {
    hash_words([origin.into()])
}

/// What one round has seen in the sample.
struct Survey {
    /// How often each phrase is used.
    uses: Vec<u64>,
    /// Each pair of neighbouring tokens, with the first in the high half, sorted.
    pairs: Vec<u32>,
    /// How many times larger than the sample all strings are.
    scale: f64,
}

impl Phrases {
    /// The table that makes `texts` smallest. It can spell each of them.
    pub fn suited_to(texts: &[&[u8]]) -> Self {
        let mut occurs = [false; 256];
        for &byte in texts.iter().copied().flatten() {
            occurs[usize::from(byte)] = true;
        }
        let bytes = (0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)]);
        let mut phrases = Self::new(bytes.map(|byte| vec![byte]).collect());
        let mut best = Vec::new();
        let mut least_bits = u64::MAX;
        for token_bits in phrases.token_bits() as u32..=MAX_TOKEN_BITS {
            let (sample, scale) = sample(texts, SAMPLE_BYTES << token_bits.max(10));
            for _ in 0..ROUNDS_FOR_EACH_BIT {
                let survey = phrases.survey(&sample, scale);
                let (used, bits) = phrases.outcome(&survey);
                if bits < least_bits {
                    best = used;
                    least_bits = bits;
                }
                phrases = phrases.improved(&survey, token_bits);
            }
            if token_bits > 10 && phrases.all.len() <= 1 << (token_bits - 2) {
                // There is room to spare, and nothing worth putting there.
                break;
            }
        }
        Self::new(best)
    }

    fn new(mut all: Vec<Vec<u8>>) -> Self {
        all.sort_unstable();
        all.dedup();
        let mut edges = HashTable::new();
        for (token, phrase) in (0..=u16::MAX).zip(&all) {
            let mut node = 0;
            for (index, &byte) in phrase.iter().enumerate() {
                let origin = node << 8 | u32::from(byte);
                let target = edges.len() as u32 + 1;
                let is_it = |edge: &TrieEdge| edge.origin == origin;
                let entry = edges.entry(hash(origin), is_it, |edge| hash(edge.origin));
                let edge = entry.or_insert(TrieEdge { origin, target, token: None }).into_mut();
                if index + 1 == phrase.len() {
                    edge.token = Some(token);
                }
                node = edge.target;
            }
        }
        Self { all, edges }
    }

    pub fn all(&self) -> &[Vec<u8>] {
        &self.all
    }

    pub fn token_bits(&self) -> u64 {
        token_bits(self.all.len()).into()
    }

    /// The token and the length of the longest phrase that `text` starts with.
    #[inline]
    fn longest_at(&self, text: &[u8]) -> (u16, usize) {
        let mut node = 0;
        let mut longest = (0, 1);
        for (len, &byte) in (1..).zip(text) {
            let origin = node << 8 | u32::from(byte);
            let Some(edge) = self.edges.find(hash(origin), |edge| edge.origin == origin) else {
                break;
            };
            if let Some(token) = edge.token {
                longest = (token, len);
            }
            node = edge.target;
        }
        longest
    }

    /// Appends the tokens of `text`, taking the longest phrase each time.
    pub fn split(&self, mut text: &[u8], tokens: &mut Vec<u16>) {
        while !text.is_empty() {
            let (token, len) = self.longest_at(text);
            tokens.push(token);
            text = &text[len..];
        }
    }

    fn survey(&self, sample: &[&[u8]], scale: f64) -> Survey {
        let mut survey = Survey { uses: vec![0; self.all.len()], pairs: Vec::new(), scale };
        let mut tokens = Vec::new();
        for text in sample {
            tokens.clear();
            self.split(text, &mut tokens);
            for &token in &tokens {
                survey.uses[usize::from(token)] += 1;
            }
            let pairs = tokens.windows(2).map(|pair| u32::from(pair[0]) << 16 | u32::from(pair[1]));
            survey.pairs.extend(pairs);
        }
        survey.pairs.sort_unstable();
        survey
    }

    /// The phrases that are needed, and about the bits that the table and all tokens then take.
    fn outcome(&self, survey: &Survey) -> (Vec<Vec<u8>>, u64) {
        let needed = self
            .all
            .iter()
            .zip(&survey.uses)
            .filter(|(phrase, uses)| phrase.len() == 1 || **uses > 0);
        let needed: Vec<Vec<u8>> = needed.map(|(phrase, _)| phrase.clone()).collect();
        let table: i64 = needed.iter().map(|phrase| room(phrase.len())).sum();
        let tokens = survey.uses.iter().sum::<u64>() as f64 * survey.scale;
        let bits = table as u64 + tokens as u64 * u64::from(token_bits(needed.len()));
        (needed, bits)
    }

    /// The table of the phrases and pairs that save most, for tokens of `token_bits` bits.
    fn improved(&self, survey: &Survey, token_bits: u32) -> Self {
        // What the sample has only once may be there by chance, so it counts one use less.
        let saved = |uses: u64, tokens: usize| {
            let uses = 1.0 + uses.saturating_sub(1) as f64 * survey.scale;
            (uses * tokens as f64 * f64::from(token_bits)) as i64
        };
        let mut offers = Vec::new();
        let mut pieces = Vec::new();
        for (phrase, &uses) in self.all.iter().zip(&survey.uses) {
            if phrase.len() == 1 {
                offers.push((i64::MAX, &phrase[..], &[][..]));
            } else if uses > 0 {
                // Without it, each use would take this many tokens more.
                let (_, first_len) = self.longest_at(&phrase[..phrase.len() - 1]);
                pieces.clear();
                self.split(&phrase[first_len..], &mut pieces);
                offers.push((saved(uses, pieces.len()) - room(phrase.len()), phrase, &[]));
            }
        }
        for repeats in survey.pairs.chunk_by(|a, b| a == b).filter(|repeats| repeats.len() > 1) {
            let uses = repeats.len() as u64;
            let tokens = [repeats[0] >> 16, repeats[0] & 0xffff];
            let [first, second] = tokens.map(|token| &self.all[token as usize][..]);
            let mut gain = saved(uses, 1) - room(first.len() + second.len());
            for (token, half) in tokens.into_iter().zip([first, second]) {
                // A half that is used nowhere else will give its room back.
                if survey.uses[token as usize] == uses && half.len() > 1 {
                    gain += room(half.len());
                }
            }
            if first.len() + second.len() <= MAX_PHRASE {
                offers.push((gain, first, second));
            }
        }
        offers.retain(|&(gain, ..)| gain > 0);
        sort_rarely(&mut offers, |&(gain, ..)| Reverse(gain));
        offers.truncate(1 << token_bits);
        Self::new(offers.into_iter().map(|(_, first, second)| [first, second].concat()).collect())
    }
}

/// The bits that a phrase of `len` bytes takes in the table.
fn room(len: usize) -> i64 {
    8 * len as i64 + START_BITS
}

/// About `bytes` bytes from all over `texts`, and how many times as many those have.
fn sample<'t>(texts: &[&'t [u8]], bytes: usize) -> (Vec<&'t [u8]>, f64) {
    let total: usize = texts.iter().map(|text| text.len()).sum();
    let is_picked = |index: u64| (hash_words([index]) >> 1) % total as u64 <= bytes as u64;
    let pieces = (0..).zip(texts.iter().flat_map(|text| text.chunks(PIECE_BYTES)));
    let sample: Vec<_> =
        pieces.filter(|&(index, _)| is_picked(index)).map(|(_, piece)| piece).collect();
    let sampled: usize = sample.iter().map(|piece| piece.len()).sum();
    (sample, total as f64 / sampled.max(1) as f64)
}
