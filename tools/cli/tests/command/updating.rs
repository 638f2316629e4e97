//! Changing some keys of a dictionary with `merge`.

use crate::support::Scratch;

fn with_towns() -> Scratch {
    let scratch = Scratch::new();
    let build = |name: &str, lines: &str| {
        scratch.pipe(&format!("build - -o {name} --values text --duplicates all"), lines).bytes();
    };
    build("towns", "Bonn\tDE\nParis\tFR\nParis\tUS\nPerth\tAU\nPerth\tGB\nYork\tGB\nYork\tUS\n");
    build("changes", "Lyon\tFR\nYork\tAU\nYork\tCA\n");
    scratch.pipe("build - -o gone", "Bonn\nOslo\n").bytes();
    scratch
}

#[test]
fn replacing_and_removing_leave_the_other_keys_as_they_were() {
    let scratch = with_towns();
    let untouched = "Paris\tFR\nParis\tUS\nPerth\tAU\nPerth\tGB\n";
    scratch.run("merge towns changes --replace --remove gone -o out").bytes();
    assert_eq!(
        scratch.run("list out").text(),
        format!("Lyon\tFR\n{untouched}York\tAU\nYork\tCA\n")
    );
    scratch.run("merge towns --remove gone --remove changes -o towns").warns(&["changes", "York"]);
    assert_eq!(scratch.run("list towns").text(), untouched);
    scratch.run("merge towns changes --remove absent -o out").fails(&["absent"]);
    scratch.run("merge towns changes --replace --concat -o out").fails(&["--concat"]);
}

#[test]
fn values_that_collapse_within_one_file_are_reported() {
    let scratch = with_towns();
    scratch.run("merge towns changes --duplicates last -o out").warns(&[
        "towns: each of 2 keys, such as \"Paris\"",
        "changes: the key \"York\"",
        "--replace",
    ]);
    let listing = "Bonn\tDE\nLyon\tFR\nParis\tUS\nPerth\tGB\nYork\tCA\n";
    assert_eq!(scratch.run("list out").text(), listing);
    scratch.run("merge towns changes --duplicates first -o out").warns(&["each of 3 keys"]);
}

#[cfg(unix)]
#[test]
fn a_conflict_names_its_files_even_if_one_is_a_pipe() {
    let scratch = Scratch::new();
    for (name, lines) in [("a", "k\t1\n"), ("b", "k\t1\n"), ("c", "k\t2\n")] {
        scratch.pipe(&format!("build - -o {name} --values u64"), lines).bytes();
    }
    for (inputs, piped, parts) in [
        ("a b /dev/stdin", "c", ["colex: /dev/stdin: the key", "and in a;"]),
        ("/dev/stdin b c", "a", ["colex: c: the key", "and in /dev/stdin;"]),
        ("a /dev/stdin c", "b", ["colex: c: the key", "and in a;"]),
    ] {
        scratch.pipe(&format!("merge {inputs} -o out"), scratch.read(piped)).fails(&parts);
    }
}

#[test]
fn a_merge_keeps_the_tables_for_counting_unless_it_is_given_a_preset() {
    let scratch = Scratch::new();
    scratch.write("keys", "river\nroad\n");
    for (built, merged, like) in
        [("--counts", "", "--counts"), ("--counts", "--preset tiny", "--preset tiny")]
    {
        scratch.run(&format!("build keys {built} -o first")).text();
        scratch.run(&format!("merge first {merged} -o merged")).text();
        scratch.run(&format!("build keys {like} -o expected")).text();
        assert!(scratch.read("merged") == scratch.read("expected"), "{merged}");
    }
}

#[test]
fn a_conflict_within_one_file_is_no_reason_to_replace() {
    let scratch = Scratch::new();
    scratch.pipe("build - --values u64 --duplicates all -o lists", "a\t1\na\t2\n").text();
    let outcome = scratch.run("merge lists --duplicates reject -o x");
    assert!(!outcome.stderr.contains("--replace") && !outcome.stderr.contains("here and in"));
    outcome.fails(&["lists: ", "--duplicates first"]);
}

#[test]
fn removing_keys_by_a_map_warns_of_their_other_values() {
    let scratch = Scratch::new();
    scratch.pipe("build - --values text --duplicates all -o tags", "p\ta\np\tb\nq\tc\n").bytes();
    scratch.pipe("build - --values text -o gone", "p\ta\n").bytes();
    scratch.run("merge tags --remove gone -o out").warns(&["gone", "\"p\"", "--remove-entries"]);
    assert_eq!(scratch.run("list out").text(), "q\tc\n");
    scratch.run("merge tags gone --difference -o out").bytes();
    scratch.pipe("build - -o keys", "p\n").bytes();
    scratch.run("merge tags --remove-entries keys -o out").fails(&["keys", "set"]);
}
