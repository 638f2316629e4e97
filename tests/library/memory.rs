//! What queries allocate, as a counting allocator sees it.

use allocation_counter::measure;
use colex::{BuildOptions, OpenOptions, Preset, Set, SetBuilder, TextMapBuilder};
use fastrand::Rng;

use crate::exercise::oracle;

fn random_keys(count: usize, longest: usize, last_byte: u8) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(count as u64);
    (0..count).map(|_| (0..rng.usize(..=longest)).map(|_| rng.u8(..=last_byte)).collect()).collect()
}

#[test]
fn lookups_allocate_nothing_in_any_form() {
    let keys = random_keys(3000, 20, 3);
    let forms = [Preset::Tiny, Preset::Default, Preset::Balanced].map(|preset| {
        let mut builder = TextMapBuilder::with_options(BuildOptions::new().preset(preset));
        builder.extend(keys.iter().map(|key| (key, key)));
        oracle::forms::<colex::Text<'static>>(builder.build().unwrap().container().as_bytes())
    });
    for map in forms.as_slice().concat() {
        let mut key_buffer = Vec::with_capacity(64);
        let mut text = Vec::with_capacity(64);
        let allocated = measure(|| {
            for key in &keys {
                let id = map.id(key).unwrap().unwrap();
                assert!(map.key_into(id, &mut key_buffer).unwrap() && key_buffer == *key);
                map.get(key).unwrap().decode_into(&mut text);
                assert!(text == *key && map.contains(key) && map.count_prefix(key).unwrap() > 0);
                assert_eq!(map.longest_prefix_of(key).unwrap().key(), key);
            }
        });
        assert_eq!(allocated.count_total, 0);
    }
}

#[test]
fn a_listing_stays_within_its_temporary_memory() {
    /// What a listing takes for its path, whether or not it decodes.
    const OWN_BYTES: u64 = 32 << 10;
    for (keys, preset) in [
        (random_keys(30_000, 6, 255), Preset::Default),
        (random_keys(30_000, 24, 1), Preset::Default),
        (random_keys(200, 900, 3), Preset::Default),
        (random_keys(60, 900, 200), Preset::Tiny),
    ] {
        let mut builder = SetBuilder::with_options(BuildOptions::new().preset(preset));
        builder.extend(keys);
        let built = builder.build().unwrap();
        let mut decoded = Vec::new();
        for cap in [0].into_iter().chain((68..100).map(|power| 1.189_f64.powi(power) as usize)) {
            let options = OpenOptions::new().temporary_memory(cap);
            let set =
                Set::try_from(options.open_bytes(built.container().as_bytes()).unwrap()).unwrap();
            let allocated = measure(|| {
                let mut listing = set.iter();
                let mut listed = 0;
                while listing.next_entry().is_some() {
                    listed += 1;
                }
                assert_eq!(listed, set.len());
            });
            assert!(allocated.bytes_max <= cap as u64 + OWN_BYTES, "{allocated:?} for {cap}");
            assert_eq!(allocated.bytes_current, 0);
            decoded.push(allocated.bytes_max > OWN_BYTES);
        }
        assert!(decoded.is_sorted() && decoded.contains(&true) && !decoded[0], "{decoded:?}");
    }
}

#[test]
fn a_query_does_no_work_in_the_parts_that_its_prefix_rules_out() {
    let mut builder = SetBuilder::with_options(colex::BuildOptions::new().memory(20_000));
    builder.extend(random_keys(6000, 6, 255));
    let set = builder.build().unwrap();
    assert!(set.stats().parts > 50);
    let query = colex::Query::new().starts_with([128]).contains([128]);
    let found = measure(|| assert!(set.find(&query).unwrap().last().is_some()));
    let ranked = measure(|| assert!(set.highest(&query).unwrap().last().is_some()));
    // Starting on a part allocates at least once, and so does each key that is returned.
    let most = set.count_prefix([128]).unwrap() + set.stats().parts;
    assert!(found.count_total.max(ranked.count_total) < most, "{found:?} {ranked:?}");
}
