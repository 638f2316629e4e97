//! From XML to a labelled tree.
//!
//! quick-xml finds the markup and matches the tags, without recursion. It is lenient by design,
//! so the remaining rules of well-formedness are checked here.

mod decode;
mod entities;

use std::cell::OnceCell;

use quick_xml::{Reader, events::Event};

use super::NodeKind;
use super::dtd::Dtd;
use super::scanner::{Scanned, Scanner};
use super::syntax::{BAD_COMMENT, BAD_TARGET, ExpansionBudget, Fault, Reference};
use super::syntax::{is_comment, is_space, is_target};
use crate::support::string_list::StringList;
use crate::tree::PreOrder;
use crate::{Error, Location, Result};
use decode::{Content, declaration, decode};
use entities::{Entities, Replacement};

/// A document in pre-order, with a value for every node.
#[derive(Default)]
pub(super) struct Parsed {
    pub tree: PreOrder,
    pub values: StringList,
}

/// Parses a document whose entities may bring in `max_expansion` bytes. `dtds` are the files of
/// its external subset.
pub(super) fn parse(bytes: &[u8], dtds: &[&[u8]], max_expansion: u64) -> Result<Parsed> {
    let document = decode(bytes, Content::Document)?;
    let no_dtd = Dtd::default();
    let dtd = OnceCell::new();
    let parser = Parser {
        document: &document,
        entities: Entities::new(&no_dtd, ExpansionBudget::new(max_expansion)),
        dtd: &dtd,
        external_dtds: dtds,
        dtd_error: None,
        sources: Vec::new(),
        at: 0,
        elements: Vec::new(),
        has_root: false,
        text: String::new(),
        label: Vec::new(),
        parsed: Parsed::default(),
    };
    parser.run()
}

/// An error at byte `at` of `text`.
fn located(text: &str, at: usize, problem: &str) -> Error {
    let location = Location::after(text.get(..at).unwrap_or(text));
    let problem = format!("line {}, column {}: {problem}", location.line, location.column);
    Error::Invalid { problem, location: Some(location) }
}

/// Adds the declarations in `file` to `dtd`.
fn read_external(dtd: &mut Dtd, file: &[u8], budget: &mut ExpansionBudget) -> Result<()> {
    let text = decode(file, Content::Dtd)?;
    let mut input = Scanner(&text);
    let declared = declaration(&mut input, Content::Dtd);
    let start = text.len() - input.0.len();
    declared.map_err(|problem| located(&text, start, &problem))?;
    dtd.read_external(&text, start, budget)
        .map_err(|fault| located(&text, fault.at, &fault.problem))
}

/// The same `error`, found in the DTD with `number`.
fn in_dtd(error: Error, number: usize) -> Error {
    let location = error.location().map(|location| Location { dtd: Some(number), ..location });
    Error::Invalid { problem: format!("in the DTD, {error}"), location }
}

/// The document, or the replacement text of an entity, as it is being read.
struct SourceText<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    entity: Option<&'a str>,
    /// How many elements were open when it began.
    depth: usize,
}

struct Parser<'a> {
    document: &'a str,
    entities: Entities<'a>,
    dtd: &'a OnceCell<Dtd>,
    external_dtds: &'a [&'a [u8]],
    /// An error in one of those, which has no position in the document.
    dtd_error: Option<Error>,
    sources: Vec<SourceText<'a>>,
    /// Where in the document a fault is reported: within an entity, at the reference to it.
    at: usize,
    /// The names of the open elements.
    elements: Vec<&'a str>,
    has_root: bool,
    /// Character data that is not yet a node, since more may follow.
    text: String,
    label: Vec<u8>,
    parsed: Parsed,
}

impl<'a> Parser<'a> {
    fn run(mut self) -> Result<Parsed> {
        let Err(mut problem) = self.read_document() else { return Ok(self.parsed) };
        if let Some(name) = self.sources.last().and_then(|source| source.entity) {
            problem = format!("in `&{name};`: {problem}");
        }
        Err(self.dtd_error.unwrap_or_else(|| located(self.document, self.at, &problem)))
    }

    fn read_document(&mut self) -> Scanned {
        self.open(NodeKind::Document, "", "")?;
        let mut input = Scanner(self.document);
        let declared = declaration(&mut input, Content::Document);
        self.point_at(input.0);
        declared?;
        self.begin(input.0, None)?;
        while !self.sources.is_empty() {
            self.read_piece()?;
        }
        if self.has_root { self.close() } else { Err("the document has no element".into()) }
    }

