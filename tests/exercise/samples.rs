//! Small dictionaries that between them have every section and every encoding.

use colex::{AnyBuilder, AnyValue, BuildOptions, Duplicates, Float, Kind, Preset};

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
    kind: Kind,
    /// Sorted, with a key once for each of its values.
    keys: Vec<Vec<u8>>,
    /// For each of `keys`: a number, and a string. The kind says which counts, and as what.
    values: Vec<(u64, Vec<u8>)>,
    /// For each of `keys` too, if the values have weights.
    pub weights: Vec<AnyValue<'static>>,
    options: BuildOptions,
}

impl Sample {
    pub fn entries(&self) -> Vec<(Vec<u8>, AnyValue<'_>)> {
        let values = self.values.iter().map(|(number, string)| match self.kind {
            Kind::Map => AnyValue::Unsigned(*number),
            Kind::SignedMap => AnyValue::Signed(number.cast_signed()),
            Kind::FloatMap => AnyValue::Float(Float::new(f64::from_bits(*number)).unwrap()),
            Kind::BytesMap => AnyValue::Bytes(string),
            Kind::TextMap => AnyValue::Text(string[..].into()),
            _ => AnyValue::None,
        });
        self.keys.iter().cloned().zip(values).collect()
    }

    pub fn build(&self) -> Vec<u8> {
        let mut builder = AnyBuilder::of_kind(self.kind, self.options.clone());
        for (place, (key, value)) in self.entries().into_iter().enumerate() {
            builder.insert_weighted(
                key,
                value,
                *self.weights.get(place).unwrap_or(&AnyValue::None),
            );
        }
        builder.build().unwrap().container().as_bytes().to_vec()
    }

    fn set(name: &'static str, count: usize, options: BuildOptions) -> Self {
        let keys = keys(count);
        let values = vec![(0, Vec::new()); keys.len()];
        Self { name, kind: Kind::Set, values, weights: Vec::new(), keys, options }
    }

    /// The same keys with the `value` of each one's place.
    fn map(self, kind: Kind, value: impl Fn(u64) -> (u64, Vec<u8>)) -> Self {
        Self { kind, values: (0..self.keys.len() as u64).map(value).collect(), ..self }
    }

    fn numbers(self, kind: Kind, value: impl Fn(u64) -> u64) -> Self {
        self.map(kind, |place| (value(place), Vec::new()))
    }

    fn strings(self, kind: Kind, value: impl Fn(u64) -> Vec<u8>) -> Self {
        self.map(kind, |place| (0, value(place)))
    }

    fn weights(self, weight: impl Fn(u64) -> AnyValue<'static>) -> Self {
        let weights = (0..self.keys.len() as u64).map(weight).collect();
        Self { weights, options: self.options.weights(true), ..self }
    }

    /// The same keys, some of them several times.
    fn with_repeats(self) -> Self {
        let repeated = (0..).zip(self.keys).flat_map(|(id, key)| vec![key; 1 + id % 5 / 2]);
        Self { keys: repeated.collect(), options: self.options.duplicates(Duplicates::All), ..self }
    }
}

/// Words whose paths pass several shared states, one after another.
fn inflections() -> Vec<Vec<u8>> {
    let mut words = vec![String::new()];
    for parts in [&["", "re", "un"][..], &["mark", "talk", "walk"], &["", "er", "ing"], &["", "s"]]
    {
        words = words
            .iter()
            .flat_map(|word| parts.iter().map(move |part| format!("{word}{part}")))
            .collect();
    }
    words.sort();
    words.into_iter().map(String::into_bytes).collect()
}

fn preset(preset: Preset) -> BuildOptions {
    BuildOptions::new().preset(preset)
}

