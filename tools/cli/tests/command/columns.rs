//! Finding the columns of tables and word lists, and never dropping one without a word.

use crate::one_file::{build, listing, map, refused, set, texts, warned};

#[test]
fn a_title_does_not_hide_the_delimiter() {
    for delimiter in ["\t", ";", ",", "|"] {
        let rows = "alpha,x,1\nbeta,y,2\n".replace(',', delimiter);
        let options = "--key 1 --no-header";
        refused("a", format!("My list\n{rows}"), options, &["line 2", "3 columns", "--skip 1"]);
        let text = format!("My \"list, by me\n\n{rows}");
        refused("a", text.replace('"', ""), options, &["line 3", "3 columns"]);
        assert_eq!(listing("a", text, &format!("{options} --skip 2")), set(&["alpha", "beta"]));
    }
    refused("a", "My list\nalpha\tx\t1\n", "--key 1 --no-header", &["line 2", "--skip 1"]);
    refused("a", "My list\nalpha\tx\t1\n", "--key 2 --no-header", &["line 1", "--skip"]);

    // The rows may start after those that are looked at, and one column may have a stray delimiter.
    let text = format!("{}a\tb\n", "title\n".repeat(200));
    warned("a", text, "--key 1 --no-header", &["line 201", "several columns", "--skip"]);
    assert_eq!(warned("a.csv", "a\nb;c\n", "--no-header", &["line 2"]), set(&["a", "b;c"]));
    assert_eq!(listing("a.csv", "k\nb;c\nd;e\n", "--key k"), set(&["b;c", "d;e"]));
    assert_eq!(listing("a.csv", "a\nb;c\n", "--no-header --delimiter ,"), set(&["a", "b;c"]));
}

#[test]
fn a_preamble_is_skipped_in_every_format_and_still_counted() {
    for (name, text) in [
        ("a.txt", "a\t1\n"),
        ("a.csv", "sep=;\na;1\n"),
        ("a.json", "{\"a\":1}"),
        ("a.jsonl", "[\"a\",1]"),
    ] {
        let text = format!(")]}}'\r\n\r\n{text}");
        assert_eq!(listing(name, text, "--values u64 --skip 2"), map(&[("a", 1)]), "{name}");
    }
    refused("a.txt", "title\na\t1\nb\tx\n", "--values u64 --skip 1", &["line 3"]);
    assert_eq!(warned("a.txt", "a\n", "--skip 9", &["no keys"]), "");
}

#[test]
fn every_name_of_a_hosts_file_is_read() {
    let hosts = "# hosts\n0.0.0.0 a.test b.test#ads\n\n  # off\nfe80::1%lo0\tc.test \r\n0 d.test";
    let names = set(&["a.test", "b.test", "c.test", "d.test"]);
    assert_eq!(listing("hosts", hosts, "--format hosts"), names);
    let hosts = "127.0.0.1 localhost box\n::1 localhost\n";
    assert_eq!(
        listing("hosts", hosts, "--format hosts --values text --duplicates all"),
        texts(&[("box", "127.0.0.1"), ("localhost", "127.0.0.1"), ("localhost", "::1")])
    );
    refused("hosts", hosts, "--format hosts --values text", &["line 2", "line 1", "--duplicates"]);
    refused("hosts", hosts, "--format hosts --values u64", &["addresses"]);
    refused("hosts", "::1 a\nb.test c\n", "--format hosts", &["line 2", "not an address"]);
    warned("hosts", "::1 a\n::1 # b\n", "--format hosts", &["line 2", "no name"]);
}

#[test]
fn words_that_are_dropped_are_reported() {
    let options = "--delimiter space --no-header";
    let hosts = "0.0.0.0 a.test b.test\n";
    warned("a", hosts, &format!("{options} --key 2"), &["line 1", "--format hosts"]);
    let sounds = "river R IH1 V ER0\na AH0\n";
    warned("a", sounds, &format!("{options} --values text --value 2"), &["line 1", "`2-`"]);
    assert_eq!(listing("a", "k v\na 1\n", "--delimiter space --key k"), set(&["a"]));
    warned("a", "k v\na 1 2\n", "--delimiter space --key k", &["line 2", "more columns"]);
}

