//! Large dictionaries with no options: building, searching, updating and opening them.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use colex::{BuildOptions, Set, SetBuilder};
use fastrand::Rng;

use crate::figures::Bound::{Each, Mean};
use crate::figures::Scope::All;
use crate::figures::{self, Figures, limit, target};
use crate::measure::{colex_command, median, timed};
use crate::process::{cost, costs};
use crate::served::lines;
use crate::{Options, corpora, dictionary};

/// The paths of all Debian packages, and their dictionary.
struct Paths {
    text: PathBuf,
    file: PathBuf,
    scratch: tempfile::TempDir,
    figures: Figures,
}

pub fn run(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir_in(&options.data)?;
    let mut paths = Paths {
        text: corpora::fetch(&options.data, "all-paths.txt")?,
        file: scratch.path().join("paths.colex"),
        scratch,
        figures: Figures::new("all paths"),
    };
    paths.measure_builds()?;
    paths.measure_queries(options.rounds)?;
    paths.measure_merges(options.rounds)?;
    paths.measure_cold_lookup()?;

    let all_paths = [paths.figures];
    figures::print("Large files", &all_paths, 1.0, |_| true);
    let targets = [
        target("build, sorted, ms", "colex", "marisa", &[Each(1.0, All)]),
        target("build, shuffled, ms", "colex", "marisa", &[Each(1.0, All)]),
        limit("build, sorted, peak MB: colex", &[Each(400.0, All)]),
        target("kB", "colex", "one part", &[Each(1.02, All)]),
        target("search .png, ms", "colex", "grep", &[Each(2.0, All)]),
        target("update, ms", "merge one row", "build", &[Each(0.1, All)]),
        target("update, ms", "merge 1,000 rows", "build", &[Each(0.1, All)]),
        target("cold get, kB", "read", "file", &[Each(0.1, All)]),
    ];
    figures::print_targets("Targets", &all_paths, &targets);

    let measure = |name: &&str| measure_corpus(name, options);
    let corpora = dictionary::CORPORA.iter().map(measure).collect::<Result<Vec<_>>>()?;
    figures::print("The ten corpora", &corpora, 1.0, |_| true);
    let targets = [
        target("kB", "colex", "one part", &[Mean(1.01, All)]),
        target("unpack, ms", "colex", "one part", &[Each(0.5, All)]),
        limit("kB resident after two counts: more than before", &[Each(10_000.0, All)]),
    ];
    figures::print_targets("Targets", &corpora, &targets);
    Ok(())
}

fn build_command(input: &Path, output: &Path) -> Result<Command> {
    let mut command = colex_command()?;
    command.arg("build").arg(input).args(["--raw", "-o"]).arg(output);
    Ok(command)
}

fn kilobytes_of(path: &Path) -> Result<f64> {
    Ok(path.metadata()?.len() as f64 / 1e3)
}

impl Paths {
    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Each build runs once, because it takes long enough to be steady.
    fn measure_builds(&mut self) -> Result<()> {
        let (shuffled, other) = (self.path("shuffled.txt"), self.path("other"));
        let text = std::fs::read(&self.text)?;
        let mut keys = lines(&text);
        Rng::with_seed(1).shuffle(&mut keys);
        std::fs::write(&shuffled, keys.join(&b'\n'))?;

        for (order, input) in [("shuffled", &shuffled), ("sorted", &self.text)] {
            let mut marisa = Command::new("marisa-build");
            marisa.arg(input).arg("-o").arg(&other);
            let mut builds = vec![("colex", build_command(input, &self.file)?), ("marisa", marisa)];
            if order == "sorted" {
                let mut one_part = build_command(input, &other)?;
                one_part.arg("--one-part");
                builds.push(("one part", one_part));
            }
            for (who, command) in builds {
                let cost = cost(&command)?;
                self.figures.set(&format!("build, {order}, ms"), who, cost.seconds * 1e3);
                self.figures.set(&format!("build, {order}, peak MB"), who, cost.bytes / 1e6);
                if order == "sorted" {
                    let output = if who == "colex" { &self.file } else { &other };
                    self.figures.set("kB", who, kilobytes_of(output)?);
                }
            }
        }
        let built = Set::open(&self.file)?;
        ensure!(built.len() == keys.len() as u64, "the dictionary lacks keys");
        self.figures.set("parts", "colex", built.stats().parts as f64);
        Ok(())
    }

