//! Searching for one exact substring.

use core::{fmt, marker::PhantomData};

use super::found::{Listing, Matches, SortedMatches};
use super::nodes::Nodes;
use crate::Value;
use crate::automaton::{Ends, Weighting};
use crate::entry::Source;
use crate::graph::{View, shared_prefix};
use crate::matcher::Literal;
use crate::meter::Meter;
use crate::planner::{Goal, count_hits};
use crate::query::{Plan, Relation};

/// A substring search. Use it to test for, count or list the matches of one exact pattern.
///
/// Made by [`Dictionary::substring`](crate::Dictionary::substring). Every method starts with a pass
/// over the pattern, which takes O(width) steps per byte in each part, regardless of the part's
/// size. The empty pattern occurs in every key, and at the end of every prefix. To combine the
/// pattern with other conditions or to ignore case, use
/// [`Dictionary::find`](crate::Dictionary::find).
///
/// If the dictionary has [counting tables](crate::Stats::has_counts), that pass is enough to count
/// the [nodes](Self::count_nodes), the [occurrences](Self::count_occurrences) and the keys of
/// [`with_suffix`](crate::Dictionary::with_suffix). Otherwise a count finds all hits or walks the
/// automaton once, whichever is quicker.
///
/// ```
/// let set = colex::SetBuilder::from_iter(["banana", "band", "cabana"]).build()?;
/// let ana = set.substring("ana");
/// assert!(ana.exists());
/// assert_eq!(ana.count_nodes(), 3); // bana, banana, cabana
/// assert_eq!(ana.count_keys(), 2);
/// assert_eq!(ana.count_occurrences(), 3);
/// assert_eq!(ana.sorted_keys().collect::<Vec<_>>(), [b"banana", b"cabana"]);
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone)]
pub struct Substring<'d, 'p, V> {
    view: &'d View<'d>,
    pattern: &'p [u8],
    meter: &'p Meter,
    value: PhantomData<fn() -> V>,
}

impl<'d, 'p, V: Value> Substring<'d, 'p, V> {
    pub(crate) fn new(view: &'d View<'d>, pattern: &'p [u8]) -> Self {
        Self { view, pattern, meter: Meter::none(), value: PhantomData }
    }

    /// Lets a [`Watchdog`](crate::Watchdog) stop the counts and the listings.
    #[must_use]
    pub fn meter(self, meter: &'p Meter) -> Self {
        Self { meter, ..self }
    }

    /// Returns whether any key contains the pattern. This needs only the pass over the pattern.
    pub fn exists(&self) -> bool {
        let mut parts = self.view.parts.iter().map(|part| &part.keys);
        parts.any(|keys| keys.may_contain(self.pattern) && keys.automaton.occurs(self.pattern))
    }

    /// Counts the trie nodes that end in the pattern. A trie node is a distinct prefix of a key.
    pub fn count_nodes(&self) -> u64 {
        let literal = Literal::new(self.pattern, Ends::AtKey);
        let mut count = 0_u64;
        let mut before = None;
        for part in &self.view.parts {
            let in_part = count_hits(&part.keys, self.pattern, Weighting::Nodes, self.meter);
            let shared = before.replace(part).map(|before| shared_prefix(before, part));
            let counted_before = shared.map_or(0, |prefix| literal.ends_in(prefix).count());
            count = count.saturating_add(in_part.saturating_sub(counted_before as u64));
        }
        count
    }

    /// Counts the occurrences of the pattern in all keys, including overlapping ones. In a key of n
    /// bytes, the empty pattern occurs n + 1 times. The result saturates at `u64::MAX`.
    pub fn count_occurrences(&self) -> u64 {
        let parts = 0..self.view.parts.len();
        parts.map(|index| self.count_occurrences_in_part(index)).fold(0, u64::saturating_add)
    }

    /// Counts the occurrences in the part with `index`. The command uses this to count on several
    /// threads, and it may change in any release.
    #[doc(hidden)]
    pub fn count_occurrences_in_part(&self, index: usize) -> u64 {
        let part = self.view.parts.get(index);
        part.map_or(0, |part| {
            count_hits(&part.keys, self.pattern, Weighting::Occurrences, self.meter)
        })
    }

    /// Returns the trie nodes that end in the pattern, lazily and in no particular order. Each
    /// takes time linear in the length of a key.
    pub fn nodes(&self) -> Nodes<'d, V> {
        Nodes::new(self.view, self.pattern, self.meter)
    }

    /// Returns each key that contains the pattern once, lazily and in no particular order.
    ///
    /// Each occurrence takes time linear in the length of its key. The first keys arrive quickly,
    /// however many matches there are. Even a pattern that is in every key takes little longer than
    /// listing the dictionary.
    pub fn keys(&self) -> Matches<'d, V> {
        let plan = self.plan().without_highlights();
        Matches::of(Listing::new(self.view, plan.into(), Goal::ListInAnyOrder))
    }

    /// Like [`keys`](Self::keys), but in byte order. For a rare pattern, all occurrences are found
    /// before the first key is returned.
    pub fn sorted_keys(&self) -> SortedMatches<'d, V> {
        SortedMatches::of(Listing::new(self.view, self.plan().into(), Goal::ListInOrder))
    }

    /// Counts the keys that contain the pattern. The counting tables do not help here. It either
    /// finds all hits, or walks the automaton and backtracks at the first match on each path.
    pub fn count_keys(&self) -> u64 {
        Listing::new(self.view, self.plan().into(), Goal::Count).count_rest()
    }

    fn plan(&self) -> Plan {
        Plan::literal(Relation::Contains, self.pattern, self.meter)
    }
}

impl<V: Value> Copy for Substring<'_, '_, V> {}

impl<V> fmt::Debug for Substring<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Substring(\"{}\")", self.pattern.escape_ascii())
    }
}
