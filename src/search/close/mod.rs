//! Aligns two close relatives, one base to one, by the explanation with the fewest events.
//!
//! Exact matches go in first, so a differing pair of bases is made only where nothing exact
//! explains either of them: between two matches, or after one with enough support beyond.

mod ends;
mod events;
mod gaps;
mod judge;
mod matches;
mod sliding;
mod support;
#[cfg(test)]
mod tests;
mod tiling;
mod words;

use crate::model::Consensus;
use crate::model::homology::{LONGER_THAN_REPEATS, Run};
use gaps::Closer;
use matches::Match;
use tiling::Tiling;

/// What is left of a match must have so many bases to stand by itself. A shorter remnant is found
/// again when the gap around it is closed.
const MIN_REMNANT: i64 = 16;
/// A repeat is not tried out of its neighbourhood with fewer bases.
const MIN_DISPLACED: i64 = 32;
/// A row of repeats is followed from its unique flanks in at most so many passes.
const MAX_PASSES: usize = 8;

/// Collinear chains of runs, with the target on the forward strand. No two share a base, and no
/// chain has bases of another in its gaps.
pub(crate) fn align_relatives(
    query: &Consensus,
    target: &Consensus,
    gc_content: f64,
    both_strands: bool,
) -> Vec<Vec<Run>> {
    let matches = matches::find(query, target, both_strands);
    let mut tiling = Tiling::new([query, target]);
    let mut repeats = Vec::new();
    for &Match { run, is_unique } in &matches {
        if is_unique {
            admit(&mut tiling, run, MIN_REMNANT, |_, _| true);
        } else {
            admit(&mut tiling, run, LONGER_THAN_REPEATS, |_, _| true);
            repeats.push(run);
        }
    }
    admit_in_place(&mut tiling, &mut repeats);
    let mut closer = Closer::new(gc_content, both_strands);
    closer.close_gaps(&mut tiling);

    for run in repeats {
        admit(&mut tiling, run, MIN_DISPLACED, |_, _| true);
    }
    closer.close_gaps(&mut tiling);
    ends::extend_all(&mut tiling, &closer);
    if judge::drop_doubtful(&mut tiling, &matches) {
        // A paralog may have stood in the ortholog's way.
        for found in &matches {
            if tiling.spans_contig_ends(found.run) {
                admit(
                    &mut tiling,
                    found.run,
                    MIN_DISPLACED,
                    Tiling::spans_contig_ends,
                );
            }
        }
        closer.close_gaps(&mut tiling);
    }

    let mut chains = tiling.chains();
    for chain in &mut chains {
        if chain[0].target < 0 {
            chain.reverse();
            chain.iter_mut().for_each(|run| *run = run.opposite());
        }
        sliding::settle_gaps(chain, [query, target]);
    }
    chains.sort_unstable_by_key(|chain| chain[0].target);
    chains
}

/// Admits the free parts of `run` that are long enough and `wanted`.
fn admit<'a>(
    tiling: &mut Tiling<'a>,
    run: Run,
    min_len: i64,
    wanted: fn(&Tiling<'a>, Run) -> bool,
) {
    if run.len >= min_len {
        for part in tiling.free_parts(run) {
            if part.len >= min_len && wanted(tiling, part) {
                tiling.insert(part);
            }
        }
    }
}

/// Admits the repeats that continue a tile, longest first, and forgets those that are used up.
fn admit_in_place(tiling: &mut Tiling, repeats: &mut Vec<Run>) {
    for _ in 0..MAX_PASSES {
        let mut grown = false;
        repeats.retain(|&run| {
            let mut is_left = false;
            for part in tiling.free_parts(run) {
                if part.len >= MIN_REMNANT && tiling.continues_a_tile(part) {
                    tiling.insert(part);
                    grown = true;
                } else {
                    is_left |= part.len >= MIN_REMNANT;
                }
            }
            is_left
        });
        if !grown {
            return;
        }
    }
}
