//! `colex xml`.

use std::io::Write;

use crate::support::Scratch;

const SHELF: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<shelf>
<box><book id="1">Emma &amp;
Persuasion</book></box>
<book id="2">Jane Eyre</book>
</shelf>
"#;

fn shelf() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("shelf.xml", SHELF);
    assert_eq!(scratch.run("xml build shelf.xml -o index").text(), "");
    scratch
}

#[test]
fn both_forms_dump_the_document() {
    let scratch = shelf();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(SHELF.as_bytes()).unwrap();
    assert_eq!(scratch.pipe("xml build - -o archive --archive", gzip.finish().unwrap()).text(), "");
    assert_eq!(scratch.run("xml dump index").text(), SHELF);
    assert_eq!(scratch.run("xml dump archive").text(), SHELF);
    scratch.run("xml query archive //book").fails(&["archive", "without --archive"]);
}

#[test]
fn queries_print_xml_in_document_order() {
    let scratch = shelf();
    for (line, expected) in [
        (
            "//book",
            "<book id=\"1\">Emma &amp;\nPersuasion</book>\n<book id=\"2\">Jane Eyre</book>\n",
        ),
        ("//book --count", "2\n"),
        ("//book/@id -0", "id=\"1\"\0id=\"2\"\0"),
        ("/shelf/book/@id --json", "{\"xml\":\"id=\\\"2\\\"\"}\n"),
        ("//book[contains(.,'&')] --count", "1\n"),
        ("//book[@id=2]|//box --text", "Emma &\nPersuasion\nJane Eyre\n"),
        ("//box//@* --text --json", "{\"text\":\"1\"}\n"),
    ] {
        assert_eq!(scratch.run(&format!("xml query index {line}")).text(), expected, "{line}");
    }
    assert_eq!(scratch.run("xml query index //title").not_found(), "");
    assert_eq!(scratch.run("xml query index //title --count").not_found(), "0\n");
    scratch.run("xml query index id('1')").fails(&["column 1", "`id()` is not supported"]);
}

#[test]
fn a_number_a_string_or_a_boolean_is_printed() {
    let scratch = shelf();
    for (line, expected) in [
        ("count(//book)", "2\n"),
        ("count(//title)", "0\n"),
        ("string(//book)", "Emma &\nPersuasion\n"),
        ("string(//title) --text", "\n"),
        ("//@id=3", "false\n"),
        ("-- -sum(//@id)div(2)", "-1.5\n"),
        ("name(*) -0", "shelf\0"),
        ("count(//book) --json", "{\"value\":2}\n"),
        ("string(//@id) --json", "{\"value\":\"1\"}\n"),
        ("//@id=2 --json", "{\"value\":true}\n"),
        ("number(*) --json", "{\"value\":\"NaN\"}\n"),
    ] {
        assert_eq!(scratch.run(&format!("xml query index {line}")).text(), expected, "{line}");
    }
    scratch.run("xml query index count(//book) --count").fails(&["--count counts nodes"]);
}

#[test]
fn names_match_by_namespace_only_with_a_binding() {
    let scratch = Scratch::new();
    let feed = "<feed xmlns='urn:a?b=c' xmlns:m='urn:m'><id>1</id><m:id>2</m:id></feed>";
    assert_eq!(scratch.pipe("xml build - -o index", feed).text(), "");
    let query = |line: &str| scratch.run(&format!("xml query index --text {line}"));
    assert_eq!(query("//id|//m:id").text(), "1\n2\n");
    assert_eq!(query("//a:id --ns a=urn:a?b=c").text(), "1\n");
    assert_eq!(query("--ns a=urn:a?b=c --ns b=urn:m /a:feed/b:id").text(), "2\n");
    assert_eq!(query("//id --ns a=urn:m").not_found(), "");
    query("//m:id --ns a=urn:m").fails(&["no namespace is given for the prefix `m`"]);
    query("//id --ns urn:m").fails(&["PREFIX=URI"]);
    query("//id --ns =urn:m").fails(&["no default namespace"]);

    query("count(//a:id)").warns(&["prefix `a`", "--ns a=URI"]);
    let unbound = query("//a:id");
    assert_eq!((unbound.status, unbound.stderr.contains("--ns a=URI")), (Some(1), true));
}

#[test]
fn a_dtd_is_read_only_if_it_is_named() {
    let scratch = Scratch::new();
    scratch.write("doc.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a>M&uuml;ller</a>");
    scratch.write("a.dtd", "<!ENTITY uuml '&#252;'>");
    scratch.write("bad.dtd", "\n<!ENTITY>");
    scratch.run("xml build doc.xml -o index").fails(&["doc.xml: line 1", "`&uuml;`", "with --dtd"]);
    scratch
        .run("xml build doc.xml --dtd a.dtd --dtd bad.dtd -o index")
        .fails(&["bad.dtd: ", "line 2"]);
    scratch.run("xml build doc.xml --dtd a.dtd -o a.dtd").fails(&["also an input"]);
    assert_eq!(scratch.run("xml build doc.xml --dtd a.dtd -o index").text(), "");
    assert_eq!(scratch.run("xml query index /a --text").text(), "Müller\n");
}

#[test]
fn a_refused_build_names_its_cause_and_changes_nothing() {
    let scratch = shelf();
    let before = scratch.read("index");
    scratch
        .pipe("xml build - -o index", "<a>\n<b></a>")
        .fails(&["standard input: line 2, column 4"]);
    let entity = "<!DOCTYPE a [<!ENTITY e 'four'>]><a>&e;</a>";
    scratch.pipe("xml build - -o index --max-expansion 3", entity).fails(&["limit of 3 bytes"]);
    scratch.run("xml build absent.xml -o index").fails(&["absent.xml"]);
    scratch.run("xml build shelf.xml -o shelf.xml").fails(&["also an input"]);
    scratch.run("xml dump shelf.xml").fails(&["shelf.xml: not a colex file"]);
    assert_eq!((scratch.read("index"), scratch.read("shelf.xml")), (before, SHELF.into()));
    assert_eq!(scratch.names(), ["index", "shelf.xml"]);
}