#[test]
fn a_value_may_be_the_rest_of_its_line() {
    let options = "--values text --value 2- --no-header";
    let sounds = "a  AH0 \nriver R IH1  V ER0 # noun\nsay \"a b\" c, d\n";
    let expected = texts(&[("a", "AH0"), ("river", "R IH1  V ER0"), ("say", "\"a b\" c, d")]);
    assert_eq!(listing("a", sounds, &format!("{options} --comment # --delimiter space")), expected);
    assert_eq!(listing("a", sounds, &format!("{options} --comment #")), expected);
    assert_eq!(listing("a", "a\t1\nb\t2\t\t3\n", options), texts(&[("a", "1"), ("b", "2\t\t3")]));
    assert_eq!(listing("a.csv", "a;\"x\"\"\";y\n", options), texts(&[("a", "x\";y")]));
    refused("a", "a 1\nb\n", options, &["line 2", "no column 2"]);
    refused("a.json", "[]", "--values text --value 2-", &["only from CSV and TSV"]);
    assert_eq!(listing("a.csv", "k,2-\na,b\n", "--values text --value =2-"), texts(&[("a", "b")]));
}

#[test]
fn several_columns_of_a_value_are_joined_by_tabs() {
    let expected = texts(&[("Bonn", "DE\t\t300"), ("Lyon", "FR\tx, y\t500")]);
    let csv = "size,name,land,note\n300,Bonn,DE,\n500,Lyon,FR,\"x, y\"\n";
    let by_name = "--values text --key name --value land --value note --value size";
    assert_eq!(listing("a.csv", csv, by_name), expected);
    let by_number = "--values bytes --header --key 2 --value 3 --value 4 --value 1";
    assert_eq!(listing("a.csv", csv, by_number), expected);
    let json = r#"{"name":"Bonn","land":"DE","note":"","size":300}
                  {"name":"Lyon","land":"FR","note":"x, y","size":500}"#;
    assert_eq!(listing("a.jsonl", json, by_name), expected);
    warned("a.csv", csv.replace("FR", "F\tR"), by_name, &["line 3", "a tab of its own"]);
    refused("a.csv", csv, &by_name.replace("text", "u64"), &["several --value"]);
}

#[test]
fn lines_that_all_have_a_tab_may_be_meant_as_a_map() {
    let keys = set(&["a\t1", "b\t2"]);
    assert_eq!(warned("a.txt", "a\t1\n\nb\t2\n", "", &["line 1", "--values"]), keys);
    assert_eq!(warned("a.txt", "k\na\t1\nb\t2\n", "--header", &["line 2", "--values"]), keys);
    assert_eq!(listing("a.txt", "a\t1\nb\t2\n", "--format lines"), keys);
    assert_eq!(listing("a.txt", "a\t1\nb\nc\t3\n", ""), set(&["a\t1", "b", "c\t3"]));
}

#[test]
fn a_full_stop_is_doubted_where_commas_may_be_decimal() {
    let listed = warned("a.csv", "a;1\nb;2.850\n", "--values f64", &["line 2", "thousands"]);
    assert!(listed.ends_with("2.85}\n"), "{listed}");
    for text in
        ["a,2.850\nb,0.5\n", "a\t2.850\nb\t1000\n", "a;0.850\nb;2.85\nc;1234.567\nd;2.850e3\n"]
    {
        listing("a.csv", text, "--values f64");
    }
    for values in ["f64", "u64"] {
        for (value, has_mark) in [
            ("about 1233", false),
            ("12 km", false),
            ("no_1", false),
            ("1 233", true),
            ("-1,5e3", true),
        ] {
            let (outcome, _) =
                build("a.txt", format!("a\t{value}\n"), &format!("--values {values}"));
            assert_eq!(outcome.stderr.contains("thousands"), has_mark, "{}", outcome.stderr);
            outcome.fails(&[value]);
        }
    }
}
