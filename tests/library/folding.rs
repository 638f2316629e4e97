//! Ignoring case, accents and more, and whole words, in real scripts.

use colex::{Entries, Query, Set, SetBuilder};
use fastrand::Rng;
use proptest::prelude::*;

use crate::common;
use crate::exercise::text_model::Ignored;
use crate::query::{found, set};

/// Stretches of many scripts. Their letters are composed, as nearly all text has them.
const STRETCHES: [(char, char); 16] = [
    (' ', '~'),
    ('\u{a0}', '\u{24f}'),
    ('Ά', 'ӿ'),
    ('ء', 'ي'),
    ('ٱ', 'ۓ'),
    ('অ', 'হ'),
    ('ো', 'ৌ'),
    ('Ḁ', 'ῼ'),
    ('\u{200b}', '⁇'),
    ('℀', '↏'),
    ('ぁ', 'ゖ'),
    ('゠', 'ㆎ'),
    ('가', '갛'),
    ('하', '핳'),
    ('ﬀ', 'ﬗ'),
    ('！', 'ﾟ'),
];

/// A query without negation that is made from `key`, which therefore often meets it.
fn query_from(rng: &mut Rng, key: &[char]) -> Query {
    let at = rng.usize(..key.len());
    let [before, after] = [&key[..at], &key[at + 1..]].map(String::from_iter);
    let middle = key[at];
    let escaped = |text: &str| String::from_iter(text.chars().flat_map(|c| ['\\', c]));
    let in_hex = |text: &str| {
        String::from_iter(text.chars().map(|c| match u32::from(c) {
            number @ ..0x100 => format!(r"\x{number:02x}"),
            number => format!(r"\x{{{number:x}}}"),
        }))
    };
    let query = Query::new();
    match rng.u8(..14) {
        0 => query.contains(format!("{middle}{after}")),
        1 => query.starts_with(before),
        2 => query.ends_with(after),
        3 => query.prefix_of(format!("{before}{middle}{after}{middle}")),
        4 => query.suffix_of(format!("{middle}{before}{middle}{after}")),
        5 => query.glob(format!("{}?{}", escaped(&before), escaped(&after))),
        6 => query.glob(format!("*[\\{middle}]{}", escaped(&after))),
        7 => query.regex(format!("^{}.{}$", in_hex(&before), in_hex(&after))),
        8 => query.regex(format!("{}[{}]", in_hex(&before), in_hex(&middle.to_string()))),
        9 => {
            let bytes = format!("{middle}{after}").into_bytes();
            query.regex(format!(
                "(?-u){}",
                String::from_iter(bytes.iter().map(|byte| format!(r"\x{byte:02x}")))
            ))
        }
        10 => query.near(format!("{before}x{after}"), 1),
        11 => query.starts_near(format!("{before}{after}"), 1),
        12 => query.contains_near(format!("{before}x{after}"), 1),
        _ => query.equals(String::from_iter(key)),
    }
}

proptest! {
    #![proptest_config(common::seeded(150))]

    /// This needs no oracle, and so holds the library to no choice of its own.
    #[test]
    fn ignoring_more_never_loses_a_match(seed: u64) {
        use Ignored::{Accents, Both, Case, Loose, Nothing};
        let rng = &mut Rng::with_seed(seed);
        let mut letter = || rng.choice(STRETCHES).map(|(first, last)| rng.char(first..=last)).unwrap();
        // A wildcard that stood for an accent by itself would have nothing left to stand for.
        let is_accent = |c: &char| ('\u{483}'..='\u{487}').contains(c);
        let alphabet = Vec::from_iter(std::iter::repeat_with(&mut letter).filter(|c| !is_accent(c)).take(12));
        let mut key = || Vec::from_iter((0..rng.usize(1..6)).map(|_| *rng.choice(&alphabet).unwrap()));
        let keys = Vec::from_iter(std::iter::repeat_with(&mut key).take(60));
        let set = SetBuilder::from_iter(keys.iter().map(String::from_iter)).build().unwrap();
        for key in &keys[..10] {
            let query = query_from(rng, key);
            let found = Ignored::ALL.map(|ignored| found(&set, ignored.apply(query.clone())));
            prop_assert!(found[0].contains(&String::from_iter(key)), "{:?}", query);
            for (less, more) in [(Nothing, Case), (Nothing, Accents), (Case, Both), (Accents, Both), (Both, Loose)] {
                let lost = found[less as usize].iter().find(|key| !found[more as usize].contains(key));
                prop_assert_eq!(lost, None, "{:?} with {:?}", query, more);
            }
        }
    }
}

