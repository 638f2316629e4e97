//! The planner finds a query's *candidates* in one part: a set of keys that includes all matches.
//!
//! ```text
//! Query -> Plan -> for each part that can answer -> Candidates -> open tests -> in byte order,
//!                                                                               by value, or counted
//! ```
//!
//! | file | job |
//! |---|---|
//! | `candidates` | the stages, and a query's choice between the index and a walk |
//! | `count` | the hits of one pattern: by the tables, the index or a walk |
//! | `filtered_walk` | the candidates in byte order |
//! | `probe`, `lookup` | the required literals in the substring index: all of them, and one |
//! | `scope` | the subtrees that a prefix confines a query to |
//! | `near` | those that an edit distance confines it to |
//! | `spellings` | the ways in which the keys write a folded text |
//! | `folded_trie` | the same for the many starts of a scan |
//! | `suffixes` | the keys that a repetitive text ends with |
//! | `cost` | what the index costs, beside a walk |

mod candidates;
mod cost;
mod count;
mod filtered_walk;
mod folded_trie;
mod lookup;
#[cfg(feature = "fuzzy")]
mod near;
mod probe;
mod scope;
mod spellings;
mod suffixes;

pub(crate) use candidates::{Candidates, Change};
pub(crate) use cost::Goal;
pub(crate) use count::count_hits;
pub(crate) use filtered_walk::FilteredWalk;
pub(crate) use folded_trie::FoldedTrie;
pub(crate) use probe::may_have_matches;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) use scope::Scope;
