//! The results of `autocomplete`: the examples that the manual promises, and any against a plain scan.

use std::ops::Range;

use colex::{AnyDictionary, AnyValue, AutocompleteOptions, BuildOptions, Dictionary, Error, Map};
use colex::{MapBuilder, Merge, Query, RecordBuilder, Set, SetBuilder, TextMap, Value};
use fastrand::Rng;

use crate::common::{self, tamper};
use crate::exercise::autocomplete::{self as model, Shape};
use crate::exercise::autocomplete_model::Record;
use crate::exercise::dictionary::exercise;

#[test]
fn a_search_box_gets_what_a_scan_would_give() {
    let mut results = 0;
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let count = [rng.usize(..8), rng.usize(..80), rng.usize(..400)][seed as usize % 3];
        results += model::exercise(&mut |bound| rng.usize(..bound), count, 12).unwrap();
    }
    assert!(results > 20_000, "only {results} results were compared");
}

/// The results for `text`, with brackets around the highlights and an alias after its main name.
fn shown<V: Value>(
    dictionary: &Dictionary<'_, V>,
    text: &str,
    options: &AutocompleteOptions,
) -> Vec<String> {
    let show = |found: colex::Match<'_, V>| {
        let mut name = String::from_utf8(found.alias().unwrap_or(found.key()).to_vec()).unwrap();
        for &Range { start, end } in found.highlights().iter().rev() {
            name = format!("{}[{}]{}", &name[..start], &name[start..end], &name[end..]);
        }
        if found.alias().is_some() {
            format!("{} as {name}", found.key_str().unwrap())
        } else {
            name
        }
    };
    dictionary.autocomplete(text, options).unwrap().map(show).collect()
}

fn results<V: Value>(dictionary: &Dictionary<'_, V>, text: &str) -> Vec<String> {
    shown(dictionary, text, &AutocompleteOptions::new())
}

fn without_brackets(name: &str) -> String {
    name.replace(['[', ']'], "")
}

#[test]
fn the_better_match_wins_however_heavy_the_other_is() {
    let rows = [
        ("marienbreg", "[Marienberg]", "Marienburg"),
        ("c++", "[C++] basics", "C"),
        ("phở", "[Phở] bò", "Phong"),
        ("phở", "[Pho\u{31b}\u{309}] bò", "Phố"),
        ("pho\u{31b}\u{309}", "[Phở] bò", "Pho"),
        ("パン", "[パン]屋", "はんこ"),
        ("xian", "[Xi’an]", "Xiantao"),
        ("york ", "[York]", "New York"),
        ("san ", "[San] Jose", "Sanaa"),
        ("12 east", "Block [12 East]", "Block 125 East"),
        ("bora bora", "[Bora Bora] Airport", "Borama"),
        ("file", "readConfig[File]", "profile"),
        (".net", "ASP[.NET] Core", "Net"),
        ("sør", "[Sør]um", "Sor"),
    ];
    for (text, first, second) in rows {
        let map = MapBuilder::from_iter([(without_brackets(first), 1), (second.into(), 1 << 40)]);
        assert_eq!(results(&map.build().unwrap(), text)[0], first, "{text}");
        let set = SetBuilder::from_iter([without_brackets(first), second.into()]);
        assert_eq!(results(&set.build().unwrap(), text)[0], first, "{text}");
    }
}

#[test]
fn names_are_found_as_people_type_them() {
    let rows = [
        ("rio janiero", "[Rio] de [Janeiro]"),
        ("janiero", "Rio de [Janeiro]"),
        ("bakers arms", "The [Baker's Arms]"),
        ("icecream", "Big [Ice Cream] Van"),
        ("new castle", "[Newcastle]"),
        ("muehlenweg", "Am [Mühlenweg]"),
        ("math2410", "Algebra [MATH 2410]"),
        ("getOrInsDecl", "[getOrIns]ert[Decl]aration"),
        ("xml file", "read[XMLFile]"),
        ("mutex_lokc", "pthread[_mutex_lock]"),
        ("nwe york", "[New York]"),
        ("bahnhof", "Haupt[bahnhof]"),
        ("ＧＩＥＳＳＥＮ", "[Gießen]"),
        ("🍕", "Luigi's [🍕]"),
        ("INV-4021", "[INV-4021]"),
    ];
    let names = rows.iter().map(|(_, name)| without_brackets(name));
    let set = SetBuilder::from_iter(names.chain(["INV-7021".into()])).build().unwrap();
    for (text, name) in rows {
        assert_eq!(results(&set, text), [name], "{text}");
    }
    assert!(shown(&set, "janiero", &AutocompleteOptions::new().typos(false)).is_empty());
}

