//! The symbol of each slot, with the map from a slot to its *position* and back. The position is
//! where the slot would be if all were sorted stably by symbol.
//!
//! ```text
//! slot        0 1 2 3 4
//! symbol      b a b a c
//! position    2 0 3 1 4
//! ```
//!
//! There are two encodings. Bit [`planes`] are quick, and are inlined into every query. A [`wavelet`]
//! tree is smaller, and each of its operations is a call.

mod planes;
mod wavelet;

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::{Position, Slot, Symbol};
use crate::Result;
use crate::container::{Encoded, FieldsMut, Sections};
use crate::meter::Meter;
use crate::succinct::Cpu;
use crate::support::byte_set::ByteSet;
use crate::support::verdict::Verdict;
pub(super) use planes::Cell;
use planes::PlaneSymbols;
use wavelet::WaveletSymbols;

const SECTION: &str = "symbols";
/// The encoding tags.
const PLANES: u16 = 2;
const WAVELET: u16 = 3;

/// How to store the symbols.
#[derive(Clone, Copy)]
pub(crate) enum SymbolCoding {
    /// A block of the planes has a second tier only if that saves more than `escape_cost` bits for
    /// each symbol there, whose queries take twice as long.
    Planes { escape_cost: u64 },
    /// Where there are too many symbols for that, the smallest planes take its place.
    #[cfg(feature = "build")]
    Wavelet,
}

impl SymbolCoding {
    pub const QUICK_PLANES: Self = Self::Planes { escape_cost: 1 };
    #[cfg(feature = "build")]
    pub const SMALL_PLANES: Self = Self::Planes { escape_cost: 0 };

    /// What the planes of the back edges are to ask of a second tier.
    pub(super) fn escape_cost(self) -> u64 {
        match self {
            Self::Planes { escape_cost } => escape_cost,
            #[cfg(feature = "build")]
            Self::Wavelet => 0,
        }
    }

    /// The section that holds `symbols`.
    pub(super) fn section(self, symbols: &[Symbol]) -> Encoded {
        let mut out = FieldsMut::default();
        let encoding = match self {
            Self::Planes { escape_cost } => {
                PlaneSymbols::write(&mut out, symbols, escape_cost);
                PLANES
            }
            #[cfg(feature = "build")]
            Self::Wavelet if symbols.len() as u64 > crate::succinct::MAX_ROWS => {
                return Self::SMALL_PLANES.section(symbols);
            }
            #[cfg(feature = "build")]
            Self::Wavelet => {
                WaveletSymbols::write(&mut out, symbols);
                WAVELET
            }
        };
        Encoded { name: SECTION, encoding, bytes: out.into_bytes() }
    }
}

