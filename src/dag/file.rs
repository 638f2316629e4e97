//! The public types of a weighted DAG and a degenerate string.

use super::DagView;
use super::degenerate::DegenerateView;
use crate::Kind;
use crate::container::index_type;
use crate::graph::Keys;

index_type! {
    /// The path weights of every node of a node-weighted directed acyclic graph.
    ///
    /// The edges are not stored. On a damaged file queries end and do not panic, but their
    /// answers mean nothing; [`verify`](Self::verify) tells.
    pub struct Dag<'a>(DagCell);

    fn view() -> DagView;
    fn accept(container) {
        container.require_kind(Kind::Dag)?;
        Keys::make_readable(container)?
    }
    fn verify(index) {
        index.view().verify()
    }
}

index_type! {
    /// A sequence of sets of symbols, with subset-rank and subset-select.
    ///
    /// A symbol is a `u32`, or a `u8` or `char` that stands for one. In the costs below, `code` is
    /// the length of a symbol's code, on average about the entropy of the members. On a damaged
    /// file queries end and do not panic, but their answers mean nothing.
    ///
    /// ```
    /// let mut sets = colex::dag::DegenerateStringBuilder::new();
    /// sets.push_iupac("VW-CK")?; // {A,C,G} {A,T} {} {C} {G,T}
    /// let string = sets.build()?;
    /// assert_eq!(string.rank('A', 2), 2);
    /// assert_eq!(string.select('G', 1), Some(4));
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub struct DegenerateString<'a>(DegenerateStringCell);

    fn view() -> DegenerateView;
    fn accept(container) {
        container.require_kind(Kind::DegenerateString)?;
        container
    }
    fn verify(index) {
        index.view().verify()
    }
}
