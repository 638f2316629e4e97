//! What `list` prints, `build` reads back: the same file, or a message.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::support::{Outcome, Scratch};

/// Builds `first` from `entries`, by way of base64.
fn build(scratch: &Scratch, entries: &[(&[u8], &[u8])], values: &str) {
    let line = |&(key, value): &(&[u8], &[u8])| {
        let [key, value] = [key, value]
            .map(|bytes| serde_json::json!({ "base64": BASE64_STANDARD.encode(bytes) }));
        format!("{}\n", serde_json::json!({ "key": key, "value": value }))
    };
    scratch
        .pipe(
            &format!("build - --json -o first {values}"),
            String::from_iter(entries.iter().map(line)),
        )
        .bytes();
}

/// Whether `list` piped into `build` gave the same file, and all that the two said.
fn round_trip(scratch: &Scratch, form: &str, values: &str) -> (bool, String) {
    let listed = scratch.run(&format!("list first {form}"));
    let built = scratch.pipe(&format!("build - -o second {form} {values}"), listed.stdout);
    let same = built.status == Some(0) && scratch.read("first") == scratch.read("second");
    (same, listed.stderr + &built.stderr)
}

#[test]
fn awkward_bytes_survive_or_are_reported() {
    let awkward: [&[u8]; 15] = [
        b"",
        b"a b",
        b"a\tb",
        b"a\nb",
        b"a\r",
        b"a\rb",
        b"\"a\",b",
        b"\\n",
        b"\x1b[0m",
        b"caf\xe9",
        b"a\0b",
        b"\xef\xbb\xbfa",
        b"\xff\xfea\x01",
        b"\xfe\xffab",
        b"\x1f\x8b",
    ];
    let scratch = Scratch::new();
    for bytes in awkward {
        for (entry, values) in [
            ((bytes, &b""[..]), ""),
            ((bytes, b"v"), "--values bytes"),
            ((b"k", bytes), "--values bytes"),
        ] {
            build(&scratch, &[entry], values);
            let case = format!("{} {values}", bytes.escape_ascii());
            assert_eq!(round_trip(&scratch, "--json", values), (true, String::new()), "{case}");
            let (same, said) = round_trip(&scratch, "-0", values);
            assert!(
                if bytes.contains(&0) {
                    said.contains("use --json")
                } else {
                    same && said.is_empty()
                },
                "{case}"
            );
            let (same, said) = round_trip(&scratch, "", values);
            assert!(!(same && said.contains("will not read back")), "{case}: {said}");
            assert!(
                same || said.contains("--json or -0") || said.contains("--raw"),
                "{case}: {said}"
            );
        }
    }
}

#[test]
fn every_form_carries_ordinary_entries() {
    let scratch = Scratch::new();
    for (input, values) in [
        ("b\na b\n川\n", ""),
        ("a\t0\nb\t18446744073709551615\n", "--values u64"),
        ("a\t\nb\tx\ty\n", "--values bytes"),
    ] {
        scratch.pipe(&format!("build - -o first {values}"), input).bytes();
        for form in ["", "--json", "-0"] {
            assert_eq!(
                round_trip(&scratch, form, values),
                (true, String::new()),
                "{form} {values}"
            );
        }
    }
}

#[test]
fn one_warning_covers_a_listing_which_stays_whole() {
    let scratch = Scratch::new();
    build(&scratch, &[(b"a\nb", b""), (b"c\nd", b""), (b"e", b"")], "");
    let Outcome { status, stdout, stderr } = scratch.run("list first");
    assert_eq!((status, &*stdout), (Some(0), &b"a\nb\nc\nd\ne\n"[..]));
    assert!(stderr.lines().count() == 1 && stderr.contains(r#"the key "a\nb" holds a line break"#));
}

#[cfg(unix)]
#[test]
fn arguments_need_not_be_utf8() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    let scratch = Scratch::new();
    scratch.pipe("build - -o out --raw", b"cafe\ncaf\xe9\n").bytes();
    let run =
        |line, argument| Outcome::of(scratch.command(line).arg(OsStr::from_bytes(argument)), b"");
    for (line, argument) in [
        ("get out", &b"caf\xe9"[..]),
        ("list out --prefix", b"caf\xe9"),
        ("list out --from", b"caf\x80"),
        ("prefixes out", b"caf\xe9s"),
        ("search out", b"\xe9"),
        ("search out --suffix", b"f\xe9"),
        ("search out --regex", b"f[\xe0-\xef]$"),
    ] {
        assert_eq!(run(line, argument).bytes(), b"caf\xe9\n", "{line}");
    }
    run("search out --fuzzy 1", b"caf\xe9").fails(&["UTF-8"]);
}
