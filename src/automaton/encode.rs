//! Writing the sections that every automaton has.

use alloc::{vec, vec::Vec};

use super::back_edges::{BackEdge, BackEdges};
use super::shape::Shape;
use super::{Automaton, Summary, Symbol, SymbolCoding};
use crate::container::{Encoded, FieldsMut};
use crate::support::sorting::counts_to_starts;
use crate::support::verdict::ensure;

/// An automaton in plain lists, in the order of the file.
#[derive(Default)]
pub(crate) struct SlotList {
    /// The number of slots of each state: at least one.
    pub slot_counts: Vec<u16>,
    pub symbols: Vec<Symbol>,
    /// The target of each back edge, in edge order.
    pub back_targets: Vec<u32>,
}

impl SlotList {
    /// The back edges, unless they or the tree edges break the rules of the format.
    pub(super) fn back_edges(&self) -> Result<Vec<BackEdge>, &'static str> {
        let mut next = [0_usize; Symbol::COUNT];
        for symbol in &self.symbols {
            next[symbol.index()] += 1;
        }
        counts_to_starts(&mut next);
        let tree_edges = next[Symbol::back(0).index()];
        let edges = next[Symbol::ACCEPT.index()];
        let one_each = tree_edges == self.slot_counts.len().saturating_sub(1);
        ensure(one_each, "there is not one tree edge for each state but the root")?;
        let counted = edges - tree_edges == self.back_targets.len();
        ensure(counted, "there is not one target for each back edge")?;

        let mut back_edges = vec![BackEdge::default(); self.back_targets.len()];
        for &symbol in &self.symbols {
            if symbol.is_back()
                && let Some(label) = symbol.label()
            {
                let number = next[symbol.index()] - tree_edges;
                let next_state = next[Symbol::tree(label).index()] as u32 + 1;
                back_edges[number] = BackEdge { target: self.back_targets[number], next_state };
            }
            next[symbol.index()] += 1;
        }
        let follows = back_edges.iter().all(|edge| (1..edge.next_state).contains(&edge.target));
        ensure(follows, "a back edge comes before its target's tree edge")?;
        Ok(back_edges)
    }

    /// The sections of the slots.
    pub fn sections(&self, coding: SymbolCoding) -> crate::Result<[Encoded; 3]> {
        let edges =
            self.back_edges().map_err(|problem| crate::Error::in_section("chains", problem))?;
        let states = self.slot_counts.len();
        let shape = FieldsMut::collect(|out| Shape::write(out, &self.slot_counts));
        let chains =
            FieldsMut::collect(|out| BackEdges::write(out, states, &edges, coding.escape_cost()));
        Ok([
            coding.section(&self.symbols),
            Encoded { name: "shape", encoding: Automaton::ENCODING, bytes: shape },
            Encoded { name: "chains", encoding: Automaton::ENCODING, bytes: chains },
        ])
    }
}

impl Automaton<'_> {
    /// The encoding tag of the sections `shape` and `chains`.
    pub(super) const ENCODING: u16 = 2;
}

impl Summary {
    #[cfg(feature = "build")]
    pub fn write(self, out: &mut FieldsMut) {
        for field in [self.keys, self.trie_nodes, self.longest_key, self.width] {
            out.u64(field);
        }
    }
}
