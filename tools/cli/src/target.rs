//! The file that `build` and `merge` write, and the memory that they may take for it.

use std::num::NonZero;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use colex::{AnyDictionary, AnyValue, BuildOptions, Kind, Stage};

use crate::building::parse_width;
use crate::files::{self, Uninterrupted};
use crate::output::{Progress, escape};

pub type FileBuilder = colex::FileBuilder<AnyValue<'static>>;

#[derive(clap::Args)]
pub struct TargetArgs {
    /// The file to write, all or nothing
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The most chains: wider merges more states, and slows substring search
    #[arg(long, value_name = "P", value_parser = parse_width)]
    pub width: Option<u32>,
    /// The most memory to take, such as 300M or 2G; the file is then built in parts
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<NonZero<u64>>,
    /// Where to sort input that is out of order [default: beside the output]
    #[arg(long, value_name = "DIR", requires = "memory")]
    temp_dir: Option<PathBuf>,
}

fn parse_size(text: &str) -> Result<NonZero<u64>, &'static str> {
    const ADVICE: &str = "a size is a number above 0 and then K, M, G or T, as in 300M or 1.5G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).ok_or(ADVICE)?);
    let power = match &*unit.to_ascii_lowercase() {
        "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(ADVICE),
    };
    let number: f64 = number.trim().parse().map_err(|_| ADVICE)?;
    NonZero::new((number * 1024_f64.powi(power)) as u64).ok_or(ADVICE)
}

impl TargetArgs {
    /// Starts on a dictionary of `kind`.
    pub fn create(&self, kind: Kind, mut options: BuildOptions) -> Result<FileBuilder> {
        if let Some(memory) = self.memory {
            options = options.memory(memory.get());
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
        Ok(FileBuilder::of_kind(kind, &self.output, options)?)
    }

    /// Builds what is left, saves the file, and sums up.
    pub fn finish(&self, builder: FileBuilder, mut progress: Progress) -> colex::Result<()> {
        let mut saving = None;
        builder.finish_with_progress(|stage| {
            progress.show(stage);
            if stage == Stage::Save {
                saving = Some(Uninterrupted::start());
            }
        })?;
        drop(saving);
        self.sum_up(progress);
        Ok(())
    }

    pub fn sum_up(&self, progress: Progress) {
        let file = colex::OpenOptions::new().checksums(false).open(&self.output);
        // The file is in place, even if its owner does not let this user read it.
        let Ok(dictionary) = file.and_then(AnyDictionary::try_from) else { return };
        let name = escape(self.output.as_os_str().as_encoded_bytes());
        let stats = dictionary.stats();
        let bytes = dictionary.container().as_bytes().len();
        let plural = if stats.keys == 1 { "" } else { "s" };
        let parts =
            if stats.parts > 1 { format!(" and {} parts", stats.parts) } else { String::new() };
        progress.finish(format_args!("{name}: {} key{plural} in {bytes} bytes{parts}", stats.keys));
    }
}
