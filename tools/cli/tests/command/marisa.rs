//! Building from the files of the marisa library.

use crate::one_file::{gzip, listing, refused, warned};

const WORDS: &[u8] = include_bytes!("../../../../tests/data/marisa/words.marisa");
const RIVERS: &[u8] = include_bytes!("../../../../tests/data/marisa/rivers.marisa");

#[test]
fn a_trie_is_known_by_its_first_bytes() {
    let words = listing("a", include_str!("../../../../examples/data/words.txt"), "");
    assert_eq!(listing("a", WORDS, ""), words);
    assert_eq!(listing("a.csv.gz", gzip(WORDS), "--raw"), words);
    refused("a", &WORDS[..999], "", &["a: damaged file: marisa trie", "cut short"]);
    refused("a", WORDS, "--key 2", &["marisa", "no lines or columns"]);
    refused("a", WORDS, "--values text", &["no byte 0xff"]);
    refused("a", WORDS, "--max-record 11B", &["longer than 11 bytes"]);
}

#[test]
fn a_map_has_its_values_after_a_separator() {
    let entries = r#"{"key":"","value":"nowhere"}
{"key":"Rhine","value":"Basel"}
{"key":"Rhine","value":"Bonn"}
{"key":"Rhône","value":{"base64":"THlvbv8A"}}
{"key":"Styx","value":""}
"#;
    for values in ["bytes", "text"] {
        assert_eq!(listing("a", RIVERS, &format!("--values {values} --duplicates all")), entries);
    }
    refused("a", RIVERS, "--values bytes", &["a: the key \"Rhine\"", "here and in a;"]);
    refused("a", RIVERS, "--values u64", &["not numbers"]);
    assert_eq!(warned("a", RIVERS, "", &["0xff", "--values"]).lines().count(), 5);
}
