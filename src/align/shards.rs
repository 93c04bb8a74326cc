//! Deals genomes into shards that keep relatives together.

use crate::align::relatives::Kinship;
use crate::model::{Collection, Genome, Progress};
use petgraph::unionfind::UnionFind;

/// A shard may differ from an even share by one part in so many, so that cuts fall between lineages.
const LEEWAY_PARTS: usize = 3;

/// The numbers of some genomes, in order.
pub type Shard = Vec<usize>;

impl Collection {
    /// The name of the genome with this number.
    pub fn name(&self, genome: usize) -> &str {
        &self.genomes[genome].name
    }

    /// Its bases.
    pub fn genome(&self, genome: usize) -> Genome {
        self.genomes[genome].clone().unpack()
    }
}

/// `count` shards of about equal size, or one for each genome if those are fewer.
pub fn split(collection: &Collection, count: usize, progress: &dyn Progress) -> Vec<Shard> {
    let genomes = collection.genomes.len();
    // The leaves of the tree of single linkage, each with the rank of the bond before it.
    let mut clusters = Vec::from_iter((0..genomes).map(|genome| vec![(genome, 0)]));
    let mut sets = UnionFind::new(genomes);
    for (rank, bond) in Kinship::of_genomes(&collection.genomes, progress)
        .spanning_tree()
        .into_iter()
        .enumerate()
    {
        let [a, b] = bond.genomes;
        let mut sides = [a, b].map(|genome| std::mem::take(&mut clusters[sets.find_mut(genome)]));
        sides.sort_by_key(Vec::len);
        let [mut smaller, mut larger] = sides;
        smaller[0].1 = rank;
        larger.append(&mut smaller);
        sets.union(a, b);
        clusters[sets.find_mut(a)] = larger;
    }
    let mut rest = &clusters.concat()[..];
    let mut shards = Vec::new();
    let count = count.clamp(1, genomes.max(1));
    let leeway = genomes / count / LEEWAY_PARTS;
    let least = (genomes / count).min(genomes.div_ceil(count) - leeway);
    let most = genomes.div_ceil(count).max(genomes / count + leeway);
    for left in (1..=count).rev() {
        // The shards that are left must be able to keep within the bounds too.
        let sizes = least.max(rest.len().saturating_sub((left - 1) * most))
            ..=most.min(rest.len() - (left - 1) * least);
        let size = sizes
            .max_by_key(|&size| rest.get(size).map_or(usize::MAX, |next| next.1))
            .unwrap_or(least);
        let mut shard = Vec::from_iter(
            rest.split_off(..size)
                .into_iter()
                .flatten()
                .map(|leaf| leaf.0),
        );
        shard.sort_unstable();
        shards.push(shard);
    }
    shards
}
