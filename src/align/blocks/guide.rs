//! The tree along which a window's sequences are merged, built once for all genomes.

use rayon::prelude::*;

/// Up to so many genomes are clustered by all their distances. More are first dealt to so many
/// seeds, which keeps the work near linear.
const MAX_CLUSTERED: usize = 512;

/// An inner node. A parent is greater than its children.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Fork {
    /// The share of bases in which its two sides differ.
    pub divergence: f32,
    leaves: usize,
}

/// Genomes in the order of a tree's leaves, and the fork between each one and the next.
struct Subtree {
    genomes: Vec<u32>,
    forks: Vec<Fork>,
    root: Fork,
}

pub(super) struct GuideTree {
    /// Each genome's place among the leaves.
    pub ranks: Vec<usize>,
    /// Level `k` has the greatest of each `2^k` neighbouring forks.
    levels: Vec<Vec<Fork>>,
}

impl GuideTree {
    pub fn new(genomes: usize, distance: &(impl Fn(u32, u32) -> f32 + Sync)) -> Self {
        let tree = cluster(&Vec::from_iter(0..genomes as u32), distance);
        let mut ranks = vec![0; genomes];
        for (rank, &genome) in tree.genomes.iter().enumerate() {
            ranks[genome as usize] = rank;
        }
        let mut levels = vec![tree.forks];
        while 1 << levels.len() < genomes {
            let (last, step) = (&levels[levels.len() - 1], 1 << (levels.len() - 1));
            let pairs = last.iter().zip(&last[step..]);
            levels.push(pairs.map(|(&a, &b)| a.max(b)).collect());
        }
        Self { ranks, levels }
    }

    /// The last common ancestor of the leaves from rank `first` to rank `last`.
    pub fn fork(&self, first: usize, last: usize) -> Fork {
        let Some(level) = (last - first).checked_ilog2() else {
            return Fork::default();
        };
        let forks = &self.levels[level as usize];
        forks[first].max(forks[last - (1 << level)])
    }
}

impl Fork {
    fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

impl Subtree {
    fn leaf(genome: u32) -> Self {
        Self {
            genomes: vec![genome],
            forks: Vec::new(),
            root: Fork::default(),
        }
    }

    /// The larger side goes first, so that few profiles wait at a time.
    fn join(mut self, mut other: Self, divergence: f32) -> Self {
        if other.genomes.len() > self.genomes.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.genomes.extend(other.genomes);
        self.root = Fork {
            divergence: divergence.max(self.root.max(other.root).divergence),
            leaves: self.genomes.len(),
        };
        self.forks.push(self.root);
        self.forks.extend(other.forks);
        self
    }
}

fn cluster(genomes: &[u32], distance: &(impl Fn(u32, u32) -> f32 + Sync)) -> Subtree {
    if genomes.len() <= MAX_CLUSTERED {
        let leaves = genomes.iter().map(|&genome| Subtree::leaf(genome));
        return average_linkage(genomes, leaves.collect(), distance);
    }
    let seed = |number| genomes[number * genomes.len() / MAX_CLUSTERED];
    let seeds: Vec<u32> = (0..MAX_CLUSTERED).map(seed).collect();
    let nearest = |(index, &genome): (usize, &u32)| {
        // Ties go round, or equal genomes would all stay together.
        let numbers = (index..index + MAX_CLUSTERED).map(|number| number % MAX_CLUSTERED);
        let apart = |&number: &usize| distance(genome, seeds[number]).to_bits();
        let own = seeds.binary_search(&genome).ok();
        own.or_else(|| numbers.min_by_key(apart)).unwrap_or(0)
    };
    let choices: Vec<usize> = genomes.par_iter().enumerate().map(nearest).collect();
    let mut groups = vec![Vec::new(); MAX_CLUSTERED];
    for (&genome, choice) in genomes.iter().zip(choices) {
        groups[choice].push(genome);
    }
    let subtrees = groups.par_iter().map(|group| cluster(group, distance));
    average_linkage(&seeds, subtrees.collect(), distance)
}

/// Joins `subtrees`, for which `genomes` stand, by following a chain of nearest neighbours.
fn average_linkage(
    genomes: &[u32],
    subtrees: Vec<Subtree>,
    distance: &(impl Fn(u32, u32) -> f32 + Sync),
) -> Subtree {
    let row = |&a: &u32| genomes.iter().map(|&b| distance(a, b)).collect();
    let mut matrix: Vec<Vec<f32>> = genomes.par_iter().map(row).collect();
    let mut open: Vec<Option<Subtree>> = subtrees.into_iter().map(Some).collect();
    let mut chain = Vec::new();
    loop {
        let last = chain.pop().unwrap_or(0);
        // On a tie the chain turns back, so it ends.
        let others = chain.last().copied().into_iter().chain(0..open.len());
        let others = others.filter(|&other| other != last && open[other].is_some());
        let nearest = others.min_by_key(|&other| matrix[last][other].to_bits());
        if let Some(nearest) = nearest.filter(|nearest| chain.last() != Some(nearest)) {
            chain.extend([last, nearest]);
            continue;
        }
        let (kept, gone) = chain
            .pop()
            .map_or((last, last), |other| (other.min(last), other.max(last)));
        let [Some(ours), theirs] = [kept, gone].map(|index| open[index].take()) else {
            unreachable!("the chain holds open subtrees, and the first stays open");
        };
        let Some(theirs) = theirs else { return ours };
        let sizes = [&ours, &theirs].map(|subtree| subtree.genomes.len() as f32);
        open[kept] = Some(ours.join(theirs, matrix[kept][gone]));
        let mean = |(a, b): (&f32, &f32)| (a * sizes[0] + b * sizes[1]) / (sizes[0] + sizes[1]);
        let joined = Vec::from_iter(matrix[kept].iter().zip(&matrix[gone]).map(mean));
        for (row, &distance) in matrix.iter_mut().zip(&joined) {
            row[kept] = distance;
        }
        matrix[kept] = joined;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::Random;

    /// Two codes are the further apart, the higher the first bit in which they differ.
    #[test]
    fn the_fork_between_two_genomes_has_their_distance_if_the_distances_fit_a_tree() {
        let mut random = Random::new(1);
        for count in [1, 2, 3, 17, 200] {
            let codes = Vec::from_iter((0..count).map(|_| random.below(256) as u32));
            let distance = |a: u32, b: u32| {
                (32 - (codes[a as usize] ^ codes[b as usize]).leading_zeros()) as f32
            };
            let tree = GuideTree::new(count, &distance);
            for _ in 0..200 {
                let [a, b] = [0; 2].map(|_| random.below(count));
                let (first, last) = (
                    tree.ranks[a].min(tree.ranks[b]),
                    tree.ranks[a].max(tree.ranks[b]),
                );
                assert_eq!(
                    tree.fork(first, last).divergence,
                    distance(a as u32, b as u32)
                );
            }
        }
    }

    #[test]
    fn among_many_genomes_each_family_stays_together() {
        let (count, families) = (3 * MAX_CLUSTERED, 7);
        let distance = |a: u32, b: u32| f32::from(a % families != b % families);
        let tree = GuideTree::new(count, &distance);
        let mut leaves = Vec::from_iter(0..count);
        leaves.sort_by_key(|&genome| tree.ranks[genome]);
        assert!((0..count).all(|rank| tree.ranks[leaves[rank]] == rank));
        leaves.dedup_by_key(|genome| *genome % families as usize);
        assert_eq!(leaves.len(), families as usize);
    }
}
