//! Suggests the most frequent words that start with each argument.
//!
//! `cargo run --example autocomplete -- ca re`

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = colex::MapBuilder::new();
    for line in include_str!("data/counts.tsv").lines() {
        let (word, count) = line.split_once('\t').ok_or("a line has no count")?;
        builder.insert(word, count.parse()?);
    }
    let counts = builder.build()?;

    for prefix in std::env::args().skip(1) {
        println!("{prefix}:");
        for (word, count) in counts.completions(&prefix).take(5) {
            println!("  {} ({count})", String::from_utf8_lossy(&word));
        }
    }
    Ok(())
}
