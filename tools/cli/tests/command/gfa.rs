//! GFA graphs in which paths decide about inversions.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::exercise::gfa::{self as model, Pangenome, SEGMENTS, Step, Weights};
use crate::support::Scratch;

/// A file with `paths` such as `a+b-c+`, their links, and those of the `others`, which are no paths.
/// The segments a, b, c and so on are 1, 10, 100 and so on long.
fn file(paths: &str, others: &str) -> String {
    let steps = |path: &str| {
        Vec::from_iter((0..path.len()).step_by(2).map(|at| path[at..at + 2].to_owned()))
    };
    let mut lines = BTreeSet::new();
    for path in paths.split_whitespace().chain(others.split_whitespace()).map(steps) {
        for step in &path {
            let len = 10u64.pow((step.as_bytes()[0] - b'a').into());
            lines.insert(format!("S {} * LN:i:{len}\n", &step[..1]));
        }
        for pair in path.windows(2) {
            let [from, to] = [&pair[0], &pair[1]].map(|step| step.split_at(1));
            lines.insert(format!("L {} {} {} {} 0M\n", from.0, from.1, to.0, to.1));
        }
    }
    let paths = paths.split_whitespace().enumerate();
    let paths = paths.map(|(number, path)| format!("P p{number} {} *\n", steps(path).join(",")));
    String::from_iter(lines.into_iter().chain(paths)).replace(' ', "\t")
}

/// Every node of that file with its weights, such as `a+ 1, b+ 11 111`.
fn weights(paths: &str, others: &str) -> String {
    let Some(nodes) = model::build(&file(paths, others)) else { return "a cycle".to_owned() };
    let nodes = nodes.into_iter().map(|(name, weights)| {
        weights.iter().fold(name, |line, weight| format!("{line} {weight}"))
    });
    Vec::from_iter(nodes).join(", ")
}

#[test]
fn an_inverted_last_segment_does_not_turn_the_graph_round() {
    assert_eq!(weights("a+b+c+ a+b+c-", ""), "a+ 1, b+ 11, c+ 111, c- 111");
}

#[test]
fn an_inverted_first_segment_is_a_second_source() {
    assert_eq!(weights("a+b+c+ a-b+c+", ""), "a+ 1, a- 1, b+ 11, c+ 111");
}

#[test]
fn an_inversion_may_lie_within_another() {
    assert_eq!(
        weights("a+b+c+d+ a+b+c-d+ a+c-b-d+", ""),
        "a+ 1, b+ 11, b- 111 121, c+ 111, c- 101 111, d+ 1101 1111 1121"
    );
}

#[test]
fn neighbours_that_are_inverted_in_place_are_no_cycle() {
    assert_eq!(weights("a+b+c+d+ a+b-c-d+", ""), "a+ 1, b+ 11, b- 11, c+ 111, c- 111, d+ 1111");
    assert_eq!(weights("a+b+ a-b-", ""), "a+ 1, a- 1, b+ 11, b- 11");
}

#[test]
fn the_command_answers_for_the_strands_of_the_paths() {
    let dir = Scratch::new();
    dir.pipe("dag build - -o g", file("a+b+c+ a+b+c-", "")).warns(&["inversion", "c+ and c-"]);
    assert_eq!(dir.run("dag weights g c-").text(), "111\n");
    assert_eq!(dir.run("dag rank g b").text(), "2\t11\n");
    assert_eq!(dir.run("dag rank g --id 3").text(), "12\t111\n");
    assert_eq!(dir.run("dag weights g b-").status, Some(1));
}

#[test]
fn a_path_that_is_written_backwards_is_turned() {
    let inverted = "a+ 1, b+ 11, b- 1111, c+ 111, c- 1101, d+ 1111, d- 1001, e+ 11111";
    // Most steps of the second lie against the first, and most of the third with it.
    for paths in
        ["a+b+c+d+e+ a+d-c-b-e+", "a+b+c+d+e+ e-b+c+d+a- a+b+", "e-d-c-b-a- a+d-c-b-e+ a+d-"]
    {
        assert_eq!(weights(paths, ""), inverted, "{paths}");
    }
}

#[test]
fn a_piece_runs_as_most_steps_do_and_at_a_tie_as_it_is_spelled() {
    assert_eq!(weights("a+b+c+ c-b-a- c-b+a-", ""), "a- 111, b+ 110, b- 110, c- 100");
    assert_eq!(weights("c-b-a- a+b-c+", ""), "a+ 1, b+ 11, b- 11, c+ 111");
    assert_eq!(
        weights("a+b+ a+b- d-c- d-c+ e+f-", ""),
        "a+ 1, b+ 11, b- 11, c+ 1100, c- 1100, d- 1000, e+ 10000, f- 110000"
    );
}

#[test]
fn a_fragment_makes_no_source_in_the_middle() {
    let whole = "a+b+c+d+e+ a+b+c-d+e+";
    for fragment in ["c+d+", "d-c-b-", "e-d-", "d-c+b-", "d-"] {
        assert_eq!(weights(&format!("{whole} {fragment}"), ""), weights(whole, ""), "{fragment}");
    }
    // Only links join these two, through a segment that may be inverted.
    for paths in ["a+b+ e+f+", "a+b+ f-e-", "e+f+ a+b+", "e+f+ b-a-"] {
        let found = weights(paths, "b+c+e+ b+c-e+");
        assert_eq!(found, "a+ 1, b+ 11, c+ 111, e+ 10111, f+ 110111", "{paths}");
    }
}

#[test]
fn a_path_that_seems_backwards_waits_for_the_others() {
    assert_eq!(weights("a+c+ b+c- b+c+", ""), "a+ 1, b+ 10, c+ 101 110, c- 110");
}