fn scramble(number: u64) -> u64 {
    number.wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The samples that encoding 1 can hold.
pub fn encoding_1() -> Vec<Sample> {
    let small = |name| Sample::set(name, 60, preset(Preset::Fast));
    vec![
        Sample::set("set-empty", 0, BuildOptions::new()),
        Sample::set("set-narrow", 40, BuildOptions::new().width(1)),
        Sample::set("set-no-ids", 199, preset(Preset::Fast).ids(false)),
        Sample::set("set-fast", 600, preset(Preset::Fast)),
        Sample::set("set-default", 2500, BuildOptions::new()),
        Sample::set("set-small", 1000, preset(Preset::Small)),
        small("map").numbers(Kind::Map, |id| id * id % 41),
        small("map-wide").numbers(Kind::Map, scramble),
        small("map-zeros").numbers(Kind::Map, |_| 0),
        small("bytes-distinct").strings(Kind::BytesMap, |id| format!("value\t{id}").into()),
        small("bytes-repeated").strings(Kind::BytesMap, |id| vec![0xfe; id as usize % 3]),
    ]
}

/// The samples that encoding 2 can hold.
pub fn encoding_2() -> Vec<Sample> {
    const FLOATS: [f64; 7] = [-1.5, 0.0, f64::INFINITY, -0.0, 1e-310, f64::NEG_INFINITY, 2e300];
    let small = |name| Sample::set(name, 60, BuildOptions::new());
    let sentence = |id: u64| format!("{} of the {id} rivers of the north", id % 7).into_bytes();
    let mut all = encoding_1();
    all.extend([
        Sample::set("set-packed-no-ids", 199, BuildOptions::new().ids(false)),
        Sample {
            keys: inflections(),
            values: vec![(0, Vec::new()); 54],
            ..Sample::set("set-inflected", 0, preset(Preset::Fast))
        },
        Sample::set("set-empty-fast", 0, preset(Preset::Fast)),
        Sample::set("map-levels", 600, BuildOptions::new())
            .numbers(Kind::Map, |id| (1 << 60) + (scramble(id) >> (64 - 32 / (1 + id % 30)))),
        Sample::set("set-parts", 60, BuildOptions::new().memory(16_000)),
        Sample::set("set-parts-no-ids", 30, BuildOptions::new().ids(false).memory(12_000)),
        Sample::set("map-parts", 30, preset(Preset::Fast).memory(24_000))
            .with_repeats()
            .numbers(Kind::Map, |place| place * place % 41),
        small("map-lists").with_repeats().numbers(Kind::Map, |place| place * place % 41),
        small("signed")
            .numbers(Kind::SignedMap, |id| (scramble(id).cast_signed() >> id).cast_unsigned()),
        small("float").numbers(Kind::FloatMap, |id| FLOATS[id as usize % 7].to_bits()),
        small("text-distinct")
            .strings(Kind::TextMap, |id| if id == 3 { vec![] } else { sentence(id) }),
        small("text-lists").with_repeats().strings(Kind::TextMap, |place| sentence(place % 4)),
    ]);
    all
}

/// The samples that need encoding 3.
pub fn encoding_3() -> Vec<Sample> {
    let inflected = |name, options| Sample {
        keys: inflections(),
        values: vec![(0, Vec::new()); 54],
        ..Sample::set(name, 0, options)
    };
    // Its wavelet tree has more than one group of blocks, and some blocks of only one bit.
    let mut tiny = Sample::set("set-tiny", 2600, preset(Preset::Tiny));
    tiny.keys.push(vec![0xff; 1100]);
    tiny.values.push((0, Vec::new()));
    let small = |name| Sample::set(name, 20, preset(Preset::Fast));
    let weighted = |name, count, kind| {
        let keys = Sample::set(name, count, BuildOptions::new()).with_repeats();
        keys.strings(kind, |place| format!("value {}", place % 9).into())
    };
    let wide = |place: u64| ((1 << 60) + (scramble(place) >> (64 - 32 / (1 + place % 30)))).into();
    vec![
        tiny,
        small("map-fast").numbers(Kind::Map, |id| id * id % 41),
        small("bytes-fast").strings(Kind::BytesMap, |id| vec![0xfe; id as usize % 3]),
        Sample::set("set-tiny-no-ids", 199, preset(Preset::Tiny).ids(false)),
        Sample::set("set-empty-tiny", 0, preset(Preset::Tiny)),
        Sample::set("set-balanced", 1000, preset(Preset::Balanced)),
        Sample::set("set-balanced-no-ids", 199, preset(Preset::Balanced).ids(false)),
        Sample::set("set-empty-balanced", 0, preset(Preset::Balanced)),
        Sample::set("set-fast", 600, preset(Preset::Fast)),
        inflected("set-inflected", preset(Preset::Fast)),
        Sample::set("set-counts", 4000, BuildOptions::new().counts(true)),
        Sample::set("set-counts-no-ids", 199, BuildOptions::new().counts(true).ids(false)),
        Sample::set("set-empty-counts", 0, BuildOptions::new().counts(true)),
        weighted("bytes-weights", 60, Kind::BytesMap).weights(|place| (place * place % 41).into()),
        weighted("bytes-weights-wide", 400, Kind::BytesMap).weights(wide),
        weighted("text-weights-wide", 400, Kind::TextMap).weights(wide),
        weighted("text-weights-signed", 20, Kind::TextMap)
            .weights(|place| (-1 - place as i64 % 7).into()),
        weighted("text-weights-float", 20, Kind::TextMap)
            .weights(|place| Float::new(place as f64 % 5.0 - 1.5).unwrap().into()),
        Sample::set("set-parts-tiny", 60, preset(Preset::Tiny).memory(16_000)),
        Sample::set("map-parts-balanced", 30, preset(Preset::Balanced).memory(24_000))
            .with_repeats()
            .numbers(Kind::Map, |place| place * place % 41),
    ]
}

/// Every sample once.
pub fn all() -> Vec<Sample> {
    let mut all = encoding_2();
    for sample in encoding_3() {
        if all.iter().all(|other| other.name != sample.name) {
            all.push(sample);
        }
    }
    all
}
