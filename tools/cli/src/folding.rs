//! The options that say what a query ignores.

use colex::{Meter, Query};

#[derive(clap::Args, Clone, Copy)]
#[group(id = "folding")]
pub struct FoldingArgs {
    /// Ignore case
    #[arg(short = 'i', long)]
    ignore_case: bool,
    /// Ignore accents and strokes, and whether they are composed
    #[arg(long)]
    ignore_accents: bool,
    /// Ignore case, accents and other differences that people do not type: ss finds ß, and ' finds
    /// ’
    #[arg(long)]
    loose: bool,
}

impl FoldingArgs {
    /// Whether keys are compared byte for byte.
    pub fn is_exact(self) -> bool {
        !self.ignore_case && !self.ignore_accents && !self.loose
    }

    /// A query that has no conditions yet.
    pub fn query(self, meter: &Meter) -> Query {
        Query::new()
            .meter(meter)
            .ignore_case(self.ignore_case)
            .ignore_accents(self.ignore_accents)
            .loose(self.loose)
    }
}
