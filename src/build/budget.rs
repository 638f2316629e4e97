//! Dividing a limit on memory among the parts that are built at once.
//!
//! The size of a part depends on the limit alone, so that the file does not depend on the cores.

use super::BuildOptions;
use crate::Kind;
use crate::flat::Extras;

/// One part in so many of the limit is left for reading the input: for a long record, or for the window
/// of a decompressor.
const LEFT_TO_THE_CALLER: u64 = 4;
/// The code and the stacks of a process take this much. Of a tiny limit they get only one part in so many.
const PROCESS_BYTES: u64 = 8 << 20;
const LEFT_TO_THE_PROCESS: u64 = 12;
/// The rest is divided into about the square root of so many units: 100 MB gives two shares, and
/// 2 GB gives eight. Larger parts make searches faster, and more shares can use more cores.
const SHARE_UNIT: u64 = 23 << 20;
/// A part of this cost stays far below the limit on trie nodes.
const LARGEST_PART: u64 = 64 << 30;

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
pub(super) struct Budget {
    /// The bytes that there are to work with.
    pub usable: u64,
    /// The most that building one part may cost.
    pub part_bytes: u64,
    /// The parts that are built at once, which is also the most threads to use.
    pub workers: usize,
    node_bytes: u64,
    key_byte_bytes: u64,
    value_bytes: u64,
    value_byte_bytes: u64,
}

impl Budget {
    pub fn new(memory: u64, kind: Kind, options: &BuildOptions) -> Self {
        let process = PROCESS_BYTES.min(memory / LEFT_TO_THE_PROCESS);
        let usable = memory - memory / LEFT_TO_THE_CALLER - process;
        let shares = (usable / SHARE_UNIT).isqrt().max(2);
        let threads = options.threads_for(usize::MAX);
        let workers = threads.min(usize::try_from(shares).unwrap_or(usize::MAX));
        let (value_bytes, value_byte_bytes) = match kind {
            Kind::Set => (0, 0),
            Kind::BytesMap => (STRING_BYTES, STRING_BYTE_BYTES),
            Kind::TextMap => (STRING_BYTES, TEXT_BYTE_BYTES),
            _ => (NUMBER_BYTES, 0),
        };
        Self {
            usable,
            part_bytes: (usable / shares).min(LARGEST_PART),
            workers,
            node_bytes: match options.extras() {
                Extras::NONE => NODE_BYTES,
                Extras { in_edges: false, .. } => RECORDS_NODE_BYTES,
                _ => IN_EDGES_NODE_BYTES,
            },
            key_byte_bytes: KEY_BYTE_BYTES
                + u64::from(options.has_word_index()) * WORD_INDEX_KEY_BYTE_BYTES,
            value_bytes,
            value_byte_bytes,
        }
    }

    /// Whether parts that have so much `cost` together may be built at once. The last value of a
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
