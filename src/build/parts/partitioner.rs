//! Dividing sorted entries into parts.
//!
//! The partitioner holds entries until they cost too much for one part. It then splits off a part of the
//! usual size, and keeps the rest:
//!
//! ```text
//! cost   0                                usual        largest
//!        ├────────── the next part ─────────┼─── kept ────┤
//! ```

use std::io::{Read, Seek, Write};

use super::budget::Budget;
use super::queue::Queue;
use super::writer::PartsWriter;
use crate::build::input::{Input, Weighted};
use crate::build::{BuildOptions, Duplicates, Stage, pipeline};
use crate::container::Pages;
use crate::graph::Part;
use crate::support::words::common_prefix;
use crate::{AnyDictionary, Error, Kind, Result};

/// The size of a dictionary that was written to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildSummary {
    /// The number of its keys.
    pub keys: u64,
    /// The number of its parts.
    pub parts: u64,
}

/// Takes entries in the order of their keys, and writes their dictionary to a `W`.
pub(crate) struct Partitioner<'a, W> {
    budget: Budget,
    options: BuildOptions,
    /// The entries that are in no part yet, and what building them would cost.
    filling: Input,
    cost: u64,
    /// How many of those make a part of the usual size, and its cost, once there are that many.
    usual_end: Option<(usize, u64)>,
    /// The most that they may cost before a part is split off.
    largest: u64,
    /// The insertion that gave the last key its first value, if that is known.
    first_insertion: Option<u64>,
    /// Whether a repeated key has made an insertion vanish.
    has_dropped: bool,
    /// The distinct keys so far.
    keys: u64,
    queue: Queue<'a, W>,
}

impl<'a, W: Write + Seek> Partitioner<'a, W> {
    pub fn new(kind: Kind, budget: Budget, options: BuildOptions, writer: PartsWriter<W>) -> Self {
        Self {
            queue: Queue::new(&budget, options.clone(), writer),
            budget,
            options,
            filling: Input::new(kind),
            cost: 0,
            usual_end: None,
            largest: budget.largest_whole,
            first_insertion: None,
            has_dropped: false,
            keys: 0,
        }
    }

    pub fn last_key(&self) -> Option<&[u8]> {
        self.filling.keys.last()
    }

    /// Whether it has one entry for each insertion, so that those can be numbered again.
    pub fn kept_every_insertion(&self) -> bool {
        !self.has_dropped
    }

    /// Adds an entry, whose `key` is not before the last. Its `value` is as [`Input::value`] has it.
    pub fn push(&mut self, key: &[u8], value: &[u8], insertion: Option<u64>) -> Result<()> {
        if self.last_key() == Some(key) {
            return self.repeat(key, value, insertion);
        }
        self.keys += 1;
        self.first_insertion = insertion;
        self.append(key, value)
    }

    /// Adds the entries of `input`, which may be in any order, to a partitioner that has none yet.
    /// `insertion` gives the number of the insertion that each came from.
    pub fn sort_and_push(
        &mut self,
        input: Input,
        insertion: &dyn Fn(u32) -> Option<u64>,
        progress: &mut dyn FnMut(Stage),
    ) -> Result<()> {
        // Fewer parts are built at once while the input takes some of the memory.
        if self.options.memory.is_some() {
            self.budget.usable = self.budget.usable.saturating_sub(input.bytes_to_sort());
        }
        for index in input.keys.sorted(self.budget.workers) {
            let had_parts = self.has_parts();
            self.push(input.keys.at(index), input.value(index), insertion(index))?;
            if self.has_parts() && !had_parts {
                progress(Stage::Parts);
            }
        }
        Ok(())
    }

    /// Adds an entry as it is, and first splits off as many parts as its key calls for.
    fn append(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        loop {
            let last_key = self.last_key();
            let shared = common_prefix(last_key.unwrap_or_default(), key);
            // The value may still be replaced, so where a part ends must not depend on it.
            let cost = self.cost + self.budget.key_cost(key, key.len() - shared);
            if cost > self.budget.usual_part() && last_key.is_some_and(|last| last != key) {
                let usual_end = *self.usual_end.get_or_insert((self.filling.keys.len(), self.cost));
                if cost > self.largest {
                    self.split_off(usual_end)?;
                    continue;
                }
            }
            self.cost = cost + self.budget.value_cost(value);
            self.filling.push_plain(key, value);
            return Ok(());
        }
    }

