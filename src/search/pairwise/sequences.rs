//! Two plain sequences, prepared for dynamic programming.

use super::dp::{GapCosts, LANES, Lanes, Pairing, by_back, by_row, lanes};
use crate::sequence::dna::{self, AMBIGUOUS};
use crate::sequence::scoring::Scoring;
use std::array::from_fn;

/// A pair's score is one byte of the query's word, which the target's shift brings to the top.
pub(crate) struct Sequences {
    shape: (usize, usize),
    /// Each query base's scores against `ACGT`, from the highest byte down.
    query_scores: Vec<u32>,
    target_shifts: Vec<u32>,
    gaps: GapCosts,
}

impl Sequences {
    pub fn new(query: &[u8], target: &[u8], scoring: &Scoring) -> Self {
        let packed = scoring
            .matrix
            .map(|row| u32::from_be_bytes(from_fn(|code| row[code] as u8)));
        let shift = |code: usize| 8 * code as u32;
        Self {
            shape: (query.len(), target.len()),
            query_scores: by_row(query.iter().map(|&base| packed[dna::code(base)]), 0),
            target_shifts: by_back(
                target.iter().map(|&base| shift(dna::code(base))),
                shift(AMBIGUOUS),
            ),
            gaps: GapCosts {
                open: [scoring.gap_open; LANES],
                extend: [scoring.gap_extend; LANES],
                close: [0; LANES],
            },
        }
    }
}

impl Pairing for Sequences {
    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    #[inline(always)]
    fn pair_scores(&self, row: usize, back: usize) -> Lanes {
        let (scores, shifts) = (
            lanes(&self.query_scores, row),
            lanes(&self.target_shifts, back),
        );
        from_fn(|lane| scores[lane].unbounded_shl(shifts[lane]) as i32 >> 24)
    }

    #[inline(always)]
    fn query_gaps(&self, _: usize) -> GapCosts {
        self.gaps
    }

    #[inline(always)]
    fn target_gaps(&self, _: usize) -> GapCosts {
        self.gaps
    }
}
