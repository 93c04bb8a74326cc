//! `par dist` and `par tree`: distances between genomes, and the tree that they give.

mod counts;
mod joining;
mod packing;
mod tree;
mod triangle;

use std::io::{self, Write};

use rayon::prelude::*;

use super::labels::labels;
use super::random::Random;
use crate::formats::maf::{Catalog, Reader, Result, Warn};
use crate::formats::text::{push_distance, push_number, some_of};
use counts::{Count, Resampler};
use packing::Words;

pub(crate) use packing::Packer;
pub(crate) use tree::Tree;
pub(crate) use triangle::Triangle;

/// Below this many windows, resampling them says little.
const FEW_WINDOWS: usize = 20;

/// Identical genomes are joined in the same arbitrary order in every replicate. So a branch counts
/// only if it stands for at least so many substitutions.
const LEAST_SUBSTITUTIONS: f64 = 0.5;

#[derive(Clone, Copy)]
pub enum Measure {
    JukesCantor,
    Snps,
}

/// The counts of all pairs of genomes, which are numbered in the order of their names.
pub struct Distances {
    catalog: Catalog,
    /// The catalog's number for each genome.
    order: Vec<usize>,
    words: Words,
    counts: Triangle<Count>,
}

impl Distances {
    pub fn read(reader: Reader) -> Result<Self> {
        let mut packer = Packer::default();
        let catalog = reader.for_each_block(|block, _| {
            packer.add(block);
            Ok(())
        })?;
        Self::new(packer, catalog)
    }

    pub(crate) fn new(packer: Packer, catalog: Catalog) -> Result<Self> {
        // Counts have 32 bits, and a resampled one may exceed the genome's length.
        if let Some(genome) = catalog
            .genomes
            .iter()
            .find(|g| g.length > i32::MAX as usize)
        {
            let cause = format!(
                "{} is too long for distances: the limit is 2 Gbp",
                genome.name
            );
            return Err(catalog.error(cause));
        }
        let order = catalog.genomes_by_name();
        let words = packer.finish(&order);
        let counts = counts::total(&words);
        Ok(Self {
            catalog,
            order,
            words,
            counts,
        })
    }

    /// None if nothing is aligned, or too much differs for the model.
    pub(crate) fn jukes_cantor(&self, a: usize, b: usize) -> Option<f64> {
        if a == b {
            Some(0.0)
        } else {
            self.counts[(a, b)].jukes_cantor()
        }
    }

    fn measure(&self, measure: Measure, a: usize, b: usize) -> Option<f64> {
        match measure {
            Measure::Snps if a != b => self.counts[(a, b)].snps().map(f64::from),
            _ => self.jukes_cantor(a, b),
        }
    }

