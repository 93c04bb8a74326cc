//! Takes the filter's pairwise rules through all pairs of close relatives.

use rayon::prelude::*;

use super::bootstrap::{Struck, window_words};
use super::counts::Count;
use super::packing::Words;
use super::quiet::QuietParts;
use super::triangle::{Triangle, row_start};
use crate::analysis::alignment::Alignment;
use crate::analysis::filter::{Guide, Removed, Rule, snps_of};

/// The SNPs that all threads together hold at once: 48 MB.
const MOST_HELD_SNPS: usize = 2_000_000;

/// A pair's own bookkeeping takes as much room as so many SNPs.
const PAIR_WEIGHT: usize = 4;

/// Two genomes, the higher number first, and their count.
type Pair<'a> = (usize, usize, &'a mut Count);

/// Takes the doubtful SNPs out of the counts, whose genomes are numbered as in `order`. With
/// `words`, it returns where those SNPs were.
pub(super) fn strike_snps(
    alignment: &Alignment,
    order: &[usize],
    counts: &mut Triangle<Count>,
    quiet: &QuietParts,
    words: Option<&Words>,
    removed: &mut Removed,
) -> Vec<Struck> {
    let is_close = |a: usize, b: usize, count: Count| {
        count.different > 0 && quiet.is_close(row_start(a) + b, count)
    };
    let weight = |count: &Count| PAIR_WEIGHT + count.different as usize;
    let (mut rows, mut work) = (Vec::new(), 0);
    for (a, row) in counts.rows_mut().into_iter().enumerate() {
        let relatives = || (0..a).filter(|&b| is_close(a, b, row[b]));
        work += relatives().map(|b| weight(&row[b]) as u64).sum::<u64>();
        rows.push((relatives().next(), a, row));
    }
    // A batch of one lineage's pairs has few genomes to fetch.
    rows.sort_by_key(|&(first_relative, ..)| first_relative);
    let mut pairs = (rows.into_iter())
        .flat_map(|(_, a, row)| (0..).zip(row).map(move |(b, count)| (a, b, count)))
        .filter(|(a, b, count)| is_close(*a, *b, **count));
    let most = MOST_HELD_SNPS / rayon::current_num_threads();
    let batches = std::iter::from_fn(|| {
        let (mut batch, mut held) = (Vec::new(), 0);
        while held < most
            && let Some(pair) = pairs.next()
        {
            held += weight(pair.2);
            batch.push(pair);
        }
        (held > 0).then_some((batch, held))
    });
    let progress = alignment.catalog.progress;
    progress.stage("filtering SNPs", work);
    let strike = |(batch, held): (Vec<Pair>, usize)| {
        let found = strike_batch(alignment, order, batch, words);
        progress.advance(held as u64);
        found
    };
    let found: Vec<_> = batches.par_bridge().map(strike).collect();
    removed.add(Rule::Dense, found.iter().map(|found| found.dense).sum());
    removed.add(Rule::Indel, found.iter().map(|found| found.by_indels).sum());
    found.into_iter().flat_map(|found| found.struck).collect()
}

#[derive(Default)]
struct Found {
    struck: Vec<Struck>,
    dense: usize,
    by_indels: usize,
}

fn strike_batch(
    alignment: &Alignment,
    order: &[usize],
    mut batch: Vec<Pair>,
    words: Option<&Words>,
) -> Found {
    let genomes = batch
        .iter()
        .map(|(a, b, count)| ([order[*a], order[*b]], count.different as usize));
    let (mut lists, mut found) = (snps_of(alignment, genomes).into_iter(), Found::default());
    for pairs in batch.chunk_by_mut(|x, y| x.0 == y.0) {
        let guide = Guide::new(alignment, order[pairs[0].0]);
        for ((a, b, count), snps) in pairs.iter_mut().zip(&mut lists) {
            for (snp, rule) in guide.doubtful(snps, Some(count.compared as usize)) {
                count.strike(1);
                found.dense += usize::from(rule == Rule::Dense);
                found.by_indels += usize::from(rule == Rule::Indel);
                let Some(words) = words else { continue };
                let word = words.at(snp.places()[0].block(), snp.column());
                let (pair, window) = ((*a as u32, *b as u32), (word / window_words(words)) as u32);
                match found.struck.last_mut() {
                    Some(last) if (last.pair, last.window) == (pair, window) => last.snps += 1,
                    _ => found.struck.push(Struck {
                        pair,
                        window,
                        snps: 1,
                    }),
                }
            }
        }
    }
    found
}
