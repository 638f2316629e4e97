//! The checks of the input fuzz target, on seeded inputs.

use crate::exercise;

#[rustfmt::skip]
const TOKENS: &[&[u8]] = &[
    b"a", b"b", b"a,b\n", b"a\tb\n", b"1", b"-3", b" ", b",", b";", b"\t", b"|", b"\"", b"\"\"",
    b"\n", b"\n", b"\r", b"\r\n", b"\0", b"\xc3\xa9", b"\xff", b"\xff\xfe", b"\xef\xbb\xbf",
    b"sep=;\n", b"{\"key\":", b"{\"a\":\"x\",\"b\":2}\n", b"{\"base64\":\"/w==\"}", b"}", b"[", b"]",
    b"\\u", b"# ", b"\x80", b"/", b":", b"{", b"3\n", b"\x1f\x8b\x08",
    b"{\"a\":[", b"[1,2]", b"]}", b"::1 ", b"Z*M\x18\0\0\0\0",
];

#[test]
fn any_mixture_of_tokens_is_read_consistently() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..8000 {
        let mut data = vec![rng.u8(..), rng.u8(..) & rng.u8(..), rng.u8(..) & rng.u8(..)];
        for _ in 0..rng.usize(..14) {
            data.extend(TOKENS[rng.usize(..TOKENS.len())]);
        }
        let outcome = std::panic::catch_unwind(|| exercise::exercise(&data));
        assert!(outcome.is_ok(), "for b\"{}\"", data.escape_ascii());
    }
}

#[test]
fn any_mixture_of_brackets_is_a_tree_or_an_error() {
    const PIECES: [&str; 14] =
        ["(", "(", ")", ")", "a", ",", ";", ":1", "'", "[", "]", " ", "\n", "\\"];
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let text =
            String::from_iter((0..rng.usize(..10)).map(|_| PIECES[rng.usize(..PIECES.len())]));
        exercise::exercise(&[&[252], text.as_bytes()].concat());
    }
}

#[test]
fn any_links_are_oriented_as_a_search_of_all_orientations_finds() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..3000 {
        let links = (0..rng.usize(..12)).map(|_| rng.u8(..));
        exercise::exercise(&Vec::from_iter([255].into_iter().chain(links)));
    }
}
