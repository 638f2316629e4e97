//! The three rules for GFA graphs with paths, against a plain enumeration of walks.

use std::collections::{BTreeMap, BTreeSet};

use colex::dag::DagBuilder;

use crate::input;

pub const SEGMENTS: usize = 6;

/// Twice the number of a segment, plus 1 for its reverse strand.
pub type Step = usize;

/// The weights of each node, by name.
pub type Weights = BTreeMap<String, BTreeSet<u64>>;

/// A walk passes a segment at most twice, so its length tells which it has passed.
pub fn length(step: Step) -> u64 {
    3u64.pow(step as u32 / 2)
}

pub fn name(step: Step) -> String {
    format!("{}{}", step / 2, ["+", "-"][step % 2])
}

pub fn backwards(path: &[Step]) -> Vec<Step> {
    path.iter().rev().map(|step| step ^ 1).collect()
}

pub fn links_of(paths: &[Vec<Step>]) -> BTreeSet<(Step, Step)> {
    paths.iter().flat_map(|path| path.windows(2).map(|pair| (pair[0], pair[1]))).collect()
}

/// The end and the length of every walk along `links` from one of `starts` that repeats no strand.
pub fn walks(
    starts: impl IntoIterator<Item = Step>,
    links: &BTreeSet<(Step, Step)>,
) -> BTreeSet<(Step, u64)> {
    // A walk is its last step, and a bit for each of its steps.
    let mut pending = Vec::from_iter(starts.into_iter().map(|start| (start, 1u32 << start)));
    let mut all = BTreeSet::new();
    while let Some((last, steps)) = pending.pop() {
        if all.insert((last, steps)) {
            let onward = links.iter().filter(|&&(from, to)| from == last && steps >> to & 1 == 0);
            pending.extend(onward.map(|&(_, to)| (to, steps | 1 << to)));
        }
    }
    let total =
        |steps: u32| (0..2 * SEGMENTS).filter(|step| steps >> step & 1 == 1).map(length).sum();
    all.into_iter().map(|(last, steps)| (last, total(steps))).collect()
}

/// Builds the GFA in `text`. None if it has a cycle.
pub fn build(text: &str) -> Option<Weights> {
    let lines = input::lines_from("in".as_ref(), text.as_bytes(), &input::Options::default());
    let graph = input::gfa::read(lines.unwrap()).unwrap();
    let mut builder = DagBuilder::new();
    for (_, weight) in &graph.nodes {
        builder.add_node(*weight);
    }
    for &(from, to) in &graph.edges {
        builder.add_edge(from as u64, to as u64);
    }
    let dag = match builder.build() {
        Err(error) if error.to_string().starts_with("the graph has a cycle") => return None,
        built => built.unwrap(),
    };
    let weights = (0..).map(|id| dag.node(id).unwrap().path_weights().collect());
    let names = graph.nodes.into_iter().map(|(name, _)| String::from_utf8(name).unwrap());
    Some(names.zip(weights).collect())
}

/// Checks the three rules on the graph that any `recipe` describes, if that is of one piece.
pub fn exercise(recipe: &[u8]) {
    if let Some(graph) = Pangenome::from_recipe(recipe) {
        graph.check();
    }
}

/// A graph of one piece.
#[derive(Debug)]
pub struct Pangenome {
    /// There is at least one, and each has two steps or more.
    pub paths: Vec<Vec<Step>>,
    /// Those of the paths, and perhaps others.
    pub links: BTreeSet<(Step, Step)>,
}

impl Pangenome {
    /// Each byte is a step. Some start a new path, and some a stretch of links that is no path.
    pub fn from_recipe(recipe: &[u8]) -> Option<Self> {
        let role = |byte: &u8| usize::from(*byte) / (2 * SEGMENTS);
        let (mut paths, mut stretches) = (Vec::new(), Vec::new());
        for bytes in recipe.chunk_by(|_, next| role(next) > 5).filter(|bytes| bytes.len() > 1) {
            let steps =
                Vec::from_iter(bytes.iter().map(|&byte| usize::from(byte) % (2 * SEGMENTS)));
            if role(&bytes[0]) > 1 {
                paths.push(steps.clone());
            }
            stretches.push(steps);
        }
        let graph = Self { links: links_of(&stretches), paths };
        let mut piece = BTreeSet::from([graph.paths.first()?[0] / 2]);
        for (from, to) in (0..SEGMENTS).flat_map(|_| graph.both_ways()) {
            if piece.contains(&(from / 2)) {
                piece.insert(to / 2);
            }
        }
        (piece == graph.segments()).then_some(graph)
    }

