//! Opening colex files, and saving them.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use colex::Container;
#[cfg(unix)]
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use same_file::Handle;

/// Opens the colex file at `path`, whatever it holds. Errors name the file.
pub fn open_container(path: &Path) -> Result<Container<'static>> {
    Container::open(path).map_err(|error| in_file(path, error))
}

/// Puts the name of the file in front of `error`, unless it is there already.
pub fn in_file(path: &Path, error: colex::Error) -> anyhow::Error {
    match error {
        colex::Error::Io { .. } => error.into(),
        _ => anyhow::Error::from(error).context(path.display().to_string()),
    }
}

/// Refuses, before any work is done, an `output` that cannot be written or that is one of the
/// `inputs` under any name. An input of `-` is standard input.
pub fn check_output(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let name = output.display();
    ensure!(output != Path::new("-"), "the output must be a file, not standard output");
    let Ok(metadata) = output.metadata() else {
        let directory = output.parent().filter(|parent| *parent != Path::new(""));
        if let Some(directory) = directory.filter(|directory| !directory.is_dir()) {
            bail!("{name}: there is no directory {}", directory.display());
        }
        return Ok(());
    };
    ensure!(!metadata.is_dir(), "{name}: the output is a directory");
    ensure!(metadata.is_file(), "{name}: the output is not a regular file");

    // A file that cannot be opened for reading is not an input.
    let Ok(target) = Handle::from_path(output) else { return Ok(()) };
    for input in inputs.iter().map(AsRef::as_ref) {
        let handle = match input {
            _ if input == Path::new("-") => Handle::stdin(),
            // Opening a named pipe here would take its writer away from the real reading.
            _ if !input.is_file() => continue,
            _ => Handle::from_path(input),
        };
        if handle.is_ok_and(|handle| handle == target) {
            bail!("{name}: the output is also an input, which would be lost; name another file");
        }
    }
    Ok(())
}

/// Saves `file` at `path`, all or nothing. Call it once, as the last step of a command.
pub fn save(file: &Container<'_>, path: &Path) -> Result<()> {
    report_oversized_files()?;
    let _saving = Uninterrupted::start();
    Ok(file.save(path)?)
}

/// Makes passing the limit on file size an ordinary error, in this thread and those that it starts.
pub fn report_oversized_files() -> Result<()> {
    #[cfg(unix)]
    SigSet::from(Signal::SIGXFSZ).thread_block()?;
    Ok(())
}

/// While one exists, a request to stop waits, and then has the effect that it would have had. Dying
/// in the middle of a save could leave its temporary file behind.
pub struct Uninterrupted {
    #[cfg(unix)]
    blocked_before: Option<SigSet>,
}

impl Uninterrupted {
    pub fn start() -> Self {
        #[cfg(unix)]
        let requests =
            SigSet::from_iter([Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM]);
        Self {
            #[cfg(unix)]
            blocked_before: requests.thread_swap_mask(SigmaskHow::SIG_BLOCK).ok(),
        }
    }
}

impl Drop for Uninterrupted {
    fn drop(&mut self) {
        #[cfg(unix)]
        if let Some(blocked) = self.blocked_before {
            let _ = blocked.thread_set_mask();
        }
    }
}
