//! What characters fold to, and which characters fold to a unit.

use alloc::{boxed::Box, vec, vec::Vec};

use once_cell::race::OnceBox;

use super::compose::{is_syllable, syllables};
use super::lists::{self, ACCENTS, BOTH, CASE, LOOSE};
use super::{Folded, Folding, Unit, Variant, Variants};

/// The characters in a page of [`Table::numbers`].
const PAGE: usize = 128;

/// The characters that one folding changes.
pub(super) struct Table {
    /// What they fold to. No character has the number 0.
    folded: Vec<&'static [Unit]>,
    /// For each character, its number in that list. The pages without such characters are all one.
    pages: Vec<u16>,
    numbers: Vec<[u16; PAGE]>,
    /// The variants that start with each unit, sorted by that. The first are those that have none.
    by_first_unit: Vec<(Option<Unit>, Variants)>,
    /// The same for what is left of each variant after one or more of its units.
    by_later_unit: Vec<(Option<Unit>, Variants)>,
    /// The characters that fold to nothing.
    #[cfg(feature = "fuzzy")]
    pub ignored: super::CharacterFilter,
}

/// What `character` folds to, without some of its first units. When these are sorted, those with
/// the same start are adjacent, and ordered by the bytes of their characters.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rest {
    first: Option<Unit>,
    character: Unit,
    skipped: u8,
}

/// The table of `folding`, which ignores something. Its first use takes a few milliseconds.
///
/// No thread ever waits for another, so a process may fork at any time.
#[inline]
pub(super) fn table(folding: Folding) -> &'static Table {
    static TABLES: [OnceBox<Table>; 4] = [const { OnceBox::new() }; 4];
    let (index, lists): (usize, &[&[u8]]) = match folding {
        Folding { loose: true, .. } => (0, &[ACCENTS, BOTH, LOOSE]),
        Folding { case: true, accents: true, .. } => (1, &[ACCENTS, BOTH]),
        Folding { accents: true, .. } => (2, &[ACCENTS]),
        _ => (3, &[CASE]),
    };
    TABLES[index].get_or_init(|| Box::new(Table::new(lists, folding)))
}

impl Table {
    #[cold]
    fn new(lists: &[&[u8]], folding: Folding) -> Self {
        let mut table = Self {
            folded: vec![&[]],
            pages: vec![0; char::MAX as usize / PAGE + 1],
            numbers: vec![[0; PAGE]],
            by_first_unit: Vec::new(),
            by_later_unit: Vec::new(),
            #[cfg(feature = "fuzzy")]
            ignored: super::CharacterFilter::empty(),
        };
        let mut text = Vec::new();
        lists.iter().for_each(|list| lists::decode(list, &mut text));
        if folding.accents {
            for (syllable, letters) in syllables() {
                text.extend([syllable].into_iter().chain(letters).chain([Unit::from('\n')]));
            }
        }
        for line in text.leak().split(|&unit| unit == Unit::from('\n')) {
            if let Some((&character, folded)) = line.split_first() {
                table.insert(character, folded);
            }
        }
        table.invert();
        #[cfg(feature = "fuzzy")]
        if let Some(ignored) = find(&table.by_first_unit, None) {
            table.ignored.insert(&ignored.all);
        }
        table
    }

    fn insert(&mut self, character: Unit, folded: &'static [Unit]) {
        let page = &mut self.pages[character as usize / PAGE];
        if *page == 0 {
            *page = self.numbers.len() as u16;
            self.numbers.push([0; PAGE]);
        }
        self.numbers[usize::from(*page)][character as usize % PAGE] = self.folded.len() as u16;
        self.folded.push(folded);
    }

