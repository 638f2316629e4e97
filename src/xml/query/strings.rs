//! Keeping the nodes whose string values pass a test.
//!
//! The substring index knows the value of each text node and attribute. That settles a *simple*
//! element too, whose content is one text node or nothing. In a *mixed* element, a match may cross
//! several text nodes:
//!
//! ```text
//! <p>a <i>TE</i>RT gene</p>       contains(., "TERT")
//! ```
//!
//! Then one of them ends with a start of the pattern, and another starts with an end of it. The
//! index finds either kind, and only the elements above those have their text read.

use super::Evaluator;
use super::expression::StringTest;
use crate::xml::NodeKind;
use crate::xml::range_set::RangeSet;
use crate::xml::string_value::NestedText;
use crate::xml::values::Pattern;

/// The total size of a pattern's pieces is quadratic in its length, so only this many characters
/// are split.
const MAX_SPLIT_CHARACTERS: usize = 256;

impl Evaluator<'_, '_> {
    /// Those of `nodes` whose string values pass `test`.
    pub(super) fn passing(&self, test: &StringTest, nodes: &RangeSet) -> RangeSet {
        use NodeKind::{Comment, Element, ProcessingInstruction, Text};
        let containers = nodes.intersection(&self.containers());
        let markup = self.children(
            &containers,
            &self.labels_of_kinds(&[Comment, ProcessingInstruction, Element]),
        );
        // What is right for a mixed element is right for any. So where most are mixed, telling them
        // apart is not worth a step for each child.
        let mixed = if markup.len() < containers.len() {
            self.parents(&markup)
        } else {
            containers.clone()
        };

        let simple = containers.without(&mixed);
        let texts = self.children(&simple, &self.labels_of_kinds(&[Text]));
        let passing_texts = self.passing_values(test, &texts);
        let passing_simple = if test.passes("") {
            simple.without(&self.parents(&texts.without(&passing_texts)))
        } else {
            self.parents(&passing_texts)
        };
        let passing_others = self.passing_values(test, &nodes.without(&containers));
        passing_others.union(&passing_simple).union(&self.passing_mixed(test, &mixed))
    }

    /// About how many of `nodes` pass `test`, by the occurrences in their own values and texts.
    pub(super) fn estimate_passing(&self, test: &StringTest, nodes: &RangeSet) -> u64 {
        let Some(pattern) = test.pattern_with_text() else { return nodes.len() };
        let texts = self.children(nodes, &self.labels_of_kinds(&[NodeKind::Text]));
        let with_values = nodes.without(&self.containers()).union(&texts);
        self.reader.count_occurrences(&with_values, std::slice::from_ref(pattern)).min(nodes.len())
    }

    /// Like [`passing`](Self::passing), for nodes that have values of their own.
    fn passing_values(&self, test: &StringTest, nodes: &RangeSet) -> RangeSet {
        match test {
            StringTest::Matches(pattern) => {
                self.reader.values_that_match(nodes, std::slice::from_ref(pattern))
            }
            StringTest::Number(..) => {
                self.reader.values_that_pass(nodes, |value| test.passes(value))
            }
        }
    }

    fn passing_mixed(&self, test: &StringTest, elements: &RangeSet) -> RangeSet {
        if elements.is_empty() {
            return RangeSet::default();
        }
        let Some(pattern) = test.pattern_with_text() else {
            return self.passing_when_read(test, elements);
        };
        let texts =
            self.below(elements, &self.nodes_with(&self.labels_of_kinds(&[NodeKind::Text])));
        let above_matches = |patterns: &[Pattern]| {
            self.ancestors(&self.reader.values_that_match(&texts, patterns)).intersection(elements)
        };

        // A string that matches the pattern contains this start of it.
        let end = pattern.text.char_indices().nth(MAX_SPLIT_CHARACTERS);
        let text = end.map_or(&*pattern.text, |(end, _)| &pattern.text[..end]);
        let splits = || text.char_indices().skip(1).map(|(at, _)| text.split_at(at));
        let first_pieces = Vec::from_iter(splits().map(|(start, _)| Pattern::at_end(start)));
        let last_pieces = Vec::from_iter(splits().map(|(_, end)| Pattern::at_start(end)));
        let [firsts, lasts] = [&first_pieces, &last_pieces]
            .map(|pieces| self.reader.count_occurrences(&texts, pieces));
        let with_a_piece =
            above_matches(if firsts <= lasts { &first_pieces } else { &last_pieces });

        let with_the_whole = above_matches(&[Pattern::anywhere(text)]);
        if pattern.is_anchored() || text.len() < pattern.text.len() {
            self.passing_when_read(test, &with_the_whole.union(&with_a_piece))
        } else {
            with_the_whole
                .union(&self.passing_when_read(test, &with_a_piece.without(&with_the_whole)))
        }
    }

    /// Reads the text of `elements` and tests it. That of nested ones is read only once.
    fn passing_when_read(&self, test: &StringTest, elements: &RangeSet) -> RangeSet {
        let ordered = self.reader.in_document_order(elements);
        let mut done = 0;
        let mut passing = Vec::new();
        while let Some(&outermost) = ordered.get(done)
            && !self.reader.meter.is_stopped()
        {
            let nested = self.reader.nested_text(outermost, elements);
            test.find_passing_extents(&nested, &mut passing);
            done += nested.extents.len().max(1);
        }
        RangeSet::from_iter(passing)
    }
}

impl StringTest {
    /// Its pattern, if that has something to look up in the index.
    fn pattern_with_text(&self) -> Option<&Pattern> {
        match self {
            Self::Matches(pattern) if !pattern.text.is_empty() => Some(pattern),
            _ => None,
        }
    }

    /// Appends the places of the extents that pass.
    fn find_passing_extents(
        &self,
        NestedText { text, extents }: &NestedText,
        passing: &mut Vec<u64>,
    ) {
        let Some(pattern) = self.pattern_with_text().filter(|pattern| !pattern.is_anchored())
        else {
            let extents = extents.iter().filter(|(_, extent)| self.passes(&text[extent.clone()]));
            passing.extend(extents.map(|&(place, _)| place));
            return;
        };
        // The extents start in order, so one search through the text serves them all.
        let match_from =
            |start: usize| text[start..].find(&pattern.text).map(|offset| start + offset);
        let mut next_match = match_from(0);
        for (place, extent) in extents {
            if next_match.is_some_and(|start| start < extent.start) {
                next_match = match_from(extent.start);
            }
            if next_match.is_some_and(|start| start + pattern.text.len() <= extent.end) {
                passing.push(*place);
            }
        }
    }
}
