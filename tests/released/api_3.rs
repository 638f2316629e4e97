//! A program written against the release of encoding 3, which uses every public item that it added.
//!
//! It stands for the programs that users have, so it never changes.

use std::fmt::{Debug, Display};
use std::iter::FusedIterator;

use colex::*;

/// Compiles only if each of the types has the traits.
macro_rules! implements {
    ([$($bounds:tt)*] for $($type:ty),+) => {{
        fn check<T: $($bounds)*>() {}
        $(check::<$type>();)+
    }};
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

const WORDS: [&str; 5] = ["Gießen", "New York", "York", "banana", "pple.com"];

fn strings(keys: impl Iterator<Item = Vec<u8>>) -> Vec<String> {
    keys.map(|key| String::from_utf8(key).unwrap()).collect()
}

#[test]
fn types_keep_their_traits() {
    implements!([Clone + Debug + Send + Sync + Unpin] for dag::RankOnlyDag<'_>, Merge<'_>, xml::Answer<'_>);
    implements!([Copy + Debug + Eq + Send + Sync] for dag::RankOnlyStats, BuildSummary, MergeProgress);
    implements!([Clone + Debug + Eq + Send + Sync] for Merged, Collapsed);
    implements!([Display + PartialEq] for xml::Answer<'_>);
    implements!([Clone + Debug + FusedIterator + Send + Sync + Unpin + Entries<'static, u64>] for Affixes<'static, u64>, Typeahead<'static, u64>);
    assert_eq!(Kind::RankOnlyDag as u8, 12);
    assert!(!Kind::RankOnlyDag.is_dictionary());
}

#[test]
fn presets_and_counts() -> Outcome {
    for (preset, counts) in [(Preset::Tiny, false), (Preset::Balanced, true)] {
        let mut builder = SetBuilder::with_options(BuildOptions::new().preset(preset).counts(counts));
        builder.extend(WORDS);
        let set = builder.build()?;
        let has_counts: bool = set.stats().has_counts;
        assert_eq!((has_counts, set.has_weights()), (counts, false));
        for set in [set.unpack_as(Preset::Balanced)?, set.unpack_as(Preset::Fast)?, set] {
            assert_eq!(strings(set.iter()), WORDS);
            assert_eq!(set.substring("ana").count_occurrences(), 2_u64);
            assert_eq!(set.count_keys(&Query::new().contains("York"))?, 2_u64);
        }
    }
    Ok(())
}

#[test]
fn conditions() -> Outcome {
    let set = SetBuilder::from_iter(WORDS).build()?;
    let found = |query: Query| set.find(&query).map(strings);
    assert_eq!(found(Query::new().loose(true).equals("giessen"))?, ["Gießen"]);
    assert_eq!(found(Query::new().contains("York").excludes("New"))?, ["York"]);
    assert_eq!(found(Query::new().contains_near("Yrok", 1))?, ["New York", "York"]);
    assert_eq!(found(Query::new().whole_words(true).contains("com"))?, ["pple.com"]);
    assert!(found(Query::new().whole_words(true).contains("ban"))?.is_empty());
    assert!(found(Query::new().boundary(".").suffix_of("apple.com"))?.is_empty());
    assert!(found(Query::new().boundary(b"")).is_err());
    assert_eq!(set.scan("Yorkshire, York", &Query::new().whole_words(true))?.count(), 1);

    let mut affixes: Affixes<'_, ()> = set.affixes(&Query::new().suffix_of("in New York"))?;
    assert_eq!(strings(affixes.clone().longest()), ["New York"]);
    assert_eq!(affixes.next_entry().unwrap().key(), b"York");
    assert_eq!(strings(affixes), ["New York"]);
    Ok(())
}

#[test]
fn weights_and_a_search_box() -> Outcome {
    let options = BuildOptions::new().weights(true).duplicates(Duplicates::All);
    let mut builder = BytesMapBuilder::with_options(options);
    builder.insert_weighted("York", b"US", 44_u64);
    builder.insert_weighted("York", b"GB", 156_i64);
    builder.insert_weighted("New York", b"US", AnyValue::Unsigned(8258));
    let towns = builder.build()?;
    assert!(towns.has_weights());

    let mut best: Typeahead<'_, Vec<u8>> = towns.typeahead("york", &Query::new())?;
    let first = best.next_entry().unwrap();
    assert_eq!((first.value(), first.weight(), first.highlights()), (&b"GB"[..], AnyValue::Unsigned(156), vec![0..4]));
    assert_eq!(strings(best.map(|(key, _)| key)), ["York", "New York"]);

    let york = [(&b"US"[..], AnyValue::Unsigned(44)), (&b"GB"[..], AnyValue::Unsigned(156))];
    assert!(towns.get_all("York").with_weights().eq(york));
    let mut listed = towns.with_prefix("York");
    assert!(listed.next_entry().unwrap().each_value().map(|one| (one.value(), one.weight())).eq(york));

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("towns.colex");
    let mut builder = FileBuilder::<Vec<u8>>::create(&path, BuildOptions::new().weights(true))?;
    builder.insert_weighted("Cork", b"IE", 224_u64)?;
    let BuildSummary { keys, parts, .. } = builder.finish_with_summary(|_: Stage| {})?;
    assert_eq!((keys, parts), (1_u64, 1_u64));
    assert!(BytesMap::open(&path)?.has_weights());
    Ok(())
}

#[test]
fn merging() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("merged.colex");
    let mut builder = MapBuilder::with_options(BuildOptions::new().duplicates(Duplicates::All));
    builder.extend([("a", 1), ("a", 2), ("b", 3), ("c", 4), ("d", 5)]);
    let old = builder.build()?;
    let changes = MapBuilder::from_iter([("b", 30)]).build()?;
    let (gone, allowed) = (SetBuilder::from_iter(["c"]).build()?, SetBuilder::from_iter(["a", "b", "c"]).build()?);

    let merge = Merge::new(&old).union(&changes)?.remove(&gone).intersection(&allowed);
    let Merged { summary, collapsed, .. } = merge.clone().replace(true).save(&path, BuildOptions::new())?;
    assert!(summary.keys == 2 && collapsed.is_empty());
    let merged = Map::open(&path)?;
    assert!(merged.get_all("a").eq([1, 2]) && merged.get_all("b").eq([30]));
    drop(merged);

    let mut stages = Vec::new();
    let merged = merge.duplicates(Duplicates::Sum).save_with_progress(&path, BuildOptions::new(), |step| match step {
        MergeProgress::Read(keys) => assert!(keys <= 4_u64),
        MergeProgress::Building(stage) => stages.push(stage),
        _ => {}
    })?;
    let Collapsed { dictionary, keys, values, first_key, .. } = merged.collapsed[0].clone();
    assert_eq!((dictionary, keys, values, first_key), (0_usize, 1_u64, 1_u64, b"a".to_vec()));
    assert!(stages.contains(&Stage::Save) && Map::open(&path)?.get("b") == Some(33));
    assert!(matches!(Merge::new(&old).union(&gone), Err(Error::WrongKind { .. })));
    Ok(())
}

#[test]
fn ranks_alone() -> Outcome {
    let mut graph = dag::DagBuilder::new();
    let (fetch, compile) = (graph.add_named_node("fetch", 3), graph.add_named_node("compile", 40));
    graph.add_edge(fetch, compile);
    let built: dag::RankOnlyDag<'static> = graph.build_rank_only()?;
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("ranks.colex");
    built.save(&path)?;
    let container = built.container();
    assert_eq!(container.kind(), Kind::RankOnlyDag);
    for ranks in [dag::RankOnlyDag::open(&path)?, dag::RankOnlyDag::from_bytes(container.as_bytes().to_vec())?, container.clone().try_into()?] {
        ranks.verify()?;
        assert_eq!((ranks.len(), ranks.is_empty(), ranks.id("compile")), (2, false, Some(compile)));
        assert!(ranks.rank(compile).unwrap().eq([4..=43]) && ranks.rank(2).is_none());
        assert!(ranks.names().eq([(b"compile".to_vec(), compile), (b"fetch".to_vec(), fetch)]));
        let dag::RankOnlyStats { nodes, named_nodes, references, .. } = ranks.stats();
        assert!((nodes, named_nodes) == (2_u64, 2_u64) && references <= 2_u64);
    }
    Ok(())
}

#[test]
fn xpath() -> Outcome {
    let index = xml::XmlBuilder::new(b"<a xmlns='urn:x'><b>1</b><b>2</b></a>").build()?;
    let parse = |text| xml::Query::parse_with_namespaces(text, &[("x", "urn:x")]);
    let last = parse("(//x:b)[last()]")?;
    assert!(last.selects_nodes() && !parse("1 + 1")?.selects_nodes());
    assert!(matches!(index.evaluate(&last), xml::Answer::Nodes(nodes) if nodes.len() == 1));
    assert_eq!(index.evaluate(&last).to_string(), "2");
    assert_eq!(index.evaluate(&parse("sum(//x:b) div 2")?), xml::Answer::Number(1.5));
    assert_eq!(index.evaluate(&parse("name(/*)")?), xml::Answer::String("a".to_owned()));
    assert_eq!(index.evaluate(&parse("boolean(//b)")?), xml::Answer::Boolean(false));
    assert_eq!(index.unused_prefixes(&xml::Query::parse("//x:b")?), ["x"]);
    Ok(())
}
