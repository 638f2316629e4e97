//! Reading every state of the automaton in order.
//!
//! A query finds one slot with a rank, which takes a hundred instructions or more. Here the slots
//! come in order, so a counter for each symbol takes the place of the rank.

use alloc::{vec, vec::Vec};

use super::{Automaton, Edge, Symbol};
use crate::meter::Meter;
use crate::succinct::dispatch;
use crate::{Error, Result};

/// The most slots of an automaton that can be decoded. States and edges are then numbered by `u32`.
const MAX_DECODED: u64 = u32::MAX as u64;

/// One state, decoded.
#[derive(Clone, Copy)]
pub(crate) struct DecodedState<'e> {
    pub accepts: bool,
    /// Whether more than one edge enters it.
    pub shared: bool,
    /// By ascending label. Their targets are states.
    pub edges: &'e [Edge],
}

/// Upper bounds on what [unpacking](crate::flat) will make, which are known without decoding. They
/// tell a query whether it can decode the automaton within its limit on memory.
pub(crate) struct MostJunctions {
    /// The states that are the root, accept, branch or are shared.
    pub junctions: u64,
    /// The edges that leave them.
    pub strands: u64,
}

impl Automaton<'_> {
    pub fn most_junctions(&self) -> MostJunctions {
        let accepting = self.slot_count().saturating_sub(self.edges());
        let branching = self.slot_count() - self.states();
        let junctions =
            (1 + accepting + branching + self.back_edges.shared_states()).min(self.states());
        MostJunctions { junctions, strands: self.edges().saturating_sub(self.states() - junctions) }
    }

    /// The most bytes that [`decode`](Self::decode) takes for the symbols.
    pub fn memory_to_decode_symbols(&self) -> u64 {
        self.symbols.decoding_memory()
    }

    /// Calls `visit` with each state, from the root on.
    ///
    /// If it succeeds, then even on a damaged file every target exists, no edge enters the root,
    /// and exactly one edge enters each other state that is not shared. There may still be cycles.
    #[inline(always)]
    pub fn decode(&self, meter: &Meter, mut visit: impl FnMut(DecodedState<'_>)) -> Result<()> {
        if self.slot_count() > MAX_DECODED {
            return Err(Error::TooLarge { what: "edges to unpack", limit: MAX_DECODED });
        }
        dispatch!(|_| {
            let mut decoder = StateDecoder::new(self, meter)?;
            let mut edges = [Edge::default(); 256];
            let mut state = 0;
            self.shape.for_each_state(
                #[inline(always)]
                |slots| {
                    meter.charge_iteration(state)?;
                    let (accepts, degree) = decoder.next_state(slots as usize, &mut edges)?;
                    let shared = decoder.shared[state / 64] >> (state % 64) & 1 == 1;
                    visit(DecodedState { accepts, shared, edges: &edges[..degree] });
                    state += 1;
                    Ok(())
                },
            )?;
            decoder.finish()
        })
    }
}

struct StateDecoder<'a> {
    automaton: &'a Automaton<'a>,
    meter: &'a Meter,
    /// The symbols of the pieces read so far, of which the first `used` are done with.
    symbols: Vec<Symbol>,
    used: usize,
    next_piece: usize,
    /// For each symbol, the position of its first slot, and that of its next one.
    first_positions: [u64; Symbol::COUNT],
    next_positions: [u64; Symbol::COUNT],
    /// The target of each back edge.
    back_targets: Vec<u32>,
    /// A bit for each state that a back edge enters.
    shared: Vec<u64>,
}

fn damaged(problem: &str) -> Error {
    Error::in_section("symbols", problem)
}

impl<'a> StateDecoder<'a> {
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn new(automaton: &'a Automaton<'a>, meter: &'a Meter) -> Result<Self> {
        let back_targets = automaton.back_edges.all_targets();
        let mut shared = vec![0; automaton.states().div_ceil(64) as usize];
        meter.check()?;
        for &target in &back_targets {
            if target == 0 || u64::from(target) >= automaton.states() {
                return Err(Error::in_section("chains", "a back edge has no valid target"));
            }
            shared[target as usize / 64] |= 1 << (target % 64);
        }

        let first_positions = automaton.symbols.first_positions();
        let starts = [Symbol::tree(0), Symbol::back(0), Symbol::ACCEPT]
            .map(|symbol| first_positions[symbol.index()]);
        if starts != [0, automaton.tree_edges(), automaton.edges()] {
            return Err(damaged("the numbers of tree edges and back edges are wrong"));
        }
        Ok(Self {
            automaton,
            meter,
            symbols: Vec::new(),
            used: 0,
            next_piece: 0,
            next_positions: first_positions,
            first_positions,
            back_targets,
            shared,
        })
    }

    /// Reads a state with `slots` slots into `edges`. Returns whether it accepts, and its degree.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn next_state(&mut self, slots: usize, edges: &mut [Edge; 256]) -> Result<(bool, usize)> {
        if self.used + slots > self.symbols.len() {
            self.symbols.drain(..self.used);
            self.used = 0;
            self.automaton.symbols.decode_piece(self.next_piece, &mut self.symbols, self.meter);
            self.next_piece += 1;
        }
        let Some(symbols) = self.symbols.get(self.used..self.used + slots) else {
            return Err(damaged("the states have more slots than there are"));
        };
        self.used += slots;

        let accepts = symbols.first() == Some(&Symbol::ACCEPT);
        let symbols = &symbols[usize::from(accepts)..];
        let mut least_label = 0;
        let mut valid = symbols.len() <= edges.len();
        for (edge, &symbol) in edges.iter_mut().zip(symbols) {
            let position = self.next_positions[symbol.index()];
            self.next_positions[symbol.index()] = position.wrapping_add(1);
            // The tree edges come first among the positions, and enter the states from 1 on.
            let back_edge = position.wrapping_sub(self.automaton.tree_edges());
            let target = match self.back_targets.get(back_edge as usize) {
                Some(&target) => target,
                None => position.wrapping_add(1) as u32,
            };
            *edge = Edge { label: symbol.0 as u8, target };
            valid &= !symbol.is_accept() & (symbol.0 % 256 >= least_label);
            valid &= u64::from(target) < self.automaton.states();
            least_label = symbol.0 % 256 + 1;
        }
        if !valid {
            return Err(damaged("a state's labels do not ascend, or a target does not exist"));
        }
        Ok((accepts, symbols.len()))
    }

    /// Checks that each position was given to exactly one edge.
    fn finish(self) -> Result<()> {
        let edge_symbols = Symbol::ACCEPT.index();
        if self.next_positions[..edge_symbols] != self.first_positions[1..=edge_symbols] {
            return Err(damaged("a symbol's first position is wrong"));
        }
        Ok(())
    }
}
