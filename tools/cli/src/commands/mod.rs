//! One module for each subcommand.
//!
//! Each has its `Args` and a `run` that says whether anything was found.

mod dag;
mod xbw;
mod xml;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Build and query labelled trees
    Xbw(xbw::Args),
    /// Build and query XML indexes and archives
    Xml(xml::Args),
    /// Build and query weighted DAGs
    Dag(dag::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<bool> {
        match self {
            Self::Xbw(args) => xbw::run(args),
            Self::Xml(args) => xml::run(args),
            Self::Dag(args) => dag::run(args),
        }
    }
}
