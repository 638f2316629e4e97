//! The counts of a pattern, with and without the tables, against a plain scan.

use std::collections::BTreeSet;

use colex::{BuildOptions, Preset, Set, SetBuilder};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::oracle::{self, PRESETS};

/// The trie nodes that end in a pattern, the keys that end in it, its occurrences, and the keys that
/// contain it.
fn counts(set: &Set<'_>, pattern: &[u8]) -> [u64; 4] {
    let substring = set.substring(pattern);
    let ending = set.with_suffix(pattern).count() as u64;
    [substring.count_nodes(), ending, substring.count_occurrences(), substring.count_keys()]
}

fn counts_by_scanning(keys: &BTreeSet<Vec<u8>>, pattern: &[u8]) -> [u64; 4] {
    let mut nodes = BTreeSet::new();
    let [mut ending, mut occurrences, mut containing] = [0; 3];
    for key in keys {
        let prefixes = (0..=key.len()).map(|len| &key[..len]);
        let hits = Vec::from_iter(prefixes.filter(|prefix| prefix.ends_with(pattern)));
        ending += u64::from(key.ends_with(pattern));
        occurrences += hits.len() as u64;
        containing += u64::from(!hits.is_empty());
        nodes.extend(hits);
    }
    [nodes.len() as u64, ending, occurrences, containing]
}

/// Stems with endings from a few families, so that many states are shared and stay open for long.
fn inflected_keys(rng: &mut Rng, stems: usize) -> BTreeSet<Vec<u8>> {
    let last_letter = b'a' + rng.u8(1..6);
    let word =
        |rng: &mut Rng, len| (0..rng.usize(..len)).map(|_| rng.u8(b'a'..=last_letter)).collect();
    let family = |rng: &mut Rng| Vec::from_iter((0..rng.usize(1..6)).map(|_| word(rng, 6)));
    let families: Vec<Vec<Vec<u8>>> = (0..rng.usize(1..200)).map(|_| family(rng)).collect();
    let mut keys = BTreeSet::new();
    for _ in 0..stems {
        let stem: Vec<u8> = word(rng, 14);
        keys.extend(
            rng.choice(&families).unwrap().iter().map(|ending| [&stem[..], ending].concat()),
        );
    }
    keys
}

fn patterns(rng: &mut Rng, keys: &BTreeSet<Vec<u8>>) -> BTreeSet<Vec<u8>> {
    let keys = Vec::from_iter(keys);
    let mut patterns = BTreeSet::from(["", "a", "aa", "aba", "z", "az", "za"].map(Vec::from));
    for len in (1..=4).chain(1..=12) {
        let key = rng.choice(&keys).unwrap();
        patterns.insert(key[rng.usize(..=key.len())..].iter().take(len).copied().collect());
    }
    patterns
}

fn set_of(keys: &BTreeSet<Vec<u8>>, options: BuildOptions) -> Set<'static> {
    let mut builder = SetBuilder::with_options(options);
    builder.extend(keys);
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(common::seeded(40))]

    #[test]
    fn every_form_and_width_counts_like_a_scan(
        seed: u64,
        stems in 1..3000_usize,
        preset in prop::sample::select(&PRESETS[..]),
        width in prop::sample::select(vec![1, 2, 5, 16, 64, 300, u32::MAX]),
        ids: bool,
        in_parts in prop::bool::weighted(0.25),
    ) {
        let rng = &mut Rng::with_seed(seed);
        let keys = inflected_keys(rng, stems);
        let options = BuildOptions::new().preset(preset).width(width).ids(ids);
        let options = if in_parts { options.memory(500 * stems as u64) } else { options };
        let with_tables = set_of(&keys, options.clone().counts(true));
        with_tables.verify().unwrap();
        let without = set_of(&keys, options.counts(false));
        prop_assert!(with_tables.stats().has_counts && !without.stats().has_counts);
        let mut forms = oracle::forms(without.container().as_bytes());
        forms.push(with_tables);
        for pattern in patterns(rng, &keys) {
            let expected = counts_by_scanning(&keys, &pattern);
            for (form, set) in forms.iter().enumerate() {
                let pattern_text = pattern.escape_ascii();
                prop_assert_eq!(counts(set, &pattern), expected, "{} in form {}", pattern_text, form);
            }
        }
    }
}

