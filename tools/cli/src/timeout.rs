//! The option that limits the time of each query.

use std::time::Duration;

use anyhow::{Result, anyhow};
use colex::{Meter, Watchdog};

#[derive(clap::Args, Clone, Copy)]
pub struct TimeoutArgs {
    /// Exit with status 2 if a query takes longer than this, such as 0.05
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, display_order = 100)]
    timeout: Option<Duration>,
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().map_err(|_| "expected a number of seconds, such as 0.05")?;
    colex::names::timeout(seconds).map_err(|error| error.to_string())
}

impl TimeoutArgs {
    /// Runs one `query`, and fails if its time runs out.
    pub fn run<T>(self, query: impl FnOnce(&Meter) -> Result<T>) -> Result<T> {
        let watchdog = self.timeout.map_or_else(Watchdog::default, Watchdog::timeout);
        watchdog.run(|meter| Ok(query(meter))).map_err(|_| {
            let seconds = self.timeout.unwrap_or_default().as_secs_f64();
            anyhow!("timed out after {seconds} s; the answer is incomplete")
        })?
    }
}
