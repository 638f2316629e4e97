//! Long and repetitive input: it gets the right answer soon, or a refusal.

use colex::{BuildOptions, Error, FileBuilder, Query, Set, SetBuilder};
use fastrand::Rng;

fn suffixes(set: &Set<'_>, query: Query) -> Vec<Vec<u8>> {
    let mut keys = Vec::from_iter(set.affixes(&query).unwrap());
    keys.sort();
    keys
}

/// A descent from each position would take five billion steps.
#[test]
fn the_suffixes_of_a_long_run_are_found() {
    let run = "z".repeat(100_000);
    let set = SetBuilder::from_iter([&format!("{run}y"), &format!("y{run}"), "zz", "y"]);
    let set = set.build().unwrap();
    assert_eq!(suffixes(&set, Query::new().suffix_of(run.repeat(3))), [b"zz"]);
    #[cfg(feature = "unicode")]
    {
        let query =
            Query::new().suffix_of("Ż".repeat(200_000)).ignore_case(true).ignore_accents(true);
        assert_eq!(suffixes(&set, query), [b"zz"]);
    }
}

/// Letters, each in its spellings: the plain one, one in another case, and two with an accent.
const SPELLINGS: [[&[u8]; 4]; 4] = [
    [b"z", b"Z", "ż".as_bytes(), "Z\u{307}".as_bytes()],
    ["и".as_bytes(), "И".as_bytes(), "й".as_bytes(), "и\u{306}".as_bytes()],
    ["한".as_bytes(); 4],
    [b"\xc3"; 4],
];

#[test]
fn the_suffixes_of_repetitive_texts_are_the_keys_that_they_end_with() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..90 {
        let spellings = if cfg!(feature = "unicode") { [1, 2, 4][round % 3] } else { 1 };
        let period = Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.usize(..SPELLINGS.len())));
        let mut text = period.repeat(300 / period.len());
        for _ in 0..rng.usize(..3) {
            text[rng.usize(..300)] = rng.usize(..SPELLINGS.len());
        }
        let spell = |letters: &[usize], rng: &mut Rng| -> Vec<u8> {
            letters.iter().flat_map(|&at| SPELLINGS[at][rng.usize(..spellings)]).copied().collect()
        };
        let mut builder = SetBuilder::new();
        let mut expected = Vec::new();
        for _ in 0..20 {
            let end = text.len() - rng.usize(..3);
            let letters = &text[rng.usize(..=end)..end];
            let key = spell(letters, rng);
            builder.insert(&key);
            expected.extend(text.ends_with(letters).then_some(key));
        }
        expected.sort();
        expected.dedup();
        let query = Query::new().suffix_of(spell(&text, rng));
        #[cfg(feature = "unicode")]
        let query = query.ignore_case(spellings > 1).ignore_accents(spellings > 2);
        assert_eq!(suffixes(&builder.build().unwrap(), query), expected, "round {round}");
    }
}

#[test]
fn a_glob_may_have_many_unclosed_brackets_up_to_its_limit() {
    let brackets = "[".repeat(1 << 16);
    let set = SetBuilder::from_iter([&brackets, "[a", "[[p", "a"]).build().unwrap();
    let found = |glob: &str| set.find(&Query::new().glob(glob)).map(Vec::from_iter);
    assert_eq!(found(&brackets).unwrap(), [brackets.as_bytes()]);
    // A bracket after an unclosed one may still open a class, here of the characters in `:alph`.
    assert_eq!(found("[[:alpha:]").unwrap(), [b"[a"]);
    assert_eq!(found("[[[:alpha:]").unwrap(), [b"[[p"]);
    assert!(matches!(found(&(brackets + "[")), Err(Error::TooLarge { limit: 65_536, .. })));
}

#[test]
fn long_keys_do_not_pile_up_in_a_build_with_a_limit() {
    const MEMORY: u64 = 4 << 20;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long");
    let key = |number: u64| {
        let mut rng = Rng::with_seed(number);
        Vec::from_iter((0..20_000).map(|_| rng.lowercase() as u8))
    };
    // The keys ascend at first, so that written parts have to be taken back.
    let mut keys = Vec::from_iter((0..120).map(key));
    keys[..60].sort();
    let allocated = allocation_counter::measure(|| {
        let options = BuildOptions::new().memory(MEMORY).threads(1);
        let mut builder = FileBuilder::<()>::create(&path, options).unwrap();
        for key in &keys {
            builder.insert_entry(key, ()).unwrap();
        }
        assert_eq!(builder.finish_with_summary(|_| {}).unwrap().keys, 120);
    });
    assert!(allocated.bytes_max < MEMORY + MEMORY / 10, "{allocated:?}");
    let set = Set::open(&path).unwrap();
    set.verify().unwrap();
    keys.sort();
    assert!(set.iter().eq(keys));
}
