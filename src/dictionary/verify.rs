//! Checking every invariant of a dictionary.

use alloc::vec::Vec;
use core::ops::Bound;

use super::contents::Contents;
use crate::graph::{BOUNDS, Part};
use crate::matcher::Everything;
use crate::support::threads;
use crate::support::verdict::{ensure, in_section};
use crate::walk::{Direction, Walker};
use crate::{Container, Result};

/// Each thread checks one part at a time, so it needs only the memory for the largest.
pub(super) fn verify(contents: &Contents<'_>, allowed_threads: usize) -> Result<()> {
    let view = &contents.view;
    if view.parts.len() == 1 {
        return verify_part(contents, 0);
    }
    let check = |index| {
        verify_one_of_several(contents, index).map_err(|error| error.in_part(index))?;
        view.pages.release();
        Ok(())
    };
    threads::try_map(view.parts.len(), allowed_threads, &check).map(drop)
}

fn verify_part(contents: &Contents<'_>, index: usize) -> Result<()> {
    let part = &contents.view.parts[index];
    part.keys.verify()?;
    part.values.verify()?;
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    contents.indexes[index].verify(part)?;
    Ok(())
}

fn verify_one_of_several(contents: &Contents<'_>, index: usize) -> Result<()> {
    let part = &contents.view.parts[index];
    Container::from_bytes(part.bounds.file)?;
    verify_part(contents, index)?;
    let are_right = first_key(part, Direction::Forwards).as_deref() == Some(part.bounds.first_key)
        && first_key(part, Direction::Backwards).as_deref() == Some(part.bounds.last_key);
    in_section(BOUNDS, ensure(are_right, "its first or last key is another"))
}

/// The first key of `part` in `direction`, if it has keys.
fn first_key(part: &Part<'_>, direction: Direction) -> Option<Vec<u8>> {
    let mut walker = Walker::under(part, Everything, &[], direction, Bound::Unbounded);
    walker.advance().then(|| walker.current().key.to_vec())
}
