//! Folding, against the Unicode data of ICU4X, which the library does not use.

use std::collections::BTreeMap;

use colex::{AutocompleteOptions, Query, Set, SetBuilder};
use icu_casemap::CaseMapper;
use icu_normalizer::ComposingNormalizer;
use icu_properties::CodePointSetData;
use icu_properties::props::{ChangesWhenNfkcCasefolded, DefaultIgnorableCodePoint};

use crate::exercise::text_model::Ignored;
use crate::query::{found, set};

fn is_ignorable(character: char) -> bool {
    CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
}

/// Returns the characters that NFKC_Casefold changes.
fn changing_characters() -> impl Iterator<Item = char> {
    let ranges = CodePointSetData::new::<ChangesWhenNfkcCasefolded>().iter_ranges();
    ranges.flatten().filter_map(char::from_u32)
}

/// Unicode defines it as these three steps, repeated until nothing changes.
fn nfkc_casefold(text: &str) -> String {
    let folded = CaseMapper::new().fold_string(text).replace(is_ignorable, "");
    let normalized = ComposingNormalizer::new_nfkc().normalize(&folded);
    if normalized == text { normalized.into() } else { nfkc_casefold(&normalized) }
}

fn is_newer_than_unicode_16(capital: char) -> bool {
    matches!(
        u32::from(capital),
        0xa7ce | 0xa7d2 | 0xa7d4 | 0xa7dd | 0xa7e2 | 0xab6c | 0xab6d
            | 0x16ea0..=0x16eb8 | 0x1df40..=0x1df7e
    )
}

/// Returns why `--loose` does not take `character` to equal its `mapping`, if that is on purpose.
/// The manual has the same list.
fn deliberate_difference(character: char, mapping: &str) -> Option<&'static str> {
    let is_hangul_letter = |letter| ('\u{1100}'..='\u{11ff}').contains(&letter);
    Some(match character {
        _ if mapping.chars().all(is_hangul_letter) => "a single Hangul letter joins no syllable",
        _ if mapping.ends_with('ι') => "the iota below a Greek letter is an accent",
        '゛' | '゜' => "a voicing mark is an accent",
        _ if mapping.starts_with(' ') || mapping.starts_with(['′', '‵']) => {
            "it is typed as a quote"
        }
        _ if is_newer_than_unicode_16(character) => "its case is newer than Unicode 16",
        _ => return None,
    })
}

#[test]
fn loose_queries_agree_with_nfkc_casefold_but_for_the_listed_differences() {
    let characters = Vec::from_iter(changing_characters());
    assert!(characters.len() > 10_000);
    let key_of = |character: char, text: &str| format!("{:x}<{text}>", u32::from(character));
    let keys = characters.iter().map(|&character| key_of(character, &character.to_string()));
    let keys = SetBuilder::from_iter(keys).build().unwrap();

    let mut differences = BTreeMap::<_, String>::new();
    for character in characters {
        let mapping = nfkc_casefold(&character.to_string());
        if found(&keys, Query::new().loose(true).equals(key_of(character, &mapping))).is_empty() {
            differences
                .entry(deliberate_difference(character, &mapping))
                .or_default()
                .push(character);
        }
    }
    assert_eq!(differences.get(&None), None, "{differences:#?}");
    assert!(
        differences.values().map(|all| all.chars().count()).sum::<usize>() < 300,
        "{differences:#?}"
    );
}

#[test]
fn no_ignorable_character_or_wide_full_stop_gets_a_host_past_a_block_list() {
    let blocked = set(&["ads.test"]);
    let hidden =
        changing_characters().filter(|&c| is_ignorable(c)).map(|c| format!("x.a{c}ds.test"));
    let dotted = "。｡．․﹒︒".chars().map(|dot| format!("x{dot}ads{dot}test"));
    for host in hidden.chain(dotted) {
        let query = Query::new().loose(true).boundary(".").suffix_of(&host);
        assert_eq!(found(&blocked, query), ["ads.test"], "{host:?}");
    }
}

#[test]
fn every_form_of_a_voicing_mark_finds_the_voiced_kana() {
    for typed in ["ﾊﾟﾝ", "ハ゜ン", "ハ\u{309a}ン", "ﾊﾞﾝ", "は゛ん"] {
        assert_eq!(found(&set(&["パン"]), Query::new().loose(true).equals(typed)), ["パン"]);
    }
}

#[test]
fn a_suffix_may_fold_to_more_units_than_the_longest_key_has_bytes() {
    for key in ["½", "ﷺ", "㍿"] {
        let query = Query::new().loose(true).suffix_of(format!("1{key}"));
        assert_eq!(found(&set(&[key]), query), [key]);
    }
}

/// Asserts that each kind of query for `character` finds it in `keys`.
fn assert_finds_itself(keys: &Set<'_>, character: char, with_automata: bool) {
    let text = &character.to_string();
    for ignored in Ignored::ALL {
        let query = || ignored.apply(Query::new()).range(&**text..=&**text);
        let mut queries = vec![
            query().equals(text),
            query().starts_with(text),
            query().ends_with(text),
            query().contains(text),
            query().prefix_of(format!("{text}1")),
            query().suffix_of(format!("1{text}")),
            query().whole_words(true).contains(text),
            query().boundary("/").suffix_of(format!("1/{text}")),
            query().glob(format!("\\{text}")),
        ];
        if with_automata {
            let regex = format!(r"^\x{{{:x}}}$", u32::from(character));
            queries.extend([query().near(text, 0), query().starts_near(text, 0)]);
            queries.extend([query().contains_near(text, 0), query().regex(regex)]);
        }
        for query in queries {
            assert!(keys.find(&query).unwrap().next().is_some(), "{query:?}");
        }
        // A key that folds to nothing occurs nowhere in a text.
        let is_ignored = keys.find(&query().equals("")).unwrap().next().is_some();
        assert!(is_ignored || keys.scan(text, &query()).unwrap().next().is_some(), "{character:?}");
    }
    if with_automata {
        assert_eq!(keys.typeahead(text, &Query::new()).unwrap().next().unwrap(), text.as_bytes());
        let mut results = keys.autocomplete(text, &AutocompleteOptions::new()).unwrap();
        assert!(results.any(|result| result.key() == text.as_bytes()), "{character:?}");
    }
}

#[test]
fn every_single_character_finds_itself() {
    // The characters that no folding changes are all alike, so a sample stands for them.
    let decomposes = |character: &char| {
        !icu_normalizer::DecomposingNormalizer::new_nfd().is_normalized(&character.to_string())
    };
    let accented = ('\0'..'\u{3400}').filter(decomposes).chain('\u{300}'..='\u{36f}');
    let changing = changing_characters().filter(|&character| character < '\u{e0100}');
    let characters =
        Vec::from_iter(changing.chain(accented).chain(('\0'..=char::MAX).step_by(997)));
    // Keys of one length make a dictionary whose longest key is no longer than any of them.
    for len in 1..=4 {
        let alike =
            Vec::from_iter(characters.iter().filter(|character| character.len_utf8() == len));
        for group in alike.chunks(50) {
            let keys =
                SetBuilder::from_iter(group.iter().map(ToString::to_string)).build().unwrap();
            for (number, &&character) in group.iter().enumerate() {
                assert_finds_itself(&keys, character, number % 5 == 0);
            }
        }
    }
}
