//! XML: the parser on raw bytes, a small document against its oracle, and that document damaged.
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
        let _ = Query::parse(&String::from_utf8_lossy(rest));
        if let Ok(index) = XmlBuilder::new(rest).max_expansion(1 << 12).build() {
            index.verify().unwrap();
            exercise::exercise(index.container().as_bytes());
        }
    } else if let Some((edits, script)) =
        rest.split_at_checked(usize::from(mode % 4) * tamper::EDIT)
    {
        for file in model::check(script) {
            exercise::exercise(&tamper::mutate(&file, edits));
        }
    }
});
