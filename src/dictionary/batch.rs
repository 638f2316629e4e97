//! Many lookups at once, so that their waits for memory overlap.

use alloc::vec::Vec;

use super::keys::{Keys, Need, Node};
use crate::succinct::Cpu;

/// The keys taken from the caller at a time.
const BATCH: usize = 128;
/// The lookups under way at once.
const LANES: usize = 8;

/// The id of each of `queries`, as [`Keys::find`] gives it.
pub(super) fn find_all<K: AsRef<[u8]>>(
    keys: &Keys<'_>,
    mut queries: impl Iterator<Item = K>,
    need: Need,
) -> impl Iterator<Item = Option<u64>> {
    let mut owned = Vec::with_capacity(BATCH);
    core::iter::from_fn(move || {
        owned.clear();
        owned.extend(queries.by_ref().take(BATCH));
        let (mut batch, mut ids) = ([&[][..]; BATCH], [None; BATCH]);
        batch.iter_mut().zip(&owned).for_each(|(key, owned)| *key = owned.as_ref());
        find_batch(keys, &batch[..owned.len()], need, &mut ids);
        (!owned.is_empty()).then(|| ids.into_iter().take(owned.len()))
    })
    .flatten()
}

/// A lookup under way.
#[derive(Clone, Copy, Default)]
struct Lane<'q> {
    query: usize,
    node: Node,
    rest: &'q [u8],
}

fn find_batch(keys: &Keys<'_>, queries: &[&[u8]], need: Need, ids: &mut [Option<u64>]) {
    Cpu::dispatch(
        #[inline(always)]
        |cpu| {
            let (mut lanes, mut busy) = ([Lane::default(); LANES], 0);
            let mut waiting = queries.iter().enumerate();
            loop {
                while busy < LANES
                    && let Some((query, key)) = waiting.next()
                {
                    let (node, rest, possible) = keys.skip(key);
                    keys.automaton.prefetch(cpu, node.state);
                    lanes[busy] = Lane { query, node, rest };
                    busy += usize::from(possible);
                }
                if busy == 0 {
                    return;
                }
                // A step ends by prefetching the next, which arrives while the other lanes step.
                let mut index = 0;
                while index < busy {
                    let lane = &mut lanes[index];
                    if let Some((&label, rest)) = lane.rest.split_first() {
                        if let Some(node) = keys.step(cpu, lane.node, label, need) {
                            (lane.node, lane.rest) = (node, rest);
                            index += 1;
                            continue;
                        }
                    } else if keys.automaton.open(cpu, lane.node.state).accepts() {
                        ids[lane.query] = Some(lane.node.id);
                    }
                    busy -= 1;
                    lanes[index] = lanes[busy];
                }
            }
        },
    );
}
