//! Timing.

use std::time::Instant;

/// Something to time: a name, and a run of all its queries that returns a digest of the answers.
pub type Runner<'a> = (&'a str, &'a mut dyn FnMut() -> u64);

/// The median nanoseconds per query of each runner, each of whose runs makes `queries` queries.
///
/// The runners take turns for `rounds` rounds after one to warm up, so that a noisy moment
/// touches them all. Every run must give its runner's first digest again.
pub fn race<const N: usize>(
    rounds: usize,
    queries: usize,
    mut runners: [Runner<'_>; N],
) -> [f64; N] {
    let results = race_all(rounds, queries, &mut runners);
    std::array::from_fn(|index| results[index].1)
}

/// Like [`race`] for any number of runners, each of which comes back with its digest too.
pub fn race_all(rounds: usize, queries: usize, runners: &mut [Runner<'_>]) -> Vec<(u64, f64)> {
    let digests = Vec::from_iter(runners.iter_mut().map(|(_, run)| run()));
    let mut times = vec![Vec::new(); runners.len()];
    for _ in 0..rounds {
        for (index, (name, run)) in runners.iter_mut().enumerate() {
            let (digest, seconds) = timed(run);
            assert_eq!(digest, digests[index], "{name} answered differently the second time");
            times[index].push(seconds * 1e9 / queries.max(1) as f64);
        }
    }
    digests.into_iter().zip(times.into_iter().map(median)).collect()
}

/// What `work` returns, and the seconds it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64())
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// The `colex` command, which `cargo build --release` puts beside this program.
pub fn colex_command() -> anyhow::Result<std::process::Command> {
    let path = std::env::current_exe()?.with_file_name("colex");
    anyhow::ensure!(path.exists(), "{} is missing: run `cargo build --release`", path.display());
    Ok(std::process::Command::new(path))
}
