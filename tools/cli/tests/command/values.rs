//! The kinds of value, repeated keys, and files of encoding 1.

use crate::support::Scratch;

#[test]
fn signed_and_floating_values_are_ranked_by_value() {
    let scratch = Scratch::new();
    let costs = "a\t-5\nab\t9223372036854775807\nac\t-9223372036854775808\nad\t\u{2212}4\nae\t+0\n";
    scratch.pipe("build - -o costs --values i64", costs).bytes();
    assert_eq!(
        scratch.run("complete costs a").text(),
        "ab\t9223372036854775807\nae\t0\nad\t-4\na\t-5\nac\t-9223372036854775808\n"
    );
    scratch
        .pipe("build - -o odds --values f64", "a\t-1.25\nab\t-inf\nac\t1e300\nad\t 3\nae\t-.001\n")
        .bytes();
    assert_eq!(
        scratch.run("complete odds a").text(),
        "ac\t1e300\nad\t3.0\nae\t-0.001\na\t-1.25\nab\t-inf\n"
    );
    assert_eq!(
        scratch.run("get odds a ab --json").text(),
        "{\"key\":\"a\",\"value\":-1.25}\n{\"key\":\"ab\",\"value\":\"-inf\"}\n"
    );
}

#[test]
fn numbers_that_do_not_fit_are_refused_with_their_line() {
    let scratch = Scratch::new();
    for (kind, number, cause) in [
        ("f64", "NaN", "NaN"),
        ("f64", "1e999", "too large"),
        ("f64", "1,5", "decimal comma"),
        ("i64", "9223372036854775808", "above"),
        ("i64", "-9223372036854775809", "below"),
        ("i64", "-1.5", "fraction"),
        ("u64", "-1", "--values i64"),
    ] {
        let input = format!("a\t1\nb\t{number}\n");
        scratch.pipe(&format!("build - -o out --values {kind}"), input).fails(&["line 2", cause]);
    }
}

#[test]
fn every_kind_reads_back_what_it_lists() {
    let scratch = Scratch::new();
    for kind in ["u64", "i64", "f64", "bytes", "text"] {
        let options = format!("--values {kind} --duplicates all");
        scratch.pipe(&format!("build - -o first {options}"), "b\t7\na\t3\nb\t2\nb\t7\n").bytes();
        for form in ["", "--json", "-0"] {
            let listing = scratch.run(&format!("list first {form}")).bytes();
            scratch.pipe(&format!("build - -o second {form} {options}"), listing).bytes();
            assert!(scratch.read("first") == scratch.read("second"), "{kind} {form}");
        }
        assert_eq!(scratch.run("verify first").text(), "ok\n");
    }
}

#[test]
fn all_values_of_a_key_get_a_line_each() {
    let scratch = Scratch::new();
    let readings = "川口\tカワグチ\n川\tカワ\n川口\tカワクチ\n川\tガワ\n山\tヤマ\n";
    scratch.pipe("build - -o out --values text", readings).fails(&["川", "--duplicates"]);
    scratch.pipe("build - -o out --values text --duplicates all", readings).bytes();
    let rivers = "川\tカワ\n川\tガワ\n川口\tカワグチ\n川口\tカワクチ\n";
    for query in ["get out 川 川口", "list out --prefix 川", "search out 川", "prefixes out 川口市"]
    {
        assert_eq!(scratch.run(query).text(), rivers, "{query}");
    }
    assert_eq!(scratch.run("get out 川 海").not_found(), "川\tカワ\n川\tガワ\n");
    assert_eq!(scratch.run("list out --count").text(), "3\n");
    assert!(scratch.run("info out").text().contains("\nvalues\t5\n"));

    scratch.pipe("build - -o more --values text", "山\tサン\n").bytes();
    scratch.run("merge out more -o both").bytes();
    assert_eq!(scratch.run("list both").text(), format!("山\tヤマ\n山\tサン\n{rivers}"));
    scratch.run("merge out more --difference -o rest").bytes();
    assert_eq!(scratch.run("list rest").text(), rivers);
}

#[test]
fn sums_need_numbers_and_must_fit() {
    let scratch = Scratch::new();
    scratch.pipe("build - -o out --values u64 --duplicates sum", "a\t2\nb\t1\na\t2\n").bytes();
    scratch.run("merge out out -o out --duplicates sum").bytes();
    assert_eq!(scratch.run("list out").text(), "a\t8\nb\t2\n");
    let huge = "pear\t18446744073709551615\npear\t1\n";
    scratch
        .pipe("build - -o out --values u64 --duplicates sum", huge)
        .fails(&["\"pear\"", "overflows"]);
    scratch
        .pipe("build - -o out --values text --duplicates sum", "a\tb\n")
        .fails(&["needs numbers"]);
}

