//! One module for each subcommand.

pub mod dag;
pub mod xbw;
pub mod xml;
