//! An earlier commit of colex, to measure the checkout against.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

const MANIFEST: &str = r#"[package]
name = "baseline"
edition = "2024"

[dependencies]
colex = { path = "../colex" }

[workspace]
"#;

const MAIN: &str = "#[allow(dead_code)]
mod served;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    served::main(&Vec::from_iter(std::env::args().skip(1)))
}
";

/// Compiles `served.rs` against `commit` of this repository, under `data`. Returns the program.
pub fn compile(commit: &str, data: &Path) -> Result<PathBuf> {
    let folder = data.join(format!("baseline-{commit}"));
    let library = folder.join("colex");
    let program = folder.join("program");
    if !library.join("Cargo.toml").exists() {
        std::fs::create_dir_all(&library)?;
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        let mut git = Command::new("git");
        let mut git =
            git.current_dir(root).args(["archive", commit]).stdout(Stdio::piped()).spawn()?;
        let archive = git.stdout.take().context("git has no output")?;
        let unpacked = Command::new("tar").arg("-xC").arg(&library).stdin(archive).status()?;
        ensure!(git.wait()?.success() && unpacked.success(), "there is no commit {commit}");
    }
    std::fs::create_dir_all(program.join("src"))?;
    let served = include_str!("served.rs");
    for (name, content) in
        [("Cargo.toml", MANIFEST), ("src/main.rs", MAIN), ("src/served.rs", served)]
    {
        // A file that is written again would be compiled again.
        if std::fs::read_to_string(program.join(name)).ok().as_deref() != Some(content) {
            std::fs::write(program.join(name), content)?;
        }
    }
    let mut cargo = Command::new("cargo");
    cargo.current_dir(&program).args(["build", "--quiet", "--release", "--target-dir", "target"]);
    ensure!(cargo.status()?.success(), "commit {commit} did not compile");
    Ok(program.join("target/release/baseline"))
}
