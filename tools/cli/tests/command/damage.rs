//! Files that were changed and given matching checksums again.

use crate::support::Scratch;
use crate::tamper;

fn with_counts() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .pipe(
            "build - -o good --values u64 --width 2",
            include_str!("../../../../examples/data/counts.tsv"),
        )
        .bytes();
    scratch
}

#[test]
fn verify_finds_what_the_checksums_cannot() {
    let scratch = with_counts();
    // The largest value is recorded elsewhere too, for `complete`.
    let forged = tamper::with_section(&scratch.read("good"), "values", |bytes| {
        let len = bytes.len();
        bytes[len - 32..len - 16].fill(0xff);
    });
    scratch.write("forged", forged);
    assert_eq!(scratch.run("list forged --count").text(), "40\n");
    scratch.run("verify forged").fails(&["forged: damaged file", "section `maxima`"]);
}

#[test]
fn no_checksums_skips_only_the_checksums() {
    let scratch = with_counts();
    let mut bytes = scratch.read("good");
    let forged = tamper::with_section(&bytes, "values", |bytes| *bytes.last_mut().unwrap() ^= 1);
    let changed = (0..bytes.len()).rfind(|&at| bytes[at] != forged[at]).unwrap();
    bytes[changed] ^= 1;
    scratch.write("flipped", bytes);
    scratch.run("get flipped car").fails(&["section `values`", "checksum"]);
    assert_eq!(scratch.run("get flipped car --no-checksums").text(), "car\t950\n");
}

#[test]
fn no_command_crashes_on_a_forged_file() {
    let scratch = with_counts();
    let good = scratch.read("good");
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..40 {
        let edit = [(); tamper::EDIT].map(|()| rng.u8(..));
        scratch.write("forged", tamper::mutate(&good, &edit));
        for line in [
            "verify forged",
            "info forged",
            "tree forged --depth 12",
            "tree forged --dot",
            "search forged r --nodes --limit 99",
            "merge good forged -o out",
        ] {
            let outcome = scratch.run(line);
            assert!(
                matches!(outcome.status, Some(0..=2)),
                "{line} after {edit:?}: {}",
                outcome.stderr
            );
        }
    }
}

#[test]
fn info_and_verify_know_every_kind() {
    let scratch = Scratch::new();
    let check = |kind: &str, count: &str| {
        let info = scratch.run("info good").text();
        assert!(
            info.starts_with(&format!("kind\t{kind}\n")) && info.lines().any(|line| line == count),
            "{info}"
        );
        assert_eq!(scratch.run("verify good").text(), "ok\n");

        let forged = tamper::with_sections(&scratch.read("good"), |parts| parts[0].bytes.clear());
        scratch.write("forged", forged);
        scratch.run("verify forged").fails(&["forged: damaged file: section"]);
    };
    let xml = "<a b='1'><c>text</c><c/></a>";
    for (build, input, kind, count) in [
        ("build -", "a\nb\n", "set", "keys\t2"),
        ("build - --values u64", "a\t1\n", "map to u64", "keys\t1"),
        ("build - --values bytes", "a\tb\n", "map to bytes", "keys\t1"),
        ("xbw build -", "(A(B(a))(C))", "labelled tree", "leaves\t2"),
        ("xml build -", xml, "XML index", "elements\t3"),
        ("xml build - --archive", xml, "XML archive", "elements\t3"),
    ] {
        scratch.pipe(&format!("{build} -o good"), input).bytes();
        check(kind, count);
    }

    let mut dag = colex::dag::DagBuilder::new();
    let source = dag.add_node(0);
    let sink = dag.add_node(2);
    dag.add_edge(source, sink);
    dag.build().unwrap().save(scratch.path("good")).unwrap();
    check("weighted DAG", "nodes\t2");

    let mut sets = colex::dag::DegenerateStringBuilder::new();
    sets.push_iupac("VW").unwrap();
    sets.build().unwrap().save(scratch.path("good")).unwrap();
    check("degenerate string", "members\t5");

    scratch.run("get good a").fails(&["good: ", "not a dictionary"]);
}

#[test]
fn more_keys_than_could_be_sorted_or_built_are_refused_at_once() {
    let scratch = Scratch::new();
    let huge =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/golden/set-huge.colex");
    scratch.write("huge", std::fs::read(huge).unwrap());
    scratch.run("merge huge huge -o out").fails(&["too many keys"]);
    scratch.run("search huge ab --nodes").fails(&["too many to sort", "--limit"]);
}

#[test]
fn a_drawing_ends_whichever_edge_is_damaged() {
    use std::io::Read;
    /// The drawing of the whole file is a fiftieth of this.
    const MOST_BYTES: u64 = 1 << 20;

    let scratch = Scratch::new();
    scratch.pipe("build - -o good", include_str!("../../../../examples/data/words.txt")).bytes();
    let good = scratch.read("good");
    let mut circles = 0;
    for step in 0..100 {
        let damaged = tamper::with_section(&good, "chains", |bytes| {
            let at = step * bytes.len() / 100;
            bytes[at] ^= 8;
        });
        scratch.write("damaged", damaged);
        let mut child = scratch.command("tree damaged --no-checksums").spawn().unwrap();
        let mut drawing = child.stdout.take().unwrap().take(MOST_BYTES);
        let printed = std::io::copy(&mut drawing, &mut std::io::sink()).unwrap();
        drop(drawing);
        let stderr = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert!(printed < MOST_BYTES, "step {step}");
        circles += usize::from(stderr.contains("damaged file: it has more trie nodes"));
    }
    assert!(circles > 0);
}
