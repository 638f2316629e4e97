//! The busiest edges once more, uncompressed, so that a query takes them cheaply.
//!
//! They are the edges near the root, and those of the endings that many keys share. The states at
//! their ends are the *hubs*, each a small record. A *fork* lists some of its state's edges. A *run*
//! spells the unbranched path that starts at its state.

use alloc::vec::Vec;

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::keys::{Keys, Need, Node, common_prefix};
use crate::Result;
use crate::automaton::State;
use crate::container::Fields;
use crate::succinct::{Cpu, PackedInts, Verdict, ensure, partition_point};

/// The zero bytes after the last hub, which loads may run into.
const PADDING: usize = 64;
/// The bytes of a hub's address.
const ADDRESS: usize = 3;
const ACCEPTS: u8 = 0x10;
const RUN: u8 = 0x20;

/// After a fork's heading come its labels, and then for each an address, the number of keys before
/// that edge and the number through it. After a run's come its bytes, and then an address.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Heading {
    state: U32,
    /// The number of its edges or bytes.
    len: u8,
    /// [`ACCEPTS`] and [`RUN`], above the bytes in a number of keys: none if there are no ids.
    flags: u8,
}

/// A hub, from its heading on.
#[derive(Clone, Copy)]
pub(super) struct Hub<'a> {
    heading: &'a Heading,
    body: &'a [u8],
}

/// Where a string goes from a hub.
pub(super) enum Turn<'a> {
    Into(Hub<'a>),
    /// Along an edge that the hub lacks, if any, or not to the end of a run.
    Elsewhere,
    /// Out of the dictionary.
    Nowhere,
}

impl<'a> Hub<'a> {
    #[inline(always)]
    pub fn state(self) -> State {
        State(self.heading.state.get().into())
    }

    #[inline(always)]
    pub fn accepts(self) -> bool {
        self.heading.flags & ACCEPTS != 0
    }

    #[inline(always)]
    pub fn prefetch(self, cpu: Cpu) {
        cpu.prefetch(self.heading.as_bytes(), 0);
        cpu.prefetch(self.body, 63);
    }

    #[inline(always)]
    fn is_run(self) -> bool {
        self.heading.flags & RUN != 0
    }

    #[inline(always)]
    fn len(self) -> usize {
        self.heading.len.into()
    }

    #[inline(always)]
    fn width(self) -> usize {
        usize::from(self.heading.flags % 16)
    }

    /// A fork's labels, or a run's bytes.
    #[inline(always)]
    fn labels(self) -> &'a [u8] {
        self.body.get(..self.len()).unwrap_or_default()
    }

    /// Where the record of edge number `edge` starts in the body. A run has one.
    #[inline(always)]
    fn record(self, edge: usize) -> usize {
        self.len() + edge * (ADDRESS + 2 * self.width())
    }

    #[inline(always)]
    fn number(self, at: usize, bytes: usize) -> u64 {
        let word = self.body.get(at..at + 8).and_then(|word| word.first_chunk());
        word.map_or(0, |word| u64::from_le_bytes(*word)) & !u64::MAX.unbounded_shl(8 * bytes as u32)
    }

    #[inline(always)]
    fn address(self, edge: usize) -> usize {
        self.number(self.record(edge), ADDRESS) as usize
    }

    #[inline(always)]
    fn keys_before(self, edge: usize) -> u64 {
        self.number(self.record(edge) + ADDRESS, self.width())
    }

    #[inline(always)]
    fn keys_through(self, edge: usize) -> u64 {
        self.number(self.record(edge) + ADDRESS + self.width(), self.width())
    }

    fn size(self) -> usize {
        size_of::<Heading>() + self.record(if self.is_run() { 1 } else { self.len() })
    }

    /// The number of a fork's edge with `label`.
    #[inline(always)]
    fn edge(self, cpu: Cpu, label: u8) -> Option<usize> {
        let mut edge = cpu.equal_bytes(self.body.first_chunk()?, label).trailing_zeros() as usize;
        if edge == 64 && self.len() > 64 {
            edge = self.labels().binary_search(&label).ok()?;
        }
        (edge < self.len()).then_some(edge)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Shortcuts<'a> {
    /// The hubs, the root first.
    bytes: &'a [u8],
    /// A hash table from some states to the addresses of their hubs. Its length is a power of two.
    addresses: PackedInts<'a>,
}

