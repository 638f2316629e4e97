//! The dictionary subcommands, against plain scans of the keys.

use std::io::{BufRead, BufReader, Write};

use crate::support;
use crate::support::Scratch;

const WORDS: &str =
    "car\ncard\ncare\ncareful\ncat\ncafé\nscar\nbanana\nbandana\nrace\nStraße\n川\n川口\n山口\n";
const COUNTS: &str = "car\t9\ncard\t30\ncare\t30\ncareful\t2\ncat\t40\nscar\t100\n";

/// A directory with the dictionaries `words`, `bare` (the same without ids) and `counts`.
fn samples() -> Scratch {
    let scratch = Scratch::new();
    scratch.pipe("build - -o words", WORDS).bytes();
    scratch.pipe("build - -o bare --no-ids", WORDS).bytes();
    scratch.pipe("build - -o counts --values u64", COUNTS).bytes();
    scratch
}

/// The words that pass `test`, as sorted lines.
fn words(test: impl Fn(&str) -> bool) -> String {
    let mut words: Vec<_> = WORDS.lines().filter(|word| test(word)).collect();
    words.sort_unstable();
    words.iter().map(|word| format!("{word}\n")).collect()
}

fn info(scratch: &Scratch, file: &str) -> serde_json::Value {
    serde_json::from_slice(&scratch.run(&format!("info {file} --json")).bytes()).unwrap()
}

#[test]
fn get_prints_what_is_there_and_fails_if_anything_is_not() {
    let scratch = samples();
    assert_eq!(scratch.run("get bare cat café").text(), "cat\ncafé\n");
    assert_eq!(scratch.run("get counts cat car --no-checksums").text(), "cat\t40\ncar\t9\n");
    assert_eq!(scratch.run("get counts ca cat").not_found(), "cat\t40\n");
    assert_eq!(scratch.run("get counts cat --json").text(), "{\"key\":\"cat\",\"value\":40}\n");
    assert_eq!(scratch.pipe("get words", "\u{feff}cat\r\n\r\ncar").text(), "cat\ncar\n");
    assert_eq!(scratch.pipe("get words", "cat\rcar\r").text(), "cat\ncar\n");
    assert_eq!(scratch.pipe("get counts -0", "cat\0").text(), "cat\x0040\0");
    assert_eq!(scratch.pipe("get words --encoding latin1", b"caf\xe9").text(), "café\n");
    scratch.pipe("get words", b"cat\ncaf\xe9").fails(&["standard input, line 2", "--raw"]);
    assert_eq!(scratch.run("get words").not_found(), "");
}

#[test]
fn a_long_stream_of_queries_is_answered_in_order() {
    let scratch = Scratch::new();
    let keys = support::random_lines(20_000);
    scratch.pipe("build - -o out", &keys).bytes();
    assert!(scratch.pipe("get out", keys.replace('\n', "\r\n")).text() == keys);
}

