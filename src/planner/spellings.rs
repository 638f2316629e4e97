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
        folding.units(text).collect()
    }
}

/// Whole characters that some key has, and that fold to the start of the pattern.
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
pub(crate) struct Speller<P> {
    folding: Folding,
    /// Whether a spelling may start with an accent that stands alone.
    leading_accents: bool,
    waiting: Vec<Waiting<P>>,
    /// The spelling that was visited last, and the number of its units.
    bytes: Vec<u8>,
    units: usize,
}

impl<P> Speller<P> {
    /// A speller of how keys start, which may be with an accent.
    pub fn at_the_start(folding: Folding) -> Self {
        Self { folding, leading_accents: true, waiting: Vec::new(), bytes: Vec::new(), units: 0 }
    }

    /// A speller of what keys contain. Accents before a spelling would only find its hits again.
    pub fn anywhere(folding: Folding) -> Self {
        Self { leading_accents: false, ..Self::at_the_start(folding) }
    }

    /// Calls `visit` with each spelling from `start`, the empty one first, and goes on from those
    /// for which it returns `true`. Returns `None` if it gives up after `most` of them.
    pub fn explore(
        &mut self,
        paths: &impl Paths<Spot = P>,
        start: P,
        pattern: &[Unit],
        most: u64,
        mut visit: impl FnMut(Spelling<'_, P>) -> bool,
    ) -> Option<()> {
        self.waiting.clear();
        self.bytes.clear();
        self.units = 0;
        let mut spot = start;
        for _ in 0..=most {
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
        let (spot, labels) = paths.open(spot, !self.folding.accents);
        let spot = &spot;
        let accent_may_follow = self.leading_accents || self.units > 0;
        if accent_may_follow && let Some(accents) = self.folding.variants(None) {
            self.follow(
                paths,
                spot,
                &accents.all,
                labels.intersection(accents.first_bytes),
                0,
                rest,
            );
        }
        let Some(&unit) = rest.first() else { return };
        match self.folding.variants(Some(unit)) {
            Some(variants) => {
                let bytes = labels.intersection(variants.first_bytes);
                self.follow(paths, spot, &variants.all, bytes, 0, rest);
            }
            None => {
                let itself = Variant::new(unit, unit.into());
                let bytes = labels.intersection(ByteSet::from_iter([itself.bytes()[0]]));
                self.follow(paths, spot, &[itself], bytes, 0, rest);
            }
        }
    }

    /// Follows those of `variants` whose byte number `depth` is one of `bytes`. Their bytes before
    /// that are all the same, and have led to `spot`.
    fn follow<G: Paths<Spot = P>>(
        &mut self,
        paths: &G,
        spot: &G::Open,
        variants: &[Variant],
        bytes: ByteSet,
        depth: usize,
        rest: &[Unit],
    ) {
        for byte in bytes {
            let first = variants.partition_point(|variant| variant.bytes()[depth] < byte);
            let end = variants.partition_point(|variant| variant.bytes()[depth] <= byte);
            let group = &variants[first..end];
            let fits = |variant: &&Variant| variant.folded.iter().zip(rest).all(|(a, b)| a == b);
            let Some(&last) = group.iter().find(fits) else { continue };
            let Some(spot) = paths.step(spot, byte) else { continue };
            if last.bytes().len() == depth + 1 {
                let units = self.units + last.folded.len();
                let bytes_before = self.bytes.len();
                self.waiting.push(Waiting { spot, units, last, bytes_before });
            } else {
                let bytes =
                    ByteSet::from_iter(group.iter().map(|variant| variant.bytes()[depth + 1]));
                let (spot, labels) = paths.open(spot, group.len() <= 2);
                self.follow(paths, &spot, group, bytes.intersection(labels), depth + 1, rest);
            }
        }
    }
}
