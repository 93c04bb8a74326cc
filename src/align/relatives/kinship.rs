//! Finds the pairs of genomes that are close, in linear time.

use super::signature::{Likeness, Shape, Signature};
use crate::model::{PackedGenome, Progress};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

/// Relatives differ at no more than this share of their common bases, as signatures count them: a
/// cluster of differences is one. Beyond it, accessory sequence is mostly a mosaic, which the
/// sensitive stages align better.
const MAX_DIVERGENCE: f32 = 0.001;
/// And by so many bases more, which lets in a small virus or plasmid with a few dozen SNPs, as long
/// as that keeps them within this limit.
const FURTHER_DIFFERENCES: f32 = 50.0;
const MAX_SMALL_DIVERGENCE: f32 = 0.01;
/// Relatives share at least this part of the smaller one's sites.
const MIN_OVERLAP: f32 = 0.3;
/// Missing sequence counts a little, to order genomes that show no SNP: 1% as one in a million.
const DIVERGENCE_PER_MISSING: f32 = 1e-4;
/// The genomes are sorted by their signatures in so many ways, and each is compared with so many
/// that follow it. Relatives agree in long rows of slots, and so come to stand side by side.
const SORTINGS: usize = 32;
const NEIGHBOURS: usize = 2;

/// The signatures of some genomes.
pub(crate) struct Kinship {
    signatures: Vec<Signature>,
    shape: Shape,
    /// The greatest divergence of relatives.
    limit: f32,
    /// How many each genome has.
    pub(super) contigs: Vec<usize>,
}

/// Two genomes that were compared.
#[derive(Clone, Copy)]
pub(crate) struct Bond {
    pub genomes: [usize; 2],
    pub distance: f32,
    pub are_relatives: bool,
}

impl Kinship {
    /// For genomes of these lengths and numbers of contigs. `sequences` gives a genome's bases, in
    /// any pieces, to the function that it is called with.
    pub fn new(
        sizes: &[(usize, usize)],
        sequences: impl Fn(usize, &mut dyn FnMut(&[u8])) + Sync,
        progress: &dyn Progress,
    ) -> Self {
        let (mut lengths, contigs): (Vec<usize>, _) = sizes.iter().copied().unzip();
        let median = *lengths.select_nth_unstable(sizes.len() / 2).1;
        let shape = Shape::for_length(median);
        progress.stage("finding relatives", sizes.len() as u64);
        let sign = |genome| {
            progress.advance(1);
            Signature::new(shape, |visit| sequences(genome, visit))
        };
        Self {
            signatures: (0..sizes.len()).into_par_iter().map(sign).collect(),
            shape,
            limit: (MAX_DIVERGENCE + FURTHER_DIFFERENCES / median as f32).min(MAX_SMALL_DIVERGENCE),
            contigs,
        }
    }

    pub fn of_genomes(genomes: &[PackedGenome], progress: &dyn Progress) -> Self {
        let sizes = Vec::from_iter(
            genomes
                .iter()
                .map(|genome| (genome.len(), genome.contigs.len())),
        );
        let sequences = |genome: usize, visit: &mut dyn FnMut(&[u8])| {
            genomes[genome]
                .sequences()
                .for_each(|bases| visit(&bases.to_vec()));
        };
        Self::new(&sizes, sequences, progress)
    }

    pub(super) fn sites(&self, genome: usize) -> u32 {
        self.signatures[genome].filled
    }

    /// Whether two genomes differ at most `factor` times as much as relatives may.
    pub(super) fn are_within(&self, a: usize, b: usize, factor: f32) -> bool {
        self.is_within(&self.signatures[a].likeness(&self.signatures[b]), factor)
    }

    fn is_within(&self, likeness: &Likeness, factor: f32) -> bool {
        likeness.divergence <= factor * self.limit && likeness.overlap >= MIN_OVERLAP
    }

    pub fn bond(&self, a: usize, b: usize) -> Bond {
        let found = self.signatures[a].likeness(&self.signatures[b]);
        // The few sites of strangers say nothing about their divergence.
        let strangeness = (MIN_OVERLAP - found.overlap).max(0.0);
        Bond {
            genomes: [a, b],
            distance: found.divergence
                + (1.0 - found.overlap) * DIVERGENCE_PER_MISSING
                + strangeness,
            are_relatives: self.is_within(&found, 1.0),
        }
    }

    /// The pairs worth comparing, the closest first.
    pub(super) fn bonds(&self) -> Vec<Bond> {
        let pairs = candidates(&self.signatures, self.shape).into_par_iter();
        let mut bonds: Vec<Bond> = pairs.map(|(a, b)| self.bond(a, b)).collect();
        bonds.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        bonds
    }

    /// The bonds of single linkage, which connect all genomes, the closest first.
    pub fn spanning_tree(&self) -> Vec<Bond> {
        let (mut bonds, mut sets) = (self.bonds(), UnionFind::new(self.signatures.len()));
        bonds.retain(|bond| sets.union(bond.genomes[0], bond.genomes[1]));
        bonds
    }
}

/// The pairs worth comparing, in order: all among few genomes, and a fixed number per genome among
/// many.
fn candidates(signatures: &[Signature], shape: Shape) -> Vec<(usize, usize)> {
    let count = signatures.len();
    if count <= 2 * SORTINGS * NEIGHBOURS {
        let later = |a| (a + 1..count).map(move |b| (a, b));
        return (0..count).flat_map(later).collect();
    }
    let neighbours = |sorting: usize| {
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&genome| {
            let (front, back) = signatures[genome]
                .slots
                .split_at(sorting * shape.slots / SORTINGS);
            (back.as_flattened(), front.as_flattened())
        });
        let steps = (1..=NEIGHBOURS).flat_map(|step| order.iter().zip(&order[step..]));
        steps
            .map(|(&a, &b)| (a.min(b), a.max(b)))
            .collect::<Vec<_>>()
    };
    let mut pairs: Vec<_> = (0..SORTINGS)
        .into_par_iter()
        .flat_map_iter(neighbours)
        .collect();
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}
