//! Searches, set operations and streaming builds, against the `fst` crate.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{Cursor, Seek, SeekFrom, Write};
use std::ops::Bound;

use colex::{
    BuildOptions, Duplicates, FileBuilder, FstMatcher, Joined, Map, MapBuilder, Set, SetBuilder,
    StreamBuilder, Streams,
};
use fastrand::Rng;
use fst::automaton::{Levenshtein, Str, Subsequence};
use fst::{Automaton, IntoStreamer, Streamer};
use proptest::prelude::*;

use crate::common::seeded;
use crate::exercise::oracle::PRESETS;

fn word(rng: &mut Rng, longest: usize) -> String {
    (0..rng.usize(..=longest)).map(|_| rng.choice(['a', 'b', 'c', 'é']).unwrap()).collect()
}

fn entries(rng: &mut Rng, most: usize) -> BTreeMap<String, u64> {
    let longest = rng.usize(1..8);
    (0..rng.usize(..most)).map(|_| (word(rng, longest), rng.u64(..100))).collect()
}

/// Returns options for any preset, in one part or in many.
fn options(rng: &mut Rng) -> BuildOptions {
    let options = BuildOptions::new().preset(rng.choice(PRESETS).unwrap());
    if rng.bool() { options.memory(rng.u64(2000..20_000)) } else { options }
}

fn both(rng: &mut Rng, most: usize) -> (Map<'static>, fst::Map<Vec<u8>>) {
    let entries = entries(rng, most);
    let mut builder = MapBuilder::with_options(options(rng));
    builder.extend(entries.clone());
    (builder.build().unwrap(), fst::Map::from_iter(entries).unwrap())
}

/// Matches the keys that end in `a`, and only knows that at the end of the key.
struct EndsInA;

/// It is neither `Clone` nor `Ord`.
enum Seen {
    Other,
    A,
    AThenEnd,
}

impl Automaton for EndsInA {
    type State = Seen;

    fn start(&self) -> Seen {
        Seen::Other
    }
    fn accept(&self, _: &Seen, byte: u8) -> Seen {
        if byte == b'a' { Seen::A } else { Seen::Other }
    }
    fn accept_eof(&self, state: &Seen) -> Option<Seen> {
        matches!(state, Seen::A).then_some(Seen::AThenEnd)
    }
    fn is_match(&self, state: &Seen) -> bool {
        matches!(state, Seen::AThenEnd)
    }
}

/// Matches nothing, rules nothing out, and counts its steps.
struct Counting(Cell<u32>);

impl Automaton for Counting {
    type State = ();

    fn start(&self) {}
    fn accept(&self, (): &(), _: u8) {
        self.0.set(self.0.get() + 1);
    }
    fn is_match(&self, (): &()) -> bool {
        false
    }
}

