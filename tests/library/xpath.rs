//! XPath queries, against xmllint.

use colex::xml::{Query, XmlBuilder, XmlIndex};
use fastrand::Rng;

use crate::common::xmllint::xmllint;

const NAMES: [&str; 3] = ["a", "b", "or"];
const TEXTS: [&str; 10] = ["x", "y", "xy", "yx", "x y", "1", "2", " 2.0", "12", "水"];

fn index(xml: &str) -> XmlIndex<'static> {
    XmlBuilder::new(xml.as_bytes()).build().unwrap()
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// Makes documents, and queries with the same words.
struct Generator {
    rng: Rng,
    words: Vec<String>,
    /// Each element says in an attribute how many came before it, so that no two print alike.
    elements: usize,
}

impl Generator {
    fn word(&mut self) -> String {
        self.words[self.rng.usize(..self.words.len())].clone()
    }

    fn document(&mut self, records: usize) -> String {
        let records = String::from_iter((0..records).map(|_| self.element(3)));
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a>{records}</a>")
    }

    fn element(&mut self, depth: u32) -> String {
        let name = pick(&mut self.rng, &NAMES);
        let mut tag = format!("{name} n=\"{}\"", self.elements);
        self.elements += 1;
        for attribute in ["a", "b"] {
            if self.rng.bool() {
                tag += &format!(" {attribute}=\"{}\"", self.word());
            }
        }
        let mut content = String::new();
        for _ in 0..if depth == 0 { self.rng.usize(..2) } else { self.rng.usize(..5) } {
            content += &match self.rng.usize(..12) {
                0 => format!("<!--{}-->", self.word()),
                1..=6 if depth > 0 => self.element(depth - 1),
                _ => self.word(),
            };
        }
        if content.is_empty() { format!("<{tag}/>") } else { format!("<{tag}>{content}</{name}>") }
    }

    fn query(&mut self) -> String {
        let path = |generator: &mut Self| {
            pick(&mut generator.rng, &["//", "//", "/a/", "/*//"]).to_owned() + &generator.path(2)
        };
        let first = path(self);
        if self.rng.usize(..8) == 0 { format!("{first} | {}", path(self)) } else { first }
    }

    fn path(&mut self, nesting: u32) -> String {
        let mut path = String::new();
        for _ in 0..self.rng.usize(..=nesting as usize) {
            path += &self.step(&["a", "b", "or", "*", "*", ".."], nesting);
            path += pick(&mut self.rng, &["/", "/", "/", "//"]);
        }
        let last = [
            "a",
            "b",
            "or",
            "*",
            "@a",
            "@b",
            "@*",
            "text()",
            "node()",
            "comment()",
            ".",
            ".",
            "..",
        ];
        path + &self.step(&last, nesting)
    }

    fn step(&mut self, tests: &[&str], nesting: u32) -> String {
        let mut step = pick(&mut self.rng, tests).to_owned();
        while nesting > 0 && !step.starts_with('.') && self.rng.usize(..5) < 2 {
            step += &match self.rng.usize(..5) {
                0 => format!("[{}]", pick(&mut self.rng, &["1", "2", "last()", "last()-1"])),
                _ => format!("[{}]", self.condition(nesting - 1)),
            };
        }
        step
    }

    fn condition(&mut self, nesting: u32) -> String {
        let path = self.path(nesting);
        let sign = pick(&mut self.rng, &["=", "=", "!="]);
        let order = pick(&mut self.rng, &["=", "!=", "<", "<=", ">", ">="]);
        let text = match self.rng.usize(..8) {
            0 => String::new(),
            1 | 2 => self.word() + &self.word(),
            _ => self.word(),
        };
        match self.rng.usize(..15) {
            0 => path,
            1 | 2 => format!("{path} {sign} '{text}'"),
            3 => format!("\"{text}\"{sign}{path}"),
            4 | 5 => format!("contains({path}, '{text}')"),
            6 => format!("contains(., '{text}')"),
            7 => format!("starts-with({path}, '{text}')"),
            8 => format!("{path} {order} 2"),
            9 => format!("position() {order} {}", pick(&mut self.rng, &["2", "last()"])),
            10 => format!("{path} {sign} {}", self.path(0)),
            11 => format!("not({})", self.condition(nesting)),
            12 => format!("({} or {})", self.condition(0), self.condition(nesting)),
            13 => format!("{} and {}", self.condition(nesting), self.condition(0)),
            _ => format!("contains({path} | /a/b, '{text}')"),
        }
    }
}

