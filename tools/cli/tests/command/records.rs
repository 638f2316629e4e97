//! Building records from tables and JSON, and asking `autocomplete` and `get` for them.

use crate::support::Scratch;

const TOWNS: &str = r#"{"name":"Paris","people":2138,"names":["Lutetia","Parigi"],"country":{"code":"FR","name":"France"}}
{"name":"Paris","people":25,"names":[],"country":{"code":"US","name":"United States"}}
{"name":"Parika","people":4,"names":null,"country":{"code":"GY","name":"Guyana"}}
{"name":"Lutz","people":19,"country.code":"US"}
"#;
const ROLES: &str = "--key name --weight people --alias names --context country.name \
                     --filter country.code --value country.code";

fn towns() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("towns.jsonl", TOWNS);
    scratch.run(&format!("build towns.jsonl {ROLES} -o towns")).text();
    scratch
}

#[test]
fn a_record_appears_once_under_its_main_name() {
    let scratch = towns();
    let found = |text: &str| scratch.run(&format!("autocomplete towns {text}")).text();
    assert_eq!(found("par"), "Paris\t2138\tFR\nParis\t25\tUS\nParika\t4\tGY\n");
    assert_eq!(found("lut"), "Lutz\t19\tUS\nParis\t2138\tFR\n");
    assert_eq!(found("paris,united"), "Paris\t25\tUS\n");
    assert_eq!(scratch.run("get towns Lutetia").text(), "Paris\t2138\tFR\n");
    assert_eq!(scratch.pipe("get towns", "Parigi\n").text(), "Parigi\tParis\t2138\tFR\n");
    assert_eq!(scratch.run("autocomplete towns rome").not_found(), "");
}

#[test]
fn a_key_and_a_weight_are_enough_for_records() {
    let scratch = towns();
    scratch.run("build towns.jsonl --key name --weight people --value country.code -o few").text();
    assert_eq!(
        scratch.run("autocomplete few paris -k 2").text(),
        "Paris\t2138\tFR\nParis\t25\tUS\n"
    );
    scratch.pipe("build - --weight 2 -o x", "a\t1\tb\n").fails(&["--values text", "--key"]);
    scratch.run("tune towns.jsonl --key name --weight people").fails(&["--values text"]);
}

#[test]
fn filters_select_records_and_an_unknown_column_lists_the_known_ones() {
    let scratch = towns();
    let run = |filters: &str| scratch.run(&format!("autocomplete towns par {filters}"));
    assert_eq!(run("--where country.code=US").text(), "Paris\t25\tUS\n");
    let either = run("--where country.code=GY --where country.code=US");
    assert_eq!(either.text(), "Paris\t25\tUS\nParika\t4\tGY\n");
    assert_eq!(run("--where country.code=IS").not_found(), "");
    run("--where land=US").fails(&["no filter column \"land\"", "\"country.code\""]);
    run("--where US").fails(&["COLUMN=VALUE"]);
}

#[test]
fn a_table_gives_the_same_file_as_json() {
    let scratch = towns();
    let table = "name\tpeople\tnames\tcountry.code\tcountry.name\n\
                 Paris\t2138\tLutetia;Parigi\tFR\tFrance\n\
                 Paris\t25\t\tUS\tUnited States\n\
                 Parika\t4\t\tGY\tGuyana\n\
                 Lutz\t19\t\tUS\t\n";
    scratch.write("towns.tsv", table);
    scratch.run(&format!("build towns.tsv {ROLES} --alias-separator ; -o table")).text();
    assert_eq!(scratch.read("table"), scratch.read("towns"));
    scratch.run(&format!("build towns.tsv {ROLES} -o table")).warns(&["--alias-separator"]);
}

#[test]
fn what_would_lose_records_is_refused() {
    let scratch = towns();
    let build = |more: &str| scratch.run(&format!("build towns.jsonl {ROLES} {more} -o other"));
    build("--memory 200M").fails(&["records", "memory"]);
    build("--duplicates first").fails(&["--duplicates"]);
    build("--values u64").fails(&["--weight"]);
    build("--filter colour").fails(&["colour"]);
    scratch.run("merge towns -o other").fails(&["records"]);
    assert_eq!(scratch.names(), ["towns", "towns.jsonl"]);
}
