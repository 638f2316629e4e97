//! The keys that contain a pattern, the first of them at once.
//!
//! Hits are cheapest to spell in the order of their ids, but that order is known only when all have
//! been found. So they are taken in batches that grow quickly. Each batch is sorted and listed, less
//! the keys that earlier batches have listed.

use alloc::{boxed::Box, vec::Vec};
use core::{marker::PhantomData, ops::Range};

use super::entry::{Current, Source, entries};
use super::hits::{Finder, merge_ranges, outermost, subtract};
use super::walker::{Selection, Walker};
use super::{Value, View, cost};
use crate::automaton::{Ends, Hits};
use crate::matcher::{Everything, Literal};

/// The hits in the first batch, and how many times larger each further batch is.
const FIRST_BATCH: usize = 128;
const GROWTH: usize = 128;

/// The keys that contain a pattern, with their values. Made by
/// [`Substring::keys`](super::Substring::keys).
#[derive(Clone)]
pub struct Matches<'d, V> {
    /// Lists the latest batch.
    batch: Walker<'d, Everything>,
    /// Finds the next batch, until all hits are found or the budget is spent.
    finder: Option<Finder<'d>>,
    /// Finds the other keys if the budget was spent.
    rest: Option<Box<Walker<'d, Literal>>>,
    pattern: Vec<u8>,
    batch_len: usize,
    /// The keys of all batches so far, in byte order: by id, or else by prefix.
    listed_ids: Vec<Range<u64>>,
    listed_prefixes: Vec<Vec<u8>>,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value> Matches<'d, V> {
    pub(super) fn new(view: &'d View<'d>, pattern: &[u8]) -> Self {
        Self {
            batch: Walker::over(view, Everything, Selection::nothing(), V::STORED),
            finder: Some(Finder::new(&view.keys, pattern, Ends::Anywhere)),
            rest: None,
            pattern: pattern.to_vec(),
            batch_len: FIRST_BATCH,
            listed_ids: Vec::new(),
            listed_prefixes: Vec::new(),
            value: PhantomData,
        }
    }

    /// Starts on the next batch of `finder`, or on the walk that takes its place.
    fn start_batch(&mut self, mut finder: Finder<'d>) {
        let (view, mut hits) = (self.batch.view(), Hits::default());
        let budget = cost::backward_steps_for_a_walk(&view.keys);
        if finder.collect(&mut hits, self.batch_len, budget).is_none() {
            let unlisted = if self.listed_ids.is_empty() {
                Selection::all()
            } else {
                let all = 0..view.keys.len();
                Selection::Ids(subtract(&[all], &self.listed_ids).into_iter())
            };
            let literal = Literal::new(&self.pattern, Ends::Anywhere);
            self.rest = Some(Box::new(self.batch.continue_with(literal, unlisted)));
            return;
        }
        self.finder = Some(finder).filter(|finder| !finder.is_finished());
        self.batch_len = self.batch_len.saturating_mul(GROWTH);
        let selection = if hits.prefixes.is_empty() {
            self.unlisted_ids(hits.ids)
        } else {
            self.unlisted_prefixes(hits.prefixes)
        };
        self.batch.select(selection);
    }

    fn unlisted_ids(&mut self, hits: Vec<Range<u64>>) -> Selection {
        let limit = self.batch.view().keys.len();
        let mut ids = merge_ranges(hits, limit);
        if !self.listed_ids.is_empty() {
            ids = subtract(&ids, &self.listed_ids);
        }
        if self.finder.is_some() {
            self.listed_ids = merge_ranges([&self.listed_ids[..], &ids].concat(), limit);
        }
        Selection::Ids(ids.into_iter())
    }

    /// A key belongs to the first occurrence in it, so later occurrences are dropped.
    fn unlisted_prefixes(&mut self, mut hits: Vec<Vec<u8>>) -> Selection {
        let literal = Literal::new(&self.pattern, Ends::AtKey);
        hits.retain(|prefix| literal.ends_in(prefix).next() == Some(prefix.len()));
        let prefixes = outermost(hits, Ends::Anywhere);
        if self.finder.is_some() {
            self.listed_prefixes.extend_from_slice(&prefixes);
            self.listed_prefixes.sort_unstable();
        }
        Selection::Prefixes(prefixes.into_iter(), Ends::Anywhere)
    }

    /// Moves the walk to the next key that starts with none of the listed prefixes.
    fn advance_rest(&mut self) -> bool {
        let Some(rest) = &mut self.rest else { return false };
        while rest.advance() {
            let key = rest.current().key;
            let after = self.listed_prefixes.partition_point(|prefix| &prefix[..] <= key);
            if !self.listed_prefixes[..after].last().is_some_and(|prefix| key.starts_with(prefix)) {
                return true;
            }
        }
        false
    }
}

impl<'d, V: Value> Source<'d> for Matches<'d, V> {
    #[inline]
    fn advance(&mut self) -> bool {
        while self.rest.is_none() {
            if self.batch.advance() {
                return true;
            }
            let Some(finder) = self.finder.take() else { return false };
            self.start_batch(finder);
        }
        self.advance_rest()
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        self.rest.as_ref().map_or_else(|| self.batch.current(), |rest| rest.current())
    }
}

entries!([V: Value] Matches<'d, V>, V);