    /// Makes a part of the first `len` entries, which have `cost`, and adds the others again.
    fn split_off(&mut self, (len, cost): (usize, u64)) -> Result<()> {
        let mut part = self.take_filling();
        let rest = part.split_off(len);
        self.expect_parts();
        self.queue.build(part, cost, &self.budget)?;
        rest.entries().try_for_each(|(key, value)| self.append(key, value))
    }

    fn take_filling(&mut self) -> Input {
        (self.cost, self.usual_end) = (0, None);
        let empty = Input::new(self.filling.kind);
        std::mem::replace(&mut self.filling, empty)
    }

    /// Makes a part of all entries that are in none yet.
    fn end_part(&mut self) -> Result<()> {
        let (cost, part) = (self.cost, self.take_filling());
        if part.keys.len() == 0 { Ok(()) } else { self.queue.build(part, cost, &self.budget) }
    }

    /// Stops holding entries in the hope that the whole dictionary will be one part.
    pub fn expect_parts(&mut self) {
        self.largest = self.budget.largest_part;
    }

    /// Whether the entries that are in no part yet are too few to make one.
    pub fn has_too_few_for_a_part(&self) -> bool {
        (1..self.budget.smallest_part()).contains(&self.cost)
    }

    /// Ends the current part, and makes `part`, which lies in `pages`, the next.
    pub fn copy(&mut self, part: &Part<'a>, pages: &'a Pages) -> Result<()> {
        self.end_part()?;
        self.keys = self.keys.saturating_add(part.keys.len());
        self.queue.copy(part.bounds, pages);
        Ok(())
    }

    /// Gives the last key another `value`. A key may come any number of times, so wherever the
    /// outcome is known now, only that is kept.
    fn repeat(&mut self, key: &[u8], value: &[u8], insertion: Option<u64>) -> Result<()> {
        let last = self.filling.keys.len() as u32 - 1;
        match self.options.duplicates {
            _ if self.filling.kind == Kind::Set => {}
            Duplicates::Reject if self.filling.value(last) != value => {
                let insertion = insertion.unwrap_or(0);
                let first_insertion = self.first_insertion;
                return Err(Error::ConflictingValues {
                    key: key.to_vec(),
                    insertion,
                    first_insertion,
                });
            }
            Duplicates::Reject | Duplicates::First => {}
            Duplicates::Last => {
                self.cost -= self.budget.value_cost(self.filling.value(last));
                self.cost += self.budget.value_cost(value);
                self.filling.replace_last_value(value);
            }
            Duplicates::Sum if self.filling.add_to_last_value(value) => {}
            Duplicates::Sum | Duplicates::All => {
                self.cost += self.budget.key_cost(key, 0) + self.budget.value_cost(value);
                self.filling.push_plain(key, value);
            }
        }
        self.has_dropped |= self.options.duplicates != Duplicates::All;
        Ok(())
    }

    /// Undoes everything, and calls `take` with each entry as [`push`](Self::push) has left it.
    pub fn take_back(&mut self, mut take: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()>
    where
        W: Read,
    {
        let mut value = Vec::new();
        let options = crate::OpenOptions::new().temporary_memory(self.budget.temporary_memory());
        self.queue.take_back(|file| {
            let part = AnyDictionary::try_from(options.open_bytes(file)?)?;
            let mut entries = part.iter();
            while let Some(entry) = entries.next_entry() {
                for stored in entry.values().with_weights() {
                    take(entry.key(), Weighted::as_stored(stored).plain(&mut value))?;
                }
            }
            Ok(())
        })?;
        self.keys = 0;
        self.largest = self.budget.largest_whole;
        self.take_filling().entries().try_for_each(|(key, value)| take(key, value))
    }

    /// Writes the dictionary of `input` as one part. The partitioner must have no entries.
    pub fn finish_with(
        self,
        input: Input,
        progress: &mut dyn FnMut(Stage),
    ) -> Result<(W, BuildSummary)> {
        let whole = pipeline::build_whole(input, &self.options, progress)?;
        let file = self.queue.finish_as(whole.as_bytes())?;
        Ok((file, BuildSummary { keys: AnyDictionary::try_from(whole)?.len(), parts: 1 }))
    }

    /// Writes the rest.
    pub fn finish(mut self, progress: &mut dyn FnMut(Stage)) -> Result<(W, BuildSummary)> {
        if !self.has_parts() {
            let input = self.take_filling();
            return self.finish_with(input, progress);
        }
        self.end_part()?;
        let built = BuildSummary { keys: self.keys, parts: self.queue.parts() };
        Ok((self.queue.finish()?, built))
    }

    /// Whether it has started on a part, and so the dictionary will not be built whole.
    pub fn has_parts(&self) -> bool {
        self.queue.parts() > 0
    }
}
