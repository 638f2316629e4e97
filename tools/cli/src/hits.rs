//! Printing or counting the keys of a query in byte order, on several threads if it is broad.

use std::ops::{ControlFlow, Range};

use anyhow::Result;
use colex::{AnyValue, ValueList};

use crate::answer::Answer;
use crate::parallel::{Sink, ThreadArgs};

pub type Hits<'d> = colex::Found<'d, AnyValue<'static>>;

/// A batch is full at this many bytes. The first ones are smaller, so that they show at once.
const BATCH_BYTES: usize = 64 << 10;

/// Some consecutive hits on their way to the output.
#[derive(Default)]
struct Batch<'d> {
    keys: Vec<u8>,
    hits: Vec<Hit<'d>>,
}

struct Hit<'d> {
    /// Where it is in [`Batch::keys`].
    key: Range<usize>,
    highlights: Vec<Range<usize>>,
    values: ValueList<'d, AnyValue<'static>>,
}

pub fn count(hits: Hits<'_>, threads: ThreadArgs) -> Result<u64> {
    threads.sum(hits.split_by_part(), |hits| Ok(hits.count() as u64))
}

/// Prints the first `limit` of `hits`, and says whether there were any.
pub fn print(
    hits: Hits<'_>,
    limit: usize,
    threads: ThreadArgs,
    answer: &mut Answer<'_>,
) -> Result<bool> {
    let with_highlights = answer.shows_highlights();
    let mut printed = 0;
    threads.run_in_order(
        hits.split_by_part(),
        |hits, sink| send_batches(hits, limit, with_highlights, sink),
        &mut |Batch { keys, hits }| {
            for Hit { key, highlights, values } in hits.into_iter().take(limit - printed) {
                answer.marked_key(&keys[key], &highlights, values.with_weights())?;
                printed += 1;
            }
            Ok(if printed < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        },
    )?;
    Ok(printed > 0)
}

/// Gives `sink` the first `limit` of `hits`, in batches that double in length until they are full.
fn send_batches<'d>(
    mut hits: Hits<'d>,
    limit: usize,
    with_highlights: bool,
    sink: Sink<'_, Batch<'d>>,
) -> Result<ControlFlow<()>> {
    let mut batch = Batch::default();
    for found in 1..=limit {
        let Some(entry) = hits.next_entry() else { break };
        let start = batch.keys.len();
        batch.keys.extend_from_slice(entry.key());
        let highlights = if with_highlights { entry.highlights() } else { Vec::new() };
        batch.hits.push(Hit { key: start..batch.keys.len(), highlights, values: entry.values() });

        let is_full = batch.keys.len() + size_of_val(&batch.hits[..]) >= BATCH_BYTES;
        if (is_full || found.is_power_of_two()) && sink(std::mem::take(&mut batch))?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    sink(batch)
}
