//! Records within JSON, and arrays of values.

use crate::one_file::{listing, map, refused, set, texts, warned};

const FRUITS: &str = r#"{"description":"x","fruits":["apple","fig"]}"#;

#[test]
fn an_object_that_may_only_wrap_the_records_is_reported() {
    let names = set(&["description", "fruits"]);
    assert_eq!(warned("a.json", FRUITS, "", &["--records 'fruits'"]), names);
    assert_eq!(listing("a.json", FRUITS, "--format json-object"), names);
    let nested = format!(r#"{{"v1.0":{FRUITS}}}"#);
    warned("a.json", &nested, r"--records v1\.0", &[r"--records 'v1\.0.fruits'"]);
    refused("a.json", FRUITS, "--key name", &["no member", "--records"]);
    refused("a.json", FRUITS, "--values text", &["--duplicates all", "--records"]);

    let words = serde_json::Map::from_iter((0..50).map(|word| (word.to_string(), vec![1].into())));
    let listed = listing("a.json", serde_json::to_string(&words).unwrap(), "");
    assert_eq!(listed.lines().count(), 50);
}

#[test]
fn records_are_read_from_where_a_path_leads() {
    let fruits = set(&["apple", "fig"]);
    assert_eq!(listing("a.json", FRUITS, "--records fruits"), fruits);
    assert_eq!(listing("a", FRUITS, "--records .fruits"), fruits);
    let pages = "{\"data\":[\"fig\"],\"next\":2}\n{\"d\\u0061ta\":[\"apple\"]}\n";
    assert_eq!(listing("a.jsonl", pages, "--records data"), fruits);

    let reply = r#"{"before": {"items": ["]}\"", {"items": 0}]},
        "data": [null, {"items": [{"w":"a","n":1}, {"w":"b","n":2}],
                        "by word": {"a": 1, "b": 2},
                        "counts": {"a": 1, "b": 2},
                        "by_id": {"7": {"w":"a","n":1}, "8": {"w":"b","n":2}}}],
        "after": 1}"#;
    for options in
        ["data.2.items --key w --value n", "data.2.counts", "data.2.by_id --key w --value n"]
    {
        let listed = listing("a.json", reply, &format!("--values u64 --records {options}"));
        assert_eq!(listed, map(&[("a", 1), ("b", 2)]), "{options}");
    }
    assert_eq!(listing("a.json", r#"{"7":{"w":"a"}}"#, "--records . --key w"), set(&["a"]));
    for (path, parts) in [
        ("dta", &["line 1", "\"dta\"", "\"before\", \"data\", \"after\""][..]),
        ("data.items", &["line 2", "array of 2 items"]),
        ("after", &["line 6", "neither an array nor an object"]),
        ("after.x", &["not an object"]),
    ] {
        refused("a.json", reply, &format!("--records {path}"), parts);
    }
    refused("a.json", &FRUITS[..FRUITS.len() - 1], "--records fruits", &["not JSON"]);
    refused("a.csv", "a\n", "--records a", &["--records is for JSON"]);
}

#[test]
fn an_array_of_values_gives_each_if_all_are_kept() {
    let options = "--values u64 --duplicates all";
    for text in [
        r#"{"a":[3,1,3],"b":2}"#,
        r#"[["a",[3,1]], ["b",[2]], ["a",3]]"#,
        "{\"key\":\"a\",\"value\":[3,1,3]}\n{\"key\":\"b\",\"value\":2}",
    ] {
        assert_eq!(
            listing("a.json", text, options),
            map(&[("a", 3), ("a", 1), ("a", 3), ("b", 2)])
        );
        refused("a.json", text, "--values u64 --duplicates last", &["--duplicates all"]);
    }
    let words = r#"{"big":{"like":["large",{"base64":"aHVnZQ=="}]}}"#;
    let listed = listing("a.json", words, "--values text --value like --duplicates all");
    assert_eq!(listed, texts(&[("big", "large"), ("big", "huge")]));
    let listed = warned("a.json", "{\"a\":1,\n\"b\":[]}", options, &["line 2", "empty array"]);
    assert_eq!(listed, map(&[("a", 1)]));
    refused("a.json", r#"{"a":[1,[2]]}"#, options, &["an array is not"]);
}
