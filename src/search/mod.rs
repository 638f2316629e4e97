//! The queries that use the [planner](crate::planner).
//!
//! | file | job |
//! |---|---|
//! | `found` | the keys that meet a query, in byte order or in any |
//! | `ranked`, `by_value`, `joint_ranking` | the same, the best first |
//! | `affixes` | the same, the shortest first |
//! | `typeahead/` | the entries of a search box |
//! | `substring`, `nodes` | the questions about one pattern |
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
