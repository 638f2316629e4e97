//! PathSort.
