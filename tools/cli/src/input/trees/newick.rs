//! Newick, the form of phylogenetic trees: `(A:0.1,'B b',(C,D)inner[a comment]:2)root;`.
//!
//! A node's label follows its children. Labels are kept as they are written, underscores included.

use anyhow::{Result, bail, ensure};

use super::{Outline, take_until};

const LENGTHS: &str = "branch lengths are dropped; only the labels and the shape are stored";
const NO_SEMICOLON: &str = "the last Newick tree lacks its semicolon, so the file may be cut short";

/// Reads any number of trees. On an error, `rest` starts at the fault.
pub fn read(rest: &mut &[u8]) -> Result<Outline> {
    let is_nexus =
        rest.trim_ascii_start().get(..6).is_some_and(|start| start.eq_ignore_ascii_case(b"#nexus"));
    ensure!(!is_nexus, "this is NEXUS; export its trees as Newick");
    let mut outline = Outline::default();
    loop {
        match peek(rest)? {
            None => return outline.finish(),
            Some(b';') => *rest = &rest[1..],
            Some(_) => read_tree(rest, &mut outline)?,
        }
    }
}

/// Reads up to the semicolon of one tree.
fn read_tree(rest: &mut &[u8], outline: &mut Outline) -> Result<()> {
    outline.open(Vec::new());
    // Whether the innermost open node may still get children.
    let mut is_fresh = true;
    loop {
        if is_fresh && peek(rest)? == Some(b'(') {
            *rest = &rest[1..];
            outline.open(Vec::new());
            continue;
        }
        outline.relabel(read_label(rest)?);
        while peek(rest)? == Some(b':') {
            *rest = &rest[1..];
            skip_number(rest)?;
            outline.warn(LENGTHS);
        }
        outline.close()?;
        match (peek(rest)?, outline.is_open()) {
            (Some(b','), true) => {
                outline.open(Vec::new());
                is_fresh = true;
            }
            (Some(b')'), true) => is_fresh = false,
            (Some(b';'), false) => return Ok(()),
            (None, false) => {
                outline.warn(NO_SEMICOLON);
                return Ok(());
            }
            (None | Some(b';'), true) => bail!("a `(` is never closed"),
            (_, true) => bail!("expected `,` or `)`; a label with punctuation needs single quotes"),
            (_, false) => bail!("expected `;` at the end of a Newick tree"),
        }
        *rest = &rest[1..];
    }
}

/// Passes white space and comments, which may be nested, and gives the byte that follows.
fn peek(rest: &mut &[u8]) -> Result<Option<u8>> {
    loop {
        *rest = rest.trim_ascii_start();
        if rest.first() != Some(&b'[') {
            return Ok(rest.first().copied());
        }
        let mut open = 0;
        let end = rest.iter().position(|&byte| {
            open += i64::from(byte == b'[') - i64::from(byte == b']');
            open == 0
        });
        let Some(end) = end else { bail!("the `[` of a comment is never closed") };
        *rest = &rest[end + 1..];
    }
}

fn read_label(rest: &mut &[u8]) -> Result<Vec<u8>> {
    if peek(rest)? != Some(b'\'') {
        return Ok(take_unquoted(rest).to_vec());
    }
    let mut label = Vec::new();
    let mut after = &rest[1..];
    loop {
        label.extend(take_until(&mut after, |byte| byte == b'\''));
        match after {
            [] => bail!("the quote of a label is never closed"),
            // A quote within the label is written twice.
            [b'\'', b'\'', more @ ..] => {
                label.push(b'\'');
                after = more;
            }
            [_, more @ ..] => {
                *rest = more;
                return Ok(label);
            }
        }
    }
}

fn skip_number(rest: &mut &[u8]) -> Result<()> {
    peek(rest)?;
    let mut after = *rest;
    let number = String::from_utf8_lossy(take_unquoted(&mut after));
    ensure!(
        number.is_empty() || number.parse::<f64>().is_ok(),
        "expected a branch length; a label with a colon needs single quotes"
    );
    *rest = after;
    Ok(())
}

fn take_unquoted<'t>(rest: &mut &'t [u8]) -> &'t [u8] {
    take_until(rest, |byte| b"(),:;[]\n".contains(&byte)).trim_ascii_end()
}
