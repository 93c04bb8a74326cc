//! The substitution model, and a column as the likelihoods of its ancestor's base.

use crate::sequence::scoring::{self, BIT, Scoring};

/// Windows are where genomes differ most, so even close ones are scored as this far apart.
const MIN_DIVERGENCE: f64 = 0.2;
/// Scores are worked out once, for so many divergences so far apart, and not for each window.
const DIVERGENCE_STEP: f64 = 0.025;
const STEPS: usize = 12;
/// A profile's own gaps are cheap, so a new one costs a bit more than between two sequences.
const GAP_EXCESS: i32 = BIT;

/// Real sites keep returning to the few bases that they tolerate, which the ancestor alone does not
/// show. Weights from 0.3 to 0.7 gain alike on HIV, and cost nothing where all sites are equal.
const USAGE_WEIGHT: f32 = 0.4;

pub(super) type Matrix = [[f32; 4]; 4];

/// The substitution model, with its scores worked out for a range of divergences.
pub(super) struct Model {
    pub background: [f64; 4],
    scorings: Vec<Scoring>,
}

impl Model {
    pub fn new(gc_content: f64) -> Self {
        let scoring = |step| {
            let mut scoring =
                Scoring::new(MIN_DIVERGENCE + step as f64 * DIVERGENCE_STEP, gc_content);
            scoring.gap_open += GAP_EXCESS;
            scoring
        };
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
    /// The same by how often the sequences have each base.
    pub usage: [f32; 4],
    /// The chance that the ancestor had a base here.
    pub presence: f32,
    /// Its number among all columns of the alignment.
    pub place: u32,
}

impl Column {
    /// The odds by which the column is matched.
    pub fn blended(&self) -> [f32; 4] {
        std::array::from_fn(|base| {
            (1.0 - USAGE_WEIGHT) * self.odds[base] + USAGE_WEIGHT * self.usage[base]
        })
    }
}

pub(super) fn dot(a: [f32; 4], b: [f32; 4]) -> f32 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}