#[allow(clippy::large_enum_variant, reason = "a box would cost every step through planes a load")]
pub(super) enum Symbols<'a> {
    Planes(PlaneSymbols<'a>),
    Wavelet(Box<WaveletSymbols<'a>>),
}

impl<'a> Symbols<'a> {
    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        if sections.encoding(SECTION) == Some(WAVELET) {
            let wavelet = sections.read_encoded(SECTION, WAVELET, WaveletSymbols::read)?;
            return Ok(Self::Wavelet(Box::new(wavelet)));
        }
        sections.read_encoded(SECTION, PLANES, PlaneSymbols::read).map(Self::Planes)
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Planes(planes) => planes.len(),
            Self::Wavelet(wavelet) => wavelet.len(),
        }
    }

    /// Starts loading what a query at `slot` reads.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, slot: u64) {
        if let Self::Planes(planes) = self {
            planes.prefetch(cpu, slot);
        }
    }

    /// What `slot` holds. That means nothing if there is no such slot.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, slot: u64) -> Slot {
        match self {
            Self::Planes(planes) => planes.get(cpu, slot),
            Self::Wavelet(wavelet) => wavelet.get(slot),
        }
    }

    /// The label in `slot`, unless that holds the accept mark.
    #[inline(always)]
    pub fn label(&self, cpu: Cpu, slot: u64) -> Option<u8> {
        match self {
            Self::Planes(planes) => planes.label(cpu, slot),
            Self::Wavelet(wavelet) => wavelet.get(slot).symbol.label(),
        }
    }

    /// Whether `slot` holds the accept mark, for less than [`get`](Self::get) takes.
    #[inline(always)]
    pub fn is_accept(&self, cpu: Cpu, slot: u64) -> bool {
        match self {
            Self::Planes(planes) => planes.is_accept(cpu, slot),
            Self::Wavelet(wavelet) => wavelet.is_accept(slot),
        }
    }

    /// The edge with `label` among the `len` slots from `first` on, which are those of one state,
    /// and how many of those precede it.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, first: u64, len: u64, label: u8) -> Option<(u64, Slot)> {
        match self {
            Self::Planes(planes) => planes.find(cpu, first, len, label),
            Self::Wavelet(wavelet) => wavelet.find(first, len, label),
        }
    }

    /// The positions of the occurrences of `symbol` within `slots`.
    #[inline(always)]
    pub fn ranks(&self, cpu: Cpu, symbol: Symbol, slots: Range<u64>) -> Range<u64> {
        match self {
            Self::Planes(planes) => planes.ranks(cpu, symbol, slots),
            Self::Wavelet(wavelet) => wavelet.ranks(symbol, slots),
        }
    }

    /// Adds the labels within `slots` to the empty `labels`, and perhaps others.
    #[inline(always)]
    pub fn add_labels(&self, cpu: Cpu, slots: Range<u64>, labels: &mut ByteSet) {
        match self {
            Self::Planes(planes) => planes.add_labels(cpu, slots, labels),
            Self::Wavelet(wavelet) => wavelet.add_labels(slots, labels),
        }
    }

    /// The first position of each symbol.
    pub fn first_positions(&self) -> [u64; Symbol::COUNT] {
        match self {
            Self::Planes(planes) => planes.first_positions(),
            Self::Wavelet(wavelet) => wavelet.first_positions(),
        }
    }

    /// The cell that holds `position`, which is the first half of a select.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn cell(&self, cpu: Cpu, position: Position) -> Option<Cell> {
        match self {
            Self::Planes(planes) => planes.cell(cpu, position),
            Self::Wavelet(wavelet) => wavelet.cell(position),
        }
    }

    /// The slot that has the position for which `cell` was found.
    #[inline(always)]
    pub fn select(&self, cpu: Cpu, cell: Cell) -> Option<u64> {
        match self {
            Self::Planes(planes) => planes.select(cpu, cell),
            Self::Wavelet(_) => Some(cell.guess()),
        }
    }

    /// Appends the symbols of piece `number` to `symbols`, if there is such a piece. A piece is a
    /// block of the planes, or the whole of a wavelet tree.
    #[inline(always)]
    pub fn decode_piece(&self, number: usize, symbols: &mut Vec<Symbol>, meter: &Meter) {
        match self {
            Self::Planes(planes) => planes.decode_block(number, symbols),
            Self::Wavelet(wavelet) if number == 0 => {
                symbols.extend(wavelet.decode(meter).unwrap_or_default())
            }
            Self::Wavelet(_) => {}
        }
    }

    /// The most bytes that decoding a piece takes, unless that is a constant.
    pub fn decoding_memory(&self) -> u64 {
        match self {
            Self::Planes(_) => 0,
            Self::Wavelet(wavelet) => wavelet.decoding_memory(),
        }
    }

    /// The section of the same symbols in planes, unless they are in planes already.
    pub fn to_planes(&self) -> Result<Option<Encoded>> {
        let Self::Wavelet(wavelet) = self else { return Ok(None) };
        let symbols = wavelet
            .decode(Meter::none())
            .map_err(|problem| crate::Error::in_section(SECTION, problem))?;
        Ok(Some(SymbolCoding::QUICK_PLANES.section(&symbols)))
    }

    pub fn verify(&self) -> Verdict {
        match self {
            Self::Planes(planes) => planes.verify(),
            Self::Wavelet(wavelet) => wavelet.verify(),
        }
    }
}
