//! Joining dictionaries whose keys follow one another, without rebuilding them.

use std::path::Path;

use crate::build::parts::PartsWriter;
use crate::container::Draft;
use crate::graph::PartBounds;
use crate::support::sorting::sort_rarely_by;
use crate::{Container, Dictionary, Error, Result, Value};

/// A dictionary that has keys, and is not of encoding 1.
struct Source<'a, V> {
    /// Its index among all that were given.
    index: usize,
    dictionary: Dictionary<'a, V>,
    first_key: Vec<u8>,
    last_key: Vec<u8>,
}

impl<'a, V: Value> Dictionary<'a, V> {
    /// Atomically writes one dictionary with the entries of all `dictionaries` to `path`.
    ///
    /// Their files are copied unchanged and become the parts of the new file, so several machines
    /// can share the work of one build. You may pass them in any order, but if their key ranges
    /// overlap, this fails with [`Error::Overlap`]. They must be of the same kind, and must agree
    /// on whether they have ids and weights. Their checksums are verified, and the time is linear
    /// in their size.
    pub fn concat(dictionaries: &[Self], path: impl AsRef<Path>) -> Result<()> {
        let invalid = |problem: &str| Error::invalid(problem);
        let first =
            dictionaries.first().ok_or_else(|| invalid("there is no dictionary to concatenate"))?;
        let kind = first.container().kind();
        let mut inputs = Vec::new();
        let mut trie_nodes = 0_u64;
        for (index, dictionary) in dictionaries.iter().enumerate() {
            let found = dictionary.container().kind();
            if found != kind {
                return Err(Error::WrongKind { expected: kind, found });
            } else if dictionary.has_ids() != first.has_ids() {
                return Err(invalid("sets with ids and sets without cannot be concatenated"));
            } else if dictionary.has_weights() != first.has_weights() {
                return Err(invalid("maps with weights and maps without cannot be concatenated"));
            }
            let too_many = Error::TooLarge { what: "trie nodes", limit: u64::MAX };
            trie_nodes = trie_nodes.checked_add(dictionary.stats().trie_nodes).ok_or(too_many)?;
            inputs.extend(Source::new(index, dictionary)?);
        }
        sort_rarely_by(&mut inputs, |a, b| a.first_key.cmp(&b.first_key));
        for (before, after) in inputs.iter().zip(inputs.iter().skip(1)) {
            if before.last_key >= after.first_key {
                let last_key = before.last_key.clone();
                let first_key = after.first_key.clone();
                return Err(Error::Overlap {
                    inputs: [before.index, after.index],
                    last_key,
                    first_key,
                });
            }
        }

        let draft = Draft::new(path.as_ref())?;
        let mut writer = PartsWriter::new(draft.file()?, path.as_ref().into(), kind)
            .keeping_bounds_in(draft.directory());
        if inputs.len() <= 1 {
            let only: &Container<'_> =
                inputs.first().map_or(first, |input| &input.dictionary).container();
            writer.write_whole(only.as_bytes(), only.pages())?;
            return draft.publish(writer.into_inner());
        }
        for Source { dictionary, first_key, last_key, .. } in &inputs {
            let container = dictionary.container();
            let parts = &dictionary.view().parts;
            for part in parts {
                let whole = PartBounds { file: container.as_bytes(), first_key, last_key };
                writer.add(if parts.len() > 1 { part.bounds } else { whole }, container.pages())?;
                container.release_pages();
            }
        }
        draft.publish(writer.finish()?)
    }
}

impl<'a, V: Value> Source<'a, V> {
    fn new(index: usize, dictionary: &Dictionary<'a, V>) -> Result<Option<Self>> {
        let container = dictionary.container();
        container.check_sections()?;
        let dictionary = if container.needs_upgrade() {
            container.upgrade()?.try_into()?
        } else {
            dictionary.clone()
        };
        let first_key = dictionary.iter().next_entry().map(|entry| entry.key().to_vec());
        let last_key = dictionary.iter().next_back_entry().map(|entry| entry.key().to_vec());
        dictionary.container().release_pages();
        Ok(first_key.zip(last_key).map(|(first_key, last_key)| Self {
            index,
            dictionary,
            first_key,
            last_key,
        }))
    }
}
