//! Reading the files of the marisa library, whole and damaged.

use colex::Error;
use colex::marisa::Keys;

const FILES: [&[u8]; 2] = [
    include_bytes!("../data/marisa/words.marisa"),
    include_bytes!("../data/marisa/words-one-trie.marisa"),
];

fn keys_of(file: &[u8], longest_key: usize) -> colex::Result<Vec<Vec<u8>>> {
    let mut keys = Keys::new(file, longest_key)?;
    let mut all = Vec::new();
    while let Some(key) = keys.next_key()? {
        all.push(key.to_vec());
    }
    all.sort();
    Ok(all)
}

#[test]
fn the_keys_are_those_that_marisa_was_given() {
    let words = include_str!("../../examples/data/words.txt").lines();
    let mut words = Vec::from_iter(words.map(str::as_bytes));
    words.sort();
    for file in FILES {
        assert_eq!(keys_of(file, 12).unwrap(), words);
        assert!(matches!(keys_of(file, 11), Err(Error::TooLarge { limit: 11, .. })));
    }
    assert!(keys_of(include_bytes!("../data/marisa/empty.marisa"), 0).unwrap().is_empty());
}

#[test]
fn a_file_that_is_cut_short_or_goes_on_is_refused() {
    for file in FILES {
        for len in 0..file.len() {
            assert!(keys_of(&file[..len], 100).is_err(), "{len}");
        }
        assert!(keys_of(&[file, b"\0"].concat(), 100).is_err());
    }
}

#[test]
fn a_damaged_file_is_refused_or_has_as_many_keys() {
    let mut rng = fastrand::Rng::with_seed(1);
    for file in FILES {
        for at in 0..file.len() {
            let mut damaged = file.to_vec();
            // Turning a byte keeps its number of ones, and so gets past the counts.
            damaged[at] =
                if rng.bool() { file[at] ^ 1 << rng.u8(..8) } else { file[at].rotate_left(1) };
            if let Ok(keys) = keys_of(&damaged, 1000) {
                assert_eq!(keys.len(), 419, "{at}");
            }
        }
    }
}
