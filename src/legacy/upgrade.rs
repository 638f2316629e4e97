//! Rewriting a file of encoding 1, so that it opens in place.

use super::{convert, hubs};
use crate::container::{Container, ContainerWriter, Sections};
use crate::succinct::PackedInts;
use crate::{Kind, Result, values};

impl Container<'_> {
    /// Converts the file to the current format, so that it no longer needs converting each time it
    /// is opened.
    ///
    /// The new file is in memory, ready to be [saved](Self::save). It has the same keys, ids and
    /// values, but the first release cannot read it. A file that does not [need an
    /// upgrade](Self::needs_upgrade) is copied unchanged. The checksums are verified first, and
    /// time and memory are linear in the size of the file.
    pub fn upgrade(&self) -> Result<Container<'static>> {
        self.check_sections()?;
        if !self.needs_upgrade() {
            return Container::from_bytes(self.as_bytes().to_vec());
        }
        let converted = convert(self.clone())?;
        let mut sections = Sections::of(&converted);
        let mut file = ContainerWriter::new(self.kind());
        sections.discard(hubs::SECTION);
        if self.kind() == Kind::Map {
            // Integers that take no bits cannot get smaller, and there may be any number of them.
            let integers = Sections::of(self).read("values", PackedInts::read)?;
            if integers.bit_width() > 0 {
                sections.discard("values");
                sections.discard("maxima");
                values::write_numbers(&mut file, Kind::Map, integers.iter().collect());
            }
        }
        file.copy(sections);
        file.finish()
    }
}
