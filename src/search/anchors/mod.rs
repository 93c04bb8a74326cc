//! Stage 3: finds gap-free matches between a query and an index, and chains them.

mod chain;
mod extend;
mod seeds;
#[cfg(test)]
mod tests;

pub(crate) use chain::{MAX_CHAIN_GAP, chains};
pub(crate) use seeds::{exact_anchors, inner_anchors, spaced_anchors};

use crate::model::homology::Run;

/// A gap-free match, in offsets into a query and a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Anchor {
    pub run: Run,
    pub score: i64,
    /// Where the target's piece starts; anchors chain only within one piece.
    pub piece: i64,
}
