//! One line on a terminal's standard error that says what a long task is doing.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::terminal;

const CLEAR_LINE: &str = "\x1b[2K";

/// A task shorter than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(200);

/// The line goes away when this is dropped. Away from a terminal, nothing is printed.
pub struct Progress {
    start: Instant,
    enabled: bool,
    shown: bool,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        Self { start: Instant::now(), enabled: !quiet && io::stderr().is_terminal(), shown: false }
    }

    pub fn show(&mut self, status: impl Display) {
        let elapsed = self.start.elapsed();
        if self.enabled && elapsed > PATIENCE && terminal::is_capable() {
            // The cursor goes back to the start, so that any message overwrites this line.
            let line = format!("{CLEAR_LINE}[{:.1} s] {status}\r", elapsed.as_secs_f64());
            self.shown = io::stderr().write_all(line.as_bytes()).is_ok();
        }
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.shown) {
            let _ = io::stderr().write_all(CLEAR_LINE.as_bytes());
        }
    }

    /// Leaves `summary` and the time taken in place of the line.
    pub fn finish(mut self, summary: impl Display) {
        self.clear();
        if self.enabled {
            let _ =
                writeln!(io::stderr(), "{summary}, {:.2} s", self.start.elapsed().as_secs_f64());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
