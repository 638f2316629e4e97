//! The tables: what was measured, and how it stands against the project's targets.

use super::queries::QUERIES;
use crate::figures::Bound::{self, Each, Mean};
use crate::figures::Scope::{self, All, On};
use crate::figures::{self, Figures, Target, limit, target};
use crate::table::{self, grouped, verdict};

const LARGE: Scope = On(&["polish", "paths"]);
const FIRST_SIX: Scope = On(&["english", "polish", "japanese", "icons", "paths", "dna16s"]);
const FIRST_FIVE: Scope = On(&["english", "polish", "japanese", "icons", "paths"]);

/// The commit that released encoding 1.
const ENCODING_1: &str = "63eaac8";

/// For the fast preset and for an unpacked dictionary: the query, the peer and the bounds.
const FLAT: [(&str, &str, &[Bound]); 10] = [
    ("key to id", "fst", &[Mean(0.7, All), Each(1.0, All)]),
    ("absent key", "fst", &[Mean(0.7, All), Each(1.0, All)]),
    ("id to key", "fst's lookup", &[Mean(1.1, All)]),
    ("list all", "fst", &[Mean(0.4, All)]),
    ("list by prefix", "marisa", &[Each(1.0, All)]),
    ("rare pattern", "memmem", &[Mean(0.03, All), Each(0.2, All)]),
    ("middling pattern", "memmem", &[Mean(1.2, All), Each(3.5, All)]),
    ("common-prefix search", "fst", &[]),
    ("fuzzy", "fst", &[Mean(1.0 / 3.0, All), Each(1.0 / 3.0, All)]),
    ("regex", "fst", &[]),
];

/// A figure, whose it is, whose it is compared with, and the bounds.
type Row = (&'static str, &'static str, &'static str, &'static [Bound]);

const TINY: [Row; 12] = [
    ("size", "tiny", "the smallest peer", &[Each(0.9, All), Mean(0.62, All)]),
    ("key to id", "tiny", "default", &[Mean(8.0, All)]),
    ("rare pattern", "tiny", "default", &[Mean(8.0, All)]),
    ("build time", "unpack tiny", "unpack", &[Mean(2.0, All)]),
    ("key to id", "tiny, unpacked", "unpacked", AS_UNPACKED),
    ("id to key", "tiny, unpacked", "unpacked", AS_UNPACKED),
    ("list all", "tiny, unpacked", "unpacked", AS_UNPACKED),
    ("substring exists", "tiny, unpacked", "unpacked", AS_UNPACKED),
    ("rare pattern", "tiny, unpacked", "unpacked", AS_UNPACKED),
    ("folded pattern", "tiny, unpacked", "unpacked", AS_UNPACKED),
    ("middling pattern", "tiny, unpacked", "unpacked", AS_UNPACKED),
    ("fuzzy", "tiny, unpacked", "unpacked", AS_UNPACKED),
];
const AS_UNPACKED: &[Bound] = &[Mean(1.25, All)];

const BALANCED: [Row; 8] = [
    ("size", "balanced", "fst map", &[Mean(1.1, All)]),
    ("key to id", "balanced", "fst", &[Mean(0.6, All), Each(0.9, All)]),
    ("id to key", "balanced", "fst's lookup", &[Mean(0.8, All)]),
    ("key to id", "balanced", "lexindex", &[Mean(0.75, All)]),
    ("list all", "balanced", "fst", &[Mean(0.35, All)]),
    ("rare pattern", "balanced", "default", &[Mean(1.0, All)]),
    ("middling pattern", "balanced", "default", &[Mean(0.7, All)]),
    ("fuzzy", "balanced", "fst", &[]),
];

