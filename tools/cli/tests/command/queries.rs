//! Searching as people type: any case, no accents, several words, misspelt.

use std::io::{BufRead, BufReader, Write};

use crate::support::Scratch;

const COUNTS: &str = "\
DNA\t40\nDna\t2\nGro\u{308}ße.txt\t5\nTax Law\t30\nads.example\t1\nexample\t3\nreceive\t70\n\
relieve\t20\nrestaurant\t60\ntaxi\t50\ntea\t9\nten\t9\nthe\t900\nżółw\t4\n";

fn counts() -> Scratch {
    let scratch = Scratch::new();
    scratch.pipe("build - --values u64 -o c", COUNTS).text();
    scratch
}

#[test]
fn each_command_can_ignore_case_and_accents() {
    let scratch = counts();
    for (line, expected) in [
        ("get c dna -i", "DNA\t40\nDna\t2\n"),
        ("get c zolw --ignore-accents", "żółw\t4\n"),
        ("list c --prefix TA -i", "Tax Law\t30\ntaxi\t50\n"),
        ("list c --prefix t -i --reverse --before the --limit 2", "ten\t9\ntea\t9\n"),
        ("list c --prefix t -i --count", "5\n"),
        ("search c Größe --ignore-accents", "Gro\u{308}ße.txt\t5\n"),
        ("search c LAW --suffix -i", "Tax Law\t30\n"),
        ("search c ^Z.L --regex -i --ignore-accents", "żółw\t4\n"),
        ("complete c tax -i", "taxi\t50\nTax Law\t30\n"),
        ("prefixes c dnase -i --longest", "DNA\t40\nDna\t2\n"),
        ("suffixes c X.EXAMPLE -i", "example\t3\n"),
        ("suggest c ZLOW -i --ignore-accents", "żółw\t1\t4\n"),
        ("scan c 1.ZÓŁW -i --ignore-accents", "2\t8\tżółw\t4\n"),
    ] {
        assert_eq!(scratch.run(line).text(), expected, "{line}");
    }
    assert_eq!(scratch.run("get c zolw -i").not_found(), "");
}

#[test]
fn searches_combine_patterns_rank_and_turn_pages() {
    let scratch = counts();
    for (line, expected) in [
        ("search c ve c", "receive\t70\n"),
        ("search c --glob *.txt", "Gro\u{308}ße.txt\t5\n"),
        ("search c --glob t?[ae]", "tea\t9\nthe\t900\n"),
        ("search c e --top 2", "the\t900\nreceive\t70\n"),
        ("search c te --fuzzy 2 --top 2", "the\t900\ntea\t9\n"),
        ("search c e --after example --limit 2", "receive\t70\nrelieve\t20\n"),
        ("search c e --after relieve --limit 2", "restaurant\t60\ntea\t9\n"),
        ("search c teh --fuzzy 1", "tea\t9\nten\t9\n"),
        (r"search c \bLaw\b --regex", "Tax Law\t30\n"),
    ] {
        assert_eq!(scratch.run(line).text(), expected, "{line}");
    }
    let plain = scratch.run("search c *.txt");
    assert!(plain.status == Some(1) && plain.stderr.contains("--glob"), "{plain:?}");
    scratch.pipe("build - -o set", "a\n").text();
    scratch.run("search set a --top 1").fails(&["--values u64", "--limit"]);
    scratch.run("search c a b --nodes").fails(&["one PATTERN"]);
}

#[test]
fn a_swap_is_one_edit_in_suggestions_and_completions() {
    let scratch = counts();
    assert_eq!(scratch.run("suggest c recieve").text(), "receive\t1\t70\nrelieve\t1\t20\n");
    assert_eq!(scratch.run("suggest c teh -k 2").text(), "the\t1\t900\ntea\t1\t9\n");
    assert_eq!(scratch.run("suggest c ten --distance 1").text(), "ten\t0\t9\ntea\t1\t9\n");
    assert_eq!(scratch.run("complete c resturan --fuzzy 1").text(), "restaurant\t60\n");
    assert_eq!(scratch.run("complete c rel --fuzzy 1 -k 2").text(), "relieve\t20\nreceive\t70\n");
    scratch.run("suggest c a --distance 16").fails(&["edits", "15"]);
}

