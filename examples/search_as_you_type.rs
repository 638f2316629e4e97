//! A search box. It shows the best keys after each letter of what is "typed".
//!
//! ```sh
//! cargo run --features fuzzy,unicode --example search_as_you_type -- Carefull
//! ```
//!
//! Without arguments, it reads what is typed from standard input, a line at a time.

use std::io::{self, IsTerminal};

use colex::{AutocompleteOptions, Map, MapBuilder, Match};

/// How many keys the box shows.
const SHOWN: usize = 4;

fn main() -> io::Result<()> {
    let entries = include_str!("data/counts.tsv").lines().filter_map(|line| {
        let (word, count) = line.split_once('\t')?;
        Some((word, count.parse().ok()?))
    });
    // An application would open a file that it ships, built with a word index.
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
        let best = words.autocomplete(typed, &AutocompleteOptions::new())?.take(SHOWN);
        let shown = best.map(|found| highlighted(&found)).collect::<colex::Result<Vec<_>>>()?;
        println!("{typed:<12} {}", shown.join(", "));
    }
    Ok(())
}

/// The key, with what was typed in bold, or in brackets where there is no terminal.
fn highlighted(found: &Match<'_, u64>) -> colex::Result<String> {
    let (open, close) =
        if io::stdout().is_terminal() { ("\x1b[1m", "\x1b[0m") } else { ("[", "]") };
    let mut key = found.key_str()?.to_owned();
    for range in found.highlights().iter().rev() {
        key.insert_str(range.end, close);
        key.insert_str(range.start, open);
    }
    Ok(key)
}
