//! Checks the spelling of its arguments against a dictionary inside the program.
//!
//! `cargo run -p colex-embedded-example -- river rivver`

static WORDS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/words.colex"));

fn main() -> colex::Result<()> {
    let words = colex::Set::from_bytes(WORDS)?;
    for word in std::env::args().skip(1) {
        println!("{word}: {}", if words.contains(&word) { "known" } else { "unknown" });
    }
    Ok(())
}
