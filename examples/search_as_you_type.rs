//! A search box. It shows the best keys after each letter of what is "typed".
//!
//! ```sh
//! cargo run --features fuzzy,unicode --example search_as_you_type -- Carefull
//! ```
//!
//! Without arguments, it reads what is typed from standard input, a line at a time.

use std::io::{self, IsTerminal};

use colex::{Entry, Map, MapBuilder, Query};

/// How many keys the box shows.
const SHOWN: usize = 4;

fn main() -> io::Result<()> {
    let entries = include_str!("data/counts.tsv").lines().filter_map(|line| {
        let (word, count) = line.split_once('\t')?;
        Some((word, count.parse().ok()?))
    });
    // An application would open a file that it ships. Unpacked, it answers several times as fast.
    let words = MapBuilder::from_iter(entries).build()?.unpack()?;

    let arguments = Vec::from_iter(std::env::args().skip(1));
    if arguments.is_empty() {
        for line in io::stdin().lines() {
            type_in(&words, &line?)?;
        }
    } else {
        type_in(&words, &arguments.join(" "))?;
    }
    Ok(())
}

fn type_in(words: &Map<'_>, text: &str) -> colex::Result<()> {
    for (at, letter) in text.char_indices() {
        let typed = &text[..at + letter.len_utf8()];
        println!("{typed:<12} {}", best_keys(words, typed)?.join(", "));
    }
    Ok(())
}

/// The keys that start with `typed`, then those that contain all its words, then near misses.
fn best_keys(words: &Map<'_>, typed: &str) -> colex::Result<Vec<String>> {
    let lenient = || Query::new().ignore_case(true).ignore_accents(true);
    let edits = (typed.chars().count() / 4).min(2) as u32;
    let queries = [
        lenient().starts_with(typed),
        typed.split_whitespace().fold(lenient(), Query::contains),
        lenient().starts_near(typed, edits),
    ];
    let (mut ids, mut shown) = (Vec::new(), Vec::new());
    for query in &queries {
        let mut best = words.nearest(query)?;
        while shown.len() < SHOWN
            && let Some(entry) = best.next_entry()
        {
            if !ids.contains(&entry.id()?) {
                ids.push(entry.id()?);
                shown.push(highlighted(&entry)?);
            }
        }
    }
    Ok(shown)
}

/// The key, with what was typed in bold, or in brackets where there is no terminal.
fn highlighted(entry: &Entry<'_, '_, u64>) -> colex::Result<String> {
    let (open, close) =
        if io::stdout().is_terminal() { ("\x1b[1m", "\x1b[0m") } else { ("[", "]") };
    let mut key = entry.key_str()?.to_owned();
    for range in entry.highlights().into_iter().rev() {
        key.insert_str(range.end, close);
        key.insert_str(range.start, open);
    }
    Ok(key)
}
