//! Labelled trees.
