//! The stored intervals. Each node has a record in one long bit string, in one of four forms:
//!
//! ```text
//! empty        | 0     | 0    |
//! reference    | 0     | link | start | growth   |
//! single       | 1     |        start | end      |
//! several      | count |        start | shortest | size, if long | excess | gap | excess | ... |
//! ```
//!
//! The last two are *explicit*. Several intervals are given by the length of the shortest, each one's
//! excess over that, and the gaps between them.
//!
//! A reference names an explicit node, its *model*. It has the model's intervals, moved to its own
//! start, each made longer by the growth, and merged where they then touch.
//!
//! ```text
//! model        ##..##....###
//! reference         ########..#####       growth 2
//! ```
//!
//! Records come in blocks. Only a block's position is stored, and each link, start or end counts from
//! the one before it in the block. The first end is given as a length.

use alloc::vec::Vec;

use super::super::sequence::Run;
use super::code::WidthCode;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{BitReader, Bits, EliasFano, ExpGolomb, bits_needed, dispatch};
use crate::support::zigzag;

/// The records in a block. A position for each record would add a fifth to a typical one.
pub(in crate::dag) const BLOCK_LEN: u64 = 8;
/// A record of this many intervals states its size, so that a query can pass it without reading it.
pub(in crate::dag) const LONG_COUNT: u64 = 16;
/// The code of that size. It is not fitted, since the size depends on the codes that are.
pub(in crate::dag) const SIZE_CODE: ExpGolomb = ExpGolomb { order: 8 };

/// What a number in a record means. Each has a code of its own.
#[derive(Clone, Copy)]
pub(in crate::dag) enum Field {
    Count,
    Link,
    Growth,
    /// The first start in a block.
    FirstStart,
    NextStart,
    /// An end that is not the first in its block.
    NextEnd,
    Shortest(Class),
    Excess(Class),
    Gap(Class),
}

impl Field {
    /// The fields that have no class.
    const PLAIN: usize = 6;
    pub const CODES: usize = Self::PLAIN + 3 * Class::COUNT;

    /// The field of a start that counts from `previous`, which is 0 at first.
    pub fn start_after(previous: u64) -> Self {
        if previous == 0 { Self::FirstStart } else { Self::NextStart }
    }

    /// The place of its code among those of the file.
    #[inline]
    pub fn code(self) -> usize {
        match self {
            Self::Count => 0,
            Self::Link => 1,
            Self::Growth => 2,
            Self::FirstStart => 3,
            Self::NextStart => 4,
            Self::NextEnd => 5,
            Self::Shortest(Class(class)) => Self::PLAIN + 3 * class,
            Self::Excess(Class(class)) => Self::PLAIN + 3 * class + 1,
            Self::Gap(Class(class)) => Self::PLAIN + 3 * class + 2,
        }
    }
}

/// The nodes whose numbers of intervals have one bit width. They share codes, because the more
/// intervals a node has, the shorter and closer those are.
#[derive(Clone, Copy)]
pub(in crate::dag) struct Class(usize);

impl Class {
    const COUNT: usize = 12;

    /// `count` is not 0.
    pub fn of(count: u64) -> Self {
        Self((bits_needed(count) as usize).min(Self::COUNT) - 1)
    }
}

/// The number that leads from the `previous` value to `value`: 0, 1, 2, 3 for a move of 0, -1, 1, -2.
#[cfg(feature = "build")]
pub(in crate::dag) fn move_between(previous: u64, value: u64) -> u64 {
    zigzag::to_zigzag(value.wrapping_sub(previous).cast_signed())
}

fn moved(previous: u64, number: u64) -> u64 {
    previous.wrapping_add_signed(zigzag::from_zigzag(number))
}

/// One node.
pub(super) enum Record<'a> {
    Empty,
    Reference { model: u64, start: u64, growth: u64 },
    Explicit(StoredIntervals<'a>),
}

