//! Lists of byte strings.

use super::{Cpu, EliasFano};
use crate::Result;
use crate::container::Fields;
use crate::support::verdict::{Verdict, ensure};

/// Byte strings laid end to end, with their offsets in Elias-Fano.
///
/// The size of the file bounds [`len`](Self::len).
#[derive(Clone, Copy, Default)]
pub(crate) struct Strings<'a> {
    offsets: EliasFano<'a>,
    bytes: &'a [u8],
}

impl<'a> Strings<'a> {
    #[cfg(feature = "build")]
    pub fn write(
        out: &mut crate::container::FieldsMut,
        strings: impl Iterator<Item: AsRef<[u8]>> + Clone,
    ) {
        let ends = strings.clone().scan(0, |end, string| {
            *end += string.as_ref().len() as u64;
            Some(*end)
        });
        EliasFano::write(out, core::iter::once(0).chain(ends.clone()));
        out.u64(ends.last().unwrap_or(0));
        for string in strings {
            out.bytes(string.as_ref());
        }
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let offsets = EliasFano::read(fields)?;
        fields.require(offsets.len() > 0, "a list of strings has no offsets")?;
        Ok(Self { offsets, bytes: fields.blob()? })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.offsets.len().saturating_sub(1)
    }

    /// The string at `index`, which means nothing from `len` on. One select.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, index: u64) -> &'a [u8] {
        let (start, end) = self.offsets.pair(cpu, index);
        self.bytes.get(start as usize..end as usize).unwrap_or_default()
    }

    pub fn verify(&self) -> Verdict {
        self.offsets.verify()?;
        let span = [0, self.len()].map(|index| self.offsets.get(Cpu::PORTABLE, index));
        ensure(span == [0, self.bytes.len() as u64], "a list's offsets do not span its bytes")
    }
}
