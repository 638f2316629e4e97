//! The last stage of a build: from the automaton to the sections of its file.

use super::join::join;
use super::numbered::Numbered;
use super::sortable::Sortable;
use super::{busiest, landmarks};
use crate::BuildOptions;
use crate::Result;
use crate::automaton::{Automaton, Landmarks, SlotList, Summary, Symbol};
use crate::container::{ContainerWriter, Encoded, FieldsMut, Sections};
use crate::flat::Flat;
use crate::succinct::GammaInts;

/// Writes all sections of the keys. With `ids_required`, the file is of no use without its ids.
pub(super) fn encode(
    file: &mut ContainerWriter,
    sortable: &Sortable,
    summary: Summary,
    options: &BuildOptions,
    ids_required: bool,
) -> Result<()> {
    let numbered = Numbered::new(&sortable.graph, &sortable.order);
    // Without keys the root has no slot, and is not stored.
    let order = if summary.keys == 0 { &[] } else { &sortable.order[..] };
    let tuning = options.tuning();
    let ids = options.ids;
    let write_automaton = || {
        let (slots, sizes) = list_slots(&numbered, order);
        file.section("summary", |out| summary.write(out));
        for Encoded { name, encoding, bytes } in slots.sections(tuning.symbols)? {
            file.add(name, encoding, true, bytes);
        }
        if ids {
            let sizes = FieldsMut::collect(|out| GammaInts::write(out, &sizes));
            file.add("ids", Sections::FIRST_ENCODING, ids_required, sizes);
        }
        Ok(())
    };
    let choose_helpers = || {
        let load = tuning.landmark_load.filter(|_| ids);
        let marks = load.map_or(Vec::new(), |load| landmarks::choose(&numbered, load));
        let keys_or_edges = summary.keys.min(sortable.graph.all_edges().len() as u64);
        let room = tuning.record_bits.map(|bits| keys_or_edges * bits / 64);
        (marks, room.and_then(|room| busiest::records(&numbered, room, ids)))
    };
    let (written, (marks, records)): (Result<()>, _) =
        join(options.threads_for(order.len()) > 1, write_automaton, choose_helpers);
    written?;
    drop(numbered);
    if !marks.is_empty() {
        file.optional_section("marks", |out| Landmarks::write(out, order.len() as u64, &marks));
    }
    if let Some(records) = records {
        file.add(Flat::SECTION, Sections::FIRST_ENCODING, false, records);
    }
    let extras = file.read(|sections| options.extras().sections(&Automaton::read(sections)?))?;
    for Encoded { name, encoding, bytes } in extras {
        file.add(name, encoding, false, bytes);
    }
    file.optional_section("history", |out| sortable.history.write(out));
    Ok(())
}

/// The slots of the states in `order`, and the number of keys through each that is not its state's last.
fn list_slots(numbered: &Numbered<'_>, order: &[u32]) -> (SlotList, Vec<u64>) {
    let graph = numbered.graph;
    let mut starts = [0; 256];
    for edge in graph.all_edges().iter() {
        starts[usize::from(edge.label)] += 1;
    }
    crate::support::sorting::counts_to_starts(&mut starts);

    let mut slots = SlotList::default();
    let mut sizes = Vec::new();
    let mut targets = vec![0; graph.all_edges().len()];
    let mut next = starts;
    // Fetching a batch of states before using any lets their cache misses overlap.
    let mut batch = Vec::new();
    for states in order.chunks(256) {
        batch.extend(states.iter().map(|&state| (graph.accepts(state), graph.edges(state))));
        for (accepts, edges) in batch.drain(..) {
            slots.slot_counts.push(edges.len() as u16 + u16::from(accepts));
            if accepts {
                slots.symbols.push(Symbol::ACCEPT);
                if !edges.is_empty() {
                    sizes.push(1);
                }
            }
            for (index, edge) in edges.iter().enumerate() {
                let next = &mut next[usize::from(edge.label)];
                targets[*next] = edge.target;
                *next += 1;
                slots.symbols.push(Symbol::tree(edge.label));
                if index + 1 < edges.len() {
                    sizes.push(numbered.keys(edge.target));
                }
            }
        }
    }
    for target in targets.iter_mut() {
        *target = numbered.numbers[*target as usize];
    }

    // In sorted order, the tree edges are those that enter states 1, 2, 3 and so on.
    let mut next_state = 1;
    let is_tree = targets.iter().map(|&target| {
        let is_tree = target == next_state;
        next_state += u32::from(is_tree);
        is_tree
    });
    let is_tree: Vec<bool> = is_tree.collect();
    for symbol in &mut slots.symbols {
        if let Some(label) = symbol.label() {
            let next = &mut starts[usize::from(label)];
            if !is_tree[*next] {
                *symbol = Symbol::back(label);
            }
            *next += 1;
        }
    }
    let back_edges = targets.iter().zip(is_tree).filter(|&(_, is_tree)| !is_tree);
    slots.back_targets = back_edges.map(|(&target, _)| target).collect();
    (slots, sizes)
}
