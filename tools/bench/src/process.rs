//! The time and the memory of a whole process.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::measure::{median, timed};

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The peak resident set.
    pub bytes: f64,
}

/// The median cost of each command, taking turns for `rounds` rounds.
pub fn costs(rounds: usize, commands: &[&Command]) -> Result<Vec<Cost>> {
    let mut all = vec![Vec::new(); commands.len()];
    for _ in 0..rounds {
        for (command, costs) in commands.iter().zip(&mut all) {
            costs.push(cost(command)?);
        }
    }
    let medians = all.into_iter().map(|costs| Cost {
        seconds: median(costs.iter().map(|cost| cost.seconds).collect()),
        bytes: median(costs.iter().map(|cost| cost.bytes).collect()),
    });
    Ok(medians.collect())
}

pub fn cost(command: &Command) -> Result<Cost> {
    let mut measured = Command::new("/usr/bin/time");
    measured.args(["--format", "%M"]).arg(command.get_program()).args(command.get_args());
    let (output, seconds) = timed(|| measured.stdout(Stdio::null()).output());
    let output = output.context("GNU time is missing: tools/bench/run.sh installs it")?;
    let report = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {report}");
    let kibibytes: f64 = report.lines().last().unwrap_or_default().parse()?;
    Ok(Cost { seconds, bytes: kibibytes * 1024.0 })
}
