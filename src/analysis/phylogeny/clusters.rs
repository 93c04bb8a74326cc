//! `par clusters`: single linkage by SNP distance, and each genome's nearest neighbours.

use std::cmp::Reverse;
use std::io::{self, Write};

use petgraph::unionfind::UnionFind;

use super::Distances;
use crate::formats::text::some_of;

/// Few SNPs say nothing where little was compared: a fragment, or a plasmid that two species
/// share, would join any clusters. A pair must compare this share of the larger one's known bases.
const LEAST_COMPARED: f64 = 0.2;

/// Genomes are numbered in the order of their names.
pub struct Clusters<'a> {
    distances: &'a Distances<'a>,
    known_bases: Vec<usize>,
    /// Each genome's cluster, from 1. Larger ones come first, then those with the earlier name.
    pub(crate) numbers: Vec<usize>,
}

impl<'a> Clusters<'a> {
    /// Genomes with at most `threshold` SNPs between them are in one cluster.
    pub fn new(distances: &'a Distances, threshold: u32) -> Self {
        let (alignment, genomes) = (distances.alignment, distances.order.len());
        let known = alignment.known_bases();
        let mut clusters = Self {
            distances,
            known_bases: distances
                .order
                .iter()
                .map(|&genome| known[genome])
                .collect(),
            numbers: Vec::new(),
        };
        let near_pairs = || {
            let pairs = (0..genomes).flat_map(|b| (0..b).map(move |a| (a, b)));
            pairs.filter(|&pair| {
                distances.counts[pair]
                    .snps()
                    .is_some_and(|snps| snps <= threshold)
            })
        };
        let mut sets = UnionFind::new(genomes);
        for (a, b) in near_pairs().filter(|&(a, b)| clusters.snps(a, b).is_some()) {
            sets.union(a, b);
        }
        let parted = || near_pairs().filter(|&(a, b)| !sets.equiv(a, b));
        if parted().next().is_some() {
            let pairs =
                parted().map(|(a, b)| format!("{} and {}", distances.name(a), distances.name(b)));
            alignment.catalog.warn(format!(
                "too little is aligned between {} for their few SNPs to link them",
                some_of(pairs, parted().count())
            ));
        }
        let mut members = vec![Vec::new(); genomes];
        (0..genomes).for_each(|genome| members[sets.find(genome)].push(genome));
        members.sort_by_key(|members| (Reverse(members.len()), members.first().copied()));
        clusters.numbers = vec![0; genomes];
        for (number, members) in (1..).zip(members) {
            members
                .into_iter()
                .for_each(|genome| clusters.numbers[genome] = number);
        }
        clusters
    }

    /// None if too little was compared.
    pub(crate) fn snps(&self, a: usize, b: usize) -> Option<u32> {
        let (count, larger) = (
            self.distances.counts[(a, b)],
            self.known_bases[a].max(self.known_bases[b]),
        );
        count
            .snps()
            .filter(|_| f64::from(count.compared) >= LEAST_COMPARED * larger as f64)
    }

    /// Up to `most` other genomes, the nearest first, each after its distance.
    pub(crate) fn nearest(&self, genome: usize, most: usize) -> Vec<(u32, usize)> {
        let others = (0..self.numbers.len()).filter(|&other| other != genome);
        let mut found =
            Vec::from_iter(others.filter_map(|other| Some((self.snps(genome, other)?, other))));
        found.sort_unstable();
        found[..most.min(found.len())].to_vec()
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "name\tcluster")?;
        for (label, number) in self.distances.labels().iter().zip(&self.numbers) {
            writeln!(out, "{label}\t{number}")?;
        }
        Ok(())
    }
}
