//! Where a pattern occurs within the keys.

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

/// The questions that can be asked about one pattern.
///
/// Made by [`Dictionary::substring`](crate::Dictionary::substring). Each starts with a pass over the
/// pattern that takes O(width) steps a byte in each part, whatever its size. The empty pattern
/// is in every key, and at the end of every prefix.
///
/// With the [tables for counting](crate::Stats::has_counts), that pass is all that it takes to count
/// the [nodes](Self::count_nodes), the [occurrences](Self::count_occurrences), and the keys of
/// [`with_suffix`](crate::Dictionary::with_suffix). Without them, a count finds the hits or walks the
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

    /// Whether any key contains the pattern. It takes no more than the pass over the pattern.
    pub fn exists(&self) -> bool {
        let mut parts = self.view.parts.iter().map(|part| &part.keys);
        parts.any(|keys| keys.may_contain(self.pattern) && keys.automaton.occurs(self.pattern))
    }

    /// The number of trie nodes, that is of distinct prefixes of keys, that end in the pattern.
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

    /// How often the pattern occurs in all keys together, overlapping occurrences included. The empty
    /// pattern occurs once more in a key than that has bytes. A larger number than `u64::MAX` gives that.
    pub fn count_occurrences(&self) -> u64 {
        let parts = 0..self.view.parts.len();
        parts.map(|index| self.count_occurrences_in_part(index)).fold(0, u64::saturating_add)
    }

    /// The same for the part with `index`. It serves the command's threads, and may change.
    #[doc(hidden)]
    pub fn count_occurrences_in_part(&self, index: usize) -> u64 {
        let part = self.view.parts.get(index);
        part.map_or(0, |part| {
            count_hits(&part.keys, self.pattern, Weighting::Occurrences, self.meter)
        })
    }

    /// Those trie nodes, lazily and in no particular order. Each takes time linear in the length of
    /// a key.
    pub fn nodes(&self) -> Nodes<'d, V> {
        Nodes::new(self.view, self.pattern, self.meter)
    }

    /// The keys that contain the pattern, each once, lazily and in no particular order.
    ///
    /// Each occurrence takes time linear in the length of its key, and the first keys come before the
    /// others have been found, however many there are. All of them take little longer than listing the dictionary.
    pub fn keys(&self) -> Matches<'d, V> {
        let plan = self.plan().without_highlights();
        Matches::of(Listing::new(self.view, plan.into(), Goal::ListInAnyOrder))
    }

    /// The keys of [`keys`](Self::keys) in byte order. Of a rare pattern, all occurrences are found first.
    pub fn sorted_keys(&self) -> SortedMatches<'d, V> {
        SortedMatches::of(Listing::new(self.view, self.plan().into(), Goal::ListInOrder))
    }

    /// The number of keys that contain the pattern. The tables for counting do not give this one. It
    /// finds the hits, or walks the automaton and turns back at the first match on each path.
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
