//! The states that a long walk has lately decoded. Merged subtrees make it meet them again.

use alloc::{vec, vec::Vec};

use crate::automaton::{State, Symbol};

/// The words that it starts with and the most that it grows to, whatever the size of the file.
const FIRST_WORDS: usize = 1 << 9;
const MOST_WORDS: usize = 1 << 17;
/// The words for each entry of the index.
const WORDS_PER_ENTRY: usize = 4;

/// A slot in one word: its symbol, and the state that it leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Decoded(u64);

impl Decoded {
    const SYMBOL_BITS: u32 = 10;
    /// No slot has a symbol from this on. The word before a state's slots has this plus their number.
    const HEADING: u16 = 514;

    #[inline(always)]
    pub fn new(symbol: Symbol, number: u64) -> Self {
        Self(number << Self::SYMBOL_BITS | u64::from(symbol.0.min(Symbol::ACCEPT.0)))
    }

    #[inline(always)]
    pub fn symbol(self) -> Symbol {
        Symbol((self.0 % (1 << Self::SYMBOL_BITS)) as u16)
    }

    #[inline(always)]
    pub fn number(self) -> u64 {
        self.0 >> Self::SYMBOL_BITS
    }

    #[inline(always)]
    fn heading(state: State, slots: usize) -> Self {
        Self(state.0 << Self::SYMBOL_BITS | (u64::from(Self::HEADING) + slots as u64))
    }
}

#[derive(Clone, Default)]
pub(super) struct Recent {
    /// Each state's heading and slots, in the order in which the walk met them.
    words: Vec<Decoded>,
    /// By a hash of the state, where its heading may be.
    index: Vec<u32>,
    /// The word after the last state found. A subtree that is walked again goes on there.
    next: usize,
}

impl Recent {
    #[inline(always)]
    fn entry(&self, state: State) -> usize {
        (state.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
            & self.index.len().wrapping_sub(1)
    }

    /// The number of slots of `state`, if its heading is at `at`.
    #[inline(always)]
    fn slots_at(&self, at: usize, state: State) -> Option<usize> {
        let slots = self.words.get(at)?.0.wrapping_sub(Decoded::heading(state, 0).0);
        (slots <= 257).then_some(slots as usize)
    }

    #[inline(always)]
    pub fn get(&mut self, state: State) -> Option<&[Decoded]> {
        let (at, slots) = match self.slots_at(self.next, state) {
            Some(slots) => (self.next, slots),
            None => {
                let at = *self.index.get(self.entry(state))? as usize;
                (at, self.slots_at(at, state)?)
            }
        };
        self.next = at + 1 + slots;
        self.words.get(at + 1..self.next)
    }

    /// Starts on `state`, whose `slots` slots [`push`](Self::push) then adds.
    #[inline(always)]
    pub fn open(&mut self, state: State, slots: usize) {
        if self.words.len() >= self.index.len() * WORDS_PER_ENTRY {
            self.start_over();
        }
        let entry = self.entry(state);
        self.index[entry] = self.words.len() as u32;
        self.words.push(Decoded::heading(state, slots));
    }

    #[inline(always)]
    pub fn push(&mut self, slot: Decoded) {
        self.words.push(slot);
    }

    /// Forgets all, and grows if it may. So its size follows the work done so far.
    #[cold]
    fn start_over(&mut self) {
        let words = (4 * self.index.len() * WORDS_PER_ENTRY).clamp(FIRST_WORDS, MOST_WORDS);
        self.index = vec![0; words / WORDS_PER_ENTRY];
        self.words.clear();
        self.words.reserve_exact(words + 258);
    }
}
