//! The tables: what was measured, and how it stands against the project's targets.

use super::Figures;
use crate::table::{self, grouped, verdict};

type Figure = fn(&Figures) -> f64;
/// The times of the libraries that ran one query.
type Race = fn(&Figures) -> &[f64];

/// What a row of ratios must satisfy. Corpora that a bound does not name are only reported.
enum Bound {
    /// At most so much on every corpus but those named.
    Each(f64, &'static [&'static str]),
    /// At most so much on those named.
    On(f64, &'static [&'static str]),
    /// A geometric mean of at most so much over every corpus but those named.
    Mean(f64, &'static [&'static str]),
}

use Bound::{Each, Mean, On};

const LONG_KEYS: &[&str] = &["dna16s"];
const LARGE: &[&str] = &["polish", "paths"];

const TARGETS: [(&str, Figure, &[Bound]); 16] = [
    (
        "size / the smaller of marisa and fst map",
        |f| f.sizes.colex / f.sizes.marisa.min(f.sizes.fst_map),
        &[Each(1.0, &[]), Mean(0.65, &[])],
    ),
    ("size without ids / fst set", |f| f.sizes.no_ids / f.sizes.fst_set, &[Each(1.0, &[])]),
    (
        "key to id / marisa",
        |f| f.present[0] / f.present[1],
        &[Each(1.5, LONG_KEYS), Mean(1.0, LONG_KEYS)],
    ),
    ("absent key / marisa", |f| f.absent[0] / f.absent[1], &[Mean(1.0, &[]), Mean(1.0, LONG_KEYS)]),
    ("id to key / marisa", |f| f.reverse[0] / f.reverse[1], &[Each(2.0, LONG_KEYS)]),
    ("list all / marisa", |f| f.list[0] / f.list[1], &[Each(2.0, LONG_KEYS)]),
    ("batched / single lookup", |f| f.present[3] / f.present[0], &[On(1.0 / 1.5, &["paths"])]),
    ("substring exists / SDSL", |f| f.exists[0] / f.exists[1], &[Each(1.0, &[])]),
    ("rare pattern / memmem", |f| f.rare[0] / f.rare[1], &[On(0.05, LARGE), On(1.0, &["english"])]),
    (
        "common pattern / list and filter",
        |f| f.common[0].max(f.common[1]) / f.common[2],
        &[Each(1.5, &[])],
    ),
    (
        "build time / marisa-build",
        |f| f.builds[0].seconds / f.builds[1].seconds,
        &[Each(2.0, LONG_KEYS)],
    ),
    (
        "build seconds per 10 million trie nodes",
        |f| f.builds[0].seconds * 1e7 / f.stats.trie_nodes as f64,
        &[On(3.0, LONG_KEYS)],
    ),
    ("build memory / marisa-build", |f| f.builds[0].bytes / f.builds[1].bytes, &[On(2.0, LARGE)]),
    (
        "build bytes per trie node",
        |f| f.builds[0].bytes / f.stats.trie_nodes as f64,
        &[Each(50.0, &[])],
    ),
    ("list by prefix / marisa", |f| f.prefix_list[0] / f.prefix_list[1], &[Each(2.0, LONG_KEYS)]),
    (
        "common-prefix search / marisa",
        |f| f.common_prefix[0] / f.common_prefix[1],
        &[Each(2.0, LONG_KEYS)],
    ),
];

const SIZES: [(&str, Figure); 9] = [
    ("text", |f| f.sizes.text),
    ("**colex**", |f| f.sizes.colex),
    ("colex, no ids", |f| f.sizes.no_ids),
    ("colex, small", |f| f.sizes.small),
    ("colex, fast", |f| f.sizes.fast),
    ("marisa", |f| f.sizes.marisa),
    ("fst map to ids", |f| f.sizes.fst_map),
    ("fst set", |f| f.sizes.fst_set),
    ("SDSL FM-index", |f| f.sizes.fm_index),
];

const TIMES: [(&str, Race, &[&str]); 11] = [
    (
        "key to id",
        |f| &f.present,
        &["colex", "marisa", "fst", "colex, batched", "colex, small", "colex, fast"],
    ),
    ("absent key", |f| &f.absent, &["colex", "marisa", "fst"]),
    ("id to key", |f| &f.reverse, &["colex", "marisa"]),
    ("list all, per key", |f| &f.list, &["colex", "marisa", "fst"]),
    ("list by prefix, per key", |f| &f.prefix_list, &["colex", "marisa", "fst"]),
    ("common-prefix search", |f| &f.common_prefix, &["colex", "marisa", "fst"]),
    ("substring exists", |f| &f.exists, &["colex", "SDSL"]),
    ("rare pattern", |f| &f.rare, &["colex", "memmem"]),
    ("common pattern, per key", |f| &f.common, &["colex", "colex, sorted", "list and filter"]),
    ("fuzzy", |f| &f.fuzzy, &["colex", "fst"]),
    ("regex", |f| &f.regex, &["colex", "fst"]),
];

