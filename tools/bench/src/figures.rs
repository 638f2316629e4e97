//! What was measured on each corpus, and how it stands against the project's targets.

use anyhow::{Result, ensure};

use crate::measure::race_all;
use crate::table::{self, grouped, verdict};

/// Something to time: who runs it, and a run of all queries that returns a digest of the answers.
pub type Contestant<'a> = (&'a str, Box<dyn FnMut() -> u64 + 'a>);

/// The figures of one corpus. Each has a name such as `key to id: fst`.
pub struct Figures {
    pub corpus: String,
    all: Vec<(String, f64)>,
}

impl Figures {
    pub fn new(corpus: &str) -> Self {
        eprintln!("measuring {corpus}");
        Self { corpus: corpus.to_owned(), all: Vec::new() }
    }

    pub fn set(&mut self, what: &str, who: &str, figure: f64) {
        self.all.push((format!("{what}: {who}"), figure));
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.all.iter().find(|(other, _)| other == name).map(|&(_, figure)| figure)
    }

    /// Checks that every contestant gives the digest `expected`, and records its nanoseconds for
    /// each of `count` units of work.
    pub fn race(
        &mut self,
        what: &str,
        rounds: usize,
        (count, expected): (usize, u64),
        mut contestants: Vec<Contestant<'_>>,
    ) -> Result<()> {
        let mut runners =
            Vec::from_iter(contestants.iter_mut().map(|(who, run)| (*who, &mut **run as _)));
        for ((digest, time), (who, _)) in
            race_all(rounds, count, &mut runners).into_iter().zip(&runners)
        {
            ensure!(digest == expected, "{what}: {who} gave wrong answers");
            self.set(what, who, time);
        }
        Ok(())
    }
}

/// Prints a row for each figure whose name passes `keep`, in units of `unit`.
pub fn print(title: &str, all: &[Figures], unit: f64, keep: impl Fn(&str) -> bool) {
    let mut names: Vec<&str> = Vec::new();
    for (name, _) in all.iter().flat_map(|figures| &figures.all) {
        if keep(name) && !names.contains(&name.as_str()) {
            names.push(name);
        }
    }
    let row = |name: &&str| {
        let cell = |figures: &Figures| {
            figures.get(name).map(|figure| grouped((figure / unit).round() as u64))
        };
        [name.to_string()]
            .into_iter()
            .chain(all.iter().map(|figures| cell(figures).unwrap_or_default()))
            .collect()
    };
    if !names.is_empty() {
        table::print(title, &header("figure", all), &Vec::from_iter(names.iter().map(row)));
    }
}

fn header<'a>(first: &'a str, all: &'a [Figures]) -> Vec<&'a str> {
    [first].into_iter().chain(all.iter().map(|figures| figures.corpus.as_str())).collect()
}

/// The corpora that a bound is about.
#[derive(Clone, Copy)]
pub enum Scope {
    All,
    On(&'static [&'static str]),
}

/// What a row of ratios must satisfy.
#[derive(Clone, Copy)]
pub enum Bound {
    /// At most so much on each corpus.
    Each(f64, Scope),
    /// A geometric mean of at most so much.
    Mean(f64, Scope),
    /// At least this much on each corpus.
    AtLeast(f64, Scope),
}

/// The figure with the first name, divided by that with the second if any, and its bounds.
pub type Target = (String, Option<String>, &'static [Bound]);

fn show(ratio: f64) -> String {
    let decimals = match ratio {
        10.0.. => 0,
        0.1.. => 2,
        _ => 3,
    };
    format!("{ratio:.decimals$}")
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

impl Bound {
    /// Its description, and whether the `ratios` of the corpora meet it, if any is in its scope.
    fn check(self, ratios: &[(&str, f64)]) -> Option<(String, bool)> {
        let (Self::Each(bound, scope) | Self::Mean(bound, scope) | Self::AtLeast(bound, scope)) =
            self;
        let (names, scope) = match scope {
            Scope::All => (None, String::new()),
            Scope::On(names) => (Some(names), format!(" on {}", names.join(", "))),
        };
        let held =
            ratios.iter().filter(|(corpus, _)| names.is_none_or(|names| names.contains(corpus)));
        let held = Vec::from_iter(held.map(|&(_, ratio)| ratio));
        let worst = held.iter().copied().reduce(f64::max)?;
        Some(match self {
            Self::Each(..) => (format!("≤ {}{scope}", show(bound)), worst <= bound),
            Self::AtLeast(..) => {
                (format!("≥ {}{scope}", show(bound)), held.iter().all(|&ratio| ratio >= bound))
            }
            Self::Mean(..) => {
                let mean = geometric_mean(&held);
                (format!("mean {} ≤ {}{scope}", show(mean), show(bound)), mean <= bound)
            }
        })
    }
}

/// Prints those of `targets` whose figures were measured. Only the goals of the newest release have
/// bounds. Those of earlier releases remain as plain ratios.
pub fn print_targets(title: &str, all: &[Figures], targets: &[Target]) {
    let has_bounds = targets.iter().any(|(_, _, bounds)| !bounds.is_empty());
    let mut rows = Vec::new();
    for (ours, theirs, bounds) in targets {
        let ratio = |figures: &Figures| {
            Some(figures.get(ours)? / theirs.as_ref().map_or(Some(1.0), |name| figures.get(name))?)
        };
        let ratios =
            Vec::from_iter(all.iter().filter_map(|f| Some((f.corpus.as_str(), ratio(f)?))));
        if ratios.is_empty() {
            continue;
        }
        let (descriptions, met): (Vec<_>, Vec<_>) =
            bounds.iter().filter_map(|bound| bound.check(&ratios)).unzip();
        let what = ours.split_inclusive(": ").next().unwrap_or_default();
        let divisor = theirs.as_ref().map(|name| format!(" / {}", name.trim_start_matches(what)));
        let mut row = vec![format!("{ours}{}", divisor.unwrap_or_default())];
        row.extend(all.iter().map(|figures| ratio(figures).map(show).unwrap_or_default()));
        row.push(show(geometric_mean(&Vec::from_iter(ratios.iter().map(|&(_, ratio)| ratio)))));
        if has_bounds {
            row.push(descriptions.join("; "));
            row.push(if met.is_empty() { String::new() } else { verdict(!met.contains(&false)) });
        }
        rows.push(row);
    }
    if !rows.is_empty() {
        let last = if has_bounds { vec!["mean", "target", "result"] } else { vec!["mean"] };
        table::print(title, &[header("ratio", all), last].concat(), &rows);
    }
}

/// The target for `what` of `ours` against `theirs`.
pub fn target(what: &str, ours: &str, theirs: &str, bounds: &'static [Bound]) -> Target {
    (format!("{what}: {ours}"), Some(format!("{what}: {theirs}")), bounds)
}

/// The target for the figure called `name` itself.
pub fn limit(name: &str, bounds: &'static [Bound]) -> Target {
    (name.to_owned(), None, bounds)
}

/// The ratio of `ours` to `theirs` for `what`, without a bound.
pub fn ratio(what: &str, ours: &str, theirs: &str) -> Target {
    target(what, ours, theirs, &[])
}

/// The figure called `name` itself, without a bound.
pub fn figure(name: &str) -> Target {
    limit(name, &[])
}
