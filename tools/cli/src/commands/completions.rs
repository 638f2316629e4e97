//! `colex completions`.

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::output::{Output, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex completions bash > ~/.local/share/bash-completion/completions/colex
  colex completions zsh > ~/.zfunc/_colex
  colex completions fish > ~/.config/fish/completions/colex.fish")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> Result<bool> {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "colex", &mut script);
    let mut out = Output::new(OutputArgs::default());
    out.line(String::from_utf8(script)?.trim_end())?;
    out.flush()?;
    Ok(true)
}
