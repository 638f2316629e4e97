//! GFA 1: a segment is a node that weighs its length, and a link is an edge.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::graph::NamedGraph;
use crate::input::{self, parse_number};
use crate::output::{escape, message};

/// What one line says.
enum Line<'a> {
    Segment {
        name: &'a [u8],
        len: u64,
    },
    Link {
        from: &'a [u8],
        to: &'a [u8],
        overlaps: bool,
    },
    /// A jump or a containment, which joins segments but is no link.
    OtherJoin,
    Nothing,
}

const OVERLAP: &str = "links overlap, but every segment weighs its whole length";
const OTHER_JOIN: &str = "jumps and containments are left out; only links are edges";

pub fn read(path: &Path, options: &input::Options, graph: &mut NamedGraph) -> Result<()> {
    let mut lines = input::lines(path, options)?;
    let (mut early_links, mut warned) = (Vec::new(), Vec::new());
    loop {
        let mut early = None;
        let outcome = lines.next_line().and_then(|line| {
            let Some(line) = line else { return Ok(None) };
            let warning = match parse(line)? {
                Line::Segment { name, len } => graph.add_node(name, len).map(|()| None)?,
                Line::Link { from, to, overlaps } => {
                    if graph.has_node(from) && graph.has_node(to) {
                        graph.add_edge(from, to)?;
                    } else {
                        early = Some((from.to_vec(), to.to_vec()));
                    }
                    overlaps.then_some(OVERLAP)
                }
                Line::OtherJoin => Some(OTHER_JOIN),
                Line::Nothing => None,
            };
            Ok(Some(warning))
        });
        let Some(warning) = outcome.with_context(|| lines.place())? else { break };
        early_links.extend(early.map(|link| (link, lines.place())));
        if let Some(warning) = warning.filter(|warning| !warned.contains(warning)) {
            message(format_args!("warning: {}: {warning}", lines.place()));
            warned.push(warning);
        }
    }
    early_links.into_iter().try_for_each(|((from, to), at)| graph.add_edge(&from, &to).context(at))
}

fn parse(line: &[u8]) -> Result<Line<'_>> {
    let fields: Vec<_> = line.trim_ascii().split(|&byte| byte == b'\t').collect();
    Ok(match fields[..] {
        [b"S", name, sequence, ref tags @ ..] => {
            let len = length(sequence, tags);
            Line::Segment {
                name,
                len: len.with_context(|| format!("segment \"{}\"", escape(name)))?,
            }
        }
        [b"L", from, from_strand, to, to_strand, ref rest @ ..] => {
            let overlaps = rest.first().is_some_and(|cigar| is_overlap(cigar));
            match (from_strand, to_strand) {
                (b"+", b"+") => Line::Link { from, to, overlaps },
                // The same link, read along the other strand.
                (b"-", b"-") => Line::Link { from: to, to: from, overlaps },
                (b"+", b"-") | (b"-", b"+") => bail!(
                    "the link from \"{}\" {} to \"{}\" {} reverses the strand, which a DAG cannot hold",
                    escape(from),
                    escape(from_strand),
                    escape(to),
                    escape(to_strand)
                ),
                _ => bail!("a link's orientations must be + or -"),
            }
        }
        [b"S", ..] => bail!("a segment needs a name and a sequence, with tabs between"),
        [b"L", ..] => bail!("a link needs two segments and their orientations, with tabs between"),
        [b"H", ref tags @ ..] if tags.iter().any(|tag| tag.starts_with(b"VN:Z:2")) => {
            bail!("{GFA2}")
        }
        [b"E" | b"F" | b"G" | b"O" | b"U", ..] => bail!("{GFA2}"),
        [b"J" | b"C", ..] => Line::OtherJoin,
        [b"" | [b'A'..=b'Z'] | [b'#', ..], ..] => Line::Nothing,
        _ => bail!(
            "this is not GFA, whose lines start with a capital letter and a tab; for tables, name \
             both the node table and the edge table"
        ),
    })
}

const GFA2: &str = "this is GFA 2; convert it to GFA 1";

fn length(sequence: &[u8], tags: &[&[u8]]) -> Result<u64> {
    let stated = tags.iter().find_map(|tag| tag.strip_prefix(b"LN:i:")).map(parse_number);
    let stated = stated.transpose()?;
    if sequence == b"*" {
        return stated.context("it has neither a sequence nor an LN:i: tag");
    }
    let is_base = |byte: &u8| byte.is_ascii_alphabetic() || b"=.".contains(byte);
    ensure!(
        !sequence.is_empty() && sequence.iter().all(is_base),
        "its sequence must be letters or *"
    );
    let len = sequence.len() as u64;
    ensure!(stated.is_none_or(|stated| stated == len), "its LN:i: tag is not its length, {len}");
    Ok(len)
}

/// Whether a CIGAR string has an operation that is not of length 0.
fn is_overlap(cigar: &[u8]) -> bool {
    !cigar.contains(&b':') && cigar.iter().any(|byte| matches!(byte, b'1'..=b'9'))
}
