//! Fits the scores to what a chain's anchors show.

use crate::model::homology::{Run, aligned_len, slice};
use crate::sequence::kernels::mismatches;
use crate::sequence::scoring::Scoring;

pub(super) fn fit_scoring(query: &[u8], target: &[u8], chain: &[Run], gc_content: f64) -> Scoring {
    Scoring::new(gap_divergence(query, target, chain), gc_content)
        .with_indel_rate(indel_rate(chain))
}

/// Changes of diagonal per base, between anchors close enough to show them one by one.
fn indel_rate(chain: &[Run]) -> f64 {
    const NEAR: i64 = 60;
    let (mut indels, mut bases) = (1.0, 100.0 + aligned_len(chain) as f64);
    for pair in chain.windows(2) {
        indels += f64::from(pair[0].diagonal() != pair[1].diagonal());
        bases += (pair[1].query - pair[0].query_end()).clamp(0, NEAR) as f64;
    }
    indels / bases
}

/// The divergence to expect between a chain's anchors, which lie in its conserved parts.
fn gap_divergence(query: &[u8], target: &[u8], chain: &[Run]) -> f64 {
    const SAMPLE: i64 = 500;
    // Anchors start as exact matches, so a few short ones say little. The prior outweighs them.
    let (mut differing, mut bases) = (8.0, 30.0);
    for run in chain {
        let sample = slice(query, run.query..run.query + run.len.min(SAMPLE));
        let share =
            mismatches(sample, slice(target, run.target_span())) as f64 / sample.len() as f64;
        differing += share * run.len as f64;
        bases += run.len as f64;
    }
    (0.15 + 1.1 * differing / bases).min(0.35)
}
