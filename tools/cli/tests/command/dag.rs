//! `colex dag`.

use crate::support::Scratch;

const NODES: &str = "name\tweight\na\t3\nb\t7\nc\t9\nend\t2\nnothing\t0\n";
const EDGES: &str = "from\tto\na\tend\nb\tend\nc\tend\nend\tnothing\n";
const TABLES: &str = "dag build nodes.tsv edges.tsv --header -o g.colex";

/// The same graph: a link before its segments, one along the other strand, and a stated length.
const GFA: &str = "H\tVN:Z:1.0\n# a comment\nL\ta\t+\tend\t+\t0M\nS\ta\tACG\nS\tb\t*\tLN:i:7\n\
                   S\tc\tACGTACGTA\tLN:i:9\nS\tend\tTT\nL\tend\t-\tb\t-\t*\nL\tc\t+\tend\t+\t0M\n\
                   P\tone\ta+,end+\t*\n\n";

fn tables(nodes: &str, edges: &str) -> Scratch {
    let dir = Scratch::new();
    dir.write("nodes.tsv", nodes);
    dir.write("edges.tsv", edges);
    dir
}

#[track_caller]
fn assert_answers(dir: &Scratch) {
    assert_eq!(dir.run("dag rank g.colex end").text(), "4\t5\n8\t11\n");
    assert_eq!(dir.run("dag weights g.colex end").text(), "5\n9\n11\n");
    assert_eq!(dir.run("dag rank g.colex a").text(), "1\t3\n");
}

#[test]
fn tables_are_built_and_queried() {
    let dir = tables(NODES, EDGES);
    assert_eq!(dir.run(TABLES).text(), "");
    assert_answers(&dir);
    assert_eq!(dir.run("dag rank g.colex nothing").text(), "");
    assert_eq!(dir.run("dag rank g.colex --id 1 --json").text(), "{\"first\":1,\"last\":7}\n");
    assert_eq!(dir.run("dag weights g.colex end --count").text(), "3\n");
    assert_eq!(dir.run("dag weights g.colex end --index 1").text(), "9\n");
    assert_eq!(dir.run("dag weights g.colex end --index 3").not_found(), "");
    let missing = dir.run("dag rank g.colex absent");
    assert_eq!(
        (missing.status, &*missing.stderr),
        (Some(1), "colex: g.colex has no node \"absent\"\n")
    );
    dir.run("dag rank nodes.tsv a").fails(&["nodes.tsv", "not a colex file"]);
}

#[test]
fn a_rank_only_file_answers_rank_and_refuses_weights() {
    let dir = tables(NODES, EDGES);
    assert_eq!(dir.run(&format!("{TABLES} --rank-only")).text(), "");
    assert_eq!(dir.run("dag rank g.colex end").text(), "4\t5\n8\t11\n");
    assert_eq!(dir.run("dag rank g.colex nothing").text(), "");
    assert_eq!(dir.run("dag rank g.colex --id 1 --json").text(), "{\"first\":1,\"last\":7}\n");
    for absent in ["absent", "--id 5"] {
        assert_eq!(dir.run(&format!("dag rank g.colex {absent}")).status, Some(1));
    }
    for query in ["end", "end --count", "end --index 0", "absent"] {
        let says = ["g.colex", "built with --rank-only", "no path weights"];
        dir.run(&format!("dag weights g.colex {query}")).fails(&says);
    }
    assert_eq!(dir.run("verify g.colex").text(), "ok\n");
    let info = dir.run("info g.colex").text();
    assert!(info.starts_with("kind\trank-only DAG\n") && info.contains("\nnodes\t5\n"), "{info}");
    dir.run(&format!("{TABLES} --rank-only --max-runs 2")).fails(&["limit is 2; --max-runs"]);

    let inversion = three_segments("L a + b + 0M\nL b + c + 0M\nL a + b - 0M\nL c - b + 0M");
    dir.pipe("dag build - --rank-only -o g.colex", inversion).warns(&["inversion"]);
    assert_eq!(dir.run("dag rank g.colex c").text(), "6\t6\n");
    dir.run("dag rank g.colex b").fails(&["both strands"]);
}

