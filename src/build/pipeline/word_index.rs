//! Storing the word index in a file whose other sections have been written.

use crate::BuildOptions;
use crate::autocomplete::PartIndex;
use crate::build::input::Input;
use crate::container::ContainerWriter;
use crate::graph::{View, WORDS};
use crate::{Kind, Preset, Result};

/// Adds the word index to `file`, which holds a dictionary of one part.
pub(super) fn add(file: &mut ContainerWriter, options: &BuildOptions) -> Result<()> {
    let mut built = None;
    file.read(|sections| {
        let mut build = |sections: &mut _, part: &_| {
            built = Some(PartIndex::read(sections, part)?.build(part)?);
            Ok(())
        };
        View::read(sections, &mut build).map(drop)
    })?;
    let Some(index) = built else { return Ok(()) };

    let mut terms = Input::new(Kind::Set);
    for term in index.terms() {
        terms.push_plain(term, &[]);
    }
    let mut vocabulary = ContainerWriter::new(Kind::Set);
    super::write(terms, &mut vocabulary, &vocabulary_options(options), &mut |_| {})?;
    let vocabulary = vocabulary.finish()?;
    file.optional_section(WORDS, |out| index.write(out, vocabulary.as_bytes()));
    Ok(())
}

/// The vocabulary has the preset of its dictionary, but needs nothing that only serves substring search.
fn vocabulary_options(options: &BuildOptions) -> BuildOptions {
    let preset = match options.preset.unwrap_or_default() {
        Preset::Fast => Preset::Balanced,
        other => other,
    };
    BuildOptions::new().preset(preset).threads(options.threads)
}
