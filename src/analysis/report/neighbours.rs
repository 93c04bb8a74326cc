//! The clusters, and each genome's nearest neighbours.

use serde::Serialize;

use crate::analysis::phylogeny::{Clusters, Distances};

/// As many as fit in a line of the table.
const SHOWN: usize = 3;

#[derive(Serialize)]
pub(super) struct Neighbours {
    threshold: u32,
    /// For each genome, as `par clusters` numbers it.
    clusters: Vec<usize>,
    /// For each genome: the SNPs to another, and that one.
    nearest: Vec<Vec<(u32, usize)>>,
}

impl Neighbours {
    pub fn new(distances: &Distances, threshold: u32) -> Self {
        let clusters = Clusters::new(distances, threshold);
        let genomes = 0..clusters.numbers.len();
        Self {
            threshold,
            nearest: genomes
                .map(|genome| clusters.nearest(genome, SHOWN))
                .collect(),
            clusters: clusters.numbers,
        }
    }
}
