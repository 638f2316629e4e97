//! A library in another process, which runs a whole file of queries at each request.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};

/// `peers.cpp`, or `served.rs`.
pub struct Server(RefCell<(Child, BufReader<ChildStdout>)>);

impl Server {
    pub fn start(command: &mut Command) -> Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let replies = BufReader::new(child.stdout.take().context("a server has no output")?);
        Ok(Self(RefCell::new((child, replies))))
    }

    /// The digest of the answers to `operation` for each line of the file `queries`.
    pub fn run(&self, operation: &str, queries: &Path) -> u64 {
        let (child, replies) = &mut *self.0.borrow_mut();
        let request = format!("{operation} {}\n", queries.display());
        let mut reply = String::new();
        let sent = child.stdin.as_mut().map(|requests| requests.write_all(request.as_bytes()));
        let answered = matches!(sent, Some(Ok(()))) && replies.read_line(&mut reply).is_ok();
        assert!(answered, "a server stopped answering");
        reply.trim().parse().expect("a server answers with a number")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.0.get_mut().0.wait();
    }
}
