//! Writes lose nothing.

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Child;

use crate::support::{BINARY, Outcome, Scratch, random_lines};

/// A directory with a dictionary called `out`, and that file's bytes.
fn with_old_file() -> (Scratch, Vec<u8>) {
    let scratch = Scratch::new();
    scratch.pipe("build - -o out", "old\n").bytes();
    let old = scratch.read("out");
    (scratch, old)
}

/// Runs `script` in a shell in which `$0` is the binary.
fn shell(scratch: &Scratch, script: &str, stdin: &str) -> Outcome {
    Outcome::of(scratch.program("sh").args(["-c", script, BINARY]), stdin.as_bytes())
}

#[test]
fn bad_input_leaves_the_old_file_and_nothing_else() {
    let (scratch, old) = with_old_file();
    scratch.pipe("build - -o out", b"a\n\xff\n").fails(&["standard input, line 2"]);
    scratch.pipe("build - -o out --values u64", "a\t1\na\t2\n").fails(&["\"a\"", "--duplicates"]);
    assert_eq!(scratch.read("out"), old);
    assert_eq!(scratch.names(), ["out"]);
}

#[test]
fn a_full_disk_leaves_the_old_file_and_nothing_else() {
    let (scratch, old) = with_old_file();
    shell(&scratch, "ulimit -f 2; exec \"$0\" build - -o out", &random_lines(2000))
        .fails(&["out: File too large"]);
    assert_eq!(scratch.read("out"), old);
    assert_eq!(scratch.names(), ["out"]);
}

#[test]
fn a_kill_while_reading_leaves_the_old_file_and_nothing_else() {
    let (scratch, old) = with_old_file();
    let mut child = scratch.command("build - -o out").spawn().unwrap();
    // This is more than a pipe holds, so the build has begun when the write returns.
    child.stdin.as_mut().unwrap().write_all(random_lines(30_000).as_bytes()).unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(scratch.read("out"), old);
    assert_eq!(scratch.names(), ["out"]);
}

#[test]
fn a_kill_while_saving_leaves_the_old_file_or_the_new() {
    let (scratch, old) = with_old_file();
    let value = random_lines(200_000).replace('\n', "");
    scratch.write("in", format!("key\t{value}\n"));
    scratch.run("build in -o new --values bytes").bytes();

    let mut child: Child = scratch.command("build in -o out --values bytes").spawn().unwrap();
    let untouched = || {
        scratch.names().len() == 3
            && fs::metadata(scratch.path("out")).unwrap().len() == old.len() as u64
    };
    while untouched() && child.try_wait().unwrap().is_none() {}
    child.kill().unwrap();
    child.wait().unwrap();
    assert!([old, scratch.read("new")].contains(&scratch.read("out")));
}

#[test]
fn a_reader_of_the_old_file_carries_on() {
    let scratch = Scratch::new();
    let keys = random_lines(30_000);
    scratch.pipe("build - -o out", &keys).bytes();
    let expected = scratch.run("list out").bytes();

    // The reader has the file mapped, and waits on a full pipe with most of it still to read.
    let mut reader = scratch.command("list out").spawn().unwrap();
    let mut listed = vec![0];
    reader.stdout.as_mut().unwrap().read_exact(&mut listed).unwrap();
    scratch.pipe("build - -o out", "new\n").bytes();
    let rest = reader.wait_with_output().unwrap();
    assert!(rest.status.success());
    assert!([listed, rest.stdout].concat() == expected);
    assert_eq!(scratch.run("list out").text(), "new\n");
}

#[test]
fn a_new_file_follows_the_umask_and_a_replaced_one_keeps_its_mode() {
    let scratch = Scratch::new();
    let mode = || fs::metadata(scratch.path("out")).unwrap().permissions().mode() & 0o777;
    shell(&scratch, "umask 027; exec \"$0\" build - -o out", "a").bytes();
    assert_eq!(mode(), 0o640);
    fs::set_permissions(scratch.path("out"), Permissions::from_mode(0o604)).unwrap();
    scratch.pipe("build - -o out", "b").bytes();
    assert_eq!(mode(), 0o604);
}

