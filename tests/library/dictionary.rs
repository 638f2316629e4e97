//! Every query of a dictionary, against a `BTreeMap` and a plain scan.

use std::collections::{BTreeMap, BTreeSet};

use colex::{BuildOptions, Builder, Dictionary, Preset, Set, SetBuilder, Solver, Sorted, Value};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::oracle::{self, Oracle, PRESETS};

const ALPHABETS: [std::ops::RangeInclusive<u8>; 3] = [b'a'..=b'b', b'a'..=b'z', 0..=255];

fn options() -> impl Strategy<Value = BuildOptions> {
    let presets = prop::sample::select(&PRESETS[..]);
    let widths = prop::sample::select(vec![1, 2, 3, 4, 16, 64, u32::MAX]);
    (presets, widths).prop_map(|(preset, width)| BuildOptions::new().preset(preset).width(width))
}

/// Keys glued from a few pieces, so that they share beginnings, middles and ends.
fn random_keys(rng: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let alphabet = &ALPHABETS[rng.usize(..3)];
    let piece = |rng: &mut Rng| (0..rng.usize(1..=3)).map(|_| rng.u8(alphabet.clone())).collect();
    let pieces: Vec<Vec<u8>> = (0..rng.usize(2..=count / 2 + 3)).map(|_| piece(rng)).collect();
    let skewed = |rng: &mut Rng| rng.usize(..pieces.len()).min(rng.usize(..pieces.len()));
    (0..count)
        .map(|_| (0..rng.usize(..=5)).flat_map(|_| pieces[skewed(rng)].clone()).collect())
        .collect()
}

/// Pieces of keys, some with a byte changed or added.
fn probes(rng: &mut Rng, keys: &[Vec<u8>], count: usize) -> Vec<Vec<u8>> {
    let probe = |_| {
        let key = rng.choice(keys).cloned().unwrap_or_else(|| vec![b'a']);
        let start = if rng.bool() { 0 } else { rng.usize(..=key.len()) };
        let end = if rng.bool() { key.len() } else { rng.usize(start..=key.len()) };
        let mut probe = key[start..end].to_vec();
        let byte = rng.choice(rng.clone().choice(keys).unwrap_or(&key)).copied().unwrap_or(0);
        match rng.u8(..5) {
            0 => probe.push(byte),
            1 if start < end => probe[rng.usize(..end - start)] = byte,
            _ => {}
        }
        probe
    };
    (0..count).map(probe).chain([vec![]]).collect()
}

fn build<V: Value>(
    model: &BTreeMap<Vec<u8>, V::Ref<'_>>,
    options: BuildOptions,
) -> Dictionary<'static, V> {
    let mut builder = Builder::<V>::with_options(options);
    for (key, &value) in model.iter().rev() {
        builder.insert_entry(key, value);
    }
    builder.build().unwrap()
}

fn set_of<K: AsRef<[u8]>>(keys: &[K], options: BuildOptions) -> Set<'static> {
    let mut builder = SetBuilder::with_options(options);
    builder.extend(keys);
    builder.build().unwrap()
}

fn forms<V: Value>(dictionary: &Dictionary<'_, V>) -> Vec<Dictionary<'static, V>> {
    oracle::forms(dictionary.container().as_bytes())
}

fn check_set(keys: &[Vec<u8>], options: BuildOptions, probes: &[Vec<u8>]) -> Set<'static> {
    let set = set_of(keys, options);
    let model = keys.iter().map(|key| (key.clone(), ())).collect();
    Oracle::check_forms(&forms(&set), &model, probes);
    set
}

