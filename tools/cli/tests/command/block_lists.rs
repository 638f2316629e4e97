//! Block lists and hosts files.

use crate::support::Scratch;

/// Builds `list` with `options`, and returns its keys and its warnings.
fn read(list: impl AsRef<[u8]>, options: &str) -> (String, String) {
    let scratch = Scratch::new();
    let outcome = scratch.pipe(&format!("build - -o out {options}"), list);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    (scratch.run("list out").text().replace('\n', " "), outcome.stderr)
}

#[test]
fn every_notation_gives_the_bare_name() {
    let list = b"[Adblock Plus 2.0]\n! Title: caf\xe9\n# caf\xe9\na.test\n*.b.test\n.c.test\n||d.test^\n\
        ||e.test^$important\r\n  f.test.  # caf\xe9\n0.0.0.0 g.test h.test. #x\n127.0.0.1 localhost\n::1 ip6-loopback\n";
    let names = "a.test b.test c.test d.test e.test f.test g.test h.test ";
    assert_eq!(read(list, "--format domains"), (names.into(), String::new()));
}

#[test]
fn rules_that_a_set_cannot_express_are_counted_and_skipped() {
    let list = "a.test\n@@||b.test^\n||c.test/ads/\n/banner[0-9]/\nd.test##.ad\n||e.test^$script\nad*.test\nf g\n";
    let (keys, warnings) = read(list, "--format domains");
    assert_eq!(keys, "a.test ");
    for warning in [
        "line 2: skipped exceptions",
        "line 3: skipped paths",
        "4 in all",
        "line 5: skipped rules that hide",
        "line 6: skipped rules with options",
    ] {
        assert!(warnings.contains(warning), "{warnings}");
    }
}

#[test]
fn a_plain_build_of_a_block_list_names_the_format() {
    for rule in ["*.ads.test", "||ads.test^", "0.0.0.0 ads.test"] {
        let list = format!("a.test\n{rule}\n");
        assert!(read(&list, "").1.contains("line 2: this looks like a rule"), "{rule}");
        assert_eq!(read(&list, "--format lines").1, "");
    }
    assert_eq!(read("*.txt\n||\n", "").1, "");
}

#[test]
fn a_hosts_file_stores_only_names() {
    for (line, keys, warning) in [
        (&b"0.0.0.0 a.test,b.test\n"[..], "a.test b.test ", "comma"),
        (b"0.0.0.0 a.test ; old list\n", "a.test ", "semicolon"),
        (b"0.0.0.0 a.test http://b.test/\n", "a.test ", "not a host name"),
    ] {
        let (found, warnings) = read(line, "--format hosts");
        assert!(found == keys && warnings.contains(warning), "{found} {warnings}");
    }
}

#[test]
fn only_a_comment_may_have_bytes_of_another_encoding() {
    assert_eq!(
        read(b"0.0.0.0 a.test # caf\xe9\n", "--format hosts"),
        ("a.test ".into(), String::new())
    );
    assert_eq!(read(b"; caf\xe9\na\n", "--comment ;"), ("a ".into(), String::new()));
    let scratch = Scratch::new();
    for options in ["--format hosts", "--format domains", "--comment #"] {
        let outcome =
            scratch.pipe(&format!("build - -o out {options}"), b"#\n0.0.0.0 caf\xe9.test\n");
        outcome.fails(&["line 2", "not UTF-8", "--encoding"]);
    }
}
