//! Inputs that strain the command's limits: the peak memory of each, and the time of long queries.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use colex::{Query, SetBuilder};
use fastrand::Rng;

use crate::measure::{colex_command, timed};
use crate::table::{self, verdict};

const LIMIT_MIB: u64 = 100;
/// A build may pass its limit by a tenth.
const MOST_MIB: u64 = LIMIT_MIB + LIMIT_MIB / 10;
const THREADS: [&str; 3] = ["1", "2", "64"];

struct Case {
    name: &'static str,
    write: fn(&mut dyn Write) -> io::Result<()>,
    /// The command that the input is piped through, if any.
    compressor: &'static [&'static str],
    arguments: &'static [&'static str],
    /// What the error has to say, if the input is to be refused.
    refusal: Option<&'static str>,
}

const PLAIN: Case = Case { name: "", write: uuids, compressor: &[], arguments: &[], refusal: None };

const CASES: [Case; 12] = [
    Case {
        name: "14 million sorted keys, an empty line after every second",
        write: uneven,
        ..PLAIN
    },
    Case {
        name: "the same with numbers",
        write: uneven_map,
        arguments: &["--values=u64"],
        ..PLAIN
    },
    Case { name: "900,000 UUIDs", ..PLAIN },
    Case { name: "the same, `--preset balanced`", arguments: &["--preset=balanced"], ..PLAIN },
    Case { name: "the same, `--preset fast`", arguments: &["--preset=fast"], ..PLAIN },
    Case {
        name: "the same, sorted, in xz with a window of 24 MiB",
        write: sorted_uuids,
        compressor: &["xz", "--lzma2=preset=0,dict=24MiB"],
        ..PLAIN
    },
    Case { name: "120 keys of 400 kB", write: long_keys, ..PLAIN },
    Case {
        name: "a CSV quote that is never closed, then 300 MB",
        write: unclosed_quote,
        arguments: &["--format=csv", "--key=1", "--header"],
        refusal: Some("line 2: a quote may never be closed"),
        ..PLAIN
    },
    Case {
        name: "the same after 900,000 sorted UUIDs",
        write: |out| sorted_uuids(out).and_then(|()| unclosed_quote(out)),
        arguments: &["--format=csv", "--key=1", "--header"],
        refusal: Some("line 900002: a quote may never be closed"),
        ..PLAIN
    },
    Case {
        name: "one line of 300 MB in gzip",
        write: |out| (0..300).try_for_each(|_| out.write_all(&vec![b'x'; 1_000_000])),
        compressor: &["gzip"],
        refusal: Some("line 1: the record is longer"),
        ..PLAIN
    },
    Case {
        name: "`zstd --long=29`",
        write: uneven,
        compressor: &["zstd", "--long=29"],
        refusal: Some("window of 512 MiB"),
        ..PLAIN
    },
    Case {
        name: "xz with a window of 64 MiB",
        write: uneven,
        compressor: &["xz", "--lzma2=preset=0,dict=64MiB"],
        refusal: Some("window of 64 MiB"),
        ..PLAIN
    },
];

fn uneven(out: &mut dyn Write) -> io::Result<()> {
    (0..7_000_000).try_for_each(|pair| writeln!(out, "{:08}\n{:08}\n", 2 * pair, 2 * pair + 1))
}

fn uneven_map(out: &mut dyn Write) -> io::Result<()> {
    (0..7_000_000).try_for_each(|pair| writeln!(out, "{pair:07}0\t1\n{pair:07}1\t{pair}\n"))
}

fn uuids(out: &mut dyn Write) -> io::Result<()> {
    let mut rng = Rng::with_seed(1);
    for _ in 0..900_000 {
        let mut digits = |len| String::from_iter((0..len).map(|_| rng.digit(16)));
        writeln!(out, "{}", [8, 4, 4, 4, 12].map(&mut digits).join("-"))?;
    }
    Ok(())
}

/// Parts are built of sorted keys while those are still being read.
fn sorted_uuids(out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    uuids(&mut text)?;
    let mut lines = Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n'));
    lines.sort_unstable();
    out.write_all(&lines.concat())
}

fn long_keys(out: &mut dyn Write) -> io::Result<()> {
    let mut rng = Rng::with_seed(2);
    let mut key = || String::from_iter((0..400_000).map(|_| rng.lowercase()));
    (0..120).try_for_each(|_| writeln!(out, "{}", key()))
}

