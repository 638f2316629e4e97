//! Small dictionaries that between them have every section and every encoding.

use colex::{BuildOptions, Builder, Preset, Value};

/// Made-up keys with shared beginnings, middles and ends, and some long unshared paths. The golden
/// files hold them, so they never change.
pub fn keys(count: usize) -> Vec<Vec<u8>> {
    const PIECES: [&[u8]; 12] = [
        b"a",
        b"b",
        b"ab",
        b"ba",
        b"na",
        b"tion",
        b"s",
        b"/",
        b"\0",
        b"\xff",
        "ß".as_bytes(),
        "語".as_bytes(),
    ];
    let mut state = count as u64;
    let mut below = |bound: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let key = |index| {
        let pieces = if index % 200 == 199 { 300 } else { below(6) };
        (0..pieces)
            .flat_map(|_| PIECES[below(PIECES.len()).min(below(PIECES.len()))])
            .copied()
            .collect()
    };
    let keys: std::collections::BTreeSet<Vec<u8>> = (0..count).map(key).collect();
    keys.into_iter().collect()
}

/// A dictionary's content, and the way to make its file.
pub struct Sample {
    pub name: &'static str,
    pub keys: Vec<Vec<u8>>,
    pub values: Values,
    options: BuildOptions,
}

pub enum Values {
    None,
    Integers(Vec<u64>),
    Strings(Vec<Vec<u8>>),
}

impl Sample {
    pub fn build(&self) -> Vec<u8> {
        match &self.values {
            Values::None => self.with::<()>(std::iter::repeat(())),
            Values::Integers(values) => self.with::<u64>(values.iter().copied()),
            Values::Strings(values) => self.with::<Vec<u8>>(values.iter().map(Vec::as_slice)),
        }
    }

    fn with<'v, V: Value>(&self, values: impl Iterator<Item = V::Ref<'v>>) -> Vec<u8> {
        let mut builder = Builder::<V>::with_options(self.options.clone());
        self.keys.iter().zip(values).for_each(|(key, value)| builder.insert_entry(key, value));
        builder.build().unwrap().container().as_bytes().to_vec()
    }
}

pub fn all() -> Vec<Sample> {
    let preset = |preset| BuildOptions::new().preset(preset);
    let set =
        |name, count, options| Sample { name, keys: keys(count), values: Values::None, options };
    let map = |name, values: fn(std::ops::Range<u64>) -> Values| {
        let keys = keys(60);
        Sample { name, values: values(0..keys.len() as u64), keys, options: preset(Preset::Fast) }
    };
    vec![
        set("set-empty", 0, BuildOptions::new()),
        set("set-narrow", 40, BuildOptions::new().width(1)),
        set("set-no-ids", 199, preset(Preset::Fast).ids(false)),
        set("set-fast", 600, preset(Preset::Fast)),
        set("set-default", 2500, BuildOptions::new()),
        set("set-small", 1000, preset(Preset::Small)),
        map("map", |ids| Values::Integers(ids.map(|id| id * id % 41).collect())),
        map("map-wide", |ids| {
            Values::Integers(ids.map(|id| id.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect())
        }),
        map("map-zeros", |ids| Values::Integers(ids.map(|_| 0).collect())),
        map("bytes-distinct", |ids| {
            Values::Strings(ids.map(|id| format!("value\t{id}").into()).collect())
        }),
        map("bytes-repeated", |ids| {
            Values::Strings(ids.map(|id| vec![0xfe; id as usize % 3]).collect())
        }),
    ]
}
