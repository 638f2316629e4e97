//! Trees as text: `(A(B(a))(C))`.
//!
//! A label stands after its opening parenthesis, on one line. White space around it means nothing.

use std::cell::RefCell;
use std::fmt::{self, Write};

use anyhow::{Context, Result, anyhow, bail};
use colex::tree::{Tree, TreeBuilder};

use crate::input::Lines;
use crate::output::Output;

/// Reads one tree. Errors name the line and the column.
pub fn read(mut lines: Lines<'_>) -> Result<Tree<'static>> {
    let mut parser = Parser::default();
    while let Some(line) = lines.next_line()? {
        let mut rest = line;
        if let Err(error) = parser.line(&mut rest) {
            let column =
                String::from_utf8_lossy(&line[..line.len() - rest.len()]).chars().count() + 1;
            return Err(error.context(format!("{}, column {column}", lines.place())));
        }
    }
    if parser.awaits_label {
        parser.builder.open("").with_context(|| lines.place())?;
    }
    parser.builder.build().with_context(|| lines.place())
}

#[derive(Default)]
struct Parser {
    builder: TreeBuilder,
    /// Whether a `(` has been read whose node is not yet in the builder.
    awaits_label: bool,
    label: Vec<u8>,
}

impl Parser {
    /// On an error, `rest` starts at the fault.
    fn line(&mut self, rest: &mut &[u8]) -> Result<()> {
        loop {
            *rest = rest.trim_ascii_start();
            let Some((&next, after)) = rest.split_first() else { return Ok(()) };
            if std::mem::take(&mut self.awaits_label) {
                let start = *rest;
                self.read_label(rest)?;
                self.builder.open(&self.label).inspect_err(|_| *rest = start)?;
                continue;
            }
            match next {
                b'(' => self.awaits_label = true,
                b')' => _ = self.builder.close()?,
                _ => bail!("expected `(` or `)`: a label comes after its `(`, on one line"),
            }
            *rest = after;
        }
    }

    fn read_label(&mut self, rest: &mut &[u8]) -> Result<()> {
        self.label.clear();
        let mut kept = 0;
        while let Some(&next) = rest.first().filter(|byte| !b"()".contains(byte)) {
            let (byte, len) = if next == b'\\' { unescape(&rest[1..])? } else { (next, 1) };
            self.label.push(byte);
            if !next.is_ascii_whitespace() {
                kept = self.label.len();
            }
            *rest = &rest[len..];
        }
        self.label.truncate(kept);
        Ok(())
    }
}

/// The byte that a backslash and `after` stand for, and how many bytes they take.
fn unescape(after: &[u8]) -> Result<(u8, usize)> {
    let unknown =
        || anyhow!(r"unknown escape: use \(, \), \\, \n, \r, \t, \xHH or a backslash and a space");
    Ok(match *after {
        [byte @ (b'(' | b')' | b'\\' | b' '), ..] => (byte, 2),
        [b'n', ..] => (b'\n', 2),
        [b'r', ..] => (b'\r', 2),
        [b't', ..] => (b'\t', 2),
        [b'x', high, low, ..] => {
            let digit = |byte: u8| char::from(byte).to_digit(16).ok_or_else(unknown);
            ((digit(high)? * 16 + digit(low)?) as u8, 4)
        }
        _ => return Err(unknown()),
    })
}

/// Prints the tree whose nodes have these depths and labels in pre-order, on one line.
pub fn write<'a>(out: &mut Output, nodes: impl Iterator<Item = (u64, &'a [u8])>) -> Result<()> {
    out.line(Streamed(RefCell::new(nodes)))
}

/// Displays its nodes as they come, and so only once.
struct Streamed<I>(RefCell<I>);

impl<'a, I: Iterator<Item = (u64, &'a [u8])>> fmt::Display for Streamed<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = 0;
        for (depth, label) in &mut *self.0.borrow_mut() {
            (depth..open).try_for_each(|_| f.write_char(')'))?;
            f.write_char('(')?;
            escape(label, f)?;
            open = depth + 1;
        }
        (0..open).try_for_each(|_| f.write_char(')'))
    }
}

fn escape(label: &[u8], text: &mut fmt::Formatter<'_>) -> fmt::Result {
    let hex = |text: &mut fmt::Formatter<'_>, bytes: &[u8]| {
        bytes.iter().try_for_each(|byte| write!(text, r"\x{byte:02x}"))
    };
    let mut done = 0;
    for chunk in label.utf8_chunks() {
        for c in chunk.valid().chars() {
            done += c.len_utf8();
            match c {
                '(' | ')' | '\\' => write!(text, r"\{c}"),
                ' ' if done == 1 || done == label.len() => text.write_str(r"\ "),
                '\n' | '\r' | '\t' => write!(text, "{}", c.escape_default()),
                _ if c.is_control() => hex(text, &label[done - c.len_utf8()..done]),
                _ => text.write_char(c),
            }?;
        }
        hex(text, chunk.invalid())?;
        done += chunk.invalid().len();
    }
    Ok(())
}
