//! The file that `build` and `merge` write, and the memory that they may take for it.

use std::num::NonZero;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use colex::{BuildOptions, Stage};

use crate::files::{self, Uninterrupted};
use crate::input::parse_size;
use crate::output::{Progress, escape};
use crate::writer_args::parse_width;

#[derive(clap::Args)]
pub struct TargetArgs {
    /// The file to write; it is replaced atomically
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The maximum number of chains; a larger width merges more states, but slows down substring
    /// search
    #[arg(long, value_name = "P", value_parser = parse_width)]
    pub width: Option<u32>,
    /// A memory limit, such as 300M or 2G; the file is split into parts that fit
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<NonZero<u64>>,
    /// Where to sort input that is out of order and does not fit in --memory [default: beside the output]
    #[arg(long, value_name = "DIR", requires = "memory")]
    temp_dir: Option<PathBuf>,
    /// Do not split a large dictionary into parts, which are quicker to build, search and update
    #[arg(long, conflicts_with = "memory")]
    one_part: bool,
}

impl TargetArgs {
    /// Adds these choices to `options`, and gets ready to write.
    pub fn prepare(&self, mut options: BuildOptions) -> Result<BuildOptions> {
        if let Some(memory) = self.memory {
            options = options.memory(memory.get());
        }
        if self.one_part {
            options = options.one_part(true);
        }
        if let Some(directory) = &self.temp_dir {
            ensure!(
                directory.is_dir(),
                "--temp-dir: there is no directory {}",
                directory.display()
            );
            options = options.temp_dir(directory);
        }
        files::report_oversized_files()?;
        Ok(options)
    }

    /// Says how large the new file is. It is not opened, which would take memory for each part.
    pub fn sum_up(&self, progress: Progress, keys: u64, parts: u64) {
        let Ok(bytes) = self.output.metadata().map(|file| file.len()) else { return };
        let name = escape(self.output.as_os_str().as_encoded_bytes());
        let plural = if keys == 1 { "" } else { "s" };
        let parts = if parts > 1 { format!(" and {parts} parts") } else { String::new() };
        progress.finish(format_args!("{name}: {keys} key{plural} in {bytes} bytes{parts}"));
    }
}

/// Shows the stages of a build. From its last stage on, a request to stop waits until this is dropped.
#[derive(Default)]
pub struct Stages {
    saving: Option<Uninterrupted>,
}

impl Stages {
    pub fn start(&mut self, stage: Stage, progress: &mut Progress) {
        progress.show(stage);
        if stage == Stage::Save {
            self.saving = Some(Uninterrupted::start());
        }
    }
}
