//! The build script, which makes the tables of `src/fold/` from the data of the Unicode crates.
//!
//! So a program carries only what colex uses of that data, and does not search it when it starts.

#[cfg(feature = "unicode")]
mod folding;
#[cfg(feature = "unicode")]
mod tables;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=unicode");
    #[cfg(feature = "unicode")]
    tables::write_all()?;
    Ok(())
}
