//! A search box: how well `autocomplete` ranks, how quickly it answers, and how large its files are.

mod lists;
mod meilisearch;
mod queries;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use colex::{AnyDictionary, AutocompleteOptions, BuildOptions, Entries, Preset, Query};
use lists::List;
use meilisearch::Meilisearch;

use crate::Options;
use crate::figures::Bound::{AtLeast, Each};
use crate::figures::Scope::{All, On};
use crate::figures::{self, Figures, limit, target};
use crate::measure::{median, timed};
use crate::served::digest;
use crate::typeahead::{self, SHOWN};

/// A query succeeds if the intended name is among this many results.
const TOP: usize = 5;

/// Texts that make the engine work hard: short and common words, words that overlap in a name, marks
/// that few names have, and no words at all. Each is tried with and without a filter.
const HARD_TEXTS: [&str; 24] = [
    "",
    "-",
    "s",
    "s+",
    "ẽ",
    "a e i o u",
    "s a",
    "s a s a s a",
    "a a a a",
    "s s s s s s s s s s s s",
    "san san san",
    "han ang",
    "ang ing",
    "sant sanb sanc sand",
    "saxn san",
    "sana xana",
    "shan hang",
    "santa santa",
    "de la de la",
    "a b c d e f g h i j k l m n o p q r s t u v w x y z",
    "ana ari ang ani ara ala",
    "s united",
    "ская",
    "santamariadelos",
];

#[derive(clap::Args)]
pub struct Args {
    /// Your own lists, with a name on each line and perhaps a tab and its weight.
    lists: Vec<PathBuf>,
    /// The program of Meilisearch, to compare with.
    #[arg(long, value_name = "PATH")]
    meilisearch: Option<PathBuf>,
    /// Print the queries that do not find their name.
    #[arg(long)]
    misses: bool,
}

pub fn run(options: &Options, args: &Args) -> Result<()> {
    let lists = match &args.lists[..] {
        [] => List::standard(&options.data)?,
        paths => paths.iter().map(|path| List::of_lines(path)).collect::<Result<_>>()?,
    };
    let all = lists.iter().map(|list| measure(list, options, args)).collect::<Result<Vec<_>>>()?;

    let targets = [
        limit("top five, mean: autocomplete", &[AtLeast(93.0, On(&["towns"])), AtLeast(91.0, All)]),
        limit("top five: most points below Meilisearch", &[Each(6.0, All)]),
        target("median", "fast", "fast typeahead", &[Each(0.5, All)]),
        target("99th percentile", "fast", "fast typeahead", &[Each(0.5, All)]),
        target("median", "fast", "Meilisearch", &[Each(1.0, All)]),
        target("99th percentile", "fast", "Meilisearch", &[Each(1.0, All)]),
        target("median", "default", "default typeahead", &[Each(1.0, All)]),
        target("99th percentile", "default", "default typeahead", &[Each(1.0, All)]),
        limit("ms for the slowest text: fast", &[Each(30.0, All)]),
        limit("kB: default", &[Each(3500.0, On(&["towns"])), Each(25_000.0, On(&["geonames"]))]),
        target("build time", "index in memory", "dictionary", &[Each(1.0, All)]),
    ];
    figures::print_targets("Targets", &all, &targets);
    figures::print("The intended name in the top five, in percent", &all, 1.0, |name| {
        name.starts_with("top")
    });
    figures::print("A keystroke, in microseconds", &all, 1.0, |name| {
        name.starts_with(['m', '9']) && !name.starts_with("ms")
    });
    figures::print("Sizes, in kB", &all, 1.0, |name| name.starts_with("kB"));
    figures::print("Building, in milliseconds", &all, 1e-3, |name| name.starts_with("build time"));
    Ok(())
}

