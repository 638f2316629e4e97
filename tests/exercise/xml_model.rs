//! A document as a pointer tree, grown from any bytes: the oracle for XML indexes and archives.

use colex::xml::{self, NodeKind, Query, XmlBuilder};

const NAMES: [&str; 4] = ["a", "b", "p:a", "é"];
const PIECES: [&str; 12] = ["a", "b", "ab", " ", "\n", "\r", "\t", "&", "<", "]]>", "\"", "水"];

struct Node {
    kind: NodeKind,
    name: &'static str,
    value: String,
    parent: usize,
    /// Attributes and then content.
    inside: Vec<usize>,
}

/// The nodes in document order. The first is the root element.
struct Model(Vec<Node>);

impl Model {
    fn grow(script: &[u8]) -> Self {
        let root = Node {
            kind: NodeKind::Element,
            name: "a",
            value: String::new(),
            parent: 0,
            inside: vec![],
        };
        let mut nodes = vec![root];
        let mut open = 0;
        for step in script.chunks_exact(2).take(200) {
            let choice = usize::from(step[0]);
            let detail = usize::from(step[1]);
            let name = NAMES[detail % 4];
            let text = [PIECES[detail % 12], PIECES[choice / 8 % 12]].concat();
            let inside = &nodes[open].inside;
            let takes_attribute = inside
                .iter()
                .all(|&at| nodes[at].kind == NodeKind::Attribute && nodes[at].name != name);
            let (kind, name, value) = match (choice % 8, inside.last()) {
                (0 | 1, _) => (NodeKind::Element, name, String::new()),
                (2 | 3, _) => {
                    open = nodes[open].parent;
                    continue;
                }
                (4 | 5, _) if takes_attribute => {
                    (NodeKind::Attribute, name, text.repeat(detail / 4 % 3))
                }
                (4, _) if detail < 128 => (NodeKind::Comment, "", PIECES[detail % 5].into()),
                (4, _) => (NodeKind::ProcessingInstruction, "b", "a".repeat(detail % 2)),
                (_, Some(&last)) if nodes[last].kind == NodeKind::Text => {
                    nodes[last].value += &text.repeat(detail / 8);
                    continue;
                }
                _ => (NodeKind::Text, "", text),
            };
            let number = nodes.len();
            nodes[open].inside.push(number);
            nodes.push(Node { kind, name, value, parent: open, inside: vec![] });
            if kind == NodeKind::Element {
                open = number;
            }
        }
        Self(nodes)
    }

    fn print(&self, at: usize) -> String {
        let Node { kind, name, value, inside, .. } = &self.0[at];
        let text = value
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('\r', "&#13;");
        match kind {
            NodeKind::Text => text,
            NodeKind::Attribute => {
                let text = text.replace('"', "&quot;").replace('\n', "&#10;").replace('\t', "&#9;");
                format!("{name}=\"{text}\"")
            }
            NodeKind::Comment => format!("<!--{value}-->"),
            NodeKind::ProcessingInstruction => format!("<?{}?>", format!("{name} {value}").trim()),
            _ => {
                let mut tag = format!("<{name}");
                let mut content = String::new();
                for &child in inside {
                    match self.0[child].kind {
                        NodeKind::Attribute => tag.extend([" ", &self.print(child)]),
                        _ => content += &self.print(child),
                    }
                }
                if content.is_empty() { tag + "/>" } else { format!("{tag}>{content}</{name}>") }
            }
        }
    }

