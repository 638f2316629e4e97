//! What each character folds to. These are all the rules that there are.

use any_ascii::any_ascii_char;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{
    canonical_combining_class, decompose_canonical, decompose_compatible,
};
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};
use unicode_script::{Script, UnicodeScript};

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

/// What people type in place of a character, where no crate's data says so.
const TYPED_AS: &[(char, &str)] = &[
    // The minus sign and the slash of fractions.
    ('\u{2212}', "-"),
    ('\u{2044}', "/"),
    // The wide backquote is a backquote, although it looks like a quote.
    ('\u{ff40}', "`"),
    // Host names take the ideographic full stop for a dot.
    ('\u{3002}', "."),
    // The marks that voice a kana are accents, also in their spacing and half-width forms.
    ('\u{309b}', ""),
    ('\u{309c}', ""),
    ('\u{ff9e}', ""),
    ('\u{ff9f}', ""),
    // The tatweel only stretches a word.
    ('\u{640}', ""),
    // Persian keyboards have a kaf and a yeh of their own.
    ('\u{6a9}', "\u{643}"),
    ('\u{6cc}', "\u{64a}"),
    // Alef maksura, teh marbuta and alef wasla are typed as the letters that they look like.
    ('\u{649}', "\u{64a}"),
    ('\u{629}', "\u{647}"),
    ('\u{671}', "\u{627}"),
];

/// Each katakana comes so far after its hiragana.
const KANA_DISTANCE: u32 = 0x60;

/// Whether `character` is a combining mark that words are compared without.
fn is_accent(character: char) -> bool {
    // Marks of these classes spell a sound of their own: the viramas, and vowels of Telugu, Thai,
    // Lao and Tibetan.
    const SOUNDS: [u8; 8] = [9, 84, 91, 103, 118, 129, 130, 132];
    // So do these vowel signs of Limbu, Buginese, Tai Viet and Kharoshthi, which share their classes
    // with accents. All other dependent vowels have the class 0.
    let is_vowel_sign = matches!(
        u32::from(character),
        0x193a | 0x1a17 | 0x1a18 | 0xaab0 | 0xaab2..=0xaab4 | 0xaab7 | 0xaab8 | 0xaabe | 0x10a0d
    );
    let class = canonical_combining_class(character);
    class != 0 && !SOUNDS.contains(&class) && !is_vowel_sign
}

fn without_stroke(character: char) -> char {
    let found = STROKED.binary_search_by_key(&character, |&(stroked, _)| stroked);
    found.map_or(character, |index| STROKED[index].1)
}

/// By Unicode's simple case folding.
pub fn without_case(character: char) -> char {
    let folded = unicode_case_mapping::case_folded(character);
    folded.and_then(|folded| char::from_u32(folded.get())).unwrap_or(character)
}

/// The components of `character` that are no accents.
pub fn without_accents(character: char) -> String {
    let mut components = String::new();
    decompose_canonical(character, |component| {
        if !is_accent(component) {
            components.push(without_stroke(component));
        }
    });
    components
}

pub fn without_both(character: char) -> String {
    without_accents(character).chars().map(without_case).collect()
}

/// What is left of `character` if all is ignored that people cannot or do not type.
///
/// It starts from [`without_both`], so whatever that makes equal stays equal.
pub fn loosely(character: char) -> String {
    let simplify = |component: char| match simpler(component) {
        Some(simpler) => simpler.chars().map(loosely).collect(),
        None => component.to_string(),
    };
    without_both(character).chars().map(simplify).collect()
}

/// What `character` has that [`loosely`] drops, but that a user can type on purpose: its accents,
/// and any letter that loses a stroke or is respelt in ASCII, such as `ø` or `ß`.
pub fn accents_of(character: char) -> String {
    let mut accents = String::new();
    if character.is_alphabetic() || is_accent(character) {
        decompose_compatible(character, |component| {
            let is_respelt = component.script() == Script::Latin && !component.is_ascii();
            if is_accent(component) {
                accents.push(component);
            } else if is_respelt || without_stroke(component) != component {
                accents.push(without_case(component));
            }
        });
    }
    accents
}

/// One step towards what is typed for `character`, which has no case and no accents left.
fn simpler(character: char) -> Option<String> {
    if character.is_ascii() {
        return None;
    } else if let Some((_, typed)) = TYPED_AS.iter().find(|&&(other, _)| other == character) {
        return Some(typed.to_string());
    } else if is_invisible(character) {
        return Some(String::new());
    } else if matches!(character, 'ァ'..='ヶ' | 'ヽ') {
        return char::from_u32(u32::from(character) - KANA_DISTANCE).map(String::from);
    }
    as_punctuation(character).or_else(|| compatible(character)).or_else(|| in_ascii(character))
}

/// Whether `character` is a format character or a Default_Ignorable_Code_Point. Those include joiners,
/// marks of direction, soft hyphens, fillers, and the selectors of a glyph's variants.
fn is_invisible(character: char) -> bool {
    let is_other_ignorable = matches!(
        u32::from(character),
        0x34f | 0x115f | 0x1160 | 0x17b4 | 0x17b5 | 0x180b..=0x180f | 0x2065 | 0x3164
            | 0xfe00..=0xfe0f | 0xffa0 | 0xfff0..=0xfff8 | 0xe0000..=0xe0fff
    );
    is_other_ignorable || character.general_category() == GeneralCategory::Format
}

/// The dash or the quote on a keyboard that `character` looks like.
fn as_punctuation(character: char) -> Option<String> {
    let may_be_a_quote = character.general_category_group() == GeneralCategoryGroup::Punctuation
        || character.script() == Script::Common;
    match any_ascii_char(character) {
        _ if character.general_category() == GeneralCategory::DashPunctuation => Some("-".into()),
        "'" | "`" if may_be_a_quote => Some("'".into()),
        "\"" if may_be_a_quote => Some("\"".into()),
        _ => None,
    }
}

/// The plain form of a ligature, or of a wide, small, styled or circled character.
fn compatible(character: char) -> Option<String> {
    let mut components = String::new();
    decompose_compatible(character, |component| components.push(component));
    if character.script() == Script::Hangul && character.is_alphabetic() {
        // A single Hangul letter decomposes to one that joins its neighbours in a syllable. So it stays
        // as it is, and its half-width form becomes the letter that has the same decomposition.
        let is_same = |letter: &char| letter.nfkd().eq(components.chars());
        let is_half_width = character >= '\u{ffa0}';
        return ('\u{3131}'..='\u{318e}').find(is_same).filter(|_| is_half_width).map(String::from);
    }
    (!components.starts_with(character)).then_some(components)
}

/// A Latin letter or a digit in those of ASCII.
fn in_ascii(character: char) -> Option<String> {
    let ascii = any_ascii_char(character);
    let is_wanted = character.script() == Script::Latin
        || character.general_category() == GeneralCategory::DecimalNumber;
    let is_a_word = !ascii.is_empty() && ascii.chars().all(|other| other.is_ascii_alphanumeric());
    (is_wanted && is_a_word).then(|| ascii.to_owned())
}
