//! A small `locate`: indexes the files under a directory, and finds the paths that contain a string.
//!
//! `cargo run --example find_paths -- src automaton`

use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [root, pattern] = &arguments[..] else {
        return Err("give a directory and a pattern".into());
    };

    let mut builder = colex::MapBuilder::new();
    let mut directories = vec![PathBuf::from(root)];
    while let Some(directory) = directories.pop() {
        for entry in directory.read_dir()? {
            let entry = entry?;
            let metadata = entry.metadata()?;
            if metadata.is_dir() {
                directories.push(entry.path());
            } else {
                builder.insert(entry.path().as_os_str().as_encoded_bytes(), metadata.len());
            }
        }
    }
    let sizes = builder.build()?;
    eprintln!("{} paths in {} bytes", sizes.len(), sizes.container().as_bytes().len());

    let mut found = sizes.substring(pattern).sorted_keys();
    while let Some(file) = found.next_entry() {
        println!("{:>10}  {}", file.value(), String::from_utf8_lossy(file.key()));
    }
    Ok(())
}
