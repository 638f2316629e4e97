//! Mapping a file into memory.

use std::{fs::File, io::Read, path::Path, sync::Arc};

use super::SharedBytes;
use super::header::MAGIC;
use crate::{Error, Result};

/// The bytes of the file at `path`: mapped if it is a regular file, read if it is a stream.
pub(super) fn map(path: &Path) -> Result<SharedBytes<'static>> {
    let io = |cause| Error::io(path, cause);
    let metadata = path.metadata().map_err(io)?;
    if metadata.is_dir() {
        return Err(Error::NotColex { reason: "it is a directory" });
    }
    let mut file = File::open(path).map_err(io)?;
    if !metadata.is_file() || metadata.len() == 0 {
        // Look at the start first: a device may never end.
        let mut bytes = Vec::new();
        file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(io)?;
        if bytes == MAGIC {
            file.read_to_end(&mut bytes).map_err(io)?;
        }
        return Ok(Arc::new(bytes));
    }
    #[allow(unsafe_code)]
    // SAFETY: the mapping is read-only, and sound as long as nobody changes the file in place.
    // No library can enforce that, so `OpenOptions::open` states it, and colex itself replaces
    // files only by renaming. Every read of the mapping is checked against its fixed length.
    let mapping = unsafe { memmap2::Mmap::map(&file) }.map_err(io)?;
    Ok(Arc::new(mapping))
}
