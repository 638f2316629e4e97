//! The keystrokes of a search box, on towns with their populations and on a set of place names.

use anyhow::{Context, Result, ensure};
use colex::{AnyBuilder, AnyDictionary, AnyValue, BuildOptions, Duplicates, Kind, Preset, Query};
use fastrand::Rng;

use crate::figures::{self, Figures};
use crate::measure::{median, timed};
use crate::served::{digest, lines};
use crate::{Options, corpora};

/// The number of keys that are typed. The next constant says how many keys there are per typo.
const TYPED_KEYS: usize = 200;
const KEYS_FOR_A_TYPO: usize = 4;
/// The entries that the box shows.
pub const SHOWN: usize = 10;

const PRESETS: [(&str, Preset); 4] = [
    ("fast", Preset::Fast),
    ("balanced", Preset::Balanced),
    ("default", Preset::Default),
    ("tiny", Preset::Tiny),
];

type Entry<'t> = (&'t [u8], AnyValue<'static>);

pub fn run(options: &Options) -> Result<()> {
    let towns = std::fs::read(corpora::fetch(&options.data, "towns.tsv")?)?;
    let towns = lines(&towns).into_iter().map(town).collect::<Result<Vec<_>>>()?;
    let places = std::fs::read(corpora::fetch(&options.data, "places.txt")?)?;
    let places = Vec::from_iter(lines(&places).into_iter().map(|key| (key, AnyValue::None)));
    let all = [
        replay("towns", Kind::Map, &towns, options.rounds)?,
        replay("places", Kind::Set, &places, options.rounds)?,
    ];
    figures::print("A keystroke, in microseconds", &all, 1.0, |_| true);
    Ok(())
}

/// The name and the population in a `line` of towns.
fn town(line: &[u8]) -> Result<Entry<'_>> {
    let mut columns = str::from_utf8(line)?.split('\t');
    let (name, people) = columns.next().zip(columns.next()).context("a town has no population")?;
    Ok((name.as_bytes(), AnyValue::Unsigned(people.parse()?)))
}

/// The text of the box after each keystroke of some random `keys`, which are typed in lower case.
pub fn keystrokes(keys: &[&[u8]]) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    let mut texts = Vec::new();
    for turn in 0..TYPED_KEYS {
        let key = String::from_utf8_lossy(keys[rng.usize(..keys.len())]).to_lowercase();
        let mut typed = Vec::from_iter(key.chars());
        if turn % KEYS_FOR_A_TYPO == 0 && typed.len() > 1 {
            let at = rng.usize(1..typed.len());
            match rng.u8(..4) {
                0 => drop(typed.remove(at)),
                1 => typed.swap(at - 1, at),
                2 => typed[at] = rng.lowercase(),
                _ => typed.insert(at, rng.lowercase()),
            }
        }
        texts.extend((1..=typed.len()).map(|len| String::from_iter(&typed[..len])));
    }
    texts
}

/// A digest of the entries that the box shows for `text`, in their order and with their highlights.
pub fn show(dictionary: &AnyDictionary<'_>, text: &str) -> Result<u64> {
    let mut best = dictionary.typeahead(text, &Query::new())?;
    let mut sum = 0;
    for place in 1..=SHOWN as u64 {
        let Some(entry) = best.next_entry() else { break };
        sum += place * digest(entry.key()) + entry.highlights().len() as u64;
    }
    Ok(sum)
}

/// Times each keystroke as the median of `rounds` rounds. The presets are checked against each
/// other.
fn replay(corpus: &str, kind: Kind, entries: &[Entry<'_>], rounds: usize) -> Result<Figures> {
    let mut figures = Figures::new(corpus);
    let texts = keystrokes(&Vec::from_iter(entries.iter().map(|entry| entry.0)));
    let mut first_answers = None;
    for (who, preset) in PRESETS {
        let options = BuildOptions::new().preset(preset).duplicates(Duplicates::All);
        let mut builder = AnyBuilder::of_kind(kind, options);
        entries.iter().for_each(|&(key, value)| builder.insert_entry(key, value));
        let dictionary = builder.build()?;

        let mut times = vec![Vec::new(); texts.len()];
        for _ in 0..if preset == Preset::Fast { rounds } else { 1 } {
            let mut answers = Vec::new();
            for (text, times) in texts.iter().zip(&mut times) {
                let (answer, seconds) = timed(|| show(&dictionary, text));
                answers.push(answer?);
                times.push(seconds * 1e6);
            }
            ensure!(*first_answers.get_or_insert(answers.clone()) == answers, "{who} disagrees");
        }
        let mut times = Vec::from_iter(times.into_iter().map(median));
        times.sort_by(f64::total_cmp);
        figures.set("median", who, times[times.len() / 2]);
        figures.set("99th percentile", who, times[times.len() * 99 / 100]);
    }
    Ok(figures)
}
