//! Counts the letters in a block's columns, row by row so that the loops vectorise.

use std::ops::Range;

use crate::formats::maf::GAP;

pub(crate) const BASES: [u8; 4] = *b"ACGT";

/// Few enough columns for their counters to stay in the first-level cache.
const TILE: usize = 2048;

/// Whether a letter is one of A, C, G and T.
#[inline]
pub(crate) fn is_known(letter: u8) -> bool {
    (letter == b'A') | (letter == b'C') | (letter == b'G') | (letter == b'T')
}

/// Cuts `width` columns into pieces to work on one at a time.
pub(crate) fn tiles(width: usize) -> impl Iterator<Item = Range<usize>> {
    (0..width)
        .step_by(TILE)
        .map(move |start| start..width.min(start + TILE))
}

/// For each column, counts the rows whose letter passes the test.
#[inline]
pub(crate) fn count_columns(
    rows: &[&[u8]],
    tile: &Range<usize>,
    counts: &mut Vec<u32>,
    test: impl Fn(u8) -> bool,
) {
    counts.clear();
    counts.resize(tile.len(), 0);
    let mut narrow = [0u8; TILE];
    for batch in rows.chunks(usize::from(u8::MAX)) {
        for row in batch {
            for (count, &letter) in narrow.iter_mut().zip(&row[tile.clone()]) {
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
    pub fn count(&mut self, rows: &[&[u8]], tile: &Range<usize>) {
        for (counts, base) in self.bases.iter_mut().zip(BASES) {
            count_columns(rows, tile, counts, |letter| letter == base);
        }
        count_columns(rows, tile, &mut self.filled, |letter| letter != GAP);
    }

    /// The counts of `BASES` at an offset into the tile.
    #[inline]
    pub fn column(&self, offset: usize) -> [u32; 4] {
        std::array::from_fn(|base| self.bases[base][offset])
    }
}

/// The stretches of a row between its gaps, as columns.
pub(crate) fn gapless_runs(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].iter().position(|&letter| letter != GAP)?;
        end = memchr::memchr(GAP, &text[start..]).map_or(text.len(), |length| start + length);
        Some(start..end)
    })
}

/// Turns ambiguity codes into N, the only one that every reader takes.
pub(crate) fn mask_ambiguous(text: &mut [u8]) {
    for letter in text {
        let keep = is_known(*letter) | (*letter == GAP);
        *letter = if keep { *letter } else { b'N' };
    }
}