    /// Fills the lists of variants.
    fn invert(&mut self) {
        let mut whole = Vec::new();
        let mut later = Vec::new();
        let pages = (0..).step_by(PAGE).zip(&self.pages).filter(|&(_, &page)| page != 0);
        for character in pages.flat_map(|(first, _)| first..first + PAGE as Unit) {
            let Some(folded) = self.folded(character) else { continue };
            whole.push(Rest { first: folded.first().copied(), character, skipped: 0 });
            // A match never starts within a syllable, because its letters are composed again.
            if !is_syllable(character) {
                for (skipped, &unit) in (0..).zip(folded).skip(1) {
                    later.push(Rest { first: Some(unit), character, skipped });
                }
            }
        }
        self.by_first_unit = self.group_by_first_unit(whole);
        self.by_later_unit = self.group_by_first_unit(later);
        for (first, variants) in &mut self.by_first_unit {
            if let Some(unit) = *first {
                variants.insert(Variant::itself(unit));
            }
        }
    }

    fn group_by_first_unit(&self, mut rests: Vec<Rest>) -> Vec<(Option<Unit>, Variants)> {
        let variant = |&Rest { character, skipped, .. }: &Rest| {
            let folded = self.folded(character).unwrap_or_default();
            Variant::new(character, Folded::Listed(&folded[skipped.into()..]))
        };
        rests.sort_unstable();
        let groups = rests.chunk_by(|a, b| a.first == b.first);
        groups.map(|group| (group[0].first, group.iter().map(variant).collect())).collect()
    }

    /// What `character` folds to, unless that is itself.
    #[inline]
    pub fn folded(&self, character: Unit) -> Option<&'static [Unit]> {
        let page = *self.pages.get(character as usize / PAGE)?;
        let number = self.numbers[usize::from(page)][character as usize % PAGE];
        (number != 0).then(|| self.folded[usize::from(number)])
    }

    pub fn variants(&self, first: Option<Unit>) -> Option<&Variants> {
        find(&self.by_first_unit, first)
    }

    pub fn later_variants(&self, unit: Unit) -> Option<&Variants> {
        find(&self.by_later_unit, Some(unit))
    }
}

fn find(groups: &[(Option<Unit>, Variants)], unit: Option<Unit>) -> Option<&Variants> {
    let index = groups.binary_search_by_key(&unit, |&(first, _)| first).ok()?;
    Some(&groups[index].1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CASE: Folding = Folding { case: true, accents: false, loose: false };
    const ACCENTS: Folding = Folding { case: false, accents: true, loose: false };
    const BOTH: Folding = Folding { case: true, accents: true, loose: false };

    #[test]
    fn folding_twice_changes_nothing() {
        for folding in [CASE, ACCENTS, BOTH, Folding::LOOSE] {
            for character in '\0'..=char::MAX {
                let folded = folding.fold(character.into());
                assert!(folded.iter().all(|&unit| *folding.fold(unit) == [unit]), "{character:?}");
            }
        }
    }

    #[test]
    fn no_character_has_more_components_than_its_bytes_allow() {
        for folding in [CASE, ACCENTS, BOTH, Folding::LOOSE] {
            for character in '\0'..=char::MAX {
                let most = folding.most_components(character.len_utf8());
                assert!(folding.fold(character.into()).len() <= most, "{character:?}");
            }
        }
    }

    #[test]
    fn ignoring_more_joins_whatever_ignoring_less_joins() {
        // The iota below a Greek letter is an accent, though its capital is a letter.
        for unit in ('\0'..=char::MAX).filter(|&c| c != '\u{345}').map(Unit::from) {
            for (less, more) in [(CASE, BOTH), (ACCENTS, BOTH), (BOTH, Folding::LOOSE)] {
                let mut in_turn = Vec::<Unit>::new();
                less.fold(unit).iter().for_each(|&unit| in_turn.extend(more.fold(unit).iter()));
                assert_eq!(in_turn, *more.fold(unit), "U+{unit:04X}");
            }
        }
    }

    #[test]
    fn the_manual_names_the_versions_of_unicode() {
        let manual = include_str!("../../docs/searching.md").replace('\n', " ");
        assert!(manual.contains(env!("UNICODE_VERSIONS")), "{}", env!("UNICODE_VERSIONS"));
    }
}
