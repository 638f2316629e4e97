//! Files of dictionary encoding 1.
//!
//! That release laid out the automaton differently, and `spec/legacy.md` defines how. Queries know
//! only the later encodings, so an old file is converted as it is opened:
//!
//! ```text
//! in the file                                         in memory
//! symbols, shape, chains (encoding 1) --> SlotList --> symbols, shape, chains (encoding 2)
//! shortcut                            --------------> flat
//! every other section                 read in place
//! ```
//!
//! The decoders read each structure once from its start, and skip the directories that only random
//! access needed. On damaged bytes they fail, or give some other automaton. Their time and memory
//! are linear in the size of the file.

mod hubs;
mod sequence;
mod slots;
#[cfg(feature = "build")]
mod upgrade;

use crate::Result;
use crate::automaton::{Automaton, SymbolCoding};
use crate::container::{Container, Encoded, Sections};
use crate::flat::Flat;

impl Container<'_> {
    /// Whether the file is of dictionary encoding 1. Constant time.
    ///
    /// Such a file gives the same answers. But it is converted each time that it is opened as an
    /// index, in time and memory linear in its size, until it is rewritten by `upgrade`.
    pub fn needs_upgrade(&self) -> bool {
        let mut sections = self.sections().iter();
        sections.any(|section| section.name() == "symbols" && section.encoding() == 1)
    }
}

/// `container` with sections of encoding 2 in place of any of encoding 1.
pub(crate) fn convert(mut container: Container<'_>) -> Result<Container<'_>> {
    if Sections::of(&container).encoding("symbols") != Some(Sections::FIRST_ENCODING) {
        return Ok(container);
    }
    let slots = slots::read(&mut Sections::of(&container))?;
    // An old file does not say which preset made it, so it gets the planes of the default one.
    for section in slots.sections(SymbolCoding::QUICK_PLANES)? {
        container.derive(None, section);
    }
    let mut sections = Sections::of(&container);
    let automaton = Automaton::read(&mut sections)?;
    let flat = sections.read_optional(hubs::SECTION, |fields| hubs::convert(fields, &automaton))?;
    if let Some(bytes) = flat {
        let encoding = Sections::FIRST_ENCODING;
        container.derive(None, Encoded { name: Flat::SECTION, encoding, bytes });
    }
    Ok(container)
}