    /// Moves the position of faults to the start of `piece`, if that lies in the document itself.
    fn point_at(&mut self, piece: &str) {
        if self.sources.len() <= 1 {
            self.at = piece.as_ptr().addr() - self.document.as_ptr().addr();
        }
    }

    fn begin(&mut self, whole: &'a str, entity: Option<&'a str>) -> Scanned {
        // quick-xml would drop this character as a byte-order mark.
        let text = whole.trim_start_matches('\u{FEFF}');
        self.characters(&whole[..whole.len() - text.len()])?;
        let reader = Reader::from_str(text);
        self.sources.push(SourceText { text, reader, entity, depth: self.elements.len() });
        Ok(())
    }

    /// Reads one piece of markup or text. Pieces are cut from the source, so that they outlive it.
    fn read_piece(&mut self) -> Scanned {
        let Some(source) = self.sources.last_mut() else { return Ok(()) };
        let text = source.text;
        let start = source.reader.buffer_position() as usize;
        let rest = text.get(start..).unwrap_or_default();
        if rest.starts_with("<!DOCTYPE") {
            return self.doctype(rest);
        }
        let event = source.reader.read_event();
        let piece = text.get(start..source.reader.buffer_position() as usize).unwrap_or_default();
        // Returns the piece without `head` and `tail` bytes of markup, such as `<!--` and `-->`.
        let inside = |head: usize, tail: usize| {
            piece.get(head..piece.len().saturating_sub(tail)).unwrap_or_default()
        };
        self.point_at(&text[text.len() - rest.len()..]);
        match event {
            Err(_) if rest.starts_with('&') => Err(Reference::DANGLING.into()),
            Err(error) => Err(error.to_string()),
            Ok(Event::Start(_)) => self.start_tag(inside(1, 1)),
            Ok(Event::Empty(_)) => self.start_tag(inside(1, 2)).and_then(|()| self.end_tag()),
            Ok(Event::End(_)) => self.end_tag(),
            Ok(Event::Text(_)) => match piece.find("]]>") {
                Some(at) => self.fail_at(&piece[at..], "text contains `]]>`: write `]]&gt;`"),
                None => self.characters(piece),
            },
            Ok(Event::CData(_) | Event::GeneralRef(_)) if self.elements.is_empty() => {
                Err(OUTSIDE.into())
            }
            Ok(Event::CData(_)) => self.characters(inside(9, 3)),
            Ok(Event::GeneralRef(_)) => self.reference(inside(1, 1)),
            Ok(Event::Comment(_)) if is_comment(inside(4, 3)) => {
                self.leaf(NodeKind::Comment, "", inside(4, 3))
            }
            Ok(Event::Comment(_)) => Err(BAD_COMMENT.into()),
            Ok(Event::PI(_)) => self.instruction(inside(2, 2)),
            Ok(Event::Decl(_)) => Err("nothing may come before the XML declaration".into()),
            Ok(Event::DocType(_)) => Err("`<!DOCTYPE` must be written in capitals".into()),
            Ok(Event::Eof) => self.end_source(),
        }
    }

    fn fail_at(&mut self, piece: &str, problem: impl Into<String>) -> Scanned {
        self.point_at(piece);
        Err(problem.into())
    }

    fn doctype(&mut self, rest: &'a str) -> Scanned {
        self.point_at(rest);
        if self.has_root || self.dtd.get().is_some() {
            return Err("one document type declaration may come, before the root element".into());
        }
        let start = self.at;
        let parsed = Dtd::parse(self.document, start, Some(&mut self.entities.budget));
        let (dtd, end) = parsed.map_err(|fault| self.point_at_fault(fault))?;
        self.adopt(dtd)?;
        self.leaf(NodeKind::Doctype, "", &self.document[start..end])?;
        self.sources.clear();
        self.begin(&self.document[end..], None)
    }

