//! Timeouts and cancellation.

use std::ffi::{c_int, c_void};
use std::time::{Duration, Instant};

use library::Watchdog;

use crate::status::{COLEX_OK, Outcome};

/// Returns anything but 0 to stop a query. It is called many times a millisecond, on the thread that
/// is running the query, and must neither throw nor call colex.
pub type colex_stop_check = Option<unsafe extern "C" fn(context: *mut c_void) -> c_int>;

/// When to stop the calls that use a query or some options.
#[derive(Clone, Copy, Default)]
pub struct StopRule {
    timeout: Option<Duration>,
    check: colex_stop_check,
    /// The address is exposed, so that the rule can move between threads as the header allows.
    context: usize,
}

impl StopRule {
    pub fn set_timeout(&mut self, seconds: f64) -> Outcome {
        self.timeout = Some(library::names::timeout(seconds)?);
        Ok(COLEX_OK)
    }

    pub fn set_check(&mut self, check: colex_stop_check, context: *mut c_void) -> Outcome {
        self.check = check;
        self.context = context.expose_provenance();
        Ok(COLEX_OK)
    }

    /// Starts the clock of one call.
    pub fn start(self) -> Watchdog {
        let Self { timeout, check, context } = self;
        if timeout.is_none() && check.is_none() {
            return Watchdog::default();
        }
        let start = Instant::now();
        Watchdog::new(move || {
            let context = std::ptr::with_exposed_provenance_mut(context);
            timeout.is_some_and(|timeout| start.elapsed() >= timeout)
                // SAFETY: the header asks that the check and its context outlive their queries.
                || check.is_some_and(|check| unsafe { check(context) } != 0)
        })
    }
}
