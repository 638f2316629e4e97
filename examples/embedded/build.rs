//! Builds the dictionary that `src/main.rs` embeds.

use std::path::PathBuf;

const WORDS: &str = "../data/words.txt";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={WORDS}");
    let words = std::fs::read_to_string(WORDS)?;
    let output = PathBuf::from(std::env::var("OUT_DIR")?).join("words.colex");
    Ok(colex::SetBuilder::from_iter(words.lines()).build()?.save(output)?)
}
