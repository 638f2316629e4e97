//! Random dictionaries and typed texts, on which `autocomplete` has to agree with a scan.

use colex::{AnyBuilder, AnyDictionary, AnyValue, AutocompleteOptions, BuildOptions};
use colex::{Duplicates, Kind, Preset, RecordBuilder};

use super::autocomplete_model::{ALPHABET_LEN, Record, Row, Spelling, TooManyWays};
use super::autocomplete_model::{by_scanning, written};

/// What [`by_scanning`] returns, from a dictionary.
pub fn by_engine(
    dictionary: &AnyDictionary<'_>,
    text: &Spelling,
    typos: bool,
    shelves: &[u8],
) -> impl Iterator<Item = Row> {
    let mut options = AutocompleteOptions::new().typos(typos);
    for &shelf in shelves {
        options = options.filter("shelf", [shelf]);
    }
    dictionary.autocomplete(written(text), &options).unwrap().map(|found| {
        let shown = str::from_utf8(found.alias().unwrap_or(found.key())).unwrap();
        assert!(
            found
                .highlights()
                .iter()
                .all(|range| !range.is_empty() && shown.get(range.clone()).is_some())
        );
        assert!(found.highlights().is_sorted_by(|a, b| a.end < b.start));
        let value = match found.value() {
            AnyValue::Text(text) => text.to_string(),
            _ => String::new(),
        };
        (found.key_str().unwrap().to_owned(), found.alias().map(|_| shown.to_owned()), value)
    })
}

/// Returns a number below a bound. A test draws it at random, and the fuzzer takes it from its input.
pub type Draw<'d> = &'d mut dyn FnMut(usize) -> usize;

/// Makes a name of earlier `words`, so that many names start alike, and of new ones.
fn draw_name(draw: Draw<'_>, words: &mut Vec<Spelling>) -> Spelling {
    let mut name = Vec::new();
    for _ in 0..[1, 1, 2, 2, 2, 3, 4, 0][draw(8)] {
        if words.is_empty() || draw(4) == 0 {
            let alphabet = [2, 4, 4, 12, ALPHABET_LEN][draw(5)];
            words.push((0..=draw(9)).map(|_| draw(alphabet)).collect());
        }
        name.extend((!name.is_empty()).then(|| [4, 4, 4, 7, 5, 12][draw(6)]));
        name.extend(&words[draw(words.len()).min(draw(words.len()))]);
    }
    name
}

/// Makes what a user might type for one of `records`.
pub fn draw_text(draw: Draw<'_>, records: &[Record]) -> Spelling {
    let record = records.get(draw(records.len().max(1))).cloned().unwrap_or_default();
    let name = record.aliases.get(draw(4)).unwrap_or(&record.name);
    let mut words = Vec::from_iter(name.split(|&index| index == 4).map(<[usize]>::to_vec));
    words.extend(record.contexts.get(draw(2)).cloned());
    let turn = if draw(3) == 0 { draw(words.len()) } else { 0 };
    words.rotate_left(turn);
    let mut text = Vec::new();
    for word in words.iter().take(1 + draw(4)) {
        let from = if draw(6) == 0 { draw(word.len() + 1) } else { 0 };
        let to = if draw(3) == 0 { from + draw(word.len() - from + 1) } else { word.len() };
        for _ in 0..1 + draw(12) / 11 {
            text.extend((!text.is_empty() && draw(6) > 0).then_some(4));
            text.extend(&word[from..to]);
        }
    }
    for _ in 0..draw(4).saturating_sub(1) {
        let at = draw(text.len() + 1);
        match draw(4) {
            0 if at + 1 < text.len() => text.swap(at, at + 1),
            1 if at < text.len() => _ = text.remove(at),
            2 if at < text.len() => text[at] = draw(5),
            _ => text.insert(at, draw(ALPHABET_LEN).min(draw(ALPHABET_LEN))),
        }
    }
    text.truncate(24);
    text
}

/// What a dictionary is built as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Set,
    Map,
    Records,
    RecordsWithAliases,
}

