//! Chooses the genomes to index.

mod forecast;
#[cfg(test)]
mod tests;

use crate::model::{Member, PackedGenome, Progress};
use crate::sequence::{Packed, sketch};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// A sketch of a median genome holds this many words or more, unless the genome is a virus.
const SKETCH_SIZE: u64 = 3_000;

/// One word in so many is sampled. The bounds keep the sketches of viruses and of large genomes
/// cheap and useful.
const SKETCH_STRIDES: RangeInclusive<u64> = 64..=1024;
/// One flaw weighs as much as being off the median length by one part in so many, 0.2%.
const LENGTH_PARTS_PER_FLAW: u64 = 500;
/// So many ambiguous bases weigh as much as a contig's end: both interrupt the anchors.
const AMBIGUOUS_PER_FLAW: u64 = 20;

/// How fit each genome is to be a reference.
pub(crate) struct Survey {
    median: u64,
    flaws: Vec<u64>,
    /// The lowest is of median length and has few flaws.
    costs: Vec<u64>,
}

/// Which genomes are references, and which of their lineages each other lineage should try first.
pub(crate) struct Choice {
    /// So many of the first members are references, and so many of the first lineages are theirs.
    pub references: usize,
    pub indexed: usize,
    /// For each lineage after those: all the indexed ones, the most similar first.
    pub preferences: Vec<Vec<usize>>,
}

impl Survey {
    pub fn new(genomes: &[PackedGenome]) -> Self {
        let mut lengths: Vec<u64> = genomes.iter().map(|genome| genome.len() as u64).collect();
        let flaws: Vec<u64> = genomes.par_iter().map(flaws).collect();
        let median = *lengths.clone().select_nth_unstable(genomes.len() / 2).1;
        for (length, flaws) in lengths.iter_mut().zip(&flaws) {
            *length = length.abs_diff(median) * LENGTH_PARTS_PER_FLAW + flaws * median;
        }
        Self {
            median,
            flaws,
            costs: lengths,
        }
    }
}

/// Moves `count` references to the front of `members`, starting with those in `named`, and their
/// lineages to the front of `consensuses`. Each further reference is of a further lineage, as long
/// as there is one: a lineage's index holds the sequence of all its members.
pub(crate) fn choose(
    survey: &Survey,
    consensuses: &mut Vec<PackedGenome>,
    members: &mut Vec<Member>,
    (named, count): (&[usize], usize),
    progress: &dyn Progress,
) -> Choice {
    progress.stage("choosing references", consensuses.len() as u64);
    let count = count.max(named.len()).clamp(1, members.len());
    let mut by_cost: Vec<usize> = (0..members.len()).collect();
    by_cost.sort_by_key(|&member| survey.costs[member]);
    let mut fittest = vec![0; consensuses.len()];
    for &member in by_cost.iter().rev() {
        fittest[members[member].lineage] = member;
    }
    let mut references = if named.is_empty() {
        &by_cost[..1]
    } else {
        named
    }
    .to_vec();
    let lineages = references.iter().map(|&member| members[member].lineage);
    let mut chosen = distinct(lineages, consensuses.len());
    let given = chosen.len();
    let indexed = (given + count - references.len()).min(consensuses.len());

    let rarity = (survey.median / SKETCH_SIZE)
        .clamp(*SKETCH_STRIDES.start(), *SKETCH_STRIDES.end())
        .ilog(4);
    let sketch_genome = |genome: &PackedGenome| {
        progress.advance(1);
        let contigs = genome.sequences().filter(|_| indexed > 1);
        sketch::sketch(contigs.map(Packed::to_vec), rarity)
    };
    let sketches: Vec<_> = consensuses.par_iter().map(sketch_genome).collect();
    let flaws: Vec<u64> = fittest.iter().map(|&member| survey.flaws[member]).collect();
    add_most_novel(&mut chosen, indexed, &sketches, &flaws);
    let compared = Vec::from_iter(chosen.iter().map(|&lineage| &sketches[lineage][..]));
    if let Some(warning) = forecast::warning(&compared, survey.median) {
        progress.warn(&warning);
    }
    references.extend(chosen[given..].iter().map(|&lineage| fittest[lineage]));
    references = distinct(references.into_iter().chain(by_cost), members.len());
    references.truncate(count);

    let order = distinct(
        chosen.iter().copied().chain(0..consensuses.len()),
        consensuses.len(),
    );
    let by_similarity = |&lineage: &usize| {
        let mut ranks: Vec<usize> = (0..indexed).collect();
        let shared = |&rank: &usize| sketch::shared(&sketches[lineage], &sketches[chosen[rank]]);
        ranks.sort_by_cached_key(|rank| Reverse(shared(rank)));
        ranks
    };
    let preferences = order[indexed..].par_iter().map(by_similarity).collect();

    let mut ranks = vec![0; order.len()];
    (0..)
        .zip(&order)
        .for_each(|(rank, &lineage)| ranks[lineage] = rank);
    members
        .iter_mut()
        .for_each(|member| member.lineage = ranks[member.lineage]);
    reorder(consensuses, &order);
    let all = references.into_iter().chain(0..members.len());
    let order = distinct(all, members.len());
    reorder(members, &order);
    Choice {
        references: count,
        indexed,
        preferences,
    }
}

/// The first of each of some numbers below `limit`.
fn distinct(numbers: impl Iterator<Item = usize>, limit: usize) -> Vec<usize> {
    let mut seen = vec![false; limit];
    numbers
        .filter(|&number| !std::mem::replace(&mut seen[number], true))
        .collect()
}

fn reorder<T>(items: &mut Vec<T>, order: &[usize]) {
    let mut slots: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.iter().filter_map(|&index| slots[index].take()));
}

/// Contigs, plus one for every [`AMBIGUOUS_PER_FLAW`] ambiguous bases or part thereof.
fn flaws(genome: &PackedGenome) -> u64 {
    let ambiguous: u64 = genome.sequences().map(Packed::ambiguous).sum();
    genome.contigs.len() as u64 + ambiguous.div_ceil(AMBIGUOUS_PER_FLAW)
}

/// Greedily adds the genome with the most words that other genomes share and the chosen ones lack.
fn add_most_novel(chosen: &mut Vec<usize>, count: usize, sketches: &[Vec<u64>], flaws: &[u64]) {
    let mut carriers: FxHashMap<u64, u64> = FxHashMap::default();
    for &word in sketches.iter().flatten() {
        *carriers.entry(word).or_default() += 1;
    }
    let mut is_chosen = vec![false; sketches.len()];
    for rank in 0..count - 1 {
        is_chosen[chosen[rank]] = true;
        for word in &sketches[chosen[rank]] {
            carriers.remove(word);
        }
        if rank + 1 == chosen.len() {
            let gain = |genome: usize| -> u64 {
                let counts = sketches[genome].iter().filter_map(|w| carriers.get(w));
                counts.map(|count| count - 1).sum()
            };
            let open = (0..sketches.len())
                .into_par_iter()
                .filter(|&g| !is_chosen[g]);
            chosen.extend(open.min_by_key(|&g| (Reverse(gain(g)), flaws[g], g)));
        }
    }
}