fn measure(list: &List, options: &Options, args: &Args) -> Result<Figures> {
    let mut figures = Figures::new(&list.title);
    let with_index = BuildOptions::new().word_index(true);
    let default = list.build(with_index.clone())?;
    let fast = list.build(with_index.preset(Preset::Fast))?;
    for (who, dictionary) in [("default", &default), ("fast", &fast)] {
        figures.set("kB", who, dictionary.container().as_bytes().len() as f64 / 1e3);
    }
    // Records always store their index.
    if !list.has_records() {
        time_index_in_memory(list, options.rounds, &mut figures)?;
    }
    let start_server =
        |list: &List| args.meilisearch.as_ref().map(|program| Meilisearch::start(program, list));
    let server = start_server(list).transpose()?;
    if let Some(server) = &server {
        figures.set("kB", "Meilisearch", server.bytes_on_disk()? / 1e3);
    }
    time_keystrokes(list, [&fast, &default], server.as_ref(), options.rounds, &mut figures)?;
    time_hard_texts(list, &fast, options.rounds, &mut figures)?;

    let distinct = list.without_repeats();
    if distinct.items.len() == list.items.len() {
        rate_ranking(list, &fast, server.as_ref(), args.misses, &mut figures)?;
    } else {
        let dictionary = distinct.build(BuildOptions::new().preset(Preset::Fast))?;
        let server = start_server(&distinct).transpose()?;
        rate_ranking(&distinct, &dictionary, server.as_ref(), args.misses, &mut figures)?;
    }
    Ok(figures)
}

fn time_index_in_memory(list: &List, rounds: usize, figures: &mut Figures) -> Result<()> {
    let (mut building, mut indexing) = (Vec::new(), Vec::new());
    let mut bytes = 0;
    for _ in 0..rounds {
        let (plain, seconds) = timed(|| list.build(BuildOptions::new()));
        let plain = plain?;
        building.push(seconds);
        let (first_use, seconds) =
            timed(|| plain.autocomplete("a", &AutocompleteOptions::new()).map(drop));
        first_use?;
        indexing.push(seconds);
        bytes = plain.container().as_bytes().len();
    }
    figures.set("kB", "default, without the index", bytes as f64 / 1e3);
    figures.set("build time", "dictionary", median(building));
    figures.set("build time", "index in memory", median(indexing));
    Ok(())
}

/// Measures how often each engine has the intended name among its first results.
fn rate_ranking(
    list: &List,
    dictionary: &AnyDictionary<'_>,
    server: Option<&Meilisearch>,
    prints_misses: bool,
    figures: &mut Figures,
) -> Result<()> {
    type Engine<'e> = (&'static str, Box<dyn Fn(&str) -> Result<Vec<String>> + 'e>);
    let by_autocomplete = |text: &str| {
        let best = dictionary.autocomplete(text, &AutocompleteOptions::new())?.take(TOP);
        best.map(|found| Ok(found.key_str()?.to_owned())).collect()
    };
    let by_typeahead = |text: &str| {
        let best = dictionary.typeahead(text, &Query::new())?.key_strings().take(TOP);
        Ok(best.collect::<Result<_, _>>()?)
    };
    let mut engines: Vec<Engine<'_>> = vec![("autocomplete", Box::new(by_autocomplete))];
    // `typeahead` knows nothing of records, and would return an alias in place of its name.
    if !list.has_records() {
        engines.push(("typeahead", Box::new(by_typeahead)));
    }
    engines.extend(server.map(|server| -> Engine<'_> {
        ("Meilisearch", Box::new(|text| server.search(text, TOP)))
    }));

    let kinds = queries::generate(list);
    let mut percentages = Vec::new();
    for (who, search) in &engines {
        let mut of_engine = Vec::new();
        for queries in &kinds {
            let mut successes = 0;
            for (text, name) in &queries.all {
                let best = search(text)?;
                let is_found = best.iter().any(|found| found == name);
                successes += u32::from(is_found);
                if prints_misses && !is_found && *who == "autocomplete" {
                    eprintln!("{}: {text:?} for {name:?} gives {best:?}", queries.kind);
                }
            }
            let percentage = 100.0 * f64::from(successes) / queries.all.len() as f64;
            figures.set(&format!("top five, {}", queries.kind), who, percentage);
            of_engine.push(percentage);
        }
        figures.set("top five, mean", who, of_engine.iter().sum::<f64>() / kinds.len() as f64);
        percentages.push(of_engine);
    }
    if let (Some(_), [ours, .., theirs]) = (server, &percentages[..]) {
        let deficits = theirs.iter().zip(ours).map(|(theirs, ours)| theirs - ours);
        figures.set("top five", "most points below Meilisearch", deficits.fold(0.0, f64::max));
    }
    Ok(())
}

