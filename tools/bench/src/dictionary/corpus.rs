//! One list of keys, built by every library.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use colex::{BuildOptions, Preset, Set, SetBuilder};
use lexindex::DictIndex;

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
    pub path: &'t Path,
    pub text: &'t [u8],
    /// Sorted, so that a key's index is its id.
    pub keys: Vec<&'t [u8]>,
    /// Built by the command with the default options, and mapped.
    pub default: Set<'static>,
    /// Mapped files of the other presets.
    tiny: Set<'static>,
    balanced: Set<'static>,
    pub fast: Set<'static>,
    /// The default file and the tiny one, unpacked.
    unpacked: Set<'static>,
    tiny_unpacked: Set<'static>,
    pub fst: fst::Map<Vec<u8>>,
    /// It holds only UTF-8, so it is absent if a key is none.
    pub lexindex: Option<DictIndex>,
    /// marisa and SDSL.
    pub native: Server,
    /// The baseline with its default preset and its fast one, if there is a baseline.
    pub baselines: Vec<(&'static str, Server)>,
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
        let mut baselines = Vec::new();
        if let Some(program) = &programs.baseline {
            let fast = scratch.join("baseline, fast");
            cost(Command::new(program).arg("build-fast").arg(path).arg(fast))?;
            for who in ["baseline", "baseline, fast"] {
                let server =
                    Server::start(Command::new(program).arg("serve").arg(scratch.join(who)));
                baselines.push((who, server?));
            }
        }
        let build = |preset, name| {
            build_with(&keys, BuildOptions::new().preset(preset), &scratch.join(name))
        };
        let default = Set::open(scratch.join("default"))?;
        let tiny = build(Preset::Tiny, "tiny")?;
        let strings = str::from_utf8(text).ok().map(|text| text.split_terminator('\n'));
        Ok(Self {
            path,
            text,
            unpacked: default.unpack()?,
            tiny_unpacked: tiny.unpack()?,
            default,
            tiny,
            balanced: build(Preset::Balanced, "balanced")?,
            fast: build(Preset::Fast, "fast")?,
            keys,
            fst: fst::Map::new(std::fs::read(scratch.join("fst"))?)?,
            lexindex: strings.map(DictIndex::build_sorted).transpose()?,
            native: Server::start(&mut native)?,
            baselines,
            programs,
            scratch,
        })
    }

    /// The forms of colex that every query runs on.
    pub fn forms(&self) -> [(&'static str, &Set<'static>); 6] {
        [
            ("default", &self.default),
            ("tiny", &self.tiny),
            ("balanced", &self.balanced),
            ("fast", &self.fast),
            ("unpacked", &self.unpacked),
            ("tiny, unpacked", &self.tiny_unpacked),
        ]
    }

    /// The file of one `preset`.
    pub fn file(&self, preset: &str) -> PathBuf {
        self.scratch.join(preset)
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
        let lexindex = self.lexindex.as_ref().map(|index| index.serialized_len() as u64);
        let mut sizes = vec![
            ("text", self.text.len() as u64),
            ("default", size(&self.default)),
            ("no ids", size(&self.colex_with(BuildOptions::new().ids(false))?)),
            ("small", size(&self.colex_with(BuildOptions::new().preset(Preset::Small))?)),
            ("tiny", size(&self.tiny)),
            ("balanced", size(&self.balanced)),
            ("fast", size(&self.fast)),
            ("unpacked", size(&self.default) + self.unpacked.stats().flat_bytes),
            ("marisa", marisa),
            ("fst map", fst_map),
            ("the smaller of those", marisa.min(fst_map)),
            ("fst set", fst::Set::from_iter(&self.keys)?.as_fst().size() as u64),
            ("SDSL FM-index", self.native.run("fm-size", Path::new("/dev/null"))),
        ];
        sizes.extend(lexindex.map(|bytes| ("lexindex", bytes)));
        sizes.push(("the smallest peer", lexindex.into_iter().fold(marisa.min(fst_map), u64::min)));
        for (who, _) in &self.baselines {
            sizes.push((who, file_size(who)?));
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
        if self.programs.baseline.is_some() {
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
        let unpackings = [
            ("unpack", &self.default, Preset::Fast),
            ("unpack tiny", &self.tiny, Preset::Fast),
            ("unpack the records", &self.default, Preset::Balanced),
        ];
        let mut times = unpackings.map(|_| Vec::new());
        for _ in 0..rounds {
            for (times, (_, set, preset)) in times.iter_mut().zip(unpackings) {
                times.push(timed(|| set.unpack_as(preset)).1);
            }
        }
        for (times, (who, ..)) in times.into_iter().zip(unpackings) {
            figures.set("build time", who, median(times));
        }
        if self.programs.baseline.is_some() {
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
