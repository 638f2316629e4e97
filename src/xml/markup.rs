//! Writing a subtree as markup, wherever its nodes are kept.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::kind::NodeKind;
use crate::tree::{TreeWalk, WalkEvent};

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
