//! Reading several dictionaries side by side.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeBounds;

use crate::{AnyDictionary, AnyValue, Iter, ValueList};

/// A dictionary that has a key, and the values that it has for it.
pub(super) struct Holder<'d> {
    pub dictionary: usize,
    pub values: ValueList<'d, AnyValue<'static>>,
}

/// The keys of several dictionaries in byte order, each once.
pub(super) struct Union<'d> {
    listings: Vec<Option<Iter<'d, AnyValue<'static>>>>,
    /// The next key of each listing, with that listing's index. Its values are in `next_values`.
    heads: BinaryHeap<Reverse<(Vec<u8>, usize)>>,
    next_values: Vec<Option<ValueList<'d, AnyValue<'static>>>>,
    key: Vec<u8>,
    holders: Vec<Holder<'d>>,
}

impl<'d> Union<'d> {
    /// The union of `dictionaries` without the one with `index`, whose listings can be added later.
    pub fn of_all_but(dictionaries: &'d [AnyDictionary<'_>], index: usize) -> Self {
        let mut union = Self {
            listings: vec![None; dictionaries.len()],
            heads: BinaryHeap::new(),
            next_values: vec![None; dictionaries.len()],
            key: Vec::new(),
            holders: Vec::new(),
        };
        for (other, dictionary) in
            dictionaries.iter().enumerate().filter(|&(other, _)| other != index)
        {
            union.add(other, dictionary.iter());
        }
        union
    }

    /// Adds a `listing` of the dictionary with `index`, whose earlier one must be at its end.
    pub fn add(&mut self, index: usize, listing: Iter<'d, AnyValue<'static>>) {
        self.listings[index] = Some(listing);
        self.advance(index, Vec::new());
    }

    /// Makes a head of the next entry of the listing with `index`. Its key goes in `buffer`.
    fn advance(&mut self, index: usize, mut buffer: Vec<u8>) {
        if let Some(entry) = self.listings[index].as_mut().and_then(|listing| listing.next_entry())
        {
            entry.key().clone_into(&mut buffer);
            self.next_values[index] = Some(entry.values());
            self.heads.push(Reverse((buffer, index)));
        }
    }

    /// The next key if it is within `bounds`, and the dictionaries that have it, in their order.
    pub fn next_key_within(
        &mut self,
        bounds: impl RangeBounds<[u8]>,
    ) -> Option<(&[u8], &[Holder<'d>])> {
        self.heads.peek().filter(|Reverse((key, _))| bounds.contains(&key[..]))?;
        self.holders.clear();
        while let Some(Reverse((key, _))) = self.heads.peek()
            && (self.holders.is_empty() || *key == self.key)
        {
            let Reverse((key, dictionary)) = self.heads.pop()?;
            let values = self.next_values[dictionary].take()?;
            self.holders.push(Holder { dictionary, values });
            let buffer = std::mem::replace(&mut self.key, key);
            self.advance(dictionary, buffer);
        }
        (!self.holders.is_empty()).then_some((&self.key, &self.holders))
    }
}
