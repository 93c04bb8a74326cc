//! Lengthens a seed along its diagonal, through mismatches.

use crate::model::homology::Run;
use crate::sequence::dna::{self, AMBIGUOUS};
use crate::sequence::kernels::{common_prefix, common_suffix};
use crate::sequence::scoring::{BIT, Scoring};

/// Extension stops when the score has fallen so far below its best: past a cluster of
/// substitutions, but soon after an indel.
const DROP: i64 = 11 * BIT as i64;
/// An ambiguous base costs a little, so that a chance match behind a long run is not reached.
const AMBIGUITY_COST: i32 = BIT / 8;
/// Bounds the work of looking back over what earlier anchors covered.
const MAX_BACKWARDS: usize = 2_000;

/// The best gap-free match around the point `query_at`, `target_at`. It may be empty.
/// Its score takes all matches as equal.
pub(super) fn extend(
    query: &[u8],
    target: &[u8],
    query_at: i64,
    target_at: i64,
    scoring: &Scoring,
) -> (Run, i64) {
    let (query_before, query_after) = query.split_at(query_at as usize);
    let (target_before, target_after) = target.split_at(target_at as usize);
    let room = query_after.len().min(target_after.len());
    let (forwards, forward_score) = best_len(
        room,
        |done| common_prefix(&query_after[done..], &target_after[done..]),
        |done| (query_after[done], target_after[done]),
        scoring,
    );
    let room = (query_before.len().min(target_before.len())).min(MAX_BACKWARDS);
    let a = &query_before[query_before.len() - room..];
    let b = &target_before[target_before.len() - room..];
    let (backwards, backward_score) = best_len(
        room,
        |done| common_suffix(&a[..room - done], &b[..room - done]),
        |done| (a[room - done - 1], b[room - done - 1]),
        scoring,
    );
    let run = Run::new(
        query_at - backwards,
        target_at - backwards,
        backwards + forwards,
    );
    (run, forward_score + backward_score)
}

/// Alternates between skipping equal bases with `equal_from` and scoring the pair that ends them.
#[inline]
fn best_len(
    room: usize,
    equal_from: impl Fn(usize) -> usize,
    pair_at: impl Fn(usize) -> (u8, u8),
    scoring: &Scoring,
) -> (i64, i64) {
    let (mut done, mut score) = (0, 0);
    let (mut best_len, mut best_score) = (0, 0);
    loop {
        let equal = equal_from(done);
        done += equal;
        score += equal as i64 * i64::from(scoring.mean_match);
        if score > best_score {
            (best_len, best_score) = (done, score);
        }
        if done == room {
            return (best_len as i64, best_score);
        }
        let (a, b) = pair_at(done);
        let ambiguous = dna::code(a).max(dna::code(b)) == AMBIGUOUS;
        score += i64::from(scoring.pair(a, b) - i32::from(ambiguous) * AMBIGUITY_COST);
        done += 1;
        if score < best_score - DROP {
            return (best_len as i64, best_score);
        }
    }
}
