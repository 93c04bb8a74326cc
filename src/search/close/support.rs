//! Takes back the differences at an alignment's edges that too few matches vouch for.
//!
//! Scores for distant sequence let an alignment run through a mismatch into unrelated bases one
//! time in ten or so, and each time invents a SNP.

use super::events::{LONG_INDEL, differ};
use crate::model::homology::{Run, push_run};
use crate::sequence::scoring::{BIT, Scoring};

/// Beyond a difference, an edge must score this much: about 12 matches, which chance gives once in
/// a million edges.
pub(super) const SUPPORT: i64 = 20 * BIT as i64;
/// So many pairs in a row with an N hide whatever happened there, and so make two edges.
pub(super) const BLIND: usize = 10;

/// `runs` align two stretches that follow an anchor, and if `closed` also precede one.
pub(super) fn keep_supported(
    query: &[u8],
    target: &[u8],
    runs: &[Run],
    closed: bool,
    scoring: &Scoring,
) -> Vec<Run> {
    let (mut blind, mut sighted) = (Vec::new(), Vec::new());
    for &run in runs {
        split_at_n(query, target, run, &mut sighted, &mut blind);
    }
    let adjoin = |a: &Run, b: &Run| {
        let gaps = [b.query - a.query_end(), b.target - a.target_end()];
        gaps[0].min(gaps[1]) == 0 && gaps[0].max(gaps[1]) < LONG_INDEL.into()
    };
    let corners = [
        Run::new(0, 0, 0),
        Run::new(query.len() as i64, target.len() as i64, 0),
    ];
    // `letters` reads a pair of either strand; only whether they are equal, and their kind, matter.
    let letters = |query_at: i64, target_at: i64| match query_at < 0 {
        true => (query[!query_at as usize], target[!target_at as usize]),
        false => (query[query_at as usize], target[target_at as usize]),
    };
    let mut kept = blind;
    for island in sighted.chunk_by(adjoin) {
        let anchored = [
            adjoin(&corners[0], &island[0]),
            closed && adjoin(&island[island.len() - 1], &corners[1]),
        ];
        if anchored == [true; 2] && score(query, target, island, scoring) < 0 {
            continue;
        }
        let mut island = island.to_vec();
        for is_anchored in anchored {
            if !is_anchored {
                trim_start(&mut island, letters, anchored.contains(&true), scoring);
            }
            island.reverse();
            island.iter_mut().for_each(|run| *run = run.opposite());
        }
        kept.extend(island);
    }
    kept.sort_unstable();
    let mut joined = Vec::with_capacity(kept.len());
    kept.into_iter().for_each(|run| push_run(&mut joined, run));
    joined
}

/// The log odds of `runs`, with the cost of opening each gap.
pub(super) fn score(query: &[u8], target: &[u8], runs: &[Run], scoring: &Scoring) -> i64 {
    let pairs = runs.iter().map(|run| run.slices(query, target));
    let gaps = runs.len().saturating_sub(1) as i64 * i64::from(scoring.gap_open);
    pairs.map(|(a, b)| scoring.gap_free(a, b)).sum::<i64>() - gaps
}

fn split_at_n(query: &[u8], target: &[u8], run: Run, sighted: &mut Vec<Run>, blind: &mut Vec<Run>) {
    let (a, b) = run.slices(query, target);
    if !a.contains(&b'N') && !b.contains(&b'N') {
        return sighted.push(run);
    }
    let has_n: Vec<bool> = a
        .iter()
        .zip(b)
        .map(|pair| matches!(pair, (b'N', _) | (_, b'N')))
        .collect();
    let mut rest = run;
    for streak in has_n.chunk_by(|x, y| x == y) {
        let len = streak.len() as i64;
        let is_blind = streak[0] && streak.len() >= BLIND;
        push_run(if is_blind { blind } else { sighted }, Run { len, ..rest });
        rest = rest.trimmed(len, 0);
    }
}

/// Drops the start of an island, through the last difference that has no [`SUPPORT`] before it. An
/// island that never gains that much is dropped whole, but for the matches next to an anchor.
fn trim_start(
    island: &mut Vec<Run>,
    letters: impl Fn(i64, i64) -> (u8, u8),
    is_anchored: bool,
    scoring: &Scoring,
) {
    let (mut score, mut cut) = (0, (0, 0));
    'walk: for (index, run) in island.iter().enumerate() {
        if index > 0 {
            (score, cut) = ((score - i64::from(scoring.gap_open)).max(0), (index, 0));
        }
        for offset in 0..run.len {
            let (a, b) = letters(run.query + offset, run.target + offset);
            score = (score + i64::from(scoring.pair(a, b))).max(0);
            if differ(a, b) {
                cut = (index, offset + 1);
            } else if score >= SUPPORT {
                break 'walk;
            }
        }
    }
    if score < SUPPORT && !is_anchored {
        return island.clear();
    }
    island.drain(..cut.0);
    if let Some(first) = island.first_mut() {
        *first = first.trimmed(cut.1, 0);
    }
    island.retain(|run| run.len > 0);
}