fn unclosed_quote(out: &mut dyn Write) -> io::Result<()> {
    write!(out, "key\n\"")?;
    let lines = "some text\n".repeat(100_000);
    (0..300).try_for_each(|_| out.write_all(lines.as_bytes()))
}

impl Case {
    fn write_input(&self, path: &Path) -> Result<()> {
        let write = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            (self.write)(&mut out).and_then(|()| out.flush())
        };
        let mut file = File::create(path)?;
        let Some((program, arguments)) = self.compressor.split_first() else {
            return Ok(write(&mut file)?);
        };
        let child =
            Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(file).spawn();
        let mut child = child.with_context(|| format!("{program} is missing"))?;
        write(&mut child.stdin.take().context("no pipe")?)?;
        ensure!(child.wait()?.success(), "{program} failed");
        Ok(())
    }

    /// The peak resident set of a build from `input`, in MiB, once that has ended as it should.
    fn peak(&self, input: &Path, threads: &str) -> Result<u64> {
        let mut command = Command::new("/usr/bin/time");
        command.args(["--format", "%M"]).arg(colex_command()?.get_program());
        command.arg("build").arg(input).arg("-o").arg(input.with_extension("colex"));
        command.arg(format!("--memory={LIMIT_MIB}M")).args(["--threads", threads]);
        let output = command.args(self.arguments).output()?;
        let report = String::from_utf8_lossy(&output.stderr);
        let is_right = self.refusal.map_or(output.status.success(), |text| report.contains(text));
        ensure!(is_right, "{}: {report}", self.name);
        Ok(report.lines().last().unwrap_or_default().parse::<u64>()?.div_ceil(1024))
    }
}

fn print_peaks(data: &Path) -> Result<()> {
    let scratch = tempfile::tempdir_in(data)?;
    let input = scratch.path().join("input");
    let mut rows = Vec::new();
    for case in &CASES {
        case.write_input(&input)?;
        let peaks = THREADS.iter().map(|threads| case.peak(&input, threads));
        let peaks = peaks.collect::<Result<Vec<_>>>()?;
        let mut row = vec![format!("{}{}", case.name, case.refusal.map_or("", |_| " (refused)"))];
        row.extend(peaks.iter().map(u64::to_string));
        row.push(verdict(peaks.iter().all(|&peak| peak <= MOST_MIB)));
        rows.push(row);
    }
    let target = format!("at most {MOST_MIB}");
    let title = format!("Peak MiB with `--memory {LIMIT_MIB}M`, by the number of threads");
    table::print(&title, &[&["input"][..], &THREADS, &[&target]].concat(), &rows);
    Ok(())
}

/// Prints how the time of a query grows with its size. If that is linear, it grows as the size does.
fn print_growth() -> Result<()> {
    const GROWTH: usize = 10;
    const ROUNDS: usize = 9;
    type Make = fn(usize) -> Query;
    let queries: [(&str, Make); 3] = [
        ("a glob of 12 n `[`", |n| Query::new().glob("[".repeat(12 * n))),
        ("the suffixes of 12 n `z`", |n| Query::new().suffix_of("z".repeat(12 * n))),
        ("the same, ignoring case", |n| {
            Query::new().suffix_of("Z".repeat(12 * n)).ignore_case(true)
        }),
    ];
    let mut rows = Vec::new();
    for (name, make) in queries {
        let seconds = |n: usize| -> Result<f64> {
            let set = SetBuilder::from_iter(["z".repeat(n) + "y"]).build()?;
            let query = make(n);
            ensure!(set.find(&query)?.count() == 0, "{name}: a key was found");
            let times = (0..ROUNDS).map(|_| timed(|| set.find(&query).map(Iterator::count)).1);
            Ok(times.fold(f64::INFINITY, f64::min))
        };
        let small = seconds(500)?;
        let large = seconds(500 * GROWTH)?;
        let is_linear = large <= 2.0 * GROWTH as f64 * small;
        let [small, large] = [small, large].map(|seconds| format!("{:.2}", seconds * 1e3));
        rows.push(vec![name.to_owned(), small, large, verdict(is_linear)]);
    }
    let header = ["query", "n = 500", "n = 5,000", "at most 20 times as long"];
    table::print("Milliseconds on the one key of n `z` and a `y`", &header, &rows);
    Ok(())
}

pub fn run(data: &Path) -> Result<()> {
    print_growth()?;
    print_peaks(data)
}
