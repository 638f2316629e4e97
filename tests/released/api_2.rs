//! A program written against the release of encoding 2, which uses every public item that it added.
//!
//! It stands for the programs that users have, so it never changes.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::{Bound, Range, RangeBounds};
use std::panic::{RefUnwindSafe, UnwindSafe};

use colex::*;

/// Compiles only if each of the types has the traits.
macro_rules! implements {
    ([$($bounds:tt)*] for $($type:ty),+) => {{
        fn check<T: $($bounds)*>() {}
        $(check::<$type>();)+
    }};
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn types_keep_their_traits() {
    implements!([Clone + Debug + Send + Sync + Unpin] for Container<'_>, Set<'_>, Map<'_>, SignedMap<'_>, FloatMap<'_>,
        BytesMap<'_>, TextMap<'_>, AnyDictionary<'_>, tree::Tree<'_>, xml::XmlIndex<'_>, xml::XmlArchive<'_>,
        dag::Dag<'_>, dag::DegenerateString<'_>, Occurrence<'_, '_, u64>);
    implements!([Clone + Default + Debug + Send + Sync] for Query, MapBuilder, SignedMapBuilder, FloatMapBuilder,
        BytesMapBuilder, TextMapBuilder, AnyBuilder);
    implements!([UnwindSafe + RefUnwindSafe + Unpin + 'static] for Query, Float, Location, Text<'static>, AnyValue<'static>);
    implements!([Debug + Send + Sync + Unpin] for FileBuilder<()>, FileBuilder<u64>, FileBuilder<AnyValue<'static>>);
    implements!([Copy + Debug + Ord + Send + Sync] for Float, Text<'_>, AnyValue<'_>);
    implements!([Copy + Debug + Eq + Send + Sync] for Location);
    implements!([Default + PartialEq<f64> + PartialOrd<f64> + Into<f64>] for Float);
    implements!([Display] for Float, Text<'_>);
    implements!([Hash] for Kind, Duplicates, Stage);
    implements!([Value] for (), u64, i64, f64, Vec<u8>, Text<'static>, AnyValue<'static>);
    implements!([Clone + Debug + FusedIterator + Send + Sync + Unpin] for Found<'_, ()>, Found<'_, AnyValue<'static>>, Ranked<'_, u64>,
        Scan<'_, '_, ()>, ValueList<'_, Text<'static>>, Completions<'_, f64>, Iter<'_, i64>);
    implements!([DoubleEndedIterator] for ValueList<'_, u64>);
    implements!([Sorted<'static, Value = u64>] for Found<'static, u64>);
    implements!([Entries<'static, u64>] for Iter<'static, u64>, Found<'static, u64>, Ranked<'static, u64>,
        Matches<'static, u64>, SortedMatches<'static, u64>, Search<'static, u64, Regex>, Completions<'static>,
        Combined<'static, Found<'static, u64>, Iter<'static, ()>>);
    implements!([From<Error>] for std::io::Error);
}

#[test]
fn enums_keep_their_variants() {
    let kinds = [Kind::SignedMap, Kind::FloatMap, Kind::TextMap];
    assert_eq!(kinds.map(|kind| kind as u8), [9, 10, 11]);
    assert_eq!(kinds.map(Kind::has_numbers), [true, true, false]);
    assert!(Kind::Map.has_numbers() && !Kind::Set.has_numbers() && !Kind::BytesMap.has_numbers());
    assert!(kinds.into_iter().chain([Kind::Set, Kind::Map, Kind::BytesMap]).all(Kind::is_dictionary));
    assert!(![Kind::Tree, Kind::XmlIndex, Kind::XmlArchive, Kind::Dag, Kind::DegenerateString].into_iter().any(Kind::is_dictionary));
}

/// The fields of the errors that this release added or extended.
fn describe(error: Error) -> String {
    let text = |key: Vec<u8>| key.escape_ascii().to_string();
    match error {
        Error::ConflictingValues { key, insertion, first_insertion, .. } => {
            let (insertion, first_insertion): (u64, Option<u64>) = (insertion, first_insertion);
            assert!(first_insertion < Some(insertion));
            format!("conflict {} {insertion}", text(key))
        }
        Error::Overflow { key, .. } => format!("overflow {}", text(key)),
        Error::NotUtf8 { key, .. } => format!("not UTF-8 {}", text(key)),
        Error::Overlap { inputs, last_key, first_key, .. } => {
            let inputs: [usize; 2] = inputs;
            format!("overlap {inputs:?} {} {}", text(last_key), text(first_key))
        }
        Error::OutOfMemory { needed, available, .. } => format!("lacks {}", u64::saturating_sub(needed, available)),
        Error::Invalid { location: Some(Location { line, dtd, .. }), .. } => {
            let (line, dtd): (u64, Option<usize>) = (line, dtd);
            format!("invalid in line {line} of {dtd:?}")
        }
        Error::Invalid { location: None, .. } => "invalid".into(),
        _ => "another".into(),
    }
}

fn keeping(duplicates: Duplicates) -> BuildOptions {
    BuildOptions::new().duplicates(duplicates)
}

#[test]
fn errors_say_what_went_wrong() -> Outcome {
    assert_eq!(describe(MapBuilder::from_iter([("a", 1), ("b", 1), ("a", 2)]).build().unwrap_err()), "conflict a 2");
    let mut sums = MapBuilder::with_options(keeping(Duplicates::Sum));
    sums.extend([("a", u64::MAX), ("a", 1)]);
    assert_eq!(describe(sums.build().unwrap_err()), "overflow a");
    assert_eq!(describe(FloatMapBuilder::from_iter([("a", f64::NAN)]).build().unwrap_err()), "invalid");

    let set = SetBuilder::from_iter([b"\xff"]).build()?;
    assert_eq!(describe(set.key_string(0).unwrap_err()), r"not UTF-8 \xff");
    assert_eq!(describe(set.iter().key_strings().next().unwrap().unwrap_err()), r"not UTF-8 \xff");
    assert!(set.find(&Query::new().regex("(")).is_err());

    let error = std::io::Error::from(Set::open("absent").unwrap_err());
    assert_eq!(error.kind(), std::io::ErrorKind::NotFound);
    assert!(matches!(error.downcast::<Error>(), Ok(Error::Io { .. })));
    Ok(())
}

#[test]
fn maps_to_signed_numbers_floats_and_text() -> Outcome {
    let mut signed: Builder<i64> = SignedMapBuilder::from_iter([("debt", -20)]);
    signed.insert("deposit", i64::MAX);
    signed.extend([("depth", i64::MIN)]);
    let signed: SignedMap<'static> = signed.build()?;
    assert_eq!((signed.get("debt"), signed.container().kind()), (Some(-20_i64), Kind::SignedMap));
    let best: Completions<'_, i64> = signed.completions("de");
    assert!(best.map(|(_, value)| value).eq([i64::MAX, -20, i64::MIN]));

    let mut floats: Builder<f64> = FloatMapBuilder::from_iter([("a", -1.25)]);
    floats.insert("b", f64::INFINITY);
    floats.extend([("c", 0.5)]);
    let floats: FloatMap<'static> = floats.build()?;
    let float: Float = floats.get("a").unwrap();
    assert_eq!([float.get(), f64::from(float), float.to_string().parse::<f64>()?], [-1.25; 3]);
    assert!(float == -1.25_f64 && float < 0.0_f64 && float < Float::default());
    assert_eq!((Float::new(-1.25), Float::new(f64::NAN)), (Some(float), None));
    assert_eq!(keys(floats.completions("")), "b c a");

    let mut texts: Builder<Text<'static>> = TextMapBuilder::from_iter([("Rhine", "a river")]);
    texts.insert("Ural", b"a range\xff");
    texts.extend([("Zero", Vec::<u8>::new())]);
    let texts: TextMap<'static> = texts.build()?;
    let (text, mut buffer): (Text<'_>, _) = (texts.get("Rhine").unwrap(), b"old".to_vec());
    text.decode_into(&mut buffer);
    assert_eq!((buffer, text.to_vec()), (b"a river".to_vec(), b"a river".to_vec()));
    assert!(text == Text::from("a river") && text > Text::from(&b"a range"[..]));
    assert_eq!(texts.get("Ural").unwrap().to_string(), "a range\u{fffd}");
    assert_eq!(keys(texts.completions("")), "Rhine Ural Zero");
    Ok(())
}

/// Users' code may build, reopen and query every kind of dictionary alike.
fn reopens_as_any<'v, V: Value>(value: V::Ref<'v>) -> Result<bool> {
    let mut builder = Builder::<V>::new();
    builder.insert_entry("key", value);
    let built = builder.build()?;
    let any = AnyDictionary::from_bytes(built.container().as_bytes())?;
    let value: AnyValue<'v> = value.into();
    Ok(any.get("key").map(show) == Some(show(value)))
}

fn show(value: AnyValue<'_>) -> String {
    match value {
        AnyValue::None => "none".into(),
        AnyValue::Unsigned(number) => format!("unsigned {}", u64::to_string(&number)),
        AnyValue::Signed(number) => format!("signed {}", i64::to_string(&number)),
        AnyValue::Float(number) => format!("float {}", Float::get(number)),
        AnyValue::Bytes(bytes) => format!("bytes {}", <[u8]>::escape_ascii(bytes)),
        AnyValue::Text(text) => format!("text {}", Text::to_vec(text).escape_ascii()),
        _ => "another".into(),
    }
}

#[test]
fn dictionaries_of_any_kind() -> Outcome {
    let half = Float::new(0.5).unwrap();
    assert!(reopens_as_any::<()>(())? && reopens_as_any::<u64>(1)? && reopens_as_any::<i64>(-1)? && reopens_as_any::<f64>(half)?);
    assert!(reopens_as_any::<Vec<u8>>(b"x")? && reopens_as_any::<Text<'static>>(Text::from("x"))?);

    for (kind, value, shown) in [
        (Kind::Set, AnyValue::from(()), "none"),
        (Kind::Map, AnyValue::from(1_u64), "unsigned 1"),
        (Kind::SignedMap, AnyValue::from(-1_i64), "signed -1"),
        (Kind::FloatMap, AnyValue::from(half), "float 0.5"),
        (Kind::BytesMap, AnyValue::from(Text::from("x")), "bytes x"),
        (Kind::TextMap, AnyValue::from(&b"x"[..]), "text x"),
    ] {
        let mut builder: Builder<AnyValue<'static>> = AnyBuilder::of_kind(kind, BuildOptions::new());
        builder.insert_entry("key", value);
        let any: AnyDictionary<'static> = builder.build()?;
        assert_eq!((any.container().kind(), show(any.get("key").unwrap())), (kind, shown.to_owned()));
    }
    assert_eq!(AnyBuilder::new().build()?.container().kind(), Kind::Set);
    assert!(AnyBuilder::of_kind(Kind::Tree, BuildOptions::new()).build().is_err());
    let mut mismatched = AnyBuilder::of_kind(Kind::Map, BuildOptions::new());
    mismatched.insert_entry("key", AnyValue::Bytes(b"x"));
    assert!(mismatched.build().is_err());
    Ok(())
}

#[test]
fn keys_with_several_values() -> Outcome {
    let entries = [("trie", 3), ("fork", 9), ("trie", 14), ("trie", 3)];
    let (mut sums, mut all) = (MapBuilder::with_options(keeping(Duplicates::Sum)), MapBuilder::with_options(keeping(Duplicates::All)));
    sums.extend(entries);
    all.extend(entries);
    let (sums, all) = (sums.build()?, all.build()?);
    assert_eq!((sums.get("trie"), all.get("trie")), (Some(20), Some(3)));

    let lists: [ValueList<'_, u64>; 4] =
        [all.get_all("trie"), all.values(1), all.root().descend("trie").unwrap().values(), all.longest_prefix_of("tries").unwrap().values()];
    assert!(lists.into_iter().all(|list| list.eq([3, 14, 3])));
    assert_eq!((all.get_all("fork").next_back(), all.get_all("absent").next(), all.root().values().next()), (Some(9), None, None));
    assert!(all.highest(&Query::new())?.map(|(_, value)| value).eq([14, 9, 3, 3]));
    let Stats { keys, values, .. } = all.stats();
    assert_eq!([keys, values], [2_u64, 4]);
    Ok(())
}

#[test]
fn building_in_a_file() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("file");
    for memory in [50_000_u64, 100 << 20] {
        let options = BuildOptions::new().memory(memory).temp_dir(folder.path());
        let mut builder: FileBuilder<u64> = FileBuilder::create(&path, options)?;
        for number in (0..500_u64).rev() {
            builder.insert_entry(format!("{number:03}"), number * number)?;
        }
        builder.finish()?;
        let squares = Map::open(&path)?;
        squares.verify()?;
        assert_eq!((squares.len(), squares.get("012"), squares.id("499")?), (500, Some(144), Some(499)));
        assert_eq!(keys(squares.find(&Query::new().ends_with("99"))?), "099 199 299 399 499");
    }

    let mut builder: FileBuilder<AnyValue<'static>> = FileBuilder::of_kind(Kind::SignedMap, &path, BuildOptions::new())?;
    builder.insert_entry("a", AnyValue::Signed(-1))?;
    let mut stages: Vec<Stage> = Vec::new();
    builder.finish_with_progress(|stage| stages.push(stage))?;
    assert!(stages.contains(&Stage::Save) && Stage::Parts != Stage::Save);

    // A builder that is dropped leaves nothing, and the older file as it was.
    let mut dropped = FileBuilder::<()>::create(&path, BuildOptions::new())?;
    dropped.insert_entry("b", ())?;
    drop(dropped);
    assert_eq!((SignedMap::open(&path)?.get("a"), folder.path().read_dir()?.count()), (Some(-1), 1));
    Ok(())
}

#[test]
fn joining_unpacking_and_upgrading() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("file");
    let set = |keys: [&str; 2]| SetBuilder::from_iter(keys).build();
    Set::concat(&[set(["sea", "sun"])?, set(["ring", "road"])?], &path)?;
    assert_eq!(describe(Set::concat(&[set(["b", "d"])?, set(["a", "c"])?], &path).unwrap_err()), "overlap [1, 0] c b");

    let container: Container<'static> = OpenOptions::new().temporary_memory(0_usize).open(&path)?;
    let joined = Set::try_from(container.clone())?;
    container.release_pages();
    let unpacked: Set<'static> = joined.clone().unpack()?;
    assert_eq!(unpacked.container().as_bytes(), container.as_bytes());
    for set in [&joined, &unpacked] {
        assert_eq!((keys(set.iter()), set.id("sea")?, set.key_string(1)?), ("ring road sea sun".to_owned(), Some(2), Some("road".to_owned())));
        assert_eq!((keys(set.substring("a").sorted_keys()), set.key_string(4)?), ("road sea".to_owned(), None));
        let _: [u64; 2] = [set.stats().flat_bytes, set.stats().parts];
    }

    let old = Container::from_bytes(include_bytes!("../golden/map.colex"))?;
    let new: Container<'static> = old.upgrade()?;
    assert!(old.needs_upgrade() && !new.needs_upgrade() && !container.needs_upgrade());
    let (old, new) = (Map::try_from(old)?, Map::try_from(new)?);
    assert!(!old.is_empty() && old.iter().eq(new.iter()));
    Ok(())
}

/// The keys with spaces between them. Users' code may take the entries of any query.
fn keys<'d, V: Value>(entries: impl Entries<'d, V>) -> String {
    entries.key_strings().collect::<Result<Vec<String>>>().unwrap().join(" ")
}

/// Each key with its distance.
fn distances<'d>(mut entries: impl Entries<'d, u64>) -> String {
    let mut found = Vec::new();
    while let Some(entry) = entries.next_entry() {
        let (key, distance): (&str, u32) = (entry.key_str().unwrap(), entry.distance());
        found.push(format!("{key}:{distance}"));
    }
    found.join(" ")
}

fn words() -> Map<'static> {
    let words = [("Rhône", 8), ("arrive", 5), ("ri", 1), ("ring", 4), ("rival", 4), ("river", 9), ("string", 7), ("żółw", 2)];
    MapBuilder::from_iter(words).build().unwrap()
}

#[test]
fn conditions() -> Outcome {
    let (packed, all) = (words(), Query::new);
    for words in [packed.unpack()?, packed] {
        for (query, expected) in [
            (Query::default(), "Rhône arrive ri ring rival river string żółw"),
            (all().equals("ri"), "ri"),
            (all().starts_with(b"riv"), "rival river"),
            (all().ends_with(String::from("ing")), "ring string"),
            (all().contains("ri").contains("ve"), "arrive river"),
            (all().prefix_of("rivers"), "ri river"),
            (all().suffix_of("hamstring"), "ring string"),
            (all().glob("ri*"), "ri ring rival river"),
            (all().glob("Rh?ne"), "Rhône"),
            (all().glob("riv[a-d][!r]"), "rival"),
            (all().glob("[[:upper:]][^a]*"), "Rhône"),
            (all().glob(r"ri\*"), ""),
            (all().regex("^r.*[gl]$"), "ring rival"),
            (all().near("rievr", 1), "river"),
            (all().near("rievr", 1).swaps(false), ""),
            (all().swaps(true).near("rung", 1), "ring"),
            (all().starts_near("sdri", 1), "string"),
            (all().equals("RHÔNE").ignore_case(true), "Rhône"),
            (all().equals("RHÔNE").ignore_case(false), ""),
            (all().ignore_accents(true).equals("zolw"), "żółw"),
            (all().ignore_accents(true).contains("ho\u{302}n"), "Rhône"),
            (all().ignore_accents(false).equals("zolw"), ""),
            (all().ignore_case(true).ignore_accents(true).starts_with("rho"), "Rhône"),
            (all().range("ring".."river"), "ring rival"),
            (all().contains("ri").after("rival"), "river string"),
            (all().starts_with("ri").contains("v").glob("*r").regex("e").near("liver", 1), "river"),
        ] {
            let found: Found<'_, u64> = words.find(&query)?;
            assert_eq!(found.clone().count(), expected.split_whitespace().count(), "{query:?}");
            assert_eq!(keys(found), expected, "{query:?}");
        }
    }
    Ok(())
}

/// Users' code may be generic over a range of keys, by either trait.
fn count_within<K: AsRef<[u8]>>(words: &Map<'_>, one: impl KeyRange<K>, other: impl RangeBounds<K>) -> [usize; 2] {
    [words.range(one).count(), words.find(&Query::new().range(other)).unwrap().count()]
}

#[test]
fn ranges_need_no_annotations() {
    let (words, first, last) = (words(), String::from("ri"), String::from("river"));
    assert_eq!([words.range(..).count(), words.range(&first..&last).count(), words.range(&first..=&last).count()], [8, 3, 4]);
    assert_eq!([words.range(&first..).count(), words.range(..&last).count(), words.range(..=&last).count()], [6, 5, 6]);
    assert_eq!(words.range((Bound::Excluded("ri"), Bound::Included("ring"))).count(), 1);
    assert_eq!(count_within(&words, first.clone()..last.clone(), first..), [3, 6]);
}

#[test]
fn rankings_distances_and_highlights() -> Outcome {
    let words = words();
    let mut best: Ranked<'_, u64> = words.highest(&Query::new().contains("ri"))?;
    assert_eq!(best.next(), Some((b"river".to_vec(), 9)));
    assert_eq!(best.next_entry().unwrap().value(), 7);
    assert_eq!(distances(best), "arrive:0 ring:0 rival:0 ri:0");
    let nearest: Ranked<'_, u64> = words.nearest(&Query::new().near("rivar", 3))?;
    assert_eq!(distances(nearest), "river:1 rival:1 ring:3 ri:3");
    assert_eq!(distances(words.nearest(&Query::new().starts_near("rin", 1))?), "ring:0 river:1 rival:1 ri:1");
    assert_eq!(distances(words.nearest(&Query::new().prefix_of("rivers"))?), "river:1 ri:4");
    assert_eq!(distances(words.nearest(&Query::new().suffix_of("hamstring"))?), "string:3 ring:5");

    let query = Query::new().ignore_case(true).ignore_accents(true).starts_with("r").contains("on");
    let mut found = words.find(&query)?;
    let highlights: Vec<Range<usize>> = found.next_entry().unwrap().highlights();
    assert_eq!(highlights, [0..1, 2..5]);
    assert_eq!(keys(words.find(&Query::new().ends_with("g"))?.difference(words.with_prefix("r"))), "string");
    Ok(())
}

#[test]
fn scanning_a_text() -> Outcome {
    let towns = MapBuilder::from_iter([("New", 1), ("New York", 2), ("York", 3)]).build()?;
    let ranges = |scan: Scan<'_, '_, u64>| scan.map(|found| found.range()).collect::<Vec<Range<usize>>>();
    assert_eq!(ranges(towns.scan("in New York", &Query::new())?), [3..6, 3..11, 7..11]);
    assert_eq!(ranges(towns.scan(b"in New York", &Query::new().ends_with("k"))?), [3..11, 7..11]);

    let mut longest = towns.scan("in NEW YORK", &Query::new().ignore_case(true))?.longest();
    let found: Occurrence<'_, '_, u64> = longest.next().unwrap();
    let entry: Entry<'_, '_, u64> = found.entry();
    assert_eq!((found.range(), entry.key(), entry.value(), entry.id()?), (3..11, &b"New York"[..], 2, 1));
    assert!(longest.next().is_none());

    // A text that comes in two pieces has the occurrences of the whole.
    let text = "New Delhi, New York";
    let mut first = towns.scan(&text[..17], &Query::new())?.partial();
    let mut found: Vec<Range<usize>> = first.by_ref().map(|found| found.range()).collect();
    let position: usize = first.position();
    found.extend(ranges(towns.scan(&text[position..], &Query::new())?).into_iter().map(|range| position + range.start..position + range.end));
    assert_eq!(found, [0..3, 11..14, 11..19, 15..19]);
    Ok(())
}

/// Matches the keys of a length, and would rather see each key whole.
struct OfLength(usize);

impl Matcher for OfLength {
    type State = usize;

    fn start(&self) -> usize {
        0
    }

    fn step(&self, len: &usize, _: u8) -> Option<usize> {
        Some(len + 1)
    }

    fn is_match(&self, len: &usize) -> bool {
        *len == self.0
    }

    fn prefers_whole_keys(&self) -> bool {
        true
    }

    fn matches_whole_key(&self, key: &[u8]) -> bool {
        key.len() == self.0
    }
}

#[test]
fn matchers_of_whole_keys() -> Outcome {
    assert_eq!(keys(words().search(OfLength(5))), "rival river");
    assert!(Matcher::prefers_whole_keys(&&OfLength(5)) && Matcher::matches_whole_key(&&OfLength(2), b"ri"));
    assert!(Regex::new("a$")?.matches_whole_key(b"sea") && !Levenshtein::new("a", 1)?.matches_whole_key(b"sea"));
    let words = words();
    let unordered: BTreeSet<String> = words.substring("ing").keys().key_strings().collect::<Result<_>>()?;
    assert!(unordered.iter().map(String::as_str).eq(["ring", "string"]));
    Ok(())
}

#[test]
fn documents() -> Outcome {
    use colex::xml::{Query, XmlBuilder};
    let document = b"<!DOCTYPE a SYSTEM 'a.dtd'><a><b n='1'>M&uuml;l<i>ler</i></b><b n='10'>Roe</b><!--c--></a>";
    let index = XmlBuilder::new(document).dtd(b"<!ENTITY uuml '&#252;'>").dtd(b"<!ENTITY uuml 'u'>").build()?.clone();
    let (root, printer) = (index.root(), index.printer());
    assert_eq!([root.string_value(), printer.string_value(root)], ["MüllerRoe", "MüllerRoe"]);

    for (query, expected) in [
        ("/a/*[2]", "Roe"),
        ("//b[last()]/@*", "10"),
        ("//b[position() < 2]/text()", "Mül"),
        ("//b[@n >= 2 or i = 'ler']/@n", "1 10"),
        ("//b[@n != '1' and not(i)]", "Roe"),
        ("//b[starts-with(., 'R')]/.", "Roe"),
        ("//b[contains(., 'üll')]/node()", "Mül ler"),
        ("//comment() | //i/..", "Müller c"),
    ] {
        let found: Vec<String> = index.find(&Query::parse(query)?).map(|node| node.string_value()).collect();
        assert_eq!(found.join(" "), expected, "{query}");
    }

    let error = XmlBuilder::new(b"<a>\n<b></a>").build().unwrap_err();
    let location: Location = error.location().unwrap();
    assert!(location.column >= 1_u64 && Error::NoIds.location().is_none());
    assert_eq!(describe(error), "invalid in line 2 of None");
    let error = XmlBuilder::new(b"<!DOCTYPE a SYSTEM 'a.dtd'><a/>").dtd(b"").dtd(b"\n\n<!ENTITY>").build().unwrap_err();
    assert_eq!(describe(error), "invalid in line 3 of Some(1)");
    Ok(())
}