proptest! {
    #![proptest_config(common::seeded(120))]

    #[test]
    fn small_sets_answer_like_the_oracle(seed: u64, count in 0..40_usize, options in options(), ids: bool) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count);
        check_set(&keys, options.ids(ids), &probes(rng, &keys, 30));
    }

    #[test]
    fn maps_answer_like_the_oracle(seed: u64, count in 0..300_usize, options in options(), bits in 0..=64_u32) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count);
        let probes = probes(rng, &keys, 4);
        let model = keys.iter().map(|key| (key.clone(), rng.u64(..).unbounded_shr(bits))).collect();
        let maps = forms(&build::<u64>(&model, options.clone()));
        oracle::check_all_forms(&maps, &Vec::from_iter(model.clone()), &probes);

        let strings: Vec<String> = model.values().map(|value| value.to_string().replace('0', "")).collect();
        let model = model.into_keys().zip(strings.iter().map(String::as_bytes)).collect();
        Oracle::check(&build::<Vec<u8>>(&model, options), &model, &probes);
    }

    #[test]
    fn both_solvers_give_the_same_runs_and_answers(seed: u64, count in 0..20_usize, options in options()) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count);
        let matched = check_set(&keys, options.clone().solver(Solver::Matching), &probes(rng, &keys, 10));
        prop_assert_eq!(matched.stats().runs, set_of(&keys, options).stats().runs);
    }

    #[test]
    fn streams_combine_like_sets(seed: u64, count in 0..80_usize, options in options()) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count);
        let [a, b, c] = [1, 2, 3].map(|value| {
            keys.iter().filter(|_| rng.bool()).map(|key| (key.clone(), value)).collect::<BTreeMap<_, u64>>()
        });
        let [x, y, z] = [&a, &b, &c].map(|model| build::<u64>(model, options.clone()));
        let expect = |keep: fn([bool; 3]) -> bool| {
            let kept = keys.iter().filter(|key| keep([&a, &b, &c].map(|model| model.contains_key(*key))));
            let valued = kept.map(|key| (key.clone(), *a.get(key).or(b.get(key)).or(c.get(key)).unwrap()));
            Vec::from_iter(valued.collect::<BTreeSet<_>>())
        };
        prop_assert_eq!(Vec::from_iter(x.union(&y).union(z.iter())), expect(|[a, b, c]| a || b || c));
        prop_assert_eq!(Vec::from_iter(x.intersection(&y)), expect(|[a, b, _]| a && b));
        prop_assert_eq!(Vec::from_iter(x.difference(&y).difference(z.iter())), expect(|[a, b, c]| a && !b && !c));
        prop_assert_eq!(Vec::from_iter(x.iter().symmetric_difference(y.iter())), expect(|[a, b, _]| a != b));
    }
}

proptest! {
    #![proptest_config(common::seeded(24))]

    /// Large enough for several blocks, records and landmarks, and for searches that run out of
    /// their budget half way.
    #[test]
    fn large_sets_answer_like_the_oracle(seed: u64, count in 500..4000_usize, options in options(), ids: bool) {
        let rng = &mut Rng::with_seed(seed);
        let keys = random_keys(rng, count);
        check_set(&keys, options.ids(ids), &probes(rng, &keys, 24));
    }
}

/// The thesis's automaton, unrepaired, finds `bbab` here.
#[test]
fn no_substring_is_invented_by_merging() {
    let keys = ["", "aa", "babbaa", "bbba"].map(Vec::from);
    let patterns = (1..=6).flat_map(|len| {
        (0..1 << len).map(move |bits| (0..len).map(|at| b'a' + (bits >> at & 1)).collect())
    });
    let patterns: Vec<Vec<u8>> = patterns.collect();
    for solver in [Solver::Paging, Solver::Matching] {
        let set = check_set(&keys, BuildOptions::new().width(2).solver(solver), &patterns);
        assert!(!set.substring("bbab").exists());
    }
}

#[test]
fn no_keys_and_only_the_empty_key() {
    for ids in [true, false] {
        for keys in [vec![], vec![vec![]], vec![vec![], vec![0], vec![0, 0]]] {
            for preset in PRESETS {
                let options = BuildOptions::new().preset(preset).ids(ids);
                check_set(&keys, options, &[vec![], vec![0], vec![b'a']]);
            }
        }
    }
}

#[test]
fn state_counts_around_every_block_boundary() {
    let rng = &mut Rng::with_seed(5);
    for preset in [Preset::Tiny, Preset::Small, Preset::Fast] {
        for states in
            [16, 32, 64, 128, 512, 1024, 2048].into_iter().flat_map(|size| size - 1..=size + 1)
        {
            // Each byte in front of all keys adds one state, give or take what the order changes.
            let mut keys = random_keys(rng, states / 8);
            let options = BuildOptions::new().preset(preset).width(u32::MAX);
            keys.push(vec![]);
            while set_of(&keys, options.clone()).stats().states > states as u64 {
                keys.remove(0);
            }
            for _ in set_of(&keys, options.clone()).stats().states..states as u64 {
                let byte = rng.u8(b'a'..=b'c');
                for key in keys.iter_mut() {
                    key.insert(0, byte);
                }
            }
            let short: Vec<_> = probes(rng, &keys, 3)
                .into_iter()
                .map(|probe| probe[probe.len().saturating_sub(5)..].to_vec())
                .collect();
            assert_eq!(check_set(&keys, options, &short).stats().states, states as u64);
        }
    }
}

