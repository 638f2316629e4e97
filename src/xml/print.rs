//! Printing the nodes of an index as XML.

use std::fmt;

use super::Node;
use super::markup::{PrintedNode, print};
use super::reader::Reader;
use super::view::View;
use crate::Meter;

/// Prints many nodes of one index faster than displaying each by itself.
///
/// A printer reads the compressed arrays in place until that has cost as much as unpacking them
/// would. It then unpacks the arrays that it needs. So a little output takes little time and
/// memory, and a lot of output takes linear time.
pub struct Printer<'a> {
    reader: Reader<'a>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(view: &'a View<'a>) -> Self {
        Self { reader: Reader::new(view, Meter::none()) }
    }

    /// Returns a value that displays exactly as `node` does.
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
