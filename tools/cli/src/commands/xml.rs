//! `colex xml`: XML indexes and archives.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use colex::xml::{Answer, Query, XmlArchive, XmlBuilder, XmlIndex};
use colex::{Kind, Meter};

use crate::file_args::FileArgs;
use crate::output::{self, Field, Output, OutputArgs};
use crate::timeout::TimeoutArgs;
use crate::{files, input};

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  colex xml build kanjidic2.xml -o kanji.colex
  colex xml query kanji.colex '//rmgroup/meaning[contains(., "river")]'
  colex xml dump kanji.colex"#)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Build a searchable index of a document, or an archive
    #[command(after_help = "\
Examples:
  colex xml build doc.xml -o doc.colex
  colex xml build doc.xml.gz -o doc.colex --archive
  colex xml build dblp.xml.gz --dtd dblp.dtd -o dblp.colex

The files that a document or a DTD names are never read. XHTML's entities are built in.")]
    Build(BuildArgs),
    /// Print the nodes that an XPath query selects, or its number, string or boolean
    #[command(after_help = r#"Examples:
  colex xml query doc.colex //book/title --text
  colex xml query doc.colex /shelf/book/@id --count
  colex xml query doc.colex '//book[author="Brontë"]/title[1]'
  colex xml query doc.colex '//book[contains(., "Eyre") and not(@lent)]'
  colex xml query doc.colex '(//book)[last()]/preceding-sibling::book[1]'
  colex xml query doc.colex 'sum(//book/@pages) div count(//book)'
  colex xml query feed.colex //a:entry/a:title --ns a=http://www.w3.org/2005/Atom
  colex xml query doc.colex -- '-count(//book)'    # a query that starts with a hyphen

A query is XPath 1.0, without variables, namespace:: and id(). Nodes come in document order.
Without --ns, names match as they are written, prefix included."#)]
    Query(QueryArgs),
    /// Print the document of an index or an archive, in UTF-8
    #[command(after_help = "Examples:\n  colex xml dump doc.colex > doc.xml")]
    Dump {
        #[command(flatten)]
        file: FileArgs,
    },
}

#[derive(clap::Args)]
struct BuildArgs {
    /// The document, which may be compressed, or - for standard input
    input: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the smaller form, which can be dumped but not queried
    #[arg(long)]
    archive: bool,
    /// A local copy of the external DTD; give it again for each file that this includes
    #[arg(long, value_name = "FILE")]
    dtd: Vec<PathBuf>,
    /// The limit on entity expansion [default: 1 MiB plus ten times the input]
    #[arg(long, value_name = "BYTES")]
    max_expansion: Option<u64>,
}

#[derive(clap::Args)]
struct QueryArgs {
    #[command(flatten)]
    file: FileArgs,
    /// An expression such as //a/b, //a[b="text"]/@c or count(//a)
    query: String,
    /// Bind a prefix of the query, and match all names by namespace; give it for each prefix
    #[arg(long = "ns", value_name = "PREFIX=URI", value_parser = parse_binding)]
    namespaces: Vec<(String, String)>,
    /// Print only how many nodes there are
    #[arg(short, long)]
    count: bool,
    /// Print the text within each node, without markup or escapes
    #[arg(long, conflicts_with = "count")]
    text: bool,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    form: OutputArgs,
}

pub fn run(args: Args) -> Result<bool> {
    match args.action {
        Action::Build(args) => build(&args).map(|()| true),
        Action::Query(args) => query(&args),
        Action::Dump { file } => dump(&file).map(|()| true),
    }
}

fn build(args: &BuildArgs) -> Result<()> {
    files::check_output(&args.output, &Vec::from_iter([&args.input].into_iter().chain(&args.dtd)))?;
    let dtds = args.dtd.iter().map(|path| read(path)).collect::<Result<Vec<_>>>()?;
    let source = read(&args.input)?;
    let mut builder = XmlBuilder::new(&source);
    for dtd in &dtds {
        builder = builder.dtd(dtd);
    }
    if let Some(bytes) = args.max_expansion {
        builder = builder.max_expansion(bytes);
    }
    let explain = |error: colex::Error| {
        let dtd = error.location().and_then(|location| location.dtd);
        let name = input::source::name(dtd.map_or(&args.input, |number| &args.dtd[number]));
        let hint = if error.to_string().contains("the external DTD") { " with --dtd" } else { "" };
        anyhow!("{name}: {error}{hint}")
    };
    if args.archive {
        files::save(builder.build_archive().map_err(explain)?.container(), &args.output)
    } else {
        files::save(builder.build().map_err(explain)?.container(), &args.output)
    }
}

