//! Builds and queries colex in a process of its own, as `peers.cpp` does for the C++ libraries.
//!
//! It uses only what every release has. So this file also compiles against any earlier commit,
//! which can then be timed in turn with the checkout.
//!
//! ```text
//! PROGRAM build TEXT FILE        builds a set of the lines, or a map if the first has a tab
//! PROGRAM build-fast TEXT FILE   builds a set of the fast preset
//! PROGRAM serve FILE             answers requests: an operation and a file of queries on each line
//! ```

use std::collections::HashMap;
use std::error::Error;

use colex::{
    BuildOptions, Container, Dictionary, Kind, Map, MapBuilder, Preset, Set, SetBuilder, Value,
};

/// Stands for a key in a sum over answers, whose order differs between libraries.
pub fn digest(key: &[u8]) -> u64 {
    1 + 2 * key.len() as u64 + (u64::from(key.last().copied().unwrap_or(0)) << 24)
}

pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line)).collect()
}

/// The key and the value on a line.
pub fn entry(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let tab = line.iter().position(|&byte| byte == b'\t')?;
    Some((&line[..tab], &line[tab + 1..]))
}

/// The sum of the digests of the keys that colex's `$entries` lend.
macro_rules! drain {
    ($entries:expr) => {{
        let mut entries = $entries;
        let mut sum = 0;
        while let Some(entry) = entries.next_entry() {
            sum += $crate::served::digest(entry.key());
        }
        sum
    }};
}

#[allow(unused_imports, reason = "a baseline has no other module")]
pub(crate) use drain;

/// Some queries, and the ids of those that are keys.
pub struct Queries<'t> {
    pub lines: Vec<&'t [u8]>,
    pub ids: Vec<u64>,
}

impl<'t> Queries<'t> {
    pub fn new<V: Value>(text: &'t [u8], dictionary: &Dictionary<'_, V>) -> Self {
        let lines = lines(text);
        Self { ids: lines.iter().filter_map(|key| dictionary.id(key).ok()?).collect(), lines }
    }

    /// The digest of the answers to `operation`, which has the meaning that `peers.cpp` gives it.
    pub fn run(&self, operation: &str, set: &Set<'_>) -> u64 {
        let lines = self.lines.iter();
        let mut key = Vec::new();
        let key_of = |&id: &u64| set.key_into(id, &mut key).map_or(0, |_| digest(&key));
        match operation {
            "lookup" => {
                lines.filter_map(|key| std::hint::black_box(set.id(key).ok()?)).count() as u64
            }
            "reverse" => self.ids.iter().map(key_of).sum(),
            "predictive" => lines.map(|prefix| drain!(set.with_prefix(prefix))).sum(),
            "common-prefix" => {
                lines.flat_map(|text| set.prefixes_of(text)).map(|key| digest(key.key())).sum()
            }
            "count" => lines.filter(|pattern| set.substring(pattern).exists()).count() as u64,
            "contain" => lines.map(|pattern| drain!(set.substring(pattern).keys())).sum(),
            "count-keys" => lines.map(|pattern| set.substring(pattern).count_keys()).sum(),
            _ => panic!("there is no operation {operation}"),
        }
    }

    pub fn run_on_map(&self, operation: &str, map: &Map<'_>) -> u64 {
        let best = |prefix| map.completions(prefix).take(10).map(|(_, value)| value);
        match operation {
            "get" => self.lines.iter().filter_map(|key| map.get(key)).fold(0, u64::wrapping_add),
            "complete" => self.lines.iter().flat_map(best).fold(0, u64::wrapping_add),
            _ => panic!("there is no operation {operation}"),
        }
    }
}

fn build(text: &[u8], file: &str) -> Result<(), Box<dyn Error>> {
    let lines = lines(text);
    if lines.first().is_none_or(|line| entry(line).is_none()) {
        return Ok(SetBuilder::from_iter(lines).build()?.save(file)?);
    }
    let mut builder = MapBuilder::new();
    for (key, value) in lines.into_iter().filter_map(entry) {
        builder.insert(key, std::str::from_utf8(value)?.parse()?);
    }
    Ok(builder.build()?.save(file)?)
}

fn serve<V: Value>(
    dictionary: &Dictionary<'_, V>,
    run: impl Fn(&Queries<'_>, &str) -> u64,
) -> Result<(), Box<dyn Error>> {
    let mut files = HashMap::new();
    for request in std::io::stdin().lines() {
        let request = request?;
        let (operation, path) = request.split_once(' ').ok_or("a request has no file")?;
        if !files.contains_key(path) {
            files.insert(path.to_owned(), Queries::new(std::fs::read(path)?.leak(), dictionary));
        }
        println!("{}", run(&files[path], operation));
    }
    Ok(())
}

pub fn main(arguments: &[String]) -> Result<(), Box<dyn Error>> {
    match arguments {
        [verb, text, file] if verb == "build" => build(&std::fs::read(text)?, file),
        [verb, text, file] if verb == "build-fast" => {
            let mut builder = SetBuilder::with_options(BuildOptions::new().preset(Preset::Fast));
            builder.extend(lines(&std::fs::read(text)?));
            Ok(builder.build()?.save(file)?)
        }
        [verb, file] if verb == "serve" => match Container::open(file)? {
            container if container.kind() == Kind::Map => {
                let map = Map::try_from(container)?;
                serve(&map, |queries, operation| queries.run_on_map(operation, &map))
            }
            container => {
                let set = Set::try_from(container)?;
                serve(&set, |queries, operation| queries.run(operation, &set))
            }
        },
        _ => {
            Err("the arguments are `build TEXT FILE`, `build-fast TEXT FILE` or `serve FILE`"
                .into())
        }
    }
}
