//! XML indexes and archives, against a pointer tree, and when they are damaged.

use colex::xml::{NodeKind, Query, XmlArchive, XmlBuilder, XmlIndex};
use proptest::prelude::*;

use crate::common;
use crate::common::tamper::with_section;
use crate::exercise::xml as exercise;
use crate::exercise::xml_model as model;

fn index(xml: &str) -> XmlIndex<'static> {
    XmlBuilder::new(xml.as_bytes()).build().unwrap()
}

fn index_bytes(xml: &str) -> Vec<u8> {
    index(xml).container().as_bytes().to_vec()
}

fn archive_bytes(xml: &str) -> Vec<u8> {
    XmlBuilder::new(xml.as_bytes()).build_archive().unwrap().container().as_bytes().to_vec()
}

fn answers(index: &XmlIndex, query: &str) -> Vec<String> {
    let query = Query::parse(query).unwrap();
    let found: Vec<_> = index.find(&query).map(|node| node.to_string()).collect();
    assert_eq!(index.count(&query), found.len() as u64);
    found
}

/// Every kind of node, written as colex prints it.
const SHELF: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE shelf [<!ATTLIST book bound CDATA "cloth"><!ENTITY e "é">]>
<?style plain?>
<shelf xmlns:x="urn:x">
  <book id="1" x:note="&quot;a&quot;&#10;b"><title>Emma</title><!-- lent --></book>
  <book id="2"><title>Jane <i>and</i> Eyre &amp; Brontë</title><?mark?><title/></book>
  <box><book id="12"><title>Eyre Affair</title></book></box>
</shelf>
<!--end-->"#;

