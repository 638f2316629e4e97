//! Stopping queries. The checks count their calls, so that no test depends on a clock.
#![allow(clippy::unit_arg, reason = "a closure that only has to return `Ok(())` stays on one line")]

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use colex::{AutocompleteOptions, BuildOptions, Error, Meter, Preset, Query, SetBuilder, Watchdog};

use crate::steps::{MAPS, PATHS, SET};

/// Returns a watchdog that stops at its poll with `number`, and the number of polls so far.
fn stopping_at(number: u64) -> (Watchdog, Arc<AtomicU64>) {
    let polls = Arc::new(AtomicU64::new(0));
    let counter = polls.clone();
    (Watchdog::new(move || counter.fetch_add(1, Relaxed) + 1 >= number), polls)
}

/// Stops `query` at several points. Each time, it has to fail, to take few more steps, and to have
/// given only a start of its whole answer.
#[track_caller]
fn assert_stops<T: PartialEq + Debug>(
    least_polls: u64,
    query: impl Fn(&Meter, &mut Vec<T>) -> colex::Result<()>,
) {
    let (unlimited, polls) = stopping_at(u64::MAX);
    let mut whole = Vec::new();
    unlimited.run(|meter| query(meter, &mut whole)).unwrap();
    let polls = polls.load(Relaxed);
    assert!(polls >= least_polls, "only {polls} polls");

    for poll in [2, polls / 7, polls / 2, polls] {
        let steps_at_stop = Arc::new(AtomicU64::new(0));
        let watchdog = Arc::new_cyclic(|this: &std::sync::Weak<Watchdog>| {
            let (this, steps_at_stop, polls) =
                (this.clone(), steps_at_stop.clone(), AtomicU64::new(0));
            Watchdog::new(move || {
                steps_at_stop.store(this.upgrade().unwrap().steps(), Relaxed);
                polls.fetch_add(1, Relaxed) + 1 >= poll
            })
        });
        let mut given = Vec::new();
        let outcome = watchdog.run(|meter| query(meter, &mut given));
        assert!(matches!(outcome, Err(Error::Stopped)), "poll {poll} of {polls}");
        assert!(whole.starts_with(&given), "poll {poll} of {polls}");
        let overrun = watchdog.steps() - steps_at_stop.load(Relaxed);
        assert!(overrun <= 10_000, "{overrun} steps after poll {poll} of {polls}");
    }
}

fn slow_queries() -> [Query; 6] {
    [
        Query::new().contains("ab"),
        Query::new().loose(true).ends_with("7"),
        Query::new().glob("*[a-c]?[d-f]*?[!a-z]"),
        Query::new().regex("[a-m].{3}[0-4]$"),
        Query::new().near("d07/abcdefgh123", 9),
        Query::new().contains_near("abcdef", 2),
    ]
}

#[test]
fn every_order_of_every_kind_of_query_stops() {
    for query in slow_queries() {
        let metered = |meter: &Meter| query.clone().range(.."d25").meter(meter);
        for map in &*MAPS {
            assert_stops(4, |meter, out| map.find(&metered(meter)).map(|all| out.extend(all)));
            assert_stops(4, |meter, out| map.nearest(&metered(meter)).map(|all| out.extend(all)));
        }
        assert_stops::<()>(4, |meter, _| SET.count_keys(&metered(meter)).map(drop));
    }
}

#[test]
fn a_query_stops_in_every_form_of_dictionary() {
    for options in [
        BuildOptions::new().preset(Preset::Tiny),
        BuildOptions::new().ids(false),
        BuildOptions::new().memory(1 << 20),
    ] {
        let mut builder = SetBuilder::with_options(options);
        builder.extend(PATHS.iter().take(20_000).map(|(path, _)| path));
        let set = builder.build().unwrap();
        for pattern in ["a", "ab"] {
            assert_stops(4, |meter, out| {
                set.find(&Query::new().contains(pattern).meter(meter)).map(|all| out.extend(all))
            });
        }
    }
}

#[test]
fn counts_search_boxes_and_scans_stop() {
    assert_stops::<()>(8, |meter, _| Ok(_ = SET.substring("a").meter(meter).count_nodes()));
    assert_stops::<()>(8, |meter, _| Ok(_ = SET.substring("a").meter(meter).count_occurrences()));
    assert_stops(8, |meter, out| {
        let nodes = SET.substring("ab").meter(meter).nodes();
        Ok(out.extend(nodes.map(|node| node.prefix().to_vec())))
    });
    assert_stops(8, |meter, out| {
        SET.typeahead("ab", &Query::new().meter(meter)).map(|all| out.extend(all))
    });
    assert_stops(8, |meter, out| {
        MAPS[0].typeahead("ab", &Query::new().meter(meter)).map(|all| out.extend(all))
    });

    MAPS[0].autocomplete("", &AutocompleteOptions::new()).unwrap();
    for text in ["d0", "d1 abcd"] {
        assert_stops(8, |meter, out| {
            let all = MAPS[0].autocomplete(text, &AutocompleteOptions::new().meter(meter))?;
            Ok(out.extend(all.map(|found| found.key().to_vec())))
        });
    }

    let text = String::from_iter(PATHS.iter().take(2000).map(|(path, _)| format!("{path} ")));
    for loose in [false, true] {
        assert_stops(8, |meter, out| {
            let all = SET.scan(&text, &Query::new().loose(loose).meter(meter))?;
            Ok(out.extend(all.map(|found| found.range())))
        });
    }
}

#[test]
fn an_expression_without_a_small_automaton_is_polled_after_every_key() {
    let (watchdog, polls) = stopping_at(u64::MAX);
    let query = Query::new().starts_with("d07/").regex("[a-m].{20}(?:.?){50}[^ -~]{9}");
    assert_eq!(watchdog.run(|meter| SET.count_keys(&query.meter(meter))).unwrap(), 0);
    assert!(polls.load(Relaxed) >= SET.with_prefix("d07/").count() as u64);
}

#[test]
fn the_check_is_polled_only_while_the_watchdog_runs() {
    let (watchdog, polls) = stopping_at(3);
    let all = || watchdog.run(|meter| SET.find(&Query::new().meter(meter)));
    assert_eq!(all().unwrap().collect::<Vec<_>>().len(), PATHS.len());
    assert_eq!(polls.load(Relaxed), 1);

    let mut keys = all().unwrap();
    for _ in 0..2 {
        assert!(matches!(watchdog.run(|_| Ok(keys.next())), Err(Error::Stopped)));
    }
}

#[cfg(feature = "xml")]
#[test]
fn xpath_stops() {
    let items = (0..150).map(|number| format!("<a n='{number}'><b>x{number}</b>y</a>"));
    let source = format!("<r>{}</r>", String::from_iter(items));
    let index = colex::xml::XmlBuilder::new(source.as_bytes()).build().unwrap();
    for text in [
        "count(//a[count(following::b[contains(., ../@n)]) > 7])",
        "//a[@n = preceding-sibling::a/@n]",
        "//b[following::*[position() = last() - 1]]",
        "sum(//a[string-length(translate(.., 'xy', @n)) > 3]/@n)",
    ] {
        let query = colex::xml::Query::parse(text).unwrap();
        assert_stops::<()>(10, |meter, _| Ok(_ = index.evaluate(&query.clone().meter(meter))));
    }
}