#[test]
fn a_syllable_is_one_character_composed_or_not() {
    let in_letters = "\u{1112}\u{1161}\u{11ab}";
    let keys = set(&["하", "한", in_letters, "한국", "কো", "ক\u{9c7}\u{9be}"]);
    let query = || Query::new().ignore_accents(true);
    assert_eq!(found(&keys, query().glob("?")), [in_letters, "하", "한"]);
    assert_eq!(found(&keys, query().glob("[한]")), [in_letters, "한"]);
    assert_eq!(found(&keys, query().regex(format!("^{in_letters}.$"))), ["한국"]);
    assert_eq!(found(&keys, query().prefix_of("한국")), [in_letters, "한", "한국"]);
    assert_eq!(found(&keys, query().contains("하")), ["하"]);
    assert_eq!(found(&keys, query().near("국", 1)), [in_letters, "하", "한", "한국"]);
    assert_eq!(found(&keys, query().glob("ক?")), ["ক\u{9c7}\u{9be}", "কো"]);
}

#[test]
fn an_escape_in_an_expression_is_a_character_unless_it_is_a_byte() {
    let keys =
        SetBuilder::from_iter([&b"cafe"[..], "café".as_bytes(), b"caf\xe9"]).build().unwrap();
    let count =
        |pattern| keys.find(&Query::new().ignore_accents(true).regex(pattern)).unwrap().count();
    assert_eq!(
        [r"caf\xe9", r"caf[\xe0-\xef]", r"(?-u)caf\xc3\xa9", r"(?-u:caf)\xe9"].map(count),
        [2; 4]
    );
    assert_eq!([r"(?-u)caf\xe9", r"caf(?-u:[\xe9])"].map(count), [1; 2]);
}

#[test]
fn vowel_signs_stay_and_tones_go() {
    let keys = set(&["ᨀ", "ᨀ\u{1a17}", "ꪀ", "ꪀ\u{aab2}", "ꪀ\u{aabf}", "ไม้", "мой", "が"]);
    let equal = |text| found(&keys, Query::new().ignore_accents(true).equals(text));
    assert_eq!(equal("ᨀ"), ["ᨀ"]);
    assert_eq!(equal("ꪀ"), ["ꪀ", "ꪀ\u{aabf}"]);
    assert_eq!([equal("ไม"), equal("мои"), equal("か")], [["ไม้"], ["мой"], ["が"]]);
}

