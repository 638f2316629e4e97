//! Generated queries, against xmllint.

use colex::xml::Query;
use fastrand::Rng;

use super::generator::{Generator, Language, NAMESPACES};
use super::index;
use crate::common::xmllint::xmllint;

const TEXTS: [&str; 10] = ["x", "y", "xy", "yx", "x y", "1", "2", " 2.0", "12", "水"];

fn generator(seed: u64, language: Language) -> Generator {
    Generator::new(Rng::with_seed(seed), TEXTS.map(String::from).to_vec(), language)
}

#[test]
fn generated_queries_print_what_xmllint_prints() {
    compare_printing(generator(1, Language::Abbreviated));
}

#[test]
fn generated_queries_of_the_whole_language_print_what_xmllint_prints() {
    compare_printing(generator(5, Language::Whole));
}

fn compare_printing(mut generator: Generator) {
    let mut answered = 0;
    // The two differ only in the white space that they put around nodes.
    let squeezed = |text: &str| text.replace([' ', '\n'], "");
    for _ in 0..12 {
        let source = generator.document(5);
        let index = index(&source);
        for _ in 0..100 {
            let text = generator.query();
            // Without parentheses, libxml2 takes a short cut that leaves the document out of `.//.`.
            let enclosed = format!("({text})");
            let Some(theirs) = xmllint(&["--xpath", &enclosed], source.as_bytes()) else { return };
            let query = Query::parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
            let ours = Vec::from_iter(index.find(&query).map(|node| node.to_string()));
            assert_eq!(
                squeezed(&ours.concat()),
                squeezed(&String::from_utf8_lossy(&theirs.stdout)),
                "{text} in {source}"
            );
            assert_eq!(index.count(&query), ours.len() as u64);
            answered += usize::from(!ours.is_empty());
        }
    }
    assert!(answered > 500, "{answered}");
}

/// With many distinct words, occurrences are traced in the index, and with many nodes, the tree is
/// unpacked halfway through a query.
#[test]
fn generated_queries_on_a_larger_document_select_what_xmllint_does() {
    let mut rng = Rng::with_seed(2);
    let words = Vec::from_iter(
        (0..400).map(|_| (0..rng.usize(3..30)).map(|_| rng.char('f'..='z')).collect()),
    );
    let mut generator = Generator::new(rng, words, Language::Abbreviated);
    let source = generator.document(250);
    let index = index(&source);
    let queries =
        Vec::from_iter((0..400).map(|_| generator.query()).filter(|query| !query.contains("..//")));
    for batch in queries.chunks(40) {
        let summary =
            |query: &String| format!("count({query}), ':', string(({query})[last()]), '|'");
        let summaries = format!("concat({})", Vec::from_iter(batch.iter().map(summary)).join(", "));
        let Some(theirs) = xmllint(&["--xpath", &summaries], source.as_bytes()) else { return };
        let theirs = String::from_utf8(theirs.stdout).unwrap();
        assert_eq!(theirs.matches('|').count(), batch.len());
        for (query, theirs) in batch.iter().zip(theirs.split('|')) {
            let found = Vec::from_iter(index.find(&query.parse().unwrap()));
            let last = found.last().map(|node| node.string_value()).unwrap_or_default();
            assert!(format!("{}:{last}", found.len()) == theirs, "{query}");
        }
    }
}

/// Has xmllint evaluate all `expressions` in one run, and compares them as strings.
fn compare_strings(source: &str, expressions: &[String], language: Language) {
    let index = index(source);
    // `xmllint --xpath` cannot bind a prefix, so its names are spelled out as XPath defines them.
    let mut all = format!("concat({}, '|')", expressions.join(", '|', "));
    for (prefix, uri) in NAMESPACES {
        all = all.replace(&format!("{prefix}:*"), &format!("*[namespace-uri() = '{uri}']"));
        let spelled = format!("*[local-name() = 'a' and namespace-uri() = '{uri}']");
        all = all.replace(&format!("{prefix}:a"), &spelled);
    }
    let Some(output) = xmllint(&["--xpath", &all], source.as_bytes()) else { return };
    let theirs = String::from_utf8(output.stdout).unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(theirs.matches('|').count(), expressions.len(), "{errors}");
    for (text, theirs) in expressions.iter().zip(theirs.split('|')) {
        let query = match language {
            Language::WithNamespaces => Query::parse_with_namespaces(text, &NAMESPACES),
            _ => Query::parse(text),
        };
        let query = query.unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(index.evaluate(&query).to_string(), theirs, "{text} in {source}");
    }
}

/// A string that tells one set of nodes from nearly any other.
fn summary(nodes: &str) -> String {
    let numbers = format!("sum(({nodes})/ancestor-or-self::*[1]/@n)");
    format!("concat(count({nodes}), ':', {numbers}, ':', ({nodes})[last()])")
}

#[test]
fn generated_expressions_have_the_values_that_xmllint_gives() {
    for language in [Language::Whole, Language::WithNamespaces] {
        let mut generator = generator(3, language);
        for _ in 0..40 {
            let source = generator.document(4);
            let mut expressions = Vec::from_iter((0..40).map(|_| summary(&generator.query())));
            expressions.extend((0..40).map(|_| generator.value()));
            compare_strings(&source, &expressions, language);
        }
    }
}

/// No call of `boolean` has a fast case, so all within one is evaluated a node at a time.
#[test]
fn the_plain_evaluator_agrees_with_the_fast_cases() {
    let mut generator = generator(4, Language::Whole);
    let mut answered = 0;
    for _ in 0..20 {
        let source = generator.document(4);
        let index = index(&source);
        for _ in 0..60 {
            let condition = generator.condition(1);
            let [fast, plain] = ["", "boolean"].map(|call| {
                let query = format!("//node()[{call}({condition})] | //@*[{call}({condition})]");
                Vec::from_iter(index.find(&query.parse().unwrap()))
            });
            assert_eq!(fast, plain, "{condition} in {source}");
            answered += usize::from(!fast.is_empty());
        }
    }
    assert!(answered > 500, "{answered}");
}
