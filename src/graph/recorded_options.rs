//! The section `options`: how a part was built, so that a merge can build its successor in the same way.

use crate::container::Fields;
use crate::{Preset, Result};

/// The presets by their numbers in the file.
const PRESETS: [Preset; 5] =
    [Preset::Tiny, Preset::Small, Preset::Default, Preset::Balanced, Preset::Fast];
const COUNTS: u64 = 1;
const ONE_PART: u64 = 2;

/// The options that the other sections do not show.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct RecordedOptions {
    /// It is absent if the file does not say, or names a preset of a later release.
    pub preset: Option<Preset>,
    pub counts: bool,
    pub one_part: bool,
}

impl RecordedOptions {
    pub const SECTION: &str = "options";

    #[cfg(feature = "build")]
    pub fn write(self, out: &mut crate::container::FieldsMut) {
        let number = PRESETS.iter().position(|&preset| Some(preset) == self.preset);
        out.u64(number.map_or(u64::MAX, |number| number as u64));
        out.u64(u64::from(self.counts) * COUNTS + u64::from(self.one_part) * ONE_PART);
    }

    pub fn read(fields: &mut Fields<'_>) -> Result<Self> {
        let (number, flags) = (fields.u64()?, fields.u64()?);
        let preset = usize::try_from(number).ok().and_then(|number| PRESETS.get(number)).copied();
        Ok(Self { preset, counts: flags & COUNTS != 0, one_part: flags & ONE_PART != 0 })
    }
}
