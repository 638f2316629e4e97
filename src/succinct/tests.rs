//! The structures against plain scans and sucds, on both CPU paths, and on damaged bytes.

use fastrand::Rng;

use super::*;
use crate::container::{Fields, FieldsMut};

/// Sizes around a word, a half block, a block, a sample and a superblock.
fn sizes() -> impl Iterator<Item = usize> {
    [1, 64, 256, 512, 1024, 2048, 65536].into_iter().flat_map(|size| size - 1..=size + 1)
}

fn on_both_paths(check: impl Fn(Cpu)) {
    check(Cpu::PORTABLE);
    check(Cpu::dispatch(|cpu| cpu));
}

fn read<'a, T>(
    bytes: &'a [u8],
    parse: impl FnOnce(&mut Fields<'a>) -> crate::Result<T>,
) -> Option<T> {
    let mut fields = Fields::new("test", bytes);
    let parsed = parse(&mut fields).ok()?;
    fields.finish().ok().map(|()| parsed)
}

fn bit_vector(bits: &[bool]) -> Vec<u8> {
    FieldsMut::collect(|out| BitVector::write(out, &bits.iter().copied().collect()))
}

fn elias_fano(values: &[u64]) -> Vec<u8> {
    FieldsMut::collect(|out| EliasFano::write(out, values.iter().copied()))
}

fn wavelet(symbols: &[u32]) -> Vec<u8> {
    FieldsMut::collect(|out| Wavelet::write(out, symbols))
}

/// Even, sparse, nearly full, constant and clustered bits.
fn bit_patterns(rng: &mut Rng, len: usize) -> Vec<Vec<bool>> {
    let random = [0.5, 0.03, 0.97, 0.0, 1.0].map(|p| (0..len).map(|_| rng.f64() < p).collect());
    let runs = [2, 20].map(|parts| (0..len).map(|at| at * parts / len == 1 || at == 0).collect());
    random.into_iter().chain(runs).collect()
}

/// Constant, even, skewed, huge, and skewed with a long tail.
fn symbol_patterns(rng: &mut Rng, len: usize) -> Vec<Vec<u32>> {
    let draws: [fn(&mut Rng) -> u32; 7] = [
        |_| 0,
        |_| u32::MAX,
        |rng| rng.u32(..4),
        |rng| rng.u32(..300),
        |rng| 7 * rng.u32(..).trailing_zeros(),
        |rng| rng.u32(..),
        |rng| if rng.u8(..4) > 0 { 90 * rng.u32(..).trailing_zeros() } else { rng.u32(..50_000) },
    ];
    draws.iter().map(|draw| (0..len).map(|_| draw(rng)).collect()).collect()
}

fn check_bits(cpu: Cpu, stored: &BitVector<'_>, bits: &[bool]) {
    let len = bits.len() as u64;
    let mut seen = [0, 0];
    for (at, &bit) in (0..).zip(bits) {
        assert_eq!(stored.get_and_rank1(cpu, at).0, bit);
        assert_eq!([stored.rank0(cpu, at), stored.rank1(cpu, at)], seen);
        assert_eq!(stored.select(cpu, bit, seen[usize::from(bit)]), at);
        seen[usize::from(bit)] += 1;
    }
    assert_eq!([stored.count_zeros(), stored.count_ones(), stored.len()], [seen[0], seen[1], len]);
    assert_eq!([stored.rank0(cpu, u64::MAX), stored.rank1(cpu, len)], seen);
    assert_eq!([stored.select0(cpu, seen[0]), stored.select1(cpu, seen[1])], [len, len]);
    for from in [0, len / 3, len, u64::MAX] {
        assert!(stored.ones_from(cpu, from).eq((from..len).filter(|&at| bits[at as usize])));
    }
}

fn check_values(cpu: Cpu, stored: &EliasFano<'_>, values: &[u64]) {
    assert_eq!(stored.len(), values.len() as u64);
    for (index, &value) in values.iter().enumerate() {
        assert_eq!(stored.get(cpu, index as u64), value);
        if let Some(&next) = values.get(index + 1) {
            assert_eq!(stored.pair(cpu, index as u64), (value, next));
        }
    }
    let near =
        values.iter().flat_map(|value| [value.wrapping_sub(1), *value, value.wrapping_add(1)]);
    for bound in near.chain([0, u64::MAX]) {
        let below = values.partition_point(|&value| value < bound);
        assert_eq!(stored.search(cpu, bound), (below as u64, values.get(below) == Some(&bound)));
    }
    for from in [0, values.len() / 3, values.len()] {
        assert!(stored.iter_from(cpu, from as u64).eq(values[from..].iter().copied()));
    }
}

