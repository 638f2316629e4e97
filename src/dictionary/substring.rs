//! Where a pattern occurs within the keys.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::entry::{Current, Source, entries};
use super::keys::Keys;
use super::search::{Budget, Search, SortedMatches, outermost};
use super::walker::{Direction, Walker};
use super::{Cursor, Value, View};
use crate::automaton::{Ends, Hit, State, Walk, count_paths};
use crate::matcher::{self, Everything, Literal, Matcher};
use crate::succinct::dispatch;

/// Spelling this many bytes of a hit's prefix costs about as much as a backward step.
const BYTES_PER_STEP: u64 = 8;

/// The questions that can be asked about one pattern.
///
/// Made by [`Dictionary::substring`](super::Dictionary::substring). Each starts with a pass over the
/// pattern that takes O(width) steps a byte, whatever the size of the dictionary. The empty pattern
/// is in every key, and at the end of every prefix.
///
/// ```
/// let set = colex::SetBuilder::from_iter(["banana", "band", "cabana"]).build()?;
/// let ana = set.substring("ana");
/// assert!(ana.exists());
/// assert_eq!(ana.count_nodes(), 3); // bana, banana, cabana
/// assert_eq!(ana.count_keys(), 2);
/// assert_eq!(ana.sorted_keys().collect::<Vec<_>>(), [b"banana", b"cabana"]);
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone)]
pub struct Substring<'d, 'p, V> {
    view: &'d View<'d>,
    pattern: &'p [u8],
    value: PhantomData<fn() -> V>,
}

impl<'d, 'p, V: Value> Substring<'d, 'p, V> {
    pub(super) fn new(view: &'d View<'d>, pattern: &'p [u8]) -> Self {
        Self { view, pattern, value: PhantomData }
    }

    fn walk(&self) -> Walk<'d> {
        let automaton = &self.view.keys.automaton;
        Walk::new(automaton, automaton.trail(self.pattern), Ends::Anywhere)
    }

    /// Whether any key contains the pattern. It takes no more than the pass over the pattern.
    pub fn exists(&self) -> bool {
        self.view.keys.automaton.occurs(self.pattern)
    }

    /// The number of trie nodes, that is of distinct prefixes of keys, that end in the pattern.
    ///
    /// It builds no strings, and takes at most one backward step for each byte of those prefixes.
    pub fn count_nodes(&self) -> u64 {
        let automaton = &self.view.keys.automaton;
        automaton.count_nodes(&automaton.trail(self.pattern))
    }

    /// Those trie nodes, lazily and in no particular order. Each takes time linear in its depth.
    pub fn nodes(&self) -> Nodes<'d, V> {
        Nodes { view: self.view, walk: self.walk(), value: PhantomData }
    }

    /// The keys that contain the pattern, each once, lazily and in no particular order.
    ///
    /// Each occurrence takes time linear in the length of its key, so the first keys come at once
    /// however many there are. All of them take little longer than listing the dictionary.
    pub fn keys(&self) -> Matches<'d, V> {
        let (walk, budget) = (self.walk(), Budget::new(&self.view.keys));
        let walker = Walker::new(self.view, Everything, Direction::Forwards, V::STORED);
        let literal = Literal::new(self.pattern, Ends::Anywhere);
        Matches {
            walker,
            index: Some(Index { walk, budget, literal, listed: Vec::new() }),
            rest: None,
        }
    }

    /// The keys of [`keys`](Self::keys) in byte order. The occurrences are found and sorted first.
    pub fn sorted_keys(&self) -> SortedMatches<'d, V> {
        SortedMatches::new(self.view, self.pattern, Ends::Anywhere)
    }

    /// The number of keys that contain the pattern, in no more time than it takes to list them.
    pub fn count_keys(&self) -> u64 {
        let (keys, mut hits) = (&self.view.keys, Vec::new());
        if Budget::new(keys).collect(keys, self.pattern, Ends::Anywhere, &mut hits).is_none() {
            return count_matches(
                keys,
                &Literal::new(self.pattern, Ends::Anywhere),
                [State::ROOT].into_iter(),
            );
        }
        let (mut counted, mut uncounted) = (0_u64, Vec::new());
        for hit in outermost(hits, Ends::Anywhere) {
            match hit {
                Hit::Span(span) => counted = counted.saturating_add(span.keys),
                Hit::Prefix(prefix) => uncounted.extend(keys.node(&prefix).map(|node| node.state)),
            }
        }
        counted.saturating_add(count_matches(keys, &Everything, uncounted.into_iter()))
    }
}

impl<V: Value> Copy for Substring<'_, '_, V> {}

impl<V> fmt::Debug for Substring<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Substring(\"{}\")", self.pattern.escape_ascii())
    }
}

/// The number of ways on from `states` to the end of a key that `matcher` accepts.
pub(super) fn count_matches<M: Matcher<State: Copy>>(
    keys: &Keys<'_>,
    matcher: &M,
    states: impl Iterator<Item = State>,
) -> u64 {
    let automaton = &keys.automaton;
    let starts = states.map(|state| (state, matcher.start()));
    let count = dispatch!(|cpu| {
        count_paths(
            starts,
            automaton.longest_key(),
            automaton.edges(),
            #[inline(always)]
            |(state, progress), next| {
                let (open, mut matches) = (automaton.open(cpu, state), 0);
                for index in 0..open.len() {
                    let slot = open.slot(index);
                    match slot.symbol.label().map(|label| matcher.step(&progress, label)) {
                        None => matches = u64::from(matcher.is_match(&progress)),
                        Some(Some(progress)) => next.push((automaton.target(cpu, slot), progress)),
                        Some(None) => {}
                    }
                }
                matches
            },
        )
    },);
    count.unwrap_or(0)
}

