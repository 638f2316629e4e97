//! The brackets of the Penn Treebank: `(NP (DT the) (NN river))`.
//!
//! The first word in a bracket is its label, and every other word is a leaf.

use anyhow::{Result, bail};

use super::{Outline, take_until};

/// Reads any number of trees. On an error, `rest` starts at the fault.
pub fn read(rest: &mut &[u8]) -> Result<Outline> {
    let word = |rest: &mut &[u8]| {
        take_until(rest, |byte| byte.is_ascii_whitespace() || b"()".contains(&byte)).to_vec()
    };
    let mut outline = Outline::default();
    loop {
        *rest = rest.trim_ascii_start();
        match rest.first() {
            None => return outline.finish(),
            Some(b'(') => {
                *rest = rest[1..].trim_ascii_start();
                outline.open(word(rest));
            }
            Some(b')') => {
                outline.close()?;
                *rest = &rest[1..];
            }
            Some(_) if outline.is_open() => {
                outline.open(word(rest));
                outline.close()?;
            }
            // Treebanks have notices and comments between their trees.
            Some(b'*' | b'#' | b'%' | b';') => _ = take_until(rest, |byte| byte == b'\n'),
            Some(_) => bail!("there is a word outside the brackets"),
        }
    }
}
