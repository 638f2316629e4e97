//! `colex build` on files as people save them.

use std::io::Write;

use crate::one_file::{build, gzip, listing, map, refused, set};
use crate::support;
use crate::support::{Outcome, Scratch};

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
        ("-1,5", "decimal mark"),
        ("12-", "u64: write a whole number"),
        ("1 000", "thousands"),
        ("1.000", "thousands"),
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
        ("a.jsonl", "[\"a\",\"b\"]", "", &["--format json"]),
        ("a.json", "[\n\"a\"\n\"b\"]", "", &["line 3", "expected `,`"]),
        ("a.json", "{\n\"a\":1,\r\n\"b\":x}", "--values u64", &["line 3", "not JSON"]),
        ("a.json", "[\"a\",]", "", &["expected a value"]),
        ("a.json", "{\"key\":\"a\"}\n{\"key\":\"b\n", "", &["line 2", "not JSON"]),
        ("a.txt", "a 1\nb\t2\n", "--values u64", &["line 2", "has a tab"]),
        ("a.txt", "   3 a\n", "--values u64", &["--delimiter space --key 2 --value 1"]),
        ("a.txt", "# counts\na\t1\n", "--values u64", &["line 1", "--comment='#'"]),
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

#[test]
fn between_spaces_a_quote_never_spans_lines() {
    for delimiter in [" ", "space"] {
        let scratch = Scratch::new();
        let mut command = scratch.command("build - -o out --values u64 --delimiter");
        let text = "\"a 8\nof 7\nb\" 5\n\" 4\n\"new \"\"york\"\"\" 3\n\"x\"y 2\n";
        Outcome::of(command.arg(delimiter), text.as_bytes()).bytes();
        let expected =
            [("\"", 4), ("\"a", 8), ("\"x\"y", 2), ("b\"", 5), ("new \"york\"", 3), ("of", 7)];
        assert_eq!(scratch.run("list out --json").text(), map(&expected));
    }
    build("a.txt", "\"a|8\nb\"|5\n", "--values u64 --delimiter |")
        .0
        .warns(&["line 1", "several lines"]);
}

