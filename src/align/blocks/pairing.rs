//! Stretches of two profiles, prepared for dynamic programming.

use super::likelihood::{Column, Model, dot};
use crate::search::pairwise::dp::{GapCosts, LANES, Lanes, Pairing, by_back, by_row, lanes};
use crate::sequence::scoring::{BIT, Scoring};
use std::array::from_fn;

pub(super) struct Profiles {
    shape: (usize, usize),
    /// For each base: how likely each query column makes it at the target's ancestor.
    expected: [Vec<f32>; 4],
    /// For each base: its odds in each target column.
    observed: [Vec<f32>; 4],
    /// The costs of opening, extending and closing a gap opposite each column.
    query_gaps: [Vec<i32>; 3],
    target_gaps: [Vec<i32>; 3],
}

impl Profiles {
    pub fn new(query: &[Column], target: &[Column], scoring: &Scoring, model: &Model) -> Self {
        let transitions = model.transitions(scoring.divergence);
        let background = model.background.map(|share| share as f32);
        let expected = |to: usize| {
            let joint = from_fn(|from| background[from] * transitions[from][to]);
            by_row(
                query.iter().map(|column| dot(joint, column.odds)),
                background[to],
            )
        };
        let (query_gaps, target_gaps) = (gap_costs(query, scoring), gap_costs(target, scoring));
        Self {
            shape: (query.len(), target.len()),
            expected: from_fn(expected),
            observed: from_fn(|base| by_back(target.iter().map(|column| column.odds[base]), 1.0)),
            query_gaps: from_fn(|kind| by_row(query_gaps.iter().map(|costs| costs[kind]), 0)),
            target_gaps: from_fn(|kind| by_back(target_gaps.iter().map(|costs| costs[kind]), 0)),
        }
    }
}

/// A gap is cheap where it starts and ends with one that the profile already has, since one
/// event then explains both.
fn gap_costs(columns: &[Column], scoring: &Scoring) -> Vec<[i32; 3]> {
    let chance = (-scoring.gap_open as f32 / BIT as f32).exp2();
    let half_cost = |shared: f32| -log_score(shared.max(0.0) + chance).min(0) / 2;
    let occupancy = |at: usize| columns.get(at).map_or(1.0, |column| column.occupancy);
    let costs = |at: usize| {
        let own = occupancy(at);
        [
            half_cost(occupancy(at.wrapping_sub(1)) - own),
            // A column that most sequences lack is nearly free to pass.
            (scoring.gap_extend as f32 * own * own * own) as i32,
            half_cost(occupancy(at + 1) - own),
        ]
    };
    (0..columns.len()).map(costs).collect()
}

/// The binary logarithm in score units, to within one unit, from the float's own exponent.
#[inline(always)]
fn log_score(odds: f32) -> i32 {
    /// In 256ths: the parabola that lifts a straight line between powers of two to the logarithm.
    const BULGE: i32 = 89;
    let rough = (odds.to_bits() as i32 >> 15) - (127 << 8);
    let fraction = rough & 255;
    let bulge = (fraction * (256 - fraction) * BULGE) >> 16;
    (rough + bulge + 4) >> (8 - BIT.ilog2())
}

#[inline(always)]
fn gap_lanes([open, extend, close]: &[Vec<i32>; 3], at: usize) -> GapCosts {
    GapCosts {
        open: lanes(open, at),
        extend: lanes(extend, at),
        close: lanes(close, at),
    }
}

impl Pairing for Profiles {
    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    #[inline(always)]
    fn pair_scores(&self, row: usize, back: usize) -> Lanes {
        let mut odds = [0.0; LANES];
        for (expected, observed) in self.expected.iter().zip(&self.observed) {
            let (expected, observed) = (lanes(expected, row), lanes(observed, back));
            for lane in 0..LANES {
                odds[lane] += expected[lane] * observed[lane];
            }
        }
        let mut scores = [0; LANES];
        for lane in 0..LANES {
            scores[lane] = log_score(odds[lane]);
        }
        scores
    }

    #[inline(always)]
    fn query_gaps(&self, row: usize) -> GapCosts {
        gap_lanes(&self.query_gaps, row)
    }

    #[inline(always)]
    fn target_gaps(&self, back: usize) -> GapCosts {
        gap_lanes(&self.target_gaps, back)
    }
}
