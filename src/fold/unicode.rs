//! What characters fold to, by the Unicode Character Database, and the table that inverts that.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

use super::{Folded, Folding, Unit, Variant, Variants};
use crate::support::sorting::sort_rarely;

/// Unicode does not decompose a letter with a stroke. These are the Latin and Cyrillic letters that
/// it names "X WITH ... STROKE" or "X WITH ... BAR", each with its X, in order.
#[rustfmt::skip]
const STROKED: &[(char, char)] = &[
    ('Ø', 'O'), ('ø', 'o'), ('Đ', 'D'), ('đ', 'd'), ('Ħ', 'H'), ('ħ', 'h'), ('Ł', 'L'), ('ł', 'l'),
    ('Ŧ', 'T'), ('ŧ', 't'), ('ƀ', 'b'), ('Ɨ', 'I'), ('ƚ', 'l'), ('Ƶ', 'Z'), ('ƶ', 'z'), ('Ǥ', 'G'),
    ('ǥ', 'g'), ('Ⱥ', 'A'), ('Ȼ', 'C'), ('ȼ', 'c'), ('Ƚ', 'L'), ('Ⱦ', 'T'), ('Ƀ', 'B'), ('Ɇ', 'E'),
    ('ɇ', 'e'), ('Ɉ', 'J'), ('ɉ', 'j'), ('Ɍ', 'R'), ('ɍ', 'r'), ('Ɏ', 'Y'), ('ɏ', 'y'), ('ɟ', 'ȷ'),
    ('ɨ', 'i'), ('Ғ', 'Г'), ('ғ', 'г'), ('Ҝ', 'К'), ('ҝ', 'к'), ('Ҟ', 'К'), ('ҟ', 'к'), ('Ұ', 'Ү'),
    ('ұ', 'ү'), ('Ҹ', 'Ч'), ('ҹ', 'ч'), ('Ӿ', 'Х'), ('ӿ', 'х'), ('ᴓ', 'ᴑ'), ('ᵼ', 'ɩ'), ('ᵽ', 'p'),
    ('ᵿ', 'ʊ'), ('ẜ', 'ſ'), ('ẝ', 'ſ'), ('Ⱡ', 'L'), ('ⱡ', 'l'), ('Ᵽ', 'P'), ('ⱥ', 'a'), ('ⱦ', 't'),
    ('Ꜻ', 'Ꜹ'), ('ꜻ', 'ꜹ'), ('Ꝁ', 'K'), ('ꝁ', 'k'), ('Ꝃ', 'K'), ('ꝃ', 'k'), ('Ꝅ', 'K'), ('ꝅ', 'k'),
    ('Ꝉ', 'L'), ('ꝉ', 'l'), ('Ꝋ', 'O'), ('ꝋ', 'o'), ('Ꝑ', 'P'), ('ꝑ', 'p'), ('Ꝗ', 'Q'), ('ꝗ', 'q'),
    ('Ꝙ', 'Q'), ('ꝙ', 'q'), ('Ꝟ', 'V'), ('ꝟ', 'v'), ('Ꝥ', 'Þ'), ('ꝥ', 'þ'), ('Ꝧ', 'Þ'), ('ꝧ', 'þ'),
    ('Ꞓ', 'C'), ('ꞓ', 'c'), ('Ꞙ', 'F'), ('ꞙ', 'f'), ('Ꞡ', 'G'), ('ꞡ', 'g'), ('Ꞣ', 'K'), ('ꞣ', 'k'),
    ('Ꞥ', 'N'), ('ꞥ', 'n'), ('Ꞧ', 'R'), ('ꞧ', 'r'), ('Ꞩ', 'S'), ('ꞩ', 's'), ('Ꞹ', 'U'), ('ꞹ', 'u'),
    ('Ꟈ', 'D'), ('ꟈ', 'd'), ('Ꟊ', 'S'), ('ꟊ', 's'), ('Ꟍ', 'S'), ('ꟍ', 's'), ('ꬾ', 'ꬽ'), ('ꬿ', 'ɔ'),
    ('ꭁ', 'ᴔ'), ('ꭂ', 'ᴔ'), ('ꭄ', 'ꭃ'), ('𝼋', 'ʃ'),
];

/// No later character has a case, a decomposition or a combining class.
const LAST_FOLDED: char = '\u{2fa1f}';