/// One key has a slot for each byte and one more. Keys that share only their leaf have a back edge
/// for each but the first.
#[test]
fn slot_and_back_edge_counts_around_every_block_boundary() {
    let rng = &mut Rng::with_seed(9);
    for count in [128, 512, 1024, 1536].into_iter().flat_map(|size| size - 1..=size + 1) {
        let key: Vec<u8> =
            (1..count).map(|_| rng.u8(..4).max(rng.u8(..).saturating_sub(200))).collect();
        let pieces = [0, count / 2, count - 3].map(|start| key[start..start + 2].to_vec());
        check_set(&[key], BuildOptions::new(), &pieces);

        let mut keys = Vec::new();
        let back_edges = |set: Set<'_>| set.stats().edges + 1 - set.stats().states;
        for index in 0..=count {
            // No two groups have the same second bytes.
            let group = (2 * index as u32 + 1).isqrt() as u8;
            keys.push(vec![group, (index % 251) as u8]);
        }
        assert_eq!(
            back_edges(check_set(&keys, BuildOptions::new(), &probes(rng, &keys, 4))),
            count as u64
        );
    }
}

#[test]
fn states_with_every_label() {
    let rng = &mut Rng::with_seed(6);
    let pairs = (0..20).flat_map(|first| (0..=255).map(move |second| vec![first, second]));
    let mut keys: Vec<Vec<u8>> = pairs.chain((0..20).map(|first| vec![first])).collect();
    keys.extend((0..20).map(|first| vec![first, 7, first]));
    for width in [1, 16] {
        check_set(&keys, BuildOptions::new().width(width), &probes(rng, &keys, 12));
    }
}

#[test]
fn one_key_of_a_megabyte() {
    let rng = &mut Rng::with_seed(7);
    let random: Vec<u8> = (0..1 << 20).map(|_| rng.u8(..)).collect();
    for key in [random, b"ab".repeat(1 << 19)] {
        let pattern = &key[key.len() - 8..];
        let half = &key[..key.len() / 2];
        for (index, set) in forms(&set_of(&[&key], BuildOptions::new())).into_iter().enumerate() {
            assert!(
                set.iter().eq([key.clone()]) && set.substring(pattern).keys().eq([key.clone()])
            );
            assert!(set.with_suffix(pattern).eq([key.clone()]));
            if index == oracle::UNDECODED {
                continue;
            }
            set.verify().unwrap();
            assert_eq!((set.id(&key).unwrap(), set.id(half).unwrap()), (Some(0), None));
            assert!(set.key(0).unwrap() == Some(key.clone()));
            let occurrences = key.windows(8).filter(|window| *window == pattern).count();
            assert_eq!(set.substring(pattern).count_nodes(), occurrences as u64);
            assert_eq!(set.root().descend(half).unwrap().depth(), half.len());
        }
    }
}

/// Only a large automaton is prefetched, and decoded in the middle of a listing.
#[test]
fn a_large_map_is_looked_up_and_listed() {
    let rng = &mut Rng::with_seed(10);
    let mut key = || {
        [
            (0..rng.usize(..20)).map(|_| rng.u8(b'a'..=b'h')).collect(),
            b"/ending"[..rng.usize(..8)].to_vec(),
        ]
        .concat()
    };
    let model: BTreeMap<Vec<u8>, u64> = (0..60_000).map(|value| (key(), value)).collect();
    let map = build::<u64>(&model, BuildOptions::new());
    assert!(map.stats().edges > 1 << 18);
    let queries: Vec<Vec<u8>> =
        model.keys().cloned().flat_map(|present| [present, key()]).collect();
    for map in forms(&map) {
        assert!(map.get_many(&queries).eq(queries.iter().map(|key| model.get(key).copied())));
        assert!(map.id_many(model.keys()).unwrap().eq((0..map.len()).map(Some)));
        assert!(
            map.iter().eq(model.clone()) && map.iter().rev().eq(model.clone().into_iter().rev())
        );
    }
}

#[test]
fn bytes_depend_on_neither_input_order_nor_threads() {
    let rng = &mut Rng::with_seed(8);
    let mut keys: Vec<Vec<u8>> =
        (0..50_000).map(|_| (0..rng.usize(..12)).map(|_| rng.u8(..4)).collect()).collect();
    let bytes = |keys: &[Vec<u8>], threads| {
        set_of(keys, BuildOptions::new().threads(threads)).container().as_bytes().to_vec()
    };
    let shuffled = bytes(&keys, 3);
    assert!(shuffled == bytes(&keys, 1));
    keys.sort();
    keys.dedup();
    assert!(shuffled == bytes(&keys, 2));
}

