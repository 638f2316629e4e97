//! The engine behind [`Dictionary::autocomplete`](crate::Dictionary::autocomplete).
//!
//! The *scorer* alone defines the results: it says whether one name matches a typed text, and with
//! what penalty. Everything else is there so that few names have to be scored.
//!
//! ```text
//! text ──> typed words ──> lookups ──> shortlist ──> scorer ──> ranking of a part ──> results
//!                             ^        entries with    ^
//!                             │        lower bounds    │
//!                        word index                  keys
//! ```
//!
//! | file | job |
//! |---|---|
//! | `words`, `typed` | splitting names and typed texts into words |
//! | `penalty`, `placement`, `scorer` | the ranking rule, and applying it to one name |
//! | `index/`, `postings` | the word index: its layout, building it, and searching its terms |
//! | `records` | the aliases, contexts, filters and columns of records |
//! | `lookup` | the postings at which each typed word matches |
//! | `prospect`, `shortlist`, `bit_set` | from those to entries with lower bounds on their penalties |
//! | `queue`, `ranking` | scoring those entries in the right order |
//! | `options`, `results` | the public types |

mod bit_set;
mod index;
mod lookup;
mod options;
mod penalty;
mod placement;
mod postings;
mod prospect;
mod queue;
mod ranking;
mod records;
mod results;
mod scorer;
mod shortlist;
mod typed;
mod words;

pub(crate) use index::PartIndex;
pub use options::AutocompleteOptions;
pub use results::{Autocomplete, Match};
#[cfg(feature = "build")]
pub(crate) use {
    index::length_of,
    postings::{Posting, PostingsWriter},
    records::NewRecordTable,
};
