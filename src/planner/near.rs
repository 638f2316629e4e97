//! The keys within an edit distance, as whole subtrees where a matching prefix is enough.
//!
//! A walk with an edit to spare has to try every way in which the keys go on, and near the root those
//! are many thousands. So the text is split into a *head* and a *tail*, and two smaller searches are made:
//!
//! ```text
//! s p r i n g f i e l d      either the head has fewer edits than the limit, and a narrower walk finds it,
//! |  head   |   tail    |    or the tail has none, and the substring index finds it
//! ```

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::cost::{self, Goal};
use super::lookup::Lookup;
use crate::automaton::{Ends, Hits};
use crate::entry::Current;
use crate::graph::Part;
use crate::matcher::{Matcher, Near};
use crate::meter::Meter;
use crate::query::{Relation, RequiredLiteral};
use crate::walk::{Selection, Walker};

/// One edit, and each further one, makes a walk from the root cost about as much as searching so many
/// times more keys for a pattern.
const KEYS_FOR_ONE_EDIT: u64 = 2000;
const GROWTH_FOR_AN_EDIT: u64 = 4;

type OnMatch<'f> = &'f mut dyn FnMut(Current<'_, '_>, Option<usize>);

/// The ids of those `keys` that `near` matches, and perhaps of others that it matches.
pub(super) fn ids_near(
    part: &Part<'_>,
    near: &Near,
    keys: Selection,
    meter: &Meter,
) -> Vec<Range<u64>> {
    let mut ids = Vec::new();
    for keys in narrow(part, near, keys, meter) {
        for_each_near(part, near, keys, meter, &mut |current, prefix_len| {
            ids.extend(match prefix_len {
                Some(len) => part.keys.graph().node(&current.key[..len]).map(|node| node.ids()),
                None => Some(current.id()).map(|id| id..id.saturating_add(1)),
            });
        });
    }
    Selection::in_order(ids, part.keys.len(), meter)
}

/// The ids that are in both. The ranges of each are in order.
pub(super) fn in_both(
    mut first: &[Range<u64>],
    second: impl Iterator<Item = Range<u64>>,
) -> Vec<Range<u64>> {
    let mut both = Vec::new();
    for ids in second {
        first = &first[first.partition_point(|other| other.end <= ids.start)..];
        let overlapping = first.iter().take_while(|other| other.start < ids.end);
        both.extend(overlapping.map(|other| other.start.max(ids.start)..other.end.min(ids.end)));
    }
    both
}

/// Subtrees that hold all those `keys` that `near` matches.
pub(super) fn starts_near(
    part: &Part<'_>,
    near: &Near,
    keys: Selection,
    meter: &Meter,
) -> Selection {
    let mut prefixes = Vec::new();
    for keys in narrow(part, near, keys, meter) {
        for_each_near(part, near, keys, meter, &mut |Current { key, .. }, prefix_len| {
            prefixes.push(key[..prefix_len.unwrap_or(key.len())].to_vec());
        });
    }
    Selection::of_hits(Hits { ids: Vec::new(), prefixes }, Ends::Anywhere, part.keys.len(), meter)
}

/// Selections, which may overlap, that hold all those `keys` that `near` matches.
fn narrow(part: &Part<'_>, near: &Near, keys: Selection, meter: &Meter) -> Vec<Selection> {
    if keys.is_everything() {
        for split in near.splits() {
            if let Some(with_the_tail) = look_up(part, near, split.tail, meter) {
                return vec![starts_near(part, &split.head, keys, meter), with_the_tail];
            }
        }
    }
    vec![keys]
}

/// The keys that contain `text`, unless that takes longer than a walk with `near` would.
fn look_up(part: &Part<'_>, near: &Near, text: Vec<u8>, meter: &Meter) -> Option<Selection> {
    let (relation, folding) = (Relation::Contains, near.folding());
    let literal = RequiredLiteral { relation, texts: vec![text], folding, implied_test: None };
    let walked = KEYS_FOR_ONE_EDIT * GROWTH_FOR_AN_EDIT.pow(near.limit() - 1);
    let budget = cost::budget(&part.keys, walked.min(part.keys.len()), Goal::ListInOrder);
    Lookup::new(&part.keys, &literal, meter)?.finish(budget, &mut |_| {})
}

/// Calls `found` with each of `keys` that `near` matches. Where a matching prefix is enough, it also
/// gives the length of that, and skips the other keys that have it.
fn for_each_near(part: &Part<'_>, near: &Near, keys: Selection, meter: &Meter, found: OnMatch<'_>) {
    fn walk<M: Matcher>(mut walker: Walker<'_, M>, near: &Near, found: OnMatch<'_>) {
        while walker.advance() {
            let len = near.matching_prefix(walker.current().key);
            found(walker.current(), len);
            len.into_iter().for_each(|len| walker.skip_below(len));
        }
    }
    match near.only() {
        Some(only) => walk(Walker::over(part, only.clone(), keys.into(), meter), near, found),
        None => walk(Walker::over(part, near.clone(), keys.into(), meter), near, found),
    }
}
