//! Visiting keys in byte order.
//!
//! | file | job |
//! |---|---|
//! | `count`, `tally` | counting by a walk, without building keys |
//! | `walker` | the walk over some subtrees |
//! | `decoding`, `cost` | when a walk decodes a packed dictionary, and what each choice costs |
//! | `roots` | the path to the root of each subtree |
//! | `selection` | some subtrees, such as those that a pattern's hits stand for |
//! | `depth_first` | the walk over one subtree |

pub(crate) mod cost;
mod count;
mod decoding;
mod depth_first;
mod roots;
mod selection;
mod tally;
mod walker;

pub(crate) use count::{count_selected, count_under};
pub(crate) use decoding::Decoding;
pub(crate) use depth_first::Direction;
pub(crate) use selection::{Membership, Selection, add_ids};
pub(crate) use tally::Tally;
pub(crate) use walker::{Tour, Walker};
