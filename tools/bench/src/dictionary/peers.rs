//! The libraries that colex is measured against.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use colex::Matcher;
use lexindex::DictIndex;

use crate::served::{Queries, digest};

/// Compiles `peers.cpp` into `scratch`, for this very CPU.
pub fn compile(scratch: &Path) -> Result<PathBuf> {
    let program = scratch.join("peers");
    let status = Command::new("g++")
        .args(["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o"])
        .arg(&program)
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("peers.cpp"))
        .args(["-lmarisa", "-lsdsl", "-ldivsufsort", "-ldivsufsort64"])
        .status();
    ensure!(status?.success(), "the C++ peers did not compile: tools/bench/run.sh installs them");
    Ok(program)
}

/// Builds an fst map from the sorted lines of `text` to their numbers, as a stream.
pub fn build_fst(text: &Path, output: &Path) -> Result<()> {
    let mut builder =
        fst::MapBuilder::new(std::io::BufWriter::new(std::fs::File::create(output)?))?;
    for (key, id) in BufReader::new(std::fs::File::open(text)?).split(b'\n').zip(0..) {
        builder.insert(key?, id)?;
    }
    Ok(builder.finish()?)
}

/// Lets fst search with the automaton that colex uses, so that only the dictionaries differ.
pub struct ForFst<M>(pub M);

impl<M: Matcher> fst::Automaton for ForFst<M> {
    type State = Option<M::State>;

    fn start(&self) -> Self::State {
        Some(self.0.start())
    }

    fn is_match(&self, state: &Self::State) -> bool {
        state.as_ref().is_some_and(|state| self.0.is_match(state))
    }

    fn can_match(&self, state: &Self::State) -> bool {
        state.is_some()
    }

    fn accept(&self, state: &Self::State, byte: u8) -> Self::State {
        self.0.step(state.as_ref()?, byte)
    }
}

/// A run of `operation` on `queries` by lexindex, if it has that operation. Queries that are not
/// UTF-8 are left out beforehand, which spares it their time.
pub fn by_lexindex<'a>(
    index: &'a DictIndex,
    operation: &str,
    queries: &'a Queries<'a>,
) -> Option<Box<dyn FnMut() -> u64 + 'a>> {
    let texts = Vec::from_iter(queries.lines.iter().filter_map(|line| str::from_utf8(line).ok()));
    let mut key = String::new();
    match operation {
        "lookup" => Some(Box::new(move || {
            texts.iter().filter_map(|key| std::hint::black_box(index.id(key))).count() as u64
        })),
        "reverse" => Some(Box::new(move || {
            let key_of =
                |&id: &u64| if index.key_into(id, &mut key) { digest(key.as_bytes()) } else { 0 };
            queries.ids.iter().map(key_of).sum()
        })),
        "predictive" if texts.len() == queries.lines.len() => Some(Box::new(move || {
            let keys = texts.iter().flat_map(|prefix| index.prefix_iter(prefix));
            keys.map(|(key, _)| digest(key.as_bytes())).sum()
        })),
        _ => None,
    }
}
