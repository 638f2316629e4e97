//! The keys as one graph, whichever form they are stored in, and single paths through it.
//!
//! | file | job |
//! |---|---|
//! | `parts` | a dictionary as a row of parts, and going from one to the next |
//! | `keys`, `history` | the sections that hold the keys of one part |
//! | `fork` | the [`Graph`], whose vertices are flat records or packed states |
//! | `descent`, `batch` | down one path: from a string to its id, and from an id to its key |
//! | `locator` | up from a pattern to its hits, through the substring index |

mod batch;
mod descent;
mod fork;
mod history;
mod key_buffer;
mod keys;
mod locator;
mod parts;
mod recorded_options;

pub(crate) use batch::find_all;
pub(crate) use descent::{Descent, Need, Node};
pub(crate) use fork::{Fork, Graph, Outline, Place, with_fork};
#[cfg(feature = "build")]
pub(crate) use history::History;
pub(crate) use key_buffer::KeyBuffer;
pub(crate) use keys::Keys;
pub(crate) use locator::Locator;
pub(crate) use parts::{BOUNDS, Part, PartSearch, PartsAlong, View, shared_prefix};
#[cfg(feature = "build")]
pub(crate) use parts::{FILES, PartBounds};
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) use parts::{RECORDS, WORDS};
#[cfg(feature = "build")]
pub(crate) use recorded_options::RecordedOptions;
