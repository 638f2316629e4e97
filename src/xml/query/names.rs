//! Names: the nodes that pass a test, and the namespace and language that a node is in.
//!
//! A file has names as they were written, and namespace declarations as attributes. So a node's
//! namespace is the value of the nearest declaration of its prefix on the way up. Most documents
//! declare a prefix only on the root element, and then one node speaks for all that have its label.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::Evaluator;
use super::expression::NodeTest;
use crate::xml::NodeKind;
use crate::xml::range_set::RangeSet;
use crate::xml::scanner::Scanned;
use crate::xml::syntax::is_name;
use crate::{Error, Result};

/// The namespace of the prefix `xml`, which needs no declaration.
const XML_URI: &str = "http://www.w3.org/XML/1998/namespace";

/// Whether the meaning of `prefix` is the same in every document.
pub(super) fn is_reserved_prefix(prefix: &str) -> bool {
    matches!(prefix, "xml" | "xmlns")
}

/// The URI of each prefix that a query may use.
pub(super) struct Bindings<'a>(HashMap<&'a str, Arc<str>>);

impl<'a> Bindings<'a> {
    pub fn new(namespaces: &[(&'a str, &str)]) -> Result<Self> {
        let mut uris = HashMap::from([("xml", Arc::from(XML_URI))]);
        for &(prefix, uri) in namespaces {
            let problem = if prefix.is_empty() {
                "XPath 1.0 has no default namespace, so choose a prefix and write it in the query"
            } else if !is_name(prefix) || prefix.contains(':') {
                "a prefix is a name without a colon"
            } else if uri.is_empty() {
                "the URI is empty"
            } else if prefix == "xmlns" {
                "it is reserved for declarations"
            } else if **uris.entry(prefix).or_insert_with(|| uri.into()) != *uri {
                "it stands for another namespace already"
            } else {
                continue;
            };
            return Err(Error::invalid(format!("cannot bind the prefix `{prefix}`: {problem}")));
        }
        Ok(Self(uris))
    }

    pub fn uri(&self, prefix: &str) -> Scanned<Arc<str>> {
        let uri = self.0.get(prefix).cloned();
        uri.ok_or_else(|| format!("no namespace is given for the prefix `{prefix}`"))
    }
}

/// What a node test keeps.
pub(super) struct Passing {
    pub nodes: RangeSet,
    /// The labels of those. With namespaces, other nodes may have them too.
    pub labels: RangeSet,
}

impl<'a> Evaluator<'_, 'a> {
    pub(super) fn passing_test(&self, test: &NodeTest) -> Rc<Passing> {
        if let Some(known) = self.passing.borrow().get(test) {
            return known.clone();
        }
        let labels = self.labels(test);
        let nodes = match test {
            NodeTest::InNamespace { uri, .. } => self.in_namespace(&labels, uri),
            _ => self.nodes_with(&labels),
        };
        let passing = Rc::new(Passing { nodes, labels });
        self.passing.borrow_mut().insert(test.clone(), passing.clone());
        passing
    }

    /// Everything within an element or the document, other than attributes.
    pub(super) fn content(&self) -> Rc<Passing> {
        self.passing_test(&NodeTest::Content)
    }

    /// The labels of the nodes that may pass `test`.
    fn labels(&self, test: &NodeTest) -> RangeSet {
        let view = self.reader.view;
        let named = |kind, name: &str| RangeSet::from_iter(view.label(kind, name));
        let prefixed =
            |kind, prefix: &str| RangeSet::of_range(view.labels_with_prefix(kind, prefix));
        match test {
            NodeTest::Named(kind, name) => named(*kind, name),
            // To XPath, a namespace declaration is no attribute.
            NodeTest::Prefixed(kind @ NodeKind::Attribute, prefix) if prefix.is_empty() => {
                prefixed(*kind, "")
                    .without(&named(*kind, "xmlns"))
                    .without(&prefixed(*kind, "xmlns:"))
            }
            NodeTest::Prefixed(kind, prefix) => prefixed(*kind, prefix),
            NodeTest::InNamespace { kind, local_name, .. } => {
                let has_local_name = |&label: &u64| {
                    let (_, own) = split_name(self.read_label(label).1);
                    local_name.as_ref().is_none_or(|wanted| wanted == own)
                };
                let of_kind = self.labels(&NodeTest::Prefixed(*kind, String::new()));
                of_kind.iter().filter(has_local_name).collect()
            }
            NodeTest::Content => self.labels_of_kinds(&[
                NodeKind::Text,
                NodeKind::Comment,
                NodeKind::ProcessingInstruction,
                NodeKind::Element,
            ]),
            NodeTest::Any => self.all_labels(),
            NodeTest::Nothing => RangeSet::default(),
        }
    }

    pub(super) fn all_labels(&self) -> RangeSet {
        RangeSet::of_range(0..self.reader.view.names.len())
    }

    pub(super) fn labels_of_kinds(&self, kinds: &[NodeKind]) -> RangeSet {
        kinds.iter().map(|&kind| self.reader.view.labels_with_prefix(kind, "")).collect()
    }

    /// All nodes that have one of `labels`.
    pub(super) fn nodes_with(&self, labels: &RangeSet) -> RangeSet {
        labels
            .ranges()
            .iter()
            .map(|labels| self.reader.view.places_of_labels(labels.clone()))
            .collect()
    }

    /// The nodes that have one of `labels` and are in the namespace `uri`.
    fn in_namespace(&self, labels: &RangeSet, uri: &str) -> RangeSet {
        let mut found = Vec::new();
        for label in labels.iter() {
            let places = self.reader.view.places_of_labels(label..label + 1);
            let declaration = self.declaration_for(label);
            let is_in = |&place: &u64| {
                self.namespace(label, declaration, place).is_some_and(|own| own == uri)
            };
            if declaration.is_some_and(|label| !self.is_only_on_root_element(label)) {
                found.extend(places.filter(is_in).map(|place| place..place + 1));
            } else if !places.is_empty() && is_in(&places.start) {
                found.push(places);
            }
        }
        RangeSet::from_iter(found)
    }

    fn is_only_on_root_element(&self, label: u64) -> bool {
        let places = self.reader.view.places_of_labels(label..label + 1);
        let grandparent = |place| self.reader.parent(self.reader.parent(place)?);
        places.into_iter().all(|place| grandparent(place) == Some(self.root))
    }

    /// The label of the declarations that apply to the nodes with `label`, if the document has any.
    fn declaration_for(&self, label: u64) -> Option<u64> {
        let (kind, name) = self.read_label(label);
        let declaration = match (kind, split_name(name)) {
            (NodeKind::Element, (None, _)) => "xmlns".into(),
            (NodeKind::Element | NodeKind::Attribute, (Some(prefix), _)) => {
                format!("xmlns:{prefix}")
            }
            _ => return None,
        };
        self.reader.view.label(NodeKind::Attribute, &declaration)
    }

    /// The URI of the node at `place`, given its `label` and that of its `declaration`. It is empty
    /// for no namespace, and `None` for a prefix that is not declared.
    fn namespace(&self, label: u64, declaration: Option<u64>, place: u64) -> Option<String> {
        let declared = declaration.and_then(|declaration| self.inherited(declaration, place));
        match split_name(self.read_label(label).1) {
            (None, _) => Some(declared.unwrap_or_default()),
            (Some("xml"), _) => Some(XML_URI.into()),
            (Some(_), _) => declared.filter(|uri| !uri.is_empty()),
        }
    }

    pub(super) fn namespace_uri(&self, place: u64) -> String {
        let label = self.reader.view.label_of(place);
        self.namespace(label, self.declaration_for(label), place).unwrap_or_default()
    }

    pub(super) fn written_name(&self, place: u64) -> String {
        self.read_label(self.reader.view.label_of(place)).1.into()
    }

    pub(super) fn local_name(&self, place: u64) -> String {
        match self.read_label(self.reader.view.label_of(place)) {
            (NodeKind::ProcessingInstruction, target) => target.into(),
            (_, name) => split_name(name).1.into(),
        }
    }

    /// The `xml:lang` that applies to the node at `place`.
    pub(super) fn language(&self, place: u64) -> Option<String> {
        self.inherited(self.reader.view.label(NodeKind::Attribute, "xml:lang")?, place)
    }

    /// The value of the nearest attribute with `label`, on the node at `place` or above it.
    fn inherited(&self, label: u64, place: u64) -> Option<String> {
        let mut known = self.inherited.borrow_mut();
        let mut passed = Vec::new();
        let mut next = Some(place);
        let attribute = loop {
            let Some(place) = next else { break None };
            if let Some(&attribute) = known.get(&(label, place)) {
                break attribute;
            }
            let mut own = self.reader.with_label(self.reader.children(place..place + 1), label);
            if let Some(attribute) = own.next() {
                break Some(attribute);
            }
            // This entry ends the climb if a damaged file leads round to it again.
            known.insert((label, place), None);
            passed.push(place);
            next = self.reader.parent(place);
        };
        known.extend(passed.into_iter().map(|place| ((label, place), attribute)));
        attribute.map(|attribute| self.reader.string_value(attribute))
    }

    fn read_label(&self, label: u64) -> (NodeKind, &'a str) {
        NodeKind::read_label(self.reader.view.names.get(label))
    }
}

/// The prefix of `name`, if it has one, and its local name.
fn split_name(name: &str) -> (Option<&str>, &str) {
    match name.split_once(':') {
        Some((prefix, local_name)) => (Some(prefix), local_name),
        None => (None, name),
    }
}