#[test]
fn the_golden_files_hold_the_shelf() {
    let archive = common::golden("xml-archive.colex", || archive_bytes(SHELF));
    let archive = XmlArchive::from_bytes(archive).unwrap();
    archive.verify().unwrap();
    assert_eq!(archive.unpack().unwrap().to_string(), SHELF);

    let index =
        XmlIndex::from_bytes(common::golden("xml-index.colex", || index_bytes(SHELF))).unwrap();
    index.verify().unwrap();
    assert_eq!(index.root().to_string(), SHELF);
    let stats = index.stats();
    assert_eq!((stats.nodes, stats.elements, stats.attributes, stats.texts), (30, 10, 5, 9));
    assert_eq!(stats, archive.stats());

    assert_eq!(answers(&index, "//book/@id"), [r#"id="1""#, r#"id="2""#, r#"id="12""#]);
    assert_eq!(answers(&index, "/shelf/book/@id[contains(., '2')]"), [r#"id="2""#]);
    assert_eq!(answers(&index, "//@x:note"), [r#"x:note="&quot;a&quot;&#10;b""#]);
    assert_eq!(answers(&index, "//box/book/title"), ["<title>Eyre Affair</title>"]);
    assert_eq!(answers(&index, "//title[contains(., 'Eyre')]").len(), 2);
    assert_eq!(answers(&index, "//title[contains(., '')]").len(), 4);
    assert_eq!(answers(&index, "//title[contains(., 'e and E')]/../@id"), [r#"id="2""#]);
    for nothing in [
        "/book",
        "//@note",
        "//@bound",
        "//title[text()[contains(., 'and')]]",
        "//i[contains(., '\0')]",
    ] {
        assert_eq!(answers(&index, nothing), [""; 0], "{nothing}");
    }

    let kinds: Vec<_> = index.root().children().map(|node| node.kind()).collect();
    use NodeKind::*;
    assert_eq!(kinds, [Doctype, ProcessingInstruction, Element, Comment]);
    let shelf = index.root().children_named("shelf").next().unwrap();
    let book = shelf.children_named("book").next().unwrap();
    assert_eq!(book.attribute("x:note").unwrap(), "\"a\"\nb");
    assert!(book.attributes().map(|node| node.name()).eq(["id", "x:note"]));
    assert_eq!((book.parent(), shelf.value()), (Some(shelf), None));
}

/// The text of entry `i` of [`ledger`]. Every tenth is long enough to be sampled.
fn entry(i: u64) -> String {
    format!(
        "{}{}.",
        "lorem ipsum ".repeat(if i.is_multiple_of(10) { 15 } else { 1 }),
        i * i * 7919 % 100_003
    )
}

/// Large enough for several buckets and every kind of block, and for searches that trace occurrences.
fn ledger() -> String {
    let rows = (0..1200).map(|i| {
        let name = if i % 7 == 0 { "old" } else { "new" };
        format!("<{name}><entry n=\"{i}\">{}</entry></{name}>\n", entry(i))
    });
    format!("<ledger>{}</ledger>", rows.collect::<String>())
}

#[test]
fn golden_documents_have_every_section_in_every_encoding() {
    for document in [SHELF, &ledger()] {
        common::assert_golden_files_cover([index_bytes(document), archive_bytes(document)]);
    }
}

#[test]
fn the_larger_golden_file_is_searched_like_a_scan() {
    let golden =
        XmlIndex::from_bytes(common::golden("xml-ledger.colex", || index_bytes(&ledger())));
    for index in [golden.unwrap(), index(&ledger())] {
        index.verify().unwrap();
        assert!(index.root().to_string().ends_with(&ledger()));
        let numbers = (0..1000).step_by(7).map(|n| n.to_string());
        for needle in numbers.chain([entry(30), entry(31), "m i".into(), "00.".into()]) {
            for (path, step) in [("//entry", 1), ("//old/entry", 7)] {
                let query = Query::parse(&format!("{path}[contains(., '{needle}')]")).unwrap();
                let found = index.find(&query).map(|node| node.attribute("n").unwrap());
                let expected = (0..1200).step_by(step).filter(|&i| entry(i).contains(&needle));
                assert!(found.eq(expected.map(|i| i.to_string())), "{path} {needle}");
            }
        }
    }
}

#[test]
fn a_printer_gives_the_same_before_and_after_it_unpacks() {
    let (index, other) = (index(&ledger()), index("<other/>"));
    let printer = index.printer();
    for (i, node) in (0..).zip(index.find(&"//entry".parse().unwrap())) {
        assert_eq!(
            printer.display(node).to_string(),
            format!("<entry n=\"{i}\">{}</entry>", entry(i))
        );
    }
    assert!(printer.display(other.root()).to_string().ends_with("<other/>"));
}

proptest! {
    #![proptest_config(common::seeded(150))]

    #[test]
    fn every_query_agrees_with_a_pointer_tree(script in prop::collection::vec(any::<u8>(), 0..200)) {
        for file in [model::check_index(&script, usize::MAX), model::check_archive(&script)] {
            exercise::exercise(&file);
        }
    }
}

#[test]
fn depth_and_breadth_need_no_stack() {
    let deep = "<a>".repeat(100_000) + "x" + &"</a>".repeat(100_000);
    let attributes: String = (0..30_000).map(|i| format!(" a{i}=\"\"")).collect();
    let wide = format!("<a{attributes}>x</a>");
    for xml in [deep, wide] {
        let index = index(&xml);
        assert!(index.root().to_string().ends_with(&xml));
        assert_eq!(index.find(&"//a[text()[contains(., 'x')]]".parse().unwrap()).count(), 1);
    }
}

/// The document `xml` with the `sections` of the document `donor`.
fn grafted(build: fn(&str) -> Vec<u8>, xml: &str, sections: &[&str], donor: &str) -> Vec<u8> {
    sections.iter().fold(build(xml), |file, name| {
        let mut taken = Vec::new();
        with_section(&build(donor), name, |bytes| taken = bytes.clone());
        with_section(&file, name, |bytes| *bytes = taken)
    })
}

#[test]
fn verify_names_the_broken_rule() {
    for (xml, section, donor, problem) in [
        ("<a><!--x--></a>", "values", "<a>--</a>", "not one that its kind of node can have"),
        ("<a>x</a>", "values", "<a b=''/>", "not one that its kind of node can have"),
        ("<!DOCTYPE a><a/>", "values", "<a>x</a>", "not one that its kind of node can have"),
        ("<a>x</a>", "values", "<a/>", "one value for each node"),
        ("<a><!--x--><!--y--></a>", "names", "<a b=''/>", "an attribute is repeated"),
        ("<a><!--x--><!--y--></a>", "names", "<a>x</a>", "two text nodes are adjacent"),
        ("<a><a/><!--y--></a>", "names", "<a b=''/>", "among an element's content"),
        ("<!--x--><a/>", "names", "<a>x</a>", "the top level is not one element"),
    ] {
        let index = XmlIndex::from_bytes(grafted(index_bytes, xml, &[section], donor)).unwrap();
        let archive =
            XmlArchive::from_bytes(grafted(archive_bytes, xml, &[section], donor)).unwrap();
        for complaint in
            [index.verify(), archive.verify()].map(|result| result.unwrap_err().to_string())
        {
            assert!(complaint.contains(problem), "{xml}: {complaint}");
        }
    }
    let miscounted =
        XmlArchive::from_bytes(grafted(archive_bytes, "<a/>", &["counts"], "<a>x</a>"));
    assert!(miscounted.unwrap().verify().unwrap_err().to_string().contains("`counts`"));
    let claim = |bytes: &mut Vec<u8>| bytes[..8].copy_from_slice(&(1u64 << 60).to_le_bytes());
    let boastful = XmlArchive::from_bytes(with_section(&archive_bytes(SHELF), "values", claim));
    assert!(boastful.unwrap().unpack().unwrap_err().to_string().contains("`values`: the PPMd"));
}

#[test]
fn damaged_files_are_harmless() {
    let sampled = format!("<a><b>{}</b><b>{}</b></a>", "ab".repeat(900), entry(10));
    for (file, count) in
        [(index_bytes(SHELF), 4000), (index_bytes(&sampled), 1000), (archive_bytes(SHELF), 1500)]
    {
        exercise::exercise(&file);
        for mutant in common::mutants(&file, count) {
            exercise::exercise(&mutant);
        }
    }
}
