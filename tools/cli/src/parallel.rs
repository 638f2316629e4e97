//! Answering a broad query on several threads, a part of the dictionary at a time.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;

/// A query is broad once it has taken this long. Starting threads for a quicker one would not pay.
const BROAD: Duration = Duration::from_millis(2);
/// The most results that a thread may have ready before their turn comes.
const RESULTS_AHEAD: usize = 256;

/// Takes one result of a job, and says whether more are wanted.
pub type Sink<'s, R> = &'s mut dyn FnMut(R) -> Result<ControlFlow<()>>;

#[derive(clap::Args, Clone, Copy)]
pub struct ThreadArgs {
    /// The maximum number of threads for a dictionary with several parts [default: one per core]
    #[arg(long, value_name = "N", display_order = 100)]
    threads: Option<NonZero<usize>>,
}

impl ThreadArgs {
    pub fn count(self) -> usize {
        self.threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
    }

    /// Calls `work` with each of `jobs`, and gives `take` their results as if they had run one
    /// after another. A job must end when its sink wants no more.
    pub fn run_in_order<J: Send, R: Send>(
        self,
        jobs: Vec<J>,
        work: impl Fn(J, Sink<'_, R>) -> Result<ControlFlow<()>> + Sync,
        take: Sink<'_, R>,
    ) -> Result<()> {
        let start = Instant::now();
        let mut jobs = jobs.into_iter();
        while let Some(job) = jobs.next() {
            if work(job, take)?.is_break() {
                break;
            } else if jobs.len() > 1 && start.elapsed() > BROAD && self.count() > 1 {
                return run_on_threads(self.count().min(jobs.len()), jobs, &work, take);
            }
        }
        Ok(())
    }

    /// Returns the sum of what `count` gives for each of `jobs`.
    pub fn sum<J: Send>(
        self,
        jobs: Vec<J>,
        count: impl Fn(J) -> Result<u64> + Sync,
    ) -> Result<u64> {
        let mut sum = 0_u64;
        self.run_in_order(jobs, |job, sink| sink(count(job)?), &mut |count| {
            sum = sum.saturating_add(count);
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(sum)
    }
}

/// What a thread sends about its current job.
enum Message<R> {
    Result(R),
    End(Result<()>),
}

/// Deals the jobs out to the threads like cards, and collects their results in the same order.
fn run_on_threads<J: Send, R: Send>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = J>,
    work: &(impl Fn(J, Sink<'_, R>) -> Result<ControlFlow<()>> + Sync),
    take: Sink<'_, R>,
) -> Result<()> {
    let job_count = jobs.len();
    let mut hands = Vec::from_iter((0..threads).map(|_| Vec::new()));
    for (number, job) in jobs.enumerate() {
        hands[number % threads].push(job);
    }
    thread::scope(|scope| {
        // Dropping a receiver tells its thread to stop.
        let mut receivers = Vec::new();
        for hand in hands {
            let (sender, receiver) = sync_channel(RESULTS_AHEAD);
            thread::Builder::new().spawn_scoped(scope, move || serve(hand, work, &sender))?;
            receivers.push(receiver);
        }
        for receiver in receivers.iter().cycle().take(job_count) {
            loop {
                match receiver.recv()? {
                    Message::Result(result) => {
                        if take(result)?.is_break() {
                            return Ok(());
                        }
                    }
                    Message::End(outcome) => break outcome?,
                }
            }
        }
        Ok(())
    })
}

fn serve<J, R>(
    jobs: Vec<J>,
    work: &impl Fn(J, Sink<'_, R>) -> Result<ControlFlow<()>>,
    sender: &SyncSender<Message<R>>,
) {
    for job in jobs {
        let outcome = work(job, &mut |result| {
            let is_wanted = sender.send(Message::Result(result)).is_ok();
            Ok(if is_wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
        if sender.send(Message::End(outcome.map(drop))).is_err() {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// Returns the first `wanted` results of ten slow jobs, of which the one called `failing` fails.
    fn run(threads: usize, wanted: usize, failing: usize) -> (Vec<usize>, usize, Result<()>) {
        let work = |job: usize, sink: Sink<'_, _>| {
            thread::sleep(2 * BROAD);
            anyhow::ensure!(job != failing, "job {job} failed");
            for number in 1000 * job..1000 * (job + 1) {
                if sink((number, thread::current().id()))?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        };
        let (mut numbers, mut used) = (Vec::new(), HashSet::new());
        let args = ThreadArgs { threads: NonZero::new(threads) };
        let outcome = args.run_in_order(Vec::from_iter(0..10), work, &mut |(number, thread)| {
            numbers.push(number);
            used.insert(thread);
            Ok(if numbers.len() < wanted {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        });
        (numbers, used.len(), outcome)
    }

    #[test]
    fn results_come_in_order_from_no_more_threads_than_allowed() {
        // The caller's own thread does the first job, and then only collects.
        for (threads, expected_threads) in [(1, 1), (3, 4), (64, 10)] {
            let (numbers, used, outcome) = run(threads, usize::MAX, usize::MAX);
            assert_eq!((numbers, used), (Vec::from_iter(0..10_000), expected_threads));
            outcome.unwrap();
        }
    }

    #[test]
    fn a_full_sink_or_an_error_ends_all_jobs() {
        assert_eq!(run(3, 2500, usize::MAX).0, Vec::from_iter(0..2500));
        let (numbers, _, outcome) = run(3, usize::MAX, 4);
        assert_eq!(numbers, Vec::from_iter(0..4000));
        assert_eq!(outcome.unwrap_err().to_string(), "job 4 failed");
    }
}
