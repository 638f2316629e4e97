//! Runs shell sessions that are written down: those of each release, and the examples in the manual.

use std::path::Path;

use crate::support::{BINARY, Outcome, Scratch};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// A folder with the sample data and the golden files, in which `colex` is the command under test.
struct Session(Scratch);

impl Session {
    fn new() -> Self {
        let scratch = Scratch::new();
        for (target, name) in [("examples", "examples"), ("tests/golden", "golden")] {
            std::os::unix::fs::symlink(Path::new(ROOT).join(target), scratch.path(name)).unwrap();
        }
        Self(scratch)
    }

    fn run(&self, script: &str) -> Outcome {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let mut shell = self.0.program("sh");
        shell
            .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()))
            .env("LC_ALL", "C");
        Outcome::of(shell.args(["-e", "-c", script]), b"")
    }

    /// Runs each command after a `$`, which `>` continues. The other lines are what it has to print,
    /// and last its exit status in brackets unless that is 0.
    #[track_caller]
    fn replay(&self, transcript: &str) {
        for exchange in format!("\n{transcript}").split("\n$ ").skip(1) {
            let mut lines = exchange.lines().filter(|line| !line.starts_with("## ")).peekable();
            let mut script = lines.next().unwrap().to_owned();
            while let Some(more) = lines.next_if(|line| line.starts_with("> ")) {
                script += &format!("\n{}", &more[2..]);
            }
            let outcome = self.run(&script);
            let mut printed = String::from_utf8(outcome.stdout).unwrap();
            if outcome.status != Some(0) {
                printed += &format!("[{}]", outcome.status.unwrap());
            }
            assert_eq!(
                Vec::from_iter(printed.lines()),
                Vec::from_iter(lines),
                "{script}: {}",
                outcome.stderr
            );
        }
    }
}

#[test]
fn the_command_lines_of_encoding_1_give_what_they_gave() {
    Session::new().replay(include_str!("../released/commands_1.txt"));
}

#[test]
fn the_command_lines_of_encoding_2_give_what_they_gave() {
    Session::new().replay(include_str!("../released/commands_2.txt"));
}

#[test]
fn the_transcript_in_the_readme_is_true() {
    let (_, rest) = include_str!("../../../../README.md").split_once("```console\n").unwrap();
    Session::new().replay(rest.split_once("```").unwrap().0);
}

/// A block of `console` is a transcript, and one of `sh` has to succeed. Rust is run by rustdoc, and
/// Python by the tests of its package.
#[test]
fn the_examples_in_the_manual_run() {
    let mut blocks = 0;
    for page in Path::new(ROOT).join("docs").read_dir().unwrap() {
        let text = std::fs::read_to_string(page.unwrap().path()).unwrap();
        let session = Session::new();
        for block in text.split("```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("console", transcript) => session.replay(transcript),
                ("sh", script) => {
                    let outcome = session.run(script);
                    assert_eq!(outcome.status, Some(0), "{script}{}", outcome.stderr);
                }
                ("rust" | "python" | "text", _) => continue,
                (language, _) => panic!("no test runs a block of {language:?}"),
            }
            blocks += 1;
        }
    }
    assert!(blocks > 10);
}
