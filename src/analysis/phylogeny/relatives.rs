//! Takes the filter's pairwise rules through all pairs of close relatives.

use rayon::prelude::*;

use super::bootstrap::{Struck, window_words};
use super::counts::Count;
use super::packing::Words;
use super::triangle::Triangle;
use crate::analysis::alignment::Alignment;
use crate::analysis::filter::{Guide, Removed, Rule};

/// Genomes with more SNPs than this, and in more than this share of their bases, are no close
/// relatives. No cluster decides their distance, and in a large study their SNPs are billions.
const MOST_SNPS: u32 = 10_000;
const MOST_SHARE: f64 = 0.002;

/// Takes the doubtful SNPs out of the counts, whose genomes are numbered as in `order`. With
/// `words`, it returns where those SNPs were.
pub(super) fn strike_snps(
    alignment: &Alignment,
    order: &[usize],
    counts: &mut Triangle<Count>,
    words: Option<&Words>,
    removed: &mut Removed,
) -> Vec<Struck> {
    let is_close = |count: &Count| {
        count.different > 0
            && (count.different <= MOST_SNPS
                || f64::from(count.different) <= MOST_SHARE * f64::from(count.compared))
    };
    let progress = alignment.catalog.progress;
    progress.stage(
        "filtering SNPs",
        counts
            .cells()
            .iter()
            .filter(|count| is_close(count))
            .count() as u64,
    );
    let strike_row = |(a, row): (usize, &mut [Count])| {
        let (mut struck, mut dense, mut all) = (Vec::<Struck>::new(), 0, 0);
        let (guide, pairs) = (
            Guide::new(alignment, order[a]),
            row.iter().filter(|count| is_close(count)).count(),
        );
        for (b, count) in row
            .iter_mut()
            .enumerate()
            .filter(|(_, count)| is_close(count))
        {
            for (snp, rule) in guide.doubtful(guide.snps(order[b]), count.compared as usize) {
                count.strike(1);
                dense += usize::from(rule == Rule::Dense);
                all += 1;
                let Some(words) = words else { continue };
                let window =
                    (words.at(snp.places[0].block(), snp.column) / window_words(words)) as u32;
                let pair = (a as u32, b as u32);
                match struck.last_mut() {
                    Some(last) if (last.pair, last.window) == (pair, window) => last.snps += 1,
                    _ => struck.push(Struck {
                        pair,
                        window,
                        snps: 1,
                    }),
                }
            }
        }
        progress.advance(pairs as u64);
        (struck, dense, all)
    };
    let rows: Vec<_> = counts
        .rows_mut()
        .into_par_iter()
        .enumerate()
        .map(strike_row)
        .collect();
    let mut struck = Vec::new();
    for (row, dense, all) in rows {
        struck.extend(row);
        removed.add(Rule::Dense, dense);
        removed.add(Rule::Indel, all - dense);
    }
    struck
}
