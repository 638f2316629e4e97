//! Building within a limit on memory, from one million keys to 100 million.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use colex::Set;
use fastrand::Rng;

use crate::figures::{self, Contestant, Figures, figure};
use crate::measure::colex_command;
use crate::process::{Cost, cost};
use crate::served::lines;
use crate::table::{self, grouped};

fn k_mer(rng: &mut Rng) -> String {
    (0..32).map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)]).collect()
}

/// One of `count` made-up words. Low numbers are the common ones, roughly as in Zipf's law.
fn word(rng: &mut Rng, count: f64) -> String {
    let mut spelling = Rng::with_seed(count.powf(rng.f64()) as u64);
    (0..spelling.usize(3..10)).map(|_| spelling.lowercase()).collect()
}

fn url(rng: &mut Rng) -> String {
    let host = word(rng, 1e5);
    let path: Vec<String> = (0..rng.usize(1..4)).map(|_| word(rng, 1e4)).collect();
    let end = ["/", ".html", "/index.html", "?lang=en"][rng.usize(..4)];
    format!("https://www.{host}.example/{}/{}{end}", path.join("/"), rng.u32(..10_000))
}

const HEADER: [&str; 8] =
    ["input", "keys", "limit, MiB", "peak, MiB", "seconds", "parts", "kB", "peak of verify, MiB"];

/// Runs builds, and keeps a row of the table for each.
struct Builds {
    output: PathBuf,
    rows: Vec<Vec<String>>,
    /// The most that any took of its limit.
    share_of_limit: f64,
}

impl Builds {
    /// Builds and verifies `input` with the given memory limit in MiB, and further `arguments`.
    fn run(
        &mut self,
        name: &str,
        input: &Path,
        limit: Option<u64>,
        arguments: &[&str],
    ) -> Result<(Set<'static>, Cost)> {
        let mut command = colex_command()?;
        command.arg("build").arg(input).arg("-o").arg(&self.output).args(arguments);
        command.args(limit.map(|limit| format!("--memory={limit}M")));
        let built = cost(&command)?;
        let verified = cost(colex_command()?.arg("verify").arg(&self.output))?;
        let set = Set::open(&self.output)?;
        if let Some(limit) = limit {
            self.share_of_limit = self.share_of_limit.max(built.bytes / (limit << 20) as f64);
        }
        let mebibytes = |cost: Cost| grouped(cost.bytes as u64 >> 20);
        self.rows.push(vec![
            [&[name], arguments].concat().join(" "),
            grouped(set.len()),
            limit.map(grouped).unwrap_or_default(),
            mebibytes(built),
            format!("{:.1}", built.seconds),
            grouped(set.stats().parts),
            grouped(self.output.metadata()?.len() / 1000),
            mebibytes(verified),
        ]);
        Ok((set, built))
    }

    /// Builds `count` keys that `make` makes, in the order in which it does. Returns the seconds.
    fn generated(
        &mut self,
        (name, make): Generator,
        count: usize,
        limit: u64,
        arguments: &[&str],
    ) -> Result<f64> {
        let keys = || {
            let mut rng = Rng::with_seed(3);
            (0..count).map(move |_| make(&mut rng))
        };
        let input = self.output.with_extension("txt");
        let mut file = BufWriter::new(std::fs::File::create(&input)?);
        for key in keys() {
            writeln!(file, "{key}")?;
        }
        file.flush()?;
        let (set, cost) = self.run(name, &input, Some(limit), arguments)?;
        ensure!(set.get_many(keys().step_by(100)).all(|found| found.is_some()), "a key is missing");
        Ok(cost.seconds)
    }
}

type Generator = (&'static str, fn(&mut Rng) -> String);

const K_MERS: Generator = ("random 32-mers", k_mer);
const URLS: Generator = ("URL-like", url);

/// Builds 100 million keys, and times whole processes that query them.
pub fn run_largest(data: &Path) -> Result<()> {
    let scratch = tempfile::tempdir_in(data)?;
    let output = scratch.path().join("keys.colex");
    let mut builds = Builds { output: output.clone(), rows: Vec::new(), share_of_limit: 0.0 };
    builds.generated(URLS, 100_000_000, 2048, &["--threads", "2"])?;
    table::print("Building in parts", &HEADER, &builds.rows);

    let key = url(&mut Rng::with_seed(3));
    let rare = &key[key.len() - 20..];
    let mut rows = Vec::new();
    for arguments in [&["get", &key][..], &["search", rare], &["search", "--count", "?lang"]] {
        let mut command = colex_command()?;
        command.arg(arguments[0]).arg(&output).arg("--no-checksums").args(&arguments[1..]);
        rows.push(vec![arguments.join(" "), format!("{:.0}", cost(&command)?.seconds * 1e3)]);
    }
    table::print("Queries without checksums", &["command", "milliseconds"], &rows);
    Ok(())
}

pub fn run(data: &Path, rounds: usize) -> Result<()> {
    let scratch = tempfile::tempdir_in(data)?;
    let mut builds =
        Builds { output: scratch.path().join("keys.colex"), rows: Vec::new(), share_of_limit: 0.0 };
    let mut figures = Figures::new("all");

    let paths = crate::corpora::fetch(data, "paths.txt")?;
    let whole = builds.run("paths", &paths, None, &["--one-part"])?.0;
    let parted = builds.run("paths", &paths, Some(100), &[])?.0;
    builds.run("paths", &paths, Some(100), &["--preset", "fast"])?;
    let text = std::fs::read(&paths)?;
    let mut rng = Rng::with_seed(1);
    let keys = lines(&text);
    let asked = &Vec::from_iter(
        (0..50_000).map(|_| rng.usize(..keys.len())).map(|id| (id as u64, keys[id].to_vec())),
    );
    let mut contestants: Vec<Contestant<'_>> = Vec::new();
    for (who, set) in [("whole", &whole), ("in parts", &parted)] {
        figures.set("paths, bytes", who, set.container().as_bytes().len() as f64);
        let is_right =
            move |(id, key): &&(u64, Vec<u8>)| set.id(key).is_ok_and(|found| found == Some(*id));
        contestants.push((who, Box::new(move || asked.iter().filter(is_right).count() as u64)));
    }
    figures.race("paths, key to id", rounds, (asked.len(), asked.len() as u64), contestants)?;

    builds.generated(K_MERS, 1_000_000, 100, &[])?;
    let on_one_core = builds.generated(K_MERS, 10_000_000, 2048, &["--threads", "1"])?;
    for generator in [K_MERS, URLS] {
        let few = builds.generated(generator, 1_000_000, 2048, &["--threads", "2"])?;
        let many = builds.generated(generator, 10_000_000, 2048, &["--threads", "2"])?;
        figures.set("time for each key, ten million / one million", generator.0, many / few / 10.0);
        if generator.0 == K_MERS.0 {
            figures.set("time", "two cores / one", many / on_one_core);
        }
    }
    figures.set("peak memory", "the most / its limit", builds.share_of_limit);

    table::print("Building in parts", &HEADER, &builds.rows);
    let ratios = [
        figure("peak memory: the most / its limit"),
        figure("time for each key, ten million / one million: random 32-mers"),
        figure("time for each key, ten million / one million: URL-like"),
        figure("time: two cores / one"),
        figures::ratio("paths, bytes", "in parts", "whole"),
        figures::ratio("paths, key to id", "in parts", "whole"),
    ];
    figures::print_targets("Ratios", &[figures], &ratios);
    Ok(())
}
