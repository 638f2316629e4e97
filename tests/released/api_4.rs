//! A program written against the release of encoding 4, which uses every public item that it added.
//!
//! It stands for the programs that users have, so it never changes. The order of `autocomplete` may
//! improve, so it asserts only the manual's examples, and texts that match a single name.

use std::fmt::Debug;
use std::io::Cursor;
use std::iter::FusedIterator;
use std::time::Duration;

use colex::*;

/// Compiles only if each of the types has the traits.
macro_rules! implements {
    ([$($bounds:tt)*] for $($type:ty),+) => {{
        fn check<T: $($bounds)*>() {}
        $(check::<$type>();)+
    }};
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn strings(keys: impl Iterator<Item = Vec<u8>>) -> Vec<String> {
    keys.map(|key| String::from_utf8(key).unwrap()).collect()
}

#[test]
fn types_keep_their_traits() {
    implements!([Clone + Debug + Default + Send + Sync + Unpin] for AutocompleteOptions, RecordBuilder, Watchdog);
    implements!([Clone + Debug + Default + Eq + Send + Sync] for Meter);
    implements!([Clone + Debug + Eq + Send + Sync] for RemovedOtherValues);
    implements!([Clone + Debug + Send + Sync] for Match<'_, u64>, IndexedValues<'_, u64>);
    implements!([Debug + FusedIterator] for Autocomplete<'_, u64>, Joined<'_, u64>);
    implements!([Debug + Default] for Streams<'_, u64>);
    implements!([Debug + Send] for RecordFields<'_>, StreamBuilder<u64, std::fs::File>);
}

#[test]
fn the_promised_examples_of_a_search_box() -> Outcome {
    let examples = [
        ("marienbreg", "Marienberg", "Marienburg"),
        ("file", "readConfigFile", "profile"),
        ("c++", "C++ basics", "C"),
        ("phở", "Phở bò", "Phong"),
        ("パン", "パン屋", "はんこ"),
        ("xian", "Xi’an", "Xiantao"),
        ("york ", "York", "New York"),
        ("san ", "San Jose", "Sanaa"),
        ("12 east", "Block 12 East", "Block 125 East"),
        ("bora bora", "Bora Bora Airport", "Borama"),
    ];
    for (typed, first, heavier) in examples {
        for is_stored in [false, true] {
            let mut builder = MapBuilder::with_options(BuildOptions::new().word_index(is_stored));
            builder.extend([(first, 1), (heavier, 1_000_000)]);
            let names = builder.build()?;
            let has_word_index: bool = names.stats().has_word_index;
            assert_eq!(has_word_index, is_stored);
            let mut results: Autocomplete<'_, u64> = names.autocomplete(typed, &AutocompleteOptions::new())?;
            let best: Match<'_, u64> = results.next().unwrap();
            assert_eq!((best.key_str()?, best.value(), best.weight()), (first, 1, AnyValue::Unsigned(1)));
            assert_eq!((best.alias(), best.values()), (None, None));
        }
    }
    let towns = SetBuilder::from_iter(["Rio de Janeiro"]).build()?;
    assert_eq!(towns.autocomplete(b"rio janiero", &AutocompleteOptions::default())?.count(), 1);
    assert_eq!(towns.autocomplete("rio janiero", &AutocompleteOptions::new().typos(false))?.count(), 0);
    Ok(())
}

#[test]
fn records() -> Outcome {
    let options = BuildOptions::new().preset(Preset::Fast);
    RecordBuilder::check_options(&options)?;
    assert!(RecordBuilder::check_options(&BuildOptions::new().memory(1 << 30)).is_err());
    let mut builder = RecordBuilder::with_options(options);
    assert!(builder.last_record().is_none() && RecordBuilder::new().build()?.is_empty());
    let mut paris: RecordFields<'_> = builder.insert("Paris");
    paris.weight(2138_u64).alias("Lutetia").aliases("Parigi|Parijs", "|").context("France");
    paris.filter("code", "FR").value("land", "France");
    builder.insert(b"Paris").weight(25_i64).context("Texas").filter_all("code", ["US", "TX"]);
    builder.last_record().unwrap().value("land", b"Texas");

    let mut stages = Vec::new();
    builder.clone().build_with_progress(|stage| stages.push(stage))?;
    assert!(stages.contains(&Stage::WordIndex));
    let places: TextMap<'static> = builder.build()?;
    let Stats { records, preset, .. } = places.stats();
    assert_eq!((records, preset), (Some(2_u64), Some(Preset::Fast)));

    let found = places.autocomplete("lut", &AutocompleteOptions::new())?.next().unwrap();
    assert_eq!((found.key(), found.alias()), (&b"Paris"[..], Some(&b"Lutetia"[..])));
    assert_eq!((found.highlights(), found.weight()), (&[0..3][..], AnyValue::Unsigned(2138)));
    assert_eq!(found.values(), Some(vec![("land", b"France".to_vec())]));

    let lands = |text: &str, options: AutocompleteOptions| {
        let results = places.autocomplete(text, &options)?;
        Ok::<_, Error>(Vec::from_iter(results.map(|found| found.value().to_string())))
    };
    assert_eq!(lands("paris tex", AutocompleteOptions::new())?, ["Texas"]);
    assert_eq!(lands("paris", AutocompleteOptions::new().filter("code", "TX"))?, ["Texas"]);
    assert_eq!(lands("paris", AutocompleteOptions::new().filter_any("code", ["FR", "IE"]))?, ["France"]);
    assert!(lands("paris", AutocompleteOptions::new().filter("land", "France")).is_err());

    let named: Vec<Match<'_, _>> = places.find_records(&Query::new().equals("Parigi"))?;
    assert!(named.len() == 1 && named[0].key() == b"Paris");
    Ok(())
}

#[test]
fn stopping_queries() -> Outcome {
    let set = SetBuilder::from_iter(["banana", "bandana"]).build()?;
    let document = xml::XmlBuilder::new(b"<a><b/></a>").build()?;
    let queries = |meter: &Meter| {
        meter.check()?;
        let keys = set.find(&Query::new().contains("ana").meter(meter))?.count();
        let occurrences = set.substring("ana").meter(meter).count_occurrences();
        let completed = set.autocomplete("ban", &AutocompleteOptions::new().meter(meter))?.count();
        let elements = document.evaluate(&xml::Query::parse("count(//*)")?.meter(meter)).to_string();
        Ok((keys, occurrences, completed, elements))
    };
    for watchdog in [Watchdog::default(), Watchdog::new(|| false), Watchdog::timeout(Duration::from_secs(3600))] {
        assert_eq!(watchdog.run(queries)?, (2, 3, 2, "2".to_owned()));
    }
    for watchdog in [Watchdog::new(|| true), Watchdog::timeout(Duration::ZERO)] {
        assert!(matches!(watchdog.run(queries), Err(Error::Stopped)));
    }
    Ok(())
}

#[test]
fn large_files_and_updates() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("keys.colex");
    let mut builder = FileBuilder::<()>::create(&path, BuildOptions::new().one_part(true))?;
    builder.insert("a")?;
    builder.finish()?;
    let keys: Set<'static> = OpenOptions::new().threads(2).open(&path)?.try_into()?;
    let Stats { one_part, parts, .. } = keys.stats();
    assert!(one_part && parts == 1 && keys.contains("a"));

    let mut builder = MapBuilder::with_options(BuildOptions::new().duplicates(Duplicates::All));
    builder.extend([("a", 1), ("a", 2), ("b", 3)]);
    let (old, gone) = (builder.build()?, MapBuilder::from_iter([("a", 1)]).build()?);
    let path = folder.path().join("merged.colex");
    let merged = Merge::new(&old).remove_entries(&gone)?.save(&path, BuildOptions::new())?;
    assert!(merged.removed_other_values.is_empty() && merged.copied_parts == 0_u64);
    assert!(Map::open(&path)?.get_all("a").eq([2]));
    assert!(matches!(Merge::new(&old).remove_entries(&keys), Err(Error::WrongKind { .. })));

    let merged = Merge::new(&old).remove(&gone).save(&path, BuildOptions::new())?;
    let RemovedOtherValues { dictionary, keys, first_key, .. } = merged.removed_other_values[0].clone();
    assert_eq!((dictionary, keys, first_key), (0_usize, 1_u64, b"a".to_vec()));
    Ok(())
}

#[test]
fn building_from_sorted_keys() -> Outcome {
    let mut builder = StreamBuilder::<(), _>::new(Cursor::new(Vec::new()), BuildOptions::new())?;
    builder.insert("bee")?;
    assert!(Set::from_bytes(builder.finish()?.into_inner())?.contains("bee"));

    let mut builder = StreamBuilder::<u64, _>::new(Cursor::new(Vec::new()), BuildOptions::new())?;
    builder.insert_entry("bee", 1)?;
    assert!(builder.insert_entry(b"ant", 2).is_err() && builder.finish().is_err());

    let options = BuildOptions::new().weights(true);
    let mut builder = StreamBuilder::<Vec<u8>, _>::new(Cursor::new(Vec::new()), options)?;
    builder.insert_weighted("Cork", b"IE", 224_u64)?;
    assert!(BytesMap::from_bytes(builder.finish()?.into_inner())?.has_weights());
    Ok(())
}

#[test]
fn set_operations() -> Outcome {
    let old = MapBuilder::from_iter([("a", 1), ("b", 2)]).build()?;
    let new = MapBuilder::from_iter([("b", 20), ("c", 30)]).build()?;
    let both = || Streams::from_iter([&old, &new]);
    let keys = |joined: Joined<'_, u64>| strings(joined.map(|(key, _)| key));
    assert_eq!(keys(both().union()), ["a", "b", "c"]);
    assert_eq!(keys(both().difference()), ["a"]);
    assert_eq!(keys(both().symmetric_difference()), ["a", "c"]);

    let mut streams = Streams::new();
    streams.push(old.iter());
    streams.push(new.find(&Query::new().contains("b"))?);
    let mut common = streams.intersection();
    let (key, found): (&[u8], &[IndexedValues<'_, u64>]) = common.next_key().unwrap();
    assert_eq!((key, found[1].index(), found[1].value()), (&b"b"[..], 1_usize, 20));
    assert!(found[0].values().eq([2]));
    assert!(common.next_key().is_none());

    let one = SetBuilder::from_iter(["a"]).build()?;
    assert!(one.is_subset(&old) && old.is_superset(&one) && one.is_disjoint(&new));
    assert_eq!(strings(old.keys()), ["a", "b"]);
    Ok(())
}

#[cfg(feature = "fst")]
#[test]
fn the_automata_of_fst() -> Outcome {
    implements!([Clone + Debug + Matcher] for FstMatcher<fst::automaton::Subsequence<'static>>);
    let rivers = SetBuilder::from_iter(["Danube", "Rhine", "Volga"]).build()?;
    let automaton = fst::automaton::Subsequence::new("ne");
    assert_eq!(strings(rivers.search(FstMatcher::new(&automaton))), ["Danube", "Rhine"]);
    assert_eq!(strings(rivers.search_range(FstMatcher::new(automaton), "R"..)), ["Rhine"]);
    Ok(())
}
