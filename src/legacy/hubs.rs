//! The old section `shortcut`, whose *hubs* repeated the edges of the busiest states.
//!
//! Only the choice of states is taken over. Their records in the flat form are written from the
//! automaton, so that damage in this section can make queries slower but not wrong.

use alloc::{collections::BTreeMap, vec::Vec};

use crate::Result;
use crate::automaton::{Automaton, State};
use crate::container::{Fields, FieldsMut};
use crate::flat::{Flat, NewEdge, RecordWriter, Vertex};
use crate::succinct::{Cpu, PackedInts};

pub(super) const SECTION: &str = "shortcut";
/// The zero bytes after the last hub.
const PADDING: usize = 64;
/// The flags of a hub that holds a path.
const PATH_FLAGS: u8 = 0x20;

#[derive(Clone, Copy)]
enum Hub {
    /// It lists edges of its state.
    Fork,
    /// The state holds a path of this many edges, each from a state with one slot.
    Path(u8),
}

/// The section of records that takes the place of the hubs in `fields`.
pub(super) fn convert(fields: &mut Fields<'_>, automaton: &Automaton<'_>) -> Result<Vec<u8>> {
    let bytes = fields.blob()?;
    let table = PackedInts::read(fields)?;
    let sized = table.len().is_power_of_two() && table.len() <= bytes.len() as u64;
    fields.require(sized, "the table's length is not allowed")?;

    let hubs = list_hubs(bytes, automaton.states());
    let writer = RecordWriter::new(hubs.len());
    let mut records = HubRecords { automaton, hubs, writer, vertices: BTreeMap::new() };
    let root = records.write(State::ROOT);
    let mut shortcuts = Vec::new();
    for address in table.iter().filter(|&address| address != 0) {
        let hub = usize::try_from(address).ok().and_then(|address| bytes.get(address..));
        let Some(&state) = hub.and_then(<[u8]>::first_chunk) else { continue };
        let state = State(u32::from_le_bytes(state).into());
        let vertex = records.write(state);
        if vertex != state.into() {
            shortcuts.push((state, vertex));
        }
    }
    let records = records.writer.finish();
    let table_len = shortcuts.len().next_power_of_two();
    Ok(FieldsMut::collect(|out| Flat::write(out, &records, root, table_len, &shortcuts)))
}

/// The hubs in `bytes` that have an edge and belong to one of the `states`.
fn list_hubs(mut bytes: &[u8], states: u64) -> BTreeMap<State, Hub> {
    let mut hubs = BTreeMap::new();
    while bytes.len() > PADDING {
        let state = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        let len = bytes[4];
        let flags = bytes[5];
        let (hub, size) = match flags {
            PATH_FLAGS => (Hub::Path(len), usize::from(len) + 3),
            // Each edge has a label, an address and two counts.
            _ => (Hub::Fork, usize::from(len) * (4 + 2 * usize::from(flags % 16))),
        };
        if len > 0 && u64::from(state) < states {
            hubs.insert(State(state.into()), hub);
        }
        bytes = bytes.get(6 + size..).unwrap_or_default();
    }
    hubs
}

struct HubRecords<'a> {
    automaton: &'a Automaton<'a>,
    /// The hubs that have not been started on.
    hubs: BTreeMap<State, Hub>,
    writer: RecordWriter,
    /// The states whose records are written.
    vertices: BTreeMap<State, Vertex>,
}

/// A record that waits for those of its targets, which are still given as states.
struct WaitingRecord {
    state: State,
    stem: Vec<u8>,
    accepts: bool,
    edges: Vec<NewEdge>,
    /// The number of edges whose targets have been seen to.
    done: usize,
}

impl HubRecords<'_> {
    /// Writes the records of the hubs that can be reached from `state` through hubs, children
    /// first, and returns the vertex of `state`.
    fn write(&mut self, state: State) -> Vertex {
        let mut path = Vec::from_iter(self.draft(state));
        while let Some(draft) = path.last_mut() {
            if let Some(edge) = draft.edges.get(draft.done) {
                let target = edge.target.state();
                draft.done += 1;
                path.extend(self.draft(target));
            } else if let Some(WaitingRecord { state, stem, accepts, mut edges, .. }) = path.pop() {
                for edge in &mut edges {
                    edge.target = self.vertex(edge.target.state());
                }
                self.vertices.insert(state, self.writer.fork(&stem, accepts, &edges));
            }
        }
        self.vertex(state)
    }

    fn vertex(&self, state: State) -> Vertex {
        self.vertices.get(&state).copied().unwrap_or(state.into())
    }

    /// The record of `state`, if that has a hub which has not been started on.
    fn draft(&mut self, state: State) -> Option<WaitingRecord> {
        let automaton = self.automaton;
        let cpu = Cpu::detect();
        let stem_len = match self.hubs.remove(&state)? {
            Hub::Fork => 0,
            Hub::Path(len) => usize::from(len) - 1,
        };
        let mut stem = Vec::new();
        let mut fork = automaton.open(cpu, state);
        while stem.len() < stem_len && fork.len() == 1 {
            let slot = fork.slot(0);
            let Some(label) = slot.symbol.label() else { break };
            stem.push(label);
            fork = automaton.open(cpu, fork.target(slot));
        }

        let mut edges = Vec::new();
        let mut keys_before = 0_u64;
        let mut sizes = fork.sizes();
        for slot in (0..fork.len()).map(|index| fork.slot(index)) {
            if let Some(label) = slot.symbol.label() {
                edges.push(NewEdge { label, target: fork.target(slot).into(), keys_before });
            }
            keys_before =
                keys_before.saturating_add(sizes.as_mut().map_or(0, |sizes| sizes.read()));
        }
        let draft = WaitingRecord { state, stem, accepts: fork.accepts(), edges, done: 0 };
        (draft.edges.len() <= 256).then_some(draft)
    }
}
