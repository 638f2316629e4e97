//! How building grows from one million keys to ten million.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::measure::colex_command;
use crate::process::cost;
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

pub fn run(data: &Path) -> Result<()> {
    let scratch = tempfile::tempdir_in(data)?;
    let (input, output) = (scratch.path().join("keys.txt"), scratch.path().join("keys.colex"));
    let mut rows = Vec::new();
    for (name, make) in [("random 32-mers", k_mer as fn(&mut Rng) -> String), ("URL-like", url)] {
        for keys in [1_000_000, 10_000_000] {
            let generate = || {
                let mut rng = Rng::with_seed(3);
                (0..keys).map(move |_| make(&mut rng))
            };
            let mut file = BufWriter::new(std::fs::File::create(&input)?);
            generate().try_for_each(|key| writeln!(file, "{key}"))?;
            file.flush()?;
            let cost = cost(colex_command()?.arg("build").arg(&input).arg("-o").arg(&output))?;
            let set = colex::Set::open(&output)?;
            ensure!(
                set.get_many(generate().step_by(10)).all(|found| found.is_some()),
                "a key is missing"
            );
            let nodes = set.stats().trie_nodes;
            rows.push(vec![
                name.to_owned(),
                grouped(set.len()),
                grouped(nodes),
                grouped(output.metadata()?.len() / 1000),
                format!("{:.1}", cost.seconds),
                format!("{:.0}", cost.seconds * 1e9 / nodes as f64),
                grouped((cost.bytes / 1e6) as u64),
                format!("{:.0}", cost.bytes / nodes as f64),
            ]);
        }
    }
    let header = [
        "keys, unsorted",
        "distinct",
        "trie nodes",
        "kB",
        "seconds",
        "ns per node",
        "peak MB",
        "bytes per node",
    ];
    table::print("Growth", &header, &rows);
    Ok(())
}
