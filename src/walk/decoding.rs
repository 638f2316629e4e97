//! Deciding when a walk over a packed dictionary should decode it.
//!
//! Decoding processes the whole automaton, and then makes each step about three times faster. We do
//! not know how long a walk will be when it starts. So the walk is *reviewed* from time to time,
//! and the keys that it has passed since the last review give an estimate of the remaining steps.

use alloc::sync::Arc;

use super::cost;
use crate::flat::Decoded;
use crate::graph::{Graph, Keys};
use crate::meter::{Meter, Steps};

/// A walk over a few keys ends before its first review.
const FIRST_REVIEW: Steps = Steps(1024);

/// Tracks whether one walk reads a part in its packed or its decoded form.
#[derive(Clone)]
pub(crate) struct Decoding {
    /// The flat form, once the walk has decoded the part.
    decoded: Option<Arc<Decoded>>,
    /// The step count at which the next review is due, or `None` if the walk will not decode.
    next_review: Option<Steps>,
    /// The steps taken and the keys remaining at the last review, if those were known.
    last_review: Option<(Steps, u64)>,
}

impl Decoding {
    pub fn if_it_pays() -> Self {
        Self { next_review: Some(FIRST_REVIEW), ..Self::never() }
    }

    pub fn never() -> Self {
        Self { decoded: None, next_review: None, last_review: None }
    }

    /// Returns the state for another walk over the same part, which reuses what this one has decoded.
    pub fn for_next_walk(&self) -> Self {
        if self.decoded.is_some() { self.clone() } else { Self::if_it_pays() }
    }

    #[inline(always)]
    pub(super) fn graph<'a>(&'a self, keys: &'a Keys<'a>) -> Graph<'a> {
        keys.graph_with(self.decoded.as_deref())
    }

    /// If a review is due, reviews a walk that has taken `steps` in total. Returns whether the
    /// review decoded the `keys`. `keys_ahead` estimates how many keys the walk still has to pass.
    pub(super) fn review(
        &mut self,
        keys: &Keys<'_>,
        steps: Steps,
        keys_ahead: &dyn Fn() -> Option<u64>,
        meter: &Meter,
    ) -> bool {
        if self.next_review.take_if(|due| *due <= steps).is_none() || !keys.may_decode() {
            return false;
        }
        let now = keys_ahead().map(|keys_ahead| (steps, keys_ahead));
        let steps_ahead = self.last_review.zip(now).map(|((steps_before, before), (_, now))| {
            // Assume that the remaining keys take as many steps each as the most recent ones.
            (steps - steps_before) * now / before.saturating_sub(now).max(1)
        });
        if !cost::decoding_pays(keys, steps, steps_ahead) {
            // The gaps grow by half, so that there are few reviews and none comes much too late.
            self.next_review = Some(steps + steps / 2);
            self.last_review = now;
            return false;
        }
        // If the file is damaged or the meter stops, the walk stays in the packed form.
        self.decoded = Decoded::new(&keys.automaton, meter).ok().map(Arc::new);
        self.decoded.is_some()
    }
}
