//! The strings that every match of an expression contains, for the substring index to find.

use regex_syntax::hir::literal::{Extractor, Seq};
use regex_syntax::hir::{Hir, HirKind, Look};

/// The most alternatives worth looking up in the substring index.
const MAX_LITERALS: usize = 32;

/// The strings of which every match starts with one, unless that may be empty.
fn prefixes(syntax: &Hir) -> Option<Seq> {
    Some(Extractor::new().extract(syntax)).filter(|set| set.min_literal_len() > Some(0))
}

/// Whether every match is at the start of the key and starts with one of a few strings. Walking
/// from the root then rules out nearly every key at once.
pub(super) fn has_fixed_start(syntax: &Hir) -> bool {
    syntax.properties().look_set_prefix().contains(Look::Start) && prefixes(syntax).is_some()
}

/// The most selective set of strings of which every match contains one.
pub(super) fn required_literals(syntax: &Hir) -> Vec<Vec<u8>> {
    let mut inner = syntax;
    while let HirKind::Capture(group) = inner.kind() {
        inner = &group.sub;
    }
    let pieces = match inner.kind() {
        HirKind::Concat(pieces) => pieces,
        _ => std::slice::from_ref(inner),
    };
    // Any few consecutive pieces must match somewhere, so their prefixes are candidates.
    const PIECES: usize = 8;
    let stretches = (0..pieces.len()).flat_map(|start| {
        (start + 1..=pieces.len().min(start + PIECES)).map(move |end| start..end)
    });
    let candidates = stretches
        .take(PIECES * 64)
        .filter_map(|stretch| prefixes(&Hir::concat(pieces[stretch].to_vec())));
    let best = candidates
        .filter(|set| set.len() <= Some(MAX_LITERALS))
        .max_by_key(|set| (set.min_literal_len(), std::cmp::Reverse(set.len())));
    let literals = best.as_ref().and_then(Seq::literals).unwrap_or_default();
    literals.iter().map(|literal| literal.as_bytes().to_vec()).collect()
}
