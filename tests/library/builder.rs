//! What the builders accept, refuse and store.

use colex::{
    BuildOptions, BytesMapBuilder, Container, Duplicates, Error, MapBuilder, SetBuilder, Solver,
    Stage,
};

fn section_size(container: &Container<'_>, name: &str) -> usize {
    container.sections().iter().find(|section| section.name() == name).unwrap().size()
}

#[test]
fn two_values_for_a_key_are_an_error_unless_one_is_chosen() {
    let build = |duplicates| {
        let mut builder = MapBuilder::with_options(BuildOptions::new().duplicates(duplicates));
        builder.extend([("pear", 2), ("fig", 7), ("pear", 1), ("fig", 7), ("pear", 3)]);
        builder.build().map(|map| (map.len(), map.get("pear").unwrap()))
    };
    assert_eq!(
        build(Duplicates::Reject).unwrap_err().to_string(),
        "the key \"pear\" has two different values"
    );
    assert_eq!(build(Duplicates::First).unwrap(), (2, 2));
    assert_eq!(build(Duplicates::Last).unwrap(), (2, 3));

    let error =
        BytesMapBuilder::from_iter([(b"\xff\n", "a"), (b"\xff\n", "b")]).build().unwrap_err();
    assert!(matches!(&error, Error::ConflictingValues { key, .. } if key == b"\xff\n"));
    assert_eq!(error.to_string(), r#"the key "\xff\n" has two different values"#);
}

#[test]
fn impossible_options_are_refused() {
    let zero = SetBuilder::with_options(BuildOptions::new().width(0)).build().unwrap_err();
    assert_eq!(zero.to_string(), "the width must be at least 1");
    let no_ids = MapBuilder::with_options(BuildOptions::new().ids(false)).build().unwrap_err();
    assert_eq!(no_ids.to_string(), "a map needs ids to find its values");

    let mut builder = SetBuilder::with_options(BuildOptions::new().solver(Solver::Matching));
    builder.insert([b'a'; 1000]);
    assert_eq!(
        builder.build().unwrap_err().to_string(),
        "too many trie nodes for the matching solver: the limit is 1000"
    );
}

#[test]
fn integers_are_packed_and_repeated_strings_stored_once() {
    let keys = || (0..8000_u64).map(|number| (number.to_string(), number));
    let map = MapBuilder::from_iter(keys().map(|(key, number)| (key, number % 8))).build().unwrap();
    assert_eq!(section_size(map.container(), "values"), 16 + 8000 * 3 / 8);

    let long = ["x".repeat(1000), "y".repeat(1000)];
    let map =
        BytesMapBuilder::from_iter(keys().map(|(key, number)| (key, &long[number as usize % 2])))
            .build()
            .unwrap();
    assert!(section_size(map.container(), "values") < 2000 + 8000 / 8 + 100);
    assert_eq!(map.get("7"), Some(long[1].as_bytes()));
}

#[test]
fn progress_names_each_stage_in_order() {
    let mut stages = Vec::new();
    SetBuilder::from_iter(["a"]).build_with_progress(|stage| stages.push(stage)).unwrap();
    assert_eq!(
        stages,
        [Stage::Trie, Stage::Order, Stage::Classes, Stage::Chains, Stage::Repair, Stage::Encode]
    );
}

#[cfg(feature = "regex")]
#[test]
fn bad_and_oversized_expressions_are_refused() {
    assert!(colex::Regex::new("(a").unwrap_err().to_string().contains("unclosed group"));
    let oversized = colex::Regex::new(r"((a{1000}){1000}){1000}");
    assert!(matches!(oversized, Err(Error::TooLarge { .. })));
}

#[cfg(feature = "fuzzy")]
#[test]
fn the_edit_distance_has_a_limit() {
    let set = SetBuilder::from_iter(["a".repeat(16), "a".repeat(17)]).build().unwrap();
    assert_eq!(set.search(&colex::Levenshtein::new("a", 15).unwrap()).count(), 1);
    assert_eq!(
        colex::Levenshtein::new("a", 16).unwrap_err().to_string(),
        "too many edits: the limit is 15"
    );
}
