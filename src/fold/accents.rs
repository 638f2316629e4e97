//! The accents that loose folding drops from a character.
//!
//! A search box ignores accents when it looks for matches, but prefers the names that have those
//! which the user has typed. An accent here is a combining mark, or a letter such as `ø` or `ß` that
//! folds to other letters. A composed character has the same accents as its decomposed form.

use alloc::{boxed::Box, vec::Vec};

use once_cell::race::OnceBox;

use super::Unit;
use super::lists::{self, DROPPED};

/// Returns the accents of `character`.
pub(crate) fn of(character: Unit) -> &'static [Unit] {
    /// Each line is a character and then its accents. The lines are sorted.
    static LINES: OnceBox<Vec<&[Unit]>> = OnceBox::new();
    let lines = LINES.get_or_init(|| {
        let mut text = Vec::new();
        lists::decode(DROPPED, &mut text);
        let lines = text.leak().split(|&unit| unit == Unit::from('\n'));
        Box::new(lines.filter(|line| !line.is_empty()).collect())
    });
    match lines.binary_search_by_key(&character, |line| line[0]) {
        Ok(index) => &lines[index][1..],
        Err(_) => &[],
    }
}
