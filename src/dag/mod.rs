//! Weighted DAGs and degenerate strings.
