//! Counts the letters in a block's columns, row by row so that the loops vectorise.

use std::ops::Range;

use crate::formats::maf::{Block, GAP, is_known};

pub(crate) const BASES: [u8; 4] = *b"ACGT";

/// Few enough columns for their counters to stay in the first-level cache.
const TILE: usize = 2048;

/// Cuts `width` columns into pieces to work on one at a time.
pub(crate) fn tiles(width: usize) -> impl Iterator<Item = Range<usize>> {
    (0..width)
        .step_by(TILE)
        .map(move |start| start..width.min(start + TILE))
}

/// The texts of some rows in one tile of a block.
#[derive(Default)]
pub(crate) struct Texts(Vec<u8>);

impl Texts {
    pub fn spell(&mut self, block: &Block, rows: &[usize], tile: &Range<usize>) -> Vec<&[u8]> {
        self.0.clear();
        for &row in rows {
            block.push_text(row, tile, &mut self.0);
        }
        self.0.chunks(tile.len()).collect()
    }
}

/// For each column of a tile, counts the rows whose letter passes the test.
#[inline]
pub(crate) fn count_columns(rows: &[&[u8]], counts: &mut Vec<u32>, test: impl Fn(u8) -> bool) {
    counts.clear();
    counts.resize(rows[0].len(), 0);
    let mut narrow = [0u8; TILE];
    for batch in rows.chunks(usize::from(u8::MAX)) {
        for row in batch {
            for (count, &letter) in narrow.iter_mut().zip(*row) {
                *count = count.wrapping_add(u8::from(test(letter)));
            }
        }
        for (count, narrow) in counts.iter_mut().zip(&mut narrow) {
            *count += u32::from(std::mem::take(narrow));
        }
    }
}

/// The make-up of one tile's columns.
#[derive(Default)]
pub(crate) struct Profile {
    /// How many rows have each of `BASES`.
    pub bases: [Vec<u32>; 4],
    /// How many rows have any letter.
    pub filled: Vec<u32>,
}

impl Profile {
    pub fn count(&mut self, rows: &[&[u8]]) {
        for (counts, base) in self.bases.iter_mut().zip(BASES) {
            count_columns(rows, counts, |letter| letter == base);
        }
        count_columns(rows, &mut self.filled, |letter| letter != GAP);
    }

    /// The counts of `BASES` at an offset into the tile.
    #[inline]
    pub fn column(&self, offset: usize) -> [u32; 4] {
        std::array::from_fn(|base| self.bases[base][offset])
    }
}

/// Turns ambiguity codes into N, the only one that every reader takes.
pub(crate) fn mask_ambiguous(text: &mut [u8]) {
    for letter in text {
        let keep = is_known(*letter) | (*letter == GAP);
        *letter = if keep { *letter } else { b'N' };
    }
}
