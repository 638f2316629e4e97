//! The ways in which the keys spell a folded pattern.
//!
//! `zolw` has millions of spellings, but a dictionary has few of them. So they are tried a character
//! at a time, and a spelling is dropped at the first byte that no key goes on with:
//!
//! ```text
//! z ─┬ o ── l            (no key goes on with w)
//! ż ─┼ o                 (none with l or ł)
//!    └ ó ── ł ── w       found
//! ```
//!
//! That works alike from the root of the trie, and from anywhere through the substring index.

use alloc::vec::Vec;

use crate::automaton::{BranchingPass, OpenTip, Tip};
use crate::fold::{self, Folding, Unit, Variant};
use crate::graph::{Graph, Node};
use crate::meter::{Meter, Steps};
use crate::support::byte_set::ByteSet;

/// A way to follow bytes through the keys.
pub(crate) trait Paths {
    /// Where some bytes have led.
    type Spot;

    /// A spot from which steps can be taken.
    type Open;

    /// Opens `spot`, and returns the bytes that can follow it and perhaps others. If `few` of them
    /// will be tried, it need not find out.
    fn open(&self, spot: Self::Spot, few: bool) -> (Self::Open, ByteSet);

    fn step(&self, from: &Self::Open, byte: u8) -> Option<Self::Spot>;

    fn longest_key(&self) -> usize;
}

/// From the start of the keys.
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

/// From anywhere within the keys.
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

/// The units of `text` to find spellings of. If nothing is ignored they are its bytes, so that it
/// may start and end within a character.
pub(crate) fn pattern_of(text: &[u8], folding: Folding) -> Vec<Unit> {
    if folding.is_none() {
        text.iter().copied().map(fold::stray).collect()
    } else {
        folding.components(text)
    }
}

/// Whole characters that some key has, and that fold to the start of the pattern. Within a key, the first
/// may start before the pattern does.
pub(crate) struct Spelling<'s, P> {
    pub bytes: &'s [u8],
    pub spot: &'s P,
    /// The units that they fold to. The last character may go on past the end of the pattern.
    pub units: usize,
}

/// A spelling that has still to be visited.
#[derive(Clone)]
struct Waiting<P> {
    spot: P,
    units: usize,
    /// Its last character, and the number of bytes before that.
    last: Variant,
    bytes_before: usize,
}

/// Finds spellings. It keeps its buffers from one pattern to the next.
#[derive(Clone)]
pub(crate) struct Speller<'m, P> {
    folding: Folding,
    meter: &'m Meter,
    /// Whether a spelling starts a key. It may then start with an accent, and otherwise within a
    /// character.
    starts_a_key: bool,
    waiting: Vec<Waiting<P>>,
    /// The spelling that was visited last, and the number of its units.
    bytes: Vec<u8>,
    units: usize,
}

impl<'m, P> Speller<'m, P> {
    /// A speller of how keys start.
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

    /// A speller of what keys contain. Accents before a spelling would only find its hits again.
    pub fn anywhere(folding: Folding, meter: &'m Meter) -> Self {
        Self { starts_a_key: false, ..Self::at_the_start(folding, meter) }
    }

    /// Calls `visit` with each spelling from `start`, the empty one first, and goes on from those
    /// for which it returns `true`. Each spelling is one step. Returns `None` if it gives up, after
    /// `most` steps or because the meter has stopped.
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

    /// Adds the spellings that are one character longer than the last, which led to `spot`.
    /// `rest` is what that left of the pattern.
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

/// Follows each character whose components start with `unit`, or that has none, from a `spot` that has
/// `labels`. It calls `found` for those that lead somewhere, and whose components agree with `rest`.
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

/// Follows those of `variants` whose byte number `depth` is one of `bytes`. Their bytes before
/// that are all the same, and have led to `spot`.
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
            // These are one character, which may have the pattern's first unit several times.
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
