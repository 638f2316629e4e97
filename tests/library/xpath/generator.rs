//! Makes documents, and queries with the same words.

use fastrand::Rng;

const NAMES: [&str; 3] = ["a", "b", "or"];
const AXES: [&str; 11] = [
    "child",
    "descendant",
    "descendant-or-self",
    "parent",
    "ancestor",
    "ancestor-or-self",
    "self",
    "preceding-sibling",
    "following-sibling",
    "preceding",
    "following",
];
const ORDERS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];
/// The prefixes that queries with namespaces use. Documents have the same URIs under others.
pub const NAMESPACES: [(&str, &str); 2] = [("u", "urn:u"), ("v", "urn:v")];

/// How much of XPath the queries use. Each has all of the one before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Language {
    /// The abbreviated steps, and the predicates that have fast cases.
    Abbreviated,
    Whole,
    WithNamespaces,
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

pub struct Generator {
    rng: Rng,
    words: Vec<String>,
    /// Each element says in an attribute how many came before it, so that no two print alike.
    elements: usize,
    language: Language,
    /// What the paths of an expression start with, unless it is in a predicate.
    origin: String,
    /// Whether the predicate that is being made may be about an attribute.
    may_be_at_attribute: bool,
}

impl Generator {
    pub fn new(rng: Rng, words: Vec<String>, language: Language) -> Self {
        Self {
            rng,
            words,
            elements: 0,
            language,
            origin: String::new(),
            may_be_at_attribute: false,
        }
    }

    /// Returns true once in `times` calls on average, if the queries use `language`.
    fn uses(&mut self, language: Language, times: usize) -> bool {
        self.language >= language && self.rng.usize(..times) == 0
    }

    fn word(&mut self) -> String {
        self.words[self.rng.usize(..self.words.len())].clone()
    }

    pub fn document(&mut self, records: usize) -> String {
        let records = String::from_iter((0..records).map(|_| self.element(3)));
        let prefixes = match self.language {
            Language::WithNamespaces => " xmlns:p='urn:u' xmlns:q='urn:v'",
            _ => "",
        };
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a{prefixes}>{records}</a>")
    }

    fn element(&mut self, depth: u32) -> String {
        let names =
            if self.uses(Language::WithNamespaces, 1) { ["a", "p:a", "q:a"] } else { NAMES };
        let name = pick(&mut self.rng, &names);
        let mut tag = format!("{name} n=\"{}\"", self.elements);
        self.elements += 1;
        for attribute in ["a", "b"] {
            if self.rng.bool() {
                tag += &format!(" {attribute}=\"{}\"", self.word());
            }
        }
        if self.uses(Language::WithNamespaces, 2) {
            let more = [" xmlns='urn:u'", " xmlns=''", " xmlns:p='urn:v'", " p:a='1'", " q:a='2'"];
            tag += pick(&mut self.rng, &more);
        }
        if self.uses(Language::Whole, 6) {
            tag +=
                pick(&mut self.rng, &[" xml:lang=\"x\"", " xml:lang=\"X-y\"", " xml:lang=\"xy\""]);
        }
        let mut content = String::new();
        for _ in 0..if depth == 0 { self.rng.usize(..2) } else { self.rng.usize(..5) } {
            content += &match self.rng.usize(..12) {
                0 => format!("<!--{}-->", self.word()),
                7 if self.uses(Language::Whole, 2) => {
                    format!("<?{} x?>", pick(&mut self.rng, &NAMES))
                }
                1..=6 if depth > 0 => self.element(depth - 1),
                _ => self.word(),
            };
        }
        if content.is_empty() { format!("<{tag}/>") } else { format!("<{tag}>{content}</{name}>") }
    }

    pub fn query(&mut self) -> String {
        let path = |generator: &mut Self| {
            let start = if generator.uses(Language::Whole, 4) {
                ["(//*)[3]/", "*/", ".//", "(//@n)[last() - 2]/../"]
            } else {
                ["//", "//", "/a/", "/*//"]
            };
            pick(&mut generator.rng, &start).to_owned() + &generator.path(2)
        };
        let first = path(self);
        if self.uses(Language::Whole, 8) {
            self.may_be_at_attribute = first.contains('@');
            let predicate = self.predicate(1);
            self.may_be_at_attribute = false;
            return format!("({first})[{predicate}]");
        }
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
        if self.uses(Language::Whole, 2) && !step.starts_with(['.', '@']) {
            if self.rng.usize(..12) == 0 {
                step = "processing-instruction('a')".into();
            }
            // libxml2 leaves an element's content out of what follows its attributes.
            let axis = pick(&mut self.rng, &AXES);
            let is_left_out = axis == "following" && self.may_be_at_attribute;
            step = format!("{}::{step}", if is_left_out { "preceding" } else { axis });
        }
        if self.language == Language::WithNamespaces {
            step = self.with_prefix(&step);
        }
        let outer = self.may_be_at_attribute;
        self.may_be_at_attribute |= step.starts_with('@');
        while nesting > 0 && !step.starts_with('.') && self.rng.usize(..5) < 2 {
            step += &format!("[{}]", self.predicate(nesting - 1));
        }
        self.may_be_at_attribute = outer;
        step
    }

