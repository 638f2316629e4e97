//! XML: the parsers on raw bytes, a small document against its oracle, and that document damaged.
#![no_main]

#[path = "../../tests/exercise/xml.rs"]
mod exercise;
#[path = "../../tests/exercise/xml_model.rs"]
mod model;
#[allow(dead_code)]
#[path = "../../tests/common/tamper.rs"]
mod tamper;

use colex::xml::{Answer, Query, XmlBuilder, XmlIndex};

/// Evaluates `text`, if it is a query, and checks its fast cases against the plain evaluator.
fn check_query(index: &XmlIndex<'_>, text: &str, parse: fn(&str) -> colex::Result<Query>) {
    let Ok(query) = parse(text) else { return };
    let answer = index.evaluate(&query);
    assert_eq!(query.selects_nodes(), matches!(answer, Answer::Nodes(_)));
    assert_eq!(index.find(&query).count() as u64, index.count(&query));
    assert!(index.unused_prefixes(&query).iter().all(|prefix| text.contains(prefix)));
    if let Ok(string) = parse(&format!("string({text})")) {
        assert_eq!(index.evaluate(&string), Answer::String(answer.to_string()));
    }
    // No call of `boolean` has a fast case. The `and` keeps a number from being a position.
    let as_predicate = |call| parse(&format!("//node()[{call}({text}) and true()]"));
    if let (Ok(fast), Ok(plain)) = (as_predicate(""), as_predicate("boolean")) {
        assert_eq!(index.evaluate(&fast), index.evaluate(&plain));
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&mode, rest)) = input.split_first() else { return };
    if mode % 4 == 0 {
        // A document, then a query, then a DTD.
        let mut pieces = rest.splitn(3, |&byte| byte == 1);
        let mut builder = XmlBuilder::new(pieces.next().unwrap_or_default()).max_expansion(1 << 12);
        let query = String::from_utf8_lossy(pieces.next().unwrap_or_default());
        if let Some(dtd) = pieces.next() {
            builder = builder.dtd(dtd);
        }
        // The query is read even if the document is refused.
        let index = builder.build().or_else(|_| XmlBuilder::new(b"<a b='1'>x<a/></a>").build());
        let index = index.unwrap();
        index.verify().unwrap();
        check_query(&index, &query, Query::parse);
        check_query(&index, &query, |text| {
            Query::parse_with_namespaces(text, &exercise::NAMESPACES)
        });
    } else if let Some((edits, script)) =
        rest.split_at_checked(usize::from(mode % 4) * tamper::EDIT)
    {
        let file =
            if mode < 224 { model::check_index(script, 3) } else { model::check_archive(script) };
        exercise::exercise(&tamper::mutate(&file, edits));
    }
});
