//! Doing two things at once.

/// The results of `first` and `second`, which run side by side if `parallel` and a thread can be had.
pub(super) fn join<A, B: Send>(
    parallel: bool,
    first: impl FnOnce() -> A,
    mut second: impl FnMut() -> B + Send,
) -> (A, B) {
    let (first, done) = std::thread::scope(|scope| {
        let second = &mut second;
        let thread = if parallel {
            std::thread::Builder::new().spawn_scoped(scope, second).ok()
        } else {
            None
        };
        (
            first(),
            thread.map(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }),
        )
    });
    (first, done.unwrap_or_else(second))
}
