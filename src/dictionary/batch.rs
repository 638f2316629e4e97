//! Many lookups at once, so that their waits for memory overlap.

use alloc::vec::Vec;

use super::keys::{Descent, Keys, Need};
use super::shortcuts::Turn;
use crate::automaton::{Passed, Slot};
use crate::succinct::dispatch;

/// The lookups under way at once.
const BATCH: usize = 32;

/// A smaller automaton stays in the CPU's caches, and is faster one key at a time.
const INTERLEAVED_EDGES: u64 = 1 << 22;

/// The id of each of `queries`, as [`Keys::find`] gives it.
pub(super) fn find_all<K: AsRef<[u8]>>(
    keys: &Keys<'_>,
    mut queries: impl Iterator<Item = K>,
    need: Need,
) -> impl Iterator<Item = Option<u64>> {
    let (mut owned, mut passed) = (Vec::with_capacity(BATCH), Vec::new());
    core::iter::from_fn(move || {
        owned.clear();
        owned.extend(queries.by_ref().take(BATCH));
        let (mut batch, mut ids) = ([&[][..]; BATCH], [None; BATCH]);
        batch.iter_mut().zip(&owned).for_each(|(key, owned)| *key = owned.as_ref());
        if keys.automaton.edges() >= INTERLEAVED_EDGES {
            find_batch(keys, &batch[..owned.len()], need, &mut passed, &mut ids);
        } else {
            ids.iter_mut()
                .zip(&batch[..owned.len()])
                .for_each(|(id, key)| *id = keys.find(key, need));
        }
        (!owned.is_empty()).then(|| ids.into_iter().take(owned.len()))
    })
    .flatten()
}

/// The lookups that are at one stage, each as its number in the batch.
#[derive(Clone, Copy)]
struct Stage {
    queries: [u8; BATCH],
    len: usize,
}

impl Stage {
    const EMPTY: Self = Self { queries: [0; BATCH], len: 0 };

    #[inline(always)]
    fn push(&mut self, query: usize) {
        self.queries[self.len % BATCH] = query as u8;
        self.len += 1;
    }

    #[inline(always)]
    fn iter(self) -> impl Iterator<Item = usize> {
        self.queries.into_iter().take(self.len).map(|query| usize::from(query) % BATCH)
    }
}

/// Goes round the stages of a step. Each stage takes all its lookups in turn, and asks for the memory
/// of their next stage, which arrives meanwhile.
fn find_batch(
    keys: &Keys<'_>,
    queries: &[&[u8]],
    need: Need,
    passed: &mut Vec<(usize, Passed)>,
    ids: &mut [Option<u64>; BATCH],
) {
    let (automaton, need) = (&keys.automaton, need.min(Need::Id));
    let (mut descents, mut slots) = ([Descent::default(); BATCH], [Slot::default(); BATCH]);
    let mut arrived = Stage::EMPTY;
    for (query, key) in queries.iter().enumerate() {
        descents[query] = keys.start(key);
        arrived.push(query);
    }
    passed.clear();
    dispatch!(|cpu| {
        while arrived.len > 0 {
            let mut stepping = Stage::EMPTY;
            while arrived.len > 0 {
                for query in core::mem::replace(&mut arrived, Stage::EMPTY).iter() {
                    match keys.hop(cpu, &mut descents[query], need) {
                        Turn::Into(hub) => {
                            hub.prefetch(cpu);
                            arrived.push(query);
                        }
                        Turn::Elsewhere => stepping.push(query),
                        Turn::Nowhere => {}
                    }
                }
            }
            for query in stepping.iter() {
                automaton.prefetch(cpu, descents[query].node.state, false);
            }
            let mut returning = Stage::EMPTY;
            for query in stepping.iter() {
                let descent = &mut descents[query];
                let Some((&label, rest)) = descent.rest.split_first() else {
                    ids[query] = keys.accepts(cpu, descent).then_some(descent.node.id);
                    continue;
                };
                let open = automaton.open(cpu, descent.node.state);
                let Some((index, slot)) = open.find(label) else { continue };
                if need == Need::Id && index > 0 {
                    passed.push((query, open.passed(index)));
                }
                (descent.rest, descent.hub, slots[query]) = (rest, None, slot);
                if slot.symbol.is_tree() {
                    descent.node.state = automaton.target(cpu, slot);
                    arrived.push(query);
                } else {
                    returning.push(query);
                }
            }
            automaton.targets(
                cpu,
                returning.iter().map(|query| slots[query]),
                &mut [0; BATCH],
                |index, state| {
                    let query = usize::from(returning.queries[index]);
                    (descents[query].node.state, descents[query].hub) =
                        (state, keys.hub(slots[query], state));
                    arrived.push(query);
                },
            );
        }
        for &(_, passed) in passed.iter() {
            automaton.prefetch_sizes(cpu, passed);
        }
        for &(query, passed) in passed.iter() {
            ids[query] = ids[query].map(|id| id.wrapping_add(automaton.keys_in(cpu, passed)));
        }
    },);
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{BuildOptions, OpenOptions, Preset, Set, SetBuilder};

    #[test]
    fn interleaved_lookups_find_the_ranks_of_a_sorted_list() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut key = || {
            let stem: Vec<u8> = (0..rng.usize(..9)).map(|_| rng.u8(..4)).collect();
            [&stem, &b"/ending"[..rng.usize(..8)]].concat()
        };
        let sorted = Vec::from_iter((0..3000).map(|_| key()).collect::<BTreeSet<_>>());
        let queries: Vec<Vec<u8>> =
            sorted.iter().flat_map(|present| [present.clone(), key()]).collect();
        for preset in [Preset::Small, Preset::Default, Preset::Fast] {
            let mut builder = SetBuilder::with_options(BuildOptions::new().preset(preset));
            builder.extend(&sorted);
            let set = builder.build().unwrap();
            for batch in queries.chunks(BATCH) {
                let (batch, mut ids) =
                    (Vec::from_iter(batch.iter().map(Vec::as_slice)), [None; BATCH]);
                find_batch(&set.view().keys, &batch, Need::Id, &mut Vec::new(), &mut ids);
                for (key, id) in batch.iter().zip(ids) {
                    assert_eq!(id, sorted.binary_search(&key.to_vec()).ok().map(|id| id as u64));
                }
            }
        }
    }

    /// The fuzz targets' files are too small to be interleaved, so damage is tried here.
    #[test]
    fn interleaved_lookups_agree_with_single_ones_on_damaged_files() {
        let keys: Vec<String> = (0..400).map(|number| format!("{}/ending", number * 37)).collect();
        let mut builder = SetBuilder::with_options(BuildOptions::new().preset(Preset::Fast));
        builder.extend(&keys);
        let file = builder.build().unwrap().container().as_bytes().to_vec();
        let batch = Vec::from_iter(keys.iter().step_by(13).map(String::as_bytes));
        for bit in (0..8 * file.len()).step_by(3) {
            let mut damaged = file.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            let opened = OpenOptions::new().checksums(false).open_bytes(damaged);
            let Ok(set) = opened.and_then(Set::try_from) else { continue };
            let (keys, mut ids) = (&set.view().keys, [None; BATCH]);
            find_batch(keys, &batch, Need::Id, &mut Vec::new(), &mut ids);
            assert!(batch.iter().zip(ids).all(|(key, id)| keys.id(key) == id), "bit {bit}");
        }
    }
}