/// Whether `character` is a combining mark that words are compared without.
fn is_accent(character: char) -> bool {
    // Marks of these classes spell a sound of their own: the viramas, and vowels of Telugu, Thai,
    // Lao and Tibetan. The other vowel signs of Indic scripts have the class 0.
    const SOUNDS: [u8; 8] = [9, 84, 91, 103, 118, 129, 130, 132];
    let class = canonical_combining_class(character);
    class != 0 && !SOUNDS.contains(&class)
}

fn without_stroke(character: char) -> char {
    let found = STROKED.binary_search_by_key(&character, |&(stroked, _)| stroked);
    found.map_or(character, |index| STROKED[index].1)
}

pub(super) fn fold(folding: Folding, character: char) -> Folded {
    let fold_case = |character: char| match unicode_case_mapping::case_folded(character) {
        Some(folded) if folding.case => folded.get(),
        _ => character.into(),
    };
    if !folding.accents {
        return fold_case(character).into();
    }
    let mut folded = Folded::default();
    decompose_canonical(character, |part| {
        if !is_accent(part)
            && let Some(unit) = folded.units.get_mut(usize::from(folded.len))
        {
            *unit = fold_case(without_stroke(part));
            folded.len += 1;
        }
    });
    folded
}

/// The inverse of one folding: from a unit to the characters that fold to it.
#[derive(Default)]
pub(super) struct Table {
    by_first_unit: BTreeMap<Option<Unit>, Variants>,
    /// The units that come after the first in what a character folds to.
    inner_units: BTreeSet<Unit>,
}

/// The table of `folding`. Its first use takes a few milliseconds.
pub(super) fn table(folding: Folding) -> &'static Table {
    static TABLES: [OnceLock<Table>; 4] = [const { OnceLock::new() }; 4];
    let index = 2 * usize::from(folding.case) + usize::from(folding.accents);
    TABLES[index].get_or_init(|| Table::new(folding))
}

impl Table {
    fn new(folding: Folding) -> Self {
        let mut table = Self::default();
        for unit in ('\0'..=LAST_FOLDED).map(Unit::from) {
            let folded = folding.fold(unit);
            if *folded != [unit] {
                let variants = table.by_first_unit.entry(folded.first().copied()).or_default();
                variants.all.push(Variant::new(unit, folded));
                table.inner_units.extend(folded.iter().skip(1));
            }
        }
        for (first, variants) in &mut table.by_first_unit {
            variants.all.extend(first.map(|unit| Variant::new(unit, unit.into())));
            sort_rarely(&mut variants.all, |variant| variant.unit);
            variants.first_bytes = variants.all.iter().map(|variant| variant.bytes()[0]).collect();
        }
        table
    }

    pub fn variants(&self, first: Option<Unit>) -> Option<&Variants> {
        self.by_first_unit.get(&first)
    }

    pub fn has_inside_a_character(&self, unit: Unit) -> bool {
        self.inner_units.contains(&unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CASE: Folding = Folding { case: true, accents: false };
    const ACCENTS: Folding = Folding { case: false, accents: true };
    const BOTH: Folding = Folding { case: true, accents: true };

    #[test]
    fn the_table_misses_no_character_and_folding_twice_changes_nothing() {
        for folding in [CASE, ACCENTS, BOTH] {
            for character in '\0'..=char::MAX {
                let folded = folding.fold(character.into());
                assert!(character <= LAST_FOLDED || *folded == [character.into()], "{character:?}");
                assert!(folded.iter().all(|&unit| *folding.fold(unit) == [unit]), "{character:?}");
            }
        }
    }

    #[test]
    fn ignoring_both_joins_whatever_ignoring_one_joins() {
        // The iota below a Greek letter is an accent, though its capital is a letter.
        for unit in ('\0'..=LAST_FOLDED).filter(|&c| c != '\u{345}').map(Unit::from) {
            for one in [CASE, ACCENTS] {
                let in_turn =
                    Vec::from_iter(one.fold(unit).iter().flat_map(|&u| BOTH.fold(u).to_vec()));
                assert_eq!(in_turn, *BOTH.fold(unit), "U+{unit:04X}");
            }
        }
    }

    #[test]
    fn the_stroked_letters_are_in_order() {
        assert!(STROKED.is_sorted());
    }
}
