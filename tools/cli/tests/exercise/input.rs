//! What must hold of the input layer for any bytes. A seeded test and the fuzz target share it.

pub mod gfa;

use std::io::{self, Read, Write};
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::{Compression, write::GzEncoder};

use crate::input::trees::{self, TreeFormat};
use crate::input::{self, Column, Delimiter, Format, Options};

type Records = Vec<Vec<Vec<u8>>>;

/// The first three bytes of `data` choose the options, and the rest is the file. The highest values
/// of the first stand for the formats of marisa, trees and graphs instead.
pub fn exercise(data: &[u8]) {
    match data {
        [250, recipe @ ..] => return gfa::exercise(recipe),
        [252 | 253, text @ ..] => return read_trees(text),
        [251, edits @ ..] => return read_marisa(edits),
        [254, text @ ..] => return drop(read_gfa(text)),
        [255, links @ ..] => return check_strands(links),
        _ => {}
    }
    let [format, flags, picks, file @ ..] = data else { return };
    let (options, columns) = choose(*format, *flags, *picks);
    let step = usize::from(format / 32) + 1;

    // A pipe may cut the bytes anywhere, and neither records nor messages may depend on where.
    // Only where damaged compressed data is noticed may.
    let whole = read(file, &options, &columns);
    let signatures = [&b"\x1f\x8b"[..], b"BZh", b"\xfd7z", b"\x28\xb5"];
    let is_skippable = matches!(file, [_, b'*', b'M', ..]);
    if !is_skippable && !signatures.iter().any(|signature| file.starts_with(signature)) {
        assert_eq!(read(Trickle(file, step), &options, &columns), whole);
        assert_eq!(read(&gzip(file)[..], &options, &columns), whole);
    }
    read_back(file, step);
}

fn choose(format: u8, flags: u8, picks: u8) -> (Options, Vec<Column>) {
    let formats = [
        Format::Lines,
        Format::Tsv,
        Format::Csv,
        Format::Jsonl,
        Format::Nul,
        Format::Json,
        Format::JsonObject,
        Format::Hunspell,
        Format::Hosts,
        Format::Domains,
    ];
    let encodings =
        ["latin-1", "shift_jis", "utf-16be"].map(|name| input::parse_encoding(name).unwrap());
    let delimiters =
        [Delimiter::Text(";"), Delimiter::Text("::"), Delimiter::Text(" "), Delimiter::Blanks];
    let options = Options {
        format: formats.get(usize::from(format % 32 % 11)).copied(),
        encoding: encodings.get(usize::from(flags & 7).wrapping_sub(5)).copied(),
        raw: flags & 7 == 4,
        header: flags >> 3 & 3 == 1,
        no_header: flags >> 3 & 3 == 2,
        quotes: flags >> 5 & 3 == 1,
        no_quotes: flags >> 5 & 3 == 2,
        delimiter: (flags >> 7 == 1).then_some(delimiters[usize::from(picks >> 6) % 3]),
        comment: Vec::from_iter((picks >> 6 == 3).then(|| "#".to_owned())),
        skip: (format / 32 == 1).into(),
        records: (format / 32 == 2)
            .then(|| ["a", ".", "a.1"][usize::from(picks) % 3].parse().unwrap()),
        max_record: std::num::NonZero::new(if format / 32 == 3 { 6 } else { 0 }),
        ..Options::default()
    };
    let pick = |bits: u8, name: &str| match bits & 3 {
        2 => Some(name.parse().unwrap()),
        1 if format / 32 == 4 => Some("2-".parse().unwrap()),
        3 => Some("2".parse().unwrap()),
        _ => None,
    };
    let mut columns = vec![Column::text("key", pick(picks, "a"))];
    match picks >> 4 & 3 {
        1 => columns.push(Column::text("value", pick(picks >> 2, "b"))),
        2 => columns.push(Column::number("value", pick(picks >> 2, "b"), input::NumberType::U64)),
        3 => columns.push(Column::text("value", pick(picks >> 2, "b")).taking_arrays()),
        _ if format / 32 == 5 => {
            columns.push(Column::text("alias", pick(picks >> 2, "b.c")).optional())
        }
        _ => {}
    }
    (options, columns)
}

/// Cuts `bytes` into pairs, writes them in each format that can carry them, and reads them back.
fn read_back(bytes: &[u8], step: usize) {
    let pairs: Records = (bytes.chunks(3 * step))
        .map(|pair| pair.split_at(1 + usize::from(pair[0]) % pair.len()))
        .map(|(key, value)| vec![key.to_vec(), value.to_vec()])
        .collect();
    let check = |file: &[u8], options: Options| {
        let columns = [Column::text("key", None), Column::text("value", None)];
        assert_eq!(read(file, &options, &columns).map(|read| read.0), Ok(pairs.clone()));
    };

    let mut csv = b"k;v\r\n".to_vec();
    let mut json = String::new();
    for pair in &pairs {
        for (field, end) in pair.iter().zip([&b"\";"[..], b"\"\r\n"]) {
            csv.push(b'"');
            csv.extend(field.split(|&byte| byte == b'"').collect::<Vec<_>>().join(&b"\"\""[..]));
            csv.extend(end);
        }
        let [key, value] = [&pair[0], &pair[1]].map(|field| match str::from_utf8(field) {
            Ok(text) => serde_json::json!(text),
            Err(_) => serde_json::json!({ "base64": BASE64_STANDARD.encode(field) }),
        });
        json += &format!("{}\n", serde_json::json!({ "key": key, "value": value }));
    }
    let table = Options { format: Some(Format::Csv), header: true, ..Options::default() };
    check(&csv, Options { raw: true, ..table });
    let jsonl = Options { json: true, ..Options::default() };
    check(json.as_bytes(), jsonl.clone());
    let utf16 = "\u{feff}".encode_utf16().chain(json.encode_utf16()).flat_map(u16::to_le_bytes);
    check(&utf16.collect::<Vec<_>>(), jsonl);
}

