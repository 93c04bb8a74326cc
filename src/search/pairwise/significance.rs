//! Takes chance similarities out of an alignment.

use crate::model::atlas::Span;
use crate::model::homology::{Run, aligned_len, query_hull, slice, target_hull};
use crate::sequence::scoring::{BIT, Scoring, bits};

/// A longer gap parts an alignment into islands, each of which must justify itself.
const ISLAND_GAP: i64 = 40;
/// An island must outscore the best chance match in the room around it by this many bits.
const SAFETY_BITS: f64 = 8.0;

/// An island that has reached this score is no chance match, and the rest is scored the fast way.
const SURE_SCORE: i64 = 200 * BIT as i64;
/// A gap is charged for so many bases at most, since one event makes a long gap too.
const MAX_CHARGED_GAP: i64 = 20;

/// Drops each island that could be chance, given the unaligned room around it, and returns the
/// score of what is left. With `anchored_ends`, an island that reaches a corner is beyond doubt.
pub(crate) fn drop_chance_islands(
    query: &[u8],
    target: &[u8],
    runs: &mut Vec<Run>,
    scoring: &Scoring,
    anchored_ends: bool,
) -> i64 {
    let score = |island: &[Run]| {
        let (first, last) = (island[0], island[island.len() - 1]);
        let to_end =
            (query.len() as i64 - last.query_end()).max(target.len() as i64 - last.target_end());
        if anchored_ends && first.query.max(first.target).min(to_end) <= ISLAND_GAP {
            return i64::from(i32::MAX);
        }
        let (mut total, mut previous) = (0, island[0].trimmed(0, island[0].len));
        for &run in island {
            let (a, b) = run.slices(query, target);
            let doubtful = total < SURE_SCORE;
            total += if doubtful {
                scoring.evidence(a, b)
            } else {
                scoring.gap_free(a, b)
            };
            let gap = longer_gap(previous, run);
            if gap > 0 {
                total -= i64::from(scoring.gap_open)
                    + gap.min(MAX_CHARGED_GAP) * i64::from(scoring.gap_extend);
            }
            previous = run;
        }
        total
    };
    let islands = runs.chunk_by(|&a, &b| longer_gap(a, b) <= ISLAND_GAP);
    let mut kept: Vec<(&[Run], i64)> = Vec::new();
    for island in islands {
        // Dropping an island widens the room around the one before it.
        while let Some(&(last, last_score)) = kept.last() {
            let before = kept.len().checked_sub(2).map(|at| kept[at].0);
            if last_score >= needed(before, last, Some(island)) {
                break;
            }
            kept.pop();
        }
        kept.push((island, score(island)));
    }
    while let [.., (before, _), (last, last_score)] = kept[..]
        && last_score < needed(Some(before), last, None)
    {
        kept.pop();
    }
    let total = kept.iter().map(|(_, score)| score).sum();
    *runs = kept
        .iter()
        .flat_map(|(island, _)| *island)
        .copied()
        .collect();
    total
}

/// What skewed composition alone adds to the score of a short alignment.
pub(super) fn composition_bias(
    query: &[u8],
    target: &[u8],
    runs: &[Run],
    scoring: &Scoring,
) -> i64 {
    /// Composition alone does not align so many bases.
    const BEYOND_DOUBT: i64 = 3_000;
    let bias = |island: &[Run]| {
        let sides = [
            slice(query, query_hull(island)),
            slice(target, target_hull(island)),
        ];
        scoring
            .composition_bias(sides[0])
            .min(scoring.composition_bias(sides[1]))
    };
    if aligned_len(runs) >= BEYOND_DOUBT {
        return 0;
    }
    runs.chunk_by(|&a, &b| longer_gap(a, b) <= ISLAND_GAP)
        .map(bias)
        .sum()
}

fn longer_gap(a: Run, b: Run) -> i64 {
    (b.query - a.query_end()).max(b.target - a.target_end())
}

fn needed(before: Option<&[Run]>, island: &[Run], after: Option<&[Run]>) -> i64 {
    let room = |hull: fn(&[Run]) -> Span| {
        let own = hull(island);
        let left = before.map_or(0, |runs| own.start - hull(runs).end);
        let right = after.map_or(0, |runs| hull(runs).start - own.end);
        (left + right + 1) as f64
    };
    i64::from(bits(
        (room(query_hull) * room(target_hull)).log2() + SAFETY_BITS,
    ))
}
