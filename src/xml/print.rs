//! Printing subtrees as XML.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::fmt;
use std::ops::Range;

use super::index::View;
use super::{Document, Node, NodeKind};
use crate::tree::{Step, Walk};

/// Reading a node or a byte in place costs about as much as unpacking this many.
const IN_PLACE_COST: u64 = 16;
/// So few nodes and bytes are read in place however small the document.
const ALWAYS_IN_PLACE: u64 = 256;

/// Prints many nodes of one index faster than displaying each by itself.
///
/// It reads the compressed arrays in place until that has cost as much as unpacking the document
/// would, and then unpacks it. So little output takes little time and memory, and much output
/// takes time linear in it.
pub struct Printer<'a> {
    view: &'a View<'a>,
    /// The nodes and bytes that may still be read in place.
    credit: Cell<u64>,
    unpacked: OnceCell<Option<Document>>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(view: &'a View<'a>) -> Self {
        let credit = (view.tree.len() + view.values.total_bytes()) / IN_PLACE_COST;
        Self { view, credit: Cell::new(credit.max(ALWAYS_IN_PLACE)), unpacked: OnceCell::new() }
    }

    /// Something that displays as `node` does. Constant time.
    pub fn display(&self, node: Node<'a>) -> impl fmt::Display {
        Printed { printer: self, node }
    }

    pub(super) fn print(&self, f: &mut fmt::Formatter<'_>, row: u64) -> fmt::Result {
        print(f, row, self.view.tree.len(), |row| self.item(row))
    }

    /// None once the file has proved to be damaged.
    fn item(&self, row: u64) -> Option<Item<'_>> {
        if let Some(credit) = self.credit.get().checked_sub(1) {
            let (label, place) = self.view.tree.at_row(row);
            let (kind, name) = NodeKind::read_label(self.view.names.get(label));
            let (value, children) = match kind.has_value() {
                true => (self.view.values.get(place).take(credit as usize).collect(), 0..0),
                false => (Vec::new(), self.view.tree.children(place..place + 1)),
            };
            self.credit.set(credit - value.len() as u64);
            // With no credit left, the value may have been cut short.
            if self.credit.get() > 0 {
                return Some(Item { kind, name, value: value.into(), children });
            }
        }
        Some(self.unpacked.get_or_init(|| self.view.unpack().ok()).as_ref()?.item(row))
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
        if std::ptr::eq(self.printer.view, self.node.view) {
            self.printer.print(f, self.node.row)
        } else {
            self.node.fmt(f)
        }
    }
}

/// What printing needs to know of a node.
pub(super) struct Item<'a> {
    pub kind: NodeKind,
    pub name: &'a str,
    pub value: Cow<'a, [u8]>,
    pub children: Range<u64>,
}

/// Prints the subtree at `row` of a tree of `nodes` nodes, leaving out rows that have no `item`.
pub(super) fn print<'a>(
    f: &mut fmt::Formatter<'_>,
    row: u64,
    nodes: u64,
    item: impl Fn(u64) -> Option<Item<'a>>,
) -> fmt::Result {
    use NodeKind::*;
    let (mut walk, mut value) = (Walk::new(row, nodes), Cow::default());
    // Whether the last start tag still lacks its `>`.
    let mut in_tag = false;
    while let Some(step) = walk.step(|row| {
        let nothing = Item { kind: Text, name: "", value: Cow::default(), children: 0..0 };
        let item = item(row).unwrap_or(nothing);
        value = item.value;
        ((item.kind, item.name), item.children)
    }) {
        match step {
            Step::Enter((kind, name)) => {
                if in_tag {
                    f.write_str(if kind == Attribute { " " } else { ">" })?;
                } else if let [(Document, _), _] = walk.open() {
                    f.write_str("\n")?;
                }
                in_tag = kind == Element || in_tag && kind == Attribute;
                start(f, kind, name, &String::from_utf8_lossy(&value))?;
            }
            Step::Leave((Element, _)) if std::mem::take(&mut in_tag) => f.write_str("/>")?,
            Step::Leave((Element, name)) => write!(f, "</{name}>")?,
            Step::Leave(_) => {}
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
