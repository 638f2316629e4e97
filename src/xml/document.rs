//! A whole document as plain arrays, and the rules that make a labelled tree a document.

use std::fmt;

use super::dtd::Dtd;
use super::markup::{PrintedNode, print};
use super::syntax::{is_char, is_comment, is_name, is_space, is_target};
use super::{NodeKind, Stats};
use crate::support::string_list::StringList;
use crate::support::verdict::{Verdict, ensure};
use crate::tree::Transform;
use crate::{Error, Result};

/// A document that has been unpacked into memory. `Display` prints it as XML, in linear time.
pub struct Document {
    /// By label code.
    pub(super) names: StringList,
    pub(super) transform: Transform,
    /// By place, as far as nodes have values.
    pub(super) values: StringList,
}

impl Document {
    /// Checks that the arrays are those of a well-formed document.
    pub(super) fn checked(
        names: StringList,
        transform: Transform,
        values: StringList,
    ) -> Result<Self> {
        let document = Self { names, transform, values };
        let kinds = document.kinds().map_err(|problem| Error::in_section("names", problem))?;
        document.check_values(&kinds).map_err(|problem| Error::in_section("values", problem))?;
        document.check_shape(&kinds).map_err(|problem| Error::damaged("the document", problem))?;
        Ok(document)
    }

    pub(super) fn stats(&self) -> Stats {
        let first = |kind: NodeKind| {
            let label = self.names.iter().take_while(|label| label[0] < kind as u8).count();
            self.transform.first_places[label].into()
        };
        let value_bytes = self.values.iter().map(|value| value.len() as u64).sum();
        Stats::new(self.transform.labels.len() as u64, self.names.len() as u64, value_bytes, first)
    }

    pub(super) fn item(&self, row: u64) -> PrintedNode<'_> {
        let row = row as usize;
        let (kind, name) =
            NodeKind::read_label(self.names.get(self.transform.labels[row] as usize));
        let children = self.transform.children(row);
        let value = if kind.has_value() {
            self.values.get(self.transform.places[row] as usize)
        } else {
            &[]
        };
        PrintedNode {
            kind,
            name,
            value: String::from_utf8_lossy(value),
            children: children.start as u64..children.end as u64,
        }
    }

    /// The kind of each label.
    fn kinds(&self) -> Result<Vec<NodeKind>, &'static str> {
        ensure(self.names.iter().is_sorted_by(|a, b| a < b), "the names do not increase")?;
        let kind = |label| {
            let (kind, name) = NodeKind::try_read_label(label).ok_or("a label is malformed")?;
            let valid = match kind {
                NodeKind::Element | NodeKind::Attribute => is_name(name),
                NodeKind::ProcessingInstruction => is_target(name),
                _ => name.is_empty(),
            };
            ensure(valid, "a name is not one that XML allows").map(|()| kind)
        };
        self.names.iter().map(kind).collect()
    }

    fn check_values(&self, kinds: &[NodeKind]) -> Verdict {
        let with_values = &kinds[..kinds.partition_point(|kind| kind.has_value())];
        let first = |label: usize| self.transform.first_places[label] as usize;
        ensure(
            self.values.len() == first(with_values.len()),
            "it does not have one value for each node that needs one",
        )?;
        for (label, kind) in with_values.iter().enumerate() {
            for place in first(label)..first(label + 1) {
                let value =
                    str::from_utf8(self.values.get(place)).or(Err("a value is not UTF-8"))?;
                ensure(value.chars().all(is_char), "a value has a character that XML forbids")?;
                let valid = match kind {
                    NodeKind::Text => !value.is_empty(),
                    NodeKind::Comment => is_comment(value),
                    NodeKind::ProcessingInstruction => {
                        !value.contains("?>") && !value.starts_with(is_space)
                    }
                    NodeKind::Doctype => {
                        Dtd::parse(value, 0, None).is_ok_and(|(_, end)| end == value.len())
                    }
                    _ => true,
                };
                ensure(valid, "a value is not one that its kind of node can have")?;
            }
        }
        Ok(())
    }

    fn check_shape(&self, kinds: &[NodeKind]) -> Verdict {
        use NodeKind::*;
        let labels = &self.transform.labels;
        let kind_of = |label: &u32| kinds[*label as usize];
        // By label: the last element that had it as an attribute.
        let mut owners = vec![0; kinds.len()];
        for (row, kind) in labels.iter().map(kind_of).enumerate() {
            ensure((kind == Document) == (row == 0), "the document node is not the root alone")?;
            let children = &labels[self.transform.children(row)];
            if kind == Document {
                let top = children.iter().map(kind_of);
                let top: Vec<_> =
                    top.filter(|k| !matches!(k, Comment | ProcessingInstruction)).collect();
                let valid = matches!(top[..], [Element] | [Doctype, Element]);
                ensure(valid, "the top level is not one element after at most one declaration")?;
                continue;
            }
            ensure(kind == Element || children.is_empty(), "a node with a value has children")?;
            let attributes =
                children.iter().take_while(|label| kind_of(label) == Attribute).count();
            for &label in &children[..attributes] {
                let previous = std::mem::replace(&mut owners[label as usize], row);
                ensure(previous != row, "an attribute is repeated")?;
            }
            let content = &children[attributes..];
            let misplaced =
                content.iter().any(|label| matches!(kind_of(label), Attribute | Doctype));
            ensure(!misplaced, "an attribute or a declaration is among an element's content")?;
            let split =
                content.windows(2).any(|pair| pair.iter().all(|label| kind_of(label) == Text));
            ensure(!split, "two text nodes are adjacent")?;
        }
        Ok(())
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print(f, 0, self.transform.labels.len() as u64, |row| self.item(row))
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("nodes", &self.transform.labels.len())
            .finish_non_exhaustive()
    }
}
