//! One list of keys, built by every library.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use colex::{BuildOptions, Preset, Set, SetBuilder};

use crate::figures::Figures;
use crate::measure::{colex_command, median, timed};
use crate::process::{cost, costs};
use crate::served::lines;
use crate::server::Server;

/// The compiled `peers.cpp`, and the program that serves an earlier commit.
pub struct Programs {
    pub peers: PathBuf,
    pub baseline: Option<PathBuf>,
}

pub struct Corpus<'t> {
    path: &'t Path,
    pub text: &'t [u8],
    /// Sorted, so that a key's index is its id.
    pub keys: Vec<&'t [u8]>,
    /// Built by the command with the default options, and mapped.
    pub default: Set<'static>,
    /// That file unpacked, and a mapped file of the fast preset.
    unpacked: Set<'static>,
    fast: Set<'static>,
    pub fst: fst::Map<Vec<u8>>,
    /// marisa and SDSL.
    pub native: Server,
    pub baseline: Option<Server>,
    programs: &'t Programs,
    scratch: &'t Path,
}

/// For each library, the command that builds `text` into the file of its name in `scratch`.
fn builders(
    text: &Path,
    scratch: &Path,
    programs: &Programs,
) -> Result<Vec<(&'static str, Command)>> {
    let mut colex = colex_command()?;
    let mut marisa = Command::new("marisa-build");
    let mut fst = Command::new(std::env::current_exe()?);
    colex.arg("build").arg(text).arg("-o").arg(scratch.join("default"));
    marisa.arg(text).arg("-o").arg(scratch.join("marisa"));
    fst.arg("build-fst").arg(text).arg(scratch.join("fst"));
    let mut all = vec![("default", colex), ("marisa", marisa), ("fst", fst)];
    if let Some(program) = &programs.baseline {
        let mut baseline = Command::new(program);
        baseline.arg("build").arg(text).arg(scratch.join("baseline"));
        all.push(("baseline", baseline));
    }
    Ok(all)
}

/// `keys` built with `options`, saved at `path` and mapped.
fn build_with(keys: &[&[u8]], options: BuildOptions, path: &Path) -> Result<Set<'static>> {
    let mut builder = SetBuilder::with_options(options);
    builder.extend(keys);
    builder.build()?.save(path)?;
    Ok(Set::open(path)?)
}

impl<'t> Corpus<'t> {
    /// Builds `text`, which is the content of `path`.
    pub fn build(
        path: &'t Path,
        text: &'t [u8],
        scratch: &'t Path,
        programs: &'t Programs,
    ) -> Result<Self> {
        let keys = lines(text);
        ensure!(keys.is_sorted_by(|a, b| a < b), "{} is not sorted and distinct", path.display());
        for (_, command) in builders(path, scratch, programs)? {
            cost(&command)?;
        }
        let mut native = Command::new(&programs.peers);
        native.arg(scratch.join("marisa")).arg(path).arg(path.with_extension("fm-index"));
        let serve = |program| {
            Server::start(Command::new(program).arg("serve").arg(scratch.join("baseline")))
        };
        let default = Set::open(scratch.join("default"))?;
        Ok(Self {
            path,
            text,
            unpacked: default.unpack()?,
            default,
            fast: build_with(
                &keys,
                BuildOptions::new().preset(Preset::Fast),
                &scratch.join("fast"),
            )?,
            keys,
            fst: fst::Map::new(std::fs::read(scratch.join("fst"))?)?,
            native: Server::start(&mut native)?,
            baseline: programs.baseline.as_ref().map(serve).transpose()?,
            programs,
            scratch,
        })
    }

    /// The forms of colex that every query runs on.
    pub fn forms(&self) -> [(&'static str, &Set<'static>); 3] {
        [("default", &self.default), ("fast", &self.fast), ("unpacked", &self.unpacked)]
    }

    /// The keys built with other `options`, saved and mapped.
    pub fn colex_with(&self, options: BuildOptions) -> Result<Set<'static>> {
        build_with(&self.keys, options, &self.scratch.join("other"))
    }

    pub fn measure_sizes(&self, figures: &mut Figures) -> Result<()> {
        let stats = self.default.stats();
        for (what, count) in
            [("keys", stats.keys), ("trie nodes", stats.trie_nodes), ("states", stats.states)]
        {
            figures.set("count", what, count as f64);
        }
        let size = |set: &Set<'_>| set.container().as_bytes().len() as u64;
        let file_size = |name| self.scratch.join(name).metadata().map(|metadata| metadata.len());
        let marisa = file_size("marisa")?;
        let fst_map = file_size("fst")?;
        let mut sizes = vec![
            ("text", self.text.len() as u64),
            ("default", size(&self.default)),
            ("no ids", size(&self.colex_with(BuildOptions::new().ids(false))?)),
            ("small", size(&self.colex_with(BuildOptions::new().preset(Preset::Small))?)),
            ("fast", size(&self.fast)),
            ("unpacked", size(&self.default) + self.unpacked.stats().flat_bytes),
            ("marisa", marisa),
            ("fst map", fst_map),
            ("the smaller of those", marisa.min(fst_map)),
            ("fst set", fst::Set::from_iter(&self.keys)?.as_fst().size() as u64),
            ("SDSL FM-index", self.native.run("fm-size", Path::new("/dev/null"))),
        ];
        if self.baseline.is_some() {
            sizes.push(("baseline", file_size("baseline")?));
        }
        for (who, bytes) in sizes {
            figures.set("size", who, bytes as f64);
        }
        Ok(())
    }

    /// Measures whole processes that build, and unpacking.
    pub fn measure_builds(&self, figures: &mut Figures, rounds: usize) -> Result<()> {
        // The first files are mapped, and marisa and fst would overwrite theirs in place.
        let again = tempfile::tempdir_in(self.scratch)?;
        let mut builders = builders(self.path, again.path(), self.programs)?;
        if self.baseline.is_some() {
            let mut library = Command::new(std::env::current_exe()?);
            library.args(["served", "build"]).arg(self.path).arg(again.path().join("library"));
            builders.push(("library", library));
        }
        let costs = costs(rounds, &Vec::from_iter(builders.iter().map(|(_, command)| command)))?;
        let nodes = self.default.stats().trie_nodes as f64;
        figures.set("build for each node", "nanoseconds", costs[0].seconds * 1e9 / nodes);
        figures.set("build for each node", "bytes", costs[0].bytes / nodes);
        for ((who, _), cost) in builders.iter().zip(costs) {
            figures.set("build time", who, cost.seconds);
            figures.set("build memory", who, cost.bytes);
        }
        let unpacking = (0..rounds).map(|_| timed(|| self.default.unpack()).1);
        figures.set("build time", "unpack", median(unpacking.collect()));
        if self.baseline.is_some() {
            let opening = (0..rounds).map(|_| timed(|| Set::open(self.scratch.join("baseline"))).1);
            figures.set("build time", "opening the baseline's file", median(opening.collect()));
        }
        Ok(())
    }

    /// Writes `queries` for the servers, and returns the file and its content. Like them, the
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
