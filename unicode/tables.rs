//! Writing the tables. `src/fold/lists.rs` and `src/fold/words.rs` say how they are read.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{env, fs, io};

use unicode_normalization::char::compose;
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};
use unicode_script::{Script, UnicodeScript};

use crate::folding::{accents_of, loosely, without_accents, without_both, without_case};

/// The scripts that are written without spaces between their words.
const UNSPACED: [Script; 16] = [
    Script::Han,
    Script::Hiragana,
    Script::Katakana,
    Script::Bopomofo,
    Script::Yi,
    Script::Thai,
    Script::Lao,
    Script::Khmer,
    Script::Myanmar,
    Script::Tai_Le,
    Script::New_Tai_Lue,
    Script::Tai_Tham,
    Script::Tai_Viet,
    Script::Balinese,
    Script::Javanese,
    Script::Tangut,
];

/// All characters but those of the planes that are unused or private.
fn characters() -> impl Iterator<Item = char> {
    ('\0'..='\u{3ffff}').chain('\u{e0000}'..='\u{e0fff}')
}

/// Whether some folding may change `character`. That spares the rules most characters.
fn may_fold(character: char) -> bool {
    // The library takes Hangul syllables apart by itself, and the ideographs are what they are.
    let is_syllable = ('\u{ac00}'..='\u{d7a3}').contains(&character);
    let is_ideograph = matches!(
        u32::from(character),
        0x3400..=0x4dbf | 0x4e00..=0x9fff | 0x20000..=0x2f7ff | 0x30000..=0x3ffff
    );
    !is_syllable && !is_ideograph && !character.is_ascii_control()
}

pub fn write_all() -> io::Result<()> {
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    let mut lists = [const { Vec::new() }; 5];
    let mut pairs = BTreeSet::new();
    for character in characters().filter(|&character| may_fold(character)) {
        let itself = character.to_string();
        let case = without_case(character).to_string();
        let accents = without_accents(character);
        let both = without_both(character);
        let loose = loosely(character);
        let dropped = accents_of(character);
        // Each list has only what differs from the folding that it builds on.
        let steps = [
            (&case, &itself),
            (&accents, &itself),
            (&both, &accents),
            (&loose, &both),
            (&dropped, &String::new()),
        ];
        for (list, (folded, before)) in lists.iter_mut().zip(steps) {
            if folded != before {
                list.push(Vec::from_iter([character].into_iter().chain(folded.chars())));
            }
        }
        add_pairs(&accents, &mut pairs);
    }
    let names = ["case.bin", "accents.bin", "both.bin", "loose.bin", "dropped.bin"];
    let mut files = Vec::from_iter(names.into_iter().zip(lists.map(|list| differences(&list))));
    files.push(("pairs.rs", format!("{:?}", Vec::from_iter(pairs)).into()));
    files.push(("words.rs", word_classes().into()));
    for (name, bytes) in &files {
        fs::write(folder.join(name), bytes)?;
    }
    let fingerprint = fnv_hash(files.iter().flat_map(|(_, bytes)| bytes));
    fs::write(folder.join("fingerprint.rs"), fingerprint.to_string())?;

    let (case, ..) = unicode_case_mapping::UNICODE_VERSION;
    let (accents, ..) = unicode_normalization::UNICODE_VERSION;
    println!(
        "cargo::rustc-env=UNICODE_VERSIONS=Unicode {case} for case and Unicode {accents} for accents"
    );
    Ok(())
}

/// The 32-bit FNV-1a hash. Files store it, so unlike the standard library's hash it must never change.
fn fnv_hash<'b>(bytes: impl Iterator<Item = &'b u8>) -> u32 {
    bytes.fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// The bytes of a list of `lines`, as `src/fold/lists.rs` reads them.
fn differences(lines: &[Vec<char>]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut above: &[char] = &[];
    for line in lines {
        bytes.push(line.len() as u8);
        for (place, &character) in line.iter().enumerate() {
            let difference = character as i32 - above.get(place).map_or(0, |&above| above as i32);
            let mut number = (difference << 1 ^ difference >> 31).cast_unsigned();
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        }
        above = line;
    }
    bytes
}

/// Adds the steps by which `components` compose: two characters, and the one that they make.
fn add_pairs(components: &str, pairs: &mut BTreeSet<[u32; 3]>) {
    let mut components = components.chars();
    let Some(mut first) = components.next() else { return };
    for second in components {
        let Some(whole) = compose(first, second) else { return };
        pairs.insert([first, second, whole].map(u32::from));
        first = whole;
    }
}

/// The name of what `character` is to the words of a text.
fn word_class(character: char) -> &'static str {
    const ZERO_WIDTH_SPACE: char = '\u{200b}';
    let category = character.general_category();
    match character.general_category_group() {
        GeneralCategoryGroup::Mark => "Attached",
        _ if category == GeneralCategory::Format && character != ZERO_WIDTH_SPACE => "Attached",
        GeneralCategoryGroup::Letter | GeneralCategoryGroup::Number => {
            // The marks that lengthen or voice a kana belong to no one script.
            let is_kana_mark = matches!(character, 'ー' | 'ｰ' | 'ﾞ' | 'ﾟ');
            if is_kana_mark || UNSPACED.contains(&character.script()) {
                "Unspaced"
            } else {
                "Letter"
            }
        }
        _ => "Other",
    }
}

/// A Rust array with the first character of each run of one class.
fn word_classes() -> String {
    let mut runs = Vec::new();
    let mut last = "";
    for character in characters() {
        let class = word_class(character);
        if class != last {
            runs.push(format!("({}, Class::{class})", u32::from(character)));
        }
        last = class;
    }
    format!("[{}]", runs.join(", "))
}
