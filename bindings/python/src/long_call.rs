//! Long calls that are not queries, such as builds: other threads run meanwhile, and Ctrl-C interrupts them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use pyo3::prelude::*;

/// How often the caller looks for signals.
const PAUSE: Duration = Duration::from_millis(20);

/// Tells work whether anybody still waits for it.
#[derive(Clone, Default)]
pub struct Interest {
    is_lost: Arc<AtomicBool>,
}

impl Interest {
    /// Ends the work's thread quietly, and drops all that it holds, if its caller was interrupted.
    pub fn or_stop(&self) {
        if self.is_lost.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

/// Runs `work` in a thread of its own. After an interrupt, that goes on until it ends or asks.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Interest) -> T + Send + 'static,
) -> PyResult<T> {
    let interest = Interest::default();
    let (sender, mut receiver) = mpsc::channel();
    let theirs = interest.clone();
    let thread = std::thread::Builder::new().spawn(move || drop(sender.send(work(&theirs))))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(PAUSE)) {
            Ok(outcome) => return Ok(outcome),
            Err(mpsc::RecvTimeoutError::Timeout) => {
                py.check_signals()
                    .inspect_err(|_| interest.is_lost.store(true, Ordering::Relaxed))?;
            }
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().err().unwrap_or_else(|| Box::new(())))
            }
        }
    }
}

/// Runs `work` without the interpreter's lock. Starting a thread takes longer than opening a file, so
/// it gets one only if it `may_take_long`.
pub fn released<T: Send + 'static>(
    py: Python<'_>,
    may_take_long: bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    if may_take_long { interruptible(py, |_| work()) } else { Ok(py.detach(work)) }
}
