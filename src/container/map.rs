//! Mapping a file into memory.

use std::io::{ErrorKind, Read};
use std::{fs::File, path::Path, sync::Arc};

use super::header::MAGIC;
use super::{Pages, SharedBytes};
use crate::{Error, Result};

/// The bytes of the file at `path`: mapped if it can be, and otherwise read.
pub(super) fn map(path: &Path) -> Result<(SharedBytes<'static>, Pages)> {
    let io = |cause| Error::io(path, cause);
    let metadata = path.metadata().map_err(io)?;
    if metadata.is_dir() {
        return Err(Error::NotColex { reason: "it is a directory" });
    }
    let mut file = File::open(path).map_err(io)?;
    if metadata.is_file() && metadata.len() > 0 {
        #[allow(unsafe_code)]
        // SAFETY: the mapping is read-only, and sound as long as nobody changes the file in place.
        // No library can enforce that, so `OpenOptions::open` states it, and colex itself replaces
        // files only by renaming. Every read of the mapping is checked against its fixed length.
        match unsafe { memmap2::Mmap::map(&file) } {
            Ok(mapping) => {
                let mapping = Arc::new(mapping);
                return Ok((mapping.clone(), Pages(Some(mapping))));
            }
            Err(cause) if cause.kind() == ErrorKind::OutOfMemory => return Err(io(cause)),
            // Some file systems and sandboxes map nothing, and each says so in its own way.
            Err(_) => {}
        }
    }
    // Look at the start first: a device may never end.
    let mut bytes = Vec::new();
    file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(io)?;
    if bytes == MAGIC {
        file.read_to_end(&mut bytes).map_err(io)?;
    }
    Ok((Arc::new(bytes), Pages::default()))
}
