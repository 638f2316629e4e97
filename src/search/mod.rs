//! The queries that use the [planner](crate::planner).
//!
//! | file | job |
//! |---|---|
//! | `found` | the matches of a query, in byte order or unordered |
//! | `ranked`, `by_value`, `joint_ranking` | the matches, best first |
//! | `affixes` | the matches, shortest first |
//! | `typeahead/` | the entries of a search box |
//! | `substring`, `nodes` | searching for one exact substring |
//! | `by_matcher` | the keys that a user's automaton accepts |

mod affixes;
mod by_matcher;
mod by_value;
mod found;
mod joint_ranking;
mod nodes;
mod ranked;
mod substring;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod typeahead;

pub use affixes::Affixes;
pub use by_matcher::Search;
pub use found::{Found, Matches, SortedMatches};
pub use nodes::Nodes;
pub use ranked::{Completions, Ranked};
pub use substring::Substring;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) use typeahead::Phases;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub use typeahead::Typeahead;
pub(crate) use {
    affixes::Farthest, by_matcher::Accepted, found::Listing, ranked::Best, ranked::Highest,
};
