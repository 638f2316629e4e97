//! One list of keys, built by every library.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use colex::{BuildOptions, Set, SetBuilder};

use super::peers::Native;
use crate::measure::colex_command;
use crate::process::{Cost, costs};

pub struct Corpus<'t> {
    pub text: &'t [u8],
    /// Sorted, so that a key's index is its id.
    pub keys: Vec<&'t [u8]>,
    /// Built by the command with the default options, and mapped.
    pub colex: Set<'static>,
    pub fst: fst::Map<Vec<u8>>,
    pub native: Native,
    pub marisa_bytes: u64,
    /// What building took colex, marisa and fst.
    pub builds: [Cost; 3],
    scratch: &'t Path,
}

pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.strip_suffix(b"\n").unwrap_or(text).split(|&byte| byte == b'\n').collect()
}

impl<'t> Corpus<'t> {
    /// Builds `text`, which is the content of `path`. `peers` is the compiled C++ program.
    pub fn build(
        path: &Path,
        text: &'t [u8],
        scratch: &'t Path,
        peers: &Path,
        rounds: usize,
    ) -> Result<Self> {
        let keys = lines(text);
        ensure!(keys.is_sorted_by(|a, b| a < b), "{} is not sorted and distinct", path.display());
        let files = ["colex", "marisa", "fst"].map(|library| scratch.join(library));
        let mut commands = [
            colex_command()?,
            Command::new("marisa-build"),
            Command::new(std::env::current_exe()?),
        ];
        commands[0].arg("build").arg(path).arg("-o").arg(&files[0]);
        commands[1].arg(path).arg("-o").arg(&files[1]);
        commands[2].arg("build-fst").arg(path).arg(&files[2]);
        let builds = costs(rounds, commands.each_ref())?;
        Ok(Self {
            text,
            keys,
            colex: Set::open(&files[0])?,
            fst: fst::Map::new(std::fs::read(&files[2])?)?,
            native: Native::start(peers, &files[1], path)?,
            marisa_bytes: files[1].metadata()?.len(),
            builds,
            scratch,
        })
    }

    /// The keys built with other `options`, saved and mapped.
    pub fn colex_with(&self, options: BuildOptions) -> Result<Set<'static>> {
        let mut builder = SetBuilder::with_options(options);
        builder.extend(&self.keys);
        let path = self.scratch.join("other");
        builder.build()?.save(&path)?;
        Ok(Set::open(path)?)
    }

    /// Writes `queries` for the C++ peers, and returns the file and its content. Like the peers, the
    /// Rust side then reads its queries from one buffer.
    pub fn share<Q: AsRef<[u8]>>(
        &self,
        name: &str,
        queries: impl Iterator<Item = Q>,
    ) -> Result<(PathBuf, Vec<u8>)> {
        let text: Vec<u8> = queries.flat_map(|query| [query.as_ref(), b"\n"].concat()).collect();
        let path = self.scratch.join(name);
        std::fs::write(&path, &text)?;
        Ok((path, text))
    }

    /// The keys that start with `prefix`.
    pub fn with_prefix(&self, prefix: &[u8]) -> &[&'t [u8]] {
        let rest = &self.keys[self.keys.partition_point(|key| *key < prefix)..];
        &rest[..rest.partition_point(|key| key.starts_with(prefix))]
    }
}
