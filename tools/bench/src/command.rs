//! The command beside plocate and grep, as whole processes on the corpus of paths.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::figures::{self, Contestant, Figures, ratio};
use crate::measure::colex_command;
use crate::served::lines;

/// For the fast preset beside plocate: the pattern.
const LOCATED: [&str; 4] = ["libssl", ".desktop", "python3", "ng"];
/// For the default preset beside grep: the arguments of each.
const GREPPED: [(&[&str], &[&str]); 4] = [
    (&["ng"], &["-F", "ng"]),
    (&["ng", "--count"], &["-F", "-c", "ng"]),
    (&["--suffix", ".so"], &[r"\.so$"]),
    (&["--regex", r"\d{8}"], &["-E", "[0-9]{8}"]),
];

/// The output goes through a pipe, because grep stops at the first match if it goes nowhere.
fn output(command: &mut Command) -> Vec<u8> {
    let output = command.env("LC_ALL", "C").output().expect("a command could not be started");
    assert!(output.status.success(), "{command:?} failed");
    output.stdout
}

/// Times the `commands`, once they have printed the same lines.
pub fn race<const N: usize>(
    figures: &mut Figures,
    what: &str,
    rounds: usize,
    mut commands: [(&str, Command); N],
) -> Result<()> {
    let outputs = commands.each_mut().map(|(_, command)| output(command));
    let sorted_lines = outputs.each_ref().map(|output| BTreeSet::from_iter(lines(output)));
    ensure!(
        sorted_lines.iter().all(|lines| *lines == sorted_lines[0]),
        "{what}: the commands disagree"
    );
    let contestants = commands.map(|(who, mut command)| -> Contestant<'_> {
        (who, Box::new(move || output(&mut command).len() as u64))
    });
    figures.race(what, rounds, (1, outputs[0].len() as u64), contestants.into())
}

pub fn run(data: &Path, rounds: usize) -> Result<()> {
    let text = crate::corpora::fetch(data, "paths.txt")?;
    let scratch = tempfile::tempdir_in(data)?;
    let [packed, fast, database] =
        ["default", "fast", "plocate"].map(|name| scratch.path().join(name));
    for (preset, file) in [("default", &packed), ("fast", &fast)] {
        output(colex_command()?.args(["build", "--preset", preset]).arg(&text).arg("-o").arg(file));
    }
    output(Command::new("plocate-build").args(["-p", "-l", "no"]).arg(&text).arg(&database));

    let mut figures = Figures::new("paths");
    let mut ratios = Vec::new();
    for pattern in LOCATED {
        let mut colex = colex_command()?;
        let mut plocate = Command::new("plocate");
        colex.args(["search", "--no-checksums"]).arg(&fast).arg(pattern);
        plocate.args(["--literal", "--database"]).arg(&database).arg(pattern);
        let what = format!("`{pattern}`");
        race(&mut figures, &what, rounds, [("fast", colex), ("plocate", plocate)])?;
        ratios.push(ratio(&what, "fast", "plocate"));
    }
    for (ours, theirs) in GREPPED {
        let mut colex = colex_command()?;
        let mut grep = Command::new("grep");
        colex.arg("search").arg(&packed).args(ours);
        grep.arg("--text").args(theirs).arg(&text);
        let what = format!("`{}`", ours.join(" "));
        race(&mut figures, &what, rounds, [("default", colex), ("grep", grep)])?;
        ratios.push(ratio(&what, "default", "grep"));
    }
    for (who, file) in
        [("text", &text), ("default", &packed), ("fast", &fast), ("plocate", &database)]
    {
        figures.set("size", who, file.metadata()?.len() as f64);
    }
    let all = [figures];
    figures::print_targets("Ratios", &all, &ratios);
    figures::print("Whole processes, in microseconds", &all, 1e3, |name| name.starts_with('`'));
    figures::print("Sizes, in kB", &all, 1e3, |name| name.starts_with("size"));
    Ok(())
}