const PACKED: [Row; 25] = [
    ("size", "default", "the smaller of those", &[Each(1.0, All), Mean(0.56, FIRST_SIX)]),
    ("size", "small", "the smaller of those", &[Each(0.95, All)]),
    ("size", "no ids", "fst set", &[Each(1.0, All)]),
    ("key to id", "default", "marisa", &[Each(1.5, FIRST_FIVE), Mean(1.0, FIRST_FIVE)]),
    ("key to id", "default", "fst", &[]),
    ("size", "default", "lexindex", &[]),
    ("key to id", "default", "lexindex", &[]),
    ("key to id", "default, batched", "default", &[Each(1.0 / 1.5, On(&["paths"]))]),
    ("absent key", "default", "marisa", &[Mean(1.0, FIRST_SIX), Mean(1.0, FIRST_FIVE)]),
    ("id to key", "default", "marisa", &[Each(2.0, FIRST_FIVE)]),
    ("list all", "default", "fst", &[Mean(1.5, All)]),
    ("list by prefix", "default", "marisa", &[Each(2.0, FIRST_FIVE)]),
    ("common-prefix search", "default", "marisa", &[Each(2.0, FIRST_FIVE)]),
    ("substring exists", "default", "SDSL", &[Each(1.0, All)]),
    ("rare pattern", "default", "memmem", &[Each(0.05, LARGE), Each(1.0, On(&["english"]))]),
    ("folded pattern", "default", "default, exact", &[Mean(5.0, All), Each(5.0, All)]),
    ("folded pattern", "fast", "fast, exact", &[Mean(5.0, All), Each(5.0, All)]),
    ("folded pattern", "default, loose", "default", &[Mean(1.5, All), Each(1.5, All)]),
    ("folded pattern", "fast, loose", "fast", &[Mean(1.5, All), Each(1.5, All)]),
    ("middling pattern", "default", "memmem", &[]),
    ("common pattern", "default", "default, listed and filtered", &[Each(1.5, All)]),
    ("common pattern", "default, sorted", "default, listed and filtered", &[Each(1.5, All)]),
    ("build time", "default", "marisa", &[Each(2.0, FIRST_FIVE)]),
    ("build memory", "default", "marisa", &[Each(2.0, LARGE)]),
    ("build time", "unpack", "default", &[Mean(1.0 / 3.0, All)]),
];

/// No commit may be much slower than one before it. Substrings take half of encoding 1's time.
fn against_baseline(commit: &str) -> Vec<Target> {
    const NO_SLOWER: &[Bound] = &[Mean(1.05, All)];
    let substrings = if commit.starts_with(ENCODING_1) { &[Mean(0.5, All)] } else { NO_SLOWER };
    let mut targets = vec![
        target("size", "default", "baseline", &[Each(1.0, All)]),
        target("build time", "library", "baseline", NO_SLOWER),
        target("rare pattern", "default", "baseline", substrings),
        target("middling pattern", "default", "baseline", substrings),
    ];
    for what in
        ["key to id", "absent key", "id to key", "list all", "list by prefix", "substring exists"]
    {
        targets.push(target(what, "default", "baseline", NO_SLOWER));
    }
    for (what, _) in QUERIES {
        targets.push(target(what, "fast", "baseline, fast", &[Mean(1.1, All)]));
    }
    targets
}

pub(super) fn print(all: &[Figures], baseline: Option<&str>) {
    let both =
        |(what, peer, bounds)| ["fast", "unpacked"].map(|form| target(what, form, peer, bounds));
    let size = target("size", "fast", "fst map", &[Mean(2.3, All)]);
    figures::print_targets(
        "The flat form",
        all,
        &[FLAT.map(both).as_flattened(), &[size]].concat(),
    );
    let of_row = |(what, ours, theirs, bounds): Row| target(what, ours, theirs, bounds);
    figures::print_targets("The balanced preset", all, &BALANCED.map(of_row));
    figures::print_targets("The tiny preset", all, &TINY.map(of_row));
    figures::print_targets("Counting", all, &super::counting::targets());
    let packed = PACKED.map(of_row);
    let for_each_node = [
        limit("build for each node: nanoseconds", &[Each(300.0, On(&["dna16s"]))]),
        limit("build for each node: bytes", &[Each(50.0, FIRST_SIX)]),
    ];
    figures::print_targets("Packed files", all, &[&packed[..], &for_each_node].concat());
    if let Some(commit) = baseline {
        figures::print_targets(&format!("Against {commit}"), all, &against_baseline(commit));
    }

    figures::print("Counts", all, 1.0, |name| name.starts_with("count:"));
    figures::print("Sizes, in kB", all, 1e3, |name| name.starts_with("size"));
    let is_query =
        |name: &str| !["count:", "size", "build"].iter().any(|what| name.starts_with(what));
    figures::print("Queries, in nanoseconds", all, 1.0, is_query);
    figures::print("Building, in milliseconds", all, 1e-3, |name| name.starts_with("build time"));
    figures::print("Peak memory, in MB", all, 1e6, |name| name.starts_with("build memory"));
}

/// Prints the nanoseconds to open a `small` and a `large` file.
pub(super) fn print_opening([small, large]: [f64; 2]) {
    let row = vec![
        "without checksums".into(),
        grouped(small as u64),
        grouped(large as u64),
        format!("{:.2}", large / small),
        "≤ 1.50".into(),
        verdict(large <= 1.5 * small),
    ];
    let header = ["map and open", "1 MB", "100 MB", "ratio", "target", "result"];
    table::print("Opening, in nanoseconds", &header, &[row]);
}
