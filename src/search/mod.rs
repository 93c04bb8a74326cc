//! Finds homology between two sequences: indexes, anchors, and gapped alignment.

pub(crate) mod anchors;
pub(crate) mod close;
pub(crate) mod index;
pub(crate) mod pairwise;
