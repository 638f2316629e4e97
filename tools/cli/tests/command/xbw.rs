//! `colex xbw`.

use crate::support::Scratch;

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

#[test]
fn newick_is_read_by_its_extension_or_by_name() {
    let scratch = Scratch::new();
    for (text, tree) in [
        ("(A,B,(C,D)E)F;", "(F(A)(B)(E(C)(D)))"),
        ("(,(,));\r\n", "(()(()()))"),
        (
            "[&R] ( Homo_sapiens ,\n 'it''s (a); [b]'[c [d]],5'UTR two)95;",
            r"(95(Homo_sapiens)(it's \(a\); [b])(5'UTR two))",
        ),
        ("(A,B);\n(C)D;\nE;", "(((A)(B))(D(C))(E))"),
    ] {
        for name in ["a.nwk", "a.newick", "a.TRE", "a.tree", "a.txt --format newick"] {
            scratch.write(name.split(' ').next().unwrap(), text);
            assert_eq!(scratch.run(&format!("xbw build {name} -o t")).text(), "");
            assert_eq!(scratch.run("xbw dump t").text().trim_end(), tree);
        }
    }
    let lengths = scratch.pipe("xbw build - --format newick -o t", "(A:0.1,B:[x]-2e-3):0;(C:1);");
    assert_eq!(lengths.stderr.matches("branch lengths are dropped").count(), 1);
    assert_eq!(scratch.run("xbw dump t").text(), "(((A)(B))((C)))\n");

    let deep = "(".repeat(100_000) + &")".repeat(100_000);
    assert_eq!(scratch.pipe("xbw build - --format newick -o t", deep + ";").text(), "");
}

#[test]
fn newick_and_the_parenthesis_form_are_not_confused_silently() {
    let scratch = Scratch::new();
    scratch.pipe("xbw build - -o t", "(A,B,(C,D))").warns(&["Newick", "semicolon"]);
    scratch.pipe("xbw build - -o t", "(A,B,(C,D));").fails(&["--format newick"]);
    assert_eq!(scratch.pipe("xbw build - -o t --format parentheses", "(A,B)").text(), "");
    scratch.write("a.tree", "(A,B,(C,D))");
    scratch.run("xbw build a.tree -o t").warns(&["lacks its semicolon"]);
    assert_eq!(scratch.run("xbw dump t").text(), "((A)(B)((C)(D)))\n");
    for own in [FIGURE_1, "(A)\n", "(a,b(c))\n"] {
        scratch.write("a.tree", own);
        assert_eq!(scratch.run("xbw build a.tree -o t").text(), "");
        assert_eq!(scratch.run("xbw dump t").text(), own);
    }
}

#[test]
fn in_a_treebank_each_further_word_is_a_leaf() {
    let scratch = Scratch::new();
    scratch.write(
        "a.mrg",
        "*x* A notice (c) *x*\n( (NP (DT the)\n\t(CD 1\\/2)))\n(VP saw (, ,) it)\n",
    );
    assert_eq!(scratch.run("xbw build a.mrg -o t").text(), "");
    assert_eq!(
        scratch.run("xbw dump t").text(),
        "(((NP(DT(the))(CD(1\\\\/2))))(VP(saw)(,(,))(it)))\n"
    );
    assert_eq!(scratch.pipe("xbw build - --format penn -o t", "(DT the)").text(), "");
    assert_eq!(scratch.run("xbw dump t").text(), "(DT(the))\n");
}

#[test]
fn bad_newick_and_bad_brackets_are_refused_with_their_place() {
    let scratch = Scratch::new();
    for (format, text, parts) in [
        ("newick", "(A,\n(B;", &["line 2, column 3", "never closed"][..]),
        ("newick", "(A,'B);", &["column 4", "quote"]),
        ("newick", "(A[,B);", &["column 3", "comment"]),
        ("newick", "(chr1:x,B);", &["column 7", "a branch length"]),
        ("newick", "(A(B));", &["column 3", "expected `,` or `)`"]),
        ("newick", "(A)\n(B);", &["line 2, column 1", "expected `;`"]),
        ("newick", "#NEXUS\nbegin trees;", &["NEXUS"]),
        ("penn", "(A b) c", &["column 7", "outside the brackets"]),
        ("penn", "(A (B c)", &["never closed"]),
    ] {
        scratch.pipe(&format!("xbw build - -o t --format {format}"), text).fails(parts);
    }
}
