//! Finding the spellings of a folded pattern that occur in the keys.
//!
//! `zolw` has millions of possible spellings, but a dictionary contains only a few. So spellings
//! are built one character at a time, and a spelling is dropped at the first byte that no key
//! continues with:
//!
//! ```text
//! z ─┬ o ── l            (no key goes on with w)
//! ż ─┼ o                 (none with l or ł)
//!    └ ó ── ł ── w       found
//! ```
//!
//! The same code works from the root of the trie, and from anywhere in a key through the substring
//! index.

use alloc::vec::Vec;

use crate::automaton::{BranchingPass, OpenTip, Tip};
use crate::fold::{self, Folding, Unit, Variant};
use crate::graph::{Graph, Node};
use crate::meter::{Meter, Steps};
use crate::support::byte_set::ByteSet;

/// Something that can follow bytes through the keys.
pub(crate) trait Paths {
    /// The position that some bytes lead to.
    type Spot;

    /// A position that has been prepared for taking steps.
    type Open;

    /// Opens `spot`, and returns a superset of the bytes that can follow it. `few` says that only a
    /// few bytes will be tried, so an exact set is not worth computing.
    fn open(&self, spot: Self::Spot, few: bool) -> (Self::Open, ByteSet);

    fn step(&self, from: &Self::Open, byte: u8) -> Option<Self::Spot>;

    fn longest_key(&self) -> usize;
}

/// Follows bytes from the start of the keys.
impl Paths for Graph<'_> {
    type Spot = Node;
    type Open = Node;

    fn open(&self, node: Node, few: bool) -> (Node, ByteSet) {
        (node, if few { ByteSet::ALL } else { self.labels_below(&node) })
    }

    fn step(&self, node: &Node, byte: u8) -> Option<Node> {
        self.child(node, byte)
    }

    fn longest_key(&self) -> usize {
        Graph::longest_key(self)
    }
}

/// Follows bytes from anywhere within the keys.
impl Paths for BranchingPass<'_> {
    type Spot = Tip;
    type Open = OpenTip;

    fn open(&self, tip: Tip, _: bool) -> (OpenTip, ByteSet) {
        let open = BranchingPass::open(self, tip);
        let labels = open.labels;
        (open, labels)
    }

    fn step(&self, tip: &OpenTip, byte: u8) -> Option<Tip> {
        BranchingPass::step(self, tip, byte)
    }

    fn longest_key(&self) -> usize {
        self.automaton.longest_key()
    }
}

/// Splits `text` into the units to find spellings of. Without folding, the units are bytes, so that
/// the text may start and end inside a character.
pub(crate) fn pattern_of(text: &[u8], folding: Folding) -> Vec<Unit> {
    if folding.is_none() {
        text.iter().copied().map(fold::stray).collect()
    } else {
        folding.components(text)
    }
}

/// A sequence of whole characters that occurs in a key and folds to the start of the pattern.
/// Inside a key, the first character may begin before the pattern does.
pub(crate) struct Spelling<'s, P> {
    pub bytes: &'s [u8],
    pub spot: &'s P,
    /// The number of units that the characters fold to. The last character may extend past the
    /// pattern.
    pub units: usize,
}

/// A spelling that has not been visited yet.
#[derive(Clone)]
struct Waiting<P> {
    spot: P,
    units: usize,
    /// The spelling's last character, and the number of bytes before it.
    last: Variant,
    bytes_before: usize,
}

/// Finds spellings, and reuses its buffers from one pattern to the next.
#[derive(Clone)]
pub(crate) struct Speller<'m, P> {
    folding: Folding,
    meter: &'m Meter,
    /// Whether spellings begin at the start of a key. If so, they may begin with an accent. If not,
    /// they may begin inside a character.
    starts_a_key: bool,
    waiting: Vec<Waiting<P>>,
    /// The most recently visited spelling, and its number of units.
    bytes: Vec<u8>,
    units: usize,
}

impl<'m, P> Speller<'m, P> {
    /// Returns a speller for the starts of keys.
    pub fn at_the_start(folding: Folding, meter: &'m Meter) -> Self {
        Self {
            folding,
            meter,
            starts_a_key: true,
            waiting: Vec::new(),
            bytes: Vec::new(),
            units: 0,
        }
    }

    /// Returns a speller for substrings of keys. It skips leading accents, which would only find
    /// the same hits again.
    pub fn anywhere(folding: Folding, meter: &'m Meter) -> Self {
        Self { starts_a_key: false, ..Self::at_the_start(folding, meter) }
    }

