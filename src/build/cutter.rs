//! Cutting sorted entries into parts, and building those on several threads.

use std::collections::VecDeque;
use std::io::{Read, Seek, Write};

use super::budget::Budget;
use super::input::{Input, Weighted};
use super::parts_writer::PartsWriter;
use super::workers::Workers;
use super::{BuildOptions, Duplicates, Stage};
use crate::graph::PartBounds;
use crate::support::words::common_prefix;
use crate::{AnyDictionary, Container, Error, Kind, Result};

/// The size of a dictionary that was written to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildSummary {
    /// The number of its keys.
    pub keys: u64,
    /// The number of its parts.
    pub parts: u64,
}

impl BuildSummary {
    /// The size of the dictionary of one part in `file`.
    pub(super) fn of_whole(file: &Container<'_>) -> Result<Self> {
        Ok(Self { keys: AnyDictionary::try_from(file.clone())?.len(), parts: 1 })
    }
}

/// Takes entries in the order of their keys, and writes their dictionary to a `W`.
pub(super) struct Cutter<W> {
    budget: Budget,
    options: BuildOptions,
    /// The entries of the part that is not full yet, and what building it will cost.
    filling: Input,
    cost: u64,
    /// The insertion that gave the last key its first value, if that is known.
    first_insertion: Option<u64>,
    /// Whether a repeated key has made an insertion vanish.
    has_dropped: bool,
    /// The full parts that have not been written, oldest first.
    building: VecDeque<Job>,
    workers: Workers,
    /// The distinct keys so far.
    keys: u64,
    writer: PartsWriter<W>,
}

struct Job {
    first_key: Vec<u8>,
    last_key: Vec<u8>,
    cost: u64,
}

impl<W: Read + Write + Seek> Cutter<W> {
    pub fn new(kind: Kind, budget: Budget, options: BuildOptions, writer: PartsWriter<W>) -> Self {
        let filling = Input::new(kind);
        let workers = Workers::new(budget.workers, options.clone());
        Self {
            budget,
            options,
            filling,
            cost: 0,
            first_insertion: None,
            has_dropped: false,
            building: VecDeque::new(),
            workers,
            keys: 0,
            writer,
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
        let shared = common_prefix(self.last_key().unwrap_or_default(), key);
        // The value may still be replaced, so where a part ends must not depend on it.
        let cost = self.cost + self.budget.key_cost(key, key.len() - shared);
        if cost > self.budget.part_bytes && self.last_key().is_some() {
            self.start_part()?;
            self.cost = self.budget.key_cost(key, key.len());
        } else {
            self.cost = cost;
        }
        self.keys += 1;
        self.cost += self.budget.value_cost(value);
        self.filling.push_plain(key, value);
        self.first_insertion = insertion;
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

    /// Starts building the part that has been filled, once there is room for it.
    fn start_part(&mut self) -> Result<()> {
        while !self.has_room() {
            self.write_oldest()?;
        }
        let kind = self.filling.kind;
        let input = std::mem::replace(&mut self.filling, Input::new(kind));
        let first_key = input.keys.at(0).to_vec();
        let last_key = input.keys.last().unwrap_or_default().to_vec();
        self.building.push_back(Job { first_key, last_key, cost: self.cost });
        self.workers.start(input);
        Ok(())
    }

    /// Whether the part that has been filled can be built beside those that are being built. One
    /// long key can make a part cost more than its share.
    fn has_room(&self) -> bool {
        let taken: u64 = self.building.iter().map(|job| job.cost).sum();
        self.building.is_empty()
            || self.building.len() < self.budget.workers && self.budget.allows(taken + self.cost)
    }

    /// Waits for the oldest part that is being built, and writes it.
    fn write_oldest(&mut self) -> Result<()> {
        let Some(Job { first_key, last_key, .. }) = self.building.pop_front() else {
            return Ok(());
        };
        let part = self.workers.wait()?;
        let bounds =
            PartBounds { file: part.as_bytes(), first_key: &first_key, last_key: &last_key };
        self.writer.add(bounds, part.pages())
    }

    fn write_all(&mut self) -> Result<()> {
        while !self.building.is_empty() {
            self.write_oldest()?;
        }
        Ok(())
    }

    /// Undoes everything, and calls `take` with each entry as [`push`](Self::push) has left it.
    pub fn take_back(&mut self, mut take: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()> {
        self.write_all()?;
        let mut value = Vec::new();
        self.writer.take_back(|file| {
            let options = crate::OpenOptions::new().temporary_memory(0);
            let part = AnyDictionary::try_from(options.open_bytes(file)?)?;
            let mut entries = part.iter();
            while let Some(entry) = entries.next_entry() {
                for stored in entry.values().with_weights() {
                    take(entry.key(), Weighted::as_stored(stored).plain(&mut value))?;
                }
            }
            Ok(())
        })?;
        let kind = self.filling.kind;
        let filling = std::mem::replace(&mut self.filling, Input::new(kind));
        self.cost = 0;
        self.keys = 0;
        for index in 0..filling.keys.len() as u32 {
            take(filling.keys.at(index), filling.value(index))?;
        }
        Ok(())
    }

    /// Writes the rest. A dictionary of one part is written as that part alone.
    pub fn finish(mut self, progress: &mut dyn FnMut(Stage)) -> Result<(W, BuildSummary)> {
        if self.building.is_empty() {
            let only = super::build_whole(self.filling, &self.options, progress)?;
            let file = self.writer.finish_as(only.as_bytes(), only.pages())?;
            return Ok((file, BuildSummary { keys: self.keys, parts: 1 }));
        }
        self.start_part()?;
        self.write_all()?;
        let built = BuildSummary { keys: self.keys, parts: self.writer.parts() };
        Ok((self.writer.finish()?, built))
    }
}
