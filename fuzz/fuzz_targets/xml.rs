//! XML: the parsers on raw bytes, a small document against its oracle, and that document damaged.
#![no_main]

#[path = "../../tests/exercise/xml.rs"]
mod exercise;
#[path = "../../tests/exercise/xml_model.rs"]
mod model;
#[allow(dead_code)]
#[path = "../../tests/common/tamper.rs"]
mod tamper;

use colex::xml::{Query, XmlBuilder};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&mode, rest)) = input.split_first() else { return };
    if mode % 4 == 0 {
        // A document, then a query, then a DTD.
        let mut pieces = rest.splitn(3, |&byte| byte == 1);
        let mut builder = XmlBuilder::new(pieces.next().unwrap_or_default()).max_expansion(1 << 12);
        let query = Query::parse(&String::from_utf8_lossy(pieces.next().unwrap_or_default()));
        if let Some(dtd) = pieces.next() {
            builder = builder.dtd(dtd);
        }
        if let Ok(index) = builder.build() {
            index.verify().unwrap();
            if let Ok(query) = query {
                assert_eq!(index.find(&query).count() as u64, index.count(&query));
            }
        }
    } else if let Some((edits, script)) =
        rest.split_at_checked(usize::from(mode % 4) * tamper::EDIT)
    {
        let file =
            if mode < 224 { model::check_index(script, 3) } else { model::check_archive(script) };
        exercise::exercise(&tamper::mutate(&file, edits));
    }
});
