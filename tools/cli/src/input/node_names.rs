//! The nodes of a graph whose edges are given by name.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::{Result, bail, ensure};

use super::quote;

/// Numbers names from 0, in the order in which they are defined.
#[derive(Default)]
pub struct NodeNames(HashMap<Vec<u8>, usize>);

impl NodeNames {
    pub fn define(&mut self, name: &[u8]) -> Result<()> {
        ensure!(!name.is_empty(), "a node's name is empty");
        let number = self.0.len();
        match self.0.entry(name.to_vec()) {
            Entry::Vacant(entry) => entry.insert(number),
            Entry::Occupied(_) => bail!("the node {} is defined twice", quote(name)),
        };
        Ok(())
    }

    pub fn get(&self, name: &[u8]) -> Option<usize> {
        self.0.get(name).copied()
    }

    /// Like [`get`](Self::get), but an unknown name is an error.
    pub fn number(&self, name: &[u8]) -> Result<usize> {
        if let Some(number) = self.get(name) {
            return Ok(number);
        }
        let spaced = self.0.keys().filter(|known| known.trim_ascii() == name.trim_ascii()).min();
        let hint = spaced.map(|known| format!("; {} differs in its spaces", quote(known)));
        bail!("unknown node {}{}", quote(name), hint.unwrap_or_default())
    }
}
