//! Telling the user what to do about an error of a build.

use anyhow::anyhow;
use colex::Kind;

/// Adds to an `error` of a build what to do about it.
pub fn advise(error: colex::Error) -> anyhow::Error {
    match error {
        colex::Error::OutOfMemory { available, .. } => {
            anyhow!("{error}; build it in parts, as with --memory {}M", (available >> 21).max(1))
        }
        colex::Error::TooLarge { what: "keys" | "trie nodes", .. } => {
            anyhow!("{error} for one part; with --memory a file can have many")
        }
        _ => error.into(),
    }
}

/// The message for an `error` about two values of one key, which are at `first` and at `other`.
pub fn conflict(
    error: &colex::Error,
    first: Option<String>,
    other: &str,
    kind: Kind,
) -> anyhow::Error {
    let others = if kind.has_numbers() { "sum and all" } else { "all" };
    let locations = first.map(|first| format!(", here and in {first}")).unwrap_or_default();
    anyhow!(
        "{other}: {error}{locations}; choose one with --duplicates first or --duplicates last, or see \
         --duplicates {others}"
    )
}
