//! Groups genomes into lineages, each with the order in which its members are to be merged.

use super::signature::{Likeness, Shape, Signature};
use crate::model::{Genome, Progress};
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
/// A lineage is at most so many times wider, so that no chain of genomes, and no plasmid or
/// fragment that two strains share, joins distant ones.
const MAX_WIDTH: f32 = 1.5;
/// Relatives share at least this part of the smaller one's sites.
const MIN_OVERLAP: f32 = 0.3;
/// Missing sequence counts a little, to order genomes that show no SNP: 1% as one in a million.
const DIVERGENCE_PER_MISSING: f32 = 1e-4;
/// The genomes are sorted by their signatures in so many ways, and each is compared with so many
/// that follow it. Relatives agree in long rows of slots, and so come to stand side by side.
const SORTINGS: usize = 32;
const NEIGHBOURS: usize = 2;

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
    pub fn of_relatives(genomes: &[Genome], progress: &dyn Progress) -> Self {
        let mut lengths: Vec<usize> = genomes.iter().map(Genome::len).collect();
        let median = *lengths.select_nth_unstable(genomes.len() / 2).1;
        let shape = Shape::for_length(median);
        let limit =
            (MAX_DIVERGENCE + FURTHER_DIFFERENCES / median as f32).min(MAX_SMALL_DIVERGENCE);
        let sign = |genome| {
            progress.advance(1);
            Signature::new(genome, shape)
        };
        let signatures: Vec<Signature> = genomes.par_iter().map(sign).collect();
        let likeness = |a: usize, b: usize| signatures[a].likeness(&signatures[b]);
        let within = |likeness: &Likeness, limit| {
            likeness.divergence <= limit && likeness.overlap >= MIN_OVERLAP
        };
        let weigh = |(a, b)| {
            let found = Some(likeness(a, b)).filter(|found| within(found, limit))?;
            let missing = (1.0 - found.overlap) * DIVERGENCE_PER_MISSING;
            Some((found.divergence + missing, a, b))
        };
        let pairs = candidates(&signatures, shape).into_par_iter();
        let mut edges: Vec<(f32, usize, usize)> = pairs.filter_map(weigh).collect();
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));

        let Self {
            mut nodes,
            roots: mut top,
        } = Self::unrelated(genomes.len());
        let mut sets = UnionFind::new(genomes.len());
        for (_, a, b) in edges {
            let mut children = [a, b].map(|genome| top[sets.find_mut(genome)]);
            let [ours, theirs] = children.map(|node| nodes[node].largest);
            if ours == theirs || !within(&likeness(ours, theirs), MAX_WIDTH * limit) {
                continue;
            }
            children.sort_by_key(|&node| {
                let contigs = genomes[nodes[node].largest].contigs.len();
                (std::cmp::Reverse(nodes[node].genomes), contigs)
            });
            sets.union(a, b);
            top[sets.find_mut(a)] = nodes.len();
            nodes.push(Node {
                children: Some(children),
                genomes: children.iter().map(|&node| nodes[node].genomes).sum(),
                largest: std::cmp::max_by_key(ours, theirs, |&genome| signatures[genome].filled),
            });
        }
        let mut seen = vec![false; nodes.len()];
        let mut roots: Vec<usize> = (0..genomes.len()).map(|g| top[sets.find_mut(g)]).collect();
        roots.retain(|&root| !std::mem::replace(&mut seen[root], true));
        Self { nodes, roots }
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
