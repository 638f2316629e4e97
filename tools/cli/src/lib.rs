//! The `colex` command. It is no library for other programs, and may change in any release.
//!
//! Cargo starts on a binary only once its dependencies are finished. As a library, this code is compiled
//! while that of `colex` is still being optimised.

mod advice;
mod answer;
mod commands;
mod file_args;
mod files;
mod folding;
mod hits;
mod input;
mod origins;
mod output;
mod parallel;
mod path_glob;
mod queries;
mod record_args;
mod source_args;
mod target;
mod timeout;
mod writer_args;

use std::io;
use std::process::ExitCode;

use clap::Parser;

/// Build and query compressed dictionaries with substring search.
#[derive(Parser)]
#[command(name = "colex", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const EXAMPLES: &str = "\
Examples:
  colex build words.txt -o words.colex
  colex get words.colex river
  colex search words.colex ive

The exit status is 0 when found, 1 when not found, and 2 on an error.";

/// Runs the command that the arguments of the process name.
pub fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::message(format_args!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

/// Whether the reader of our output has gone, as `head` does when it has seen enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
