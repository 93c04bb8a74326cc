//! A block as the reader hands it on.

use std::ops::Range;

use crate::sequence::kernels::reverse_complement;

pub(crate) const GAP: u8 = b'-';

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
    pub line: u64,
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
}

#[derive(Clone, Default)]
pub(crate) struct Block {
    pub rows: Vec<Row>,
    pub width: usize,
    /// The rows' texts one after another: upper-case letters and `GAP`.
    pub(super) letters: Vec<u8>,
}

impl Block {
    pub fn text(&self, row: usize) -> &[u8] {
        &self.letters[row * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Row, &[u8])> {
        self.rows.iter().zip(self.letters.chunks(self.width))
    }

    /// Each genome's first row: the one that stands for it where a format has room for one only.
    pub fn first_rows(&self) -> impl Iterator<Item = (&Row, &[u8])> {
        self.iter().filter(|(row, _)| !row.copy)
    }

    /// Turns the block over to the other strand.
    pub fn flip(&mut self) {
        self.letters
            .chunks_mut(self.width)
            .for_each(reverse_complement);
        for row in &mut self.rows {
            row.reverse = !row.reverse;
        }
    }
}