    fn segments(&self) -> BTreeSet<usize> {
        self.links.iter().flat_map(|(from, to)| [from / 2, to / 2]).collect()
    }

    fn both_ways(&self) -> BTreeSet<(Step, Step)> {
        self.links.iter().flat_map(|&(from, to)| [(from, to), (to ^ 1, from ^ 1)]).collect()
    }

    /// Whether no choice of one strand for each segment fits all links.
    pub fn has_inversion(&self) -> bool {
        let is_chosen = |bits: usize, step: Step| bits >> (step / 2) & 1 == step % 2;
        let fits = |bits| self.links.iter().all(|&(a, b)| is_chosen(bits, a) == is_chosen(bits, b));
        !(0..1 << SEGMENTS).any(fits)
    }

    pub fn lines(&self) -> Vec<String> {
        let field = |step: Step| format!("{}\t{}", step / 2, ["+", "-"][step % 2]);
        let segments = self.segments().into_iter();
        let segments = segments.map(|at| format!("S\t{at}\t*\tLN:i:{}\n", length(2 * at)));
        let links = self.links.iter().map(|&(a, b)| format!("L\t{}\t{}\t0M\n", field(a), field(b)));
        let paths = self.paths.iter().enumerate().map(|(number, path)| {
            if number % 2 == 0 {
                format!(
                    "P\tp{number}\t{}\t*\n",
                    Vec::from_iter(path.iter().copied().map(name)).join(",")
                )
            } else {
                let steps = path.iter().map(|step| format!("{}{}", [">", "<"][step % 2], step / 2));
                format!("W\ts\t{number}\tchr\t*\t*\t{}\n", String::from_iter(steps))
            }
        });
        segments.chain(links).chain(paths).collect()
    }

    /// Checks the three rules, and says whether the graph builds.
    pub fn check(&self) -> bool {
        let text = self.lines().concat();
        let Some(weights) = build(&text) else {
            let taken = links_of(&self.paths);
            let comes_round =
                |&(from, to): &(Step, Step)| walks([to], &taken).iter().any(|end| end.0 == from);
            // Without an inversion every link is an edge, whether or not a path takes it.
            let other_links_count = !self.has_inversion() && self.links != taken;
            assert!(other_links_count || taken.iter().any(comes_round), "rule 3:\n{text}");
            return false;
        };
        let of = |step: Step| weights.get(&name(step)).or(weights.get(&(step / 2).to_string()));

        // A path's offsets count on from any weight of its first node. A source has just its length.
        let has_offsets = |path: &[Step]| {
            let Some(mut offsets) = of(path[0]).cloned() else { return false };
            path[1..].iter().all(|&step| {
                offsets = offsets.iter().map(|offset| offset + length(step)).collect();
                of(step).is_some_and(|weights| weights.is_superset(&offsets))
            })
        };
        for path in &self.paths {
            assert!(has_offsets(path) || has_offsets(&backwards(path)), "rule 1:\n{text}");
        }

        let links = self.both_ways();
        let tips = (0..2 * SEGMENTS).filter(|&step| links.iter().all(|link| link.1 != step));
        let path_starts = self.paths.iter().flat_map(|path| [path[0], backwards(path)[0]]);
        let real = walks(tips.chain(path_starts), &links);
        for (node, weights) in &weights {
            let steps = (0..2 * SEGMENTS).filter(|&step| name(step).starts_with(node));
            let is_real = |&weight| steps.clone().any(|step| real.contains(&(step, weight)));
            assert!(weights.iter().all(is_real), "rule 2 at {node}:\n{text}");
        }
        true
    }
}