/// Where `state` may be in a hash table of `len` entries.
#[inline(always)]
fn home(state: State, len: u64) -> u64 {
    state.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32 & (len - 1)
}

impl<'a> Shortcuts<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let (bytes, addresses) = (fields.blob()?, PackedInts::read(fields)?);
        let sized = addresses.len().is_power_of_two() && addresses.len() <= bytes.len() as u64;
        fields.require(sized, "the hash table's length is not allowed")?;
        Ok(Self { bytes, addresses })
    }

    #[inline(always)]
    fn at(&self, address: usize) -> Option<Hub<'a>> {
        let (heading, body) = Heading::ref_from_prefix(self.bytes.get(address..)?).ok()?;
        Some(Hub { heading, body })
    }

    #[inline(always)]
    pub(super) fn root(&self) -> Option<Hub<'a>> {
        self.at(0)
    }

    /// The hub of `state`, if the hash table has it.
    #[inline(always)]
    pub(super) fn hub(&self, state: State) -> Option<Hub<'a>> {
        self.at(self.addresses.get(home(state, self.addresses.len())) as usize)
            .filter(|hub| hub.state() == state)
    }

    /// Takes from `hub` what `rest` starts with, and updates `node` but for its state.
    #[inline(always)]
    pub(super) fn turn(
        &self,
        cpu: Cpu,
        hub: Hub<'a>,
        rest: &mut &[u8],
        node: &mut Node,
        need: Need,
    ) -> Turn<'a> {
        let (edge, taken) = if hub.is_run() {
            match common_prefix(hub.labels(), rest) {
                shared if shared == hub.len() && shared > 0 => (0, shared),
                shared if shared == rest.len() => return Turn::Elsewhere,
                _ => return Turn::Nowhere,
            }
        } else {
            let Some(edge) = rest.first().and_then(|&label| hub.edge(cpu, label)) else {
                return Turn::Elsewhere;
            };
            if need >= Need::Id {
                node.id = node.id.wrapping_add(hub.keys_before(edge));
            }
            if need == Need::All {
                node.keys = hub.keys_through(edge);
            }
            (edge, 1)
        };
        *rest = &rest[taken..];
        self.at(hub.address(edge)).map_or(Turn::Nowhere, Turn::Into)
    }

    /// Goes from `hub` towards its key number `rank`, if it has that edge. Appends the bytes on the
    /// way to `prefix`, and makes `rank` count from the hub that it returns.
    #[inline(always)]
    pub(super) fn towards(
        &self,
        hub: Hub<'a>,
        rank: &mut u64,
        prefix: &mut Vec<u8>,
    ) -> Option<Hub<'a>> {
        let labels = Some(hub.labels()).filter(|labels| !labels.is_empty())?;
        if hub.is_run() {
            prefix.extend_from_slice(labels);
            return self.at(hub.address(0));
        }
        let edge = partition_point(
            1..labels.len() as u64,
            #[inline(always)]
            |edge| hub.keys_before(edge as usize) <= *rank,
        ) as usize
            - 1;
        *rank = Some(rank.wrapping_sub(hub.keys_before(edge)))
            .filter(|&rest| rest < hub.keys_through(edge))?;
        prefix.push(labels[edge]);
        self.at(hub.address(edge))
    }

    /// Checks every hub against the automaton of `keys`, which is valid and has so many keys `below`
    /// each state.
    pub(super) fn verify(&self, cpu: Cpu, keys: &Keys<'_>, below: &[u64]) -> Verdict {
        let (mut addresses, mut end) = (Vec::new(), 0);
        while let Some(hub) = self.at(end).filter(|_| end + PADDING < self.bytes.len()) {
            addresses.push(end);
            end += hub.size();
        }
        ensure(
            self.bytes.get(end..) == Some(&[0; PADDING]),
            "the hubs are not followed by 64 zero bytes",
        )?;
        let hub = |address: usize| {
            addresses
                .binary_search(&address)
                .ok()
                .and(self.at(address))
                .ok_or("an address is not a hub's")
        };
        ensure(hub(0)?.state() == State::ROOT, "the first hub is not the root")?;
        self.addresses.iter().try_for_each(|address| hub(address as usize).map(drop))?;

        for &address in &addresses {
            let (here, automaton) = (hub(address)?, &keys.automaton);
            let start = Node { state: here.state(), id: 0, keys: 0 };
            let flags = if here.is_run() {
                here.heading.flags == RUN
            } else {
                here.heading.flags & !ACCEPTS <= 8
            };
            let known = start.state.0 < automaton.states()
                && here.accepts() == automaton.open(cpu, start.state).accepts();
            ensure(flags && known, "a hub disagrees with its state")?;
            if here.is_run() {
                let only_child = |node: Node, &label| {
                    keys.child(cpu, node, label)
                        .filter(|_| automaton.open(cpu, node.state).len() == 1)
                };
                let end = here.labels().iter().try_fold(start, only_child).map(|node| node.state);
                ensure(
                    here.len() > 0 && end == Some(hub(here.address(0))?.state()),
                    "a run disagrees with the automaton",
                )?;
                continue;
            }
            ensure(here.labels().is_sorted_by(|a, b| a < b), "a fork's labels do not ascend")?;
            for (edge, &label) in here.labels().iter().enumerate() {
                let child = keys
                    .child(cpu, start, label)
                    .ok_or("a fork has an edge that its state lacks")?;
                let counts = [here.keys_before(edge), here.keys_through(edge)];
                let counted =
                    !keys.has_ids() || counts == [child.id, below[child.state.0 as usize]];
                ensure(
                    counted && hub(here.address(edge))?.state() == child.state,
                    "a fork disagrees with the automaton",
                )?;
            }
        }
        Ok(())
    }
}