#[test]
fn any_piece_of_a_chinese_or_japanese_name_finds_it() {
    for name in [
        "北京首都国际机场三号航站楼停车场",
        "東京スカイツリータウン・ソラマチ",
        "JR新宿駅の東口2番",
    ] {
        let set = SetBuilder::from_iter([name, "上海", "Osaka"]).build().unwrap();
        let characters = Vec::from_iter(name.chars());
        for piece in (1..=characters.len()).flat_map(|len| characters.windows(len)) {
            let text = String::from_iter(piece);
            // One Latin letter from inside a word is too little.
            if text != "R" {
                assert_eq!(without_brackets(&results(&set, &text)[0]), name, "{text}");
            }
        }
    }
}

#[test]
fn every_state_of_a_korean_keyboard_finds_the_name() {
    let set =
        SetBuilder::from_iter(["도서관", "갈비닭", "\u{1112}\u{1161}\u{11ab}강"]).build().unwrap();
    let typed = [
        ("도서관", &["ㄷ", "도", "돗", "도서", "도석", "도서고", "도서과", "도서관", "서관"][..]),
        ("갈비닭", &["가", "갈", "갋", "갈비", "갈빋", "갈비다", "갈비달", "갈비닭"]),
        ("\u{1112}\u{1161}\u{11ab}강", &["ㅎ", "한", "한ㄱ", "한강"]),
    ];
    let exactly = AutocompleteOptions::new().typos(false);
    for (name, states) in typed {
        for state in states {
            assert_eq!(without_brackets(&shown(&set, state, &exactly)[0]), name, "{state}");
        }
    }
}

#[test]
fn keys_that_are_not_utf8_are_found_by_their_letters() {
    let set = SetBuilder::from_iter([&b"Caf\xe9 noir"[..], b"Caf noir", b"\xff"]).build().unwrap();
    let first =
        |text: &[u8]| set.autocomplete(text, &AutocompleteOptions::new()).unwrap().next().unwrap();
    assert_eq!(first(b"caf\xe9").key(), b"Caf\xe9 noir");
    assert_eq!(first(b"\xff").key(), b"\xff");
    assert!(matches!(first(b"\xff").key_str(), Err(Error::NotUtf8 { .. })));
}

fn towns() -> TextMap<'static> {
    let mut towns = RecordBuilder::new();
    let rows = [
        ("Paris", 2_138_551_u64, "FR", "France", &["Parigi", "Paris", "Lutetia", "Parigi", ""][..]),
        ("Paris", 24_782, "US", "United States", &[]),
        ("Rome", 2_318_895, "IT", "Italy", &["Roma", "ROMA"]),
        ("Roma", 11_561, "US", "United States", &[]),
    ];
    for (name, people, code, country, aliases) in rows {
        let mut town = towns.insert(name);
        town.weight(people).context(country).filter("country", code);
        town.value("note", format!("in\t{country}")).value("code", code);
        aliases.iter().for_each(|alias| _ = town.alias(alias));
        town.filter_all("kind", (people > 1_000_000).then_some("capital"));
    }
    towns.build().unwrap()
}

#[test]
fn a_record_comes_once_and_can_be_narrowed_by_context_and_filters() {
    let towns = towns();
    assert_eq!((towns.len(), towns.stats().records), (6, Some(4)));
    assert_eq!(results(&towns, "pari"), ["[Pari]s", "[Pari]s"]);
    assert_eq!(results(&towns, "roma"), ["[Roma]", "Rome as [ROMA]"]);
    assert_eq!(results(&towns, "lutetia, fra"), ["Paris as [Lutetia]"]);
    assert!(results(&towns, "france").is_empty());

    let weights = |text, options: AutocompleteOptions| {
        Vec::from_iter(towns.autocomplete(text, &options).unwrap().map(|found| found.weight()))
    };
    let [paris, texan_paris, rome] = [2_138_551, 24_782, 2_318_895].map(AnyValue::Unsigned);
    let all = AutocompleteOptions::new;
    assert_eq!(weights("paris united st", all()), [texan_paris]);
    assert_eq!(weights("", all().filter("country", "FR").filter("country", "IT")), [rome, paris]);
    assert_eq!(
        weights("", all().filter_any("country", ["FR", "US"]).filter("kind", "capital")),
        [paris]
    );
    assert_eq!(weights("", all().filter("country", "fr")), []);
    assert_eq!(weights("", all().filter_any("country", [""; 0])), []);

    let error = towns.autocomplete("", &all().filter("land", "FR")).unwrap_err().to_string();
    assert_eq!(
        error,
        r#"there is no filter column "land"; the filter columns are "country", "kind""#
    );
}

