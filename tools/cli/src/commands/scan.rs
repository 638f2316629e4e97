//! `colex scan`.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader};

use anyhow::{Context, Result};
use colex::{Meter, Query};

use crate::file_args::{Dictionary, FileArgs};
use crate::folding::FoldingArgs;
use crate::output::{Field, Output, OutputArgs};
use crate::timeout::TimeoutArgs;

/// The most bytes of standard input that are read at once.
const CHUNK: usize = 1 << 16;
/// A larger file is never unpacked, because its records take several times its size in memory.
const MAX_UNPACKED: usize = 32 << 20;

#[derive(clap::Args)]
#[command(after_help = "\
Prints start, end, key and value for each place where a key occurs. Start and end count the bytes
of the text from 0, and the end is excluded.

Examples:
  colex scan places.colex 'from New York to Paris' --word --longest
  colex scan blocked.colex -i < server.log")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The text [default: the bytes of standard input]
    text: Option<OsString>,
    /// Print only the longest key at the leftmost start, and go on after its end
    #[arg(long)]
    longest: bool,
    /// Print only the keys that are whole words of the text, or several
    #[arg(long)]
    word: bool,
    #[command(flatten)]
    folding: FoldingArgs,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// Scans a text that comes in pieces.
struct Scanner<'a> {
    args: &'a Args,
    query: Query,
    meter: &'a Meter,
    dictionary: Dictionary,
    out: Output,
    /// The bytes of the text that have been dealt with, and those that have come since.
    scanned: u64,
    waiting: Vec<u8>,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    let out = Output::new(args.output);
    args.timeout.run(|meter| {
        let query = args.folding.query(meter).whole_words(args.word);
        let mut scanner =
            Scanner { args: &args, query, meter, dictionary, out, scanned: 0, waiting: Vec::new() };
        match &args.text {
            Some(text) => scanner.waiting.extend_from_slice(text.as_encoded_bytes()),
            None => scanner.read(BufReader::with_capacity(CHUNK, io::stdin().lock()))?,
        }
        scanner.scan(false)?;
        scanner.out.finish()
    })
}

impl Scanner<'_> {
    /// Scans `input` as it arrives, but for the bytes whose keys depend on where it ends.
    fn read(&mut self, mut input: impl BufRead) -> Result<()> {
        let file_len = self.dictionary.container().as_bytes().len();
        let mut may_unpack = file_len <= MAX_UNPACKED;
        let mut left_over = 0;
        loop {
            let piece = match input.fill_buf() {
                Ok([]) => return Ok(()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                piece => piece.context("cannot read standard input")?,
            };
            self.waiting.extend_from_slice(piece);
            let len = piece.len();
            input.consume(len);
            // A word may go on for many chunks, and is not worth reading again for each.
            if left_over > CHUNK && self.waiting.len() < 2 * left_over {
                continue;
            }
            self.scan(true)?;
            self.out.flush()?;
            left_over = self.waiting.len();
            // By now the scan has taken about as long as unpacking will.
            if may_unpack && self.scanned > file_len as u64 / 4 {
                self.dictionary = self.dictionary.unpack_as(colex::Preset::Balanced)?;
                may_unpack = false;
            }
        }
    }

    fn scan(&mut self, more_follows: bool) -> Result<()> {
        let mut scan = self.dictionary.scan(&self.waiting, &self.query)?;
        if self.args.longest {
            scan = scan.longest();
        }
        if more_follows {
            scan = scan.partial();
        }
        for found in &mut scan {
            let range = found.range();
            let entry = found.entry();
            let fields = [
                ("start", Field::Number(self.scanned + range.start as u64)),
                ("end", Field::Number(self.scanned + range.end as u64)),
                ("key", Field::Bytes(entry.key())),
            ];
            self.out.entries(&fields, entry.values().with_weights())?;
        }
        let position = scan.position();
        drop(scan);
        self.waiting.drain(..position);
        self.scanned += position as u64;
        Ok(self.meter.check()?)
    }
}
