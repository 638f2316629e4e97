//! `colex xml`: XML indexes and archives.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use colex::Kind;
use colex::xml::{Query, XmlArchive, XmlBuilder, XmlIndex};

use crate::dictionary::FileArgs;
use crate::output::{Field, Output, OutputArgs};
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
        #[command(flatten)]
        file: FileArgs,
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
        #[command(flatten)]
        file: FileArgs,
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
    let name = || input::source::name(input);
    let source = read(input)?;
    let builder = XmlBuilder::new(&source);
    let builder = max_expansion.into_iter().fold(builder, XmlBuilder::max_expansion);
    if archive {
        files::save(builder.build_archive().with_context(name)?.container(), output)
    } else {
        files::save(builder.build().with_context(name)?.container(), output)
    }
}

/// The document's bytes, undecoded, because XML has its own way to name an encoding.
fn read(path: &Path) -> Result<Vec<u8>> {
    let (packed, mut bytes) = (input::source::open(path)?, Vec::new());
    let read =
        input::source::unpack(packed).and_then(|mut reader| Ok(reader.read_to_end(&mut bytes)?));
    read.map(|_| bytes).with_context(|| input::source::name(path))
}

fn query(file: &FileArgs, query: &Query, count: bool, form: OutputArgs) -> Result<bool> {
    let (container, file) = (file.open()?, &file.path);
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
    let printer = index.printer();
    let mut found = false;
    for node in index.find(query) {
        found = true;
        let xml = printer.display(node);
        // XML delimits itself, so its line breaks need neither escapes nor a warning.
        if form.json || form.null {
            out.record(&[("xml", Field::Bytes(xml.to_string().as_bytes()))])?;
        } else {
            out.line(xml)?;
        }
    }
    out.flush().map(|()| found)
}

fn dump(file: &FileArgs) -> Result<()> {
    let (container, file) = (file.open()?, &file.path);
    let document = match container.kind() {
        Kind::XmlArchive => XmlArchive::try_from(container).and_then(|archive| archive.unpack()),
        _ => XmlIndex::try_from(container).and_then(|index| index.unpack()),
    };
    let mut out = Output::new(OutputArgs::default());
    out.line(document.map_err(|error| files::in_file(file, error))?)?;
    out.flush()
}