#[test]
fn a_record_is_found_by_any_name_with_its_columns() {
    let towns = towns();
    assert_eq!(towns.get("Lutetia").unwrap().to_vec(), b"in\tFrance\tFR");
    let found = towns.find_records(&Query::new().ignore_case(true).equals("roma")).unwrap();
    let names = Vec::from_iter(found.iter().map(|found| (found.key(), found.alias())));
    assert_eq!(names, [(&b"Roma"[..], None), (b"Rome", Some(&b"ROMA"[..]))]);
    let columns = [("note", b"in\tItaly".to_vec()), ("code", b"IT".to_vec())];
    assert_eq!(found[1].values().unwrap(), columns);
}

#[test]
fn records_that_cannot_be_kept_are_refused_with_the_reason() {
    let message = |builder: RecordBuilder| builder.build().unwrap_err().to_string();
    let limited = RecordBuilder::with_options(BuildOptions::new().memory(1 << 30));
    assert!(message(limited).contains("limit on memory"));
    let mut twice = RecordBuilder::new();
    twice.insert("a").value("id", "1").value("id", "2");
    assert_eq!(message(twice), r#"the record "a" has two values in the column "id""#);
    let mut wordy = RecordBuilder::new();
    wordy.insert("a").weight(&b"heavy"[..]);
    assert_eq!(message(wordy), r#"the record "a" has a weight that is not a number"#);

    let folder = tempfile::tempdir().unwrap();
    let merged = Merge::new(&towns()).save(folder.path().join("merged"), BuildOptions::new());
    assert!(merged.unwrap_err().to_string().contains("records cannot be merged"));
    let without_ids = SetBuilder::with_options(BuildOptions::new().ids(false).word_index(true));
    assert!(without_ids.build().unwrap_err().to_string().contains("needs ids"));
}

#[test]
fn concatenated_files_keep_their_records() {
    let mut others = RecordBuilder::new();
    others.insert("Salt Roma").weight(5_000_000_u64).alias("Sea").filter("sea", "yes");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("both");
    Dictionary::concat(&[towns(), others.build().unwrap()], &path).unwrap();
    let both = TextMap::open(&path).unwrap();
    both.verify().unwrap();
    assert_eq!(results(&both, "rom"), ["Salt [Rom]a", "[Rom]e", "[Rom]a"]);
    assert_eq!(
        shown(&both, "rom", &AutocompleteOptions::new().filter("sea", "yes")),
        ["Salt [Rom]a"]
    );
}

#[test]
fn a_merge_keeps_the_word_index_up_to_date() {
    let mut old = MapBuilder::with_options(BuildOptions::new().word_index(true));
    old.extend([("New York", 8), ("York", 1)]);
    let new = MapBuilder::from_iter([("East York", 9)]).build().unwrap();
    let merge = Merge::new(&old.build().unwrap()).union(&new).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("merged");
    for (options, has_index) in
        [(BuildOptions::new(), true), (BuildOptions::new().word_index(false), false)]
    {
        merge.clone().save(&path, options).unwrap();
        let merged = Map::open(&path).unwrap();
        assert_eq!(merged.stats().has_word_index, has_index);
        assert_eq!(results(&merged, "yor"), ["East [Yor]k", "New [Yor]k", "[Yor]k"]);
    }
}

/// The index of other keys stands in for one that was made with other Unicode tables.
#[test]
fn an_index_of_another_version_is_not_trusted() {
    let build = |keys: [&str; 2]| {
        let mut builder = SetBuilder::with_options(BuildOptions::new().word_index(true));
        builder.extend(keys);
        builder.build().unwrap().container().as_bytes().to_vec()
    };
    let other = tamper::sections(&build(["x", "y"])).into_iter().find(|part| part.name == "words");
    let wrong = tamper::with_section(&build(["Cork", "York"]), "words", |bytes| {
        *bytes = other.unwrap().bytes
    });
    let error = Set::from_bytes(&wrong).unwrap().verify().unwrap_err();
    assert_eq!(error.to_string(), "damaged file: section `words`: it is not the index of the keys");

    let outdated =
        Set::from_bytes(tamper::with_section(&wrong, "words", |bytes| bytes[0] ^= 1)).unwrap();
    outdated.verify().unwrap();
    assert!(!outdated.stats().has_word_index);
    assert_eq!(results(&outdated, "yor"), ["[Yor]k"]);
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let set = SetBuilder::from_iter(["a ".repeat(60)]).build().unwrap();
    let count =
        |text: String| set.autocomplete(text, &AutocompleteOptions::new()).map(Iterator::count);
    assert_eq!(count("a ".repeat(50)).unwrap(), 1);
    assert_eq!(count("a".repeat(1000)).unwrap(), 0);
    assert!(matches!(count("a ".repeat(51)), Err(Error::TooLarge { limit: 50, .. })));
    assert!(matches!(count("a".repeat(1001)), Err(Error::TooLarge { limit: 1000, .. })));

    let huge = Set::from_bytes(common::golden("2/set-huge.colex", || unreachable!())).unwrap();
    assert!(matches!(
        huge.autocomplete("a", &AutocompleteOptions::new()),
        Err(Error::TooLarge { .. })
    ));
}

/// The samples of the golden files: each with its name, its records, its shape and its options.
fn samples() -> Vec<(&'static str, Vec<Record>, Shape, BuildOptions)> {
    let sample = |name, shape, count, options: BuildOptions| {
        // The golden files hold these records, so they must not depend on another crate's generator.
        let mut state = count as u64;
        let mut draw = |bound: usize| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as usize % bound
        };
        (name, model::draw_records(&mut draw, shape, count), shape, options.word_index(true))
    };
    vec![
        sample("set-words", Shape::Set, 60, BuildOptions::new()),
        sample("text-words-parts", Shape::Map, 31, BuildOptions::new().memory(100_000)),
        sample("records", Shape::Records, 40, BuildOptions::new().preset(colex::Preset::Tiny)),
        sample(
            "records-aliases",
            Shape::RecordsWithAliases,
            25,
            BuildOptions::new().preset(colex::Preset::Fast),
        ),
        sample("records-empty", Shape::Records, 0, BuildOptions::new()),
    ]
}

#[test]
fn golden_files_with_word_indexes_give_their_answers_and_have_every_section() {
    let mut written = Vec::new();
    for (name, records, shape, options) in samples() {
        let fresh = model::build(&records, shape, options);
        let file = common::golden(&format!("4/{name}.colex"), || fresh.clone());
        let dictionary = AnyDictionary::from_bytes(file).unwrap();
        dictionary.verify().unwrap();
        let rng = &mut Rng::with_seed(1);
        let results =
            model::compare(&mut |bound| rng.usize(..bound), &dictionary, &records, 60).unwrap();
        assert!(results > 100 || records.is_empty(), "{name}: {results}");
        written.push(fresh);
    }
    common::assert_golden_files_cover(written);
}

#[test]
fn no_mutation_of_a_word_index_or_of_records_breaks_a_query() {
    for (_, records, shape, options) in samples() {
        let file = model::build(&records, shape, options);
        for mutant in common::mutants(&file, 1_000_000 / file.len()) {
            exercise(&mutant);
        }
    }
}

#[test]
fn verify_names_what_is_wrong_with_a_word_index_or_with_records() {
    let towns = towns();
    let mut problems = std::collections::BTreeSet::new();
    for section in tamper::sections(towns.container().as_bytes()) {
        for bit in
            (0..8 * section.bytes.len()).filter(|_| ["words", "records"].contains(&&*section.name))
        {
            let flip = |bytes: &mut Vec<u8>| bytes[bit / 8] ^= 1 << (bit % 8);
            let mutant = tamper::with_section(towns.container().as_bytes(), &section.name, flip);
            let verdict = TextMap::from_bytes(mutant).and_then(|opened| {
                for text in ["", "-", "paris united", "lutetja", "aris", "r r"] {
                    let options = AutocompleteOptions::new().filter("country", "US");
                    let results = opened.autocomplete(text, &options).into_iter().flatten();
                    results.for_each(|found| drop(found.values()));
                }
                opened.verify()
            });
            problems.extend(verdict.err().map(|error| error.to_string()));
        }
    }
    for rule in [
        "`words`: it is not the index of the keys",
        "`words`: a posting is out of range",
        "`words`: the postings do not fill their bytes",
        "`words`: vocabulary: ",
        "`records`: the tags are out of order",
        "`records`: a row has no group",
        "`records`: the main entry of a row belongs to another",
        "`records`: a column's name is not UTF-8",
    ] {
        assert!(
            problems.iter().any(|problem| problem.contains(rule)),
            "no flipped bit gave {rule}"
        );
    }
}
