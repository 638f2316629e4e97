//! Advising the system about the pages of a mapped file.

/// The mapping that a file's bytes are in, if they are in one.
#[derive(Clone, Default)]
#[cfg_attr(not(unix), allow(dead_code, reason = "only Unix gives pages back"))]
pub(crate) struct Pages(#[cfg(feature = "std")] pub(super) Option<alloc::sync::Arc<memmap2::Mmap>>);

impl Pages {
    /// For bytes that are not mapped, and so have no pages to give back.
    #[cfg(feature = "build")]
    pub const NONE: &'static Self = &Self(None);

    /// Unmaps the pages that have been read. The next read of one maps it again.
    pub fn release(&self) {
        #[cfg(all(feature = "std", unix))]
        if let Some(mapping) = &self.0 {
            #[allow(unsafe_code)]
            // SAFETY: the mapping is of a file and is never written, so its pages come back as they were.
            let _ = unsafe { mapping.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
        }
    }

    /// Calls `read`, which looks at a few scattered places. Meanwhile the system reads only the pages
    /// that are touched from the disk, and not those around them.
    pub fn without_read_ahead<T>(&self, read: impl FnOnce() -> T) -> T {
        #[cfg(all(feature = "std", unix))]
        if let Some(mapping) = &self.0 {
            let _ = mapping.advise(memmap2::Advice::Random);
            let result = read();
            let _ = mapping.advise(memmap2::Advice::Normal);
            return result;
        }
        read()
    }

    /// Calls `read` with each piece of `bytes`. If there are many bytes, the pages are released
    /// after each piece, so that only one piece is in memory at a time.
    pub fn pass<E>(
        &self,
        bytes: &[u8],
        mut read: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        const PIECE: usize = 8 << 20;
        const MANY: usize = 4 * PIECE;
        for piece in bytes.chunks(PIECE) {
            read(piece)?;
            if bytes.len() > MANY {
                self.release();
            }
        }
        Ok(())
    }
}