/// Returns a digest of the results that the box shows for `text`, with their order and highlights.
fn show(dictionary: &AnyDictionary<'_>, text: &str, options: &AutocompleteOptions) -> Result<u64> {
    let shown = (1..).zip(dictionary.autocomplete(text, options)?.take(SHOWN));
    Ok(shown
        .map(|(place, found)| place * digest(found.key()) + found.highlights().len() as u64)
        .sum())
}

/// Times each keystroke of some names. The engines take turns, and the two presets must agree.
fn time_keystrokes(
    list: &List,
    [fast, default]: [&AnyDictionary<'_>; 2],
    server: Option<&Meilisearch>,
    rounds: usize,
    figures: &mut Figures,
) -> Result<()> {
    type Engine<'e> = (&'static str, Box<dyn Fn(&str) -> Result<u64> + 'e>);
    let texts =
        typeahead::keystrokes(&Vec::from_iter(list.items.iter().map(|item| item.name.as_bytes())));
    let options = AutocompleteOptions::new();
    for text in BTreeSet::from_iter(&texts) {
        ensure!(
            show(fast, text, &options)? == show(default, text, &options)?,
            "the presets disagree on {text:?}"
        );
    }
    let mut engines: Vec<Engine<'_>> = vec![
        ("fast", Box::new(|text| show(fast, text, &options))),
        ("fast typeahead", Box::new(|text| typeahead::show(fast, text))),
        ("default", Box::new(|text| show(default, text, &options))),
        ("default typeahead", Box::new(|text| typeahead::show(default, text))),
    ];
    if let Some(server) = server {
        engines
            .push(("Meilisearch", Box::new(|text| Ok(server.search(text, SHOWN)?.len() as u64))));
    }

    let mut times = vec![vec![Vec::new(); texts.len()]; engines.len()];
    for _ in 0..rounds {
        for ((_, answer), times) in engines.iter().zip(&mut times) {
            for (text, times) in texts.iter().zip(times) {
                let (answered, seconds) = timed(|| answer(text));
                answered?;
                times.push(seconds);
            }
        }
    }
    for ((who, _), times) in engines.iter().zip(times) {
        // The server is not charged for HTTP.
        let overhead =
            server.filter(|_| *who == "Meilisearch").map_or(0.0, Meilisearch::round_trip);
        let mut times =
            Vec::from_iter(times.into_iter().map(|times| 1e6 * (median(times) - overhead)));
        times.sort_by(f64::total_cmp);
        figures.set("median", who, times[times.len() / 2]);
        figures.set("99th percentile", who, times[times.len() * 99 / 100]);
    }
    Ok(())
}

fn time_hard_texts(
    list: &List,
    fast: &AnyDictionary<'_>,
    rounds: usize,
    figures: &mut Figures,
) -> Result<()> {
    let mut all_options = vec![("", AutocompleteOptions::new())];
    if list.has_records() {
        all_options.push((" in Iceland", AutocompleteOptions::new().filter("country", "IS")));
        all_options
            .push((" in the United States", AutocompleteOptions::new().filter("country", "US")));
    }
    let mut timings = Vec::new();
    for (place, options) in &all_options {
        for text in HARD_TEXTS {
            show(fast, text, options)?;
            let seconds =
                median((0..rounds).map(|_| timed(|| show(fast, text, options)).1).collect());
            timings.push((1e3 * seconds, format!("{text:?}{place}")));
        }
    }
    timings.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (milliseconds, text) in timings.iter().take(5) {
        eprintln!("among the slowest: {text}, {milliseconds:.1} ms");
    }
    figures.set("ms for the slowest text", "fast", timings[0].0);
    Ok(())
}
