//! `colex build` on files as people save them.

mod support;

use std::io::Write;

use support::{Outcome, Scratch};

/// Builds from one file, and gives the outcome and, if there is one, the dictionary as JSON.
fn build(name: &str, bytes: impl AsRef<[u8]>, options: &str) -> (Outcome, String) {
    let scratch = Scratch::new();
    scratch.write(name, bytes);
    let outcome = scratch.run(&format!("build {name} -o out {options}"));
    (outcome, String::from_utf8(scratch.run("list out --json").stdout).unwrap())
}

#[track_caller]
fn listing(name: &str, bytes: impl AsRef<[u8]>, options: &str) -> String {
    let (outcome, listing) = build(name, bytes, options);
    outcome.bytes();
    listing
}

#[track_caller]
fn refused(name: &str, bytes: impl AsRef<[u8]>, options: &str, parts: &[&str]) {
    let (outcome, listing) = build(name, bytes, options);
    outcome.fails(parts);
    assert_eq!(listing, "");
}

fn set(keys: &[&str]) -> String {
    keys.iter().map(|key| format!("{}\n", serde_json::json!({ "key": key }))).collect()
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const COUNTS: &str = "{\"key\":\"café\",\"value\":7}\n{\"key\":\"tea, green\",\"value\":12}\n";

#[test]
fn every_way_of_saving_text_gives_the_same_dictionary() {
    let samples = [
        ("a.txt", "tea, green\t12\ncafé\t7\n", ""),
        ("a.tsv", "tea, green\t12\ncafé\t7\n", ""),
        ("a.tsv", "n\tword\n12\ttea, green\n7\tcafé\n", "--key word --value n"),
        ("a.csv", "word,n\n\"tea, green\",12\ncafé,7\n", "--header"),
        ("a.CSV", "12,x,\"tea, green\"\n7,y,café\n", "--key 3 --value 1"),
        (
            "a.jsonl",
            "{\"w\":\"tea, green\",\"n\":12}\n{\"n\":\"7\",\"w\":\"caf\\u00e9\"}\n",
            "--key w --value n",
        ),
        ("a.ndjson", "[\"tea, green\",12]\n[\"café\",7]\n", ""),
    ];
    for (name, text, options) in samples {
        let marked = format!("\u{feff}{text}");
        let (first, rest) = text.split_at(9);
        let variants = [
            text.into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n{}", text.replace('\n', "\n\n")).into(),
            format!("  \n{}", text.replace('\n', "\n \n")).into(),
            text.trim_end().into(),
            gzip(&marked),
            [gzip(first), gzip(rest)].concat(),
        ];
        let options = format!("--values u64 {options}");
        for bytes in variants {
            assert_eq!(listing(name, &bytes, &options), COUNTS, "{}", bytes.escape_ascii());
        }
        assert_eq!(listing(&format!("{name}.gz"), gzip(text), &options), COUNTS);
    }
}

#[test]
fn named_columns_are_found_however_a_spreadsheet_lays_them_out() {
    for text in [
        "word;n\ntea, green;12\ncafé;7\n",
        "word\tn\n\"tea, green\"\t12\ncafé\t7\n",
        "word|n\ntea, green|12\ncafé|7\n",
        "sep=;\nword;n\ntea, green;12\ncafé;7\n",
        "Drinks, by count\n\nword;n\ntea, green;12\ncafé;7\n",
        "\"Drinks\" sold,,\n,,\n,word,n\n,\"tea, green\",12\n,,\n,café,7\n",
        "Word , N\n\"tea, green\", 12\n\"café\",\"7\",\n",
    ] {
        assert_eq!(listing("a.csv", text, "--values u64 --key word --value n"), COUNTS, "{text}");
    }
    assert_eq!(listing("a.csv", "tea, green;12\ncafé;7\n", "--values u64"), COUNTS);
    assert_eq!(listing("a", "x\t2024\na\tb\n", "--key =2024"), set(&["b"]));
}

#[test]
fn keys_are_taken_exactly() {
    let keys = [" ", " a ", "\"b\"", "# c", "A", "a", "a\tb", "a,b"];
    assert_eq!(build("a.txt", keys.join("\n"), "").1, set(&keys));
    let csv = "k,x\n a ,1\n\"say \"\"hi\"\"\",2\n\"two\n\nlines\",3\n5\" nail,4\n,5\n";
    assert_eq!(
        build("a.csv", csv, "--key k").1,
        set(&["", " a ", "5\" nail", "say \"hi\"", "two\n\nlines"])
    );
    assert_eq!(listing("a.jsonl", "\"\"\n1.50\n{\"key\":\"\\n\"}", ""), set(&["", "\n", "1.50"]));
    assert_eq!(listing("a", "\0\u{feff}a\r\n\0b", "-0"), set(&["", "b", "\u{feff}a\r\n"]));
    let rest_of_line = "{\"key\":\"a\",\"value\":\" b\\tc\"}\n";
    assert_eq!(listing("a", "a\t b\tc\n", "--values bytes"), rest_of_line);
}

#[test]
fn lines_longer_than_any_buffer_are_read_whole() {
    let long = "é".repeat(100_000);
    assert_eq!(listing("a.txt", format!("a\r\n{long}\r\nb"), ""), set(&["a", "b", &long]));
    let csv = format!("k\n\"{long}\n{long}\"\n");
    assert_eq!(listing("a.csv", csv, "--key k"), set(&[&format!("{long}\n{long}")]));
}

#[test]
fn other_encodings_need_naming() {
    let latin = b"tea\r\n\r\ncaf\xe9\r\n";
    refused("a.txt", latin, "", &["a.txt, line 3", "not UTF-8", "--encoding", "--raw"]);
    assert_eq!(listing("a.txt", latin, "--encoding latin-1"), set(&["café", "tea"]));
    assert_eq!(listing("a.txt", b"caf\xe9\n", "--raw"), "{\"key\":{\"base64\":\"Y2Fm6Q==\"}}\n");
    assert_eq!(listing("a.txt", b"\x90\xec\n", "--encoding shift_jis"), set(&["川"]));
    refused("a.txt", b"a\n\x90", "--encoding shift_jis", &["line 2", "not Shift_JIS"]);
    refused("a.csv", b"k\ra\r\xe9\r", "--key k", &["line 3", "not UTF-8"]);
    refused("a.txt", [&b"a\n".repeat(99_999)[..], b"\xff"].concat(), "", &["line 100000:"]);

    let unmarked = utf16("tea\n", u16::to_le_bytes);
    refused("a.txt", &unmarked, "", &["line 1", "--encoding utf-16le"]);
    assert_eq!(listing("a.txt", &unmarked, "--encoding utf-16le"), set(&["tea"]));
    refused("a.txt", "a\0b\0", "", &["NUL", "-0"]);
    assert_eq!(listing("a.txt", "a\0b\n", "--raw"), set(&["a\0b"]));
    refused("a.txt", b"\xff\xfe\0\0a\0\0\0", "", &["UTF-32"]);
}

#[test]
fn numbers_are_never_guessed() {
    for (value, cause) in [
        ("1,5", "decimal mark"),
        ("1 000", "thousands"),
        ("-3", "negative"),
        ("", "empty"),
        ("1.2E+11", "exponent"),
        ("18446744073709551616", "above"),
    ] {
        refused(
            "a.txt",
            format!("a\t1\nb\t{value}\n"),
            "--values u64",
            &["a.txt, line 2", value, cause],
        );
    }
    refused("a.csv", "k,n\na,1,5\n", "--values u64 --key k --value n", &["line 2", "3 columns"]);
    refused("a.csv", "a,1,5\n", "--values u64", &["line 1", "3 columns", "--value"]);
    refused("a.csv", "a;1,5\nb;2,5\n", "--values u64", &["--delimiter"]);
    refused("a.jsonl", "[\"a\",1.5]", "--values u64", &["line 1", "1.5"]);
    let largest = "{\"key\":\"a\",\"value\":18446744073709551615}\n";
    assert_eq!(listing("a.jsonl", largest, "--values u64"), largest);
}

#[test]
fn what_is_ambiguous_gets_its_file_line_and_cause() {
    for (name, text, options, parts) in [
        ("a.csv", "word\ntea\n", "", &["a.csv, line 1", "--header", "--no-header"][..]),
        ("a.tsv", "word\tn\ntea\t1\n", "--values u64", &["line 1", "--header"]),
        ("a.txt", "word\tn\ntea\t1\n", "--values u64", &["line 1", "--header"]),
        ("a.tsv", "word\tn\ntea\t1\n", "--key 1", &["line 1", "--header"]),
        ("a.csv", "word,n\ntea,1\n", "--key wrod", &["\"wrod\"", "\"word\", \"n\""]),
        ("a.csv", "k,k\na,b\n", "--key k", &["columns 1 and 2"]),
        ("a.csv", "n,k\n1,a\n", "--key k --values bytes", &["--value"]),
        (
            "a.csv",
            "k,v\n\"a\nb\",1\n\nc\n",
            "--key k --value v --values bytes",
            &["line 5", "no column 2"],
        ),
        ("a.csv", "k\na\n\"b\nc\n", "--key k", &["line 3", "never closed"]),
        ("a.csv", "k\n\"a\" b\n", "--key k", &["line 2", "closing quote"]),
        ("a.tsv", "\"a\"\t\"1\"\n", "--values u64", &["line 1", "--quotes", "--no-quotes"]),
        ("a.txt", "a\t1\nb 2\n", "--values u64", &["line 2", "no tab"]),
        ("a.txt", "a\t1\n", "--value 2", &["--values"]),
        ("a.nul", "a\0b\0c\0", "--values bytes", &["no value"]),
        ("a.jsonl", "{\"key\":\"a\"}\n{\"word\":\"b\"}", "", &["line 2", "\"word\"", "--key"]),
        ("a.jsonl", "{\"key\":\"a\",\"key\":\"b\"}", "", &["two members"]),
        ("a.jsonl", "{\"key\":null}", "", &["line 1", "null"]),
        ("a.jsonl", "\"a\"\n\"\\ud800\"", "", &["line 2"]),
        ("a.json", "[\"a\",\"b\"]", "", &["jq"]),
        ("a.json", "[\n\"a\"\n]", "", &["line 1", "jq"]),
    ] {
        refused(name, text, options, parts);
    }
    assert_eq!(listing("a.csv", "word\ntea\n", "--header"), set(&["tea"]));
    assert_eq!(listing("a.txt", "word\ntea\n", "--header"), set(&["tea"]));
    assert_eq!(listing("a.csv", "word\ntea\n", "--no-header"), set(&["tea", "word"]));
    assert_eq!(listing("a.tsv", "\"a\"\n", "--no-header --quotes"), set(&["a"]));
    assert_eq!(listing("a.tsv", "\"a\"\n", "--no-header --no-quotes"), set(&["\"a\""]));
}

#[test]
fn a_doubtful_reading_is_reported() {
    for (name, text, options, warning, keys) in [
        ("a.txt", "a\nb\rc\n", "", "line 2: line ends are mixed", &["a", "b", "c"][..]),
        ("a.txt", "a\nb \n", "", "line 2: a key starts or ends with a space", &["a", "b "]),
        (
            "a.csv",
            " \na\n",
            "--no-header",
            "line 1: a key starts or ends with a space",
            &[" ", "a"],
        ),
        ("a.csv", "k,v\n \n,1\n", "--key k", "line 3: an empty field", &[""]),
        ("a.txt", "a\r\n", "--raw", "keeps the CR", &["a\r"]),
        (
            "a.txt",
            "a\n\u{feff}b\n",
            "",
            "line 2: a key starts with a byte-order",
            &["a", "\u{feff}b"],
        ),
        ("a.txt", "{\"key\":\"a\"}\n", "", "looks like JSON", &["{\"key\":\"a\"}"]),
        ("a.csv", "k,v\na,1\nend\n", "--key k", "line 3: this row has fewer", &["a", "end"]),
        ("a.tsv", "word\n", "", "read as data", &["word"]),
        ("a.csv", "k,v\na,1\nk,v\n", "--key k", "line 3: this row repeats", &["a", "k"]),
        ("a.txt", "a\nb\n", "-0", "newline", &["a\nb\n"]),
        ("a.txt", "", "", "no keys", &[]),
        ("a.csv", "", "--key k", "no keys", &[]),
    ] {
        let (outcome, listing) = build(name, text, options);
        outcome.warns(&[warning]);
        assert_eq!(listing, set(keys));
    }
    let (outcome, listing) = build("a.csv", "k, v\na, b\n", "--key k --value v --values bytes");
    outcome.warns(&["line 2: a field starts with a space"]);
    assert_eq!(listing, "{\"key\":\"a\",\"value\":\" b\"}\n");
}

#[test]
fn several_inputs_are_each_read_in_their_own_format() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "\u{feff}x,w\n1,a\n");
    scratch.write("b.jsonl.gz", gzip("{\"w\":\"b\"}"));
    scratch.pipe("build a.csv - b.jsonl.gz --key w -o out", gzip("w;x\nc;1")).bytes();
    assert_eq!(scratch.run("list out").text(), "a\nb\nc\n");
}

#[test]
fn what_holds_no_records_is_named() {
    let packed = gzip(support::random_lines(1000));
    for len in [3, 12, packed.len() / 2, packed.len() - 1] {
        refused("a.gz", &packed[..len], "", &["a.gz", "cut short"]);
    }
    refused("a.gz", [&packed[..packed.len() - 8], &[0; 8]].concat(), "", &["gzip data is damaged"]);
    refused("a.xlsx", b"PK\x03\x04", "", &["spreadsheet"]);

    let scratch = Scratch::new();
    scratch.pipe("build - -o first", "a").bytes();
    scratch.run("build first -o out --raw").fails(&["first", "a colex file", "colex merge"]);
    scratch.run("build . -o out").fails(&["directory"]);
    scratch.run("build absent.txt -o out").fails(&["absent.txt"]);
    assert_eq!(scratch.names(), ["first"]);
}