pub fn draw_records(draw: Draw<'_>, shape: Shape, count: usize) -> Vec<Record> {
    let has_weights = shape != Shape::Set && draw(4) > 0;
    let mut words = Vec::new();
    let mut records = Vec::new();
    for _ in 0..count {
        let mut record = Record { name: draw_name(draw, &mut words), ..Record::default() };
        record.weight = has_weights.then(|| draw(7) as i64 - 2);
        if shape != Shape::Set {
            record.value = ["", "x", "y", "x\ty"][draw(4)].into();
        }
        if matches!(shape, Shape::Records | Shape::RecordsWithAliases) {
            record.contexts = (0..draw(3)).map(|_| draw_name(draw, &mut words)).collect();
            record.shelves = (0..draw(3)).map(|_| draw(4) as u8).collect();
        }
        if shape == Shape::RecordsWithAliases {
            record.aliases = (0..draw(4)).map(|_| draw_name(draw, &mut words)).collect();
        }
        if shape != Shape::Set
            || records.iter().all(|other: &Record| written(&other.name) != written(&record.name))
        {
            records.push(record);
        }
    }
    records
}

pub fn build(records: &[Record], shape: Shape, options: BuildOptions) -> Vec<u8> {
    let weight = |record: &Record| record.weight.map_or(AnyValue::None, AnyValue::Signed);
    if matches!(shape, Shape::Set | Shape::Map) {
        let kind = if shape == Shape::Set { Kind::Set } else { Kind::TextMap };
        let options = options.weights(records.iter().any(|record| record.weight.is_some()));
        let mut builder = AnyBuilder::of_kind(kind, options.duplicates(Duplicates::All));
        for record in records {
            let value =
                if kind == Kind::Set { AnyValue::None } else { record.value.as_bytes().into() };
            builder.insert_weighted(written(&record.name), value, weight(record));
        }
        return builder.build().unwrap().container().as_bytes().to_vec();
    }
    let mut builder = RecordBuilder::with_options(options);
    for record in records {
        let mut fields = builder.insert(written(&record.name));
        fields.weight(weight(record)).value("text", &record.value);
        fields.filter_all("shelf", record.shelves.iter().map(|&shelf| [shelf]));
        record.aliases.iter().for_each(|alias| _ = fields.alias(written(alias)));
        record.contexts.iter().for_each(|context| _ = fields.context(written(context)));
    }
    builder.build().unwrap().container().as_bytes().to_vec()
}

/// Compares the engine with the scan on some texts, for the whole ranking and for a page of it.
/// Returns the number of results.
pub fn compare(
    draw: Draw<'_>,
    dictionary: &AnyDictionary<'_>,
    records: &[Record],
    texts: usize,
) -> Result<usize, TooManyWays> {
    let has_shelves = dictionary.stats().records.is_some_and(|count| count > 0);
    let mut results = 0;
    for _ in 0..texts {
        let text = draw_text(draw, records);
        let typos = draw(5) > 0;
        let shelves = Vec::from_iter(
            (0..draw(5).saturating_sub(2)).map(|_| draw(5) as u8).filter(|_| has_shelves),
        );
        let found = Vec::from_iter(by_engine(dictionary, &text, typos, &shelves));
        let expected = by_scanning(records, &text, typos, &shelves)?;
        assert_eq!(found, expected, "{:?}", written(&text));
        let offset = draw(expected.len() + 1);
        assert!(
            by_engine(dictionary, &text, typos, &shelves)
                .skip(offset)
                .take(3)
                .eq(expected.into_iter().skip(offset).take(3))
        );
        results += found.len();
    }
    Ok(results)
}

/// Builds a dictionary of `count` records in some way, and compares. Returns the number of results.
pub fn exercise(draw: Draw<'_>, count: usize, texts: usize) -> Result<usize, TooManyWays> {
    let shape = [Shape::Set, Shape::Map, Shape::Records, Shape::RecordsWithAliases][draw(4)];
    let records = draw_records(draw, shape, count);
    let preset = [Preset::Tiny, Preset::Default, Preset::Balanced, Preset::Fast][draw(4)];
    let mut options = BuildOptions::new().preset(preset).threads(1);
    if matches!(shape, Shape::Set | Shape::Map) {
        let is_stored = draw(2) == 0;
        options =
            options.word_index(is_stored).ids(is_stored || shape == Shape::Map || draw(2) == 0);
        if draw(3) == 0 {
            options = options.memory(200_000);
        }
    }
    let dictionary = AnyDictionary::from_bytes(build(&records, shape, options)).unwrap();
    dictionary.verify().unwrap();
    let dictionary = if draw(4) == 0 { dictionary.unpack().unwrap() } else { dictionary };
    compare(draw, &dictionary, &records, texts)
}
