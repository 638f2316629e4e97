//! Checking every invariant of a dictionary.

use alloc::vec::Vec;

use crate::graph::{BOUNDS, Part, View};
use crate::matcher::Everything;
use crate::support::verdict::{ensure, in_section};
use crate::walk::{Direction, Walker};
use crate::{Container, Result};

/// Checks one part at a time, so that memory is that of the largest.
pub(super) fn verify(view: &View<'_>) -> Result<()> {
    if let [only] = &view.parts[..] {
        return verify_part(only);
    }
    for (index, part) in view.parts.iter().enumerate() {
        verify_one_of_several(part).map_err(|error| error.in_part(index))?;
        view.pages.release();
    }
    Ok(())
}

fn verify_part(part: &Part<'_>) -> Result<()> {
    part.keys.verify()?;
    part.values.verify()
}

fn verify_one_of_several(part: &Part<'_>) -> Result<()> {
    Container::from_bytes(part.bounds.file)?;
    verify_part(part)?;
    let are_right = first_key(part, Direction::Forwards).as_deref() == Some(part.bounds.first_key)
        && first_key(part, Direction::Backwards).as_deref() == Some(part.bounds.last_key);
    in_section(BOUNDS, ensure(are_right, "its first or last key is another"))
}

/// The first key of `part` in `direction`, if it has keys.
fn first_key(part: &Part<'_>, direction: Direction) -> Option<Vec<u8>> {
    let mut walker = Walker::new(part, Everything, direction);
    walker.start(&[]);
    walker.advance().then(|| walker.current().key.to_vec())
}
