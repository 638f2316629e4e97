//! Builds a dictionary of any keys, and compares every query with a `BTreeMap`.
#![no_main]

#[path = "../../tests/exercise/oracle.rs"]
mod oracle;

use std::collections::BTreeMap;

use colex::{BuildOptions, Builder, Dictionary, Duplicates, Levenshtein, Preset, Value};

/// Takes the last of the `values` given for a key.
fn build<'v, V: Value>(
    options: BuildOptions,
    keys: &[&[u8]],
    values: impl Iterator<Item = V::Ref<'v>>,
) -> (Dictionary<'static, V>, BTreeMap<Vec<u8>, V::Ref<'v>>) {
    let (mut builder, mut model) =
        (Builder::<V>::with_options(options.duplicates(Duplicates::Last)), BTreeMap::new());
    for (key, value) in keys.iter().zip(values) {
        builder.insert_entry(key, value);
        model.insert(key.to_vec(), value);
    }
    (builder.build().unwrap(), model)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choices, width, separator, text @ ..] = input else { return };
    let preset =
        [Preset::Small, Preset::Default, Preset::Fast, Preset::Fast][usize::from(choices >> 2 & 3)];
    let options = BuildOptions::new().preset(preset).width(u32::from(width % 20) + 1).threads(1);
    let strings: Vec<&[u8]> = text.split(|byte| byte == separator).collect();
    let (probes, keys) = strings.split_at(strings.len().min(3));
    let probes: Vec<Vec<u8>> = probes.iter().map(|probe| probe.to_vec()).collect();
    match choices & 3 {
        0 | 1 => {
            let (set, model) =
                build::<()>(options.ids(choices & 1 == 0), keys, std::iter::repeat(()));
            let oracle = oracle::Oracle::check(&set, &model, &probes);
            let (text, distance) = (String::from_utf8_lossy(&probes[0]), choices >> 6);
            let near = rows!(set.search(Levenshtein::new(&text, distance.into()).unwrap()));
            assert_eq!(
                near,
                oracle.select(|key| oracle::edit_distance(key, &text) <= distance.into())
            );
        }
        2 => {
            let values = text.iter().map(|&byte| u64::from(byte) << (width / 4));
            let (map, model) = build::<u64>(options, keys, values);
            oracle::Oracle::check(&map, &model, &probes);
            probes.iter().for_each(|probe| oracle::check_completions(&map, &model, probe));
        }
        _ => {
            let (map, model) = build::<Vec<u8>>(options, keys, strings.iter().rev().copied());
            oracle::Oracle::check(&map, &model, &probes);
        }
    }
});
