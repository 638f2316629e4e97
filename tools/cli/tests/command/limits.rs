//! The limits on a record, and on the memory for reading.

use std::io::Write;

use crate::one_file::{gzip, listing, refused, set};
use crate::support::Scratch;

#[test]
fn a_record_past_the_limit_is_refused_with_its_line_in_every_format() {
    let long = "x".repeat(1025);
    let lines = "x\n".repeat(600);
    for (name, text, options, place) in [
        ("a.txt", format!("a\n{long}\nb\n"), "", "line 2"),
        ("a.txt", format!("a\n{long}"), "--raw", "line 2"),
        ("a.nul", format!("a\0{long}\0"), "", "field 2"),
        ("a.tsv", format!("k\n{long}\n"), "--key k", "line 2"),
        ("a.csv", format!("k\n\n\"{lines}\"\n"), "--key k", "line 3: a quote may never be closed"),
        ("a.jsonl", format!("\"a\"\n\"{long}\"\n"), "", "line 2"),
        ("a.json", format!("[\"a\",\n{{\"key\":\n\"{long}\"}}]"), "", "line 2"),
        ("a.json", format!("[{}1]", "1,\n".repeat(2000)), "--key 1", "line 1"),
        ("a.dic", format!("1\n{long}\n"), "", "line 2"),
        ("hosts", format!("::1 {long}\n"), "--format hosts", "line 1"),
    ] {
        let parts = [place, "longer than 1 KiB", "--max-record"];
        refused(name, &text, &format!("{options} --max-record 1K"), &parts);
        refused(name, gzip(&text), &format!("{options} --memory 4K"), &parts);
    }
    assert_eq!(listing("a", format!("{long}\r\n"), "--max-record 1025B"), set(&[&long]));
    assert_eq!(listing("a", &long, "--memory 4K --max-record 2K"), set(&[&long]));
    let commas = format!("k{}\n", ",".repeat(70_000));
    refused("a.csv", commas, "--key 1 --header --max-record 1M", &["more than 65536 fields"]);
}

#[test]
fn a_collection_is_not_a_record() {
    let keys = Vec::from_iter((100..999).map(|number| number.to_string()));
    let expected = set(&Vec::from_iter(keys.iter().map(String::as_str)));
    let array = serde_json::to_string(&keys).unwrap();
    assert_eq!(listing("a.json", &array, "--max-record 100B"), expected);
    let wrapped = format!(r#"{{"other":{array},"keys":{array}}}"#);
    assert_eq!(listing("a.json", &wrapped, "--max-record 100B --records keys"), expected);
    refused("a.json", &wrapped, "--max-record 100B", &["--records"]);
}

#[test]
fn a_record_that_never_ends_is_refused_while_it_is_read() {
    for (options, start, filler) in [
        ("", "", "x"),
        ("--format csv --key 1 --header", "", "x"),
        ("--format csv --key k", "k\n\"", "x\n"),
        ("--json", "[[", "1,"),
    ] {
        let scratch = Scratch::new();
        let line = format!("build - -o out --memory 1M {options}");
        let mut child = scratch.command(&line).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(start.as_bytes()).unwrap();
        let filler = filler.repeat(1 << 16);
        assert!((0..100).any(|_| pipe.write_all(filler.as_bytes()).is_err()), "{options}");
        let stderr = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert!(stderr.contains("longer than 256 KiB"), "{stderr}");
    }
}

/// Returns a zstd frame with a window of 2^`power` bytes. After the key `a`, it has `blocks` blocks
/// of 128 KiB, each of which is one line of `#`.
fn zstd_frame(power: u8, blocks: usize) -> Vec<u8> {
    // A block starts with its length, its type, and whether it is the last.
    let header = |len: u32, kind: u32, last: u32| (len << 3 | kind << 1 | last).to_le_bytes();
    let mut frame = vec![0x28, 0xb5, 0x2f, 0xfd, 0, (power - 10) << 3];
    frame.extend([&header(2, 0, 0)[..3], b"a\n"].concat());
    for _ in 0..blocks {
        frame.extend([&header(1 << 17, 1, 0)[..3], b"#", &header(1, 0, 0)[..3], b"\n"].concat());
    }
    frame.extend(&header(0, 0, 1)[..3]);
    frame
}

#[test]
fn a_window_is_refused_only_once_it_outgrows_the_memory() {
    let options = "--memory 100M --raw --comment #";
    let parts = ["zstd", "window of 512 MiB", "25 MiB", "--memory 2048M"];
    refused("a.zst", zstd_frame(29, 210), options, &parts);
    assert_eq!(listing("a.zst", zstd_frame(29, 3).repeat(2), options), set(&["a"]));
    assert_eq!(listing("a.zst", zstd_frame(20, 210), options), set(&["a"]));

    let preset = lzma_rust2::XzOptions::with_preset(0);
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), preset).unwrap();
    encoder.write_all(b"a\n").unwrap();
    let mut small = encoder.finish().unwrap();
    // The header of the first block is made to name the window of `xz -9`.
    assert_eq!(small[12..16], [2, 0, 0x21, 1]);
    small[16] = 28;
    let checksum = crc32fast::hash(&small[12..20]);
    small[20..24].copy_from_slice(&checksum.to_le_bytes());
    assert_eq!(listing("a.xz", &small, options), set(&["a"]));

    // These chunks are stored as they are. Each has its type, its length less one, and one line.
    let chunk = |kind: u8| [&[kind, 0xff, 0xff][..], &[b'#'; 0xffff], b"\n"].concat();
    let large = [&small[..24], &chunk(1), &chunk(2).repeat(420)].concat();
    refused("a.xz", large, options, &["xz", "window of 64 MiB", "--memory 256M"]);
}

#[test]
fn a_zstd_file_may_start_with_any_skippable_frame() {
    for first in 0x50..=0x5f {
        let file = [&[first][..], b"*M\x18\x02\0\0\0ab", &zstd_frame(10, 0)].concat();
        assert_eq!(listing("a", file, ""), set(&["a"]));
    }
}

#[test]
fn a_conflict_has_its_lines_however_uneven_the_input_is() {
    let scratch = Scratch::new();
    // There are too many changes of step to keep in memory.
    scratch.write("a", format!("{}b\t1\n", "a\t1\na\t1\n\n".repeat(80_000)));
    scratch.write("b", "\nb\t2\n");
    scratch
        .run("build a b -o out --values u64 --memory 100M")
        .fails(&["b, line 2:", "in a, line 240001;"]);
    assert_eq!(scratch.names(), ["a", "b"]);
}