/// The records and the warnings, or the error.
fn read(
    file: impl Read,
    options: &Options,
    columns: &[Column],
) -> Result<(Records, Vec<String>), String> {
    let mut records = Vec::new();
    let warnings = input::read_from(Path::new("input"), file, options, columns, |record| {
        let _ = record.number(columns.len() - 1);
        records.push((0..columns.len()).map(|nth| record.bytes(nth).to_vec()).collect());
        Ok(())
    });
    warnings.map(|warnings| (records, warnings)).map_err(|error| format!("{error:#}"))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::none());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A reader that returns the given number of bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

/// Reads a marisa trie after `edits`, each of which is an offset of two bytes and a byte to put there.
fn read_marisa(edits: &[u8]) {
    let mut file = include_bytes!("../../../../tests/data/marisa/words.marisa").to_vec();
    for edit in edits.chunks_exact(3) {
        let at = usize::from(u16::from_le_bytes([edit[0], edit[1]])) % file.len();
        file[at] = edit[2];
    }
    match read(&file[..], &Options::default(), &[Column::text("key", None)]) {
        // Each key has a bit of the file to itself.
        Ok((records, _)) => assert!(records.len() <= 8 * file.len()),
        Err(error) => assert!(error.starts_with("input"), "{error}"),
    }
}

fn lines_of(text: &[u8]) -> anyhow::Result<input::Lines<'_>> {
    input::lines_from(Path::new("in"), text, &Options::default())
}

fn read_trees(text: &[u8]) {
    for format in [None, Some(TreeFormat::Parentheses), Some(TreeFormat::Penn)] {
        match lines_of(text).and_then(|lines| trees::read(Path::new("in.nwk"), lines, format)) {
            Ok((tree, _)) => tree.verify().unwrap(),
            Err(error) => assert!(error.to_string().starts_with("in"), "{error}"),
        }
    }
}

fn read_gfa(text: &[u8]) -> anyhow::Result<input::gfa::Graph> {
    input::gfa::read(lines_of(text)?)
}

/// Reads a graph of eight segments, in which each byte of `links` is a link between two strands.
fn check_strands(links: &[u8]) {
    let links =
        Vec::from_iter(links.iter().map(|&link| (usize::from(link / 16), usize::from(link % 16))));
    let field = |strand: usize| format!("{}\t{}", strand / 2, ["+", "-"][strand % 2]);
    let mut text = String::from_iter((0..8).map(|segment| format!("S\t{segment}\tA\n")));
    text.extend(links.iter().map(|&(from, to)| format!("L\t{}\t{}\t*\n", field(from), field(to))));
    let graph = read_gfa(text.as_bytes()).unwrap();

    // An orientation has a bit for each segment. It is consistent if every link joins two strands
    // that it has chosen, or two that it has not.
    let is_chosen = |bits: usize, strand: usize| bits >> (strand / 2) & 1 == strand % 2;
    let is_consistent = |&bits: &usize| {
        links.iter().all(|&(from, to)| is_chosen(bits, from) == is_chosen(bits, to))
    };
    let has_inversion = !(0..256).any(|bits| is_consistent(&bits));
    assert_eq!(graph.nodes.len() > 8, has_inversion);

    let both_ways =
        Vec::from_iter(links.iter().flat_map(|&(from, to)| [(from, to), (to ^ 1, from ^ 1)]));
    // Whether the edges are right if the nodes stand for these strands.
    let fits = |strands: &[usize]| {
        let edges =
            Vec::from_iter(graph.edges.iter().map(|&(from, to)| (strands[from], strands[to])));
        edges.iter().all(|edge| both_ways.contains(edge))
            && links.iter().all(|&(from, to)| {
                edges.contains(&(from, to)) || edges.contains(&(to ^ 1, from ^ 1))
            })
    };
    if has_inversion {
        let strand = |name: &[u8]| usize::from(name[0] - b'0') * 2 + usize::from(name[1] == b'-');
        assert!(fits(&Vec::from_iter(graph.nodes.iter().map(|(name, _)| strand(name)))), "{text}");
    } else {
        let strands =
            |bits: usize| Vec::from_iter((0..8).map(|segment| segment * 2 + (bits >> segment & 1)));
        assert!((0..256).filter(is_consistent).any(|bits| fits(&strands(bits))), "{text}");
    }
}
