//! Doing one task for each of several parts, on several threads where there are any.

use alloc::vec::Vec;

use crate::Result;

/// Returns the number of threads to use, if more than `useful` would not help. The user has `allowed`
/// that many, or with 0 one for each core.
#[cfg(feature = "std")]
pub(crate) fn count(allowed: usize, useful: usize) -> usize {
    match (useful, allowed) {
        (0 | 1, _) => 1,
        (_, 0) => std::thread::available_parallelism().map_or(1, usize::from).min(useful),
        _ => allowed.min(useful),
    }
}

/// Returns the result of `task` for each index below `len`, or the error of the first that fails.
#[cfg(feature = "std")]
pub(crate) fn try_map<T: Send>(
    len: usize,
    allowed_threads: usize,
    task: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    use std::sync::Mutex;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    let next = AtomicUsize::new(0);
    let results = Mutex::new(Vec::from_iter((0..len).map(|_| None)));
    let work = || {
        while let index = next.fetch_add(1, Relaxed)
            && index < len
        {
            let result = task(index);
            if result.is_err() {
                // The tasks before this one have been started, and the later ones are not needed.
                next.store(len, Relaxed);
            }
            results.lock().unwrap_or_else(|poisoned| poisoned.into_inner())[index] = Some(result);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..count(allowed_threads, len) {
            // A thread that cannot be started leaves its share to the others.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    let results = results.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    results.into_iter().flatten().collect()
}

#[cfg(not(feature = "std"))]
pub(crate) fn try_map<T>(
    len: usize,
    _allowed_threads: usize,
    task: &dyn Fn(usize) -> Result<T>,
) -> Result<Vec<T>> {
    (0..len).map(task).collect()
}
