//! The things to look up: a command's arguments, or else the lines of standard input.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Context, Result};
use colex::Meter;
use colex::encoding::Encoding;

use crate::answer::Answer;
use crate::file_args::Dictionary;
use crate::input;
use crate::output::{Output, OutputArgs, excerpt};
use crate::timeout::TimeoutArgs;

/// How queries are read, and answers printed.
#[derive(clap::Args)]
pub struct QueryArgs {
    /// The text encoding of standard input [default: UTF-8]
    #[arg(long, value_name = "NAME", value_parser = input::parse_encoding)]
    encoding: Option<Encoding>,
    /// Take the bytes of standard input as they are
    #[arg(long, conflicts_with = "encoding")]
    raw: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl QueryArgs {
    /// Calls `answer` with batches of queries. It returns how many of them had an answer.
    /// Says whether there were queries and every one had an answer.
    pub fn answer_all(
        &self,
        arguments: &[OsString],
        mut answer: impl FnMut(&[&[u8]], &mut Output) -> Result<u64>,
    ) -> Result<bool> {
        let mut out = Output::new(self.output);
        let mut asked = 0;
        let mut answered = 0;
        let mut answer_batch = |batch: &[&[u8]]| {
            asked += batch.len() as u64;
            answered += answer(batch, &mut out)?;
            out.flush()
        };
        if arguments.is_empty() {
            self.read_batches(answer_batch)?;
        } else {
            answer_batch(&Vec::from_iter(arguments.iter().map(|key| key.as_encoded_bytes())))?;
        }
        Ok(asked > 0 && answered == asked)
    }

    /// Like [`answer_all`](Self::answer_all), for lookups in `dictionary`. The few that fit in
    /// `arguments` touch too few pages of its file for reading ahead to pay.
    pub fn look_up_all(
        &self,
        dictionary: &Dictionary,
        arguments: &[OsString],
        answer: impl FnMut(&[&[u8]], &mut Output) -> Result<u64>,
    ) -> Result<bool> {
        let answer_all = || self.answer_all(arguments, answer);
        if arguments.is_empty() {
            answer_all()
        } else {
            dictionary.container().without_read_ahead(answer_all)
        }
    }

    /// Calls `answer` with the query in `argument`, or else with each line of standard input. It
    /// says whether that query has an answer. The result is that of [`answer_all`](Self::answer_all).
    pub fn answer_each(
        &self,
        argument: Option<&OsStr>,
        timeout: TimeoutArgs,
        mut answer: impl FnMut(&[u8], &Meter, &mut Answer<'_>) -> Result<bool>,
    ) -> Result<bool> {
        let mut answer =
            |query: &[u8], to: &mut Answer<'_>| timeout.run(|meter| answer(query, meter, to));
        self.answer_all(argument.map(OsString::from).as_slice(), |batch, out| {
            let mut answered = 0;
            for &query in batch {
                let is_found = match argument {
                    Some(_) => answer(query, &mut Answer::new(out, None))?,
                    None => answer(query, &mut Answer::new(out, Some(query)))
                        .with_context(|| format!("the query \"{}\"", excerpt(query)))?,
                };
                answered += u64::from(is_found);
            }
            Ok(answered)
        })
    }

    /// A batch is what has arrived, so that a program can write a query and wait for its answer.
    fn read_batches(&self, mut each: impl FnMut(&[&[u8]]) -> Result<()>) -> Result<()> {
        let null = self.output.null;
        let options =
            input::Options { null, encoding: self.encoding, raw: self.raw, ..Default::default() };
        let mut lines = input::lines(Path::new("-"), &options)?;
        let mut bytes = Vec::new();
        let mut ranges = Vec::new();
        loop {
            match lines.next_line() {
                Ok(Some([])) if !null => {}
                Ok(Some(line)) => {
                    ranges.push(bytes.len()..bytes.len() + line.len());
                    bytes.extend_from_slice(line);
                }
                Ok(None) => return Ok(()),
                Err(error) => return Err(error).context(lines.location()),
            }
            if lines.is_drained() {
                each(&Vec::from_iter(ranges.drain(..).map(|range| &bytes[range])))?;
                bytes.clear();
            }
        }
    }
}
