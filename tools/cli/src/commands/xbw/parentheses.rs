//! Printing a tree in its parenthesis form: `(A(B(a))(C))`.

use std::cell::RefCell;
use std::fmt::{self, Write};

use anyhow::Result;

use crate::output::Output;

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
            for _ in depth..open {
                f.write_char(')')?;
            }
            f.write_char('(')?;
            escape(label, f)?;
            open = depth + 1;
        }
        for _ in 0..open {
            f.write_char(')')?;
        }
        Ok(())
    }
}

fn escape(label: &[u8], text: &mut fmt::Formatter<'_>) -> fmt::Result {
    let hex = |text: &mut fmt::Formatter<'_>, bytes: &[u8]| {
        for byte in bytes {
            write!(text, r"\x{byte:02x}")?;
        }
        Ok(())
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
