//! The section `history`: what the writer learned on the way, and no query needs.

use crate::Result;
use crate::automaton::Automaton;
use crate::container::Fields;

#[derive(Clone, Copy)]
pub(crate) struct History {
    pub runs: u64,
    pub minimal_states: u64,
}

impl History {
    #[cfg(feature = "build")]
    pub fn write(self, out: &mut crate::container::FieldsMut) {
        out.u64(self.runs);
        out.u64(self.minimal_states);
    }

    pub fn read(fields: &mut Fields<'_>, automaton: &Automaton<'_>) -> Result<Self> {
        let runs = fields.at_most(automaton.states().max(1), "the number of runs")?;
        Ok(Self { runs, minimal_states: fields.at_most(runs, "the number of minimal states")? })
    }
}