#[cfg(feature = "fuzzy")]
proptest! {
    #![proptest_config(common::seeded(100))]

    #[test]
    fn fuzzy_search_counts_characters(seed: u64, options in options(), distance in 0..4_u32) {
        const PIECES: [&[u8]; 11] = [
            b"a", b"s", "ß".as_bytes(), "ع".as_bytes(), "ر".as_bytes(), "日".as_bytes(), "本".as_bytes(), "𝄞".as_bytes(),
            b"\xe6", b"\x97", b"\xff",
        ];
        let rng = &mut Rng::with_seed(seed);
        let mut glue = |pieces: &[&[u8]]| (0..rng.usize(..6)).flat_map(|_| rng.choice(pieces).unwrap().to_vec()).collect::<Vec<u8>>();
        let model = (0..300).map(|value| (glue(&PIECES), value)).collect();
        let maps = forms(&build::<u64>(&model, options));
        let oracle = Oracle::check(&maps[0], &model, &[]);
        for text in (0..5).map(|_| String::from_utf8(glue(&PIECES[..8])).unwrap()) {
            let expected = oracle.select(|key| oracle::edit_distance(key, &text) <= distance as usize);
            let near = colex::Levenshtein::new(&text, distance).unwrap();
            for map in &maps {
                prop_assert_eq!(&oracle::rows!(map.search(&near)), &expected);
            }
        }
    }
}

#[cfg(feature = "regex")]
proptest! {
    #![proptest_config(common::seeded(40))]

    #[test]
    fn regex_search_matches_a_scan(seed: u64, count in 0..3000_usize, options in options()) {
        const PARTS: [&str; 16] = [
            "a", "b", "abc", "cab", "bcb", ".", ".*", "[ab]", "(a|cc)", "(ab|ß)+", "c?", "^", "$", "(?i:AB)", "|", r"(?-u:\b)",
        ];
        let rng = &mut Rng::with_seed(seed);
        let mut glue = |pieces: &[&str], most| (0..rng.usize(..most)).map(|_| *rng.choice(pieces).unwrap()).collect::<String>();
        let model = (0..count as u64).map(|value| (glue(&["a", "b", "c", "d", "A", " ", "ß"], 9).into_bytes(), value)).collect();
        let maps = forms(&build::<u64>(&model, options));
        for pattern in (0..12).map(|_| glue(&PARTS, 5)) {
            let scan = regex::bytes::Regex::new(&pattern).unwrap();
            let expected: Vec<_> = model.clone().into_iter().filter(|(key, _)| scan.is_match(key)).collect();
            let regex = colex::Regex::new(&pattern).unwrap();
            for map in &maps {
                prop_assert_eq!(&Vec::from_iter(map.search(&regex)), &expected, "{}", pattern);
            }
        }
    }
}

#[test]
fn unpacking_as_a_preset_makes_what_its_files_have_and_keeps_the_answers() {
    let keys = crate::exercise::samples::keys(199);
    let model = keys.iter().map(|key| (key.clone(), ())).collect();
    let probes = [b"ab".to_vec(), b"tion".to_vec()];
    for (ids, memory) in [(true, u64::MAX), (false, u64::MAX), (true, 40_000)] {
        let files = PRESETS.map(|preset| {
            let options = BuildOptions::new().preset(preset).width(16).ids(ids).memory(memory);
            let mut builder = SetBuilder::with_options(options);
            builder.extend(&keys);
            builder.build().unwrap()
        });
        let flat_bytes = files.each_ref().map(|file| file.stats().flat_bytes);
        assert!(flat_bytes[..3] == [0; 3] && 0 < flat_bytes[3] && flat_bytes[3] < flat_bytes[4]);
        for (stored, file) in files.iter().enumerate() {
            for (wanted, preset) in PRESETS.into_iter().enumerate() {
                let unpacked = file.unpack_as(preset).unwrap();
                assert!(unpacked.container().as_bytes() == file.container().as_bytes());
                // The presets cut their parts in different places.
                if file.stats().parts == 1 {
                    assert_eq!(unpacked.stats().flat_bytes, flat_bytes[stored.max(wanted)]);
                }
                unpacked.verify().unwrap();
                if wanted > stored {
                    oracle::Oracle::check(&unpacked, &model, &probes);
                }
            }
        }
    }
}

/// Lean records of more than 64 kB have pointers of every length that count from either end.
#[test]
fn far_pointers_and_popular_endings_lead_to_the_right_keys() {
    let rng = &mut Rng::with_seed(9);
    let mut word = |len| Vec::from_iter((0..rng.usize(1..len)).map(|_| rng.u8(b'a'..=b'z')));
    let endings = Vec::from_iter((0..4000).map(|_| word(20)));
    let keys = (0..30_000).map(|index| [&word(7)[..], &endings[index * index % 3989]].concat());
    let keys = BTreeSet::from_iter(keys);
    let mut builder = SetBuilder::with_options(BuildOptions::new().preset(Preset::Balanced));
    builder.extend(&keys);
    let set = builder.build().unwrap();
    set.verify().unwrap();
    assert!(set.stats().flat_bytes > 1 << 17 && set.iter().eq(keys.iter().cloned()));
    for (id, key) in (0..).zip(&keys) {
        assert_eq!((set.id(key).unwrap(), set.key(id).unwrap().as_ref()), (Some(id), Some(key)));
    }
}