#[test]
fn an_input_is_refused_as_the_output_under_any_name() {
    let scratch = Scratch::new();
    scratch.write("words", "a\n");
    scratch.write("other", "b\n");
    symlink("words", scratch.path("soft")).unwrap();
    fs::hard_link(scratch.path("words"), scratch.path("hard")).unwrap();
    for names in [
        "words -o words",
        "other words -o ./words",
        "words -o soft",
        "soft -o words",
        "words -o hard",
    ] {
        scratch.run(&format!("build {names}")).fails(&["also an input"]);
    }
    for input in ["-", "/dev/stdin"] {
        let mut command = scratch.command(&format!("build {input} -o words"));
        Outcome::of(command.stdin(File::open(scratch.path("words")).unwrap()), b"")
            .fails(&["also an input"]);
    }
    assert_eq!(scratch.read("words"), b"a\n");
}

#[test]
fn an_output_that_cannot_be_a_file_is_refused_before_the_input_is_read() {
    let scratch = Scratch::new();
    scratch.pipe("build - -o .", b"\xff").fails(&["is a directory"]);
    scratch.pipe("build - -o no/out", b"\xff").fails(&["no directory no"]);
    scratch.pipe("build - -o -", b"\xff").fails(&["must be a file"]);
    assert!(scratch.names().is_empty());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let scratch = Scratch::new();
    scratch.pipe("build - -o out", random_lines(30_000)).bytes();
    for line in ["list out", "list out --json", "search out a", "tree out"] {
        let mut child = scratch.command(line).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{line}");
    }
}

#[test]
fn output_that_cannot_be_written_is_an_error() {
    let (scratch, _) = with_old_file();
    for line in ["list out", "get out old", "info out", "tree out", "list out --count"] {
        shell(&scratch, &format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {line} >listing"), "")
            .fails(&["cannot write to standard output"]);
    }
}

#[test]
fn a_file_that_is_open_for_output_is_never_replaced() {
    let (scratch, old) = with_old_file();
    scratch.write("app.log", "started\n");
    for output in ["/dev/stdout >>app.log", "/dev/fd/3 3>>app.log"] {
        shell(&scratch, &format!("exec \"$0\" build - -o {output}"), "old\n").fails(&["not empty"]);
        assert_eq!(scratch.read("app.log"), b"started\n");
    }
    shell(&scratch, "{ \"$0\" build - -o /dev/stdout; echo after; } >>new", "old\n").bytes();
    assert_eq!(scratch.read("new"), [&old[..], b"after\n"].concat());
}

/// The user and the group that own nothing.
const NOBODY: u32 = 65534;

#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    let (scratch, _) = with_old_file();
    let owners = || fs::metadata(scratch.path("out")).map(|file| (file.uid(), file.gid())).unwrap();
    // Only root can give the file away. Anyone else checks that their own stays theirs.
    let _ = chown(scratch.path("out"), Some(NOBODY), Some(NOBODY));
    let before = owners();
    scratch.pipe("build - -o out", "new\n").bytes();
    assert_eq!(owners(), before);
}

#[test]
fn a_directory_that_cannot_be_synced_is_no_failure() {
    use std::os::unix::process::CommandExt;

    let scratch = Scratch::new();
    fs::create_dir(scratch.path("box")).unwrap();
    fs::set_permissions(scratch.path("box"), Permissions::from_mode(0o333)).unwrap();
    fs::set_permissions(scratch.path("."), Permissions::from_mode(0o755)).unwrap();
    // Root may read any directory, so another user runs the command, from a place that they can reach.
    shell(&scratch, "cp \"$0\" colex", "").bytes();
    let mut command = scratch.program(scratch.path("colex"));
    if fs::metadata(scratch.path("box")).unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    Outcome::of(command.args(["build", "-", "-o", "box/out"]), b"new\n").bytes();
    assert_eq!(scratch.run("list box/out").text(), "new\n");
    fs::set_permissions(scratch.path("box"), Permissions::from_mode(0o700)).unwrap();
}

#[test]
fn a_signal_that_is_ignored_does_not_end_a_save() {
    use nix::sys::signal::{Signal, kill};

    let scratch = Scratch::new();
    let value = random_lines(200_000).replace('\n', "");
    scratch.write("in", format!("key\t{value}\n"));
    let script = "trap '' HUP; echo; exec \"$0\" build in -o out --values bytes";
    let mut child = scratch.program("sh").args(["-c", script, BINARY]).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    while child.try_wait().unwrap().is_none() {
        kill(nix::unistd::Pid::from_raw(child.id() as i32), Signal::SIGHUP).unwrap();
        std::thread::sleep(std::time::Duration::from_micros(100));
    }
    assert!(child.wait().unwrap().success());
    assert_eq!(scratch.run("list out --count").text(), "1\n");
}
