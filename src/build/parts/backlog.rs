//! The entries that have to be sorted before the partitioner can take them.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use super::budget::Budget;
use super::partitioner::Partitioner;
use super::spill::Spill;
use crate::build::input::Input;
use crate::{Kind, Result, Stage};

/// Holds entries in memory, and moves them to a temporary file only if they outgrow a limit on that.
pub(crate) struct Backlog {
    /// The entries that are in memory.
    pub entries: Input,
    numbers: Numbers,
    budget: Budget,
    directory: PathBuf,
    spill: Option<Spill>,
}

/// Which insertions the entries in memory came from. The first few may have lost their numbers.
#[derive(Clone, Copy, Default)]
struct Numbers {
    unnumbered: u64,
    /// The number of the entry after those. The others follow it.
    first: u64,
}

impl Numbers {
    fn of(self, index: u32) -> Option<u64> {
        Some(self.first + u64::from(index).checked_sub(self.unnumbered)?)
    }
}

impl Backlog {
    pub fn new(kind: Kind, budget: Budget, directory: &Path) -> Self {
        let (entries, numbers) = (Input::new(kind), Numbers::default());
        Self { entries, numbers, budget, directory: directory.into(), spill: None }
    }

    /// Adds an entry. Once one has had the number of its `insertion`, each later one has the next.
    #[inline]
    pub fn push(&mut self, key: &[u8], value: &[u8], insertion: Option<u64>) -> Result<()> {
        match insertion {
            None => self.numbers.unnumbered += 1,
            Some(first) if self.entries.keys.len() as u64 == self.numbers.unnumbered => {
                self.numbers.first = first;
            }
            Some(_) => {}
        }
        self.entries.push_plain(key, value);
        if self.entries.bytes_to_sort() > self.budget.usable / 2 || self.entries.is_full() {
            self.spill_entries()?;
        }
        self.entries.check_room()
    }

    fn spill_entries(&mut self) -> Result<()> {
        let spill = match &mut self.spill {
            Some(spill) => spill,
            none => none.insert(Spill::new(&self.directory)?),
        };
        let numbers = std::mem::take(&mut self.numbers);
        spill.add_batch(&self.entries, &|index| numbers.of(index), self.budget.workers)?;
        self.entries.clear();
        Ok(())
    }

    fn take_entries(&mut self) -> (Input, Numbers) {
        let empty = Input::new(self.entries.kind);
        (std::mem::replace(&mut self.entries, empty), std::mem::take(&mut self.numbers))
    }

    /// Takes out the entries if they are all the insertions, and surely few enough for one part.
    pub fn take_if_small(&mut self) -> Option<Input> {
        let has_all =
            self.entries.keys.len() > 0 && self.spill.is_none() && self.numbers.of(0) == Some(0);
        (has_all && self.budget.surely_keeps_whole(&self.entries)).then(|| self.take_entries().0)
    }

    /// Gives all entries to `partitioner`, in the order of their keys.
    pub fn move_to<W: Write + Seek>(
        &mut self,
        partitioner: &mut Partitioner<'_, W>,
        progress: &mut dyn FnMut(Stage),
    ) -> Result<()> {
        if self.spill.is_some() {
            self.spill_entries()?;
        }
        let (entries, numbers) = self.take_entries();
        let Some(spill) = self.spill.take() else {
            return partitioner.sort_and_push(entries, &|index| numbers.of(index), progress);
        };
        drop(entries);
        progress(Stage::Parts);
        spill.merge(self.budget.usable / 32, |key, value, insertion| {
            partitioner.push(key, value, insertion)
        })
    }
}
