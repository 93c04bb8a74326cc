//! Joins finished alignments, and new genomes, without parting any of their columns.
//!
//! A few genomes of each *part*, its *envoys*, are aligned by the pipeline. That alignment, the
//! *bridge*, says which columns of different parts belong together.

mod bridge;
mod envoys;
mod loading;
mod pairing;
mod parts;
mod patch;
mod rows;
mod veto;
mod weave;

pub use parts::Parts;
pub use rows::Union;

use crate::align::options::Options;
use crate::align::relatives::{Bond, Kinship};
use crate::align::validation::AlignError;
use crate::model::Progress;
use bridge::Bridge;
use pairing::Pairing;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use weave::Weave;

impl Parts {
    /// The result has the first part's references, and depends on no thread count.
    pub fn join(mut self, options: &Options, progress: &dyn Progress) -> Result<Union, AlignError> {
        self.settle();
        let mut weave = Weave::new(&self);
        if self.parts.len() > 1 {
            let sizes = Vec::from_iter(
                self.genomes
                    .iter()
                    .map(|genome| (genome.bases() as usize, genome.contigs.len())),
            );
            let kinship = Kinship::new(
                &sizes,
                |genome, visit| self.for_each_row(genome, visit),
                progress,
            );
            let tree = kinship.spanning_tree();
            progress.stage("choosing envoys", 1);
            let envoys = envoys::choose(&self, &tree, options)?;
            let stock = std::mem::take(&mut self.stock);
            let for_bridge = Options {
                references: envoys::references(&self, &tree, options),
                // A part's copies of a repeat share their columns already.
                duplications: false,
                ..options.clone()
            };
            let bridge = Bridge::new(&self, &envoys, stock, &for_bridge, progress)?;

            let order = closest_first(&self, &tree);
            progress.stage("joining alignments", envoys.len() as u64);
            let mut by_part = vec![Vec::new(); self.parts.len()];
            envoys
                .iter()
                .for_each(|&envoy| by_part[self.genomes[envoy].part].push(envoy));
            let mut placed = by_part[0].clone();
            for part in order {
                let pairing = Pairing {
                    parts: &self,
                    kinship: &kinship,
                    bridge: &bridge,
                    weave: &weave,
                    placed: &placed,
                };
                let tiles = pairing.tiles(&by_part[part], progress);
                let tiles = veto::without_false_snps(&pairing, &by_part[part], tiles);
                weave.add(&self, part, &tiles, !options.gap_free);
                placed.extend(&by_part[part]);
            }
        }
        Ok(Union::new(self, &weave, options, progress))
    }
}

/// The parts after the first, each time the one that is closest to those before it.
fn closest_first(parts: &Parts, tree: &[Bond]) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); parts.parts.len()];
    for (rank, bond) in tree.iter().enumerate() {
        let [a, b] = bond.genomes.map(|genome| parts.genomes[genome].part);
        neighbours[a].push(Reverse((rank, b)));
        neighbours[b].push(Reverse((rank, a)));
    }
    let (mut order, mut is_taken) = (Vec::new(), vec![false; neighbours.len()]);
    let mut open = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((_, part))) = open.pop() {
        if !std::mem::replace(&mut is_taken[part], true) {
            order.push(part);
            open.extend(&neighbours[part]);
        }
    }
    debug_assert_eq!(order.len(), neighbours.len());
    order.split_off(1)
}
