//! What an affix file says about its Hunspell dictionary.

use crate::one_file::gzip;
use crate::support::Scratch;

/// The keys of the dictionary `stems` beside `affixes`, if building it warns with all of `parts`.
#[track_caller]
fn keys(affixes: &[u8], stems: &[u8], parts: &[&str]) -> String {
    let scratch = Scratch::new();
    scratch.write("x.aff", affixes);
    scratch.write("x.dic", [b"9\n", stems].concat());
    scratch.run("build x.dic -o out").warns(parts);
    scratch.run("list out").text()
}

#[test]
fn forbidden_words_are_skipped_however_flags_are_written() {
    let utf8 = |affixes: &str, good: &str, bad: &str| {
        (format!("SET UTF-8\r\n{affixes}\r\n").into_bytes(), Vec::from(good), Vec::from(bad))
    };
    for (affixes, good, bad) in [
        utf8("FORBIDDENWORD d", "AD", "Ad"),
        utf8("FORBIDDENWORD\tFw # wrong\nFLAG long", "aFwb", "AbFw"),
        utf8("FLAG num\nFORBIDDENWORD 6", "16,61", "10,6,2"),
        utf8("FLAG UTF-8\nFORBIDDENWORD é", "èa", "aé"),
        utf8("FORBIDDENWORD 1\nAF 2\nAF 2B # 1\nAF A1 # 2", "1", "2"),
        utf8("FLAG long\nAF 2\nAF AaFw\nAF aFwb\nFORBIDDENWORD Fw", "2", "1"),
        utf8("FLAG num\nAF 2\nAF 1,12\nAF 3,2\nFORBIDDENWORD 2", "1", "2"),
        (b"SET ISO8859-2\nFORBIDDENWORD \xb3".into(), b"\xb1".into(), b"A\xb3".into()),
        (b"FLAG long\nFORBIDDENWORD \xe9w".into(), b"a\xe9wb".into(), b"\xe8a\xe9w".into()),
        (b"SET UTF-8\nAF 2\nAF \xe8\nAF \xe9\nFORBIDDENWORD \xe9".into(), b"1".into(), b"2".into()),
    ] {
        let stems = [b"good/", &*good, b" po:d\nbad/", &bad, b"\tpo:noun\nplain\n"].concat();
        assert_eq!(keys(&affixes, &stems, &["1 forbidden word was skipped"]), "good\nplain\n");
    }
}

#[test]
fn an_affix_file_without_an_encoding_means_latin_1() {
    assert_eq!(keys(b"TRY abc\n", b"caf\xe9/S\n", &["Hunspell"]), "café\n");
    assert_eq!(keys(b"TRY abc\n", "żółw\n".as_bytes(), &["line 2", "no SET"]), "żółw\n");
}

#[test]
fn either_file_may_be_compressed() {
    let affixes = b"SET ISO8859-2\nFORBIDDENWORD !\n";
    for (name, bytes) in [("pl.v1.aff", affixes.to_vec()), ("pl.v1.aff.gz", gzip(affixes))] {
        let scratch = Scratch::new();
        scratch.write("pl.v1.dic.gz", gzip(b"2\n\xbf\xf3\xb3w/A\nrzulw/!\n"));
        scratch.write(name, bytes);
        scratch.run("build pl.v1.dic.gz -o out").warns(&["Hunspell"]);
        assert_eq!(scratch.run("list out").text(), "żółw\n");
    }
    let scratch = Scratch::new();
    scratch.pipe("build - --format hunspell -o out", "1\na/!\n").warns(&["without its .aff"]);
}

#[test]
fn stems_that_are_not_words_are_skipped() {
    let affixes = b"SET UTF-8\nNEEDAFFIX h\nONLYINCOMPOUND o\n";
    let stems = b"Arbeit/P\narbeits/ho\nfug/o\nhaus/h\nhaus/S\n";
    assert_eq!(keys(affixes, stems, &["need an affix", "3 in all"]), "Arbeit\nhaus\n");
}

#[test]
fn stems_are_converted_to_their_written_form() {
    let affixes = "SET UTF-8\nOCONV 5\nOCONV \u{1109}\u{1161} 사\nOCONV \u{1105}\u{1161} 라\n\
        OCONV \u{1105}\u{1161}\u{11b7} 람\nOCONV _x X\nOCONV y_ Y\n";
    let stems = "\u{1109}\u{1161}\u{1105}\u{1161}\u{11b7}/10\nxyxy\n";
    assert_eq!(keys(affixes.as_bytes(), stems.as_bytes(), &[]), "XyxY\n사람\n");
    assert_eq!(keys(b"SET ISO8859-1\nOCONV 1\nOCONV \xe6 ae\n", b"\xe6r\n", &[]), "aer\n");
}
