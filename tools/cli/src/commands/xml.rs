//! `colex xml`: XML indexes and archives.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use colex::Kind;
use colex::xml::{Query, XmlArchive, XmlBuilder, XmlIndex};

use crate::files;
use crate::output::{Field, Output, OutputArgs};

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

External entities and DTDs are never read.")]
    Build {
        /// The document, which may be compressed with gzip, or - for standard input
        input: PathBuf,
        /// The file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// Write the smaller form, which can be dumped but not queried
        #[arg(long)]
        archive: bool,
        /// The limit on entity expansion [default: 1 MiB plus ten times the document]
        #[arg(long, value_name = "BYTES")]
        max_expansion: Option<u64>,
    },
    /// Print the elements or attributes that a path selects, in document order
    #[command(after_help = r#"Examples:
  colex xml query doc.colex //book/title
  colex xml query doc.colex /shelf/book/@id --count
  colex xml query doc.colex '//book/title[contains(., "Eyre")]'

Names match as written, prefix included. `contains` looks at an attribute's value or at an element's
own text, not at that of its descendants. Other XPath is refused."#)]
    Query {
        /// The index
        file: PathBuf,
        /// A path such as //a/b, /a/b or //a/@b, perhaps followed by [contains(., "text")]
        query: String,
        /// Print only how many there are
        #[arg(short, long)]
        count: bool,
        #[command(flatten)]
        form: OutputArgs,
    },
    /// Print the document of an index or an archive, in UTF-8
    #[command(after_help = "Examples:\n  colex xml dump doc.colex > doc.xml")]
    Dump {
        /// The index or the archive
        file: PathBuf,
    },
}

pub fn run(args: Args) -> Result<bool> {
    match args.action {
        Action::Build { input, output, archive, max_expansion } => {
            build(&input, &output, archive, max_expansion).map(|()| true)
        }
        Action::Query { file, query: text, count, form } => {
            query(&file, &text.parse()?, count, form)
        }
        Action::Dump { file } => dump(&file).map(|()| true),
    }
}

fn build(input: &Path, output: &Path, archive: bool, max_expansion: Option<u64>) -> Result<()> {
    files::check_output(output, &[input])?;
    let name = || match input.to_str() {
        Some("-") => "standard input".to_owned(),
        _ => input.display().to_string(),
    };
    let source = read(input).with_context(name)?;
    let builder = XmlBuilder::new(&source);
    let builder = max_expansion.into_iter().fold(builder, XmlBuilder::max_expansion);
    if archive {
        files::save(builder.build_archive().with_context(name)?.container(), output)
    } else {
        files::save(builder.build().with_context(name)?.container(), output)
    }
}

/// The document's bytes, undecoded, because XML has its own way to name an encoding.
fn read(input: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if input == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)?;
    } else {
        bytes = std::fs::read(input)?;
    }
    if bytes.starts_with(b"\x1f\x8b") {
        let packed = std::mem::take(&mut bytes);
        let mut decoder = flate2::read::MultiGzDecoder::new(&packed[..]);
        decoder.read_to_end(&mut bytes).context("the gzip data is damaged")?;
    }
    Ok(bytes)
}

fn query(file: &Path, query: &Query, count: bool, form: OutputArgs) -> Result<bool> {
    let container = files::open_container(file)?;
    ensure!(
        container.kind() != Kind::XmlArchive,
        "{}: an archive cannot be queried; build the file without --archive",
        file.display()
    );
    let index = XmlIndex::try_from(container).map_err(|error| files::in_file(file, error))?;
    let mut out = Output::new(form);
    if count {
        return out.count(index.count(query));
    }
    let (nodes, printer) = (index.find(query), index.printer());
    for &node in &nodes {
        let xml = printer.display(node);
        // XML delimits itself, so its line breaks need neither escapes nor a warning.
        if form.json || form.null {
            out.record(&[("xml", Field::Bytes(xml.to_string().as_bytes()))])?;
        } else {
            out.line(xml)?;
        }
    }
    out.flush().map(|()| !nodes.is_empty())
}

fn dump(file: &Path) -> Result<()> {
    let container = files::open_container(file)?;
    let document = match container.kind() {
        Kind::XmlArchive => XmlArchive::try_from(container).and_then(|archive| archive.unpack()),
        _ => XmlIndex::try_from(container).and_then(|index| index.unpack()),
    };
    let mut out = Output::new(OutputArgs::default());
    out.line(document.map_err(|error| files::in_file(file, error))?)?;
    out.flush()
}