#[test]
fn generated_queries_print_what_xmllint_prints() {
    let words = TEXTS.map(String::from).to_vec();
    let mut generator = Generator { rng: Rng::with_seed(1), words, elements: 0 };
    let mut answered = 0;
    // The two differ only in the white space that they put around nodes.
    let squeezed = |text: &str| text.replace([' ', '\n'], "");
    for _ in 0..12 {
        let source = generator.document(5);
        let index = index(&source);
        for _ in 0..100 {
            let text = generator.query();
            let Some(theirs) = xmllint(&["--xpath", &text], source.as_bytes()) else { return };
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
    let mut generator = Generator { rng, words, elements: 0 };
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

#[test]
fn a_string_value_spans_descendants() {
    let filler = String::from_iter((0..3000).map(|number| format!("<p>entry {number}.</p>")));
    let mixed = "<p>a <i>TERT</i> gene</p><p>T<i>E<b>R</b></i><!--no-->T</p><p>TE<i>x</i>RT</p>";
    for filler in ["", &filler] {
        let index = index(&format!("<r>{mixed}{filler}</r>"));
        let texts = |query: &str| {
            Vec::from_iter(index.find(&query.parse().unwrap()).map(|node| node.string_value()))
        };
        assert_eq!(texts("//p[contains(., 'TERT')]"), ["a TERT gene", "TERT"]);
        assert_eq!(texts("//p[contains(., 'T g')]"), ["a TERT gene"]);
        assert_eq!(texts("//*[. = 'TERT']"), ["TERT", "TERT"]);
        assert_eq!(texts("//p[starts-with(., 'TE')]"), ["TERT", "TExRT"]);
        assert_eq!(texts("//p[text()[contains(., 'TERT')]]"), [""; 0]);
        assert_eq!(texts("//p[text()[contains(., 'gene')]]"), ["a TERT gene"]);
    }
}

#[test]
fn wildcards_know_prefixes_and_skip_namespace_declarations() {
    let index = index("<p:a xmlns='u' xmlns:p='v' p:b='1' xmlnsx='2'><p:c/><pc/></p:a>");
    let names =
        |query: &str| Vec::from_iter(index.find(&query.parse().unwrap()).map(|node| node.name()));
    assert_eq!(names("//@*"), ["p:b", "xmlnsx"]);
    assert_eq!(names("//@xmlns | //@xmlns:p"), ["xmlns", "xmlns:p"]);
    assert_eq!(names("//p:* | //@p:*"), ["p:a", "p:b", "p:c"]);
    assert_eq!(names("//pc/..[@p:b][1]"), ["p:a"]);
}

#[test]
fn depth_costs_neither_stack_nor_quadratic_time() {
    let index = index(&("<a>x".repeat(50_000) + "<b>y</b>" + &"</a>".repeat(50_000)));
    for (query, count) in
        [("//a[contains(., 'xy')]", 50_000), ("//a//a", 49_999), ("/a//a[.//b][1]/..", 49_999)]
    {
        assert_eq!(index.find(&query.parse().unwrap()).count(), count, "{query}");
    }
}

#[test]
fn other_xpath_is_refused_by_name() {
    for (query, name) in [
        ("", "an empty query"),
        ("a/b", "a relative path"),
        ("count(//a)", "`count()` here"),
        ("(//a)[1]", "a path in parentheses"),
        ("//a/ancestor::b", "the axis `ancestor::`"),
        ("//a = 1", "the operator `=` here"),
        ("//a[b + 1]", "the operator `+` here"),
        ("//a[$b]", "a variable"),
        ("//a[normalize-space(.) = 'x']", "`normalize-space()` here"),
        ("//a[contains(., b)]", "a second argument that is not in quotes"),
        ("//a[1 or 2]", "a string or a number as a condition"),
        ("//a[b < c]", "a comparison of such operands"),
    ] {
        let error = Query::parse(query).unwrap_err().to_string();
        assert!(error.contains(&format!(": {name} is not supported")), "{query}: {error}");
    }
    let error = Query::parse("//é[contains(., 'x)]").unwrap_err();
    assert_eq!(error.to_string(), "column 18 of the query: the closing `'` is missing");
    assert_eq!(error.location().map(|location| location.column), Some(18));
    for nested in ["[a", "[(", "[not("] {
        let error =
            Query::parse(&format!("//a[{}", nested[1..].repeat(9999) + &nested.repeat(9999)))
                .unwrap_err();
        assert!(error.to_string().contains("nested more than"), "{error}");
    }
    let spaced = Query::parse(" //a / @b [ contains ( . , \"'\" ) ] ").unwrap();
    assert_eq!(spaced, Query::parse("//a/@b[contains(.,\"'\")]").unwrap());
}