#[test]
fn answers_to_standard_input_name_their_queries() {
    let scratch = counts();
    for (line, input, expected) in [
        ("search c", "axi\nDN\n", "axi\ttaxi\t50\nDN\tDNA\t40\n"),
        ("search c --count", "te\n", "te\t2\n"),
        ("prefixes c", "team\r\ntent", "team\ttea\t9\ntent\tten\t9\n"),
        (
            "suffixes c",
            "x.ads.example\n",
            "x.ads.example\texample\t3\nx.ads.example\tads.example\t1\n",
        ),
        ("suffixes c --longest", "x.ads.example\n", "x.ads.example\tads.example\t1\n"),
        (
            "suggest c -k 1 --json",
            "teh\n",
            "{\"query\":\"teh\",\"key\":\"the\",\"distance\":1,\"value\":900}\n",
        ),
    ] {
        assert_eq!(scratch.pipe(line, input).text(), expected, "{line}");
    }
    assert_eq!(scratch.pipe("search c --exists", "qq\naxi\n").not_found(), "axi\n");
    scratch.pipe("search c --regex", "a\n(b\n").fails(&["\"(b\"", "unclosed"]);
}

#[test]
fn a_scan_finds_keys_across_the_pieces_of_a_long_input() {
    let scratch = counts();
    let text = "ads.example, ".repeat(30_000);
    let line = |at: usize| format!("{}\t{}\tads.example\t1\n", 13 * at, 13 * at + 11);
    assert!(
        scratch.pipe("scan c --longest", &text).text() == String::from_iter((0..30_000).map(line))
    );
    assert_eq!(
        scratch.run("scan c ads.example").text(),
        "0\t11\tads.example\t1\n4\t11\texample\t3\n"
    );
}

