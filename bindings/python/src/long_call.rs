//! Calls that may take long: other threads run meanwhile, and Ctrl-C interrupts them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use pyo3::prelude::*;

/// How often the caller looks for signals.
const PAUSE: Duration = Duration::from_millis(20);

/// Work that cannot take longer than so many nanoseconds is not worth a thread.
const LONGEST_WAIT: u64 = 100_000_000;

/// How much of the trie some work may have to pass. The least comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// A few paths from the root.
    Descent,
    /// Perhaps all nodes.
    Walk,
    /// The same, with much to do at each.
    SlowWalk,
}

impl Effort {
    /// Whether it may keep Ctrl-C waiting, if there are so many `nodes` to pass.
    pub fn may_take_long(self, nodes: u64) -> bool {
        let nanoseconds_for_a_node = match self {
            Self::Descent => 0,
            Self::Walk => 50,
            Self::SlowWalk => 2000,
        };
        nodes.saturating_mul(nanoseconds_for_a_node) > LONGEST_WAIT
    }
}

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

/// Runs `work` without the interpreter's lock. Starting a thread takes longer than most queries, so
/// it gets one only if it `may_take_long`.
pub fn released<T: Send + 'static>(
    py: Python<'_>,
    may_take_long: bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    if may_take_long { interruptible(py, |_| work()) } else { Ok(py.detach(work)) }
}
