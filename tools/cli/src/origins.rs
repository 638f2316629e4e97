//! Where each entry of a build came from, so that an error about one can name its file and line.

use crate::advice::{advise, conflict};

/// The inputs of a build, in order.
#[derive(Default)]
pub struct Origins {
    inputs: Vec<Input>,
    entries: u64,
}

struct Input {
    name: String,
    /// What its entries are counted in, such as "line".
    unit: &'static str,
    first_entry: u64,
    /// Lines mostly follow one another evenly, and each even stretch takes one of these.
    stretches: Vec<Stretch>,
    last_line: u64,
}

/// So many entries, each of which is `step` lines after the one before.
struct Stretch {
    entries: u32,
    step: u32,
}

impl Origins {
    pub fn start_input(&mut self, name: String, unit: &'static str) {
        self.inputs.push(Input {
            name,
            unit,
            first_entry: self.entries,
            stretches: Vec::new(),
            last_line: 0,
        });
    }

    /// Notes that the next entry is on `line` of the last input.
    #[inline]
    pub fn add(&mut self, line: u64) {
        self.entries += 1;
        let Some(input) = self.inputs.last_mut() else { return };
        let step = u32::try_from(line.saturating_sub(input.last_line)).unwrap_or(u32::MAX);
        input.last_line += u64::from(step);
        match input.stretches.last_mut() {
            Some(last) if last.step == step && last.entries < u32::MAX => last.entries += 1,
            _ => input.stretches.push(Stretch { entries: 1, step }),
        }
    }

    pub fn entries(&self) -> u64 {
        self.entries
    }

    /// The file and the line of the entry with `number`, from 0.
    fn location(&self, number: u64) -> String {
        let Some(input) = self.inputs.iter().rfind(|input| input.first_entry <= number) else {
            return String::new();
        };
        let mut entries_left = number - input.first_entry + 1;
        let mut line = 0;
        for stretch in &input.stretches {
            let passed = entries_left.min(stretch.entries.into());
            line += passed * u64::from(stretch.step);
            entries_left -= passed;
        }
        format!("{}, {} {line}", input.name, input.unit)
    }

    /// Adds to an `error` of the build where its cause is, and what to do about it.
    pub fn explain(&self, error: colex::Error) -> anyhow::Error {
        match error {
            colex::Error::ConflictingValues { insertion, first_insertion, .. } => conflict(
                &error,
                first_insertion.map(|first| self.location(first)),
                &self.location(insertion),
            ),
            _ => advise(error),
        }
    }
}
