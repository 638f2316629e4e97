//! Runs every query of an XML index or archive on bytes that may be damaged.

use colex::OpenOptions;
use colex::xml::{Node, NodeKind, Query, XmlArchive, XmlBuilder, XmlIndex};

/// The most nodes that are looked at one by one.
const LIMIT: usize = 24;

/// Between them, these take the abbreviated axes in both directions, and have every fast case.
const QUERIES: [&str; 4] = [
    "//*[@*][last()]//node()[. != 'a']/.. | /*/text()[starts-with(., 'a')]",
    "/*//*[contains(.//text(), 'ab') or ../@a = 1]//.",
    "//*[*//.. and not(@a = b)][position() < 3]",
    "//a[b]//b[. = 'ab']",
];

/// These take the other axes, and use the plain evaluator and namespaces. A file gets one of them.
const FURTHER_QUERIES: [&str; 5] = [
    "//p:*/a | //@q:a",
    "//b[ancestor::a or preceding::b or following-sibling::*]/following::a/ancestor-or-self::*",
    "(//*)[last()]/preceding::node()[last()]/following::*[last()]/ancestor::*[last()]",
    "/descendant-or-self::node()[last()]/preceding-sibling::*[1]/descendant::*[2]",
    "(//*)[position() < 4][lang('a') or name() = namespace-uri(*) or sum(@*) < string-length()]",
];

/// The prefixes that a query with namespaces may use.
pub const NAMESPACES: [(&str, &str); 2] = [("p", "a"), ("q", "b")];

pub fn exercise(file: &[u8]) {
    let open = || OpenOptions::new().checksums(false).open_bytes(file);
    if let Ok(archive) = open().and_then(XmlArchive::try_from) {
        let printed = archive.unpack().map(|document| document.to_string());
        if archive.verify().is_ok() {
            reparse(&printed.unwrap(), archive.stats().nodes);
        }
    }
    if let Ok(index) = open().and_then(XmlIndex::try_from) {
        let choice: usize = file.iter().map(|&byte| usize::from(byte)).sum();
        exercise_index(&index, FURTHER_QUERIES[choice % FURTHER_QUERIES.len()]);
    }
}

/// What a verified file prints is well formed, as far as can be known without expanding entities.
fn reparse(printed: &str, nodes: u64) {
    match XmlBuilder::new(printed.as_bytes()).build() {
        Ok(again) => assert_eq!(again.stats().nodes, nodes),
        Err(error) => {
            let needs_expanding =
                printed.contains('%') || error.to_string().contains("in the default of");
            assert!(needs_expanding, "{error} in {printed}");
        }
    }
}

fn exercise_index(index: &XmlIndex<'_>, further_query: &str) {
    let sound = index.verify().is_ok();
    let agree =
        |holds: bool, what: &str| assert!(holds || !sound, "a verified index errs in {what}");
    let stats = index.stats();
    let printer = index.printer();
    let printed = index.root().to_string();
    agree(index.unpack().is_ok_and(|document| document.to_string() == printed), "its document");
    if sound {
        reparse(&printed, stats.nodes);
    }

    let further = Query::parse_with_namespaces(further_query, &NAMESPACES);
    for query in QUERIES.map(Query::parse).into_iter().chain([further]) {
        let query = query.unwrap();
        agree(index.find(&query).count() as u64 == index.count(&query), "a count");
    }

    let mut pending = vec![index.root()];
    for _ in 0..LIMIT {
        let Some(node) = pending.pop() else { break };
        let kind = node.kind();
        let name = node.name();
        agree(printer.display(node).to_string() == node.to_string(), "printing");
        agree(
            node.value().is_none() == matches!(kind, NodeKind::Element | NodeKind::Document),
            "a value",
        );
        let inside: Vec<Node> = node.attributes().chain(node.children()).take(LIMIT).collect();
        for &child in &inside {
            agree(child.parent() == Some(node), "a parent");
            let named = node.children_named(child.name()).take(LIMIT).any(|other| other == child);
            agree(named == (child.kind() == NodeKind::Element), "a child by name");
            let (path, selected) = match child.kind() {
                NodeKind::Element => (format!("//{}", child.name()), child),
                NodeKind::Text => (format!("//{name}"), node),
                NodeKind::Attribute => {
                    agree(node.attribute(child.name()) == child.value(), "an attribute by name");
                    (format!("//{name}/@{}", child.name()), child)
                }
                _ => continue,
            };
            let value = child.value().unwrap_or_default();
            let tail = value.chars().skip(value.chars().count().saturating_sub(6));
            let needle: String = tail.take_while(|&c| c != '"').collect();
            let query = Query::parse(&format!("{path}[contains(., \"{needle}\")]"));
            // XML allows two colons in a name, but XPath takes them for an axis.
            if path.contains("::") {
                continue;
            }
            agree(query.is_ok(), "a name");
            if let Ok(query) = query {
                let found: Vec<_> = index.find(&query).collect();
                agree(found.contains(&selected), "a search");
                agree(index.count(&query) == found.len() as u64, "a count");
            }
        }
        pending.extend(inside.into_iter().filter(|child| child.kind() == NodeKind::Element));
        assert!(!format!("{node:?}").is_empty());
    }
}
