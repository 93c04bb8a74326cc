//! A block before its columns are settled.

use crate::model::atlas::{Span, length};
use crate::model::intervals::IntervalSet;
use crate::model::{Row, Segment};

/// Stretches of several genomes that are collinear, or one stretch that aligns to nothing.
pub(crate) struct Block {
    /// In genome order.
    pub rows: Vec<Row>,
    /// The founders of its columns, each on the strand that reads along the block.
    pub(super) founders: Vec<Span>,
    /// About how many columns it will have.
    pub width: i64,
    /// Bases that were taken out of the block, although they are linked to its founders.
    pub(super) evicted: Vec<Span>,
}

impl Block {
    pub(super) fn from_segment(mut segment: Segment) -> Self {
        segment.rows.retain(|row| !row.span.is_empty());
        Self {
            width: length(&segment.span),
            founders: vec![segment.span],
            rows: segment.rows,
            evicted: Vec::new(),
        }
    }
}

pub(super) fn covered_bases(blocks: &[Block]) -> IntervalSet {
    let rows = blocks.iter().flat_map(|block| &block.rows);
    rows.map(|row| row.span.clone()).collect()
}