fn check_symbols(cpu: Cpu, stored: &Wavelet<'_>, symbols: &[u32]) {
    assert_eq!(stored.len(), symbols.len() as u64);
    let mut seen = std::collections::HashMap::from([(0, 0), (5, 0), (u32::MAX, 0)]);
    for (at, &symbol) in (0..).zip(symbols) {
        let other = symbols[at as usize / 2] ^ (at % 2) as u32;
        assert_eq!(stored.rank(cpu, other, at), seen.get(&other).copied().unwrap_or(0));
        let rank = seen.entry(symbol).or_default();
        assert_eq!(stored.get(cpu, at), symbol);
        assert_eq!(stored.get_and_rank(cpu, at), (symbol, *rank));
        assert_eq!(stored.select(cpu, symbol, *rank), Some(at));
        *rank += 1;
    }
    for (symbol, count) in seen {
        assert_eq!(stored.rank(cpu, symbol, u64::MAX), count);
        assert_eq!(stored.select(cpu, symbol, count), None);
    }
}

#[test]
fn bit_vectors_match_a_scan() {
    let mut rng = Rng::with_seed(1);
    for bits in sizes().flat_map(|len| bit_patterns(&mut rng, len)) {
        let bytes = bit_vector(&bits);
        let stored = read(&bytes, BitVector::read).unwrap();
        stored.verify().unwrap();
        on_both_paths(|cpu| check_bits(cpu, &stored, &bits));
    }
}

#[test]
fn sorted_sequences_match_a_scan() {
    let mut rng = Rng::with_seed(2);
    for len in sizes().filter(|&len| len < 65536) {
        for (max, outlier) in [(0, 0), (9, 9), (5000, 5000), (5000, u64::MAX), (u64::MAX, u64::MAX)]
        {
            let mut values: Vec<_> = (0..len).map(|_| rng.u64(..=max)).collect();
            for value in values.iter_mut().take(1) {
                *value = outlier;
            }
            values.sort_unstable();
            let bytes = elias_fano(&values);
            let stored = read(&bytes, EliasFano::read).unwrap();
            stored.verify().unwrap();
            on_both_paths(|cpu| check_values(cpu, &stored, &values));
        }
    }
}

#[test]
fn wavelets_match_a_scan() {
    let mut rng = Rng::with_seed(3);
    for len in [0, 1, 2, 255, 511, 512, 513, 6000] {
        for symbols in symbol_patterns(&mut rng, len) {
            let bytes = wavelet(&symbols);
            let stored = read(&bytes, Wavelet::read).unwrap();
            stored.verify().unwrap();
            on_both_paths(|cpu| check_symbols(cpu, &stored, &symbols));
        }
    }
}

#[test]
fn strings_come_back() {
    let mut rng = Rng::with_seed(4);
    for len in [0, 1, 2, 1025] {
        let strings: Vec<_> = (0..len).map(|_| vec![rng.u8(..); rng.usize(..4).pow(5)]).collect();
        let bytes = FieldsMut::collect(|out| Strings::write(out, strings.iter()));
        let stored = read(&bytes, Strings::read).unwrap();
        stored.verify().unwrap();
        on_both_paths(|cpu| assert!((0..stored.len()).map(|at| stored.get(cpu, at)).eq(&strings)));
    }
}

#[test]
fn sizes_are_near_the_information_content() {
    let mut rng = Rng::with_seed(5);
    let len = 200_000;
    let per_item = |bytes: Vec<u8>| 8.0 * bytes.len() as f64 / len as f64;
    for (bits, most) in bit_patterns(&mut rng, len).iter().zip([1.05, 0.23, 0.23, 0.01, 0.01]) {
        assert!(per_item(bit_vector(bits)) < most);
    }
    let limits = [0.01, 0.01, 2.11, 8.9, 2.2, 33.6, 6.8];
    for (symbols, most) in symbol_patterns(&mut rng, len).iter().zip(limits) {
        let bits = per_item(wavelet(symbols));
        assert!(bits < most, "{bits} bits a symbol, not under {most}");
    }
    let distinct: Vec<_> = (0..len as u32).collect();
    assert!(per_item(wavelet(&distinct)) < 18.0 * 1.05);
}

/// Seeded mutations of `bytes`: flipped bits, and words set to a power of two or just under.
fn mutants(bytes: Vec<u8>) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(bytes.len() as u64);
    (0..600).map(move |_| {
        let mut bytes = bytes.clone();
        let at = rng.usize(..bytes.len());
        if rng.u8(..4) > 0 {
            bytes[at] ^= 1 << rng.u8(..8);
        } else {
            let word = low_mask(rng.u32(..=64)).wrapping_add(rng.u64(..2)).to_le_bytes();
            for (to, from) in bytes[at / 8 * 8..].iter_mut().zip(word) {
                *to = from;
            }
        }
        bytes
    })
}

const PROBES: [u64; 9] = [0, 1, 63, 199, 700, 1100, 1 << 40, u64::MAX - 1, u64::MAX];

