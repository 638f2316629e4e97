//! The real data, which `corpora.sh` makes from public packages.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

/// The path of the corpus file `name` in `data`, made first if it is not there.
pub fn fetch(data: &Path, name: &str) -> Result<PathBuf> {
    let path = data.join(name);
    if !path.exists() {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpora.sh");
        let status = Command::new("bash").arg(script).arg(data).arg(name).status()?;
        ensure!(status.success(), "could not make the corpus {name}");
    }
    Ok(path)
}
