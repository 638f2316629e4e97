//! The kinds of node, and how a kind and a name make a label.

/// What a [`Node`](super::Node) is.
// The number is a label's first byte. Kinds with a value come first, so that such a node's place
// is also the number of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeKind {
    /// Character data. Adjacent text, CDATA sections and references make one node.
    Text = 0,
    /// An attribute or a namespace declaration.
    Attribute = 1,
    /// A comment.
    Comment = 2,
    /// A processing instruction. Its name is its target.
    ProcessingInstruction = 3,
    /// The document type declaration. Its value is the whole of it, as written.
    Doctype = 4,
    /// An element.
    Element = 5,
    /// The parent of the root element and of what stands around that.
    Document = 6,
}

impl NodeKind {
    pub(super) fn has_value(self) -> bool {
        (self as u8) < Self::Element as u8
    }

    /// Makes `label` that of a node of this kind called `name`.
    pub(super) fn write_label(self, name: &str, label: &mut Vec<u8>) {
        label.clear();
        label.push(self as u8);
        label.extend_from_slice(name.as_bytes());
    }

    /// The kind and the name in `label`, unless it is damaged.
    pub(super) fn try_read_label(label: &[u8]) -> Option<(Self, &str)> {
        use NodeKind::*;
        let (&code, name) = label.split_first()?;
        let kinds = [Text, Attribute, Comment, ProcessingInstruction, Doctype, Element, Document];
        Some((*kinds.get(usize::from(code))?, str::from_utf8(name).ok()?))
    }

    /// The kind and the name in `label`. A damaged one reads as an element without a name.
    pub(super) fn read_label(label: &[u8]) -> (Self, &str) {
        Self::try_read_label(label).unwrap_or((Self::Element, ""))
    }
}
