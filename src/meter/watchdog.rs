//! The public way to stop queries.

use alloc::{boxed::Box, sync::Arc};
use core::panic::AssertUnwindSafe;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Meter, Shared, Strategy};
use crate::Result;

/// Stops queries at a deadline, or when they are cancelled.
///
/// Do the queries inside [`run`](Self::run), and give each the [`Meter`] that `run` lends you. If the
/// watchdog stops them, `run` returns [`Error::Stopped`](crate::Error::Stopped) in place of your
/// result, so an incomplete result cannot be mistaken for a complete one.
///
/// ```
/// use std::time::Duration;
///
/// use colex::{Query, SetBuilder, Watchdog};
///
/// let paths = SetBuilder::from_iter(["bin/ls", "lib/libc.so", "lib/libm.so"]).build()?;
/// let page = Watchdog::timeout(Duration::from_secs(5)).run(|meter| {
///     let query = Query::new().glob("lib/*.so").meter(meter);
///     Ok(paths.find(&query)?.take(10).collect::<Vec<_>>())
/// })?;
/// assert_eq!(page.len(), 2);
/// # Ok::<(), colex::Error>(())
/// ```
///
/// The default watchdog never stops anything, and costs nothing.
#[derive(Clone, Debug, Default)]
pub struct Watchdog {
    meter: Meter,
}

impl Watchdog {
    /// Returns a watchdog that stops its queries as soon as `should_stop` returns `true`.
    ///
    /// The queries call it on their own threads, typically many times a millisecond, so it should be
    /// about as cheap as reading a clock.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let cancelled = Arc::new(AtomicBool::new(false));
    /// let flag = cancelled.clone();
    /// let watchdog = colex::Watchdog::new(move || flag.load(Ordering::Relaxed));
    ///
    /// cancelled.store(true, Ordering::Relaxed);
    /// assert!(matches!(watchdog.run(|_| Ok(())), Err(colex::Error::Stopped)));
    /// ```
    pub fn new(should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self::with(Box::new(should_stop), None)
    }

    /// Returns a watchdog that stops its queries once `timeout` has passed, counted from now.
    #[cfg(feature = "std")]
    pub fn timeout(timeout: std::time::Duration) -> Self {
        let start = std::time::Instant::now();
        Self::new(move || start.elapsed() >= timeout)
    }

    fn with(should_stop: Box<dyn Fn() -> bool + Send + Sync>, strategy: Option<Strategy>) -> Self {
        let shared = Shared {
            should_stop: AssertUnwindSafe(should_stop),
            runs: 0.into(),
            steps: 0.into(),
            is_stopped: false.into(),
            strategy,
        };
        Self { meter: Meter(Some(Arc::new(shared))) }
    }

    /// Calls `work`, and returns its result unless the watchdog has stopped it.
    ///
    /// The check is polled first, and then only until `work` returns. So if `work` returns an
    /// iterator, take its entries in further calls of `run`.
    ///
    /// # Errors
    ///
    /// Fails with [`Error::Stopped`](crate::Error::Stopped) if the check has returned `true`, in this
    /// call or in an earlier one. A stopped query cannot be resumed.
    pub fn run<T>(&self, work: impl FnOnce(&Meter) -> Result<T>) -> Result<T> {
        let _run = self.meter.0.as_ref().map(|shared| Run::start(&shared.runs));
        self.meter.check()?;
        let outcome = work(&self.meter);
        self.meter.result().and(outcome)
    }
}

/// For the project's own tests.
#[cfg(feature = "internals")]
#[doc(hidden)]
impl Watchdog {
    /// Returns a watchdog that never stops its queries, and overrides their planner.
    pub fn forcing(strategy: Strategy) -> Self {
        Self::with(Box::new(|| false), Some(strategy))
    }

    /// Returns the steps that its queries have charged.
    pub fn steps(&self) -> u64 {
        self.meter.0.as_ref().map_or(0, |shared| shared.steps.load(Relaxed) as u64)
    }
}

/// Counts a call of [`Watchdog::run`] until it returns or unwinds.
struct Run<'a>(&'a AtomicUsize);

impl<'a> Run<'a> {
    fn start(runs: &'a AtomicUsize) -> Self {
        runs.fetch_add(1, Relaxed);
        Self(runs)
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}
