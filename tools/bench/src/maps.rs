//! Maps beside fst and marisa.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use colex::{BytesMapBuilder, Container, MapBuilder, TextMapBuilder};
use fastrand::Rng;

use crate::figures::{self, Contestant, Figures, ratio};
use crate::measure::timed;
use crate::served::{Queries, digest, entry, lines};
use crate::server::Server;
use crate::{Options, corpora};

const NUMBERS: &str = "frequencies";
const STRINGS: [&str; 3] = ["readings", "descriptions", "glosses"];
const LOOKUPS: usize = 100_000;

type Entries<'t> = [(&'t [u8], &'t [u8])];

pub fn run(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir_in(&options.data)?;
    let mut all = Vec::new();
    for name in [NUMBERS].into_iter().chain(STRINGS) {
        let path = corpora::fetch(&options.data, &format!("{name}.tsv"))?;
        let text = std::fs::read(&path)?;
        let mut entries = Vec::from_iter(lines(&text).into_iter().filter_map(entry));
        entries.sort_unstable();
        let mut figures = Figures::new(name);
        figures.set("size", "text", text.len() as f64);
        figures.set("size", "marisa", marisa_size(&entries, scratch.path())?);
        match name {
            NUMBERS => numbers(&mut figures, &entries, &path, scratch.path(), options)?,
            _ => strings(&mut figures, &entries, options.rounds)?,
        }
        all.push(figures);
    }
    let ratios = [
        ratio("size", "u64 map", "fst map"),
        ratio("complete", "u64 map", "baseline"),
        ratio("get", "u64 map", "baseline"),
        ratio("size", "text map", "marisa"),
        ratio("get", "text map", "bytes map"),
    ];
    figures::print_targets("Ratios", &all, &ratios);
    figures::print("Sizes, in kB", &all, 1e3, |name| name.starts_with("size"));
    figures::print("Queries, in nanoseconds", &all, 1.0, |name| name.starts_with(['g', 'c']));
    figures::print("Building, in milliseconds", &all, 1e-3, |name| name.starts_with("build"));
    Ok(())
}

/// The size of a marisa trie that has each key, the byte 0xff and its value as one key.
fn marisa_size(entries: &Entries<'_>, scratch: &Path) -> Result<f64> {
    let text = scratch.join("joined");
    let file = scratch.join("marisa");
    let joined = entries.iter().flat_map(|&(key, value)| [key, b"\xff", value, b"\n"].concat());
    std::fs::write(&text, Vec::from_iter(joined))?;
    let built = Command::new("marisa-build").arg(&text).arg("-o").arg(&file).output()?;
    ensure!(built.status.success(), "marisa-build failed");
    Ok(file.metadata()?.len() as f64)
}

fn size(container: &Container<'_>) -> f64 {
    container.as_bytes().len() as f64
}

fn strings(figures: &mut Figures, entries: &Entries<'_>, rounds: usize) -> Result<()> {
    let (bytes, bytes_seconds) =
        timed(|| BytesMapBuilder::from_iter(entries.iter().copied()).build());
    let (texts, text_seconds) =
        timed(|| TextMapBuilder::from_iter(entries.iter().copied()).build());
    let bytes = bytes?;
    let texts = texts?;
    figures.set("size", "bytes map", size(bytes.container()));
    figures.set("size", "text map", size(texts.container()));
    figures.set("build", "bytes map", bytes_seconds);
    figures.set("build", "text map", text_seconds);

    let mut rng = Rng::with_seed(1);
    let asked = Vec::from_iter((0..LOOKUPS).map(|_| entries[rng.usize(..entries.len())]));
    let keys = Vec::from_iter(asked.iter().map(|(key, _)| key.to_vec()));
    let mut buffer = Vec::new();
    let mut decoded = |text: colex::Text<'_>| {
        text.decode_into(&mut buffer);
        digest(&buffer)
    };
    let contestants: Vec<Contestant<'_>> = vec![
        ("bytes map", Box::new(|| keys.iter().filter_map(|key| bytes.get(key)).map(digest).sum())),
        (
            "text map",
            Box::new(|| keys.iter().filter_map(|key| texts.get(key)).map(&mut decoded).sum()),
        ),
    ];
    figures.race(
        "get",
        rounds,
        (LOOKUPS, asked.iter().map(|(_, value)| digest(value)).sum()),
        contestants,
    )
}

fn numbers(
    figures: &mut Figures,
    entries: &Entries<'_>,
    path: &Path,
    scratch: &Path,
    options: &Options,
) -> Result<()> {
    let parse = |&(key, value)| anyhow::Ok((key, str::from_utf8(value)?.parse()?));
    let entries: Vec<(&[u8], u64)> = entries.iter().map(parse).collect::<Result<_>>()?;
    let map = MapBuilder::from_iter(entries.clone()).build()?;
    let fst = fst::Map::from_iter(entries.clone())?;
    let sections = map.container().sections().iter();
    let values = sections.filter(|section| ["values", "maxima"].contains(&section.name()));
    figures.set("size", "fst map", fst.as_fst().size() as f64);
    figures.set("size", "u64 map", size(map.container()));
    figures.set("size", "values and maxima", values.map(|section| section.size() as f64).sum());

    let mut baseline = None;
    if let Some(program) = options.baseline()? {
        let file = scratch.join("baseline");
        ensure!(Command::new(&program).arg("build").arg(path).arg(&file).status()?.success());
        baseline = Some(Server::start(Command::new(program).arg("serve").arg(file))?);
    }
    let mut rng = Rng::with_seed(1);
    let asked = Vec::from_iter((0..LOOKUPS).map(|_| entries[rng.usize(..entries.len())]));
    let prefixes = Vec::from_iter(
        asked[..2000].iter().map(|(key, _)| &key[..rng.usize(1..=3).min(key.len())]),
    );
    let best_ten = |prefix: &&[u8]| {
        let rest = &entries[entries.partition_point(|(key, _)| key < prefix)..];
        let below = rest.iter().take_while(|(key, _)| key.starts_with(prefix));
        let mut values = Vec::from_iter(below.map(|&(_, value)| value));
        values.sort_unstable();
        values.into_iter().rev().take(10)
    };
    let best: u64 = prefixes.iter().flat_map(best_ten).sum();
    let (keys, values): (Vec<&[u8]>, Vec<u64>) = asked.into_iter().unzip();
    for (operation, asked, expected) in
        [("get", keys, values.iter().sum()), ("complete", prefixes, best)]
    {
        let file = scratch.join(operation);
        let text = [asked.join(&b'\n'), vec![b'\n']].concat();
        std::fs::write(&file, &text)?;
        let queries = Queries::new(&text, &map);
        let mut contestants: Vec<Contestant<'_>> =
            vec![("u64 map", Box::new(|| queries.run_on_map(operation, &map)))];
        if operation == "get" {
            contestants.push((
                "fst map",
                Box::new(|| queries.lines.iter().filter_map(|key| fst.get(key)).sum()),
            ));
        }
        if let Some(baseline) = &baseline {
            contestants.push(("baseline", Box::new(|| baseline.run(operation, &file))));
        }
        figures.race(operation, options.rounds, (asked.len(), expected), contestants)?;
    }
    Ok(())
}
