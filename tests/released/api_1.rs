//! A program written against the first release, which uses every public item of that.
//!
//! It stands for the programs that users have, so it never changes.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::{Bound, Range, RangeBounds, RangeInclusive};
use std::panic::{RefUnwindSafe, UnwindSafe};

use colex::*;

/// Compiles only if each of the types has the traits.
macro_rules! implements {
    ([$($bounds:tt)*] for $($type:ty),+) => {{
        fn check<T: $($bounds)*>() {}
        $(check::<$type>();)+
    }};
}

#[test]
fn types_keep_their_traits() {
    type Words<'d> = Iter<'d, ()>;
    implements!([Copy + Debug + Eq + Hash + Send + Sync] for Kind, Preset, Duplicates, Solver, Stage, xml::NodeKind);
    implements!([Copy + Debug + Eq + Send + Sync] for Stats, tree::Stats, tree::Order, tree::Node<'_>,
        xml::Stats, xml::Node<'_>, dag::Stats, dag::DegenerateStringStats, dag::Node<'_>);
    implements!([Default + Debug + Send + Sync] for Preset, Duplicates, Solver, BuildOptions, OpenOptions,
        SetBuilder, MapBuilder, BytesMapBuilder, tree::TreeBuilder, dag::DagBuilder, dag::DegenerateStringBuilder);
    implements!([Display] for Kind, Stage, Error, xml::Node<'_>, xml::Document);
    implements!([Clone + Debug + Send + Sync] for Section, OpenOptions, BuildOptions, SetBuilder, Levenshtein, Regex,
        Cursor<'_, ()>, tree::Subpath<'_>, xml::Query, xml::XmlBuilder<'_>, dag::DagBuilder, dag::DegenerateStringBuilder);
    implements!([Clone + UnwindSafe + RefUnwindSafe] for OpenOptions, BuildOptions, Levenshtein, Regex, xml::Query);
    implements!([Debug + Send + Sync + Unpin] for Container<'_>, Set<'_>, Map<'_>, BytesMap<'_>, Entry<'_, '_, u64>,
        tree::Tree<'_>, xml::XmlIndex<'_>, xml::XmlArchive<'_>, xml::Document, dag::Dag<'_>, dag::DegenerateString<'_>);
    implements!([Clone + Debug + FusedIterator + Send + Sync] for Words<'_>, Matches<'_, ()>, SortedMatches<'_, ()>,
        Search<'_, (), Regex>, Search<'_, (), Levenshtein>, Combined<'_, Words<'_>, Words<'_>>, Completions<'_>,
        Nodes<'_, ()>, Prefixes<'_, '_, ()>, Subtree<'_, ()>, dag::PathWeights<'_>, dag::Intervals<'_>);
    implements!([Copy + Debug] for Substring<'_, '_, ()>);
    implements!([DoubleEndedIterator] for Words<'_>);
    implements!([Debug + Send] for xml::Printer<'_>);
    implements!([Eq + std::str::FromStr<Err = Error>] for xml::Query);
    implements!([std::error::Error + Send + Sync + 'static] for Error);
}

#[test]
fn enums_keep_their_variants() {
    use Kind::*;
    let kinds = [Set, Map, BytesMap, Tree, XmlIndex, XmlArchive, Dag, DegenerateString];
    assert_eq!(kinds.map(|kind| kind as u8), [1, 2, 3, 4, 5, 6, 7, 8]);
    use xml::NodeKind::*;
    let kinds = [Text, Attribute, Comment, ProcessingInstruction, Doctype, Element, Document];
    assert_eq!(kinds.map(|kind| kind as u8), [0, 1, 2, 3, 4, 5, 6]);
    assert_eq!([Preset::Small, Preset::Default, Preset::Fast][1], Preset::default());
    assert_eq!([Duplicates::Reject, Duplicates::First, Duplicates::Last][0], Duplicates::default());
    assert_eq!([Solver::Paging, Solver::Matching][0], Solver::default());

    let describe = |error: Error| match error {
        Error::Io { path, cause, .. } => format!("{} {:?}", path.display(), cause.kind()),
        Error::NotColex { reason, .. } => reason.to_owned(),
        Error::Unsupported { what, .. } => what,
        Error::WrongKind { expected, found, .. } => format!("{expected:?} {found:?}"),
        Error::Damaged { part, problem, .. } => part + &problem,
        Error::NoIds => "no ids".into(),
        Error::ConflictingValues { key, .. } => String::from_utf8(key).unwrap(),
        Error::TooLarge { what, limit, .. } => format!("{what} {}", u64::min(limit, 99)),
        Error::Invalid { problem, .. } => problem,
        _ => unreachable!(),
    };
    assert_eq!(describe(colex::Set::open("absent").unwrap_err()), "absent NotFound");
    assert_eq!(describe(MapBuilder::from_iter([("a", 1), ("a", 2)]).build().unwrap_err()), "a");
    let set = SetBuilder::new().build().unwrap();
    assert_eq!(describe(colex::Map::from_bytes(set.container().as_bytes()).unwrap_err()), "Map Set");
}

/// Takes an index through everything that all kinds have.
macro_rules! round_trip {
    ($type:ty, $index:expr) => {{
        let (index, folder): (&$type, _) = (&$index, tempfile::tempdir()?);
        let path = folder.path().join("file");
        index.save(&path)?;
        <$type>::open(&path)?.verify()?;
        <$type>::try_from(Container::open(&path)?)?.verify()?;
        let copy = <$type>::from_bytes(std::fs::read(&path)?)?;
        assert_eq!(copy.container().as_bytes(), index.container().as_bytes());
    }};
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn building_and_opening() -> Outcome {
    let options = BuildOptions::new().preset(Preset::Fast).width(2).ids(true).threads(1);
    let mut builder: Builder<u64> = MapBuilder::with_options(options.duplicates(Duplicates::Last).solver(Solver::Paging));
    builder.insert("a", 1);
    builder.extend([("a", 2), ("b", 3)]);
    let mut stages = Vec::new();
    let map: Dictionary<'static, u64> = builder.build_with_progress(|stage| stages.push(stage))?;
    assert_eq!(stages, [Stage::Trie, Stage::Order, Stage::Classes, Stage::Chains, Stage::Repair, Stage::Encode]);
    assert_eq!(map.get("a"), Some(2));
    round_trip!(Map, map);

    let (mut set, mut bytes) = (SetBuilder::new(), BytesMapBuilder::from_iter([("a", "x")]));
    set.insert(b"a");
    set.extend(["b"]);
    bytes.insert("b", b"y");
    bytes.extend([("c", vec![1])]);
    let (set, bytes) = (set.build()?, bytes.build()?);
    assert_eq!(bytes.get("b"), Some(&b"y"[..]));
    assert_eq!(bytes.iter().next(), Some((b"a".to_vec(), &b"x"[..])));
    round_trip!(Set, set);
    round_trip!(BytesMap, bytes);

    let (folder, options) = (tempfile::tempdir()?, OpenOptions::new().checksums(false));
    let container: Container<'_> = options.open_bytes(Container::from_bytes(set.container().as_bytes())?.as_bytes().to_vec())?;
    container.save(folder.path().join("file"))?;
    let container: Container<'static> = options.open(folder.path().join("file"))?;
    assert!(container.kind() == Kind::Set && container.version() >= 1_u32);
    let section: &Section = &container.sections()[0];
    let (name, encoding, size): (&str, u16, usize) = (section.name(), section.encoding(), section.size());
    assert!(!name.is_empty() && encoding > 0 && size > 0);
    Ok(())
}

fn rivers() -> Map<'static> {
    MapBuilder::from_iter([("ri", 1), ("ring", 4), ("river", 9), ("sea", 2)]).build().unwrap()
}

fn values(entries: impl Iterator<Item = (Vec<u8>, u64)>) -> Vec<u64> {
    entries.map(|(_, value)| value).collect()
}

/// Users' code may be generic over the value, and over the bounds of a range.
fn first_in<'d, V: Value, K: AsRef<[u8]>>(
    dictionary: &'d Dictionary<'_, V>,
    bounds: impl RangeBounds<K>,
) -> Option<(V::Item<'d>, V::Ref<'d>)> {
    let mut range: Iter<'d, V> = dictionary.range(bounds);
    Some((range.clone().next()?, range.next_entry()?.value()))
}

#[test]
fn lookups_and_listings() -> Outcome {
    let map = rivers();
    assert_eq!((map.len(), map.is_empty(), map.has_ids(), map.contains("ri")), (4_u64, false, true, true));
    assert_eq!((map.id("ring")?, map.key(0)?, map.value(3)), (Some(1_u64), Some(b"ri".to_vec()), Some(2)));
    assert!(map.key_into(1, &mut Vec::new())?);
    assert!(map.get_many(["sea", "x"]).eq([Some(2), None]) && map.id_many(["sea"])?.eq([Some(3)]));
    assert_eq!(values((&map).into_iter().rev()), [2, 9, 4, 1]);
    assert_eq!(values(map.with_prefix("ri").within_prefix("rin")), [4]);
    assert_eq!(values(map.range("ring".."sea")), [4, 9]);
    assert_eq!(values(map.range::<&str>(..)).len(), 4);
    assert_eq!(values(map.range::<&str>((Bound::Excluded("ri"), Bound::Included("ring")))), [4]);
    assert_eq!(first_in(&map, b"s".to_vec()..).map(|(_, value)| value), Some(2));
    assert_eq!(values(map.floor("rio").into_iter().chain(map.ceiling("rio"))), [4, 9]);
    assert_eq!((map.has_prefix("se"), map.count_prefix("ri")?), (true, 3_u64));

    let mut all = map.iter();
    let entry: Entry<'_, '_, u64> = all.next_back_entry().unwrap();
    assert_eq!((entry.key(), entry.value(), entry.id()?), (&b"sea"[..], 2, 3_u64));
    assert!(map.prefixes_of("rivers").map(|entry| entry.value()).eq([1, 9]));
    assert_eq!(map.longest_prefix_of("rivers").unwrap().key(), b"river");
    let mut best: Completions<'_> = map.completions("ri");
    assert_eq!(best.next_entry().unwrap().value(), 9);
    assert_eq!(values(best), [4, 1]);

    let Stats { keys, longest_key, trie_nodes, width, states, edges, runs, minimal_states, .. } = map.stats();
    assert_eq!([keys, longest_key, trie_nodes], [4_u64, 5, 11]);
    assert!([Some(width), Some(states), Some(edges), runs, minimal_states].iter().all(|&count| count > Some(0_u64)));
    assert!(map.graphviz().to_string().starts_with("digraph"));
    Ok(())
}

/// Matches the keys of an even length.
struct Even;

impl Matcher for Even {
    type State = bool;

    fn start(&self) -> bool {
        true
    }

    fn step(&self, is_even: &bool, _: u8) -> Option<bool> {
        Some(!is_even)
    }

    fn is_match(&self, is_even: &bool) -> bool {
        *is_even
    }

    fn required_substrings(&self) -> &[Vec<u8>] {
        &[]
    }
}

fn either<'d, S: Sorted<'d, Value = u64>>(one: S, other: S) -> Combined<'d, S, S> {
    one.symmetric_difference(other)
}

/// Users may run the matchers of the library themselves.
fn accepts(matcher: impl Matcher, key: &str) -> bool {
    let state = key.bytes().try_fold(matcher.start(), |state, byte| matcher.step(&state, byte));
    state.is_some_and(|state| matcher.is_match(&state))
}

#[test]
fn searches_and_cursors() -> Outcome {
    let (map, set) = (rivers(), SetBuilder::from_iter(["ring", "road"]).build()?);
    let found: Substring<'_, '_, u64> = map.substring("e");
    assert_eq!((found.exists(), found.count_nodes(), found.count_keys()), (true, 2_u64, 2_u64));
    assert_eq!((values(found.keys()).len(), values(found.sorted_keys())), (2, vec![9, 2]));
    assert!(found.keys().next_entry().is_some() && map.with_suffix("ng").next_entry().is_some());
    assert!(found.nodes().next_prefix(&mut Vec::new()) && found.nodes().all(|node| node.label() == Some(b'e')));
    assert_eq!(values(map.search(&Even)), [1, 4]);
    assert_eq!(values(map.search(Levenshtein::new("rivr", 1)?)), [9]);
    assert_eq!(map.search(Regex::new("^s|g$")?).next_entry().unwrap().value(), 4);
    assert!(accepts(Regex::new("a$")?, "sea") && !accepts(Levenshtein::new("a", 1)?, "sea"));

    assert_eq!((values(map.intersection(&set)), values(map.difference(&set)).len()), (vec![4], 3));
    assert_eq!(set.union(&set).collect::<Vec<Vec<u8>>>().len(), 2);
    assert_eq!(values(either(map.iter(), map.with_prefix("r"))), [2]);
    let mut combined = found.sorted_keys().union(map.search(Even)).intersection(map.iter()).difference(set.iter());
    assert_eq!(combined.next_entry().unwrap().key(), b"ri");

    let node: Cursor<'_, u64> = map.root().child(0).unwrap().child_by_label(b'i').unwrap();
    assert_eq!((node.depth(), node.prefix(), node.is_key(), node.value()), (2_usize, b"ri".to_vec(), true, Some(1)));
    let ids: Range<u64> = node.id_range()?;
    assert_eq!((node.degree(), ids, node.count_keys()?), (2_u64, 0..3, 3_u64));
    assert_eq!(values(node.children().next_back().unwrap().keys()), [9]);
    assert_eq!(node.descend("ng").and_then(|ring| ring.parent()).unwrap().prefix(), b"rin");
    assert_eq!([node.pre_order(), node.post_order(), node.level_order()].map(Iterator::count), [6; 3]);
    Ok(())
}

#[test]
fn trees() -> Outcome {
    use colex::tree::*;
    let mut builder = TreeBuilder::new();
    builder.open("A")?.leaf("B")?.leaf("B")?.close()?;
    let tree: Tree<'static> = builder.build()?;
    round_trip!(Tree, tree);
    let Stats { nodes, leaves, labels, .. } = tree.stats();
    assert_eq!([nodes, leaves, labels], [3_u64, 2, 2]);
    assert!(tree.invert()?.eq([(0_u64, &b"A"[..]), (1, b"B"), (1, b"B")]));

    let root: Node<'_> = tree.root();
    assert_eq!((root.row(), root.label(), root.degree(), root.degree_by_label("B")), (0_u64, &b"A"[..], 2_u64, 2_u64));
    assert_eq!((root.child(1), root.child_by_label("B", 1)), (tree.node(2), root.children().next_back()));
    assert_eq!([Order::Pre, Order::In, Order::Post].map(|order| root.subtree(order).position(|(depth, _)| depth == 0)), [Some(0), Some(1), Some(2)]);
    let found: Subpath<'_> = tree.search(["A"]);
    assert_eq!((found.exists(), found.count(), found.child_rows()), (true, 1_u64, 1_u64..3));
    assert_eq!(found.children().next_back().unwrap().parent(), found.nodes().next_back());
    Ok(())
}

#[test]
fn documents() -> Outcome {
    use colex::xml::*;
    let builder = XmlBuilder::new(b"<a b='c'><d>e</d></a>").max_expansion(0);
    let (index, archive): (XmlIndex<'static>, XmlArchive<'static>) = (builder.clone().build()?, builder.build_archive()?);
    round_trip!(XmlIndex, index);
    round_trip!(XmlArchive, archive);
    let (from_index, from_archive): (Document, Document) = (index.unpack()?, archive.unpack()?);
    assert_eq!((from_index.to_string(), index.stats()), (from_archive.to_string(), archive.stats()));
    let Stats { nodes, elements, attributes, texts, labels, value_bytes, .. } = index.stats();
    assert_eq!([nodes, elements, attributes, texts, labels, value_bytes], [5_u64, 2, 1, 1, 5, 2]);

    assert_eq!(index.count(&Query::parse("//a/@b[contains(., 'c')]")?), 1_u64);
    let a: Node<'_> = index.find(&"/a".parse()?).next().unwrap();
    assert_eq!((a.kind(), a.name(), a.parent()), (NodeKind::Element, "a", Some(index.root())));
    assert_eq!((a.attribute("b"), a.attributes().next_back().unwrap().value()), (Some("c".into()), Some("c".into())));
    assert_eq!(a.children().next_back(), a.children_named("d").clone().next_back());
    let printer: Printer<'_> = index.printer();
    assert_eq!(printer.display(a).to_string(), a.to_string());
    Ok(())
}

#[test]
fn graphs() -> Outcome {
    use colex::dag::*;
    let mut builder = DagBuilder::new()
        .max_steps(DagBuilder::DEFAULT_MAX_STEPS)
        .max_path_weights(DagBuilder::DEFAULT_MAX_PATH_WEIGHTS)
        .max_runs(DagBuilder::DEFAULT_MAX_RUNS);
    let (from, to): (u64, u64) = (builder.add_node(3), builder.add_named_node("b", 2));
    builder.add_edge(from, to);
    let dag: Dag<'static> = builder.clone().build()?;
    round_trip!(Dag, dag);
    assert_eq!((dag.len(), dag.is_empty(), dag.node(1)), (2_u64, false, dag.find("b")));
    assert!(dag.names().eq([(b"b".to_vec(), 1_u64)]));
    let Stats { nodes, named_nodes, explicit_nodes, path_weights, max_steps, .. } = dag.stats();
    assert!([nodes, named_nodes, path_weights] == [2_u64, 1, 2] && explicit_nodes + max_steps > 0_u64);
    let node: Node<'_> = dag.find("b").unwrap();
    assert_eq!([node.id(), node.weight(), node.path_weight_count(), node.path_weight(0).unwrap()], [1_u64, 2, 1, 5]);
    let (weights, rank): (Vec<u64>, Vec<RangeInclusive<u64>>) = (node.path_weights().collect(), node.rank().collect());
    assert_eq!((weights, rank), (vec![5], vec![4..=5]));

    let mut sets = DegenerateStringBuilder::new();
    sets.push(['A', 'C']);
    sets.push_iupac("-A")?;
    let string: DegenerateString<'static> = sets.build()?;
    round_trip!(DegenerateString, string);
    assert_eq!((string.len(), string.is_empty(), string.members_before(1)), (3_u64, false, 2_u64));
    assert_eq!((string.rank('A', 3), string.select(b'A', 1)), (2_u64, Some(2_u64)));
    assert!(string.get(2).unwrap().eq([65_u32]));
    let DegenerateStringStats { sets, empty_sets, members, .. } = string.stats();
    assert_eq!([sets, empty_sets, members], [3_u64, 1, 3]);
    assert_eq!(builder.add_degenerate_string(&string, 'A')?, 2_u64);
    Ok(())
}
