//! Drawing the stored automaton.

use core::fmt;

use crate::automaton::{Automaton, PlainAutomaton, State, assign_chains};
use crate::graph::Part;
use crate::succinct::Cpu;

/// The automata of some parts in the DOT language.
pub(super) struct Graphviz<'d>(pub &'d [Part<'d>]);

/// The colours in Graphviz's scheme `set312`.
const COLOURS: u32 = 12;

impl fmt::Display for Graphviz<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph colex {{\n  rankdir=LR;\n  node [shape=circle, colorscheme=set312];")?;
        let mut first_state = 0;
        for part in self.0 {
            draw(f, &part.keys.automaton, first_state)?;
            first_state += part.keys.automaton.states();
        }
        writeln!(f, "}}")
    }
}

/// Writes the states and edges of `automaton`, with its states numbered from `first`.
fn draw(f: &mut fmt::Formatter<'_>, automaton: &Automaton<'_>, first: u64) -> fmt::Result {
    let Ok(graph) = PlainAutomaton::decode(automaton) else {
        return writeln!(f, "  label=\"The file is damaged.\";");
    };
    let chains = assign_chains(&graph);
    for (state, chain) in chains.iter().enumerate() {
        let name = first + state as u64;
        write!(f, "  {name} [peripheries={}", 1 + u8::from(graph.accepts(state)))?;
        if let Some(chain) = chain {
            let colour = chain % COLOURS + 1;
            write!(f, ", label=\"{name}\\nchain {chain}\", style=filled, fillcolor={colour}")?;
        }
        writeln!(f, "];")?;
        let open = automaton.open(Cpu::PORTABLE, State(state as u64));
        for (slot, &(label, target)) in (u64::from(graph.accepts(state))..).zip(graph.edges(state))
        {
            write!(f, "  {name} -> {} [label=\"", first + target as u64)?;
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
    Ok(())
}
