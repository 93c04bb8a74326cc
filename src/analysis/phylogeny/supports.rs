//! The tree of all genomes, and how well the alignment supports its branches.

use std::io::Write;

use rayon::prelude::*;

use super::bootstrap::Resampler;
use super::counts::Count;
use super::joining::join;
use super::triangle::Triangle;
use super::{Distances, Measure, Tree};
use crate::analysis::filter::Screened;
use crate::analysis::random::Random;
use crate::formats::Result;

/// Below this many windows, resampling them says little.
const FEW_WINDOWS: usize = 20;

/// Identical genomes are joined in the same arbitrary order in every replicate. So a branch counts
/// only if it stands for at least so many substitutions.
const LEAST_SUBSTITUTIONS: f64 = 0.5;

/// Writes the tree in Newick format, with supports if there are replicates.
pub fn write_tree(
    screened: &mut Screened,
    filter: bool,
    replicates: u32,
    seed: u64,
    out: &mut dyn Write,
) -> Result<()> {
    let distances = Distances::prepared(screened, filter, replicates > 0)?;
    let (catalog, genomes) = (&distances.alignment.catalog, distances.order.len());
    if genomes < 2 {
        return Err(catalog.error("a tree needs two genomes, but there is only one"));
    }
    if let Some(undefined) = distances.describe_undefined(Measure::JukesCantor) {
        return Err(catalog.error(format!(
            "{undefined}; a tree needs every distance, so --exclude the stray genomes"
        )));
    }
    let tree = distances.tree_of(&Vec::from_iter(0..genomes));
    let supports = (replicates > 0).then(|| supports(&distances, &tree, replicates, seed));
    Ok(tree.write_newick(&distances.labels(), supports.as_deref(), out)?)
}

/// For each node, the percentage of replicates that have the branch above it.
fn supports(distances: &Distances, tree: &Tree, replicates: u32, seed: u64) -> Vec<u32> {
    let (catalog, counts) = (&distances.alignment.catalog, &distances.counts);
    let mut resampler = Resampler {
        words: &distances.words,
        struck: &distances.struck,
        by_windows: false,
    };
    let windows = resampler.windows();
    resampler.by_windows = windows * counts.cells().len() <= distances.work;
    if windows < FEW_WINDOWS {
        catalog.warn(format!(
            "the alignment is too short for reliable supports: it has {windows} windows to resample"
        ));
    }
    let sites = counts.cells().iter().map(|count| count.compared);
    let shortest = LEAST_SUBSTITUTIONS / f64::from(sites.max().unwrap_or(1));
    let splits_of = |replicate: Triangle<Count>| {
        let replicate = Triangle::from_fn(counts.size(), |a, b| {
            // A replicate may miss the little that a pair shares.
            let distance = replicate[(a, b)]
                .jukes_cantor()
                .or_else(|| distances.jukes_cantor(a, b));
            distance.expect("the genomes are comparable")
        });
        join(replicate, &()).resolved_splits(shortest)
    };
    let (splits, first_seed, batch) = (tree.splits(), Random::new(seed).word(), resampler.batch());
    let mut found = vec![0; splits.len()];
    catalog.progress.stage(
        "resampling",
        (windows * (replicates as usize).div_ceil(batch)) as u64,
    );
    for first in (0..replicates).step_by(batch) {
        let numbers = (first..replicates).take(batch);
        let seeds = Vec::from_iter(
            numbers.map(|number| Random::new(first_seed.wrapping_add(number.into())).word()),
        );
        let trees: Vec<_> = resampler
            .resample(&seeds, catalog.progress)
            .into_par_iter()
            .map(splits_of)
            .collect();
        for (found, split) in found.iter_mut().zip(&splits) {
            *found += trees.iter().filter(|tree| tree.contains(split)).count() as u64;
        }
    }
    // Rounding down keeps 100 for a branch that every replicate has.
    found
        .iter()
        .map(|found| (100 * found / u64::from(replicates)) as u32)
        .collect()
}
