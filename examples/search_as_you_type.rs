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
        let mut best = words.typeahead(typed, &Query::new())?;
        let mut shown = Vec::new();
        while shown.len() < SHOWN
            && let Some(entry) = best.next_entry()
        {
            shown.push(highlighted(&entry)?);
        }
        println!("{typed:<12} {}", shown.join(", "));
    }
    Ok(())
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