#[test]
fn each_query_is_answered_before_the_next_is_read() {
    let scratch = samples();
    let mut child = scratch.command("get counts").spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (query, answer) in [("cat\n", "cat\t40"), ("car\n", "car\t9")] {
        child.stdin.as_mut().unwrap().write_all(query.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn ids_are_ranks_in_byte_order() {
    let scratch = samples();
    for (id, word) in words(|_| true).lines().enumerate() {
        assert_eq!(scratch.run(&format!("id words {word}")).text(), format!("{word}\t{id}\n"));
        assert_eq!(scratch.pipe("key words", format!("{id}\n")).text(), format!("{id}\t{word}\n"));
    }
    assert_eq!(scratch.run("id counts dog cat").not_found(), "cat\t4\n");
    assert_eq!(scratch.run("key counts 6 5").not_found(), "5\tscar\n");
    scratch.run("key words -1").fails(&["-1"]);
    scratch.run("key words -- -1").fails(&["negative"]);
    // This is the flag, and not an id.
    assert_eq!(scratch.run("key counts 5 -0").text(), "5\0scar\0");
    scratch.run("id bare cat").fails(&["bare", "--no-ids"]);
    scratch.run("key bare").fails(&["bare", "--no-ids"]);
}

#[test]
fn list_and_search_agree_with_a_scan() {
    let scratch = samples();
    let cases = [
        ("list", "", words(|_| true)),
        ("list", "--prefix car", words(|w| w.starts_with("car"))),
        ("list", "--from card --to cat", words(|w| ("card"..="cat").contains(&w))),
        ("list", "--after card --before cat", words(|w| w > "card" && w < "cat")),
        ("list", "--prefix car --after car --to d", words(|w| w.starts_with("car") && w > "car")),
        ("search", "ana", words(|w| w.contains("ana"))),
        ("search", "a", words(|w| w.contains('a'))),
        ("search", "口", words(|w| w.contains('口'))),
        ("search", "ar --suffix", words(|w| w.ends_with("ar"))),
        ("search", "^.a.[de]$ --regex", "card\ncare\nrace\n".to_owned()),
        ("search", "re --regex", words(|w| w.contains("re"))),
        ("search", "Strase --fuzzy 1", "Straße\n".to_owned()),
        ("search", "川口 --fuzzy 1", "山口\n川\n川口\n".to_owned()),
        ("search", "ana --nodes", "bana\nbanana\nbandana\n".to_owned()),
    ];
    for (command, options, expected) in cases {
        for file in ["words", "bare"] {
            let run =
                |more: &str| scratch.run(&format!("{command} {file} {options} {more}")).text();
            assert_eq!(run(""), expected, "{options}");
            assert_eq!(run("--count"), format!("{}\n", expected.lines().count()), "{options}");
            assert_eq!(run("--limit 1 --count"), "1\n");
            assert_eq!(run("--limit 99"), expected);
            let some = run("--limit 2");
            assert_eq!(some.lines().count(), expected.lines().count().min(2));
            assert!(
                some.lines().is_sorted()
                    && some.lines().all(|hit| expected.lines().any(|key| key == hit))
            );
            match command {
                "list" => assert!(run("--reverse").lines().eq(expected.lines().rev())),
                _ => assert_eq!(run("--exists"), ""),
            }
        }
    }
    assert_eq!(scratch.run("search counts are").text(), "care\t30\ncareful\t2\n");
    assert_eq!(scratch.run("list counts --to carf --reverse --limit 1").text(), "careful\t2\n");
}

#[test]
fn finding_nothing_is_status_one() {
    let scratch = samples();
    for mode in ["", "--suffix", "--regex", "--fuzzy 1", "--nodes"] {
        assert_eq!(scratch.run(&format!("search words zzz {mode}")).not_found(), "");
        assert_eq!(scratch.run(&format!("search words zzz {mode} --exists")).not_found(), "");
        assert_eq!(scratch.run(&format!("search words zzz {mode} --count")).not_found(), "0\n");
    }
    for line in [
        "list words --prefix z",
        "list words --from d --to c",
        "prefixes words z",
        "complete counts z",
        "tree words z",
    ] {
        assert_eq!(scratch.run(line).not_found(), "", "{line}");
    }
}

#[test]
fn a_bad_query_is_status_two() {
    let scratch = samples();
    scratch.run("search words ( --regex").fails(&["unclosed group"]);
    scratch.run("search words a{9999}{9999} --regex").fails(&["regular expression", "limit"]);
    scratch.run("search words a --regex --suffix").fails(&["cannot be used with"]);
    scratch.run("complete words car").fails(&["--values u64"]);
}

#[test]
fn prefixes_and_completions() {
    let scratch = samples();
    assert_eq!(scratch.run("prefixes words carefully").text(), "car\ncare\ncareful\n");
    assert_eq!(scratch.run("prefixes counts cares --longest").text(), "care\t30\n");
    assert_eq!(scratch.run("complete counts ca -k 3").text(), "cat\t40\ncard\t30\ncare\t30\n");
}

#[test]
fn tree_draws_whole_characters() {
    let scratch = samples();
    let expected =
        "ca\n├── r • 9\n│   ├── d • 30\n│   └── e • 30\n│       └── ful • 2\n└── t • 40\n";
    assert_eq!(scratch.run("tree counts ca").text(), expected);
    let expected = "(root)\n├── ca … 5 more\n└── sc … 1 more\n";
    assert_eq!(scratch.run("tree counts --depth 2").text(), expected);
    scratch.pipe("build - -o odd", "山口\n川\n川口\n\x1b\n").bytes();
    let expected = "(root)\n├── \\x1b •\n├── 山口 •\n└── 川 •\n    └── 口 •\n";
    assert_eq!(scratch.run("tree odd").text(), expected);

    let dot = scratch.run("tree counts --dot").text();
    assert!(dot.starts_with("digraph"));
    assert_eq!(dot.matches(" -> ").count(), info(&scratch, "counts")["edges"]);
}

#[test]
fn merge_gives_the_file_that_build_would() {
    let scratch = samples();
    scratch.pipe("build - -o more --values u64", "cat\t1\ndog\t2\n").bytes();
    scratch.run("merge counts more -o out").fails(&["\"cat\"", "--duplicates"]);
    scratch.run("merge counts words -o out").fails(&["words", "set"]);
    for (options, expected) in [
        ("more --duplicates first", format!("{COUNTS}dog\t2")),
        ("more --duplicates last", COUNTS.replace("40", "1") + "dog\t2"),
        ("words more --intersection", "cat\t40".to_owned()),
        ("more --difference", COUNTS.replace("cat\t40\n", "")),
    ] {
        scratch.run(&format!("merge counts {options} -o out")).bytes();
        scratch.pipe("build - --values u64 -o expected", expected).bytes();
        assert_eq!(scratch.read("out"), scratch.read("expected"), "{options}");
    }

    scratch.pipe("build - -o own --width 3 --no-ids", "zoo").bytes();
    scratch.run("merge own words -o own").bytes();
    scratch.pipe("build - -o expected --width 3 --no-ids", format!("{WORDS}zoo")).bytes();
    assert_eq!(scratch.read("own"), scratch.read("expected"));
}

#[test]
fn build_options_reach_the_writer() {
    let scratch = samples();
    for options in
        ["--preset small", "--preset fast", "--width 1", "--solver matching", "--threads 1"]
    {
        scratch.pipe(&format!("build - -o out {options}"), WORDS).bytes();
        assert_eq!(scratch.run("list out").text(), words(|_| true));
    }
    let sizes = ["tiny", "small", "default", "balanced", "fast"].map(|preset| {
        let keys = support::random_lines(5000);
        scratch.pipe(&format!("build - -o {preset} --preset {preset}"), keys).bytes();
        assert_eq!(scratch.run(&format!("list {preset}")).text(), scratch.run("list tiny").text());
        scratch.read(preset).len()
    });
    assert!(sizes.is_sorted_by(|a, b| a < b), "{sizes:?}");
    scratch
        .pipe("build - -o out --solver matching", support::random_lines(2000))
        .fails(&["matching"]);
    scratch.run("build - -o out --width 0").fails(&["from 1"]);
    scratch.run("build - -o out --values u64 --no-ids").fails(&["--no-ids"]);
    scratch.pipe("build - -o out --values bytes --duplicates last", "a\tx\na\ty").bytes();
    assert_eq!(scratch.run("list out").text(), "a\ty\n");
}

#[test]
fn info_and_tune_describe_the_same_file() {
    let scratch = Scratch::new();
    let prefixes =
        WORDS.lines().flat_map(|word| (0..=word.len()).map(|len| &word.as_bytes()[..len]));
    let trie_nodes = prefixes.collect::<std::collections::BTreeSet<_>>().len();
    let tuned = scratch.pipe("tune - --widths 1,5 --json --format lines", WORDS).text();
    let rows: Vec<serde_json::Value> = tuned.lines().map(|row| row.parse().unwrap()).collect();
    assert_eq!(rows.len(), 4);
    assert_eq!(rows[0]["states"], trie_nodes);
    for (row, width) in rows[1..].iter().zip([1, 5]) {
        scratch.pipe(&format!("build - -o out --width {width}"), WORDS).bytes();
        let info = info(&scratch, "out");
        assert_eq!(info["width"], width);
        assert_eq!(info["keys"], WORDS.lines().count());
        assert_eq!(info["trie_nodes"], trie_nodes);
        assert_eq!(info["bytes"], scratch.read("out").len());
        assert_eq!(info["minimal_states"], rows[3]["states"]);
        for name in ["width", "runs", "states", "bytes"] {
            assert_eq!(row[name], info[name], "{name}");
        }
        let plain = scratch.run("info out").text();
        for (name, bytes) in info["sections"].as_object().unwrap() {
            assert!(plain.contains(&format!("\nsection\t{name}\t{bytes}\n")));
        }
    }
    let table = scratch.pipe("tune - --values u64", COUNTS).text();
    assert!(table.lines().count() == 12 && table.lines().all(|row| row.split('\t').count() == 8));
}

#[test]
fn every_command_names_a_file_that_is_damaged_or_foreign() {
    let scratch = samples();
    assert_eq!(scratch.run("verify counts").text(), "ok\n");
    let mut bytes = scratch.read("counts");
    scratch.write("short", &bytes[..bytes.len() - 1]);
    *bytes.last_mut().unwrap() ^= 1;
    scratch.write("flipped", bytes);
    scratch.write("text", WORDS);
    for command in [
        "verify {}",
        "info {}",
        "get {} a",
        "list {}",
        "search {} a",
        "complete {} a",
        "merge counts {} -o out",
    ] {
        for (file, cause) in [
            ("short", "damaged"),
            ("flipped", "damaged"),
            ("text", "not a colex"),
            (".", "directory"),
            ("absent", ""),
        ] {
            scratch.run(&command.replace("{}", file)).fails(&[&format!("colex: {file}: "), cause]);
        }
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let scratch = Scratch::new();
    let help = scratch.run("--help").text();
    let script = scratch.run("completions fish").text();
    let rows = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = rows.filter_map(|row| row.split_whitespace().next()).collect();
    assert!(commands.contains(&"tune"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = scratch.run(&format!("{command} --help")).text();
        assert!(
            help.contains(&format!("colex {command} ")) && help.contains("Examples:"),
            "{command}"
        );
        assert!(script.contains(&format!("-a \"{command}\"")), "{command}");
    }
}
