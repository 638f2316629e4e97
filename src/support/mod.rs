//! Small helpers that know nothing of any index.

pub(crate) mod byte_set;
pub(crate) mod hash;
pub(crate) mod sorting;
#[cfg(any(feature = "build", feature = "tree"))]
pub(crate) mod string_list;
pub(crate) mod temporary;
pub(crate) mod threads;
pub(crate) mod verdict;
pub(crate) mod words;
pub(crate) mod zigzag;