    /// Names the pairs that have no distance, if there are any.
    fn describe_undefined(&self, measure: Measure) -> Option<String> {
        let undefined = || {
            let pairs = (0..self.order.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            pairs.filter(|&pair| match measure {
                Measure::JukesCantor => self.counts[pair].is_saturated(),
                Measure::Snps => self.counts[pair].snps().is_none(),
            })
        };
        let name = |genome: usize| &self.catalog.genomes[self.order[genome]].name;
        let described = undefined().map(|(a, b)| {
            let why = match self.counts[(a, b)].snps() {
                None => "nothing aligned",
                Some(_) => "75% or more of the aligned bases differ",
            };
            format!("{} and {} ({why})", name(a), name(b))
        });
        let total = undefined().count();
        (total > 0).then(|| format!("there is no distance between {}", some_of(described, total)))
    }

    fn labels(&self, warn: Warn) -> Vec<String> {
        let labels = labels(&self.catalog, warn);
        self.order
            .iter()
            .map(|&genome| labels[genome].clone())
            .collect()
    }

    /// Writes a square matrix in relaxed PHYLIP format.
    pub fn write_matrix(
        &self,
        measure: Measure,
        warn: Warn,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if let Some(undefined) = self.describe_undefined(measure) {
            warn(format!("{undefined}; the matrix has nan there"));
        }
        writeln!(out, "{}", self.order.len())?;
        let mut line = Vec::new();
        for (a, label) in self.labels(warn).iter().enumerate() {
            line.clear();
            write!(line, "{label:<10}")?;
            for b in 0..self.order.len() {
                line.push(b' ');
                match (self.measure(measure, a, b), measure) {
                    (None, _) => line.extend_from_slice(b"nan"),
                    (Some(snps), Measure::Snps) => push_number(&mut line, snps as usize),
                    (Some(distance), Measure::JukesCantor) => push_distance(&mut line, distance),
                }
            }
            line.push(b'\n');
            out.write_all(&line)?;
        }
        Ok(())
    }

    /// The genomes that remain when those with the most undefined distances are left out.
    pub(crate) fn comparable_genomes(&self) -> Vec<usize> {
        let mut kept: Vec<usize> = (0..self.order.len()).collect();
        let is_undefined = |a: usize, b: usize| a != b && self.counts[(a, b)].is_saturated();
        let mut lacking = vec![0; kept.len()];
        for (a, b) in (0..kept.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            lacking[a] += usize::from(is_undefined(a, b));
            lacking[b] += usize::from(is_undefined(a, b));
        }
        while let Some(&worst) = kept.iter().max_by_key(|&&genome| lacking[genome])
            && lacking[worst] > 0
        {
            kept.retain(|&genome| genome != worst);
            for &genome in &kept {
                lacking[genome] -= usize::from(is_undefined(genome, worst));
            }
        }
        kept
    }

    /// The tree of two or more comparable genomes. Its tips are numbered as in `genomes`.
    pub(crate) fn tree_of(&self, genomes: &[usize]) -> Tree {
        joining::join(Triangle::from_fn(genomes.len(), |a, b| {
            self.jukes_cantor(genomes[a], genomes[b])
                .expect("the genomes are comparable")
        }))
    }

    /// Writes the tree of all genomes in Newick format, with supports if there are replicates.
    pub fn write_tree(
        &self,
        replicates: u32,
        seed: u64,
        warn: Warn,
        out: &mut dyn Write,
    ) -> Result<()> {
        if self.order.len() < 2 {
            return Err(self
                .catalog
                .error("a tree needs two genomes, but there is only one"));
        }
        if let Some(undefined) = self.describe_undefined(Measure::JukesCantor) {
            return Err(self.catalog.error(format!(
                "{undefined}; a tree needs every distance, so align without the stray genomes"
            )));
        }
        let tree = self.tree_of(&Vec::from_iter(0..self.order.len()));
        let supports = (replicates > 0).then(|| self.supports(&tree, replicates, seed, warn));
        Ok(tree.write_newick(&self.labels(warn), supports.as_deref(), out)?)
    }

    /// For each node, the percentage of replicates that have the branch above it.
    fn supports(&self, tree: &Tree, replicates: u32, seed: u64, warn: Warn) -> Vec<u32> {
        let resampler = Resampler::new(&self.words);
        if resampler.windows() < FEW_WINDOWS {
            warn(format!(
                "the alignment is too short for reliable supports: it has {} windows to resample",
                resampler.windows()
            ));
        }
        let sites = self.counts.cells().iter().map(|count| count.compared);
        let shortest = LEAST_SUBSTITUTIONS / f64::from(sites.max().unwrap_or(1));
        let splits = tree.splits();
        let first_seed = Random::new(seed).word();
        let replicate = |number: u32| -> Vec<u64> {
            let seed = Random::new(first_seed.wrapping_add(number.into())).word();
            let counts = resampler.resample(&mut Random::new(seed));
            let tree = joining::join(Triangle::from_fn(self.order.len(), |a, b| {
                // A replicate may miss the little that a pair shares.
                let distance = counts[(a, b)].jukes_cantor();
                distance
                    .or_else(|| self.jukes_cantor(a, b))
                    .expect("the genomes are comparable")
            }));
            let found = tree.resolved_splits(shortest);
            splits
                .iter()
                .map(|split| found.contains(split).into())
                .collect()
        };
        let add = |a: Vec<u64>, b: Vec<u64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
        let found = (0..replicates)
            .into_par_iter()
            .map(replicate)
            .reduce(|| vec![0; splits.len()], add);
        // Rounding down keeps 100 for a branch that every replicate has.
        found
            .iter()
            .map(|found| (100 * found / u64::from(replicates)) as u32)
            .collect()
    }
}