#[test]
fn a_json_file_may_be_one_object_or_one_array() {
    let vocabulary = r#"{"hello":0,"world":1,"key":2,"value":3}"#;
    let entries = map(&[("hello", 0), ("key", 2), ("value", 3), ("world", 1)]);
    for text in [vocabulary.to_owned(), vocabulary.replace(',', " ,\r\n\t").replace('{', "{\n")] {
        assert_eq!(listing("vocab.json", &text, "--values u64"), entries);
        assert_eq!(listing("vocab", &text, "--values u64 --json"), entries);
        assert_eq!(listing("vocab.json", &text, ""), set(&["hello", "key", "value", "world"]));
    }
    for (text, options) in [
        (r#"[["tea, green", 12], ["café", 7]]"#, ""),
        (
            "[\n {\"n\": 12, \"w\": \"tea, green\", \"x\": [\"]\\\"\"]},\n {\"w\": \"café\", \"n\": 7}\n]\n",
            "--key w --value n",
        ),
        (r#"{"tea, green": {"n": 12}, "caf\u00e9": {"n": 7}}"#, "--value n"),
        ("{\n\"key\": \"café\",\n\"value\": 7\n}\n{\"key\":\"tea, green\",\"value\":12}", ""),
        ("[\"tea, green\",12]\n[\"café\",7]\n", ""),
    ] {
        assert_eq!(listing("a.json", text, &format!("--values u64 {options}")), COUNTS, "{text}");
    }
    assert_eq!(listing("a.json", r#"["b", {"base64": "YQ=="}, 1]"#, ""), set(&["1", "a", "b"]));

    let names = Vec::from_iter((0..20_000).map(|number| format!("{number:05}")));
    let large = serde_json::Map::from_iter(names.iter().map(|name| (name.clone(), "v".into())));
    let expected = set(&Vec::from_iter(names.iter().map(String::as_str)));
    assert!(listing("a.json", serde_json::to_string(&large).unwrap(), "") == expected);
    assert!(listing("a.json", serde_json::to_string_pretty(&names).unwrap(), "") == expected);
}

#[test]
fn a_lone_json_record_is_still_one() {
    for text in [
        r#"{"key":"2","value":3}"#,
        r#"{"key":2,"value":3}"#,
        r#"{"key":"2","value":3,"note":"x"}"#,
        "[2,3]",
    ] {
        assert_eq!(listing("a.json", text, "--values u64"), map(&[("2", 3)]), "{text}");
    }
    let (outcome, listed) = build("a.json", r#"{"hello":null,"key":2,"value":3}"#, "--values u64");
    outcome.warns(&["one record", "--format json-object"]);
    assert_eq!(listed, map(&[("2", 3)]));
    let either = r#"{"key":"a","value":"b","note":"c"}"#;
    let (outcome, listed) = build("a.json", either, "");
    outcome.warns(&["one record", "--format json-object"]);
    assert_eq!(listed, set(&["a"]));
    assert_eq!(listing("a.json", either, "--format json-object"), set(&["key", "note", "value"]));
}

#[test]
fn comments_are_skipped_when_named_and_reported_when_many() {
    let text = "// a list\n//\ncom\n// see also\n#tag\n";
    assert_eq!(listing("a.dat", text, "--comment //"), set(&["#tag", "com"]));
    let (outcome, listed) = build("a.dat", text, "");
    assert_eq!(outcome.stderr.lines().count(), 1);
    outcome.warns(&["line 1", "3 lines", "--comment='//'"]);
    assert_eq!(listed.lines().count(), 5);
    assert_eq!(listing("a.txt", "#a\n#b\n#c\n#d\n", ""), set(&["#a", "#b", "#c", "#d"]));
    let csv = "# one; two\nk,n\n\"a\n# b\",1\n% c\n";
    assert_eq!(listing("a.csv", csv, "--comment # --comment % --key k"), set(&["a\n# b"]));
}

#[test]
fn every_compression_is_read_as_gzip_is() {
    fn bzip2(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::new(1));
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }
    fn xz(bytes: &[u8]) -> Vec<u8> {
        let mut encoder =
            lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }
    fn zstd(bytes: &[u8]) -> Vec<u8> {
        let frame =
            ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest);
        [&b"P*M\x18\x02\0\0\0ab"[..], &frame].concat()
    }
    type Compress = fn(&[u8]) -> Vec<u8>;
    let all: [(_, _, Compress); 4] = [
        ("gzip", "gz", |bytes| gzip(bytes)),
        ("bzip2", "bz2", bzip2),
        ("xz", "xz", xz),
        ("zstd", "zst", zstd),
    ];
    for (name, extension, compress) in all {
        let file = format!("a.csv.{extension}");
        let members = [
            compress(b"\"tea, green\",12\nca"),
            compress(b""),
            compress("fé,7\n".as_bytes()),
            vec![0; 510],
        ];
        assert_eq!(listing(&file, members.concat(), "--values u64"), COUNTS, "{name}");

        let mut packed = compress(support::random_lines(1000).as_bytes());
        for len in [packed.len() / 2, packed.len() - 1] {
            refused("a", &packed[..len], "--raw", &[name, "cut short"]);
        }
        refused("a", [&packed[..], b"and then some more text\n"].concat(), "--raw", &[name]);
        refused("a", gzip(&packed), "--raw", &["twice", name]);
        let middle = packed.len() / 2;
        packed[middle] ^= 4;
        refused("a", packed, "--raw", &[name]);
    }
}

#[test]
fn an_encoding_has_the_same_names_and_meaning_in_xml() {
    let in_xml = |name: &str, bytes: &[u8]| {
        let declaration = format!("<?xml version='1.0' encoding='{name}'?><a>");
        let scratch = Scratch::new();
        let built =
            scratch.pipe("xml build - -o out", [declaration.as_bytes(), bytes, b"</a>"].concat());
        (built.status == Some(0)).then(|| scratch.run("xml dump out").text())
    };
    for (name, bytes, text) in [
        ("latin-1", &b"\xe9\x80"[..], "é\u{80}"),
        ("ISO_8859-1", b"\xe9", "é"),
        ("CP1252", b"\xe9\x80", "é€"),
        ("EUCJP", b"\xc0\xee", "川"),
        ("US-ASCII", b"a", "a"),
    ] {
        assert_eq!(build("a.txt", bytes, &format!("--encoding {name}")).1, set(&[text]), "{name}");
        assert!(in_xml(name, bytes).unwrap().contains(text), "{name}");
    }
    assert_eq!(listing("a.txt", utf16("é", u16::to_le_bytes), "--encoding UTF16LE"), set(&["é"]));
    refused("a.txt", b"a\n\x80\n", "--encoding ascii", &["line 2", "not US-ASCII"]);
    assert_eq!(in_xml("ascii", b"\x80"), None);
    build("a.txt", b"a\n\x80\n", "--encoding latin1")
        .0
        .warns(&["line 2", "--encoding windows-1252"]);
}

#[test]
fn counts_may_follow_a_space_or_come_first() {
    let expected = map(&[("two words", 123), ("word", 600)]);
    assert_eq!(listing("a.txt", "word 600\ntwo words  123 \n", "--values u64"), expected);
    assert_eq!(listing("a.txt", "word\t600.0\ntwo words\t1.23E+02\n", "--values u64"), expected);
    let uniq = "    600 word\n    123 two words\n";
    assert_eq!(
        listing("a.txt", uniq, "--values u64 --delimiter space --key 2 --value 1"),
        expected
    );
    assert_eq!(
        listing("a.txt", " word \t 600\n\"two words\"  123 \n", "--values u64 --delimiter space"),
        expected
    );
}

#[test]
fn a_hosts_file_gives_its_names() {
    let hosts = "# hosts\n127.0.0.1\tlocalhost\n  # off\n  0.0.0.0   ads.example # tracker\n";
    let options = "--delimiter space --key 2 --comment # --no-header";
    assert_eq!(listing("hosts", hosts, options), set(&["ads.example", "localhost"]));
    build("hosts", format!("{hosts}::1 a b\n"), options).0.warns(&["line 5", "more columns"]);
}

#[test]
fn a_hunspell_dictionary_gives_its_stems() {
    let text = "4\n\tA licence.\nriver/M\nand\\/or\nNew York/S po:noun\nran po:verb\n";
    let (outcome, listed) = build("en.dic", text, "");
    outcome.warns(&["Hunspell", "affixes were not expanded"]);
    assert_eq!(listed, set(&["New York", "and/or", "ran", "river"]));
    assert_eq!(listing("custom.dic", "a/b\nc\n", ""), set(&["a/b", "c"]));

    let scratch = Scratch::new();
    scratch.write("pl.dic", b"1\n\xbf\xf3\xb3w/A\n");
    scratch.write("pl.aff", "# Polish\nSET ISO8859-2\n");
    scratch.run("build pl.dic -o out").warns(&["Hunspell"]);
    assert_eq!(scratch.run("list out").text(), "żółw\n");
}

#[test]
fn two_values_for_a_key_are_reported_with_both_places() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "x\t1\n\ny\t2\nz\t3\n");
    scratch.write("b.csv", "\"w\nw\",0\ny,2\ny,4\n");
    scratch.run("build a.txt b.csv --values u64 -o out").fails(&[
        "b.csv, line 4:",
        "\"y\"",
        "in a.txt, line 3;",
    ]);
    scratch.run("build a.txt --values u64 -o first").bytes();
    scratch.pipe("build - --values u64 -o second", "z\t9").bytes();
    scratch.run("merge first second -o out").fails(&["second:", "\"z\"", "in first;"]);
}
