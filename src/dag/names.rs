//! The names of nodes: a dictionary, and the node of each of its keys.

use alloc::{vec, vec::Vec};

use crate::container::Sections;
use crate::graph::Keys;
use crate::succinct::PackedInts;
use crate::{Error, Result};

const SECTION: &str = "dag.name";

pub(super) struct NodeNames<'a> {
    keys: Keys<'a>,
    nodes: PackedInts<'a>,
}

impl<'a> NodeNames<'a> {
    /// `names` are distinct and in byte order. If there are none, nothing is written.
    #[cfg(feature = "build")]
    pub fn write(
        file: &mut crate::container::ContainerWriter,
        names: &[(Vec<u8>, u64)],
    ) -> Result<()> {
        if names.is_empty() {
            return Ok(());
        }
        file.section(SECTION, |out| PackedInts::write(out, names.iter().map(|&(_, node)| node)));
        let mut keys = crate::SetBuilder::new();
        for (name, _) in names {
            keys.insert(name);
        }
        keys.write_sections(file)
    }

    pub fn read(sections: &mut Sections<'a>, node_count: u64) -> Result<Option<Self>> {
        let Some(nodes) = sections.read_optional(SECTION, PackedInts::read)? else {
            return Ok(None);
        };
        let keys = Keys::read(sections)?;
        if !keys.has_ids() {
            return Err(Error::in_section(SECTION, "the names have no ids"));
        }
        if nodes.len() != keys.len() || nodes.len() > node_count {
            return Err(Error::in_section(SECTION, "the names and their nodes differ in number"));
        }
        Ok(Some(Self { keys, nodes }))
    }

    pub fn len(&self) -> u64 {
        self.nodes.len()
    }

    pub fn node(&self, name: &[u8]) -> Option<u64> {
        self.keys.id(name).map(|id| self.nodes.get(id))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Vec<u8>, u64)> {
        (0..self.len()).map_while(|id| {
            let mut name = Vec::new();
            self.keys.key_into(id, &mut name).then(|| (name, self.nodes.get(id)))
        })
    }

    pub fn verify(&self, node_count: u64) -> Result<()> {
        self.keys.verify()?;
        let mut named = vec![false; node_count as usize];
        for node in self.nodes.iter() {
            if node >= node_count || core::mem::replace(&mut named[node as usize], true) {
                return Err(Error::in_section(SECTION, "a node is unknown or has two names"));
            }
        }
        Ok(())
    }
}
