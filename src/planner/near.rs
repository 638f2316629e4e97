//! The keys within an edit distance, as whole subtrees where a matching prefix is enough.

use alloc::vec::Vec;
use core::ops::Range;

use crate::entry::Current;
use crate::graph::Part;
use crate::matcher::{Matcher, Near};
use crate::walk::{Selection, Walker, add_ids};

type Found<'f> = &'f mut dyn FnMut(Current<'_, '_>, Option<usize>);

/// The ids of those `keys` that `near` matches, and perhaps of others that it matches.
pub(super) fn ids_near(part: &Part<'_>, near: &Near, keys: Selection) -> Vec<Range<u64>> {
    let mut all = Vec::new();
    for_each_near(part, near, keys, &mut |current, prefix_len| {
        let ids = match prefix_len {
            Some(len) => part.keys.graph().node(&current.key[..len]).map(|node| node.ids()),
            None => Some(current.id()).map(|id| id..id.saturating_add(1)),
        };
        ids.into_iter().for_each(|ids| add_ids(&mut all, ids));
    });
    all
}

/// Prefixes, of which none starts with another, under which are all those `keys` that `near` matches.
#[cfg(feature = "unicode")]
pub(super) fn starts_near(part: &Part<'_>, near: &Near, keys: Selection) -> Vec<Vec<u8>> {
    let mut all = Vec::<Vec<u8>>::new();
    for_each_near(part, near, keys, &mut |Current { key, .. }, prefix_len| {
        if all.last().is_none_or(|last| !key.starts_with(last)) {
            all.push(key[..prefix_len.unwrap_or(key.len())].to_vec());
        }
    });
    all
}

/// Calls `found` with each of `keys` that `near` matches. Where a matching prefix is enough, it also
/// gives the length of that, and skips the other keys that have it.
fn for_each_near(part: &Part<'_>, near: &Near, keys: Selection, found: Found<'_>) {
    fn walk<M: Matcher>(mut walker: Walker<'_, M>, near: &Near, found: Found<'_>) {
        while walker.advance() {
            let len = near.matching_prefix(walker.current().key);
            found(walker.current(), len);
            len.into_iter().for_each(|len| walker.skip_below(len));
        }
    }
    match near.only() {
        Some(only) => walk(Walker::over(part, only.clone(), keys), near, found),
        None => walk(Walker::over(part, near.clone(), keys), near, found),
    }
}
