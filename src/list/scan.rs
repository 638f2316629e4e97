//! The keys that occur within a text.
//!
//! From each byte of the text, it goes down the trie as far as the text agrees with some key.

use alloc::{borrow::Cow, collections::VecDeque, sync::Arc};
use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use crate::Value;
use crate::entry::{Current, Entry};
use crate::fold::{self, Folding};
use crate::graph::{Descent, Fork, Need, Part, PartsAlong, View, with_fork};
use crate::meter::{Meter, Steps};
use crate::planner::FoldedTrie;
use crate::query::{Plan, Scratch};
use crate::succinct::{Cpu, dispatch};

/// An iterator over the occurrences of keys in a text, sorted by start, then by end, and then by
/// key.
///
/// Made by [`Dictionary::scan`](crate::Dictionary::scan).
#[derive(Clone)]
pub struct Scan<'d, 't, V> {
    view: &'d View<'d>,
    plan: Arc<Plan>,
    text: Text<'t>,
    /// Present if the query ignores case or accents.
    folded: Option<FoldedTrie<'d>>,
    only_longest: bool,
    /// The byte from which to look next.
    position: usize,
    /// The keys from the last start that have not been returned.
    found: VecDeque<KeyInText<'d, 't>>,
    scratch: Scratch,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone, Copy)]
struct Text<'t> {
    bytes: &'t [u8],
    /// Whether more will follow.
    is_partial: bool,
    /// Whether keys have to be whole words of it.
    has_words: bool,
    folding: Folding,
    /// Keys are looked for at the places before this.
    starts_before: usize,
}

impl Text<'_> {
    /// Whether a key may start or end at the place `at`.
    #[inline]
    fn allows(&self, at: usize) -> bool {
        #[cfg(feature = "unicode")]
        if self.has_words && at > 0 && at < self.bytes.len() {
            return crate::fold::words::is_boundary(self.bytes, at, self.folding);
        }
        let _ = at;
        true
    }
}

#[derive(Clone)]
struct KeyInText<'d, 't> {
    part: &'d Part<'d>,
    range: Range<usize>,
    key: Cow<'t, [u8]>,
    id: u64,
}

/// One occurrence of a key in a text. Made by [`Scan`].
#[derive(Clone)]
pub struct Occurrence<'d, 't, V> {
    place: KeyInText<'d, 't>,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value> Occurrence<'d, '_, V> {
    /// Returns the byte range of the text that the key matches.
    pub fn range(&self) -> Range<usize> {
        self.place.range.clone()
    }

    /// Returns the key as the dictionary spells it, with its value and id.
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
        let folded =
            (!plan.folding.is_none()).then(|| FoldedTrie::new(view, plan.folding, &plan.meter));
        let text = Text {
            bytes: text,
            is_partial: false,
            has_words: plan.boundary.is_of_words(),
            folding: plan.folding,
            starts_before: text.len(),
        };
        Self {
            view,
            plan,
            text,
            folded,
            only_longest: false,
            position: 0,
            found: VecDeque::new(),
            scratch: Scratch::default(),
            value: PhantomData,
        }
    }

    /// Keeps only the longest occurrence at the leftmost position, and then continues after its
    /// end. If case or accents are ignored, several keys may match that same range.
    #[must_use]
    pub fn longest(self) -> Self {
        Self { only_longest: true, ..self }
    }

