//! Running a query without the interpreter's lock, until it times out or Ctrl-C interrupts it.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use colex::{Error, Meter, Watchdog};
use pyo3::exceptions::{PyRuntimeError, PyTimeoutError};
use pyo3::prelude::*;

use crate::error::to_python;

/// How often a query looks for signals. It has to wait for the interpreter's lock each time.
const MILLISECONDS_BETWEEN_LOOKS: u64 = 50;

thread_local! {
    /// What a signal handler has raised during the query that this thread is running.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// The watchdog of one query. The default never stops it.
#[derive(Default)]
pub struct Watch {
    watchdog: Watchdog,
    /// When the query started, and how long it may take, if it has a timeout.
    timing: Option<(Instant, Duration)>,
}

impl Watch {
    /// Starts the clock of a query that may take `timeout` seconds.
    pub fn start(timeout: Option<f64>) -> PyResult<Self> {
        let timeout = timeout.map(colex::names::timeout).transpose().map_err(to_python)?;
        let start = Instant::now();
        let next_look = AtomicU64::new(MILLISECONDS_BETWEEN_LOOKS);
        let watchdog = Watchdog::new(move || {
            let elapsed = start.elapsed();
            timeout.is_some_and(|timeout| elapsed >= timeout) || is_interrupted(elapsed, &next_look)
        });
        Ok(Self { watchdog, timing: timeout.map(|timeout| (start, timeout)) })
    }

    /// Runs some `work` of the query without the interpreter's lock.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Meter) -> colex::Result<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| self.watchdog.run(work)).map_err(|error| match error {
            Error::Stopped => RAISED.take().unwrap_or_else(|| self.why_it_stopped()),
            other => to_python(other),
        })
    }

    fn why_it_stopped(&self) -> PyErr {
        match self.timing {
            Some((start, timeout)) if start.elapsed() >= timeout => {
                let seconds = timeout.as_secs_f64();
                PyTimeoutError::new_err(format!("the query timed out after {seconds} s"))
            }
            _ => PyRuntimeError::new_err("the iterator was interrupted, and cannot go on"),
        }
    }
}

/// Runs Python's signal handlers if the `next_look` is due, and returns whether one has raised.
fn is_interrupted(elapsed: Duration, next_look: &AtomicU64) -> bool {
    let now = elapsed.as_millis() as u64;
    if now < next_look.load(Relaxed) {
        return false;
    }
    next_look.store(now + MILLISECONDS_BETWEEN_LOOKS, Relaxed);
    let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) else { return false };
    RAISED.set(Some(raised));
    true
}
