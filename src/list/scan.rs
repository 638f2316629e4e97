//! The keys that occur within a text.
//!
//! From each byte of the text, it goes down the trie as far as the text agrees with some key.

use alloc::{borrow::Cow, collections::VecDeque, sync::Arc, vec::Vec};
use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use crate::Value;
use crate::entry::{Current, Entry};
use crate::fold::Unit;
use crate::graph::{Descent, Fork, Need, Node, Part, PartsAlong, View, with_fork};
use crate::planner::{Speller, Spelling};
use crate::query::{Plan, Scratch};
use crate::succinct::{Cpu, dispatch};
use crate::support::sorting::sort_rarely_by;

/// The positions where keys occur within a text, by their start, then their end, then the key.
///
/// Made by [`Dictionary::scan`](crate::Dictionary::scan).
#[derive(Clone)]
pub struct Scan<'d, 't, V> {
    view: &'d View<'d>,
    plan: Arc<Plan>,
    text: &'t [u8],
    /// Present if the query ignores case or accents.
    folded: Option<FoldedText>,
    only_longest: bool,
    is_partial: bool,
    /// The byte from which to look next.
    position: usize,
    /// The keys from the last start that have not been returned.
    found: VecDeque<KeyInText<'d, 't>>,
    scratch: Scratch,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
struct FoldedText {
    units: Vec<Unit>,
    /// The bytes of the text that each unit came from.
    origins: Vec<Range<usize>>,
    /// The units that start before the scan's position.
    passed: usize,
    speller: Speller<Node>,
}

#[derive(Clone)]
struct KeyInText<'d, 't> {
    part: &'d Part<'d>,
    range: Range<usize>,
    key: Cow<'t, [u8]>,
    id: u64,
}

/// A key, and where it occurs within a text. Made by [`Scan`].
#[derive(Clone)]
pub struct Occurrence<'d, 't, V> {
    place: KeyInText<'d, 't>,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value> Occurrence<'d, '_, V> {
    /// The bytes of the text that the key matches.
    pub fn range(&self) -> Range<usize> {
        self.place.range.clone()
    }

    /// The key as the dictionary spells it, with its value and its id.
    pub fn entry(&self) -> Entry<'_, 'd, V> {
        let id = (self.place.part.need() == Need::Id).then_some(self.place.id);
        Entry::new(Current::new(self.place.part, &self.place.key, id))
    }
}

impl<V: Value> fmt::Debug for Occurrence<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.entry(), self.range())
    }
}

impl<'d, 't, V: Value> Scan<'d, 't, V> {
    pub(crate) fn new(view: &'d View<'d>, text: &'t [u8], plan: Arc<Plan>) -> Self {
        let folded = (!plan.folding.is_none()).then(|| {
            let (units, origins) = plan.folding.units_with_origins(text);
            FoldedText { units, origins, passed: 0, speller: Speller::at_the_start(plan.folding) }
        });
        Self {
            view,
            plan,
            text,
            folded,
            only_longest: false,
            is_partial: false,
            position: 0,
            found: VecDeque::new(),
            scratch: Scratch::default(),
            value: PhantomData,
        }
    }

    /// Keeps only the longest occurrence at the leftmost start, and goes on after its end. If case
    /// or accents are ignored, several keys may share that occurrence.
    #[must_use]
    pub fn longest(self) -> Self {
        Self { only_longest: true, ..self }
    }

    /// Says that more text will follow. The scan then stops at the first position where that could
    /// make a difference, and the next one has to start from its [`position`](Self::position).
    ///
    /// ```
    /// let set = colex::SetBuilder::from_iter(["New", "New York"]).build()?;
    /// let mut scan = set.scan("New Delhi, New Yo", &colex::Query::new())?.partial();
    /// assert_eq!(Vec::from_iter(scan.by_ref().map(|found| found.range())), [0..3]);
    /// assert_eq!(scan.position(), 11);
    /// # Ok::<(), colex::Error>(())
    /// ```
    #[must_use]
    pub fn partial(mut self) -> Self {
        self.is_partial = true;
        if let Some(folded) = &mut self.folded {
            // The last bytes may be the first of a character, and not the strays that they seem.
            let last = self.text.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
            if core::str::from_utf8(last).is_err_and(|error| error.error_len().is_none()) {
                self.text = &self.text[..self.text.len() - last.len()];
                folded.units.truncate(folded.units.len() - last.len());
            }
        }
        self
    }

