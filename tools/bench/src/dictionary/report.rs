//! The tables: what was measured, and its ratios to the peers.

use super::queries::QUERIES;
use crate::figures::{self, Figures, Target, figure, ratio};
use crate::table::{self, grouped};

/// For the fast preset and for an unpacked dictionary: the query and the peer.
const FLAT: [(&str, &str); 10] = [
    ("key to id", "fst"),
    ("absent key", "fst"),
    ("id to key", "fst's lookup"),
    ("list all", "fst"),
    ("list by prefix", "marisa"),
    ("rare pattern", "memmem"),
    ("middling pattern", "memmem"),
    ("common-prefix search", "fst"),
    ("fuzzy", "fst"),
    ("regex", "fst"),
];

/// A figure, whose it is, and whose it is compared with.
type Row = (&'static str, &'static str, &'static str);

const TINY: [Row; 12] = [
    ("size", "tiny", "the smallest peer"),
    ("key to id", "tiny", "default"),
    ("rare pattern", "tiny", "default"),
    ("build time", "unpack tiny", "unpack"),
    ("key to id", "tiny, unpacked", "unpacked"),
    ("id to key", "tiny, unpacked", "unpacked"),
    ("list all", "tiny, unpacked", "unpacked"),
    ("substring exists", "tiny, unpacked", "unpacked"),
    ("rare pattern", "tiny, unpacked", "unpacked"),
    ("folded pattern", "tiny, unpacked", "unpacked"),
    ("middling pattern", "tiny, unpacked", "unpacked"),
    ("fuzzy", "tiny, unpacked", "unpacked"),
];

const BALANCED: [Row; 8] = [
    ("size", "balanced", "fst map"),
    ("key to id", "balanced", "fst"),
    ("id to key", "balanced", "fst's lookup"),
    ("key to id", "balanced", "lexindex"),
    ("list all", "balanced", "fst"),
    ("rare pattern", "balanced", "default"),
    ("middling pattern", "balanced", "default"),
    ("fuzzy", "balanced", "fst"),
];

const PACKED: [Row; 25] = [
    ("size", "default", "the smaller of those"),
    ("size", "small", "the smaller of those"),
    ("size", "no ids", "fst set"),
    ("key to id", "default", "marisa"),
    ("key to id", "default", "fst"),
    ("size", "default", "lexindex"),
    ("key to id", "default", "lexindex"),
    ("key to id", "default, batched", "default"),
    ("absent key", "default", "marisa"),
    ("id to key", "default", "marisa"),
    ("list all", "default", "fst"),
    ("list by prefix", "default", "marisa"),
    ("common-prefix search", "default", "marisa"),
    ("substring exists", "default", "SDSL"),
    ("rare pattern", "default", "memmem"),
    ("folded pattern", "default", "default, exact"),
    ("folded pattern", "fast", "fast, exact"),
    ("folded pattern", "default, loose", "default"),
    ("folded pattern", "fast, loose", "fast"),
    ("middling pattern", "default", "memmem"),
    ("common pattern", "default", "default, listed and filtered"),
    ("common pattern", "default, sorted", "default, listed and filtered"),
    ("build time", "default", "marisa"),
    ("build memory", "default", "marisa"),
    ("build time", "unpack", "default"),
];

fn against_baseline() -> Vec<Target> {
    let mut ratios = vec![
        ratio("size", "default", "baseline"),
        ratio("build time", "library", "baseline"),
        ratio("rare pattern", "default", "baseline"),
        ratio("middling pattern", "default", "baseline"),
    ];
    for what in
        ["key to id", "absent key", "id to key", "list all", "list by prefix", "substring exists"]
    {
        ratios.push(ratio(what, "default", "baseline"));
    }
    for (what, _) in QUERIES {
        ratios.push(ratio(what, "fast", "baseline, fast"));
    }
    ratios
}

pub(super) fn print(all: &[Figures], baseline: Option<&str>) {
    let both = |(what, peer)| ["fast", "unpacked"].map(|form| ratio(what, form, peer));
    let size = ratio("size", "fast", "fst map");
    figures::print_targets(
        "The flat form",
        all,
        &[FLAT.map(both).as_flattened(), &[size]].concat(),
    );
    let of_row = |(what, ours, theirs): Row| ratio(what, ours, theirs);
    figures::print_targets("The balanced preset", all, &BALANCED.map(of_row));
    figures::print_targets("The tiny preset", all, &TINY.map(of_row));
    figures::print_targets("Counting", all, &super::counting::ratios());
    let packed = PACKED.map(of_row);
    let for_each_node =
        [figure("build for each node: nanoseconds"), figure("build for each node: bytes")];
    figures::print_targets("Packed files", all, &[&packed[..], &for_each_node].concat());
    if let Some(commit) = baseline {
        figures::print_targets(&format!("Against {commit}"), all, &against_baseline());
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
    ];
    let header = ["map and open", "1 MB", "100 MB", "ratio"];
    table::print("Opening, in nanoseconds", &header, &[row]);
}
