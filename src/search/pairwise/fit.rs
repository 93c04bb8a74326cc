//! Fits the scores to what a chain's anchors show.

use crate::model::homology::{Run, aligned_len, slice};
use crate::sequence::kernels::mismatches;
use crate::sequence::scoring::Scoring;

/// Indels and bases that are counted before the chain's own, so that a short one has a usual rate.
const INDEL_PRIOR: (f64, f64) = (1.0, 100.0);
/// Differences and bases that are counted likewise. Anchors start as exact matches, so a few short
/// ones say little, and the prior outweighs them.
const DIVERGENCE_PRIOR: (f64, f64) = (8.0, 30.0);
/// Anchors lie in a chain's conserved parts, so its gaps differ by this much even between identical
/// anchors, and their divergence rises faster than the anchors' does.
const MIN_GAP_DIVERGENCE: f64 = 0.15;
const GAP_DIVERGENCE_SLOPE: f64 = 1.1;
/// Scores for a higher divergence could hardly tell homology from chance.
const MAX_GAP_DIVERGENCE: f64 = 0.35;

pub(super) fn fit_scoring(query: &[u8], target: &[u8], chain: &[Run], gc_content: f64) -> Scoring {
    Scoring::new(gap_divergence(query, target, chain), gc_content)
        .with_indel_rate(indel_rate(chain))
}

/// Changes of diagonal per base, between anchors close enough to show them one by one.
fn indel_rate(chain: &[Run]) -> f64 {
    /// A longer gap can hide several indels, so no more of its bases count.
    const NEAR: i64 = 60;
    let (mut indels, mut bases) = (INDEL_PRIOR.0, INDEL_PRIOR.1 + aligned_len(chain) as f64);
    for pair in chain.windows(2) {
        indels += f64::from(pair[0].diagonal() != pair[1].diagonal());
        bases += (pair[1].query - pair[0].query_end()).clamp(0, NEAR) as f64;
    }
    indels / bases
}

/// The divergence to expect between a chain's anchors.
fn gap_divergence(query: &[u8], target: &[u8], chain: &[Run]) -> f64 {
    /// A long anchor is judged by its first bases, which bounds the work.
    const SAMPLE: i64 = 500;
    let (mut differing, mut bases) = DIVERGENCE_PRIOR;
    for run in chain {
        let sample = slice(query, run.query..run.query + run.len.min(SAMPLE));
        let share =
            mismatches(sample, slice(target, run.target_span())) as f64 / sample.len() as f64;
        differing += share * run.len as f64;
        bases += run.len as f64;
    }
    (MIN_GAP_DIVERGENCE + GAP_DIVERGENCE_SLOPE * differing / bases).min(MAX_GAP_DIVERGENCE)
}
