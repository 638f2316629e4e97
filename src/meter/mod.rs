//! Counting the work of a query, so that a caller can stop it.
//!
//! Every stage of a query *charges* the steps that it takes to one [`Meter`]. About every thousand
//! steps the meter polls the check of its [`Watchdog`]. Once that check has returned `true`, the meter
//! is *stopped* for good, and each stage behaves as if it had run out of keys:
//!
//! ```text
//! Watchdog::run ──> iterator ──> planner ──> index, walk, tests, decoding
//!      ^               │                             │ charge
//!      │               └──── is it stopped? ───>   Meter ──> the caller's check
//!      └── Err(Stopped), whatever the iterator gave ─┘
//! ```
//!
//! A stage that is cut short may hand wrong candidates to the next one. So each public iterator asks
//! the meter before it returns an entry, and the entries that it did return are correct.

mod steps;
mod strategy;
mod watchdog;

use alloc::{boxed::Box, sync::Arc};
use core::fmt;
use core::panic::AssertUnwindSafe;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub(crate) use steps::{Nanos, Steps};
pub use strategy::Strategy;
pub use watchdog::Watchdog;

use crate::support::verdict::{Verdict, ensure};
use crate::{Error, Result};

/// The steps between two polls of the check. They take from a few microseconds with the fast preset
/// to about a millisecond with the tiny one. A long stage charges at least this often.
pub(crate) const POLL_INTERVAL: Steps = Steps(1024);

/// Connects a query to a [`Watchdog`], which lends it to you in [`Watchdog::run`].
///
/// Pass it to [`Query::meter`](crate::Query::meter), or to the method of the same name on
/// [`AutocompleteOptions`](crate::AutocompleteOptions), [`Substring`](crate::Substring) or
/// [`xml::Query`](crate::xml::Query).
#[derive(Clone)]
pub struct Meter(Option<Arc<Shared>>);

/// What all the clones of a meter have in common.
struct Shared {
    /// The wrapper keeps the queries that hold a meter `UnwindSafe`.
    should_stop: AssertUnwindSafe<Box<dyn Fn() -> bool + Send + Sync>>,
    /// The number of calls of [`Watchdog::run`] in progress. Without one, the check is not polled.
    runs: AtomicUsize,
    /// The steps charged so far. Threads that race may lose a charge, which only delays a poll.
    steps: AtomicUsize,
    is_stopped: AtomicBool,
    strategy: Option<Strategy>,
}

impl Meter {
    /// Returns the meter of work that cannot be stopped. Charging it does nothing.
    pub(crate) fn none() -> &'static Self {
        static NONE: Meter = Meter(None);
        &NONE
    }

    /// Polls the watchdog's check now. Call this to make a long loop of your own stop too.
    ///
    /// # Errors
    ///
    /// Fails with [`Error::Stopped`] if the check has ever returned `true`.
    pub fn check(&self) -> Result<()> {
        if let Some(shared) = &self.0 {
            shared.poll();
        }
        self.result()
    }

    /// Like [`check`](Self::check), but without polling.
    pub(crate) fn result(&self) -> Result<()> {
        if self.is_stopped() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Adds `steps` to the work done, and returns whether the query may go on.
    #[inline]
    pub(crate) fn charge(&self, steps: Steps) -> bool {
        self.0.as_ref().is_none_or(|shared| shared.charge(steps))
    }

    /// Like [`charge`](Self::charge), for the code that decodes and checks a structure at once.
    pub(crate) fn verdict(&self, steps: Steps) -> Verdict {
        ensure(self.charge(steps), "the query was stopped")
    }

    /// Charges for iteration `number` of a loop that is too tight to charge each by itself.
    #[inline(always)]
    pub(crate) fn charge_iteration(&self, number: usize) -> Result<()> {
        if (number + 1).is_multiple_of(POLL_INTERVAL.0 as usize) && !self.charge_interval() {
            return Err(Error::Stopped);
        }
        Ok(())
    }

    /// This is out of line so that the tight loop keeps its variables in registers.
    #[cold]
    #[inline(never)]
    fn charge_interval(&self) -> bool {
        self.charge(POLL_INTERVAL)
    }

    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.0.as_ref().is_some_and(|shared| shared.is_stopped.load(Relaxed))
    }

    /// Whether anything can stop the query.
    #[cfg(feature = "regex")]
    pub(crate) fn can_stop(&self) -> bool {
        self.0.is_some()
    }

    /// Returns the strategy that a test has forced on the planner, if there is one.
    #[inline]
    pub(crate) fn forced_strategy(&self) -> Option<Strategy> {
        self.0.as_ref().filter(|_| cfg!(feature = "internals"))?.strategy
    }
}

impl Shared {
    #[inline(never)]
    fn charge(&self, steps: Steps) -> bool {
        let interval = POLL_INTERVAL.0 as usize;
        let steps = usize::try_from(steps.0).unwrap_or(usize::MAX);
        let before = self.steps.load(Relaxed);
        self.steps.store(before.wrapping_add(steps), Relaxed);
        if steps >= interval - before % interval {
            self.poll();
        }
        !self.is_stopped.load(Relaxed)
    }

    fn poll(&self) {
        if self.runs.load(Relaxed) > 0 && !self.is_stopped.load(Relaxed) && (self.should_stop.0)() {
            self.is_stopped.store(true, Relaxed);
        }
    }
}

impl Default for Meter {
    /// Returns a meter that never stops a query.
    fn default() -> Self {
        Self(None)
    }
}

/// Two meters are equal if they belong to the same watchdog.
impl PartialEq for Meter {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl Eq for Meter {}

impl fmt::Debug for Meter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Meter").finish_non_exhaustive()
    }
}
