//! Choosing each node's model, and writing the records of intervals.

use std::collections::VecDeque;

use super::super::intervals::code::{Encoder, Histogram};
use super::super::intervals::record::{
    BLOCK_LEN, Class, Field, IntervalRecords, LONG_COUNT, SIZE_CODE, move_between,
};
use super::super::sequence::Run;
use super::ranks::{Ranks, Reference};
use crate::container::FieldsMut;
use crate::succinct::BitsMut;

/// How many explicit nodes are tried as a node's model: those that were last made or used.
const CANDIDATES: usize = 8;
/// The choice of models depends on the codes, and the codes on that choice. This many rounds settle it.
const ROUNDS: usize = 2;

/// `order` has every node after its predecessors. With `max_steps` of 0, no node refers to another.
pub(super) fn write(out: &mut FieldsMut, ranks: &Ranks, order: &[usize], max_steps: u64) {
    let mut references = vec![None; ranks.len()];
    let mut codes = Codes::fit(ranks, &references);
    if max_steps > 0 {
        for _ in 0..ROUNDS {
            references = choose_models(ranks, order, &codes);
            codes = Codes::fit(ranks, &references);
        }
    }

    let mut bits = BitsMut::default();
    for encoder in &codes.0 {
        encoder.write_code(&mut bits);
    }
    let mut block_starts = Vec::new();
    for (node, record) in (0u64..).zip(records(ranks, &references)) {
        if node.is_multiple_of(BLOCK_LEN) {
            block_starts.push(bits.len());
        }
        codes.write(&mut bits, &record);
    }
    IntervalRecords::write(out, ranks.len() as u64, &block_starts, &bits);
}

/// For each node, the reference that makes its record smallest, unless its own intervals do.
///
/// Nodes that are close in the `order` are mostly neighbours in the graph, or neighbours of those.
fn choose_models(ranks: &Ranks, order: &[usize], codes: &Codes) -> Vec<Option<Reference>> {
    let mut references = vec![None; ranks.len()];
    let mut candidates = VecDeque::new();
    for &node in order {
        let intervals = ranks.of(node);
        // A single interval takes two small numbers, which no reference beats.
        if intervals.len() < 2 {
            continue;
        }
        // The start is the same in every form, so it does not matter what it counts from. The last
        // model to be used is likely to be the one before in the block.
        let model = candidates.front().map_or(node, |&model| model) as u64;
        let previous = Previous { model, ..Previous::default() };
        let size = |reference| codes.size(&Record { intervals, reference, previous });
        let mut least = size(None);
        for reference in candidates.iter().filter_map(|&model| ranks.reference(node, model)) {
            let size = size(Some(reference));
            if size < least {
                least = size;
                references[node] = Some(reference);
            }
        }
        let explicit = references[node].map_or(node, |reference| reference.model);
        candidates.retain(|&model| model != explicit);
        candidates.push_front(explicit);
        candidates.truncate(CANDIDATES);
    }
    references
}

/// A number of a record, and what it means.
type Number = (Field, u64);

/// A record that is ready to be measured or written.
struct Record<'a> {
    intervals: &'a [Run],
    reference: Option<Reference>,
    previous: Previous,
}

/// What a record's numbers count from: the last of their kind in its block, or 0.
#[derive(Clone, Copy, Default)]
struct Previous {
    /// At first this is the block's first node.
    model: u64,
    start: u64,
    /// Only single intervals count.
    end: u64,
}

/// The records of all nodes, in order.
fn records<'a>(
    ranks: &'a Ranks,
    references: &'a [Option<Reference>],
) -> impl Iterator<Item = Record<'a>> {
    let mut previous = Previous::default();
    references.iter().enumerate().map(move |(node, &reference)| {
        if (node as u64).is_multiple_of(BLOCK_LEN) {
            previous = Previous { model: node as u64, ..Previous::default() };
        }
        let record = Record { intervals: ranks.of(node), reference, previous };
        if let Some(interval) = record.intervals.first() {
            previous.start = interval.first;
        }
        if let Some(reference) = reference {
            previous.model = reference.model as u64;
        }
        if let [single] = record.own() {
            previous.end = single.last;
        }
        record
    })
}

impl Record<'_> {
    /// The intervals that it stores.
    fn own(&self) -> &[Run] {
        if self.reference.is_some() { &[] } else { self.intervals }
    }

    fn is_long(&self) -> bool {
        self.own().len() as u64 >= LONG_COUNT
    }

    fn shortest(&self) -> u64 {
        self.own().iter().map(|run| run.last - run.first).min().unwrap_or(0)
    }

    /// The numbers before the place of a long record's size.
    fn head(&self) -> Vec<Number> {
        let Some(&Run { first, last }) = self.intervals.first() else {
            return vec![(Field::Count, 0), (Field::Link, 0)];
        };
        let Previous { start, end, .. } = self.previous;
        let start = (Field::start_after(start), move_between(start, first));
        if let Some(Reference { model, growth }) = self.reference {
            let link = (Field::Link, move_between(self.previous.model, model as u64) + 1);
            return vec![(Field::Count, 0), link, start, (Field::Growth, growth)];
        }
        let count = self.intervals.len() as u64;
        let length = if count == 1 && end > 0 {
            (Field::NextEnd, move_between(end, last))
        } else {
            (Field::Shortest(Class::of(count)), self.shortest())
        };
        vec![(Field::Count, count), start, length]
    }

    /// The excesses and the gaps. A single interval has none.
    fn body(&self) -> impl Iterator<Item = Number> {
        let own = if self.own().len() > 1 { self.own() } else { &[] };
        let shortest = self.shortest();
        own.iter().enumerate().flat_map(move |(index, run)| {
            let class = Class::of(own.len() as u64);
            let gap = own.get(index + 1).map(|next| (Field::Gap(class), next.first - run.last - 2));
            [(Field::Excess(class), run.last - run.first - shortest)].into_iter().chain(gap)
        })
    }

    fn numbers(&self) -> impl Iterator<Item = Number> {
        self.head().into_iter().chain(self.body())
    }
}

/// The code of each field.
struct Codes(Vec<Encoder>);

impl Codes {
    fn fit(ranks: &Ranks, references: &[Option<Reference>]) -> Self {
        let mut histograms = vec![Histogram::EMPTY; Field::CODES];
        for record in records(ranks, references) {
            for (field, value) in record.numbers() {
                histograms[field.code()].add(value);
            }
        }
        Self(histograms.iter().map(Encoder::new).collect())
    }

    fn size_of(&self, numbers: impl IntoIterator<Item = Number>) -> u64 {
        numbers.into_iter().map(|(field, value)| self.0[field.code()].size(value)).sum()
    }

    /// The size of `record` in bits.
    fn size(&self, record: &Record<'_>) -> u64 {
        let body = self.size_of(record.body());
        self.size_of(record.head()) + body + if record.is_long() { SIZE_CODE.size(body) } else { 0 }
    }

    fn write(&self, out: &mut BitsMut, record: &Record<'_>) {
        for (field, value) in record.head() {
            self.0[field.code()].write(out, value);
        }
        if record.is_long() {
            SIZE_CODE.write(out, self.size_of(record.body()));
        }
        for (field, value) in record.body() {
            self.0[field.code()].write(out, value);
        }
    }
}