    /// Adds the external subset to the internal one in `dtd`, and uses both from here on.
    fn adopt(&mut self, mut dtd: Dtd) -> Scanned {
        for (number, file) in self.external_dtds.iter().enumerate() {
            if let Err(error) = read_external(&mut dtd, file, &mut self.entities.budget) {
                return Err(self.dtd_error.insert(in_dtd(error, number)).to_string());
            }
        }
        self.entities.dtd = self.dtd.get_or_init(|| dtd);
        let budget = self.entities.budget.clone();
        Entities::check_defaults(self.entities.dtd, budget, self.document)
            .map_err(|fault| self.point_at_fault(fault))
    }

    fn point_at_fault(&mut self, fault: Fault) -> String {
        self.at = fault.at;
        fault.problem
    }

    fn end_source(&mut self) -> Scanned {
        let depth = self.sources.last().map_or(0, |source| source.depth);
        if let [.., name] = self.elements[depth..] {
            return Err(format!("`<{name}>` is never closed"));
        }
        if let Some(name) = self.sources.pop().and_then(|source| source.entity) {
            self.entities.leave(name);
        }
        Ok(())
    }

    fn characters(&mut self, text: &str) -> Scanned {
        if !self.elements.is_empty() {
            self.text.push_str(text);
        } else if let Some(at) = text.find(|c| !is_space(c)) {
            return self.fail_at(&text[at..], OUTSIDE);
        }
        Ok(())
    }

    fn reference(&mut self, body: &'a str) -> Scanned {
        match self.entities.enter(Reference::parse(body)?)? {
            Replacement::Character(c) => self.characters(c.encode_utf8(&mut [0; 4])),
            Replacement::Entity { name, text } => self.begin(text, Some(name)),
        }
    }

    fn instruction(&mut self, body: &str) -> Scanned {
        let (target, data) = body.split_once(is_space).unwrap_or((body, ""));
        if !is_target(target) {
            return Err(BAD_TARGET.into());
        }
        self.leaf(NodeKind::ProcessingInstruction, target, data.trim_start_matches(is_space))
    }

    fn start_tag(&mut self, body: &'a str) -> Scanned {
        if self.has_root && self.elements.is_empty() {
            return Err("a second root element follows the first".into());
        }
        self.has_root = true;
        if self.dtd.get().is_none() {
            self.adopt(Dtd::default())?;
        }
        let mut input = Scanner(body);
        let element = input.name()?;
        self.flush_text()?;
        self.open(NodeKind::Element, element, "")?;
        self.elements.push(element);

        let mut names = Vec::new();
        loop {
            let spaced = input.skip_space();
            if input.0.is_empty() {
                break;
            }
            self.point_at(input.0);
            if !spaced {
                return Err(input.expected("white space or the end of the tag"));
            }
            let (name, written) = match attribute(&mut input) {
                Ok(attribute) => attribute,
                Err(problem) => return self.fail_at(input.0, problem),
            };
            let tokenized = self.entities.dtd.is_tokenized(element, name);
            let value = self.entities.attribute_value(written, tokenized)?;
            self.leaf(NodeKind::Attribute, name, &value)?;
            names.push(name);
        }
        names.sort();
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(&[_, name]) => self.fail_at(name, format!("the attribute `{name}` is repeated")),
            _ => Ok(()),
        }
    }

    fn end_tag(&mut self) -> Scanned {
        self.flush_text()?;
        self.elements.pop();
        self.close()
    }

    fn flush_text(&mut self) -> Scanned {
        if !self.text.is_empty() {
            let mut text = std::mem::take(&mut self.text);
            self.leaf(NodeKind::Text, "", &text)?;
            text.clear();
            self.text = text;
        }
        Ok(())
    }

    fn leaf(&mut self, kind: NodeKind, name: &str, value: &str) -> Scanned {
        self.flush_text()?;
        self.open(kind, name, value)?;
        self.close()
    }

    fn open(&mut self, kind: NodeKind, name: &str, value: &str) -> Scanned {
        kind.write_label(name, &mut self.label);
        self.parsed.values.push(value.as_bytes());
        self.parsed.tree.open(&self.label).map_err(|error| error.to_string())
    }

    fn close(&mut self) -> Scanned {
        self.parsed.tree.close().map_err(|error| error.to_string())
    }
}

const OUTSIDE: &str = "there is text outside the root element";

/// An attribute's name, and its value as written.
fn attribute<'a>(input: &mut Scanner<'a>) -> Scanned<(&'a str, &'a str)> {
    let name = input.name()?;
    input.skip_space();
    input.expect("=")?;
    input.skip_space();
    Ok((name, input.literal()?))
}
