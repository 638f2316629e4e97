//! What a dictionary reads from its file when it is opened.

use crate::Result;
use crate::container::Sections;
use crate::graph::View;

pub(crate) struct Contents<'a> {
    pub view: View<'a>,
    /// The word index and the records of each part.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub indexes: alloc::vec::Vec<crate::autocomplete::PartIndex<'a>>,
}

impl<'a> Contents<'a> {
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let mut indexes = alloc::vec::Vec::new();
        let view = View::read(sections, &mut |sections, part| {
            crate::autocomplete::PartIndex::read(sections, part).map(|index| indexes.push(index))
        })?;
        Ok(Self { view, indexes })
    }

    #[cfg(not(all(feature = "fuzzy", feature = "unicode")))]
    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        Ok(Self { view: View::read(sections, &mut |_, _| Ok(()))? })
    }
}