#[test]
fn columns_are_picked_by_name_in_any_format() {
    let dir = Scratch::new();
    dir.write("n.csv", "\u{feff}minutes;note;task\r\n3;;a\r\n7;\"x;y\";b\r\n9;;c\r\n2;;end\r\n");
    let edges =
        ["a", "b", "c"].map(|from| format!("{{\"after\":\"end\",\"before\":\"{from}\"}}\n"));
    dir.write("e.jsonl", edges.concat());
    let columns = "--name task --weight minutes --from before --to after";
    assert_eq!(dir.run(&format!("dag build n.csv e.jsonl {columns} -o g.colex")).text(), "");
    assert_answers(&dir);
}

#[test]
fn bad_tables_are_refused_with_their_cause() {
    for (node, edge, says) in [
        ("d\t-1\n", "", &["nodes.tsv, line 7", "negative"][..]),
        ("a\t1\n", "", &["nodes.tsv, line 7", "\"a\" is defined twice"]),
        ("\t1\n", "", &["nodes.tsv, line 7", "name is empty"]),
        ("", "a\tz\n", &["edges.tsv, line 6", "unknown node \"z\""]),
        ("", "a\t b\n", &["unknown node \" b\"", "\"b\" differs in its spaces"]),
        ("", "nothing\ta\n", &["cycle: \"a\" -> \"end\" -> \"nothing\" -> \"a\"", "remove one"]),
        ("d\t18446744073709551615\n", "a\td\n", &["node \"d\" overflows"]),
    ] {
        let dir = tables(&(NODES.to_owned() + node), &(EDGES.to_owned() + edge));
        dir.run(TABLES).fails(says);
        assert_eq!(dir.names(), ["edges.tsv", "nodes.tsv"]);
    }
}

#[test]
fn bad_options_are_refused_with_their_cure() {
    let dir = tables(NODES, EDGES);
    dir.run(&format!("{TABLES} --max-path-weights 2")).fails(&["limit is 2; --max-path-weights"]);
    dir.run(&format!("{TABLES} --max-runs 2")).fails(&["limit is 2; --max-runs"]);
    dir.run(&format!("{TABLES} --max-steps 5000")).fails(&["the most is 1024"]);
    dir.run("dag build nodes.tsv -o g.colex").fails(&["not GFA", "edge table"]);
    dir.run("dag build nodes.tsv --header -o g.colex").fails(&["read as GFA"]);
    dir.run("dag build - - -o g.colex").fails(&["only one table"]);
    dir.run("dag build nodes.tsv edges.tsv -o edges.tsv").fails(&["also an input"]);
    assert_eq!(dir.read("edges.tsv"), EDGES.as_bytes());
}

#[test]
fn gfa_is_built_and_queried() {
    for text in [GFA.to_owned(), format!("\u{feff}{}", GFA.replace('\n', "\r\n"))] {
        let dir = Scratch::new();
        assert_eq!(dir.pipe("dag build - -o g.colex", text).text(), "");
        assert_answers(&dir);
    }
}

#[test]
fn gfa_that_is_no_dag_is_refused_or_warned_of() {
    let dir = Scratch::new();
    let with = |line: &str| dir.pipe("dag build - -o g.colex", format!("{GFA}{line}\n"));
    with("L\tend\t+\ta\t+\t0M").fails(&["cycle: \"a\" -> \"end\" -> \"a\"", "remove the L line"]);
    with("L\ta\t+\tz\t+\t0M\nS\ty\tA").fails(&["line 12", "unknown node \"z\""]);
    with("L\ta\tx\tb\t+\t0M").fails(&["+ or -"]);
    with("L\ta\t+").fails(&["a link needs"]);
    with("S\tz\t*").fails(&["segment \"z\"", "LN:i:"]);
    with("S\tz\tAC\tLN:i:3").fails(&["is not its length, 2"]);
    with("S\tz\t2\tAC").fails(&["must be letters"]);
    with("H\tVN:Z:2.0").fails(&["GFA 2"]);
    assert_eq!(dir.names(), [""; 0]);
    with("L\ta\t+\tb\t+\t2M").warns(&["line 12", "links overlap"]);
    with("J\ta\t+\tb\t+\t*").warns(&["jumps"]);
}