    fn measure_queries(&mut self, rounds: usize) -> Result<()> {
        let mut search = colex_command()?;
        search.arg("search").arg(&self.file).arg(".png");
        let mut grep = Command::new("grep");
        grep.args(["-aF", ".png"]).arg(&self.text).env("LC_ALL", "C");
        // Both write to a pipe, because grep stops at its first match if its output is discarded.
        let mut seconds = [Vec::new(), Vec::new()];
        for _ in 0..rounds {
            let (ours, our_time) = timed(|| search.output());
            let (theirs, their_time) = timed(|| grep.output());
            ensure!(ours?.stdout == theirs?.stdout, "colex and grep found different paths");
            seconds[0].push(our_time);
            seconds[1].push(their_time);
        }
        for (who, seconds) in ["colex", "grep"].into_iter().zip(seconds) {
            self.figures.set("search .png, ms", who, median(seconds) * 1e3);
        }
        for name in ["list", "verify"] {
            let seconds = cost(colex_command()?.arg(name).arg(&self.file))?.seconds;
            self.figures.set(&format!("{name}, ms"), "colex", seconds * 1e3);
        }
        Ok(())
    }

    fn measure_merges(&mut self, rounds: usize) -> Result<()> {
        let (changes, merged) = (self.path("changes.colex"), self.path("merged.colex"));
        let old_len = Set::open(&self.file)?.len();
        for (who, rows) in [("merge one row", 1), ("merge 1,000 rows", 1000)] {
            let keys = (0..rows).map(|row| format!("usr/share/a-new-package/{row}.txt"));
            SetBuilder::from_iter(keys).build()?.save(&changes)?;
            let mut merge = colex_command()?;
            merge.arg("merge").args([&self.file, &changes]).arg("-o").arg(&merged);
            self.figures.set("update, ms", who, costs(rounds, &[&merge])?[0].seconds * 1e3);
            ensure!(Set::open(&merged)?.len() == old_len + rows, "the merge lost keys");
        }
        let build = self.figures.get("build, sorted, ms: colex").context("there was no build")?;
        self.figures.set("update, ms", "build", build);
        Ok(())
    }

    /// Drops the file from the page cache, looks up one key, and sees how much has come back.
    fn measure_cold_lookup(&mut self) -> Result<()> {
        let mut input = std::ffi::OsString::from("if=");
        input.push(&self.file);
        cost(Command::new("dd").arg(input).args(["iflag=nocache", "count=0"]))?;
        let cached = || -> Result<f64> {
            let mut fincore = Command::new("fincore");
            let output =
                fincore.args(["--bytes", "--noheadings", "-o", "RES"]).arg(&self.file).output()?;
            Ok(String::from_utf8(output.stdout)?.trim().parse()?)
        };
        ensure!(cached()? == 0.0, "the file could not be dropped from the page cache");
        cost(colex_command()?.args(["get", "--no-checksums"]).arg(&self.file).arg("usr/bin/perl"))?;
        self.figures.set("cold get, kB", "read", cached()? / 1e3);
        self.figures.set("cold get, kB", "file", kilobytes_of(&self.file)?);
        Ok(())
    }
}

/// Compares the default build of a corpus with one part, and sees what memory its queries keep.
fn measure_corpus(name: &str, options: &Options) -> Result<Figures> {
    let mut figures = Figures::new(name);
    let text = std::fs::read(corpora::fetch(&options.data, &format!("{name}.txt"))?)?;
    let build = |one_part| {
        let mut builder = SetBuilder::with_options(BuildOptions::new().one_part(one_part));
        builder.extend(lines(&text));
        builder.build()
    };
    let (by_default, whole) = (build(false)?, build(true)?);
    for (who, set) in [("colex", &by_default), ("one part", &whole)] {
        figures.set("kB", who, set.container().as_bytes().len() as f64 / 1e3);
        if by_default.stats().parts > 1 {
            let (unpacked, seconds) = timed(|| set.unpack());
            ensure!(unpacked?.stats().flat_bytes > 0, "nothing was unpacked");
            figures.set("unpack, ms", who, seconds * 1e3);
        }
    }
    if name == "places" {
        let path = options.data.join("places.colex");
        by_default.save(&path)?;
        // This process has freed enough memory that its allocator would hide what a query keeps.
        let output =
            Command::new(std::env::current_exe()?).arg("kept-memory").arg(&path).output()?;
        let kilobytes = String::from_utf8(output.stdout)?.trim().parse()?;
        figures.set("kB resident after two counts", "more than before", kilobytes);
    }
    Ok(figures)
}

/// Prints how many more kilobytes this process has resident after two broad queries of the set at `path`.
pub fn print_kept_memory(path: &Path) -> Result<()> {
    let resident = || -> Result<i64> {
        let status = std::fs::read_to_string("/proc/self/status")?;
        let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:"));
        Ok(line.context("Linux does not say")?.trim().trim_end_matches(" kB").parse()?)
    };
    let set = Set::open(path)?;
    let before = resident()?;
    for pattern in ["e", "a"] {
        ensure!(set.substring(pattern).count_keys() > 0, "no key has {pattern}");
    }
    println!("{}", resident()? - before);
    Ok(())
}
