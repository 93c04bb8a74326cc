//! Groups genomes into lineages, each with the order in which its members are to be merged.

use super::kinship::{Bond, Kinship};
use petgraph::unionfind::UnionFind;

/// A lineage is at most so many times wider, so that no chain of genomes, and no plasmid or
/// fragment that two strains share, joins distant ones.
const MAX_WIDTH: f32 = 1.5;

/// Binary trees. The first nodes are the genomes, and each later one joins two earlier ones.
pub(super) struct Forest {
    pub nodes: Vec<Node>,
    /// One for each lineage, in the order of their first genomes.
    pub roots: Vec<usize>,
}

pub(super) struct Node {
    /// The one with more genomes first.
    pub children: Option<[usize; 2]>,
    genomes: usize,
    /// The genome with the most sites, which stands for the node.
    largest: usize,
}

impl Forest {
    /// Each genome is a lineage of its own.
    pub fn unrelated(genomes: usize) -> Self {
        let leaf = |largest| Node {
            children: None,
            genomes: 1,
            largest,
        };
        Self {
            nodes: (0..genomes).map(leaf).collect(),
            roots: (0..genomes).collect(),
        }
    }

    /// Single linkage: the closest two genomes of different trees join them.
    pub fn of_relatives(kinship: &Kinship) -> Self {
        let count = kinship.contigs.len();
        let Self {
            mut nodes,
            roots: mut top,
        } = Self::unrelated(count);
        let mut sets = UnionFind::new(count);
        for Bond {
            genomes: [a, b], ..
        } in kinship
            .bonds()
            .into_iter()
            .filter(|bond| bond.are_relatives)
        {
            let mut children = [a, b].map(|genome| top[sets.find_mut(genome)]);
            let [ours, theirs] = children.map(|node| nodes[node].largest);
            if ours == theirs || !kinship.are_within(ours, theirs, MAX_WIDTH) {
                continue;
            }
            children.sort_by_key(|&node| {
                let contigs = kinship.contigs[nodes[node].largest];
                (std::cmp::Reverse(nodes[node].genomes), contigs)
            });
            sets.union(a, b);
            top[sets.find_mut(a)] = nodes.len();
            nodes.push(Node {
                children: Some(children),
                genomes: children.iter().map(|&node| nodes[node].genomes).sum(),
                largest: std::cmp::max_by_key(ours, theirs, |&genome| kinship.sites(genome)),
            });
        }
        let mut seen = vec![false; nodes.len()];
        let mut roots: Vec<usize> = (0..count).map(|g| top[sets.find_mut(g)]).collect();
        roots.retain(|&root| !std::mem::replace(&mut seen[root], true));
        Self { nodes, roots }
    }
}
