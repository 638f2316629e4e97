//! The lines of GFA 1.

use anyhow::{Context, Result, bail, ensure};

use super::links::Strand;
use crate::input::{parse_number, quote};

/// A segment's name, and one of its strands.
pub type Mention<'a> = (&'a [u8], Strand);

/// What one line says.
pub enum Line<'a> {
    Segment {
        name: &'a [u8],
        len: u64,
    },
    Link {
        from: Mention<'a>,
        to: Mention<'a>,
        overlaps: bool,
    },
    /// A path or a walk.
    Route(Vec<Mention<'a>>),
    /// A jump or a containment, which joins segments but is no link.
    OtherJoin,
    Nothing,
}

pub fn parse(line: &[u8]) -> Result<Line<'_>> {
    let fields: Vec<_> = line.trim_ascii().split(|&byte| byte == b'\t').collect();
    Ok(match fields[..] {
        [b"S", name, sequence, ref tags @ ..] => {
            let len = length(sequence, tags).with_context(|| format!("segment {}", quote(name)))?;
            Line::Segment { name, len }
        }
        [b"L", from, from_strand, to, to_strand, ref rest @ ..] => Line::Link {
            from: (from, strand(from_strand)?),
            to: (to, strand(to_strand)?),
            overlaps: rest.first().is_some_and(|cigar| is_overlap(cigar)),
        },
        [b"P", _, steps, ..] => Line::Route(path_steps(steps)),
        [b"W", _, _, _, _, _, steps, ..] => Line::Route(walk_steps(steps)),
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

fn strand(field: &[u8]) -> Result<Strand> {
    match field {
        b"+" => Ok(Strand::Forward),
        b"-" => Ok(Strand::Reverse),
        _ => bail!("a link's orientations must be + or -"),
    }
}

/// Reads `a+,b-;c+`. A name may have commas and signs in it, but not a sign and then a comma.
fn path_steps(field: &[u8]) -> Vec<Mention<'_>> {
    let mut steps = Vec::new();
    let mut start = 0;
    for end in 0..field.len() {
        if matches!(field.get(end + 1), None | Some(b',' | b';'))
            && let Ok(strand) = strand(&field[end..=end])
        {
            steps.push((&field[start..end], strand));
            start = end + 2;
        }
    }
    steps
}

/// Reads `>a<b>c`.
fn walk_steps(field: &[u8]) -> Vec<Mention<'_>> {
    let is_arrow = |byte: &u8| b"<>".contains(byte);
    let strand_of = |&arrow: &u8| if arrow == b'>' { Strand::Forward } else { Strand::Reverse };
    let strands = field.iter().filter(|byte| is_arrow(byte)).map(strand_of);
    field.split(is_arrow).skip(1).zip(strands).collect()
}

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