#[test]
fn upgrade_rewrites_an_old_file_and_leaves_a_new_one() {
    let scratch = Scratch::new();
    let old = include_bytes!("../../../../tests/golden/map.colex");
    scratch.write("map", old);
    let before = scratch.run("list map --json").bytes();
    assert!(scratch.run("info map").text().contains("needs_upgrade\ttrue"));
    scratch.run("upgrade map -o copy").bytes();
    assert!(scratch.read("map") == old);

    for _ in 0..2 {
        scratch.run("upgrade map").bytes();
        assert!(scratch.read("map") == scratch.read("copy") && scratch.read("map") != old);
    }
    assert!(!scratch.run("info map").text().contains("needs_upgrade"));
    assert!(scratch.run("list map --json").bytes() == before);

    let mut damaged = old.to_vec();
    damaged[1000] ^= 1;
    scratch.write("damaged", &damaged);
    scratch.run("upgrade damaged").fails(&["damaged", "checksum"]);
    assert!(scratch.read("damaged") == damaged);
}

#[test]
fn a_weight_ranks_strings_and_stands_between_key_and_value() {
    let scratch = Scratch::new();
    scratch.write(
        "t.tsv",
        "Springfield\t114\tUS\tIL\nSpringfield\t169\tUS\tMO\nSprings\t0.5\tZA\tGP\n",
    );
    let options = "--values text --duplicates all";
    scratch.run(&format!("build t.tsv --weight 2 --value 3 --value 4 {options} -o t")).text();
    let ranked = "Springfield\t169\tUS\tMO\nSpringfield\t114\tUS\tIL\nSprings\t0.5\tZA\tGP\n";
    for line in ["typeahead t spr", "complete t Spr", "search t ring --top 5"] {
        assert_eq!(scratch.run(line).text(), ranked, "{line}");
    }
    assert_eq!(scratch.run("list t").bytes(), scratch.read("t.tsv"));
    assert_eq!(scratch.run("get t Springs").text(), "Springs\t0.5\tZA\tGP\n");
    assert_eq!(scratch.run("suggest t Spring -k 1").text(), "Springs\t1\t0.5\tZA\tGP\n");

    let json = scratch.run("list t --json").text();
    scratch.pipe(&format!("build - --json --weight weight {options} -o from-json"), json).text();
    scratch.run(&format!("build t.tsv --weight 2 --value 3- {options} -o from-tsv")).text();
    scratch.run("merge t t --replace -o merged").text();
    for copy in ["from-json", "from-tsv", "merged"] {
        assert!(scratch.read(copy) == scratch.read("t"), "{copy}");
    }

    for form in ["", "-0", "--json"] {
        let listed = scratch.run(&format!("list t {form}")).bytes();
        scratch.pipe(&format!("build - {form} --weight 2 {options} -o copy"), listed).text();
        assert!(scratch.read("copy") == scratch.read("t"), "{form}");
    }
    let json = scratch.run("list t --json").text();
    scratch.pipe(&format!("build - --json {options} -o x"), json).warns(&["--weight weight"]);
    scratch.run(&format!("build t.tsv --weight 2 {options} -o x")).fails(&["4 columns"]);
    let arrays = r#"{"key":"a","w":3,"v":["x","y"]}"#;
    scratch.pipe(&format!("build - --json --weight w --value v {options} -o x"), arrays).text();
    assert_eq!(scratch.run("list x").text(), "a\t3\tx\na\t3\ty\n");
    scratch
        .pipe("build - --weight 2 --values text -o x", "a\t-0.5\tx\nb\t9007199254740993\ty\n")
        .fails(&["-0.5 is no i64", "9007199254740993 is no f64"]);

    scratch.pipe("build - --weight 2 --values bytes -o b", "a\t-3\tx\n").text();
    assert_eq!(scratch.run("list b").text(), "a\t-3\tx\n");
    scratch.run("build t.tsv --weight 2 --values u64 -o x").fails(&["its own weight"]);
    scratch
        .pipe("build - --weight 2 --values text -o x", "a\t1\tx\nb\tmany\ty\n")
        .fails(&["line 2", "many"]);
}
