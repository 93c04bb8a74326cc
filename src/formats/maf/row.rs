//! A row's place, and its letters.

use std::ops::Range;

pub(crate) const GAP: u8 = b'-';

/// Whether a letter is one of A, C, G and T.
#[inline]
pub(crate) fn is_known(letter: u8) -> bool {
    (letter == b'A') | (letter == b'C') | (letter == b'G') | (letter == b'T')
}

/// Where a row's bases lie. A row has at least one.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// Indexes `Catalog::genomes`.
    pub genome: usize,
    /// Indexes `Catalog::contigs`.
    pub contig: usize,
    /// Counts along the forward strand, also for a reverse row.
    pub start: usize,
    pub size: usize,
    pub reverse: bool,
    /// Whether an earlier row of the block is of the same genome.
    pub copy: bool,
}

impl Row {
    pub fn end(&self) -> usize {
        self.start + self.size
    }

    /// The forward-strand positions of `length` bases that follow the row's first `skipped`.
    pub fn positions(&self, skipped: usize, length: usize) -> Range<usize> {
        let start = match self.reverse {
            false => self.start + skipped,
            true => self.end() - skipped - length,
        };
        start..start + length
    }

    /// The row's bases, counted along its text, that have one of the positions. They must overlap.
    pub fn bases_at(&self, positions: &Range<usize>) -> Range<usize> {
        let (start, end) = (
            positions.start.max(self.start),
            positions.end.min(self.end()),
        );
        match self.reverse {
            false => start - self.start..end - self.start,
            true => self.end() - end..self.end() - start,
        }
    }

    /// The same bases on the other strand.
    pub fn turned(self) -> Self {
        Self {
            reverse: !self.reverse,
            ..self
        }
    }
}
