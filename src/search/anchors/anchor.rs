//! What the searches find and the chains are made of.

use crate::model::homology::Run;

/// A gap-free match, in offsets into a query and a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Anchor {
    pub run: Run,
    pub score: i64,
    /// Where the target's piece starts; anchors chain only within one piece.
    pub piece: i64,
}
