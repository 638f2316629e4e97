//! Printing subtrees as XML.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::reader::Reader;
use super::view::View;
use super::{Node, NodeKind};
use crate::tree::{TreeWalk, WalkEvent};

/// Prints many nodes of one index faster than displaying each by itself.
///
/// It reads the compressed arrays in place until that has cost as much as unpacking them would,
/// and then unpacks those that it needs. So little output takes little time and memory, and much
/// output takes time linear in it.
pub struct Printer<'a> {
    reader: Reader<'a>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(view: &'a View<'a>) -> Self {
        Self { reader: Reader::new(view) }
    }

    /// Something that displays as `node` does. Constant time.
    pub fn display(&self, node: Node<'a>) -> impl fmt::Display {
        Printed { printer: self, node }
    }

    /// The same as [`Node::string_value`].
    pub fn string_value(&self, node: Node<'a>) -> String {
        if self.is_for(node) { self.reader.string_value(node.place) } else { node.string_value() }
    }

    fn is_for(&self, node: Node<'a>) -> bool {
        std::ptr::eq(self.reader.view, node.view)
    }

    pub(super) fn print(&self, f: &mut fmt::Formatter<'_>, place: u64) -> fmt::Result {
        print(f, self.reader.row_of(place), self.reader.view.tree.len(), |row| self.item(row))
    }

    fn item(&self, row: u64) -> PrintedNode<'a> {
        let (kind, name, place) = self.reader.node_at_row(row);
        let mut value = String::new();
        let mut children = 0..0;
        if kind.has_value() {
            self.reader.append_value(place, &mut value);
        } else {
            children = self.reader.children(place..place + 1);
        }
        PrintedNode { kind, name, value: value.into(), children }
    }
}

impl fmt::Debug for Printer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Printer").finish_non_exhaustive()
    }
}

struct Printed<'p, 'a> {
    printer: &'p Printer<'a>,
    node: Node<'a>,
}

impl fmt::Display for Printed<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.printer.is_for(self.node) {
            self.printer.print(f, self.node.place)
        } else {
            self.node.fmt(f)
        }
    }
}

/// What printing needs to know of a node.
pub(super) struct PrintedNode<'a> {
    pub kind: NodeKind,
    pub name: &'a str,
    pub value: Cow<'a, str>,
    pub children: Range<u64>,
}

/// Prints the subtree at `row` of a tree of `nodes` nodes. `item` says what is at a row.
pub(super) fn print<'a>(
    f: &mut fmt::Formatter<'_>,
    row: u64,
    nodes: u64,
    item: impl Fn(u64) -> PrintedNode<'a>,
) -> fmt::Result {
    use NodeKind::*;
    let mut walk = TreeWalk::new(row, nodes);
    let mut value = Cow::default();
    // Whether the last start tag still lacks its `>`.
    let mut in_tag = false;
    loop {
        let visit = |row| {
            let item = item(row);
            value = item.value;
            ((item.kind, item.name), item.children)
        };
        let Some(event) = walk.step(visit) else { break };
        match event {
            WalkEvent::Enter((kind, name)) => {
                if in_tag {
                    f.write_str(if kind == Attribute { " " } else { ">" })?;
                } else if let [(Document, _), _] = walk.open() {
                    f.write_str("\n")?;
                }
                in_tag = kind == Element || in_tag && kind == Attribute;
                start(f, kind, name, &value)?;
            }
            WalkEvent::Leave((Element, _)) if in_tag => {
                in_tag = false;
                f.write_str("/>")?;
            }
            WalkEvent::Leave((Element, name)) => write!(f, "</{name}>")?,
            WalkEvent::Leave(_) => {}
        }
    }
    Ok(())
}

fn start(f: &mut fmt::Formatter<'_>, kind: NodeKind, name: &str, value: &str) -> fmt::Result {
    match kind {
        NodeKind::Document => f.write_str(r#"<?xml version="1.0" encoding="UTF-8"?>"#),
        NodeKind::Doctype => f.write_str(value),
        NodeKind::Element => write!(f, "<{name}"),
        NodeKind::Attribute => {
            write!(f, "{name}=\"")?;
            escaped(f, value, b"&<>\r\"\t\n")?;
            f.write_str("\"")
        }
        NodeKind::Text => escaped(f, value, b"&<>\r"),
        NodeKind::Comment => write!(f, "<!--{value}-->"),
        NodeKind::ProcessingInstruction if value.is_empty() => write!(f, "<?{name}?>"),
        NodeKind::ProcessingInstruction => write!(f, "<?{name} {value}?>"),
    }
}

/// Writes `text` with references for the `special` characters, which a parser would not give back.
fn escaped(f: &mut fmt::Formatter<'_>, mut text: &str, special: &[u8]) -> fmt::Result {
    while let Some(at) = text.bytes().position(|byte| special.contains(&byte)) {
        f.write_str(&text[..at])?;
        match text.as_bytes()[at] {
            b'&' => f.write_str("&amp;"),
            b'<' => f.write_str("&lt;"),
            b'>' => f.write_str("&gt;"),
            b'"' => f.write_str("&quot;"),
            control => write!(f, "&#{control};"),
        }?;
        text = &text[at + 1..];
    }
    f.write_str(text)
}
