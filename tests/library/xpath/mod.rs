//! XPath queries.

mod generated;
mod generator;
mod language;
mod namespaces;
mod refusals;

use colex::xml::{Answer, Query, XmlBuilder, XmlIndex};

fn index(xml: &str) -> XmlIndex<'static> {
    XmlBuilder::new(xml.as_bytes()).build().unwrap()
}

/// The value of `query`. Nodes are shown by their names, or else their text, with spaces between.
fn shown(index: &XmlIndex<'_>, query: &Query) -> String {
    match index.evaluate(query) {
        Answer::Nodes(nodes) => {
            assert_eq!(Vec::from_iter(index.find(query)), nodes);
            let shown = nodes.iter().map(|node| match node.name() {
                "" => node.value().unwrap_or("/".into()),
                name => name.into(),
            });
            Vec::from_iter(shown).join(" ")
        }
        other => other.to_string(),
    }
}

/// Checks that each query is [`shown`] as the text beside it.
#[track_caller]
fn check(xml: &str, cases: &[(&str, &str)]) {
    let index = index(xml);
    for (text, expected) in cases {
        let query = Query::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(shown(&index, &query), *expected, "{text}");
    }
}
