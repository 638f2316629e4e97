//! Finding the hits of one pattern through the substring index, in either form.

use alloc::vec::Vec;

use super::keys::Keys;
use crate::automaton::{BackwardPass, Ends, Hits, PackedEntrances, Trail};
use crate::flat::InEdges;
use crate::meter::Steps;

/// The [`BackwardPass`] of a pattern, which has the documentation of these methods.
#[derive(Clone)]
pub(crate) enum Locator<'d> {
    Flat(BackwardPass<'d, &'d InEdges<'d>>),
    Packed(BackwardPass<'d, PackedEntrances<'d>>),
}

/// Evaluates `$body` with the `$pass` that `$locator` holds.
macro_rules! with_pass {
    ($locator:expr, |$pass:ident| $body:expr) => {
        match $locator {
            Locator::Flat($pass) => $body,
            Locator::Packed($pass) => $body,
        }
    };
}

impl<'d> Locator<'d> {
    pub fn new(keys: &'d Keys<'d>, pattern: &[u8], ends: Ends) -> Self {
        Self::along(keys, keys.automaton.trail(pattern), ends)
    }

    /// Starts where the forward pass has left `trail`.
    pub fn along(keys: &'d Keys<'d>, trail: Trail, ends: Ends) -> Self {
        let automaton = &keys.automaton;
        match &keys.in_edges {
            Some(in_edges) => Self::Flat(BackwardPass::new(automaton, in_edges, trail, ends)),
            None => {
                let entrances = PackedEntrances::new(automaton);
                Self::Packed(BackwardPass::new(automaton, entrances, trail, ends))
            }
        }
    }

    pub fn pattern(&self) -> Vec<u8> {
        with_pass!(self, |pass| pass.pattern())
    }

    pub fn is_finished(&self) -> bool {
        with_pass!(self, |pass| pass.is_finished())
    }

    pub fn round(&mut self, hits: &mut Hits) {
        with_pass!(self, |pass| pass.round(hits));
    }

    pub fn give_up(&mut self) {
        with_pass!(self, |pass| pass.give_up());
    }

    pub fn steps(&self) -> Steps {
        Steps(with_pass!(self, |pass| pass.steps()))
    }

    pub fn least_steps_ahead(&self) -> Steps {
        Steps(with_pass!(self, |pass| pass.least_steps_ahead()))
    }

    pub fn likely_steps_ahead(&self, all_hits: u64) -> Steps {
        Steps(with_pass!(self, |pass| pass.likely_steps_ahead(all_hits)))
    }
}