/// All the nodes. The size of the file bounds their number.
pub(in crate::dag) struct IntervalRecords<'a> {
    len: u64,
    codes: Vec<WidthCode>,
    /// The bit after the last code.
    pub(super) codes_end: u64,
    pub(super) block_starts: EliasFano<'a>,
    pub(super) bits: Bits<'a>,
}

impl<'a> IntervalRecords<'a> {
    pub const SECTION: &'static str = "dag.rank";

    /// `bits` holds the codes, followed by the records of `nodes` nodes.
    #[cfg(feature = "build")]
    pub fn write(
        out: &mut crate::container::FieldsMut,
        nodes: u64,
        block_starts: &[u64],
        bits: &crate::succinct::BitsMut,
    ) {
        out.u64(nodes);
        EliasFano::write(out, block_starts.iter().copied());
        out.blob(bits.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.u64()?;
        let block_starts = EliasFano::read(fields)?;
        fields.require(
            len.div_ceil(BLOCK_LEN) == block_starts.len(),
            "the blocks do not fit the nodes",
        )?;
        let bits = Bits(fields.blob()?);
        let mut reader = BitReader { bits, at: 0 };
        let codes = (0..Field::CODES).map(|_| WidthCode::read(&mut reader));
        let codes = codes.collect::<Result<_, _>>().map_err(|problem| fields.damaged(problem))?;
        Ok(Self { len, codes, codes_end: reader.at, block_starts, bits })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// How many nodes refer to another. It reads every record.
    pub fn reference_count(&self) -> usize {
        self.records().filter(|record| matches!(record, Record::Reference { .. })).count()
    }

    /// A reader at the first record of the block with this `number`. One select.
    pub(super) fn block(&self, number: u64) -> BlockReader<'_> {
        let at = dispatch!(|cpu| self.block_starts.get(cpu, number));
        let numbers = Numbers { codes: &self.codes, reader: BitReader { bits: self.bits, at } };
        BlockReader {
            numbers,
            previous_model: number * BLOCK_LEN,
            previous_start: 0,
            previous_end: 0,
        }
    }

    /// None if there is no such node, or if its block is damaged.
    fn get(&self, node: u64) -> Option<Record<'_>> {
        if node >= self.len {
            return None;
        }
        let mut block = self.block(node / BLOCK_LEN);
        for _ in 0..node % BLOCK_LEN {
            block.next_record()?;
        }
        block.head()
    }

    /// The records in order, but for those after any damage in their block.
    pub(super) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        (0..self.block_starts.len()).flat_map(|number| {
            let mut block = self.block(number);
            (0..BLOCK_LEN.min(self.len - number * BLOCK_LEN))
                .map_while(move |_| block.next_record())
        })
    }

    /// The intervals of `node`, which may touch or overlap. None if it has none.
    pub fn intervals(&self, node: u64) -> Option<StoredIntervals<'_>> {
        match self.get(node)? {
            Record::Empty => None,
            Record::Explicit(own) => Some(own),
            Record::Reference { model, start, growth } => match self.get(model)? {
                Record::Explicit(models) => Some(StoredIntervals { start, growth, ..models }),
                _ => None,
            },
        }
    }
}

/// A position among the numbers of the records.
#[derive(Clone)]
struct Numbers<'a> {
    codes: &'a [WidthCode],
    reader: BitReader<'a>,
}

impl Numbers<'_> {
    #[inline]
    fn next(&mut self, field: Field) -> Option<u64> {
        self.codes[field.code()].number(&mut self.reader)
    }
}

/// Reads the records of a block in order. It gives none where they are damaged.
pub(super) struct BlockReader<'a> {
    numbers: Numbers<'a>,
    /// The last model in the block so far, or the block's first node.
    previous_model: u64,
    /// The last start and the last end in the block so far, or 0.
    previous_start: u64,
    previous_end: u64,
}

