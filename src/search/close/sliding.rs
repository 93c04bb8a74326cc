//! Gives an indel in a repeat one place in all genomes that share it.

use crate::model::Consensus;
use crate::model::homology::{QUERY, Run, TARGET};
use crate::model::tiles::seen_from;
use crate::sequence::kernels::{common_prefix, common_suffix};

/// Slides each indel onto the columns that the fewest genomes have, and of equal places the first.
pub(super) fn settle_gaps(chain: &mut [Run], genomes: [&Consensus; 2]) {
    let mut depths = Vec::new();
    for at in 1..chain.len() {
        let (before, after) = (chain[at - 1], chain[at]);
        let side = match (
            before.query_end() == after.query,
            before.target_end() == after.target,
        ) {
            (false, true) => QUERY,
            (true, false) => TARGET,
            _ => continue,
        };
        let (a, b) = (seen_from(side, before), seen_from(side, after));
        // Each run keeps a pair, so that the indels before and after stay apart.
        let bases = genomes[side].bases(a.query + 1..b.query_end() - 1);
        let (start, len) = (a.len as usize - 1, (b.query - a.query_end()) as usize);
        let left = common_suffix(&bases[..start], &bases[..start + len]);
        let right = common_prefix(&bases[start..], &bases[start + len..]);
        if left + right == 0 {
            continue;
        }
        depths.clear();
        let range = a.query_end() - left as i64..b.query + right as i64;
        genomes[side].push_depths(&range, &mut depths);
        let (mut excess, mut best) = (0, (0, 0));
        for (moved, (&leaving, &entering)) in (1..).zip(depths.iter().zip(&depths[len..])) {
            excess += i64::from(entering) - i64::from(leaving);
            best = best.min((excess, moved));
        }
        let shift = best.1 - left as i64;
        (chain[at - 1], chain[at]) = (before.trimmed(0, -shift), after.trimmed(shift, 0));
    }
}
