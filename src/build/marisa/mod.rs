//! Reading the keys out of a file of the marisa library, so that a dictionary can be built of them.
//!
//! It is public only so that the command and the bindings can use it, and may change in any release.
//!
//! A file is a row of tries. The first has the keys. An edge has one byte as its label, or else a
//! *link* to a longer one, which is a node of the next trie: the label is the path from there up to
//! that trie's root. The links of the last trie are offsets into plain bytes, its *tail*.
//!
//! ```text
//! file   "We love Marisa." NUL | trie
//! trie   shape | ends | links | low bytes | high bits | tail | tail's ends | next trie | cache | 8 bytes
//! ```
//!
//! The format has no checksum, so a changed label just gives another key. Everything else is checked
//! as it is used, and the file's own indexes and caches are not used at all.

mod vectors;

use vectors::{Bits, Numbers, Reader, damaged};

use crate::{Error, Result};

/// The bytes that every file starts with.
pub const SIGNATURE: &[u8] = b"We love Marisa.\0";

/// In the maps of the Python package marisa-trie, this byte stands between a key and its value.
pub const VALUE_SEPARATOR: u8 = 0xff;

/// The most tries that marisa writes.
const MOST_TRIES: usize = 127;

/// The keys of a marisa file, in the order in which marisa lists them.
pub struct Keys<'a> {
    tries: Vec<Trie<'a>>,
    longest_key: usize,
    /// The current key, and its node.
    key: Vec<u8>,
    node: usize,
    /// For each node on the path to the current key, the children that are still to be visited.
    path: Vec<Children>,
    /// The keys that it has returned.
    returned: usize,
}

struct Children {
    nodes: std::ops::Range<usize>,
    /// The bytes of the key that lead to their parent.
    depth: usize,
}

/// Nodes are numbered level by level, and the root is 0.
struct Trie<'a> {
    /// The bits 1 and 0, and then for each node a 1 for each child and a 0.
    shape: Bits<'a>,
    /// For each node, whether a key ends there, and whether the edge into it has a link.
    ends: Bits<'a>,
    links: Bits<'a>,
    /// For each node, its label or the low byte of its link. For each link, its other bits.
    low_bytes: &'a [u8],
    high_bits: Numbers<'a>,
    /// Its labels end with NUL, unless there is a bit for each byte that says where they end.
    tail: &'a [u8],
    tail_ends: Bits<'a>,
}

impl<'a> Keys<'a> {
    /// Opens `file`. A key of more than `longest_key` bytes will be an error: the tries share their
    /// labels, so a small file can stand for a key of any length.
    pub fn new(file: &'a [u8], longest_key: usize) -> Result<Self> {
        let (keys, len) = Self::at_the_start(file, longest_key)?;
        if len < file.len() {
            return Err(damaged("other bytes follow its end"));
        }
        Ok(keys)
    }

    /// Like [`new`](Self::new), but other bytes may follow the trie. It also returns the number of its own.
    pub fn at_the_start(file: &'a [u8], longest_key: usize) -> Result<(Self, usize)> {
        let rest =
            file.strip_prefix(SIGNATURE).ok_or_else(|| Error::invalid("not a marisa file"))?;
        let mut reader = Reader::new(rest);
        let mut tries = vec![Trie::read(&mut reader)?];
        while tries.last().is_some_and(Trie::has_next) {
            if tries.len() == MOST_TRIES {
                return Err(damaged("it has too many tries"));
            }
            tries.push(Trie::read(&mut reader)?);
        }
        for _ in &tries {
            // The cache, the number of the root's children and the options of the writer.
            reader.vector()?;
            reader.bytes(8)?;
        }
        let root = Children { nodes: 0..1, depth: 0 };
        let keys =
            Self { tries, longest_key, key: Vec::new(), node: 0, path: vec![root], returned: 0 };
        Ok((keys, file.len() - reader.bytes_left()))
    }

    /// The id that marisa gives the key which was returned last.
    pub fn id(&self) -> usize {
        self.tries[0].ends.ones_before(self.node)
    }

