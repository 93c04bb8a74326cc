//! Columns that are already settled, and the axis on which all of them lie.

use crate::formats::maf::{Block, Row};
use crate::model::atlas::{Span, forward_position};
use crate::sequence::Packed;
use std::borrow::Cow;
use std::ops::Range;

/// Rows of columns lie `2^33` apart, which none outgrows.
const SPACING_BITS: u32 = 33;

/// The position of the first column of the row with this number.
pub(super) fn origin(number: usize) -> i64 {
    (number as i64 + 1) << SPACING_BITS
}

/// The number of the row of columns that holds a position of either strand.
pub(super) fn number_at(position: i64) -> usize {
    (forward_position(position) >> SPACING_BITS) as usize - 1
}

/// A span of either strand, as columns counted from the start of its row.
pub(super) fn columns_at(span: &Span) -> Range<usize> {
    let start = forward_position(span.start).min(forward_position(span.end - 1))
        - origin(number_at(span.start));
    start as usize..(start + span.end - span.start) as usize
}

/// The rows' genomes are numbered among all parts, and their contigs within each genome.
pub(super) enum Patch {
    Block(Block),
    /// Of a new genome.
    Contig(Row, Packed),
}

impl Patch {
    pub fn width(&self) -> usize {
        match self {
            Self::Block(block) => block.width,
            Self::Contig(row, _) => row.size,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Block(block) => block.depth(),
            Self::Contig(..) => 1,
        }
    }

    pub fn row(&self, row: usize) -> Row {
        match self {
            Self::Block(block) => block.row(row),
            Self::Contig(row, _) => *row,
        }
    }

    /// A letter for each column.
    pub fn template(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Block(block) => block.template().into(),
            Self::Contig(_, bases) => bases.to_vec().into(),
        }
    }

    /// The part of a row that lies in some columns. It may have no base.
    pub fn row_within(&self, row: usize, columns: &Range<usize>) -> Row {
        match self {
            _ if columns.len() == self.width() => self.row(row),
            Self::Block(block) => block.row_within(row, columns),
            Self::Contig(row, _) => Row {
                start: columns.start,
                size: columns.len(),
                ..*row
            },
        }
    }

    /// The columns from the first of some of a row's bases to the last.
    pub fn columns_of(&self, row: usize, bases: &Range<usize>) -> Range<usize> {
        match self {
            _ if bases.len() == self.row(row).size => 0..self.width(),
            Self::Block(block) => block.columns_of(row, bases),
            Self::Contig(..) => bases.clone(),
        }
    }

    /// Calls `visit` with the parts of `columns` between the row's gaps, in order.
    #[inline]
    pub fn for_each_gapless_run(
        &self,
        row: usize,
        columns: &Range<usize>,
        mut visit: impl FnMut(Range<usize>),
    ) {
        match self {
            Self::Block(block) if block.row(row).size < block.width => {
                block.for_each_gapless_run(row, columns, visit)
            }
            _ => visit(columns.clone()),
        }
    }

    /// Appends the row's letters in some columns.
    pub fn push_text(&self, row: usize, columns: &Range<usize>, text: &mut Vec<u8>) {
        match self {
            Self::Block(block) => block.push_text(row, columns, text),
            Self::Contig(_, bases) => bases.push_bases(columns.clone(), false, text),
        }
    }

    /// The same without the gaps.
    pub fn push_bases(&self, row: usize, columns: &Range<usize>, bases: &mut Vec<u8>) {
        let (start, mut kept) = (bases.len(), bases.len());
        self.push_text(row, columns, bases);
        self.for_each_gapless_run(row, columns, |run| {
            let from = start + run.start - columns.start;
            bases.copy_within(from..from + run.len(), kept);
            kept += run.len();
        });
        bases.truncate(kept);
    }
}
