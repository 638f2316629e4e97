//! The keys that contain a pattern, the first of them at once.
//!
//! Hits are cheapest to spell in the order of their ids, but that order is known only when all have
//! been found. So they are taken in batches that grow quickly. Each batch is sorted and listed, less
//! the keys that earlier batches have listed.

use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;

use super::entry::{Current, Source, entries};
use super::hits::{Finder, outermost};
use super::selection::Selection;
use super::walker::Walker;
use super::{Part, Value, cost};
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
    later_parts: &'d [Part<'d>],
    batch_len: usize,
    /// The batch that is being listed, if another will follow it.
    latest: Option<Selection>,
    /// The batches before it.
    listed: Vec<Listed>,
    /// No key from the current one up to this id is in those batches.
    next_listed: u64,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value> Matches<'d, V> {
    /// Searches `parts`, of which there is at least one.
    pub(super) fn new(parts: &'d [Part<'d>], pattern: &[u8]) -> Self {
        let part = &parts[0];
        let later_parts = &parts[1..];
        Self {
            batch: Walker::over(part, Everything, Selection::nothing(), part.values.are_stored()),
            finder: Some(Finder::new(&part.keys, pattern, Ends::Anywhere)),
            rest: None,
            pattern: pattern.to_vec(),
            later_parts,
            batch_len: FIRST_BATCH,
            latest: None,
            listed: Vec::new(),
            next_listed: 0,
            value: PhantomData,
        }
    }

    /// Starts on the next batch of `finder`, or on the walk that takes its place.
    fn start_batch(&mut self, mut finder: Finder<'d>) {
        self.listed.extend(self.latest.take().map(|subtrees| Listed { subtrees, passed: 0 }));
        self.next_listed = 0;
        for batch in &mut self.listed {
            batch.passed = 0;
        }

        let keys = &self.batch.part().keys;
        let mut hits = Hits::default();
        let budget = cost::backward_steps_for_walking(keys, keys.len(), cost::Purpose::Listing);
        if finder.collect(&mut hits, self.batch_len, budget).is_none() {
            let literal = Literal::new(&self.pattern, Ends::Anywhere);
            self.rest = Some(Box::new(self.batch.continue_with(literal, Selection::all())));
            return;
        }
        let selection = outermost(hits, Ends::Anywhere, keys.len());
        if !finder.is_finished() {
            self.finder = Some(finder);
            self.latest = Some(selection.clone());
            self.batch_len = self.batch_len.saturating_mul(GROWTH);
        }
        self.batch.select(selection);
    }

    /// Whether the current key was in an earlier batch.
    #[inline]
    fn is_listed(&mut self) -> bool {
        let key = self.rest.as_ref().map_or_else(|| self.batch.current(), |rest| rest.current());
        if key.id.is_some_and(|id| id < self.next_listed) {
            return false;
        }
        let is_listed = self.listed.iter_mut().any(|batch| batch.has(&key));
        self.next_listed = self.listed.iter().map(Listed::next_id).min().unwrap_or(u64::MAX);
        is_listed
    }
}

/// An earlier batch.
#[derive(Clone)]
struct Listed {
    subtrees: Selection,
    /// How many of them lie before the key that was asked about last.
    passed: usize,
}

impl Listed {
    /// A lower bound on the ids in the subtrees that have not been passed.
    fn next_id(&self) -> u64 {
        match &self.subtrees {
            Selection::Ids(all) => all.get(self.passed).map_or(u64::MAX, |ids| ids.start),
            Selection::Prefixes(..) => 0,
        }
    }

    /// Whether it has `key`. Keys must be asked about in byte order.
    fn has(&mut self, key: &Current<'_, '_>) -> bool {
        match &self.subtrees {
            Selection::Ids(all) => {
                let id = key.id();
                self.passed += all[self.passed..].iter().take_while(|ids| ids.end <= id).count();
                all.get(self.passed).is_some_and(|ids| ids.start <= id)
            }
            Selection::Prefixes(all, _) => {
                let is_passed =
                    |prefix: &&Vec<u8>| prefix[..] < *key.key && !key.key.starts_with(prefix);
                self.passed += all[self.passed..].iter().take_while(is_passed).count();
                all.get(self.passed).is_some_and(|prefix| key.key.starts_with(prefix))
            }
        }
    }
}

impl<'d, V: Value> Source<'d> for Matches<'d, V> {
    #[inline]
    fn advance(&mut self) -> bool {
        loop {
            let found = match &mut self.rest {
                Some(rest) => rest.advance(),
                None => self.batch.advance(),
            };
            if found && !self.is_listed() {
                return true;
            } else if !found {
                match self.finder.take() {
                    Some(finder) => self.start_batch(finder),
                    None if self.later_parts.is_empty() => return false,
                    None => *self = Self::new(self.later_parts, &self.pattern),
                }
            }
        }
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        self.rest.as_ref().map_or_else(|| self.batch.current(), |rest| rest.current())
    }
}

entries!([V: Value] Matches<'d, V>, V);
