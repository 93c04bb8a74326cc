//! Strings anchors into collinear chains, in O(m log m) for m anchors.

use super::Anchor;
use crate::model::homology::Run;
use crate::sequence::scoring::BIT;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// A chain bridges islands up to this long, about a prophage.
pub(crate) const MAX_CHAIN_GAP: i64 = 50_000;
/// An anchor looks for its predecessor among this many that end nearest before it in the target,
/// and so many that overlap it, which bounds the work in repeats.
const CANDIDATES: usize = 24;
/// And among so many ends of the best chains before it.
const LEADERS: usize = 4;

/// What a doubling of the distance to the last anchor costs, and one of the change of diagonal,
/// in quarters of a bit. Substitutions part anchors more often than indels do.
const DISTANCE_QUARTERS: i64 = 3;
const DRIFT_QUARTERS: i64 = 6;
/// So many bases of drift cost one more unit of score, which favours the nearer of two copies.
const DRIFT_PER_UNIT: i64 = 16;
/// Further drift is free of that charge, so that a chain can afford an island.
const MAX_CHARGED_DRIFT: i64 = 2_000;

/// Runs whose starts and ends ascend on both sides; neighbours may overlap.
pub(crate) struct Chain {
    pub runs: Vec<Run>,
    pub score: i64,
}

/// Disjoint chains of at least `min_score`, best first.
pub(crate) fn chains(mut anchors: Vec<Anchor>, min_score: i64) -> Vec<Chain> {
    anchors.sort_unstable_by_key(|anchor| anchor.run);
    // The best chain that ends with each anchor: its score, and the anchor before the last.
    let mut best: Vec<(i64, Option<usize>)> = Vec::with_capacity(anchors.len());
    // By their ends, or chance matches within a long anchor would hide it from the next.
    let mut by_target: BTreeSet<(i64, usize)> = BTreeSet::new();
    // Those whose chain beats all that end shortly before them. Across an insertion, chance matches
    // and repeats would hide the chain from its next anchor.
    let mut leaders = by_target.clone();
    let mut expired = Vec::new();
    for (index, anchor) in anchors.iter().enumerate() {
        let mut choice = (anchor.score, None);
        let start = (anchor.run.target, usize::MAX);
        let overlapping = by_target.range(start..(anchor.run.target_end(), usize::MAX));
        let before = by_target.range((anchor.piece, usize::MAX)..start).rev();
        let near = overlapping.take(CANDIDATES).chain(before.take(CANDIDATES));
        let far = leaders.range((anchor.piece, usize::MAX)..start).rev();
        for &(target, earlier) in far.take(LEADERS).chain(near) {
            let previous = anchors[earlier].run;
            if anchor.run.query - previous.query_end() > MAX_CHAIN_GAP {
                expired.push((target, earlier));
            } else if anchor.run.target - previous.target_end() <= MAX_CHAIN_GAP
                && let Some(gain) = gain(previous, anchor)
                && best[earlier].0 + gain > choice.0
            {
                choice = (best[earlier].0 + gain, Some(earlier));
            }
        }
        for key in expired.drain(..) {
            by_target.remove(&key);
            leaders.remove(&key);
        }
        best.push(choice);
        let key = (anchor.run.target_end(), index);
        by_target.insert(key);
        let is_rival = |&&(end, _): &&(i64, usize)| (end - key.0).abs() <= MAX_CHAIN_GAP;
        let leader = leaders.range((anchor.piece, usize::MAX)..key).next_back();
        if leader
            .filter(is_rival)
            .is_none_or(|&(_, leader)| best[leader].0 < choice.0)
        {
            leaders.insert(key);
            while let Some(&next) = leaders.range(key..).nth(1).filter(is_rival)
                && anchors[next.1].piece == anchor.piece
                && best[next.1].0 <= choice.0
            {
                leaders.remove(&next);
            }
        }
    }

    let mut ends: Vec<usize> = (0..best.len())
        .filter(|&i| best[i].0 >= min_score)
        .collect();
    ends.sort_by_key(|&index| Reverse(best[index].0));
    let mut used = vec![false; anchors.len()];
    let mut chains = Vec::new();
    for end in ends {
        let (mut runs, mut next) = (Vec::new(), Some(end));
        while let Some(index) = next.filter(|&index| !used[index]) {
            used[index] = true;
            runs.push(anchors[index].run);
            next = best[index].1;
        }
        let score = best[end].0 - next.map_or(0, |shared| best[shared].0);
        if !runs.is_empty() && score >= min_score {
            runs.reverse();
            chains.push(Chain { runs, score });
        }
    }
    chains.sort_by_key(|chain| Reverse(chain.score));
    chains
}

/// What `anchor` adds to a chain that ends with `previous`: its score outside the overlap, less
/// the bits that it takes to say where it lies.
pub(super) fn gain(previous: Run, anchor: &Anchor) -> Option<i64> {
    let run = anchor.run;
    let distance = (run.query - previous.query_end()).min(run.target - previous.target_end());
    let overlap = (-distance).max(0);
    if overlap >= run.len.min(previous.len) {
        return None;
    }
    let drift = (run.diagonal() - previous.diagonal()).abs();
    let log = |value: i64| i64::from((value * value + 1).ilog2()) * i64::from(BIT) / 2;
    let cost = log(distance.max(0)) * DISTANCE_QUARTERS / 4
        + log(drift) * DRIFT_QUARTERS / 4
        + drift.min(MAX_CHARGED_DRIFT) / DRIFT_PER_UNIT;
    Some(anchor.score * (run.len - overlap) / run.len - cost)
}