impl<'a> BlockReader<'a> {
    /// The bit after the last that was read.
    pub fn position(&self) -> u64 {
        self.numbers.reader.at
    }

    /// Reads a record, and moves past its intervals.
    pub fn next_record(&mut self) -> Option<Record<'a>> {
        let record = self.head()?;
        if let Record::Explicit(own) = &record {
            self.numbers.reader.at = match own.stated_end {
                Some(end) => end,
                None => own.clone().finish()?.position,
            };
        }
        Some(record)
    }

    /// Reads a record up to its first excess.
    fn head(&mut self) -> Option<Record<'a>> {
        let count = self.numbers.next(Field::Count)?;
        if count == 0 {
            let Some(link) = self.numbers.next(Field::Link)?.checked_sub(1) else {
                return Some(Record::Empty);
            };
            self.previous_model = moved(self.previous_model, link);
            let start = self.start()?;
            let growth = self.numbers.next(Field::Growth)?;
            return Some(Record::Reference { model: self.previous_model, start, growth });
        }
        let start = self.start()?;
        let shortest = match count {
            1 => self.end(start)?.checked_sub(start)?,
            _ => self.numbers.next(Field::Shortest(Class::of(count)))?,
        };
        let stated_end = (count >= LONG_COUNT).then(|| {
            let size = self.numbers.reader.number(SIZE_CODE);
            self.position().saturating_add(size)
        });
        let numbers = self.numbers.clone();
        Some(Record::Explicit(StoredIntervals {
            numbers,
            count,
            left: count,
            start,
            shortest,
            growth: 0,
            stated_end,
        }))
    }

    fn start(&mut self) -> Option<u64> {
        let number = self.numbers.next(Field::start_after(self.previous_start))?;
        self.previous_start = moved(self.previous_start, number);
        Some(self.previous_start)
    }

    /// The end of a single interval that has this `start`.
    fn end(&mut self, start: u64) -> Option<u64> {
        self.previous_end = match self.previous_end {
            0 => start.checked_add(self.numbers.next(Field::Shortest(Class::of(1)))?)?,
            previous => moved(previous, self.numbers.next(Field::NextEnd)?),
        };
        Some(self.previous_end)
    }
}

/// The intervals of an explicit record, perhaps moved and grown. They end early if it is damaged.
#[derive(Clone)]
pub(in crate::dag) struct StoredIntervals<'a> {
    numbers: Numbers<'a>,
    count: u64,
    left: u64,
    /// The first offset of the next interval.
    pub(super) start: u64,
    /// The length of the shortest, less one.
    shortest: u64,
    growth: u64,
    /// The bit after a long record.
    stated_end: Option<u64>,
}

/// Where the intervals of a record end.
pub(super) struct End {
    /// The last offset of the last one.
    pub offset: u64,
    /// The bit after the record.
    pub position: u64,
}

impl StoredIntervals<'_> {
    #[inline]
    pub fn next_run(&mut self) -> Option<Run> {
        // What is left is put back only at the end, so any early return ends the iteration for good.
        let left = core::mem::take(&mut self.left).checked_sub(1)?;
        let class = Class::of(self.count);
        let excess = if self.count == 1 { 0 } else { self.numbers.next(Field::Excess(class))? };
        let last = self.start.checked_add(self.shortest)?.checked_add(excess)?;
        let run = Run { first: self.start, last: last.checked_add(self.growth)? };
        if left > 0 {
            // Intervals do not touch, so a gap of 0 stands for one offset between them.
            self.start = last.checked_add(self.numbers.next(Field::Gap(class))?)?.checked_add(2)?;
        }
        self.left = left;
        Some(run)
    }

    /// Reads all the intervals. None if one runs past the end of the bits, or past 64 bits.
    pub(super) fn finish(mut self) -> Option<End> {
        let mut offset = 0;
        while self.left > 0 {
            offset = self.next_run()?.last;
        }
        Some(End { offset, position: self.numbers.reader.at })
    }
}
