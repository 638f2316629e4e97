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
//! | `count` | counting the hits of one pattern |
//! | `filtered_walk` | the candidates in byte order |
//! | `probe`, `lookup` | looking up all required literals in the substring index, and looking up one |
//! | `scope` | the subtrees that a prefix confines a query to |
//! | `near` | the subtrees within an edit distance |
//! | `spellings` | the ways in which the keys write a folded text |
//! | `folded_trie` | a cache of those spellings, for scanning a text |
//! | `suffixes` | the keys that a repetitive text ends with |
//! | `cost` | the cost of the index, compared with a walk |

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