/// The trie nodes that end in a pattern. Made by [`Substring::nodes`].
#[derive(Clone)]
pub struct Nodes<'d, V> {
    view: &'d View<'d>,
    walk: Walk<'d>,
    value: PhantomData<fn() -> V>,
}

impl<V: Value> Nodes<'_, V> {
    /// Like `next`, but replaces `prefix` by the node's prefix, and so neither makes a cursor nor
    /// allocates one. Returns `false` at the end.
    pub fn next_prefix(&mut self, prefix: &mut Vec<u8>) -> bool {
        self.walk.next().map(|hit| self.view.keys.hit_into(hit, prefix)).is_some()
    }
}

impl<'d, V: Value> Iterator for Nodes<'d, V> {
    type Item = Cursor<'d, V>;

    fn next(&mut self) -> Option<Self::Item> {
        let cursor = Cursor::root(self.view).descend(self.view.keys.prefix_of(self.walk.next()?));
        cursor.or_else(|| self.walk.give_up())
    }
}

impl<V: Value> FusedIterator for Nodes<'_, V> {}

impl<V> fmt::Debug for Nodes<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Nodes").finish_non_exhaustive()
    }
}

/// The keys that contain a pattern, with their values. Made by [`Substring::keys`].
#[derive(Clone)]
pub struct Matches<'d, V> {
    /// Lists the keys below the latest hit.
    walker: Walker<'d, Everything>,
    /// Finds hits until its budget is spent,
    index: Option<Index<'d>>,
    /// and then this finds the other keys.
    rest: Option<Search<'d, V, Unlisted>>,
}

#[derive(Clone)]
struct Index<'d> {
    walk: Walk<'d>,
    budget: Budget,
    literal: Literal,
    /// The prefixes whose keys have been listed.
    listed: Vec<Vec<u8>>,
}

impl<'d, V: Value> Source<'d> for Matches<'d, V> {
    #[inline]
    fn advance(&mut self) -> bool {
        let view = self.walker.current().view;
        while let Some(index) = &mut self.index {
            if self.walker.advance() {
                return true;
            } else if index.budget.is_spent(&index.walk) {
                let rest =
                    self.index.take().map(|index| Unlisted::new(index.literal, index.listed));
                self.rest = rest.map(|rest| Search::under(view, rest, None));
            } else if let Some(hit) = index.walk.next() {
                // A key belongs to the first occurrence in it.
                let prefix = view.keys.prefix_of(hit);
                index.walk.charge(prefix.len() as u64 / BYTES_PER_STEP);
                let before = prefix
                    .split_last()
                    .and_then(|(_, before)| matcher::run(&index.literal, before));
                if !before.is_some_and(|matched| index.literal.is_match(&matched)) {
                    self.walker.start(&prefix);
                    index.listed.push(prefix);
                }
            } else {
                self.index = None;
            }
        }
        self.rest.as_mut().is_some_and(Source::advance)
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        self.rest.as_ref().map_or_else(|| self.walker.current(), Source::current)
    }
}

entries!([V: Value] Matches<'d, V>, V);

/// Matches the keys that contain a pattern and start with none of some prefixes.
#[derive(Clone)]
struct Unlisted {
    literal: Literal,
    /// Sorted.
    listed: Vec<Vec<u8>>,
}

/// The prefixes `start..end` that agree with the key's `depth` bytes so far. All zero if none does.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Candidates {
    start: usize,
    end: usize,
    depth: usize,
}

impl Unlisted {
    fn new(literal: Literal, mut listed: Vec<Vec<u8>>) -> Self {
        listed.sort_unstable();
        Self { literal, listed }
    }

    fn is_listed(&self, Candidates { start, end, depth }: Candidates) -> bool {
        start < end && self.listed[start].len() == depth
    }

    fn narrow(&self, Candidates { start, end, depth }: Candidates, byte: u8) -> Candidates {
        let prefixes = &self.listed[start..end];
        let less = prefixes.partition_point(|prefix| prefix.get(depth) < Some(&byte));
        let not_more = prefixes.partition_point(|prefix| prefix.get(depth) <= Some(&byte));
        if less < not_more {
            Candidates { start: start + less, end: start + not_more, depth: depth + 1 }
        } else {
            Candidates::default()
        }
    }
}

impl Matcher for Unlisted {
    type State = (usize, Candidates);

    fn start(&self) -> Self::State {
        (self.literal.start(), Candidates { start: 0, end: self.listed.len(), depth: 0 })
    }

    #[inline(always)]
    fn step(&self, &(matched, mut candidates): &Self::State, byte: u8) -> Option<Self::State> {
        if self.is_listed(candidates) {
            return None;
        } else if candidates.end > 0 {
            candidates = self.narrow(candidates, byte);
        }
        Some((self.literal.step(&matched, byte)?, candidates))
    }

    #[inline(always)]
    fn is_match(&self, (matched, candidates): &Self::State) -> bool {
        self.literal.is_match(matched) && !self.is_listed(*candidates)
    }
}