#[test]
fn what_no_path_takes_is_fitted_in() {
    let paths = "b+c+d+ b+c-d+";
    let with = |others| weights(paths, others);
    assert_eq!(with("d-b-"), "b+ 10, c+ 110, c- 110, d+ 1010 1110");
    assert_eq!(with("c-e-d+"), "b+ 10, c+ 110, c- 110, d+ 1110 11110, e- 10110");
    assert_eq!(with("a+b+ e+d-"), "a+ 1, b+ 11, c+ 111, c- 111, d+ 1111, e- 11111");
}

#[test]
fn what_does_not_fit_is_left_out_with_a_warning() {
    let paths = "a+b+c+ a+b-c+";
    let dir = Scratch::new();
    for (others, says) in [
        ("c+a+", &["left out", "close a cycle: c+ -> a+"][..]),
        ("c+c- a-a+", &["left out", "a- -> a+ and 1 more"]),
        (
            "a-d+c+",
            &["a- -> d+ and 1 more", "segments that only such links lead to are left out: d"],
        ),
    ] {
        assert_eq!(weights(paths, others), weights(paths, ""), "{others}");
        dir.pipe("dag build - -o g", file(paths, others)).warns(says);
    }
    // The only path does not take the inversion.
    dir.pipe("dag build - -o g", file("a+b+c+", "a+b-c+")).warns(&["such as a+\n", "a+ -> b-"]);
    assert_eq!(dir.run("dag weights g b").text(), "11\n");
}

#[test]
fn a_step_that_follows_no_link_is_no_edge() {
    for gap in ["a+,c+", "a+,z+,b+", "z+", "y+,z+"] {
        let text = format!("P\tgap\t{gap}\t*\n{}", file("a+b+c+ a+b-c+", ""));
        let dir = Scratch::new();
        dir.pipe("dag build - -o g", text).warns(&["line 1", "follows no link"]);
        assert_eq!(dir.run("dag weights g c").text(), "111\n");
    }
}

#[test]
fn a_cycle_of_the_paths_is_refused() {
    let dir = Scratch::new();
    for paths in ["a+b+c+a+ a+b-c+", "a+b+c+ a+b-c+ c+a+b+"] {
        let outcome = dir.pipe("dag build - -o g", file(paths, ""));
        assert_eq!(outcome.status, Some(2));
        assert!(outcome.stderr.contains(r#"the graph has a cycle: "a+" -> "#), "{outcome:?}");
    }
    assert_eq!(weights("a+b+ b+a+", ""), "a cycle");
    assert_eq!(weights("a+b+ b-a-", "b+a+"), "a cycle");
}

#[test]
fn any_paths_and_links_keep_the_three_rules() {
    let mut rng = Rng::with_seed(1);
    let mut outcomes = BTreeSet::new();
    for _ in 0..6000 {
        let recipe = Vec::from_iter((0..rng.usize(2..16)).map(|_| rng.u8(..)));
        if let Some(graph) = Pangenome::from_recipe(&recipe) {
            outcomes.insert((graph.has_inversion(), graph.check()));
        }
    }
    assert_eq!(outcomes.len(), 4);
}

/// All segments in order, but for some deletions and inversions between the first and the last.
/// Those two may be inverted too, each by itself.
fn haplotype(rng: &mut Rng, spelling: usize) -> Vec<Step> {
    let is_kept = |&segment: &usize| segment == 0 || segment == SEGMENTS - 1 || rng.u8(..5) > 0;
    let segments = (0..SEGMENTS).filter(is_kept);
    let mut path = Vec::from_iter(segments.map(|segment| 2 * segment + (spelling >> segment & 1)));
    for _ in 0..rng.usize(..3) {
        let start = rng.usize(..path.len());
        let is_inside = 0 < start && start < path.len() - 1;
        let end = if is_inside { rng.usize(start + 1..path.len()) } else { start + 1 };
        let inverted = model::backwards(&path[start..end]);
        path.splice(start..end, inverted);
    }
    path
}

/// The weights of all walks along the steps of `paths`. None if those have a cycle.
fn enumerate(paths: &[Vec<Step>]) -> Option<Weights> {
    let links = model::links_of(paths);
    if links.iter().any(|&(from, to)| model::walks([to], &links).iter().any(|end| end.0 == from)) {
        return None;
    }
    let mut weights = Weights::new();
    for (step, length) in model::walks(paths.iter().map(|path| path[0]), &links) {
        weights.entry(model::name(step)).or_default().insert(length);
    }
    Some(weights)
}

#[test]
fn haplotypes_have_exactly_the_weights_of_their_walks() {
    let mut rng = Rng::with_seed(2);
    let mut compared = 0;
    for _ in 0..2000 {
        let spelling = if rng.bool() { 0 } else { rng.usize(..) };
        let mut paths = Vec::from_iter((0..rng.usize(2..6)).map(|_| haplotype(&mut rng, spelling)));
        let expected = enumerate(&paths);
        // One path may be written backwards, if the others outvote it.
        if rng.bool() && 2 * paths[0].len() < paths.concat().len() {
            paths[0] = model::backwards(&paths[0]);
        }
        let graph = Pangenome { links: model::links_of(&paths), paths };
        graph.check();
        if expected.is_some() && graph.has_inversion() {
            let mut lines = graph.lines();
            rng.shuffle(&mut lines);
            assert_eq!(model::build(&lines.concat()), expected, "\n{}", lines.concat());
            compared += 1;
        }
    }
    assert!(compared > 1000, "{compared}");
}
