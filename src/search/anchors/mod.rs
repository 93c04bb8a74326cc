//! Finds gap-free matches between a query and an index, and chains them.

mod anchor;
mod chain;
mod extend;
mod seeds;
#[cfg(test)]
mod tests;

pub(crate) use anchor::Anchor;
pub(crate) use chain::{MAX_CHAIN_GAP, chains};
pub(crate) use seeds::{exact_anchors, inner_anchors, spaced_anchors};