    /// The first byte of the text from which it has not looked for keys.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Moves past the next start that has keys, and puts those in `found`. Returns `None` if there
    /// is no such start, or if it takes more text to tell.
    fn find_more(&mut self) -> Option<()> {
        let next_position = match &mut self.folded {
            Some(folded) => {
                let next = folded.keys_from(
                    self.view,
                    &mut self.position,
                    self.is_partial,
                    &mut self.found,
                );
                if folded.passed == folded.units.len() {
                    self.position = self.text.len();
                }
                next?
            }
            None => keys_from(
                self.view,
                self.text,
                &mut self.position,
                self.is_partial,
                &mut self.found,
            )?,
        };
        if self.plan.has_conditions() {
            self.found.retain(|place| self.plan.accepts(&place.key, &mut self.scratch));
        }
        self.position = next_position;
        if self.only_longest
            && let Some(longest) = self.found.back()
        {
            self.position = longest.range.end;
            self.found.retain(|place| place.range.end == self.position);
        }
        Some(())
    }
}

/// Moves `start` on to the next byte of `text` at which keys start, adds those to the empty `found`,
/// and returns the start after that.
fn keys_from<'d, 't>(
    view: &'d View<'d>,
    text: &'t [u8],
    start: &mut usize,
    is_partial: bool,
    found: &mut VecDeque<KeyInText<'d, 't>>,
) -> Option<usize> {
    dispatch!(|cpu| {
        while *start < text.len() {
            let mut later_parts = PartsAlong::new(view, &text[*start..]);
            let mut next_part = view.parts.first();
            let mut may_go_on = false;
            while let Some(part) = next_part {
                may_go_on |= keys_at(cpu, part, text, *start, is_partial, found);
                next_part = later_parts.next();
            }
            if may_go_on {
                found.clear();
                return None;
            } else if !found.is_empty() {
                return Some(*start + 1);
            }
            *start += 1;
        }
        None
    })
}

/// Adds the keys of `part` that `text` has at `start` to `found`, and says whether a key may go on
/// past the end of a text that `is_partial`.
#[inline(always)]
fn keys_at<'d, 't>(
    cpu: Cpu,
    part: &'d Part<'d>,
    text: &'t [u8],
    start: usize,
    is_partial: bool,
    found: &mut VecDeque<KeyInText<'d, 't>>,
) -> bool {
    let graph = part.keys.graph();
    let rest = &text[start..];
    let mut descent = Descent::new(&graph, rest);
    // A longer path runs in a circle, in a damaged file.
    while rest.len() - descent.rest().len() <= graph.longest_key() {
        with_fork!(graph, cpu, descent.node.vertex, |fork| {
            if let Some(len) = descent.key_at(&fork).filter(|&len| len > 0) {
                let range = start..start + len;
                let key = rest[..len].into();
                found.push_back(KeyInText { part, range, key, id: descent.node.id });
            }
            if descent.step(&fork, part.need()).is_none() {
                return is_partial && fork.stem().bytes().starts_with(descent.rest());
            }
        });
    }
    false
}

impl FoldedText {
    /// Like [`keys_from`], but it moves on to the next character, whether keys start there or not.
    fn keys_from<'d>(
        &mut self,
        view: &'d View<'d>,
        start: &mut usize,
        is_partial: bool,
        found: &mut VecDeque<KeyInText<'d, '_>>,
    ) -> Option<usize> {
        while self.passed < self.units.len() && self.origins[self.passed].start < *start {
            self.passed += 1;
        }
        let units = &self.units[self.passed..];
        let origins = &self.origins[self.passed..];
        if units.is_empty() {
            return None;
        }
        let first = origins.first()?;
        *start = first.start;
        // The accents of the last character may be still to come.
        let mut may_go_on = false;
        for part in &view.parts {
            let graph = part.keys.graph();
            let visit = |Spelling { bytes, spot, units: len }: Spelling<'_, Node>| {
                may_go_on |= is_partial && len >= units.len();
                let ends_a_character =
                    (1..=units.len()).contains(&len) && origins.get(len) != Some(&origins[len - 1]);
                if ends_a_character && graph.is_key(spot) {
                    let range = first.start..origins[len - 1].end;
                    found.push_back(KeyInText {
                        part,
                        range,
                        key: bytes.to_vec().into(),
                        id: spot.id,
                    });
                }
                true
            };
            let most = graph.automaton.summary.trie_nodes;
            self.speller.explore(&graph, graph.root_node(), units, most, visit);
        }
        if may_go_on {
            found.clear();
            return None;
        }
        sort_rarely_by(found.make_contiguous(), |a, b| {
            (a.range.end, &a.key).cmp(&(b.range.end, &b.key))
        });
        Some(first.end)
    }
}

impl<'d, 't, V: Value> Iterator for Scan<'d, 't, V> {
    type Item = Occurrence<'d, 't, V>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(place) = self.found.pop_front() {
                return Some(Occurrence { place, value: PhantomData });
            }
            self.find_more()?;
        }
    }
}

impl<V: Value> FusedIterator for Scan<'_, '_, V> {}

impl<V> fmt::Debug for Scan<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan").field("position", &self.position).finish_non_exhaustive()
    }
}
