//! A vector whose memory really goes back to the system.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

/// A vector for the large buffers that a query needs only for a while.
///
/// An allocator such as glibc's keeps tens of megabytes of freed memory resident for each thread. So
/// on Linux this gives up its pages before it frees them.
#[derive(Clone, Default)]
pub(crate) struct Temporary<T: Copy>(Vec<T>);

impl<T: Copy> Temporary<T> {
    pub fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }
}

impl<T: Copy> From<Vec<T>> for Temporary<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T: Copy> Deref for Temporary<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T: Copy> DerefMut for Temporary<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

#[cfg(all(feature = "std", target_os = "linux"))]
impl<T: Copy> Drop for Temporary<T> {
    fn drop(&mut self) {
        /// A multiple of every size of page that Linux uses.
        const ALIGNMENT: usize = 64 << 10;
        /// A smaller buffer is not worth the page faults that reusing its memory would then take.
        const LEAST_BYTES: usize = 1 << 20;

        self.0.clear();
        let buffer = self.0.spare_capacity_mut();
        let (len, start) = (size_of_val(buffer), buffer.as_mut_ptr().cast::<u8>());
        if len >= LEAST_BYTES {
            let skipped = start.addr().next_multiple_of(ALIGNMENT) - start.addr();
            let len = (len - skipped) / ALIGNMENT * ALIGNMENT;
            #[allow(unsafe_code)]
            // SAFETY: these pages lie wholly within the vector's spare capacity, which it owns, and
            // whose content does not matter. They stay mapped, and read as zeros afterwards.
            unsafe {
                libc::madvise(start.add(skipped).cast(), len, libc::MADV_DONTNEED);
            }
        }
    }
}