    /// Compares the subtree, and appends its nodes in document order.
    fn compare<'a>(&self, at: usize, node: xml::Node<'a>, all: &mut Vec<xml::Node<'a>>) {
        let expected = &self.0[at];
        assert_eq!((node.kind(), node.name()), (expected.kind, expected.name));
        assert_eq!(node.value().unwrap_or_default(), expected.value);
        all.push(node);
        let inside: Vec<_> = node.attributes().chain(node.children()).collect();
        assert_eq!(inside.len(), expected.inside.len());
        for (child, &at) in inside.into_iter().zip(&expected.inside) {
            assert_eq!(child.parent(), Some(node));
            self.compare(at, child, all);
        }
    }

    /// The steps from the root element down to an element or attribute, each with its slash.
    fn path(&self, at: usize) -> String {
        let node = &self.0[at];
        let above = if at == 0 { String::new() } else { self.path(node.parent) };
        format!("{above}/{}{}", if node.kind == NodeKind::Attribute { "@" } else { "" }, node.name)
    }

    fn string_value(&self, at: usize) -> String {
        let is_content =
            |&&child: &&usize| matches!(self.0[child].kind, NodeKind::Text | NodeKind::Element);
        let inside =
            self.0[at].inside.iter().filter(is_content).map(|&child| self.string_value(child));
        self.0[at].value.clone() + &String::from_iter(inside)
    }

    fn is_above(&self, upper: usize, at: usize) -> bool {
        at > upper && (self.0[at].parent == upper || self.is_above(upper, self.0[at].parent))
    }

    /// Each axis from the node `at`, with its nodes but the document, the nearest first.
    fn axes(&self, at: usize) -> [(&'static str, Vec<usize>); 6] {
        let is_content = |other: usize| self.0[other].kind != NodeKind::Attribute;
        let is_sibling = |other: usize| {
            other > 0 && at > 0 && is_content(at) && self.0[other].parent == self.0[at].parent
        };
        let before = || (0..at).rev().filter(|&other| is_content(other));
        let after = || (at + 1..self.0.len()).filter(|&other| is_content(other));
        [
            ("ancestor", before().filter(|&other| self.is_above(other, at)).collect()),
            ("preceding", before().filter(|&other| !self.is_above(other, at)).collect()),
            ("preceding-sibling", before().filter(|&other| is_sibling(other)).collect()),
            ("descendant", after().filter(|&other| self.is_above(at, other)).collect()),
            ("following", after().filter(|&other| !self.is_above(at, other)).collect()),
            ("following-sibling", after().filter(|&other| is_sibling(other)).collect()),
        ]
    }
}

/// Checks the archive of the document that `script` grows, and gives its bytes.
pub fn check_archive(script: &[u8]) -> Vec<u8> {
    let source = Model::grow(script).print(0);
    let archive = XmlBuilder::new(source.as_bytes()).build_archive().unwrap();
    assert_eq!(archive.unpack().unwrap().to_string().split_once('\n').unwrap().1, source);
    archive.container().as_bytes().to_vec()
}

/// Checks the index of the document that `script` grows, and gives its bytes. Each query may visit the
/// whole document, so they are made from the paths of at most `most_paths` nodes.
pub fn check_index(script: &[u8], most_paths: usize) -> Vec<u8> {
    let model = Model::grow(script);
    let source = model.print(0);
    let index = XmlBuilder::new(source.as_bytes()).build().unwrap();
    assert_eq!(index.unpack().unwrap().to_string().split_once('\n').unwrap().1, source);
    let mut nodes = Vec::new();
    model.compare(0, index.root().children().next().unwrap(), &mut nodes);

    let named = (0..nodes.len())
        .filter(|&at| matches!(model.0[at].kind, NodeKind::Element | NodeKind::Attribute));
    let paths: Vec<_> = named.map(|at| (at, model.path(at))).collect();
    let strings = Vec::from_iter((0..nodes.len()).map(|at| model.string_value(at)));
    for (at, path) in paths.iter().step_by(paths.len().div_ceil(most_paths)) {
        assert_eq!(nodes[*at].string_value(), strings[*at]);
        assert_eq!(nodes[*at].to_string(), model.print(*at));
        let (axis, on_axis) = &model.axes(*at)[(at + script.len() / 2) % 6];
        let step = format!("(//node() | //@*)[{}]/{axis}::node()[..]", at + 1);
        let find = |text: &str| Vec::from_iter(index.find(&Query::parse(text).unwrap()));
        let mut expected = Vec::from_iter(on_axis.iter().map(|&other| nodes[other]));
        let second = Vec::from_iter(expected.get(1).copied());
        assert_eq!(find(&format!("{step}[2]")), second, "{step} in {source}");
        if on_axis.first() > on_axis.last() {
            expected.reverse();
        }
        assert_eq!(find(&step), expected, "{step} in {source}");

        let tail = path.rmatch_indices('/').nth(at % 4).map(|(start, _)| &path[start..]);
        for needle in ["", PIECES[at % 12], "ba", "a "] {
            let written = tail.map_or(path.clone(), |tail| format!("/{tail}"));
            let query = Query::parse(&format!("{written}[contains(., '{needle}')]")).unwrap();
            let on_path = paths
                .iter()
                .filter(|(_, other)| tail.map_or(other == path, |tail| other.ends_with(tail)));
            let expected: Vec<_> = on_path
                .filter(|(at, _)| strings[*at].contains(needle))
                .map(|(at, _)| nodes[*at])
                .collect();
            assert_eq!(index.count(&query), expected.len() as u64, "{query:?} in {source}");
            assert_eq!(Vec::from_iter(index.find(&query)), expected, "{query:?} in {source}");
        }
    }
    index.container().as_bytes().to_vec()
}
