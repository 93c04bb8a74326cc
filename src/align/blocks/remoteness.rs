//! How much of the effort for distant genomes some genomes get.

use std::ops::Range;

/// Up to the first divergence, pairs of genomes show nearly all homology by themselves. From the
/// second on, much of it shows only between profiles.
const DIVERGENCES: Range<f32> = 0.05..0.15;

/// The value for `close` genomes, that for `distant` ones, or one in between.
pub(super) fn by_remoteness([close, distant]: [i64; 2], divergence: f32) -> i64 {
    let share = (divergence - DIVERGENCES.start) / (DIVERGENCES.end - DIVERGENCES.start);
    close + ((distant - close) as f32 * share.clamp(0.0, 1.0)) as i64
}

pub(crate) fn is_remote(divergence: f32) -> bool {
    divergence > DIVERGENCES.start
}