    /// Declares that more text will follow, for scanning a stream. The scan then stops at the first
    /// position where further text could change the result. Start the next scan from its
    /// [`position`](Self::position).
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
        let text = &mut self.text;
        text.is_partial = true;
        if self.folded.is_some() || text.has_words {
            // The last bytes may be an unfinished character, and not invalid UTF-8.
            text.bytes = fold::without_unfinished_character(text.bytes);
            text.starts_before = text.bytes.len();
        }
        #[cfg(feature = "unicode")]
        if text.has_words {
            // The next scan takes its start for a boundary, so the last word is left to it.
            text.starts_before = fold::words::last_boundary(text.bytes, text.folding);
        }
        self
    }

    /// Returns the offset of the first byte at which the scan has not yet looked for keys.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Moves past the next start that has keys, and puts those in `found`. Returns `None` if there
    /// is no such start, if it takes more text to tell, or if the meter has stopped.
    fn find_more(&mut self) -> Option<()> {
        let (start, found) = (&mut self.position, &mut self.found);
        let meter = &self.plan.meter;
        let next_position = match &mut self.folded {
            Some(trie) => folded_keys_from(trie, self.text, start, found, meter)?,
            None => keys_from(self.view, self.text, start, found, meter)?,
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
    text: Text<'t>,
    start: &mut usize,
    found: &mut VecDeque<KeyInText<'d, 't>>,
    meter: &Meter,
) -> Option<usize> {
    dispatch!(|cpu| {
        while *start < text.starts_before {
            let mut later_parts = PartsAlong::new(view, &text.bytes[*start..]);
            let mut next_part = view.parts.first().filter(|_| text.allows(*start));
            let mut must_stop = next_part.is_none() && !meter.charge(Steps(1));
            while let Some(part) = next_part {
                must_stop |= keys_at(cpu, part, text, *start, found, meter);
                next_part = later_parts.next();
            }
            if must_stop {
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

/// Adds the keys of `part` that `text` has at `start` to `found`. Returns whether the scan has to
/// stop, because a key may continue past the end of a partial text or the meter has stopped.
#[inline(always)]
fn keys_at<'d, 't>(
    cpu: Cpu,
    part: &'d Part<'d>,
    text: Text<'t>,
    start: usize,
    found: &mut VecDeque<KeyInText<'d, 't>>,
    meter: &Meter,
) -> bool {
    let graph = part.keys.graph();
    let rest = &text.bytes[start..];
    let mut descent = Descent::new(&graph, rest);
    // A longer path runs in a circle, in a damaged file.
    while rest.len() - descent.rest().len() <= graph.longest_key() {
        with_fork!(graph, cpu, descent.node.vertex, |fork| {
            if let Some(len) =
                descent.key_at(&fork).filter(|&len| len > 0 && text.allows(start + len))
            {
                let range = start..start + len;
                let key = rest[..len].into();
                found.push_back(KeyInText { part, range, key, id: descent.node.id });
            }
            if descent.step(&fork, part.need()).is_none() {
                let steps = Steps::of_len(1 + rest.len() - descent.rest().len());
                return !meter.charge(steps)
                    || text.is_partial && fork.stem().bytes().starts_with(descent.rest());
            }
        });
    }
    false
}

/// Like [`keys_from`], for the characters of a text in which something is ignored.
fn folded_keys_from<'d>(
    trie: &mut FoldedTrie<'d>,
    text: Text<'_>,
    start: &mut usize,
    found: &mut VecDeque<KeyInText<'d, '_>>,
    meter: &Meter,
) -> Option<usize> {
    while let Some(first) = text.folding.character_from(text.bytes, *start)
        && first.start < text.starts_before
    {
        if !meter.charge(Steps::of_len(first.len())) {
            return None;
        }
        // The last character may take more text, whether or not a key starts with it so far.
        let mut may_go_on = first.end == text.bytes.len() && !text.has_words;
        if text.allows(first.start) {
            may_go_on |= folded_keys_at(trie, text, first.clone(), found, meter);
        }
        if may_go_on && text.is_partial {
            found.clear();
            *start = first.start;
            return None;
        } else if !found.is_empty() {
            return Some(first.end);
        }
        *start = first.end;
    }
    *start = text.starts_before;
    None
}

/// Adds the keys that `text` has from its character `first` on to `found`, and says whether it has
/// followed some key up to the text's last character.
fn folded_keys_at<'d>(
    trie: &mut FoldedTrie<'d>,
    text: Text<'_>,
    first: Range<usize>,
    found: &mut VecDeque<KeyInText<'d, '_>>,
    meter: &Meter,
) -> bool {
    let mut node = trie.root();
    let mut next = Some(first.clone());
    while let Some(character) =
        next.filter(|character| meter.charge(Steps::of_len(character.len())))
    {
        let mut units = fold::units(&text.bytes[character.clone()]);
        let Some(below) = units.try_fold(node, |node, (unit, _)| trie.descend(node, unit)) else {
            return false;
        };
        node = below;
        if !trie.keys(node).is_empty() && text.allows(character.end) {
            found.extend(trie.keys(node).iter().map(|key| KeyInText {
                part: key.part,
                range: first.start..character.end,
                key: key.key.clone().into(),
                id: key.id,
            }));
        }
        next = text.folding.character_from(text.bytes, character.end);
    }
    true
}

impl<'d, 't, V: Value> Iterator for Scan<'d, 't, V> {
    type Item = Occurrence<'d, 't, V>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.plan.meter.is_stopped() {
            if let Some(place) = self.found.pop_front() {
                return Some(Occurrence { place, value: PhantomData });
            }
            self.find_more()?;
        }
        None
    }
}

impl<V: Value> FusedIterator for Scan<'_, '_, V> {}

impl<V> fmt::Debug for Scan<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan").field("position", &self.position).finish_non_exhaustive()
    }
}