/// The index is still finding the hits in the tails when a walk has passed all the heads.
#[test]
fn keys_that_match_near_their_start_are_counted_once() {
    let rng = &mut Rng::with_seed(7);
    let mut keys = BTreeSet::from(["a", "ax", "bbb"].map(Vec::from));
    for head in ["ab", "aab", "xab"].repeat(1000) {
        keys.insert(head.bytes().chain((0..20).map(|_| rng.u8(b'a'..=b'd'))).collect());
    }
    let expected = counts_by_scanning(&keys, b"ab");
    for preset in PRESETS {
        assert_eq!(counts(&set_of(&keys, BuildOptions::new().preset(preset)), b"ab"), expected);
    }
}

#[test]
fn only_the_fast_preset_and_unpacking_make_the_tables_unasked() {
    let keys = BTreeSet::from(["banana", "band"].map(Vec::from));
    for preset in PRESETS {
        let set = set_of(&keys, BuildOptions::new().preset(preset));
        assert_eq!(set.stats().has_counts, preset == Preset::Fast);
        assert!(set.unpack().unwrap().stats().has_counts);
        assert_eq!(
            set.unpack_as(Preset::Balanced).unwrap().stats().has_counts,
            preset == Preset::Fast
        );
    }
}

#[test]
fn earlier_releases_may_skip_the_tables() {
    let keys = BTreeSet::from(["banana", "band"].map(Vec::from));
    let [with_tables, without] = [true, false].map(|counts| {
        let set = set_of(&keys, BuildOptions::new().counts(counts));
        // Those releases do not know the recorded options either.
        common::tamper::with_sections(set.container().as_bytes(), |sections| {
            sections.retain(|section| section.name != "options" || section.required);
        })
    });
    let skipped = common::tamper::with_sections(&with_tables, |sections| {
        sections.retain(|section| section.name != "counts" || section.required);
    });
    assert!(skipped == without && with_tables != without);
}

/// The file holds all 2^60 strings of 60 letters `a` and `b`.
#[test]
fn occurrences_past_two_to_the_sixty_four_saturate() {
    for name in ["2/set-huge.colex", "2/set-huge-no-ids.colex"] {
        for set in oracle::forms::<()>(&common::golden(name, || unreachable!())) {
            let occurrences = |pattern: &str| set.substring(pattern).count_occurrences();
            // A pattern of m letters can start at 61 - m places, and leaves 60 - m letters free.
            assert_eq!([occurrences(""), occurrences("a")], [u64::MAX; 2]);
            assert_eq!(occurrences("ab"), 59 << 58);
            assert_eq!(occurrences(&"b".repeat(59)), 2 << 1);
            assert_eq!(set.substring("").count_nodes(), (1 << 61) - 1);
            assert_eq!(set.with_suffix("a".repeat(30)).count(), 1 << 30);
        }
    }
}

/// The section ends with the low bits of what the open states have still to get.
#[test]
fn verify_finds_a_wrong_checkpoint() {
    let set =
        set_of(&inflected_keys(&mut Rng::with_seed(1), 3000), BuildOptions::new().counts(true));
    let forged = common::tamper::with_section(set.container().as_bytes(), "counts", |bytes| {
        let last_but_one = bytes.len() - 2;
        bytes[last_but_one] ^= 1;
    });
    let error = Set::from_bytes(forged).unwrap().verify().unwrap_err();
    assert_eq!(error.to_string(), "damaged file: section `counts`: a checkpoint is wrong");
}
