//! Messages that have to name the cause and the fix, and advice that must not be given.

use crate::support::Scratch;

#[test]
fn a_delimiter_may_be_any_text() {
    let scratch = Scratch::new();
    let build = |delimiter: &str, rows: &str| {
        scratch
            .pipe(
                &format!("build - -o out --no-header --values text --delimiter={delimiter}"),
                rows,
            )
            .bytes();
        scratch.run("list out").text()
    };
    assert_eq!(build("->", "a-b->c>d\n\"e->f\"->g\n"), "a-b\tc>d\ne->f\tg\n");
    assert_eq!(build("→", "a→b\n"), "a\tb\n");
}

#[test]
fn a_header_may_look_like_the_comments_above_it() {
    let scratch = Scratch::new();
    let table = format!("{}#code\tname\nAD\tAndorra\n", "# some words here\n".repeat(6));
    let build = "build - -o out --key #code --value name --values text";
    scratch.pipe(build, &table).bytes();
    assert_eq!(scratch.run("list out").text(), "AD\tAndorra\n");
    scratch.pipe(&format!("{build} --comment #"), format!("{table}# the end\n")).bytes();
    assert_eq!(scratch.run("list out").text(), "AD\tAndorra\n");
}

#[test]
fn data_that_starts_with_a_mark_is_not_taken_for_comments() {
    let scratch = Scratch::new();
    for mark in [";", "!"] {
        let rows = format!("a\t1\n{mark} the\t2\nb\t3\n{mark} and\t4\n{mark} of\t5\n");
        for options in ["--values u64", "--values u64 --format tsv", "--format lines"] {
            scratch.pipe(&format!("build - -o out {options}"), &rows).bytes();
        }
        let bad_number =
            scratch.pipe("build - -o out --values u64", format!("a\t1\n{mark} x\ty\n"));
        assert!(bad_number.status == Some(2) && !bad_number.stderr.contains("--comment"));
        let comments = format!("{mark} one\n{mark} two\nword\n{mark} three\n");
        scratch.pipe("build - -o out", comments).warns(&[&format!("--comment='{mark}'")]);
    }
}

#[test]
fn binary_formats_are_named() {
    let scratch = Scratch::new();
    let mut tar = vec![0; 1024];
    tar[..5].copy_from_slice(b"a.txt");
    tar[257..262].copy_from_slice(b"ustar");
    for (bytes, cause) in [
        (&tar[..], "tar archive"),
        (b"SQLite format 3\0\x10\0", "sqlite3 -csv"),
        (b"STRTRIE\0\x01\0", "colex_trie.marisa.StringTrie"),
    ] {
        let outcome = scratch.pipe("build - -o out", bytes);
        assert!(!outcome.stderr.contains("NUL"));
        outcome.fails(&[cause]);
    }
    scratch.pipe("build - -o out", "PAR1\nPAR2\n").bytes();
}

#[test]
fn a_line_that_is_not_a_key_and_a_number_gets_the_option_that_reads_it() {
    let scratch = Scratch::new();
    for (line, option) in [("a\t1\t9\n", "--value 2"), ("AB12:3\n", "--delimiter ':'")] {
        scratch.pipe("build - -o out --values u64", line).fails(&[option]);
        scratch
            .pipe(&format!("build - -o out --values u64 {}", option.replace('\'', "")), line)
            .bytes();
    }
}

#[test]
fn only_numbers_are_offered_a_sum() {
    let scratch = Scratch::new();
    let texts = scratch.pipe("build - -o out --values text --weight 2", "a\t1\tx\na\t2\ty\n");
    assert!(!texts.stderr.contains("sum"));
    texts.fails(&["--duplicates all"]);
    scratch.pipe("build - -o out --values u64", "a\t1\na\t2\n").fails(&["--duplicates sum"]);
}

#[test]
fn weights_that_all_look_like_thousands_get_a_warning() {
    let scratch = Scratch::new();
    for options in ["--weight 2", "--format tsv --no-header --key 1 --weight 2 --value 3"] {
        let build = format!("build - -o out --values text {options}");
        scratch
            .pipe(&build, "a\t950\tx\nb\t156.135\tx\nc\t1.000\tx\n")
            .warns(&["line 2", "thousands"]);
        scratch.pipe(&build, "a\t1.000\tx\nb\t0.125\tx\n").bytes();
    }
}

#[test]
fn folded_lookups_from_standard_input_name_their_query_in_json() {
    let scratch = Scratch::new();
    scratch.pipe("build - -o out", "Żółw\n").bytes();
    let answer = scratch.pipe("get out --loose --json", "zolw\n").text();
    assert_eq!(answer, "{\"query\":\"zolw\",\"key\":\"Żółw\"}\n");
    assert_eq!(scratch.pipe("get out --loose", "zolw\n").text(), "Żółw\n");
}
