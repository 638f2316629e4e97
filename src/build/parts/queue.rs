//! The parts that are on their way to the file. They are built side by side, and written in order.

use std::collections::VecDeque;
use std::io::{Read, Seek, Write};

use super::budget::Budget;
use super::workers::Workers;
use super::writer::PartsWriter;
use crate::build::input::Input;
use crate::container::Pages;
use crate::graph::PartBounds;
use crate::{BuildOptions, Result};

pub(super) struct Queue<'a, W> {
    /// Oldest first.
    waiting: VecDeque<Waiting<'a>>,
    workers: Workers,
    writer: PartsWriter<W>,
}

enum Waiting<'a> {
    /// A part that the workers are building.
    New { first_key: Vec<u8>, last_key: Vec<u8>, cost: u64 },
    /// A part of another file, and the mapping that it is in.
    Copied(PartBounds<'a>, &'a Pages),
}

impl<'a, W: Write + Seek> Queue<'a, W> {
    pub fn new(budget: &Budget, options: BuildOptions, writer: PartsWriter<W>) -> Self {
        Self { waiting: VecDeque::new(), workers: Workers::new(budget.workers, options), writer }
    }

    /// The number of parts so far, whether they have been written or not.
    pub fn parts(&self) -> u64 {
        self.writer.parts() + self.waiting.len() as u64
    }

    /// Starts building the sorted `input` as the next part, once `budget` has room for its `cost`.
    pub fn build(&mut self, input: Input, cost: u64, budget: &Budget) -> Result<()> {
        while !self.has_room(cost, budget) {
            self.take_oldest(PartsWriter::add)?;
        }
        let first_key = input.keys.at(0).to_vec();
        let last_key = input.keys.last().unwrap_or_default().to_vec();
        self.waiting.push_back(Waiting::New { first_key, last_key, cost });
        self.workers.start(input);
        Ok(())
    }

    /// Makes `part`, which lies in `pages`, the next part.
    pub fn copy(&mut self, part: PartBounds<'a>, pages: &'a Pages) {
        self.waiting.push_back(Waiting::Copied(part, pages));
    }

    /// Whether a part with `cost` can be built beside those that are being built. One long key can
    /// make a part cost more than its share.
    fn has_room(&self, cost: u64, budget: &Budget) -> bool {
        let costs = self.waiting.iter().filter_map(|waiting| match waiting {
            Waiting::New { cost, .. } => Some(*cost),
            Waiting::Copied(..) => None,
        });
        let building = costs.clone().count();
        building == 0 || building < budget.workers && budget.allows(costs.sum::<u64>() + cost)
    }

    /// Waits for the oldest part, and lets `write` write it.
    fn take_oldest(
        &mut self,
        write: fn(&mut PartsWriter<W>, PartBounds<'_>, &Pages) -> Result<()>,
    ) -> Result<()> {
        match self.waiting.pop_front() {
            Some(Waiting::New { first_key, last_key, .. }) => {
                let part = self.workers.wait()?;
                let bounds = PartBounds {
                    file: part.as_bytes(),
                    first_key: &first_key,
                    last_key: &last_key,
                };
                write(&mut self.writer, bounds, part.pages())
            }
            Some(Waiting::Copied(bounds, pages)) => {
                write(&mut self.writer, bounds, pages)?;
                pages.release();
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn write_all(&mut self) -> Result<()> {
        while !self.waiting.is_empty() {
            self.take_oldest(PartsWriter::add)?;
        }
        Ok(())
    }

    /// Calls `take` with the file of each part so far, and starts again.
    pub fn take_back(&mut self, take: impl FnMut(Vec<u8>) -> Result<()>) -> Result<()>
    where
        W: Read,
    {
        self.write_all()?;
        self.writer.take_back(take)
    }

    /// Writes `file`, which is a whole dictionary, instead of any parts.
    pub fn finish_as(mut self, file: &[u8]) -> Result<W> {
        self.writer.write_whole(file, Pages::NONE)?;
        Ok(self.writer.into_inner())
    }

    /// Writes the rest. A dictionary of one part is written as that part alone.
    pub fn finish(mut self) -> Result<W> {
        if self.parts() == 1 {
            self.take_oldest(|writer, part, pages| writer.write_whole(part.file, pages))?;
            return Ok(self.writer.into_inner());
        }
        self.write_all()?;
        self.writer.finish()
    }
}