/// A file with the segments a, b and c of lengths 2, 3 and 1, and `lines`, where spaces are tabs.
fn three_segments(lines: &str) -> String {
    format!("S a AC\nS b GGG\nS c T\n{lines}\n").replace(' ', "\t")
}

#[test]
fn segments_are_oriented_consistently_and_as_paths_run() {
    let line = "L a + b - 0M\nL b - c + 0M";
    for (lines, from_a) in [
        (line.to_owned(), true),
        ("L b + a - 0M\nL c - b + 0M".to_owned(), true),
        (format!("{line}\nP p a+,b-,c+ *"), true),
        (format!("P p c-,b+;a- *\n{line}"), false),
        (format!("{line}\nW s 0 chr 0 6 <c>b<a\nW s 1 chr 0 2 >a"), false),
        // Where no link changes the strand, a path along the other one does not turn the graph.
        ("L a + b + 0M\nL b + c + 0M\nP p c-,b-,a- *".to_owned(), true),
    ] {
        let dir = Scratch::new();
        assert_eq!(dir.pipe("dag build - -o g.colex", three_segments(&lines)).text(), "");
        let (weight_of_c, rank_of_b) = if from_a { ("6\n", "3\t5\n") } else { ("1\n", "2\t4\n") };
        assert_eq!(dir.run("dag weights g.colex c").text(), weight_of_c, "{lines}");
        assert_eq!(dir.run("dag rank g.colex b").text(), rank_of_b, "{lines}");
    }
}

#[test]
fn an_inverted_segment_is_a_node_for_each_strand() {
    let dir = Scratch::new();
    let inversion = three_segments("L a + b + 0M\nL b + c + 0M\nL a + b - 0M\nL c - b + 0M");
    dir.pipe("dag build - -o g.colex", inversion).warns(&["inversion", "b+ and b-"]);
    for (node, weights) in
        [("b+", "5\n"), ("b-", "5\n"), ("c+", "6\n"), ("c", "6\n"), ("--id 2", "6\n")]
    {
        assert_eq!(dir.run(&format!("dag weights g.colex {node}")).text(), weights, "{node}");
    }
    dir.run("dag rank g.colex b").fails(&["both strands", "\"b+\" or \"b-\""]);
}

#[test]
fn paths_do_not_turn_round_at_inversions() {
    // The region from x to z, with a bubble in it, can be inverted, and so can d after it.
    let lengths =
        [("a", 1), ("x", 2), ("p", 4), ("q", 8), ("z", 16), ("c", 32), ("d", 64), ("e", 128)];
    let links = "a+x+ x+p+ x+q+ p+z+ q+z+ z+c+ a+z- x-c+ c+d+ d+e+ c+d- d-e+";
    // Which strand of a segment the file spells makes no difference to the offsets.
    for flipped in ["", "e", "c", "pd", "xz"] {
        let strand = |name: &str, sign: &str| {
            if (sign == "+") != flipped.contains(name) { "+" } else { "-" }
        };
        let mut text =
            String::from_iter(lengths.map(|(name, len)| format!("S\t{name}\t*\tLN:i:{len}\n")));
        for link in links.split(' ') {
            let from = &link[..1];
            let to = &link[2..3];
            text += &format!(
                "L\t{from}\t{}\t{to}\t{}\t0M\n",
                strand(from, &link[1..2]),
                strand(to, &link[3..])
            );
        }
        let dir = Scratch::new();
        dir.pipe("dag build - -o g.colex", text).warns(&["inversion"]);
        for (name, sign, weights) in [
            ("p", "+", "7\n"),
            ("p", "-", "21\n"),
            ("x", "-", "23\n27\n"),
            ("d", "-", "119\n123\n"),
        ] {
            let node = format!("{name}{}", strand(name, sign));
            assert_eq!(
                dir.run(&format!("dag weights g.colex {node}")).text(),
                weights,
                "{flipped}"
            );
        }
        assert_eq!(dir.run("dag weights g.colex e").text(), "247\n251\n", "{flipped}");
    }
}
