//! Codecs that serve one purpose, each on the data that the other is meant for.
//!
//! The library keeps two of a kind only where each clearly wins somewhere.

use anyhow::{Result, ensure};
use colex::internals::{
    BitVector, BitsMut, BlockLen, Cpu, EliasFano, Fields, FieldsMut, GammaInts, RunBits,
    ShortListLayout, VarInts, Wavelet, WaveletForest,
};
use fastrand::Rng;

use crate::measure::race_all;
use crate::table;

const LEN: usize = 2_000_000;
const QUERIES: usize = 200_000;

/// A codec's name, its bytes, and its query.
type Codec<'a> = (&'a str, &'a [u8], &'a dyn Fn(u64) -> u64);

/// Times two `codecs` of the same `data`, and returns a row for each.
fn compare(data: &str, codecs: [Codec<'_>; 2]) -> Result<[Vec<String>; 2]> {
    let mut rng = Rng::with_seed(2);
    let arguments = Vec::from_iter((0..QUERIES).map(|_| rng.u64(..LEN as u64)));
    let arguments = &arguments;
    let [mut first, mut second] =
        codecs.map(|(_, _, query)| move || arguments.iter().map(|&at| query(at)).sum());
    let results =
        race_all(5, QUERIES, &mut [(codecs[0].0, &mut first), (codecs[1].0, &mut second)]);
    ensure!(results[0].0 == results[1].0, "{data}: the two codecs differ");
    Ok([0, 1].map(|which| {
        let (name, bytes, _) = codecs[which];
        let bits = 8.0 * bytes.len() as f64 / LEN as f64;
        vec![data.into(), name.into(), format!("{bits:.2}"), format!("{:.0}", results[which].1)]
    }))
}

/// Symbols below `alphabet`, in runs of up to `longest_run`.
fn symbols_in_runs(rng: &mut Rng, alphabet: u32, longest_run: usize) -> Vec<u32> {
    // Every symbol has to occur.
    let mut symbols = Vec::from_iter(0..alphabet);
    while symbols.len() < LEN {
        symbols.resize(symbols.len() + rng.usize(1..=longest_run), rng.u32(..alphabet));
    }
    symbols.truncate(LEN);
    symbols
}

fn bits(data: &str, symbols: &[u32]) -> Result<[Vec<String>; 2]> {
    let bits = Vec::from_iter(symbols.iter().map(|&symbol| symbol == 1));
    let plain = FieldsMut::collect(|out| BitVector::write(out, &bits.iter().copied().collect()));
    let runs = FieldsMut::collect(|out| RunBits::write(out, &bits, BlockLen::Long));
    let vector = BitVector::read(&mut Fields::new(data, &plain))?;
    let run_bits = RunBits::read(&mut Fields::new(data, &runs), BlockLen::Long)?;
    let rank = |at| {
        Cpu::dispatch(
            #[inline(always)]
            |cpu| vector.rank1(cpu, at),
        )
    };
    compare(data, [("BitVector", &plain, &rank), ("RunBits", &runs, &|at| run_bits.rank(at))])
}

fn sequences(data: &str, alphabet: u32, symbols: &[u32]) -> Result<[Vec<String>; 2]> {
    let segment = 0..u64::from(alphabet);
    let matrix = FieldsMut::collect(|out| Wavelet::write(out, symbols));
    let trees = FieldsMut::collect(|out| {
        WaveletForest::write_segments(out, symbols.to_vec(), &[0, segment.end], BlockLen::Long)
    });
    let wavelet = Wavelet::read(&mut Fields::new(data, &matrix))?;
    let forest = WaveletForest::read(&mut Fields::new(data, &trees), BlockLen::Long)?;
    let get = |at| {
        Cpu::dispatch(
            #[inline(always)]
            |cpu| wavelet.get(cpu, at).into(),
        )
    };
    compare(
        data,
        [
            ("Wavelet", &matrix, &get),
            ("WaveletForest", &trees, &|at| forest.access(&segment, at).0),
        ],
    )
}

/// Each query adds up `in_a_row` neighbours, as a lookup does with the sizes of a state's subtrees.
fn integers(data: &str, values: &[u64], in_a_row: u64) -> Result<[Vec<String>; 2]> {
    let mut encoding = 0;
    let levels = FieldsMut::collect(|out| encoding = VarInts::write(out, values));
    let codes = FieldsMut::collect(|out| GammaInts::write(out, values));
    let var_ints = VarInts::read(&mut Fields::new(data, &levels), encoding)?;
    let gamma = GammaInts::read(&mut Fields::new(data, &codes), LEN as u64)?;
    let last_start = LEN as u64 - in_a_row;
    let sum_levels = |at: u64| {
        let start = at.min(last_start);
        (start..start + in_a_row).map(|index| var_ints.get(index)).sum()
    };
    let sum_codes = |at: u64| {
        Cpu::dispatch(
            #[inline(always)]
            |cpu| gamma.iter_from(cpu, at.min(last_start)).sum(in_a_row),
        )
    };
    compare(data, [("VarInts", &levels, &sum_levels), ("GammaInts", &codes, &sum_codes)])
}

/// The sizes of a rising list of `len` values. A short list cannot be searched, so there is no race.
fn lists(len: u64) -> [Vec<String>; 2] {
    let values = (0..len).map(|index| 100 * index);
    let long = FieldsMut::collect(|out| EliasFano::write(out, values.clone()));
    let mut short = BitsMut::default();
    ShortListLayout::new(len, 100 * len).write(&mut short, values);
    [("EliasFano", 8 * long.len() as u64), ("ShortList", short.len())].map(|(name, bits)| {
        let bits = format!("{:.2}", bits as f64 / len as f64);
        vec![format!("a rising list of {len}"), name.into(), bits, String::new()]
    })
}

pub fn run() -> Result<()> {
    let rng = &mut Rng::with_seed(1);
    // Two thirds are 1 or 2 and a few are large, as the sizes of a trie's subtrees are.
    let tiny = Vec::from_iter((0..LEN).map(|_| (1.0 / (1.0 - rng.f64())) as u64));
    let wide = Vec::from_iter((0..LEN).map(|_| 1 + (rng.u64(..1 << 32) >> rng.u32(..24))));
    let rows = [
        bits("random bits", &symbols_in_runs(rng, 2, 1))?,
        bits("bits in runs", &symbols_in_runs(rng, 2, 200))?,
        sequences("64 symbols in runs", 64, &symbols_in_runs(rng, 64, 200))?,
        sequences("900,000 symbols", 900_000, &symbols_in_runs(rng, 900_000, 1))?,
        integers("tiny integers, four in a row", &tiny, 4)?,
        integers("integers of 8 to 32 bits", &wide, 1)?,
        lists(4),
        lists(100_000),
    ];
    table::print(
        "Codecs of one kind",
        &["data", "codec", "bits an item", "ns"],
        rows.as_flattened(),
    );
    Ok(())
}