const AGAINST_FST: [(&str, Figure); 6] = [
    ("key to id", |f| f.present[0] / f.present[2]),
    ("list all", |f| f.list[0] / f.list[2]),
    ("list by prefix", |f| f.prefix_list[0] / f.prefix_list[2]),
    ("common-prefix search", |f| f.common_prefix[0] / f.common_prefix[2]),
    ("fuzzy", |f| f.fuzzy[0] / f.fuzzy[1]),
    ("regex", |f| f.regex[0] / f.regex[1]),
];

fn ratio(value: f64) -> String {
    let decimals = if value >= 10.0 {
        0
    } else if value >= 0.1 {
        2
    } else {
        3
    };
    format!("{value:.decimals$}")
}

impl Bound {
    /// Its description, and whether `figure` meets it. `None` if none of its corpora was measured.
    fn check(&self, all: &[Figures], figure: Figure) -> Option<(String, bool)> {
        let (Each(most, names) | On(most, names) | Mean(most, names)) = *self;
        let only = matches!(self, On(..));
        let held = all.iter().filter(|f| names.contains(&f.name.as_str()) == only);
        let values: Vec<f64> = held.map(figure).collect();
        let scope = match (only, names.join(", ")) {
            (true, names) => format!(" on {names}"),
            (false, names) if names.is_empty() => names,
            (false, names) => format!(" without {names}"),
        };
        let worst = values.iter().copied().reduce(f64::max)?;
        Some(if let Mean(..) = self {
            let mean =
                (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp();
            (format!("mean {} ≤ {}{scope}", ratio(mean), ratio(most)), mean <= most)
        } else {
            (format!("≤ {}{scope}", ratio(most)), worst <= most)
        })
    }
}

pub(super) fn print(all: &[Figures], open: [f64; 2]) {
    let header = |first: &'static str| {
        [first].into_iter().chain(all.iter().map(|f| f.name.as_str())).collect::<Vec<_>>()
    };
    let row = |name: &str, cell: &dyn Fn(&Figures) -> String| {
        [name.to_owned()].into_iter().chain(all.iter().map(cell)).collect::<Vec<_>>()
    };
    let whole = |value: f64| grouped(value.round() as u64);

    let mut targets = Vec::new();
    for (name, figure, bounds) in TARGETS {
        let (descriptions, met): (Vec<_>, Vec<_>) =
            bounds.iter().filter_map(|bound| bound.check(all, figure)).unzip();
        let outcome = if met.is_empty() { String::new() } else { verdict(!met.contains(&false)) };
        targets.push(
            [row(name, &|f| ratio(figure(f))), vec![descriptions.join("; "), outcome]].concat(),
        );
    }
    table::print("Targets", &[header("ratio"), vec!["target", "result"]].concat(), &targets);
    let opened = [
        whole(open[0]),
        whole(open[1]),
        ratio(open[1] / open[0]),
        "≤ 1.50".into(),
        verdict(open[1] <= 1.5 * open[0]),
    ];
    let opened = ["without checksums".into()].into_iter().chain(opened).collect();
    table::print(
        "Opening, in nanoseconds",
        &["map and open", "1 MB", "100 MB", "ratio", "target", "result"],
        &[opened],
    );

    let mut sizes = vec![
        row("keys (count)", &|f| grouped(f.stats.keys)),
        row("trie nodes (count)", &|f| grouped(f.stats.trie_nodes)),
        row("states (count)", &|f| grouped(f.stats.states)),
    ];
    sizes.extend(SIZES.map(|(name, bytes)| row(name, &|f| whole(bytes(f) / 1000.0))));
    table::print("Sizes, in kB", &header("file"), &sizes);

    let mut times = Vec::new();
    for (query, figures, libraries) in TIMES {
        for (index, library) in libraries.iter().enumerate() {
            times.push(row(&format!("{query}: {library}"), &|f| whole(figures(f)[index])));
        }
    }
    table::print("Queries, in nanoseconds", &header("query"), &times);
    table::print(
        "Time as a multiple of fst's",
        &header("query"),
        &AGAINST_FST.map(|(name, figure)| row(name, &|f| ratio(figure(f)))),
    );

    let builds = ["colex", "marisa", "fst"].into_iter().enumerate().map(|(index, library)| {
        row(library, &|f| {
            format!("{:.2} s, {} MB", f.builds[index].seconds, whole(f.builds[index].bytes / 1e6))
        })
    });
    table::print("Building: time and peak memory", &header("library"), &builds.collect::<Vec<_>>());
}