fn assert_same_search(
    rng: &mut Rng,
    (ours, theirs): &(Map<'_>, fst::Map<Vec<u8>>),
    automaton: impl Automaton,
) {
    let all = Vec::from_iter(ours.search(FstMatcher::new(&automaton)));
    assert_eq!(all, theirs.search(&automaton).into_stream().into_byte_vec());

    let (first, last) = (word(rng, 3), word(rng, 3));
    let search = theirs.search(&automaton);
    let (lower, search) = match rng.u8(..3) {
        0 => (Bound::Included(&first), search.ge(&first)),
        1 => (Bound::Excluded(&first), search.gt(&first)),
        _ => (Bound::Unbounded, search),
    };
    let (upper, search) = match rng.u8(..3) {
        0 => (Bound::Included(&last), search.le(&last)),
        1 => (Bound::Excluded(&last), search.lt(&last)),
        _ => (Bound::Unbounded, search),
    };
    let within = Vec::from_iter(ours.search_range(FstMatcher::new(&automaton), (lower, upper)));
    assert_eq!(within, search.into_stream().into_byte_vec(), "{lower:?} to {upper:?}");
}

type Row = (Vec<u8>, Vec<(usize, u64)>);

fn our_rows(joined: Joined<'_, u64>) -> Vec<Row> {
    joined
        .map(|(key, found)| (key, found.iter().map(|one| (one.index(), one.value())).collect()))
        .collect()
}

fn their_rows(
    mut stream: impl for<'a> Streamer<'a, Item = (&'a [u8], &'a [fst::map::IndexedValue])>,
) -> Vec<Row> {
    let mut rows = Vec::new();
    while let Some((key, found)) = stream.next() {
        let mut found = Vec::from_iter(found.iter().map(|one| (one.index, one.value)));
        found.sort();
        rows.push((key.to_vec(), found));
    }
    rows
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn automata_find_what_they_find_in_fst(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let maps = both(rng, 3000);
        let (text, start) = (word(rng, 4), word(rng, 2));
        assert_same_search(rng, &maps, EndsInA);
        assert_same_search(rng, &maps, Levenshtein::new(&text, 1).unwrap());
        let (within, at_start) = (Subsequence::new(&text), Str::new(&start).starts_with());
        let elsewhere = (&at_start).complement().intersection(Str::new(&text));
        assert_same_search(rng, &maps, within.intersection(&at_start).union(elsewhere));
    }

    #[test]
    fn set_operations_agree_with_fst(seed: u64, count in 1..7_usize) {
        let rng = &mut Rng::with_seed(seed);
        let maps = Vec::from_iter((0..count).map(|_| (both(rng, 200), word(rng, 1), rng.u8(..3))));
        let inputs = || {
            let (mut streams, mut operation) = (Streams::new(), fst::map::OpBuilder::new());
            for ((ours, theirs), text, kind) in &maps {
                match kind {
                    0 => (streams.push(ours.iter()), operation.push(theirs)),
                    1 => (streams.push(ours.range(text..)), operation.push(theirs.range().ge(text))),
                    _ => (
                        streams.push(ours.substring(text).sorted_keys()),
                        operation.push(theirs.search(Subsequence::new(text))),
                    ),
                };
            }
            (streams, operation)
        };
        assert_eq!(our_rows(inputs().0.union()), their_rows(inputs().1.union()));
        assert_eq!(our_rows(inputs().0.intersection()), their_rows(inputs().1.intersection()));
        assert_eq!(our_rows(inputs().0.difference()), their_rows(inputs().1.difference()));
        let odd = inputs().1.symmetric_difference();
        assert_eq!(our_rows(inputs().0.symmetric_difference()), their_rows(odd));
    }

    #[test]
    fn keys_and_subsets_agree_with_fst(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let maps = [both(rng, 4), both(rng, 4), both(rng, 300), both(rng, 300)];
        let set_of = |map: &fst::Map<Vec<u8>>| fst::Set::from_iter(map.stream().into_byte_keys()).unwrap();
        for (ours, theirs) in &maps {
            assert_eq!(Vec::from_iter(ours.keys()), theirs.stream().into_byte_keys());
            for (our_other, their_other) in &maps {
                let (set, other) = (set_of(theirs), set_of(their_other));
                assert_eq!(ours.is_subset(our_other), set.is_subset(&other));
                assert_eq!(ours.is_superset(our_other), set.is_superset(&other));
                assert_eq!(ours.is_disjoint(our_other), set.is_disjoint(&other));
            }
        }
    }

    #[test]
    fn a_streaming_build_writes_the_same_file_wherever_the_writer_stands(seed: u64, start in 0..9_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (entries, options) = (entries(rng, 300), options(rng));
        let mut output = WriteOnly(Cursor::new(Vec::new()));
        output.write_all(&vec![7; start]).unwrap();
        let mut streaming = StreamBuilder::<u64, _>::new(output, options.clone()).unwrap();
        let mut in_memory = MapBuilder::with_options(options);
        for (key, &value) in &entries {
            streaming.insert_entry(key, value).unwrap();
            in_memory.insert(key, value);
        }
        let WriteOnly(output) = streaming.finish().unwrap();
        let expected = [&vec![7; start], in_memory.build().unwrap().container().as_bytes()].concat();
        assert_eq!((output.position(), output.get_ref()), (expected.len() as u64, &expected));
    }
}

/// A writer that cannot be read.
struct WriteOnly(Cursor<Vec<u8>>);

impl Write for WriteOnly {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(bytes)
    }
    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Seek for WriteOnly {
    fn seek(&mut self, position: SeekFrom) -> std::io::Result<u64> {
        self.0.seek(position)
    }
}

#[test]
fn a_streaming_build_names_a_key_that_is_out_of_order_and_reports_a_full_output() {
    let mut builder = StreamBuilder::new(Cursor::new(Vec::new()), BuildOptions::new()).unwrap();
    builder.insert("b").unwrap();
    builder.insert("b").unwrap();
    assert!(builder.insert("a").unwrap_err().to_string().contains(r#""a" came after "b""#));
    assert!(builder.insert("c").is_err() && builder.finish().is_err());

    let mut too_small = [0; 20];
    let builder = StreamBuilder::<(), _>::new(Cursor::new(&mut too_small[..]), BuildOptions::new());
    assert!(matches!(builder.unwrap().finish(), Err(colex::Error::Io { .. })));
}

#[test]
fn a_file_builder_of_a_set_takes_bare_keys() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("set.colex");
    let mut builder = FileBuilder::create(&path, BuildOptions::new()).unwrap();
    builder.insert("b").unwrap();
    builder.insert("a").unwrap();
    builder.finish().unwrap();
    assert_eq!(Vec::from_iter(&Set::open(&path).unwrap()), [b"a", b"b"]);
}

#[test]
fn streams_give_every_value_of_a_key_and_no_streams_give_no_keys() {
    let mut builder = MapBuilder::with_options(BuildOptions::new().duplicates(Duplicates::All));
    builder.extend([("a", 3), ("a", 1)]);
    let map = builder.build().unwrap();
    let (_, found) = Streams::from_iter([&map, &map]).intersection().next().unwrap();
    assert_eq!(Vec::from_iter(found.iter().flat_map(|one| one.values())), [3, 1, 3, 1]);

    let none = Streams::<u64>::new;
    for joined in [none().union(), none().intersection(), none().difference()] {
        assert_eq!(joined.count(), 0);
    }
}

#[test]
fn a_search_ends_at_its_upper_bound_even_if_nothing_matches() {
    let set = SetBuilder::from_iter((0..100_000).map(|number| format!("{number:05}")));
    let (set, automaton) = (set.build().unwrap(), Counting(Cell::new(0)));
    assert_eq!(set.search_range(FstMatcher::new(&automaton), "50".."51").count(), 0);
    assert!((1000..5000).contains(&automaton.0.get()), "{:?}", automaton.0);
}
