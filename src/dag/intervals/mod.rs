//! The section of a rank-only file that holds each node's intervals.

pub(super) mod code;
pub(super) mod record;
mod verify;