    /// The next key, if there is one.
    pub fn next_key(&mut self) -> Result<Option<&[u8]>> {
        let first = &self.tries[0];
        while let Some(children) = self.path.last_mut() {
            let Some(node) = children.nodes.next() else {
                self.path.pop();
                continue;
            };
            self.key.truncate(children.depth);
            if node > 0 {
                append_label(&self.tries, node, &mut self.key, self.longest_key)?;
            }
            let nodes = first.children(node).ok_or_else(broken_shape)?;
            let is_key = first.ends.get(node).ok_or_else(broken_shape)?;
            if nodes.is_empty() && !is_key && node > 0 {
                return Err(damaged("a path leads to no key"));
            }
            self.path.push(Children { nodes, depth: self.key.len() });
            if is_key {
                self.node = node;
                self.returned += 1;
                return Ok(Some(&self.key));
            }
        }
        if self.returned != first.ends.ones() {
            return Err(damaged("some keys cannot be reached"));
        }
        Ok(None)
    }
}

impl std::fmt::Debug for Keys<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Keys").field("returned", &self.returned).finish_non_exhaustive()
    }
}

fn broken_shape() -> Error {
    damaged("its nodes do not form a tree")
}

fn broken_link() -> Error {
    damaged("a link leads to no label")
}

/// Appends the label of the edge into `node`, which is in the first of `tries`, to `key`. That is
/// at least one byte, so the `limit` on the key's length also bounds the time.
fn append_label(tries: &[Trie<'_>], node: usize, key: &mut Vec<u8>, limit: usize) -> Result<()> {
    let (trie, later_tries) = tries.split_first().ok_or_else(broken_link)?;
    let low_byte = *trie.low_bytes.get(node).ok_or_else(broken_link)?;
    if trie.links.get(node).ok_or_else(broken_link)? {
        let high_bits = trie.high_bits.get(trie.links.ones_before(node)).ok_or_else(broken_link)?;
        let mut link = usize::try_from(high_bits << 8 | u64::from(low_byte)).unwrap_or(usize::MAX);
        match later_tries.first() {
            None => key.extend_from_slice(trie.label_in_tail(link).ok_or_else(broken_link)?),
            Some(_) if link == 0 => return Err(broken_link()),
            Some(next) => {
                while link > 0 {
                    append_label(later_tries, link, key, limit)?;
                    link = next.parent(link).ok_or_else(broken_shape)?;
                }
            }
        }
    } else {
        key.push(low_byte);
    }
    if key.len() > limit {
        return Err(Error::TooLarge { what: "bytes in one key", limit: limit as u64 });
    }
    Ok(())
}

impl<'a> Trie<'a> {
    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        Ok(Self {
            shape: reader.bits()?,
            ends: reader.bits()?,
            links: reader.bits()?,
            low_bytes: reader.vector()?,
            high_bits: reader.numbers()?,
            tail: reader.vector()?,
            tail_ends: reader.bits()?,
        })
    }

    fn has_next(&self) -> bool {
        self.links.ones() > 0 && self.tail.is_empty()
    }

    /// The children of `node`. They come after it, so no path runs in a circle.
    fn children(&self, node: usize) -> Option<std::ops::Range<usize>> {
        let start = self.shape.position_of_zero(node)? + 1;
        let count = (start..).take_while(|&at| self.shape.get(at) == Some(true)).count();
        let first = start - node - 1;
        (count == 0 || first > node).then_some(first..first + count)
    }

    /// The parent of `node`. It comes before it, so no path runs in a circle.
    fn parent(&self, node: usize) -> Option<usize> {
        self.shape.position_of_one(node)?.checked_sub(node + 1).filter(|&parent| parent < node)
    }

    /// The label at `offset` in the tail, unless it is empty or has no end.
    fn label_in_tail(&self, offset: usize) -> Option<&'a [u8]> {
        let rest = self.tail.get(offset..)?;
        let len = if self.tail_ends.is_empty() {
            rest.iter().position(|&byte| byte == 0)?
        } else {
            (0..rest.len()).position(|at| self.tail_ends.get(offset + at) == Some(true))? + 1
        };
        (len > 0).then(|| &rest[..len])
    }
}
