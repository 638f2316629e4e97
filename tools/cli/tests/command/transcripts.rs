//! Runs shell sessions that are written down: those of each release, and the examples in the manual.

use std::collections::BTreeSet;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::support::{BINARY, Outcome, Scratch};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// A folder with the sample data and the golden files, in which `colex` is the command under test.
struct Session {
    folder: Scratch,
    /// It has the script `colex`, which notes its arguments in `calls` and then runs the command.
    tools: Scratch,
}

impl Session {
    fn new() -> Self {
        let scratch = Scratch::new();
        for (target, name) in [("examples", "examples"), ("tests/golden", "golden")] {
            std::os::unix::fs::symlink(Path::new(ROOT).join(target), scratch.path(name)).unwrap();
        }
        let tools = Scratch::new();
        let (script, calls) = (tools.path("colex"), tools.path("calls"));
        let text =
            format!("#!/bin/sh\nprintf '%s\\n' \"$*\" >>{calls:?}\nexec {BINARY:?} \"$@\"\n");
        std::fs::write(&script, text).unwrap();
        std::fs::set_permissions(&script, PermissionsExt::from_mode(0o755)).unwrap();
        Self { folder: scratch, tools }
    }

    /// The arguments of each call of `colex` so far, on a line each.
    fn calls(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(self.tools.path("calls")).unwrap()).into_owned()
    }

    fn run(&self, script: &str) -> Outcome {
        let path = format!("{}:{}", self.tools.path("").display(), std::env::var("PATH").unwrap());
        let mut shell = self.folder.program("sh");
        shell.env("PATH", path).env("LC_ALL", "C");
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

/// What `colex COMMAND --help` lists.
struct Help {
    subcommands: Vec<String>,
    /// The short and the long name of an option are two flags.
    flags: Vec<String>,
}

impl Help {
    fn of(command: &str) -> Self {
        let printed = Session::new().run(&format!("colex {command} -h")).stdout;
        let printed = String::from_utf8(printed).unwrap();
        // An item starts within seven columns, and the lines that continue it start further right.
        let items = |heading: fn(&str) -> bool| {
            let sections = printed.split("\n\n").filter(move |section| heading(section));
            let lines = sections.flat_map(|section| section.lines().skip(1));
            lines.filter(|line| !line.starts_with("       ")).map(str::split_whitespace)
        };
        let subcommands =
            items(|section| section.starts_with("Commands:")).flat_map(|words| words.take(1));
        let flags =
            items(|_| true).flat_map(|words| words.take_while(|word| word.starts_with('-')));
        let flags = flags.map(|flag| flag.trim_end_matches(','));
        Self {
            subcommands: subcommands.filter(|&name| name != "help").map(String::from).collect(),
            flags: flags
                .filter(|flag| !["-h", "--help"].contains(flag))
                .map(String::from)
                .collect(),
        }
    }
}

/// Adds `command`, the commands below it, and each of their flags, unless one of `calls` has them.
fn add_unused(command: &str, calls: &str, unused: &mut Vec<String>) {
    let own_calls = Vec::from_iter(calls.lines().filter_map(|call| call.strip_prefix(command)));
    let used = BTreeSet::from_iter(own_calls.iter().flat_map(|call| call.split([' ', '='])));
    let Help { subcommands, flags } = Help::of(command);
    assert!(subcommands.len() + flags.len() > 0 || ["verify ", "completions "].contains(&command));
    if own_calls.is_empty() {
        unused.push(command.to_owned());
    }
    let flags = flags.iter().filter(|flag| !used.contains(flag.as_str()));
    unused.extend(flags.map(|flag| format!("{command}{flag}")));
    for name in subcommands {
        add_unused(&format!("{command}{name} "), calls, unused);
    }
}

#[test]
fn released_command_lines_give_what_they_gave_and_use_every_flag() {
    let mut calls = String::new();
    let folders = ["released", "unreleased"].map(|name| format!("{ROOT}/tools/cli/tests/{name}"));
    // The second folder exists only while the next release is being prepared.
    for transcript in folders.iter().flat_map(std::fs::read_dir).flatten() {
        let session = Session::new();
        session.replay(&std::fs::read_to_string(transcript.unwrap().path()).unwrap());
        calls += &session.calls();
    }
    let mut unused = Vec::new();
    add_unused("", &calls, &mut unused);
    assert!(unused.is_empty(), "no transcript uses these:\n{}", unused.join("\n"));
}

#[test]
fn the_transcripts_in_the_readmes_are_true() {
    for readme in [include_str!("../../../../README.md"), include_str!("../../README.md")] {
        let (_, rest) = readme.split_once("```console\n").unwrap();
        Session::new().replay(rest.split_once("```").unwrap().0);
    }
}

/// A block of `console` is a transcript, and one of `sh` has to succeed. Rust is run by rustdoc, and
/// Python and JavaScript by the tests of their packages.
#[test]
fn the_examples_in_the_manual_run() {
    let mut blocks = 0;
    let files = Path::new(ROOT).join("docs").read_dir().unwrap().map(|file| file.unwrap().path());
    for page in files.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = std::fs::read_to_string(page).unwrap();
        let session = Session::new();
        for block in text.split("```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("console", transcript) => session.replay(transcript),
                ("sh", script) => {
                    let outcome = session.run(script);
                    assert_eq!(outcome.status, Some(0), "{script}{}", outcome.stderr);
                }
                ("rust" | "rust,no_run" | "python" | "js" | "javascript" | "text", _) => continue,
                (language, _) => panic!("no test runs a block of {language:?}"),
            }
            blocks += 1;
        }
    }
    assert!(blocks > 10);
}
