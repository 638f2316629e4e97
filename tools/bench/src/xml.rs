//! XML: sizes beside bzip2 and xz, and whole-process queries beside xmllint.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use colex::xml::XmlBuilder;

use crate::corpora;
use crate::measure::{colex_command, median, timed};
use crate::table::{self, grouped};

const ROUNDS: usize = 7;
/// Queries on kanjidic2.xml, from a path alone to a text that most values contain, and then some that
/// need the other axes or the plain evaluator.
const QUERIES: [&str; 14] = [
    r#"//character[literal="水"]/misc/stroke_count"#,
    r#"//character[misc/grade="1"][.//meaning="river"]/literal"#,
    r#"//character[contains(., "river")]"#,
    "//rmgroup/meaning[last()]",
    "//rmgroup/meaning",
    "//reading/@r_type",
    r#"//rmgroup/meaning[contains(., "river")]"#,
    r#"//literal[contains(., "水")]"#,
    r#"//dic_ref/@dr_type[contains(., "moro")]"#,
    r#"//rmgroup/meaning[contains(., "e")]"#,
    r#"//character[literal="水"]/following-sibling::character[1]"#,
    "//meaning[preceding-sibling::*[1][self::reading]]",
    "//character[count(.//meaning) > 20]",
    r#"//meaning[normalize-space() = "river"]"#,
];

pub fn run(data: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (mut sizes, mut times) = (Vec::new(), Vec::new());
    for name in ["kanjidic2.xml", "mime.xml"] {
        let path = corpora::fetch(data, name)?;
        let source = std::fs::read(&path)?;
        let (index, indexing) = timed(|| XmlBuilder::new(&source).build());
        let (archive, archiving) = timed(|| XmlBuilder::new(&source).build_archive());
        let index = index?;
        let archive = archive?;
        index.save(scratch.path().join(name))?;

        let (printed, dumping) = timed(|| index.unpack().map(|document| document.to_string()));
        let (restored, restoring) = timed(|| archive.unpack().map(|document| document.to_string()));
        let printed = printed?;
        let copy = scratch.path().join("copy.xml");
        ensure!(printed == restored?, "{name}: the index and the archive differ");
        std::fs::write(&copy, printed)?;
        let canonical = |path: &Path| output(Command::new("xmllint").arg("--c14n").arg(path));
        ensure!(canonical(&copy)? == canonical(&path)?, "{name} did not come back");

        let packed =
            |tool| output(Command::new(tool).arg("-9c").arg(&path)).map(|bytes| bytes.len());
        let bzip2 = packed("bzip2")?;
        let xz = packed("xz")?;
        let [index, archive] =
            [index.container(), archive.container()].map(|file| file.as_bytes().len());
        let mut row = vec![name.to_owned()];
        row.extend([source.len(), bzip2, xz, archive, index].map(|size| grouped(size as u64)));
        let ratios = [(archive, bzip2.min(xz)), (index, bzip2)];
        row.extend(ratios.map(|(ours, theirs)| format!("{:.2}", ours as f64 / theirs as f64)));
        sizes.push(row);
        let seconds =
            [indexing, dumping, archiving, restoring].map(|seconds| format!("{seconds:.2}"));
        times.push([name.to_owned()].into_iter().chain(seconds).collect());
    }
    let header = [
        "",
        "XML",
        "bzip2 -9",
        "xz -9",
        "archive",
        "index",
        "archive ÷ the smaller of those",
        "index ÷ bzip2",
    ];
    table::print("XML sizes (bytes)", &header, &sizes);
    let header = ["", "build index", "dump index", "build archive", "dump archive"];
    table::print("XML building and dumping (s)", &header, &times);
    queries(&corpora::fetch(data, "kanjidic2.xml")?, &scratch.path().join("kanjidic2.xml"))
}

fn queries(document: &Path, index: &Path) -> Result<()> {
    let mut rows = Vec::new();
    let printed = [QUERIES[0], "//rmgroup/meaning"].map(|query| (query, false));
    for (query, only_counts) in printed.into_iter().chain(QUERIES.map(|query| (query, true))) {
        let mut commands = [colex_command()?, Command::new("xmllint")];
        commands[0]
            .args(["xml", "query"])
            .arg(index)
            .arg(query)
            .args(only_counts.then_some("--count"));
        let expression = if only_counts { format!("count({query})") } else { query.to_owned() };
        commands[1].arg("--xpath").arg(expression).arg(document);

        let mut times = [const { Vec::new() }; 2];
        let mut answers = [const { String::new() }; 2];
        for _ in 0..ROUNDS {
            for (at, command) in commands.iter_mut().enumerate() {
                let (answer, seconds) = timed(|| output(command));
                answers[at] = String::from_utf8(answer?)?;
                times[at].push(seconds * 1e3);
            }
            ensure!(answers[0].trim() == answers[1].trim(), "{query}: colex and xmllint differ");
        }
        let nodes = if only_counts {
            answers[0].trim().parse()?
        } else {
            answers[0].lines().count() as u64
        };
        let [ours, theirs] = times.map(median);
        let mut row = vec![
            format!("{} `{query}`", if only_counts { "count" } else { "print" }),
            grouped(nodes),
        ];
        row.extend([ours, theirs, theirs / ours].map(|figure| format!("{figure:.1}")));
        rows.push(row);
    }
    let header = ["query", "nodes", "colex (ms)", "xmllint (ms)", "times faster"];
    table::print("Queries on kanjidic2.xml, as whole processes", &header, &rows);
    Ok(())
}

fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}
