//! Ceilings on the steps that queries take. They catch a planner that chooses badly, without a clock.

use std::sync::LazyLock;

use colex::internals::Strategy;
use colex::{BuildOptions, Map, MapBuilder, Preset, Query, Set, SetBuilder, Watchdog};

const KEYS: u64 = 30_000;
const RARE: &str = "needle";

/// Random words in 50 folders. Three of them contain [`RARE`].
pub static PATHS: LazyLock<Vec<(String, u64)>> = LazyLock::new(|| {
    let mut rng = fastrand::Rng::with_seed(1);
    let path = |number| {
        let name = String::from_iter((0..rng.usize(6..14)).map(|_| rng.char('a'..='m')));
        let rare = if number % 10_000 == 7 { RARE } else { "" };
        (format!("d{:02}/{name}{rare}{number}", number % 50), rng.u64(..1_000_000))
    };
    (0..KEYS).map(path).collect()
});

pub static MAPS: LazyLock<[Map<'static>; 2]> = LazyLock::new(|| {
    [Preset::Default, Preset::Fast].map(|preset| {
        let mut builder = MapBuilder::with_options(BuildOptions::new().preset(preset));
        builder.extend(PATHS.iter().cloned());
        builder.build().unwrap()
    })
});

pub static SET: LazyLock<Set<'static>> =
    LazyLock::new(|| SetBuilder::from_iter(PATHS.iter().map(|(path, _)| path)).build().unwrap());

/// Returns the result of `work`, and the steps that it took. It gets a query without conditions.
fn counted<T>(watchdog: Watchdog, work: impl FnOnce(Query) -> colex::Result<T>) -> (T, u64) {
    let result = watchdog.run(|meter| work(Query::new().meter(meter))).unwrap();
    (result, watchdog.steps())
}

fn steps(work: impl FnOnce(Query) -> colex::Result<usize>) -> u64 {
    let (results, steps) = counted(Watchdog::new(|| false), work);
    assert!(results > 0);
    steps
}

type Case = fn(&Map<'_>, Query) -> colex::Result<usize>;

/// Asserts that `case` gives `results` within `ceiling` steps, and that the `wrong` strategy would
/// take several times more, so that the ceiling can fail.
#[track_caller]
fn assert_ceiling(case: Case, results: usize, ceiling: u64, wrong: Strategy) {
    for map in &*MAPS {
        let chosen = counted(Watchdog::new(|| false), |query| case(map, query));
        let forced = counted(Watchdog::forcing(wrong), |query| case(map, query));
        assert_eq!((chosen.0, forced.0), (results, results));
        assert!(chosen.1 <= ceiling, "the planner took {} steps", chosen.1);
        assert!(forced.1 > 3 * ceiling, "{wrong:?} took only {} steps", forced.1);
    }
}

#[test]
fn a_rare_pattern_is_found_through_the_index() {
    let list: Case = |map, query| Ok(map.find(&query.contains(RARE))?.collect::<Vec<_>>().len());
    assert_ceiling(list, 3, 500, Strategy::Walk);
    let beside_a_common_one: Case = |map, query| {
        Ok(map.find(&query.contains("d0").glob("*needle*").excludes("x"))?.take(1).count())
    };
    assert_ceiling(beside_a_common_one, 1, 2000, Strategy::Walk);
}

#[test]
fn the_first_page_of_a_common_pattern_does_not_wait_for_the_index() {
    let first_page: Case = |map, query| Ok(map.find(&query.contains("a"))?.take(10).count());
    assert_ceiling(first_page, 10, 10_000, Strategy::Index);
}

#[test]
fn a_prefix_confines_a_search_to_its_subtree() {
    let in_one_folder: Case = |map, query| {
        Ok(map.find(&query.starts_with("d07/a").contains("b"))?.collect::<Vec<_>>().len())
    };
    let expected = PATHS.iter().filter(|(path, _)| path.starts_with("d07/a") && path.contains('b'));
    assert_ceiling(in_one_folder, expected.count(), 5000, Strategy::Index);
}

#[test]
fn a_count_of_a_rare_pattern_does_not_walk() {
    let keys: Case = |map, query| Ok(map.count_keys(&query.contains(RARE))? as usize);
    assert_ceiling(keys, 3, 500, Strategy::Walk);
    let endings: Case = |map, query| Ok(map.count_keys(&query.ends_with("needle7"))? as usize);
    assert_ceiling(endings, 1, 500, Strategy::Walk);
}

#[test]
fn a_ranking_extracts_few_keys_whether_its_pattern_is_rare_or_common() {
    let rare: Case = |map, query| Ok(map.highest(&query.contains(RARE))?.take(10).count());
    assert_ceiling(rare, 3, 500, Strategy::Walk);
    let common: Case = |map, query| Ok(map.highest(&query.contains("a"))?.take(10).count());
    assert_ceiling(common, 10, 10_000, Strategy::Index);
}

#[test]
fn no_page_of_typeahead_costs_more_than_twice_a_listing_of_its_hits() {
    let hits = PATHS.iter().filter(|(path, _)| path.contains("ab")).count();
    let page_of_set =
        |offset| steps(|query| Ok(SET.typeahead("ab", &query)?.skip(offset).take(10).count()));
    let page_of_map =
        |offset| steps(|query| Ok(MAPS[0].typeahead("ab", &query)?.skip(offset).take(10).count()));
    let listing =
        steps(|query| Ok(SET.find(&query.loose(true).contains("ab"))?.collect::<Vec<_>>().len()));
    for offset in [0, 10, 800, hits - 10] {
        assert!(page_of_set(offset) <= 2 * listing, "{offset}");
    }
    let ranking = steps(|query| Ok(MAPS[0].highest(&query.loose(true).contains("ab"))?.count()));
    assert!(page_of_map(hits - 10) <= 2 * ranking);
}

#[test]
fn a_prefix_narrows_typeahead() {
    let first_page = |prefix| {
        steps(|query| Ok(SET.typeahead("ab", &query.starts_with(prefix))?.take(10).count()))
    };
    assert!(first_page("d07/") * 4 < first_page(""));
}

#[test]
fn nearest_searches_for_a_near_piece_only_once() {
    let near = |query: Query| query.contains_near("abcdefgh", 4);
    for map in &*MAPS {
        let by_value = steps(|query| Ok(map.highest(&near(query))?.count()));
        let by_distance = steps(|query| Ok(map.nearest(&near(query))?.count()));
        assert_eq!(by_distance, by_value);
    }
}
