//! Drawing the stored automaton.

use core::fmt;

use crate::automaton::{Automaton, State};
use crate::succinct::Cpu;

/// The automaton in the DOT language.
pub(super) struct Graphviz<'d>(pub &'d Automaton<'d>);

/// The colours in Graphviz's scheme `set312`.
const COLOURS: u64 = 12;

impl fmt::Display for Graphviz<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (automaton, cpu) = (self.0, Cpu::PORTABLE);
        writeln!(f, "digraph colex {{\n  rankdir=LR;\n  node [shape=circle, colorscheme=set312];")?;
        for state in 0..automaton.states() {
            let open = automaton.open(cpu, State(state));
            write!(f, "  {state} [peripheries={}", 1 + u8::from(open.accepts()))?;
            if let Some(chain) = automaton.chain(cpu, State(state)) {
                let colour = chain % COLOURS + 1;
                write!(f, ", label=\"{state}\\nchain {chain}\", style=filled, fillcolor={colour}")?;
            }
            writeln!(f, "];")?;
            for slot in (0..open.len()).map(|index| open.slot(index)) {
                let Some(label) = slot.symbol.label() else { continue };
                write!(f, "  {state} -> {} [label=\"", automaton.target(cpu, slot).0)?;
                match label {
                    b'"' | b'\\' => write!(f, "\\{}", char::from(label))?,
                    b'&' => f.write_str("&amp;")?,
                    b'!'..=b'~' => write!(f, "{}", char::from(label))?,
                    _ => write!(f, "\\\\x{label:02x}")?,
                }
                writeln!(f, "\"{}];", if slot.symbol.is_tree() { "" } else { ", style=dashed" })?;
            }
        }
        writeln!(f, "}}")
    }
}
