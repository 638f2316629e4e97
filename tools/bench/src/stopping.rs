//! Slow queries under a timeout, and the cost of the later pages of `typeahead`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use colex::xml::{self, XmlBuilder};
use colex::{
    AutocompleteOptions, BuildOptions, Error, Matcher, Meter, Preset, Query, Regex, Set,
    SetBuilder, Watchdog,
};

use crate::corpora;
use crate::measure::{median, timed};
use crate::served::lines;
use crate::table::{self, verdict};

/// The timeouts that each query is run with. They fall into different stages of it.
const TIMEOUTS_IN_MILLISECONDS: [u64; 14] =
    [1, 3, 6, 10, 15, 20, 30, 45, 60, 80, 100, 130, 170, 220];
/// The target for the time from the deadline to the return.
const MOST_MILLISECONDS_LATE: f64 = 10.0;
/// The machine adds delays of its own, so each timeout is tried this often, and the least delay counts.
const TRIES: usize = 2;

const PRESETS: [(&str, Preset); 3] =
    [("fast", Preset::Fast), ("default", Preset::Default), ("tiny", Preset::Tiny)];

const SLOW_REGEX: &str = "[a-m].{20}(?:.?){5000}[^ -~]{9}";

type SlowQuery = fn(&Set<'_>, &Meter) -> colex::Result<usize>;

const SLOW_QUERIES: [(&str, SlowQuery); 10] = [
    ("regex `[a-m].{20}(?:.?){5000}[^ -~]{9}`", |set, meter| {
        list(set, Query::new().regex(SLOW_REGEX), meter)
    }),
    ("glob `*?????????????????[!!-~]`, loose", |set, meter| {
        list(set, Query::new().glob("*?????????????????[!!-~]").loose(true), meter)
    }),
    ("15 edits, anywhere", |set, meter| {
        list(set, Query::new().contains_near("a-long-name-that-no-package-has", 15), meter)
    }),
    ("15 edits, nearest first", |set, meter| {
        let query = Query::new().near("usr/share/doc/a-long-name/copyright", 15).loose(true);
        Ok(set.nearest(&query.meter(meter))?.count())
    }),
    ("list `e`", |set, meter| list(set, Query::new().contains("e"), meter)),
    ("list `.png`", |set, meter| list(set, Query::new().contains(".png"), meter)),
    ("count `e`, loose", |set, meter| {
        Ok(set.find(&Query::new().contains("e").loose(true).meter(meter))?.count())
    }),
    ("occurrences of `e`", |set, meter| {
        Ok(set.substring("e").meter(meter).count_occurrences() as usize)
    }),
    ("all of `typeahead` for `ng`", |set, meter| {
        Ok(set.typeahead("ng", &Query::new().meter(meter))?.count())
    }),
    ("all of `autocomplete` for `s`", |set, meter| {
        Ok(set.autocomplete("s", &AutocompleteOptions::new().meter(meter))?.count())
    }),
];

const SLOW_XPATH: [&str; 3] = [
    "count(//character[count(following::literal) mod 7 = 0])",
    "count(//*[contains(translate(., 'abc', 'xyz'), 'zzz')])",
    "count(//meaning[. = preceding::meaning])",
];

fn list(set: &Set<'_>, query: Query, meter: &Meter) -> colex::Result<usize> {
    let mut keys = set.find(&query.meter(meter))?;
    Ok(std::iter::from_fn(|| keys.next_entry().map(drop)).count())
}

pub fn run(data: &Path) -> Result<()> {
    for corpus in ["paths.txt", "places.txt"] {
        let text = std::fs::read(corpora::fetch(data, corpus)?)?;
        let build = |(_, preset): &(&str, Preset)| {
            let options = BuildOptions::new().preset(*preset).word_index(true);
            let mut builder = SetBuilder::with_options(options);
            builder.extend(lines(&text));
            builder.build()
        };
        let sets = PRESETS.iter().map(build).collect::<colex::Result<Vec<_>>>()?;
        print_delays(corpus, &sets)?;
        print_slowest_test(&lines(&text))?;
        if corpus == "places.txt" {
            print_pages(&sets[1])?;
        }
    }
    print_delays_of_xpath(data)
}

/// Returns the most milliseconds that `query` runs past its deadline.
fn worst_delay(query: &dyn Fn(&Meter) -> colex::Result<usize>) -> Result<f64> {
    let mut worst = 0_f64;
    for milliseconds in TIMEOUTS_IN_MILLISECONDS {
        let mut least = f64::INFINITY;
        for _ in 0..TRIES {
            let (outcome, seconds) =
                timed(|| Watchdog::timeout(Duration::from_millis(milliseconds)).run(query));
            ensure!(matches!(outcome, Ok(_) | Err(Error::Stopped)), "{outcome:?}");
            least = least.min(seconds * 1e3 - milliseconds as f64);
        }
        worst = worst.max(least);
    }
    Ok(worst)
}

fn row(name: &str, delays: &[f64]) -> Vec<String> {
    let is_met = delays.iter().all(|&delay| delay <= MOST_MILLISECONDS_LATE);
    let figures = delays.iter().map(|delay| format!("{delay:.1}"));
    [name.to_owned()].into_iter().chain(figures).chain([verdict(is_met)]).collect()
}

fn print_delays(corpus: &str, sets: &[Set<'_>]) -> Result<()> {
    let mut rows = Vec::new();
    for (name, query) in SLOW_QUERIES {
        let delays = sets.iter().map(|set| worst_delay(&|meter| query(set, meter)));
        rows.push(row(name, &delays.collect::<Result<Vec<_>>>()?));
    }
    let header = [&["query"][..], &PRESETS.map(|(name, _)| name), &["at most 10"]].concat();
    table::print(&format!("The most milliseconds past a deadline, on {corpus}"), &header, &rows);
    Ok(())
}

/// Prints the two pieces of work in the slow regex that cannot be interrupted.
fn print_slowest_test(keys: &[&[u8]]) -> Result<()> {
    /// No timeout lets the query get further than this.
    const FIRST_KEYS: usize = 300;
    let (regex, compiling) = timed(|| Regex::new(SLOW_REGEX));
    let regex = regex?;
    let times = keys.iter().take(FIRST_KEYS).map(|key| timed(|| regex.matches_whole_key(key)).1);
    let [compiling, testing] = [compiling, times.fold(0.0, f64::max)].map(|seconds| seconds * 1e3);
    println!(
        "\nThe regex takes {compiling:.1} ms to compile, and up to {testing:.1} ms to test one key."
    );
    Ok(())
}

fn print_delays_of_xpath(data: &Path) -> Result<()> {
    let source = std::fs::read(corpora::fetch(data, "kanjidic2.xml")?)?;
    let index = XmlBuilder::new(&source).build()?;
    let mut rows = Vec::new();
    for text in SLOW_XPATH {
        let query = xml::Query::parse(text)?;
        let evaluate =
            |meter: &Meter| Ok(index.evaluate(&query.clone().meter(meter)).to_string().len());
        rows.push(row(&format!("`{text}`"), &[worst_delay(&evaluate)?]));
    }
    let title = "The most milliseconds past a deadline, on kanjidic2.xml";
    table::print(title, &["XPath", "late", "at most 10"], &rows);
    Ok(())
}

/// Prints the time for some pages of `typeahead`, beside that of listing all their hits.
fn print_pages(set: &Set<'_>) -> Result<()> {
    const ROUNDS: usize = 3;
    let seconds = |work: &dyn Fn() -> colex::Result<usize>| {
        median(Vec::from_iter((0..ROUNDS).map(|_| timed(work).1)))
    };
    let mut rows = Vec::new();
    for text in ["ng", "san", "a"] {
        let all = Query::new().loose(true).contains(text);
        let listing = seconds(&|| list(set, all.clone(), &Meter::default()));
        let hits = set.count_keys(&all)? as usize;
        let page = |offset| {
            seconds(&|| Ok(set.typeahead(text, &Query::new())?.skip(offset).take(10).count()))
        };
        let ratios = [0, 800, hits / 2, hits - 10].map(|offset| page(offset) / listing);
        let mut row = vec![format!("`{text}`"), format!("{:.0}", listing * 1e3)];
        row.extend(ratios.map(|ratio| format!("{ratio:.1}")));
        row.push(verdict(ratios.iter().all(|&ratio| ratio <= 2.0)));
        rows.push(row);
    }
    let header = ["typed", "listing, ms", "first", "offset 800", "middle", "last", "at most 2"];
    table::print("Pages of `typeahead` on places, relative to listing every hit", &header, &rows);
    Ok(())
}
