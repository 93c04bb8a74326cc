//! Genomes put together from pieces, and what became of the pieces in an alignment.

use super::Folder;
use super::maf::Maf;
use super::simulate::{Genome, Random};
use std::collections::BTreeSet;

/// Runs the aligner, and checks its output against every rule.
pub fn align(genomes: &[Genome], options: &[&str]) -> Maf {
    let folder = Folder::new();
    let files = folder.write_genomes(genomes);
    let maf = folder
        .par(
            files
                .iter()
                .map(String::as_str)
                .chain(options.iter().copied()),
        )
        .maf();
    if options.contains(&"--duplications") {
        maf.check_with_duplications(genomes);
    } else {
        maf.check(genomes);
    }
    maf
}

pub fn genome(name: &str, parts: &[&[u8]]) -> Genome {
    Genome::new(name, &[parts.concat()])
}

pub fn substituted(random: &mut Random, bases: &[u8], rate: f64) -> Vec<u8> {
    let draw = |&base: &u8| {
        if random.chance(rate * 4.0 / 3.0) {
            random.base(0.5)
        } else {
            base
        }
    };
    bases.iter().map(draw).collect()
}

/// The aligned positions of two genomes of one contig each; `a` sorts before `b`.
pub fn pairs_of(maf: &Maf, a: &str, b: &str) -> BTreeSet<(usize, usize)> {
    let pairs = maf
        .pairs()
        .into_iter()
        .filter(|(x, y)| (x.0, y.0) == (a, b));
    pairs.map(|(x, y)| (x.2, y.2)).collect()
}

/// The share of `len` bases, from these starts on, that are aligned side by side.
pub fn share_aligned(pairs: &BTreeSet<(usize, usize)>, starts: (usize, usize), len: usize) -> f64 {
    (0..len)
        .filter(|at| pairs.contains(&(starts.0 + at, starts.1 + at)))
        .count() as f64
        / len as f64
}
