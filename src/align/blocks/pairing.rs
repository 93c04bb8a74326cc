//! Stretches of two profiles, prepared for dynamic programming.

use super::likelihood::{Column, Model, dot};
use crate::search::pairwise::dp::{GapCosts, LANES, Lanes, Pairing, by_back, by_row, lanes};
use crate::sequence::scoring::{BIT, Scoring};
use std::array::from_fn;

/// Passing so many columns that the ancestor may have lacked is free. More cost a part of a gap's
/// extension, or chance matches could be picked from all over a long insertion.
const FREELY_PASSED: usize = 60;
const EXTENSION_PARTS: i32 = 3;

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
        let (query_weights, target_weights) = (weights(query), weights(target));
        let expected = |to: usize| {
            let joint = from_fn(|from| background[from] * transitions[from][to]);
            by_row(
                query
                    .iter()
                    .zip(&query_weights)
                    .map(|(column, weight)| weight * dot(joint, column.blended())),
                background[to],
            )
        };
        let (query_gaps, target_gaps) = (gap_costs(query, scoring), gap_costs(target, scoring));
        Self {
            shape: (query.len(), target.len()),
            expected: from_fn(expected),
            observed: from_fn(|base| {
                by_back(
                    target
                        .iter()
                        .zip(&target_weights)
                        .map(|(column, weight)| weight * column.blended()[base]),
                    1.0,
                )
            }),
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
    let mut costs = Vec::with_capacity(columns.len());
    let (open, close) = (half_cost(0.0), half_cost(0.0));
    for stretch in columns.chunk_by(|a, b| (a.presence < 1.0) == (b.presence < 1.0)) {
        if stretch[0].presence == 1.0 {
            costs.resize(
                costs.len() + stretch.len(),
                [open, scoring.gap_extend, close],
            );
            continue;
        }
        let is_free = stretch.len() <= FREELY_PASSED;
        let extend = if is_free {
            0
        } else {
            scoring.gap_extend / EXTENSION_PARTS
        };
        for at in costs.len()..costs.len() + stretch.len() {
            let [before, after] = shares(columns, at);
            costs.push([half_cost(1.0 - before), extend, half_cost(1.0 - after)]);
        }
    }
    costs
}

/// The chances that the ancestor had a column, if it had the one before, and the one after.
fn shares(columns: &[Column], at: usize) -> [f32; 2] {
    [at.wrapping_sub(1), at + 1].map(|beside| {
        let beside = columns.get(beside).map_or(1.0, |column| column.presence);
        (columns[at].presence / beside).min(1.0)
    })
}

/// What matching each column implies: half the cost of its presence, at each end of its stretch.
fn weights(columns: &[Column]) -> Vec<f32> {
    let weight = |at: usize| {
        if columns[at].presence == 1.0 {
            return 1.0;
        }
        let [before, after] = shares(columns, at);
        (before * after).sqrt()
    };
    (0..columns.len()).map(weight).collect()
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
