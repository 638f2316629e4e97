//! A graph whose edges are given by the names of their nodes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::{Result, bail, ensure};
use colex::dag::DagBuilder;

use crate::output::escape;

pub struct NamedGraph {
    pub builder: DagBuilder,
    ids: HashMap<Vec<u8>, u64>,
}

impl NamedGraph {
    pub fn new(builder: DagBuilder) -> Self {
        Self { builder, ids: HashMap::new() }
    }

    pub fn add_node(&mut self, name: &[u8], weight: u64) -> Result<()> {
        ensure!(!name.is_empty(), "a node's name is empty");
        match self.ids.entry(name.to_vec()) {
            Entry::Vacant(entry) => entry.insert(self.builder.add_named_node(name, weight)),
            Entry::Occupied(_) => bail!("the node \"{}\" is defined twice", escape(name)),
        };
        Ok(())
    }

    pub fn has_node(&self, name: &[u8]) -> bool {
        self.ids.contains_key(name)
    }

    pub fn add_edge(&mut self, from: &[u8], to: &[u8]) -> Result<()> {
        self.builder.add_edge(self.id(from)?, self.id(to)?);
        Ok(())
    }

    fn id(&self, name: &[u8]) -> Result<u64> {
        if let Some(&id) = self.ids.get(name) {
            return Ok(id);
        }
        let spaced = self.ids.keys().filter(|known| known.trim_ascii() == name.trim_ascii()).min();
        let hint = spaced.map(|known| format!("; \"{}\" differs in its spaces", escape(known)));
        bail!("unknown node \"{}\"{}", escape(name), hint.unwrap_or_default())
    }
}
