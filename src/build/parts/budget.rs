//! How large the parts of a dictionary are, and how many are built at once.
//!
//! The *cost* of some entries is about the bytes of memory that building them takes. The cost of a
//! part depends on the options alone, so that the file does not depend on the cores.

use crate::build::input::Input;
use crate::flat::Extras;
use crate::graph::Part;
use crate::{BuildOptions, Kind};

/// An input is split if it costs more than this many trie nodes do. Its keys cost something too, so it
/// usually has about 12 million nodes then. Splitting a smaller one gains little, and takes more bytes.
const LARGEST_WHOLE_NODES: u64 = 16_000_000;
/// The same for one part. Its build stays mostly within the CPU's caches, and a broad query can decode it.
const LARGEST_PART_NODES: u64 = 4_500_000;
/// Without a limit on memory, no more parts than these are built at once. Reading the input could
/// not keep more threads busy.
const MOST_WORKERS: u64 = 8;

/// A quarter of the limit is left for reading the input: for a long record, or for the window
/// of a decompressor.
const LEFT_TO_THE_CALLER: u64 = 4;
/// The code and the stacks of a process take this much. Of a tiny limit they get only a twelfth.
const PROCESS_BYTES: u64 = 8 << 20;
const LEFT_TO_THE_PROCESS: u64 = 12;
/// The rest is measured in this unit, and the square root of that gives the number of shares:
/// 100 MB gives two, and 2 GB gives eight.
/// Larger parts make searches faster, and more shares can use more cores.
const SHARE_UNIT: u64 = 23 << 20;

/// The peak bytes of a build, for each trie node of keys that share nothing. That includes what the
/// allocator keeps of the memory that earlier stages have freed.
const NODE_BYTES: u64 = 56;
const RECORDS_NODE_BYTES: u64 = 72;
const IN_EDGES_NODE_BYTES: u64 = 80;
/// For each entry, and for each byte of its key. The next part's entries wait in memory too.
const ENTRY_BYTES: u64 = 40;
const KEY_BYTE_BYTES: u64 = 3;
/// A word index has up to one posting and several trie nodes for each byte of a key, and for each of
/// its values.
const WORD_INDEX_KEY_BYTE_BYTES: u64 = 120;
/// The same for a value.
const NUMBER_BYTES: u64 = 48;
const STRING_BYTES: u64 = 144;
const STRING_BYTE_BYTES: u64 = 6;
const TEXT_BYTE_BYTES: u64 = 12;

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// The bytes that there are to work with, or `u64::MAX` if there is no limit.
    pub usable: u64,
    /// The most that the whole input may cost, if it is to stay one part.
    pub largest_whole: u64,
    /// The most that one of several parts may cost.
    pub largest_part: u64,
    /// The parts that are built at once, which is also the most threads to use.
    pub workers: usize,
    node_bytes: u64,
    key_byte_bytes: u64,
    value_bytes: u64,
    value_byte_bytes: u64,
}

impl Budget {
    pub fn new(kind: Kind, options: &BuildOptions) -> Self {
        let (usable, shares) = options.memory.map_or((u64::MAX, MOST_WORKERS), |memory| {
            let process = PROCESS_BYTES.min(memory / LEFT_TO_THE_PROCESS);
            let usable = memory - memory / LEFT_TO_THE_CALLER - process;
            (usable, (usable / SHARE_UNIT).isqrt().max(2))
        });
        let threads = options.threads_for(usize::MAX);
        let workers = threads.min(usize::try_from(shares).unwrap_or(usize::MAX));
        let (value_bytes, value_byte_bytes) = match kind {
            Kind::Set => (0, 0),
            Kind::BytesMap => (STRING_BYTES, STRING_BYTE_BYTES),
            Kind::TextMap => (STRING_BYTES, TEXT_BYTE_BYTES),
            _ => (NUMBER_BYTES, 0),
        };
        let node_bytes = match options.extras() {
            Extras::NONE => NODE_BYTES,
            Extras { in_edges: false, .. } => RECORDS_NODE_BYTES,
            _ => IN_EDGES_NODE_BYTES,
        };
        let cost_of = |nodes: u64| (nodes * node_bytes).min(usable / shares);
        // `autocomplete` is quicker with few parts, so only a limit on memory makes its index count.
        let index_counts = options.has_word_index() && options.memory.is_some();
        Self {
            usable,
            largest_whole: if options.is_one_part() {
                u64::MAX
            } else {
                cost_of(LARGEST_WHOLE_NODES)
            },
            largest_part: cost_of(LARGEST_PART_NODES),
            workers,
            node_bytes,
            key_byte_bytes: KEY_BYTE_BYTES + u64::from(index_counts) * WORD_INDEX_KEY_BYTE_BYTES,
            value_bytes,
            value_byte_bytes,
        }
    }

    /// A part that costs less than this is joined to its neighbour when a merge rebuilds it.
    pub fn smallest_part(&self) -> u64 {
        self.largest_part / 5
    }

    /// The cost at which a part is split off. It leaves room to grow, so that an update seldom has to
    /// split a part, and what is left over by a split is never too small.
    pub fn usual_part(&self) -> u64 {
        self.largest_part - self.smallest_part()
    }

    /// Whether `input` would stay one part even if its keys shared nothing.
    pub fn surely_keeps_whole(&self, input: &Input) -> bool {
        let cost =
            |(key, value): (&[u8], _)| self.key_cost(key, key.len()) + self.value_cost(value);
        input.entries().map(cost).fold(0, u64::saturating_add) <= self.largest_whole
    }

    /// The least that rebuilding `part` would cost. The lengths of its keys and values are not known.
    pub fn least_cost_of(&self, part: &Part<'_>) -> u64 {
        let nodes = part.keys.automaton.summary.trie_nodes.saturating_mul(self.node_bytes);
        let entries = part.values.len().saturating_mul(ENTRY_BYTES + self.value_bytes);
        let strings = (part.bounds.file.len() as u64).saturating_mul(self.value_byte_bytes);
        nodes.saturating_add(entries).saturating_add(strings)
    }

    /// The memory with which a part may be decoded in order to read it back. A limit leaves none.
    pub fn temporary_memory(&self) -> usize {
        if self.usable == u64::MAX { usize::MAX } else { 0 }
    }

    /// Whether parts with this `cost` in all may be built at once. The last value of a
    /// part may take it a little past its share, which is no reason to wait.
    pub fn allows(&self, cost: u64) -> bool {
        const SPARE_FRACTION: u64 = 32;
        cost <= self.usable.saturating_add(self.usable / SPARE_FRACTION)
    }

    /// What an entry's `key` adds to the cost of building its part, given the trie nodes that it adds.
    pub fn key_cost(&self, key: &[u8], new_nodes: usize) -> u64 {
        ENTRY_BYTES + new_nodes as u64 * self.node_bytes + key.len() as u64 * self.key_byte_bytes
    }

    pub fn value_cost(&self, value: &[u8]) -> u64 {
        self.value_bytes + value.len() as u64 * self.value_byte_bytes
    }
}