/// A hub, as the writer has it. Hubs name each other by number.
#[cfg(feature = "build")]
#[derive(Default)]
pub(crate) struct NewHub {
    pub state: State,
    pub accepts: bool,
    /// Whether back edges enter it. After one, a query looks for a hub.
    pub shared: bool,
    /// A run's bytes and the hub after them.
    pub run: Option<(Vec<u8>, usize)>,
    /// A fork's edges, by label: each also with its hub, and the keys before it and through it.
    pub edges: Vec<(u8, usize, [u64; 2])>,
}

#[cfg(feature = "build")]
impl Shortcuts<'_> {
    /// The most edges of a fork, and bytes of a run.
    pub const MAX_LEN: usize = u8::MAX as usize;
    /// All hubs together are smaller than this.
    pub const MAX_BYTES: u64 = 1 << (8 * ADDRESS);

    /// Writes `hubs`: the root, and then the busiest first.
    pub fn write(out: &mut crate::container::FieldsMut, hubs: &[NewHub]) {
        let (mut bytes, mut addresses, mut links) = (Vec::new(), Vec::new(), Vec::new());
        for hub in hubs {
            addresses.push(bytes.len());
            let largest = hub.edges.iter().flat_map(|edge| edge.2).max().unwrap_or(0);
            let width = crate::succinct::width_of(largest).div_ceil(8) as usize;
            let (labels, records, flags): (Vec<_>, Vec<_>, _) = match &hub.run {
                Some((run, target)) => (run.clone(), vec![(*target, [0; 2])], RUN),
                None => {
                    let (labels, records) = hub
                        .edges
                        .iter()
                        .map(|&(label, target, keys)| (label, (target, keys)))
                        .unzip();
                    (labels, records, width as u8 + ACCEPTS * u8::from(hub.accepts))
                }
            };
            bytes.extend(
                Heading { state: (hub.state.0 as u32).into(), len: labels.len() as u8, flags }
                    .as_bytes(),
            );
            bytes.extend(labels);
            for (target, keys) in records {
                links.push((bytes.len(), target));
                bytes.extend([0; ADDRESS]);
                keys.iter().for_each(|keys| bytes.extend(&keys.to_le_bytes()[..width]));
            }
        }
        for (at, target) in links {
            bytes[at..at + ADDRESS].copy_from_slice(&addresses[target].to_le_bytes()[..ADDRESS]);
        }
        bytes.extend([0; PADDING]);
        out.blob(&bytes);

        let shared = hubs.iter().zip(addresses).filter(|(hub, _)| hub.shared);
        let len = (2 * shared.clone().count()).next_power_of_two();
        let mut table = vec![0; len];
        // Of two states with one home, the busier stays.
        shared.rev().for_each(|(hub, address)| {
            table[home(hub.state, len as u64) as usize] = address as u64
        });
        PackedInts::write(out, table.iter().copied());
    }
}
