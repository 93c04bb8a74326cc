//! The substitution model, and a column as the likelihoods of its ancestor's base.

use crate::sequence::scoring::{self, Scoring};

/// Windows are where genomes differ most, so even close ones are scored as this far apart.
const MIN_DIVERGENCE: f64 = 0.15;
/// Scores are worked out once, for so many divergences so far apart, and not for each window.
const DIVERGENCE_STEP: f64 = 0.025;
const STEPS: usize = 8;

type Matrix = [[f32; 4]; 4];

/// The substitution model, with its scores worked out for a range of divergences.
pub(super) struct Model {
    pub background: [f64; 4],
    scorings: Vec<Scoring>,
}

impl Model {
    pub fn new(gc_content: f64) -> Self {
        let scoring =
            |step| Scoring::new(MIN_DIVERGENCE + step as f64 * DIVERGENCE_STEP, gc_content);
        Self {
            background: scoring::background(gc_content),
            scorings: (0..STEPS).map(scoring).collect(),
        }
    }

    pub fn scoring(&self, divergence: f32) -> &Scoring {
        let step = ((f64::from(divergence) - MIN_DIVERGENCE) / DIVERGENCE_STEP).round();
        &self.scorings[(step.max(0.0) as usize).min(STEPS - 1)]
    }

    pub fn transitions(&self, divergence: f64) -> Matrix {
        let chance =
            |from, to| scoring::substitution(divergence, &self.background, from, to) as f32;
        std::array::from_fn(|from| std::array::from_fn(|to| chance(from, to)))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    /// How well each base, if the ancestor had it, explains the column; 1 is as well as chance.
    pub odds: [f32; 4],
    /// The share of the sequences that have a base here, each half of the tree weighing the same.
    pub occupancy: f32,
}

pub(super) fn dot(a: [f32; 4], b: [f32; 4]) -> f32 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}