#[test]
fn damaged_bit_vectors_are_harmless_and_consistent_if_they_verify() {
    let cpu = Cpu::dispatch(|cpu| cpu);
    let patterns = bit_patterns(&mut Rng::with_seed(6), 1200);
    for bytes in patterns.iter().flat_map(|bits| mutants(bit_vector(bits))) {
        let Some(stored) = read(&bytes, BitVector::read) else { continue };
        for at in PROBES {
            assert!(
                stored.rank0(cpu, at) <= at && stored.ones_from(cpu, at).take(99).count() < 100
            );
            assert!(stored.select0(cpu, at).max(stored.select1(cpu, at)) <= stored.len());
        }
        if stored.verify().is_ok() && stored.len() < 5000 {
            let bits: Vec<_> =
                (0..stored.len()).map(|at| stored.get_and_rank1(cpu, at).0).collect();
            check_bits(cpu, &stored, &bits);
        }
    }
}

#[test]
fn damaged_sequences_are_harmless_and_consistent_if_they_verify() {
    let cpu = Cpu::dispatch(|cpu| cpu);
    let lists = [1, 37, u64::MAX / 200].map(|step| Vec::from_iter((0..200).map(|at| at * step)));
    for bytes in lists.iter().flat_map(|values| mutants(elias_fano(values))) {
        let Some(stored) = read(&bytes, EliasFano::read) else { continue };
        for at in PROBES {
            assert_eq!(stored.pair(cpu, at).0, stored.get(cpu, at));
            assert!(stored.search(cpu, at).0 <= stored.len());
            assert_eq!(stored.iter_from(cpu, at).count() as u64, stored.len().saturating_sub(at));
        }
        if stored.verify().is_ok() {
            check_values(cpu, &stored, &stored.iter().collect::<Vec<_>>());
        }
    }
    let strings = ["", "a", "bcd", "", "efghijklm"];
    for bytes in mutants(FieldsMut::collect(|out| Strings::write(out, strings.iter()))) {
        let Some(stored) = read(&bytes, Strings::read) else { continue };
        assert!(PROBES.iter().all(|&at| stored.get(cpu, at).len() <= 13));
        let total: usize = (0..stored.len()).map(|at| stored.get(cpu, at).len()).sum();
        assert!(stored.verify().is_err() || total == 13);
    }
}

#[test]
fn damaged_wavelets_are_harmless_and_consistent_if_they_verify() {
    let cpu = Cpu::dispatch(|cpu| cpu);
    let patterns = symbol_patterns(&mut Rng::with_seed(7), 200);
    for bytes in patterns.iter().flat_map(|symbols| mutants(wavelet(symbols))) {
        let Some(stored) = read(&bytes, Wavelet::read) else { continue };
        for at in PROBES {
            let (symbol, _) = stored.get_and_rank(cpu, at);
            assert!(stored.rank(cpu, symbol, at) <= at);
            assert!(stored.select(cpu, symbol, at).is_none_or(|found| found < stored.len()));
        }
        if stored.verify().is_ok() && stored.len() < 5000 {
            let symbols: Vec<_> = (0..stored.len()).map(|at| stored.get(cpu, at)).collect();
            check_symbols(cpu, &stored, &symbols);
        }
    }
}

#[test]
fn sucds_agrees() {
    use sucds::bit_vectors::{Rank, Rank9Sel, Select};
    use sucds::char_sequences::WaveletMatrix;
    use sucds::int_vectors::CompactVector;

    let mut rng = Rng::with_seed(8);
    let cpu = Cpu::dispatch(|cpu| cpu);
    for bits in bit_patterns(&mut rng, 140_000) {
        let bytes = bit_vector(&bits);
        let peer = Rank9Sel::from_bits(bits.iter().copied());
        let stored = read(&bytes, BitVector::read).unwrap();
        for at in (0..bits.len()).step_by(61) {
            let ours = [BitVector::rank1, BitVector::select1, BitVector::select0]
                .map(|query| query(&stored, cpu, at as u64) as usize);
            let theirs = [peer.rank1(at), peer.select1(at), peer.select0(at)];
            assert_eq!(ours, theirs.map(|answer| answer.unwrap_or(bits.len())));
        }
    }
    for symbols in symbol_patterns(&mut rng, 3000) {
        let peer = WaveletMatrix::new(CompactVector::from_slice(&symbols), Rank9Sel::new).unwrap();
        let bytes = wavelet(&symbols);
        let stored = read(&bytes, Wavelet::read).unwrap();
        for (at, &symbol) in symbols.iter().rev().enumerate() {
            let rank = stored.rank(cpu, symbol, at as u64);
            assert_eq!(Some(rank as usize), peer.rank(at, symbol.into()));
            let found = stored.select(cpu, symbol, rank).map(|found| found as usize);
            assert_eq!(found, peer.select(rank as usize, symbol.into()));
        }
    }
}