    /// The same step, with a name that documents with namespaces have.
    fn with_prefix(&mut self, step: &str) -> String {
        let name = pick(&mut self.rng, &["u:a", "v:a", "u:*"]);
        match step.strip_suffix('b').or(step.strip_suffix("or")) {
            Some(axis) => format!("{axis}{name}"),
            None => step.into(),
        }
    }

    fn predicate(&mut self, nesting: u32) -> String {
        match self.rng.usize(..5) {
            0 => pick(&mut self.rng, &["1", "2", "last()", "last()-1"]).into(),
            1 if self.uses(Language::Whole, 2) => self.number(nesting, 1),
            _ => self.condition(nesting),
        }
    }

    /// An expression of any type, about some element.
    pub fn value(&mut self) -> String {
        self.origin = format!("(//*)[{}]/", self.rng.usize(1..12));
        let value = match self.rng.usize(..3) {
            0 => self.number(1, 2),
            1 => self.string(1, 2),
            _ => self.boolean(1, 2),
        };
        self.origin.clear();
        value
    }

    /// `nesting` bounds that of predicates, and `depth` that of calls and operators.
    fn operand(&mut self, nesting: u32, depth: u32) -> String {
        match self.rng.usize(..if depth == 0 { 3 } else { 7 }) {
            0 => self.nodes(nesting),
            1 => format!("'{}'", self.word()),
            2 => pick(&mut self.rng, &["0", "1", "2", "3", "1.5", "-2"]).into(),
            3 => self.nodes(nesting),
            4 => format!("({})", self.number(nesting, depth - 1)),
            5 => self.string(nesting, depth - 1),
            _ => format!("({})", self.boolean(nesting, depth - 1)),
        }
    }

    fn nodes(&mut self, nesting: u32) -> String {
        let origin = std::mem::take(&mut self.origin);
        let nodes = match self.rng.usize(..8) {
            0 => format!("({origin}{} | {origin}{})[2]", self.path(nesting), self.path(0)),
            1 => format!("//{}", self.path(0)),
            _ => format!("{origin}{}", self.path(nesting)),
        };
        self.origin = origin;
        nodes
    }

    fn number(&mut self, nesting: u32, depth: u32) -> String {
        let [one, other] = [(); 2].map(|()| self.operand(nesting, depth));
        // Halves and quarters are exact, so libxml2 prints them in full too.
        match self.rng.usize(..9) {
            0 | 1 => format!("count({})", self.nodes(nesting)),
            2 => format!("sum({})", self.nodes(nesting)),
            3 => format!("{one} {} {other}", pick(&mut self.rng, &["+", "-", "*", "mod"])),
            4 => format!("{}({one} div 4)", pick(&mut self.rng, &["floor", "ceiling", "round"])),
            5 => format!("-{one} + 2 * {other}"),
            6 => format!("string-length({one})"),
            7 if self.origin.is_empty() => format!("last() - position() mod 2 * {one}"),
            _ => format!("number({one})"),
        }
    }

    fn string(&mut self, nesting: u32, depth: u32) -> String {
        let [one, other] = [(); 2].map(|()| self.operand(nesting, depth));
        match self.rng.usize(..8) {
            0 => format!("{}({one})", pick(&mut self.rng, &["string", "normalize-space"])),
            1 => format!("concat({one}, {other})"),
            2 => format!("substring({one}, {other})"),
            3 => format!("substring({one}, 1.5, {other})"),
            4 => format!("substring-{}({one}, {other})", pick(&mut self.rng, &["before", "after"])),
            5 => format!("translate({one}, 'x水1', {other})"),
            _ => {
                let function = pick(&mut self.rng, &["name", "local-name", "namespace-uri"]);
                format!("{function}({})", self.nodes(nesting))
            }
        }
    }

    fn boolean(&mut self, nesting: u32, depth: u32) -> String {
        let [one, other] = [(); 2].map(|()| self.operand(nesting, depth));
        match self.rng.usize(..8) {
            0 => format!("{}({one})", pick(&mut self.rng, &["boolean", "not"])),
            1 => format!("{}({one}, {other})", pick(&mut self.rng, &["contains", "starts-with"])),
            2 => format!("{one} {} {other}", pick(&mut self.rng, &["and", "or"])),
            3 => pick(&mut self.rng, &["lang('x')", "lang('x-Y')", "true()", "false()"]).into(),
            _ => format!("{one} {} {other}", pick(&mut self.rng, &ORDERS)),
        }
    }

    pub fn condition(&mut self, nesting: u32) -> String {
        if self.uses(Language::Whole, 3) {
            return self.boolean(nesting, 1);
        }
        let path = self.path(nesting);
        let sign = pick(&mut self.rng, &["=", "=", "!="]);
        let order = pick(&mut self.rng, &ORDERS);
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
