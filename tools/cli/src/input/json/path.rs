//! Going down to the array or object that `--records` names. What lies beside it is passed unread.

use anyhow::{Result, bail, ensure};

use super::super::quote;
use super::record::name_of;
use super::split::{Bracket, Piece, Splitter};

/// Passes the next value of `json`. Where `path` leads within it, `read` has to pass a value.
pub fn follow<'l, 'a>(
    json: &mut Splitter<'l, 'a>,
    path: &[String],
    read: &mut dyn FnMut(&mut Splitter<'l, 'a>) -> Result<()>,
) -> Result<()> {
    /// An error lists at most this many names.
    const LISTED: usize = 20;
    let Some((wanted, rest)) = path.split_first() else { return read(json) };
    let Some(bracket) = json.open()? else {
        let start = quote(json.peek()?.as_slice());
        bail!("--records: what starts with {start} is not an object, and has no member {wanted:?}");
    };
    let first_line = json.line();
    let mut name = Piece::default();
    let mut others = Vec::new();
    let mut count = 0_u64;
    let mut is_found = false;
    while json.start_member(bracket, count, &mut name)? {
        count += 1;
        let name = if bracket == Bracket::Object { name_of(&name)? } else { count.to_string() };
        if name == *wanted {
            is_found = true;
            follow(json, rest, read)?;
        } else {
            json.skip_value()?;
            if others.len() < LISTED {
                others.push(quote(name.as_bytes()));
            }
        }
    }
    json.lines.blame(first_line);
    ensure!(
        is_found || bracket == Bracket::Object,
        "--records: this is an array of {count} items, which are numbered from 1, so it has no {wanted:?}"
    );
    let more = if count > LISTED as u64 { ", ..." } else { "" };
    ensure!(
        is_found,
        "--records: there is no member {wanted:?} among [{}{more}]",
        others.join(", ")
    );
    Ok(())
}