#[test]
fn a_loose_query_finds_what_people_cannot_type() {
    let pairs = [
        ("giessen", "Gießen"),
        ("oeuvre", "œuvre"),
        ("aero", "Ærø"),
        ("diyarbakir", "Diyarbakır"),
        ("thorlakshofn", "Þorlákshöfn"),
        ("abc", "ＡＢＣ"),
        ("office", "oﬃce"),
        ("らじお", "ラジオ"),
        ("テレビ", "ﾃﾚﾋﾞ"),
        ("xi'an", "Xi’an"),
        ("hawai'i", "Hawaiʻi"),
        ("a-b", "a–b"),
        ("كتاب", "كتـــاب"),
        ("كتابي", "کتابی"),
        ("میخواهم", "می\u{200c}خواهم"),
    ];
    let keys = set(&pairs.map(|(_, key)| key));
    let loose = || Query::new().loose(true);
    for (typed, key) in pairs {
        assert_eq!(found(&keys, loose().equals(typed)), [key]);
        assert_eq!(found(&set(&[typed]), loose().equals(key)), [typed]);
        assert_eq!(found(&keys, Ignored::Both.apply(Query::new()).equals(typed)), [""; 0]);
    }
    // A match may start or end within a character, and then highlights all of it.
    let mut within = keys.find(&loose().contains("ice")).unwrap();
    assert_eq!(within.next_entry().unwrap().highlights().pop(), Some(1..6));
    assert_eq!(found(&keys, loose().glob("gie?en")), found(&keys, loose().glob("gie??en")));
}

fn occurrences(keys: &Set<'_>, text: &str, query: Query) -> Vec<String> {
    let scan = keys.scan(text, &query).unwrap().longest();
    scan.map(|found| text[found.range()].to_owned()).collect()
}

#[test]
fn a_scan_of_words_finds_no_part_of_one() {
    let keys = set(&["Ger", "York", "York Beach", "cafe", "東京", "C++", "서울"]);
    let words = || Query::new().whole_words(true);
    for query in [words(), words().loose(true)] {
        let found = |text| occurrences(&keys, text, query.clone());
        assert_eq!(
            found("Germany, Ger. York Beachfront (York Beach)"),
            ["Ger", "York", "York Beach"]
        );
        assert_eq!(found("私は東京都でC++をYorkと"), ["東京", "C++", "York"]);
        assert_eq!(found("서울특별시 éYork York2"), [""; 0]);
    }
    assert_eq!(occurrences(&keys, "cafe\u{301} cafe\u{301}s", words()), [""; 0]);
    assert_eq!(
        occurrences(&keys, "cafe\u{301} cafe\u{301}s", words().loose(true)),
        ["cafe\u{301}"]
    );
}

#[test]
fn affixes_reach_up_to_their_separator() {
    let hosts = set(&["", "pple.com", "apple.com", ".com", "com"]);
    let found = hosts.affixes(&Query::new().boundary(".").suffix_of("x.apple.com")).unwrap();
    assert_eq!(Vec::from_iter(found.key_strings().flatten()), ["com", ".com", "apple.com"]);
    let routes = set(&["/api", "/api/", "/api/user", "/api/users", "/api/users/42"]);
    let found = routes.affixes(&Query::new().boundary("/").prefix_of("/api/users")).unwrap();
    assert_eq!(Vec::from_iter(found.key_strings().flatten()), ["/api", "/api/", "/api/users"]);
}

#[test]
fn what_is_ignored_hides_no_boundary() {
    let keys = set(&["ads.test", "/api/", "ـها"]);
    let loose = || Query::new().loose(true);
    for host in ["x.\u{200b}ads.test", "x\u{200b}.ads.test", "x．ads．test"] {
        assert_eq!(found(&keys, loose().boundary(".").suffix_of(host)), ["ads.test"], "{host}");
    }
    assert_eq!(found(&keys, loose().boundary("/").prefix_of("/api/\u{ad}x")), ["/api/"]);
    let mentions = |text| keys.scan(text, &loose().whole_words(true)).unwrap().count();
    assert_eq!(["ـها", "a ـها", "aـها"].map(mentions), [1, 1, 0]);
}

#[test]
fn a_boundary_needs_a_separator_and_outlasts_words_that_are_turned_off() {
    let keys = set(&["pple.com"]);
    for query in [Query::new().boundary(""), Query::new().loose(true).boundary("\u{200b}")] {
        assert!(keys.find(&query).unwrap_err().to_string().contains("needs a separator"));
    }
    let query = Query::new().boundary(".").whole_words(false).suffix_of("apple.com");
    assert!(found(&keys, query).is_empty());
}