    /// Calls `visit` for each spelling from `start`, beginning with the empty one, and extends
    /// those for which it returns `true`. Each spelling is one step. Returns `None` if it gives up
    /// after `most` steps, or if the meter has stopped.
    pub fn explore(
        &mut self,
        paths: &impl Paths<Spot = P>,
        start: P,
        pattern: &[Unit],
        most: Steps,
        mut visit: impl FnMut(Spelling<'_, P>) -> bool,
    ) -> Option<()> {
        self.waiting.clear();
        self.bytes.clear();
        self.units = 0;
        let mut spot = start;
        let meter = self.meter;
        for _ in (0..=most.0).take_while(|_| meter.charge(Steps(1))) {
            let goes_on = visit(Spelling { bytes: &self.bytes, spot: &spot, units: self.units });
            if goes_on && self.units <= pattern.len() && self.bytes.len() < paths.longest_key() {
                self.extend(paths, spot, &pattern[self.units..]);
            }
            let Some(next) = self.waiting.pop() else { return Some(()) };
            self.bytes.truncate(next.bytes_before);
            self.bytes.extend_from_slice(next.last.bytes());
            spot = next.spot;
            self.units = next.units;
        }
        None
    }

    /// Queues the spellings that extend the current one by a character. The current spelling led to
    /// `spot`, and `rest` is the unmatched part of the pattern.
    fn extend(&mut self, paths: &impl Paths<Spot = P>, spot: P, rest: &[Unit]) {
        let open = paths.open(spot, !self.folding.accents);
        let (units, bytes_before) = (self.units, self.bytes.len());
        let found = &mut |spot, &last: &Variant| {
            self.waiting.push(Waiting {
                spot,
                units: units + last.folded.len(),
                last,
                bytes_before,
            });
        };
        if self.starts_a_key || units > 0 {
            follow_each(paths, &open, self.folding, None, rest, found);
        } else if let Some(later) = rest.first().and_then(|&unit| self.folding.later_variants(unit))
        {
            follow(
                paths,
                &open.0,
                &later.all,
                open.1.intersection(later.first_bytes),
                0,
                rest,
                found,
            );
        }
        if let Some(&unit) = rest.first() {
            follow_each(paths, &open, self.folding, Some(unit), rest, found);
        }
    }
}

/// From a `spot` with the given `labels`, follows each character whose components start with
/// `unit`, or each character without components if `unit` is `None`. Calls `found` for the
/// characters that occur in a key and whose components agree with `rest`.
pub(super) fn follow_each<G: Paths>(
    paths: &G,
    (spot, labels): &(G::Open, ByteSet),
    folding: Folding,
    unit: Option<Unit>,
    rest: &[Unit],
    found: &mut dyn FnMut(G::Spot, &Variant),
) {
    if let Some(variants) = folding.variants(unit) {
        let bytes = labels.intersection(variants.first_bytes);
        follow(paths, spot, &variants.all, bytes, 0, rest, found);
    } else if let Some(itself) = unit.map(Variant::itself) {
        let bytes = labels.intersection(ByteSet::from_iter([itself.bytes()[0]]));
        follow(paths, spot, &[itself], bytes, 0, rest, found);
    }
}

/// Follows the `variants` whose byte at index `depth` is in `bytes`. All of them share their
/// earlier bytes, which led to `spot`.
fn follow<G: Paths>(
    paths: &G,
    spot: &G::Open,
    mut variants: &[Variant],
    bytes: ByteSet,
    depth: usize,
    rest: &[Unit],
    found: &mut dyn FnMut(G::Spot, &Variant),
) {
    for byte in bytes {
        let first = variants.partition_point(|variant| variant.bytes()[depth] < byte);
        let len = variants[first..].partition_point(|variant| variant.bytes()[depth] == byte);
        let group;
        (group, variants) = variants[first..].split_at(len);
        let fits = |variant: &&Variant| variant.folded.iter().zip(rest).all(|(a, b)| a == b);
        let mut fitting = group.iter().filter(fits);
        if group.first().is_some_and(|variant| variant.bytes().len() == depth + 1) {
            // These variants are all the same character, which may contain the pattern's first unit
            // several times.
            for variant in fitting {
                paths.step(spot, byte).into_iter().for_each(|spot| found(spot, variant));
            }
        } else if fitting.next().is_some()
            && let Some(spot) = paths.step(spot, byte)
        {
            let next_bytes = group.iter().map(|variant| variant.bytes()[depth + 1]);
            let bytes = ByteSet::of_continuations(next_bytes);
            let (spot, labels) = paths.open(spot, group.len() <= 2);
            follow(paths, &spot, group, bytes.intersection(labels), depth + 1, rest, found);
        }
    }
}
