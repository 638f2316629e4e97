//! Finding the keys within an edit distance. If a matching prefix is enough, they come as whole
//! subtrees.
//!
//! While a walk has an edit left, it must try every continuation of the keys, and near the root
//! there are thousands. To avoid that, the text is split into a *head* and a *tail*, which gives
//! two smaller searches:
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

/// A walk from the root with one edit costs about as much as searching this many keys for a
/// pattern. Each further edit multiplies that by the next constant.
const KEYS_FOR_ONE_EDIT: u64 = 2000;
const GROWTH_FOR_AN_EDIT: u64 = 4;

type OnMatch<'f> = &'f mut dyn FnMut(Current<'_, '_>, Option<usize>);

/// Returns the ids of the `keys` that `near` matches. It may include matching keys outside `keys`.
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

/// Returns the intersection of two sorted lists of id ranges.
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

/// Returns subtrees that contain all the `keys` that `near` matches.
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

/// Returns selections that together contain all the `keys` that `near` matches. They may overlap.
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

/// Returns the keys that contain `text`, or `None` if a walk with `near` would be quicker.
fn look_up(part: &Part<'_>, near: &Near, text: Vec<u8>, meter: &Meter) -> Option<Selection> {
    let (relation, folding) = (Relation::Contains, near.folding());
    let literal = RequiredLiteral { relation, texts: vec![text], folding, implied_test: None };
    let walked = KEYS_FOR_ONE_EDIT * GROWTH_FOR_AN_EDIT.pow(near.limit() - 1);
    let budget = cost::budget(&part.keys, walked.min(part.keys.len()), Goal::ListInOrder);
    Lookup::new(&part.keys, &literal, meter)?.finish(budget, &mut |_| {})
}

/// Calls `found` for each of the `keys` that `near` matches. If a matching prefix is enough, it
/// also passes the length of that prefix, and skips the other keys that share it.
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
