//! A list of states with many repeats in a row, read in constant time without a select.

use zerocopy::little_endian::{U32, U64, U128};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::State;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{Bits, Verdict, ensure};

/// The entries in a frame.
const FRAME: u64 = 128;
/// The bits of [`Frame::layout`] that hold a width.
const WIDTH_BITS: u32 = 6;

#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Frame {
    /// A bit for each entry but the first that starts a run of equal ones.
    changes: U128,
    /// Where the bits of its runs start, above their width. Each run is stored less `least`.
    layout: U64,
    least: U32,
}

impl Frame {
    #[inline(always)]
    fn width(&self) -> u64 {
        self.layout.get() % (1 << WIDTH_BITS)
    }

    /// Where the run of entry `index` is.
    #[inline(always)]
    fn run_of(&self, index: u64) -> u64 {
        self.run_at((self.changes.get() << (FRAME - 1 - index % FRAME)).count_ones())
    }

    #[inline(always)]
    fn run_at(&self, run: u32) -> u64 {
        (self.layout.get() >> WIDTH_BITS) + u64::from(run) * self.width()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Targets<'a> {
    frames: &'a [Frame],
    runs: Bits<'a>,
}

impl<'a> Targets<'a> {
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, states: &[u32]) {
        let mut runs = crate::succinct::BitsMut::default();
        for states in states.chunks(FRAME as usize) {
            let (least, most) = states
                .iter()
                .fold((u32::MAX, 0), |(least, most), &state| (least.min(state), most.max(state)));
            let width = crate::succinct::width_of((most - least).into());
            let layout = runs.len() << WIDTH_BITS | u64::from(width);
            let (mut changes, mut index) = (0_u128, 0);
            for run in states.chunk_by(u32::eq) {
                runs.push((run[0] - least).into(), width);
                changes |= 1 << index & !1;
                index += run.len();
            }
            out.bytes(
                Frame { changes: changes.into(), layout: layout.into(), least: least.into() }
                    .as_bytes(),
            );
        }
        out.blob(runs.as_bytes());
    }

    /// Reads a list of `len` states.
    pub fn read(fields: &mut Fields<'a>, len: u64) -> Result<Self> {
        Ok(Self { frames: fields.array(len.div_ceil(FRAME))?, runs: Bits(fields.blob()?) })
    }

    /// The state at `index`, which means nothing from the length on.
    #[inline(always)]
    pub fn get(&self, index: u64) -> State {
        let Some(frame) = self.frames.get((index / FRAME) as usize) else { return State(u64::MAX) };
        State(
            u64::from(frame.least.get())
                + (self.runs.window(frame.run_of(index)) & ((1 << frame.width()) - 1)),
        )
    }

    pub fn verify(&self, len: u64) -> Verdict {
        let mut at = 0;
        for (frame, first) in self.frames.iter().zip((0..len).step_by(FRAME as usize)) {
            let changes = frame.changes.get();
            let inside =
                changes & 1 == 0 && changes.unbounded_shr((len - first).min(FRAME) as u32) == 0;
            ensure(inside && frame.width() <= 32, "a frame of targets is malformed")?;
            ensure(frame.run_at(0) == at, "a frame's runs do not start where the last end")?;
            at = frame.run_at(changes.count_ones() + 1);
        }
        ensure(self.runs.ends_at(at), "the runs of targets do not end with the last frame's")
    }
}
