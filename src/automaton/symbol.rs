//! The types that keep the automaton's numbers apart. The [module](super) has an example of each.

/// A state. States are numbered in the co-lexicographic order of the first trie node
/// that each stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct State(pub u64);

impl State {
    pub const ROOT: Self = Self(0);
}

/// Where a slot comes if all are sorted by symbol and then by state: first the tree edges, then the
/// back edges, then the accept marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(pub u64);

/// What a slot of a state holds: a labelled tree edge, a labelled back edge, or the accept mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u16);

impl Symbol {
    /// The mark of a state at which a key ends. It is the state's first slot.
    pub const ACCEPT: Self = Self(512);
    pub const COUNT: usize = 513;

    pub fn tree(label: u8) -> Self {
        Self(label.into())
    }

    pub fn back(label: u8) -> Self {
        Self(256 + u16::from(label))
    }

    #[inline(always)]
    pub fn edge(label: u8, is_back: bool) -> Self {
        Self(u16::from(is_back) << 8 | u16::from(label))
    }

    /// Its number, which is less than [`COUNT`](Self::COUNT).
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.min(Self::ACCEPT.0).into()
    }

    #[inline(always)]
    pub fn is_back(self) -> bool {
        self.0 >> 8 == 1
    }

    #[inline(always)]
    pub fn is_tree(self) -> bool {
        self.0 < 256
    }

    #[inline(always)]
    pub fn is_accept(self) -> bool {
        self >= Self::ACCEPT
    }

    /// The byte on the edge, or `None` for the accept mark. Slots are in this order.
    #[inline(always)]
    pub fn label(self) -> Option<u8> {
        (!self.is_accept()).then_some(self.0 as u8)
    }
}

/// A labelled edge, as the writer and the decoder hold it. What `target` numbers depends on the holder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed)]
pub(crate) struct Edge {
    pub label: u8,
    pub target: u32,
}

/// What a state has for each of its edges, and for being the end of a key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slot {
    pub symbol: Symbol,
    pub position: Position,
}
