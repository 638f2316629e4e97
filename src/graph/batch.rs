//! Many lookups at once, so that their waits for memory overlap.

use alloc::vec::Vec;

use super::descent::{Descent, Need};
use super::fork::with_fork;
use super::parts::{Part, View};
use crate::succinct::dispatch;

/// The lookups under way at once.
const BATCH: usize = 32;

/// A smaller packed automaton stays in the CPU's caches, and is faster one key at a time.
const INTERLEAVED_EDGES: u64 = 1 << 22;

/// What a lookup gives for a key that is there: its part, and its id in that if it was asked for.
type Lookup<'d> = Option<(&'d Part<'d>, u64)>;

/// Looks up each of `queries`.
pub(crate) fn find_all<'d, K: AsRef<[u8]>>(
    view: &'d View<'d>,
    mut queries: impl Iterator<Item = K>,
    need: Need,
) -> impl Iterator<Item = Lookup<'d>> {
    let mut owned = Vec::with_capacity(BATCH);
    let edges: u64 = view.parts.iter().map(|part| part.keys.automaton.edges()).sum();
    let interleaves = view.parts[0].keys.has_all_records() || edges >= INTERLEAVED_EDGES;
    let next_batch = move || {
        owned.clear();
        owned.extend(queries.by_ref().take(BATCH));
        let batch: [&[u8]; BATCH] =
            core::array::from_fn(|query| owned.get(query).map_or(&[][..], K::as_ref));
        let batch = &batch[..owned.len()];
        let mut ids = [None; BATCH];
        if interleaves {
            find_batch(view, batch, need, &mut ids);
        } else {
            for (id, key) in ids.iter_mut().zip(batch) {
                *id = view.find(key, need);
            }
        }
        (!batch.is_empty()).then(|| ids.into_iter().take(batch.len()))
    };
    core::iter::from_fn(next_batch).flatten()
}

/// Lets the lookups take one step each in turn. Each asks for the memory of its next step, which
/// arrives while the others take theirs.
fn find_batch<'d>(
    view: &'d View<'d>,
    queries: &[&[u8]],
    need: Need,
    ids: &mut [Lookup<'d>; BATCH],
) {
    // The first `active` of these are still under way, each with its number in the batch.
    let mut lookups: [_; BATCH] = core::array::from_fn(|query| {
        let key = queries.get(query).copied().unwrap_or_default();
        let part = view.part_of(key);
        (query, part, Descent::new(&part.keys.graph(), key))
    });
    let mut active = queries.len();
    dispatch!(|cpu| {
        while active > 0 {
            let mut turn = 0;
            while turn < active {
                let (query, part, descent) = &mut lookups[turn];
                let graph = part.keys.graph();
                let ended = with_fork!(graph, cpu, descent.node.vertex, |fork| {
                    descent.step(&fork, need).is_none().then(|| descent.id_at(&fork))
                });
                if let Some(id) = ended {
                    ids[*query] = id.map(|id| (*part, id));
                    active -= 1;
                    lookups.swap(turn, active);
                } else {
                    graph.prefetch(cpu, descent.node.vertex);
                    turn += 1;
                }
            }
        }
    });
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
        for (preset, memory) in
            [(Preset::Small, 1 << 30), (Preset::Default, 1 << 17), (Preset::Fast, 1 << 30)]
        {
            let mut builder =
                SetBuilder::with_options(BuildOptions::new().preset(preset).memory(memory));
            builder.extend(&sorted);
            let set = builder.build().unwrap();
            for batch in queries.chunks(BATCH) {
                let batch = Vec::from_iter(batch.iter().map(Vec::as_slice));
                let mut ids = [None; BATCH];
                find_batch(set.view(), &batch, Need::Id, &mut ids);
                for (key, id) in batch.iter().zip(ids) {
                    assert_eq!(
                        id.map(|(part, id)| part.whole_id(id)),
                        sorted.binary_search(&key.to_vec()).ok().map(|id| id as u64)
                    );
                }
            }
        }
    }

    /// The fuzz targets' packed files are too small to be interleaved, so damage is tried here.
    #[test]
    fn interleaved_lookups_agree_with_single_ones_on_damaged_files() {
        let keys: Vec<String> = (0..400).map(|number| format!("{}/ending", number * 37)).collect();
        let mut builder = SetBuilder::new();
        builder.extend(&keys);
        let file = builder.build().unwrap().container().as_bytes().to_vec();
        let batch = Vec::from_iter(keys.iter().step_by(13).map(String::as_bytes));
        for bit in (0..8 * file.len()).step_by(3) {
            let mut damaged = file.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            let opened = OpenOptions::new().checksums(false).open_bytes(damaged);
            let Ok(set) = opened.and_then(Set::try_from) else { continue };
            let keys = &set.view().parts[0].keys;
            let mut ids = [None; BATCH];
            find_batch(set.view(), &batch, Need::Id, &mut ids);
            assert!(
                batch.iter().zip(ids).all(|(key, id)| keys.id(key) == id.map(|lookup| lookup.1)),
                "bit {bit}"
            );
        }
    }
}
