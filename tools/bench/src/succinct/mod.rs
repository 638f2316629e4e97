//! Rank, select and wavelet queries beside sucds.

mod alike;

use anyhow::{Result, ensure};
use colex::internals::{BitVector, Cpu, EliasFano, Fields, FieldsMut, Wavelet};
use fastrand::Rng;
use sucds::Serializable;
use sucds::bit_vectors::{Rank, Rank9Sel, Select};
use sucds::char_sequences::WaveletMatrix;
use sucds::int_vectors::CompactVector;
use sucds::mii_sequences::EliasFanoBuilder;

use crate::measure::race;
use crate::table;

const QUERIES: usize = 200_000;

/// Our structure's bits for each item beside theirs, and the rows that compare their queries.
struct Contest<'a> {
    name: String,
    bits: [f64; 2],
    rows: &'a mut Vec<Vec<String>>,
}

impl<'a> Contest<'a> {
    fn new(name: String, items: usize, bytes: [usize; 2], rows: &'a mut Vec<Vec<String>>) -> Self {
        Self { name, bits: bytes.map(|bytes| 8.0 * bytes as f64 / items as f64), rows }
    }

    /// Times both on the same random arguments below `bound`. `ours` is dispatched for each query.
    fn query(
        &mut self,
        query: &str,
        bound: u64,
        ours: impl Fn(Cpu, u64) -> u64,
        theirs: impl Fn(usize) -> Option<u64>,
    ) -> Result<()> {
        let mut rng = Rng::with_seed(bound);
        let arguments: Vec<_> = (0..QUERIES).map(|_| rng.u64(..bound)).collect();
        let dispatched = |&at: &u64| {
            Cpu::dispatch(
                #[inline(always)]
                |cpu| ours(cpu, at),
            )
        };
        let mut ours = || arguments.iter().map(dispatched).sum();
        let mut theirs = || arguments.iter().filter_map(|&at| theirs(at as usize)).sum();
        ensure!(ours() == theirs(), "{}: {query} differs from sucds", self.name);
        let nanos = race(5, QUERIES, [("colex", &mut ours), ("sucds", &mut theirs)]);
        let row = [self.name.clone(), query.to_owned()].into_iter();
        let row = row.chain(self.bits.map(|bits| format!("{bits:.2}")));
        self.rows.push(row.chain(nanos.map(|nanos| format!("{nanos:.0}"))).collect());
        Ok(())
    }
}

fn rank9(bits: sucds::bit_vectors::BitVector) -> Rank9Sel {
    Rank9Sel::new(bits).select1_hints().select0_hints()
}

fn wide(answer: Option<usize>) -> Option<u64> {
    answer.map(|answer| answer as u64)
}

fn bit_vectors(rng: &mut Rng, rows: &mut Vec<Vec<String>>) -> Result<()> {
    const LEN: usize = 10_000_000;
    for percent in [50, 2] {
        let bits: Vec<_> = (0..LEN).map(|_| rng.u8(..100) < percent).collect();
        let bytes =
            FieldsMut::collect(|out| BitVector::write(out, &bits.iter().copied().collect()));
        let ours = BitVector::read(&mut Fields::new("bits", &bytes))?;
        let theirs = rank9(sucds::bit_vectors::BitVector::from_bits(bits));
        let sizes = [bytes.len(), theirs.size_in_bytes()];
        let mut contest = Contest::new(format!("bits, {percent}% ones"), LEN, sizes, rows);
        contest.query(
            "rank",
            ours.len(),
            #[inline(always)]
            |cpu, at| ours.rank1(cpu, at),
            |at| wide(theirs.rank1(at)),
        )?;
        contest.query(
            "select 1",
            ours.count_ones(),
            #[inline(always)]
            |cpu, rank| ours.select1(cpu, rank),
            |rank| wide(theirs.select1(rank)),
        )?;
        contest.query(
            "select 0",
            ours.count_zeros(),
            #[inline(always)]
            |cpu, rank| ours.select0(cpu, rank),
            |rank| wide(theirs.select0(rank)),
        )?;
    }
    Ok(())
}

fn sorted_sequences(rng: &mut Rng, rows: &mut Vec<Vec<String>>) -> Result<()> {
    const LEN: usize = 1_000_000;
    const BOUND: u64 = 1 << 30;
    let mut values: Vec<_> = (0..LEN).map(|_| rng.u64(..BOUND)).collect();
    values.sort_unstable();
    let bytes = FieldsMut::collect(|out| EliasFano::write(out, values.iter().copied()));
    let ours = EliasFano::read(&mut Fields::new("values", &bytes))?;
    let mut theirs = EliasFanoBuilder::new(BOUND, LEN)?;
    theirs.extend(values)?;
    let theirs = theirs.build().enable_rank();
    let mut contest =
        Contest::new("Elias-Fano".into(), LEN, [bytes.len(), theirs.size_in_bytes()], rows);
    contest.query(
        "get",
        ours.len(),
        #[inline(always)]
        |cpu, index| ours.get(cpu, index),
        |index| theirs.select(index),
    )?;
    contest.query(
        "count below",
        BOUND,
        #[inline(always)]
        |cpu, bound| ours.search(cpu, bound).0,
        |bound| wide(theirs.rank(bound as u64)),
    )
}

fn wavelets(rng: &mut Rng, rows: &mut Vec<Vec<String>>) -> Result<()> {
    const LEN: usize = 2_000_000;
    for (alphabet, skewed) in [(4, false), (256, true), (900_000, false), (900_000, true)] {
        let zipf = |rng: &mut Rng| f64::from(alphabet).powf(rng.f64()) as u32 - 1;
        let symbols: Vec<_> =
            (0..LEN).map(|_| if skewed { zipf(rng) } else { rng.u32(..alphabet) }).collect();
        let bytes = FieldsMut::collect(|out| Wavelet::write(out, &symbols));
        let ours = Wavelet::read(&mut Fields::new("symbols", &bytes))?;
        let theirs = WaveletMatrix::new(CompactVector::from_slice(&symbols), rank9)?;
        let name = format!(
            "wavelet, {} {} symbols",
            table::grouped(alphabet.into()),
            if skewed { "Zipf" } else { "even" }
        );
        let mut contest = Contest::new(name, LEN, [bytes.len(), theirs.size_in_bytes()], rows);
        let len = ours.len();
        contest.query(
            "get",
            len,
            #[inline(always)]
            |cpu, at| ours.get(cpu, at).into(),
            |at| theirs.access(at),
        )?;
        contest.query(
            "rank",
            len,
            #[inline(always)]
            |cpu, at| ours.rank(cpu, symbols[at as usize], at),
            |at| wide(theirs.rank(at, symbols[at].into())),
        )?;
        let ranks: Vec<_> = symbols
            .iter()
            .scan(vec![0; alphabet as usize], |seen, &symbol| {
                seen[symbol as usize] += 1;
                Some(seen[symbol as usize] - 1)
            })
            .collect();
        contest.query(
            "select",
            len,
            #[inline(always)]
            |cpu, at| ours.select(cpu, symbols[at as usize], ranks[at as usize]).unwrap_or(0),
            |at| wide(theirs.select(ranks[at] as usize, symbols[at].into())),
        )?;
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let mut rows = Vec::new();
    bit_vectors(&mut rng, &mut rows)?;
    sorted_sequences(&mut rng, &mut rows)?;
    wavelets(&mut rng, &mut rows)?;
    let header = ["structure", "query", "bits an item", "sucds", "ns", "sucds"];
    table::print("Succinct structures", &header, &rows);
    alike::run()
}
