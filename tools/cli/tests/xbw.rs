//! `colex xbw`.

mod support;

use support::Scratch;

/// Figure 1 of Ferragina, Luccio, Manzini and Muthukrishnan.
const FIGURE_1: &str = "(A(B(D(a))(a)(E(b)))(C(D(c))(b)(D(c)))(B(D(b))))\n";

fn built(text: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::new();
    assert_eq!(scratch.pipe("xbw build - -o t", text).text(), "");
    scratch
}

#[test]
fn queries_print_rows_and_labels() {
    let scratch = built(FIGURE_1);
    for (line, expected) in [
        ("dump t", FIGURE_1),
        ("dump t 2", "(C(D(c))(b)(D(c)))\n"),
        ("search t B D", "4\tD\n7\tD\n"),
        ("search t B D --children", "11\ta\n12\tb\n"),
        ("search t A B --count", "2\n"),
        ("search t A B --children --count", "4\n"),
        ("parent t 7 --json", "{\"row\":3,\"label\":\"B\"}\n"),
        ("children t", "1\tB\n2\tC\n3\tB\n"),
        ("children t 1 --nth 2", "6\tE\n"),
        ("children t 0 --label B --nth 1", "3\tB\n"),
        ("children t 2 --label D --count", "2\n"),
        ("walk t 3", "3\t0\tB\n7\t1\tD\n12\t2\tb\n"),
        ("walk t 3 --order post", "12\t2\tb\n7\t1\tD\n3\t0\tB\n"),
    ] {
        assert_eq!(scratch.run(&format!("xbw {line}")).text(), expected, "{line}");
    }
    for line in ["search t A D", "search t Z", "parent t 0", "children t 11", "children t --nth 3"]
    {
        assert_eq!(scratch.run(&format!("xbw {line}")).not_found(), "", "{line}");
    }
    scratch.run("xbw dump t 16").fails(&["no row 16", "the last is 15"]);
}

#[test]
fn any_label_is_written_so_that_it_reads_back() {
    let awkward = r"(f\(x\)(\ a b\ )(\\\n\r\t)(\x00\xff\xc2\x9b水)(()))".to_owned() + "\n";
    let scratch = built(&awkward);
    assert_eq!(scratch.run("xbw dump t").text(), awkward);
    assert_eq!(scratch.run("xbw search t f(x) --count").text(), "1\n");
    // The child of the node with the empty label has row 1.
    assert_eq!(scratch.run("xbw children t --nth 0").text(), "2\t a b \n");

    let every_byte: String = (0..=255).map(|byte| format!(r"(\x{byte:02X})")).collect();
    let first = built(format!("({every_byte})"));
    assert_eq!(built(first.run("xbw dump t").bytes()).read("t"), first.read("t"));
}

#[test]
fn layout_and_encoding_do_not_matter() {
    let text = "\u{FEFF}( new york\r\n  (\r\n B )\t(C) )\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(built(bytes).run("xbw dump t").text(), "(new york(B)(C))\n");
    }
}

#[test]
fn a_deep_tree_comes_back() {
    let deep = "(a".repeat(100_000) + &")".repeat(100_000) + "\n";
    assert!(built(&deep).run("xbw dump t").text() == deep);
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let scratch = Scratch::new();
    for (text, parts) in [
        ("(A\n(é) x)", &["line 2, column 5", "expected `(` or `)`"][..]),
        ("(A))", &["line 1, column 4", "no node is open"]),
        ("(A)(B)", &["line 1, column 5", "a second root"]),
        (r"(A\q)", &["line 1, column 3", "unknown escape"]),
        (r"(\x4)", &["line 1, column 2", "unknown escape"]),
        ("(A(", &["in, line 1", "2 nodes are never closed"]),
        ("", &["in", "no nodes"]),
    ] {
        scratch.write("in", text);
        scratch.run("xbw build in -o t").fails(parts);
    }
    scratch.run("xbw build in -o in").fails(&["also an input"]);
    assert_eq!(scratch.names(), ["in"]);
}
