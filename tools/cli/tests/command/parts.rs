//! Building and merging within a limit on memory.

use std::collections::BTreeSet;

use crate::support::{BINARY, Outcome, Scratch, random_lines};

fn sorted(lines: &str) -> String {
    BTreeSet::from_iter(lines.lines()).into_iter().flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn a_build_in_parts_lists_like_any_other() {
    let scratch = Scratch::new();
    let lines = random_lines(5000);
    std::fs::create_dir(scratch.path("temp")).unwrap();
    scratch.pipe("build - -o out --memory 0.5M --temp-dir temp", &lines).bytes();
    assert_eq!(scratch.run("list out").text(), sorted(&lines));
    assert_eq!(scratch.run("verify out").text(), "ok\n");
    assert!(scratch.run("info out").text().contains("\nparts\t"));
    scratch.pipe("build - -o again --memory 512KiB --threads 1", sorted(&lines)).bytes();
    assert!(scratch.read("again") == scratch.read("out"));
    assert_eq!(scratch.names(), ["again", "out", "temp"]);
    assert_eq!(scratch.path("temp").read_dir().unwrap().count(), 0);

    scratch.pipe("build - -o out --memory 300", "a").fails(&["300M"]);
    scratch.pipe("build - -o out --memory 1M --temp-dir none", "a").fails(&["no directory none"]);
    scratch
        .pipe("build - -o out --memory 1K --values u64", "b\t1\na\t2\n\nb\t3\n")
        .fails(&["line 4", "line 1"]);
}

#[test]
fn merging_keeps_a_limit_and_the_order_of_its_inputs() {
    let scratch = Scratch::new();
    let counts = |step: usize, value| {
        String::from_iter((1000..2000).step_by(step).map(|key| format!("{key}\t{value}\n")))
    };
    scratch.pipe("build - -o a --values u64 --memory 50K", counts(1, 1)).bytes();
    scratch.pipe("build - -o b --values u64", counts(2, 2)).bytes();
    scratch.run("merge a b -o a --memory 50K").fails(&["b: ", "\"1000\"", "in a;"]);
    scratch.run("merge a b -o a --memory 50K --duplicates last").bytes();
    let expected = String::from_iter((1000..2000).map(|key| format!("{key}\t{}\n", 2 - key % 2)));
    assert_eq!(scratch.run("list a").text(), expected);
}

#[test]
fn ranges_are_concatenated_unless_they_overlap() {
    let scratch = Scratch::new();
    for (name, keys) in [("a", "ant\ncar\n"), ("b", "card\nzoo\n"), ("c", "bee\n")] {
        scratch.pipe(&format!("build - -o {name}"), keys).bytes();
    }
    scratch.run("merge b a --concat -o all").bytes();
    assert_eq!(scratch.run("id all card").text(), "card\t2\n");
    assert_eq!(scratch.run("search all ar --nodes").text(), "car\n");
    scratch.run("merge a b c --concat -o all").fails(&["a and c", "\"car\"", "\"bee\""]);
    assert_eq!(scratch.run("list all --count").text(), "4\n");
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_leaves_the_old_file_and_nothing_else() {
    use std::io::Write;

    let scratch = Scratch::new();
    let lines = random_lines(30_000);
    scratch.pipe("build - -o out", "old\n").bytes();
    for input in [&lines, &sorted(&lines)] {
        let script = "ulimit -f 20; exec \"$0\" build - -o out --memory 1M";
        Outcome::of(scratch.program("sh").args(["-c", script, BINARY]), input.as_bytes())
            .fails(&["File too large"]);

        let mut child = scratch.command("build - -o out --memory 1M").spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
    }
    assert_eq!(scratch.run("list out").text(), "old\n");
    assert_eq!(scratch.names(), ["out"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_build_that_cannot_fit_names_the_option_that_makes_it_fit() {
    let scratch = Scratch::new();
    scratch.write("in", random_lines(300_000));
    let limited = |options: &str| {
        let script = format!("ulimit -d 60000; exec \"$0\" build in -o out --threads 1 {options}");
        Outcome::of(scratch.program("sh").args(["-c", &script, BINARY]), b"")
    };
    limited("").fails(&["MiB of memory", "--memory 29M"]);
    limited("--memory 29M").bytes();
}

#[test]
fn a_broad_query_prints_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let lines = sorted(&random_lines(60_000));
    scratch.pipe("build - -o out --memory 4M", &lines).bytes();
    let hits = Vec::from_iter(lines.split_inclusive('\n').filter(|line| line.contains('e')));
    for threads in [1, 2, 7] {
        let run = |line: &str| scratch.run(&format!("{line} --threads {threads}")).text();
        assert!(run("list out") == lines);
        assert!(run("search out e") == hits.concat());
        assert!(run("search out e --limit 9000") == hits[..9000].concat());
        assert_eq!(run("search out e --count"), format!("{}\n", hits.len()));
        assert_eq!(run("search out e --occurrences"), format!("{}\n", lines.matches('e').count()));
        assert_eq!(run("verify out"), "ok\n");
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_while_parts_are_copied_leaves_the_old_file_or_the_new() {
    let scratch = Scratch::new();
    scratch.pipe("build - -o out --memory 1M", random_lines(30_000)).bytes();
    scratch.pipe("build - -o more", "m\n").bytes();
    let old = scratch.read("out");
    let merge = "merge out more --memory 1M -o";
    scratch.run(&format!("{merge} new")).bytes();

    // The limit is in blocks of 512 bytes. The disk fills before, within and after the rebuilt part.
    for blocks in [1, old.len() / 1024, old.len() / 512 - 1] {
        let script = format!("ulimit -f {blocks}; exec \"$0\" {merge} out");
        Outcome::of(scratch.program("sh").args(["-c", &script, BINARY]), b"")
            .fails(&["File too large"]);
        assert!(scratch.read("out") == old);
        assert_eq!(scratch.names(), ["more", "new", "out"]);
    }
    for pause in 0..12 {
        let mut child = scratch.command(&format!("{merge} out")).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(pause));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!([&old, &scratch.read("new")].contains(&&scratch.read("out")));
        scratch.write("out", &old);
    }
}