#[test]
fn a_scan_answers_before_its_input_ends() {
    let scratch = counts();
    let mut child = scratch.command("scan c").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let output = child.stdout.take().unwrap();
    input.write_all(b"a taxi\n").unwrap();
    assert_eq!(BufReader::new(output).lines().next().unwrap().unwrap(), "2\t6\ttaxi\t50");
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_counts_of_a_pattern_are_the_same_with_and_without_the_tables() {
    let scratch = Scratch::new();
    for options in ["", "--counts", "--preset tiny --counts", "--preset fast"] {
        scratch.pipe(&format!("build - -o c {options}"), "banana\nbananas\nband\ncabana\n").text();
        assert_eq!(scratch.run("info c").text().contains("counts\ttrue"), !options.is_empty());
        for (flags, count) in
            [("--count", 3), ("--nodes --count", 3), ("--suffix --count", 2), ("--occurrences", 5)]
        {
            assert_eq!(scratch.run(&format!("search c ana {flags}")).text(), format!("{count}\n"));
        }
    }
    assert_eq!(scratch.run("search c x --occurrences").not_found(), "0\n");
    assert_eq!(scratch.pipe("search c --occurrences", "a\nd\n").text(), "a\t10\nd\t1\n");
    scratch.run("search c a n --occurrences").fails(&["takes one PATTERN"]);
    scratch.run("search c a -i --occurrences").fails(&["--occurrences", "--ignore-case"]);
}

#[test]
fn a_search_takes_a_prefix_exclusions_and_near_pieces() {
    let scratch = counts();
    for (line, expected) in [
        ("search c grosse --loose", "Gro\u{308}ße.txt\t5\n"),
        ("search c e --not a --not ei --not t", "relieve\t20\n"),
        ("search c ta -i --not LAW --prefix t", "taxi\t50\n"),
        ("search c recieve --fuzzy 2 --prefix rel", "relieve\t20\n"),
        ("search c staur --fuzzy 0 --anywhere", "restaurant\t60\n"),
        ("search c xampel --fuzzy 1 --anywhere --count", "2\n"),
    ] {
        assert_eq!(scratch.run(line).text(), expected, "{line}");
    }
    assert_eq!(scratch.run("search c tax --exists --not i").not_found(), "");
    assert_eq!(scratch.run("search c tax --exists --prefix r").not_found(), "");
    scratch.run("search c a --anywhere").fails(&["--fuzzy"]);
    scratch.run("search c a --anywhere --suffix").fails(&["--anywhere"]);
}

#[test]
fn a_path_glob_means_what_it_does_to_a_shell() {
    let scratch = Scratch::new();
    let paths = b"a.py\nsrc/a.py\nsrc/\xc3\x89.rs\nsrc/x/b.rs\nsrc/\xff.c\nx.c\n\\x41\n";
    scratch.pipe("build - --raw -o p", paths).text();
    for (glob, expected) in [
        ("**/a.py", &b"a.py\nsrc/a.py\n"[..]),
        ("src/*.{py,rs}", "src/a.py\nsrc/É.rs\n".as_bytes()),
        ("src/?.rs", "src/É.rs\n".as_bytes()),
        ("SRC/[é].* -i", "src/É.rs\n".as_bytes()),
        ("**/*.c", b"src/\xff.c\nx.c\n"),
        ("src/** --not .c --count", b"3\n"),
        (r"\\x41", b"\\x41\n"),
    ] {
        assert_eq!(
            scratch.run(&format!("search p --path-glob {glob}")).bytes(),
            expected,
            "{glob}"
        );
    }
    scratch.run("search p --path-glob {a").fails(&["unclosed"]);
    scratch.run("search p --glob **/a.py").warns(&["--path-glob"]);
    assert!(scratch.run("search p --glob *.{py,rs}").stderr.contains("--path-glob"));
}

#[test]
fn matches_can_be_held_to_words_and_separators() {
    let scratch = Scratch::new();
    scratch.pipe("build - -o k", "Ger\nYork\nYork Beach\npple.com\n/a\n/a/b\n").text();
    let text = "Germany, York Beachfront, YORK Beach";
    assert_eq!(scratch.pipe("scan k --word --longest", text).text(), "9\t13\tYork\n");
    let found = scratch.pipe("scan k --word --longest --loose", text).text();
    assert_eq!(found, "9\t13\tYork\n26\t36\tYork Beach\n");
    // A word that is longer than what is read at once has no boundary where the pieces meet.
    let long = "York".repeat(100_000) + " York";
    assert_eq!(scratch.pipe("scan k --word", long).text(), "400001\t400005\tYork\n");

    assert_eq!(scratch.run("suffixes k apple.com --boundary .").not_found(), "");
    assert_eq!(scratch.run("suffixes k a.pple.com --boundary .").text(), "pple.com\n");
    assert_eq!(scratch.run("prefixes k /a/bc --boundary / --longest").text(), "/a\n");
}

#[test]
fn a_search_box_turns_pages_and_has_highlights() {
    let scratch = counts();
    assert_eq!(scratch.run("typeahead c ta").text(), "taxi\t50\nTax Law\t30\nrestaurant\t60\n");
    assert_eq!(scratch.run("typeahead c ta -k 1 --offset 1").text(), "Tax Law\t30\n");
    assert_eq!(scratch.run("typeahead c ta --offset 3").not_found(), "");
    let json = r#"{"query":"law t","key":"Tax Law","highlights":[[0,1],[4,7]],"value":30}"#;
    assert_eq!(scratch.pipe("typeahead c --json -k 1", "law t\n").text().trim_end(), json);
}

#[test]
fn a_query_that_times_out_prints_no_count_and_names_itself() {
    let scratch = Scratch::new();
    // It has far more keys than any search can visit.
    scratch.write("huge", include_bytes!("../../../../tests/golden/2/set-huge.colex"));
    let count = scratch.run("search huge *[y-z]? --glob --count --timeout 0.02");
    assert!(count.stdout.is_empty());
    count.fails(&["timed out after 0.02 s", "incomplete"]);
    let two_queries = "z\n*[y-z]?\n";
    scratch
        .pipe("search huge --glob --timeout 0.5", two_queries)
        .fails(&["\"*[y-z]?\": timed out"]);
    scratch.run("search huge a --timeout 0").fails(&["above zero"]);

    scratch.pipe("xml build - -o x", format!("<r>{}</r>", "<a>x</a>".repeat(50_000))).bytes();
    let xpath = scratch.run("xml query x count(//a[count(following::a[.=../a])>1]) --timeout 0.02");
    assert!(xpath.stdout.is_empty());
    xpath.fails(&["timed out"]);
}
