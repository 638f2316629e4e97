//! Drawing the stored automaton.

use core::fmt;

use crate::automaton::{Automaton, PlainAutomaton, State, assign_chains};
use crate::succinct::Cpu;

/// The automaton in the DOT language.
pub(super) struct Graphviz<'d>(pub &'d Automaton<'d>);

/// The colours in Graphviz's scheme `set312`.
const COLOURS: u32 = 12;

impl fmt::Display for Graphviz<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph colex {{\n  rankdir=LR;\n  node [shape=circle, colorscheme=set312];")?;
        let Ok(graph) = PlainAutomaton::decode(self.0) else {
            return writeln!(f, "  label=\"The file is damaged.\";\n}}");
        };
        let chains = assign_chains(&graph);
        for (state, chain) in chains.iter().enumerate() {
            write!(f, "  {state} [peripheries={}", 1 + u8::from(graph.accepts(state)))?;
            if let Some(chain) = chain {
                let colour = chain % COLOURS + 1;
                write!(f, ", label=\"{state}\\nchain {chain}\", style=filled, fillcolor={colour}")?;
            }
            writeln!(f, "];")?;
            let open = self.0.open(Cpu::PORTABLE, State(state as u64));
            for (slot, &(label, target)) in
                (u64::from(graph.accepts(state))..).zip(graph.edges(state))
            {
                write!(f, "  {state} -> {target} [label=\"")?;
                match label {
                    b'"' | b'\\' => write!(f, "\\{}", char::from(label))?,
                    b'&' => f.write_str("&amp;")?,
                    b'!'..=b'~' => write!(f, "{}", char::from(label))?,
                    _ => write!(f, "\\\\x{label:02x}")?,
                }
                writeln!(
                    f,
                    "\"{}];",
                    if open.slot(slot).symbol.is_tree() { "" } else { ", style=dashed" }
                )?;
            }
        }
        writeln!(f, "}}")
    }
}
