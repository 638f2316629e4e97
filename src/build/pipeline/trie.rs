//! The trie of the keys, which is the first stage of a build.
//!
//! Each sorted key adds one path to the trie of those before it. So the trie needs no pointers:
//!
//! ```text
//! key        shared   added
//! car          0      c a r       nodes 1, 2, 3
//! cart         3      t           node 4
//! cow          1      o w         nodes 5, 6
//! ```

use crate::automaton::Edge;
use crate::{Error, Result};

/// A trie with its nodes numbered in pre-order, held as its front-coded keys: a byte a node.
pub(super) struct Trie {
    /// The label on the edge into each node. The root's means nothing.
    labels: Vec<u8>,
    keys: Vec<Branch>,
}

/// The path that one key adds to the trie of the keys before it.
#[derive(Clone, Copy)]
struct Branch {
    /// The depth at which it starts.
    shared: u32,
    /// Its number of nodes.
    added: u32,
}

impl Trie {
    /// The trie of `keys`, which are sorted and distinct. More than `limit` nodes, which must be
    /// below 2^32, are refused as too many `what`.
    pub fn new<'k>(
        keys: impl Iterator<Item = &'k [u8]>,
        limit: u64,
        what: &'static str,
    ) -> Result<Self> {
        let mut trie = Self { labels: vec![0], keys: Vec::with_capacity(keys.size_hint().0) };
        let mut previous: &[u8] = &[];
        for key in keys {
            let shared = crate::support::words::common_prefix(previous, key);
            let added = &key[shared..];
            if trie.labels.len() as u64 + added.len() as u64 > limit {
                return Err(Error::TooLarge { what, limit });
            }
            trie.labels.extend_from_slice(added);
            trie.keys.push(Branch { shared: shared as u32, added: added.len() as u32 });
            previous = key;
        }
        Ok(trie)
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn labels(&self) -> &[u8] {
        &self.labels
    }

    /// Calls `visit` with the path from the root to each other node, in pre-order.
    pub fn for_each_path(&self, mut visit: impl FnMut(&[u32])) {
        let mut path = vec![0];
        let mut node = 0;
        for key in &self.keys {
            path.truncate(key.shared as usize + 1);
            for _ in 0..key.added {
                node += 1;
                path.push(node);
                visit(&path);
            }
        }
    }

    /// Computes a number for every node, children first, by calling `name(node, is_key, edges)`. The
    /// target of each of the `edges` is the number that the call for that child returned.
    pub fn fold(&self, mut name: impl FnMut(usize, bool, &[Edge]) -> u32) {
        struct Open {
            node: u32,
            is_key: bool,
            first_edge: u32,
        }
        let mut path = vec![Open { node: 0, is_key: false, first_edge: 0 }];
        let mut edges = Vec::new();
        let mut close = |path: &mut Vec<Open>, edges: &mut Vec<Edge>, keep: usize| {
            for Open { node, is_key, first_edge } in path.drain(keep..).rev() {
                let target = name(node as usize, is_key, &edges[first_edge as usize..]);
                edges.truncate(first_edge as usize);
                edges.push(Edge { label: self.labels[node as usize], target });
            }
        };
        let mut next = 1;
        for key in &self.keys {
            close(&mut path, &mut edges, key.shared as usize + 1);
            let first_edge = edges.len() as u32;
            path.extend((next..next + key.added).map(|node| Open {
                node,
                is_key: false,
                first_edge,
            }));
            path[(key.shared + key.added) as usize].is_key = true;
            next += key.added;
        }
        close(&mut path, &mut edges, 0);
    }
}
