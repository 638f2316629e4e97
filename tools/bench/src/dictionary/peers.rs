//! The libraries that colex is measured against.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use colex::Matcher;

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

/// marisa and SDSL, in a process that runs a whole file of queries at each request.
pub struct Native(RefCell<(Child, BufReader<ChildStdout>)>);

impl Native {
    pub fn start(program: &Path, marisa: &Path, text: &Path) -> Result<Self> {
        let mut child = Command::new(program)
            .args([marisa, text, &text.with_extension("fm-index")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let replies = BufReader::new(child.stdout.take().context("the peers have no output")?);
        Ok(Self(RefCell::new((child, replies))))
    }

    pub fn run(&self, operation: &str, queries: &Path) -> u64 {
        let (child, replies) = &mut *self.0.borrow_mut();
        let (request, mut reply) = (format!("{operation} {}\n", queries.display()), String::new());
        let sent = child.stdin.as_mut().map(|requests| requests.write_all(request.as_bytes()));
        let answered = matches!(sent, Some(Ok(()))) && replies.read_line(&mut reply).is_ok();
        reply.trim().parse().ok().filter(|_| answered).expect("the peers stopped answering")
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.0.get_mut().0.wait();
    }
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
