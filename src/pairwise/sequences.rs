//! Two plain sequences, prepared for dynamic programming.

use super::dp::{GapCosts, LANES, Lanes, Pairing, by_back, by_row, lanes};
use crate::dna::{self, AMBIGUOUS};
use crate::scoring::Scoring;

pub(crate) struct Sequences {
    shape: (usize, usize),
    query_codes: Vec<i32>,
    /// The score of each query base against itself.
    query_matches: Vec<i32>,
    target_codes: Vec<i32>,
    transition: i32,
    transversion: i32,
    gaps: GapCosts,
}

impl Sequences {
    pub fn new(query: &[u8], target: &[u8], scoring: &Scoring) -> Self {
        let code = |&base: &u8| dna::code(base) as i32;
        Self {
            shape: (query.len(), target.len()),
            query_codes: by_row(query.iter().map(code), AMBIGUOUS as i32),
            query_matches: by_row(query.iter().map(|&base| scoring.pair(base, base)), 0),
            target_codes: by_back(target.iter().map(code), AMBIGUOUS as i32),
            // In the F84 model, a substitution's odds don't depend on the bases.
            transition: scoring.pair(b'A', b'G'),
            transversion: scoring.pair(b'A', b'C'),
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
        let (query, target) = (
            lanes(&self.query_codes, row),
            lanes(&self.target_codes, back),
        );
        let matches = lanes(&self.query_matches, row);
        let mask = |condition: bool| -i32::from(condition);
        let mut scores = [0; LANES];
        for lane in 0..LANES {
            let change = query[lane] ^ target[lane];
            let score = (mask(change == 0) & matches[lane])
                | (mask(change == 2) & self.transition)
                | (-(change & 1) & self.transversion);
            scores[lane] = score & mask((query[lane] | target[lane]) < AMBIGUOUS as i32);
        }
        scores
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