/// A file's bytes, undecoded, because XML has its own way to name an encoding.
fn read(path: &Path) -> Result<Vec<u8>> {
    let packed = input::source::open(path)?;
    let mut bytes = Vec::new();
    let read =
        input::source::unpack(packed).and_then(|mut reader| Ok(reader.read_to_end(&mut bytes)?));
    read.map(|_| bytes).with_context(|| input::source::name(path))
}

fn parse_binding(binding: &str) -> Result<(String, String), &'static str> {
    let (prefix, uri) = binding.split_once('=').ok_or("write it as PREFIX=URI")?;
    Ok((prefix.into(), uri.into()))
}

fn parse_query(QueryArgs { query, namespaces, .. }: &QueryArgs) -> colex::Result<Query> {
    if namespaces.is_empty() {
        return Query::parse(query);
    }
    let namespaces = Vec::from_iter(namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri)));
    Query::parse_with_namespaces(query, &namespaces)
}

fn query(args: &QueryArgs) -> Result<bool> {
    let &QueryArgs { ref file, count, .. } = args;
    let query = parse_query(args)?;
    ensure!(
        query.selects_nodes() || !count,
        "--count counts nodes, and this query gives a number, a string or a boolean"
    );
    let container = file.open()?;
    let file = &file.path;
    ensure!(
        container.kind() != Kind::XmlArchive,
        "{}: an archive cannot be queried; build the file without --archive",
        file.display()
    );
    let index = XmlIndex::try_from(container).map_err(|error| files::in_file(file, error))?;
    for prefix in index.unused_prefixes(&query) {
        output::message(format_args!(
            "warning: no name in the document has the prefix `{prefix}`; to match by namespace, \
             add --ns {prefix}=URI"
        ));
    }
    args.timeout.run(|meter| answer(&index, &query.meter(meter), args, meter))
}

/// Prints the result of `query`, and returns whether it has one.
fn answer(index: &XmlIndex<'_>, query: &Query, args: &QueryArgs, meter: &Meter) -> Result<bool> {
    let &QueryArgs { count, text, form, .. } = args;
    let mut out = Output::new(form);
    if count {
        let count = index.count(query);
        meter.check()?;
        return out.count(count);
    } else if !query.selects_nodes() {
        let value = index.evaluate(query);
        meter.check()?;
        return print_value(&value, form, out).map(|()| true);
    }
    let printer = index.printer();
    let mut found = false;
    for node in index.find(query) {
        meter.check()?;
        found = true;
        // A node may span lines. That is expected, so it gets neither escapes nor a warning.
        match (text, form.json || form.null) {
            (false, false) => out.line(printer.display(node))?,
            (false, true) => {
                out.record(&[("xml", Field::Bytes(printer.display(node).to_string().as_bytes()))])?
            }
            (true, false) => out.line(printer.string_value(node))?,
            (true, true) => {
                out.record(&[("text", Field::Bytes(printer.string_value(node).as_bytes()))])?
            }
        }
    }
    out.flush().map(|()| found)
}

/// Prints a number, a string or a boolean.
fn print_value(answer: &Answer<'_>, form: OutputArgs, mut out: Output) -> Result<()> {
    let string = answer.to_string();
    let is_json_literal = match answer {
        // JSON has no number for NaN or infinity.
        Answer::Number(number) => number.is_finite(),
        Answer::Boolean(_) => true,
        _ => false,
    };
    if form.json && is_json_literal {
        out.line(format_args!(r#"{{"value":{string}}}"#))?;
    } else if form.json || form.null {
        out.record(&[("value", Field::Bytes(string.as_bytes()))])?;
    } else {
        out.line(string)?;
    }
    out.flush()
}

fn dump(file: &FileArgs) -> Result<()> {
    let container = file.open()?;
    let file = &file.path;
    let document = match container.kind() {
        Kind::XmlArchive => XmlArchive::try_from(container).and_then(|archive| archive.unpack()),
        _ => XmlIndex::try_from(container).and_then(|index| index.unpack()),
    };
    let mut out = Output::new(OutputArgs::default());
    out.line(document.map_err(|error| files::in_file(file, error))?)?;
    out.flush()
}
