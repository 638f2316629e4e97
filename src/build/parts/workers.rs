//! The threads that build parts.
//!
//! They last for the whole build, and start no others. An allocator keeps freed memory for the thread
//! that used it, so every further thread would come to hold much of what a part needs.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use crate::BuildOptions;
use crate::build::input::Input;
use crate::{Container, Error, Result};

type Part = Result<Container<'static>>;

/// Builds several parts at once, and returns them in the order in which they were started.
pub(crate) struct Workers {
    options: BuildOptions,
    /// Whether parts get threads. If not, each is built when it is started.
    are_parallel: bool,
    idle: Vec<Worker>,
    started: VecDeque<Work>,
}

enum Work {
    Running(Worker),
    Done(Part),
}

struct Worker {
    inputs: Sender<Input>,
    /// The lock is never contended. It only lets a builder be `Sync`, which a receiver is not.
    parts: Mutex<Receiver<Part>>,
    thread: JoinHandle<()>,
}

impl Workers {
    /// Workers for up to `at_once` parts at a time, each of which is built with `options`.
    pub fn new(at_once: usize, options: BuildOptions) -> Self {
        let options = options.threads(1);
        Self { options, are_parallel: at_once > 1, idle: Vec::new(), started: VecDeque::new() }
    }

    /// Starts on the part of `input`. If no thread can be had, it is built here.
    pub fn start(&mut self, input: Input) {
        let work = match self.free_worker() {
            Some(worker) => {
                // Sending fails only if the thread has panicked, which waiting for it shows.
                let _ = worker.inputs.send(input);
                Work::Running(worker)
            }
            None => Work::Done(build(input, &self.options)),
        };
        self.started.push_back(work);
    }

    fn free_worker(&mut self) -> Option<Worker> {
        if !self.are_parallel {
            return None;
        }
        self.idle.pop().or_else(|| Worker::spawn(self.options.clone()))
    }

    /// Waits for the oldest part that has not been returned.
    pub fn wait(&mut self) -> Part {
        match self.started.pop_front() {
            Some(Work::Done(part)) => return part,
            Some(Work::Running(worker)) => {
                let received = worker.parts.lock().ok().and_then(|parts| parts.recv().ok());
                if let Some(part) = received {
                    self.idle.push(worker);
                    return part;
                } else if let Err(panic) = worker.thread.join() {
                    std::panic::resume_unwind(panic);
                }
            }
            None => {}
        }
        Err(Error::invalid("a part was lost"))
    }
}

impl Worker {
    /// Starts a thread, which ends when the worker is dropped.
    fn spawn(options: BuildOptions) -> Option<Self> {
        let (inputs, received) = channel();
        let (built, parts) = channel();
        let serve = move || {
            for input in received {
                // Nobody waits for the part if the build has failed meanwhile.
                let _ = built.send(build(input, &options));
            }
        };
        let thread = std::thread::Builder::new().spawn(serve).ok()?;
        Some(Self { inputs, parts: Mutex::new(parts), thread })
    }
}

fn build(input: Input, options: &BuildOptions) -> Part {
    crate::build::pipeline::build_whole(input, options, &mut |_| {})
}
