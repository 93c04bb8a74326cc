//! Chooses the genomes to index.

#[cfg(test)]
mod tests;

use crate::model::{Genome, Progress};
use crate::sequence::{dna, sketch};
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

/// Which genomes are references, and which of them each other genome should try first.
pub(crate) struct Choice {
    pub references: usize,
    /// For each genome after the references: all references, the most similar first.
    pub preferences: Vec<Vec<usize>>,
}

/// Moves `count` references to the front of `genomes`, starting with those in `named`.
pub(crate) fn choose(
    genomes: &mut Vec<Genome>,
    named: &[usize],
    count: usize,
    progress: &dyn Progress,
) -> Choice {
    let count = count.max(named.len()).clamp(1, genomes.len());
    let lengths: Vec<u64> = genomes.iter().map(total_len).collect();
    let mut sorted = lengths.clone();
    let median = *sorted.select_nth_unstable(lengths.len() / 2).1;
    let flaws: Vec<u64> = genomes.par_iter().map(flaws).collect();

    let mut chosen = named.to_vec();
    if chosen.is_empty() {
        let cost = |&genome: &usize| {
            lengths[genome].abs_diff(median) * LENGTH_PARTS_PER_FLAW + flaws[genome] * median
        };
        chosen.extend((0..genomes.len()).min_by_key(cost));
    }
    let rarity = (median / SKETCH_SIZE)
        .clamp(*SKETCH_STRIDES.start(), *SKETCH_STRIDES.end())
        .ilog(4);
    let sketch_genome = |genome: &Genome| {
        progress.advance(1);
        let contigs = genome.contigs.iter().filter(|_| count > 1);
        sketch::sketch(contigs.map(|contig| &contig.bases[..]), rarity)
    };
    let sketches: Vec<_> = genomes.par_iter().map(sketch_genome).collect();
    add_most_novel(&mut chosen, count, &sketches, &flaws);

    let others: Vec<usize> = (0..genomes.len()).filter(|g| !chosen.contains(g)).collect();
    let by_similarity = |&genome: &usize| {
        let mut ranks: Vec<usize> = (0..chosen.len()).collect();
        let shared = |&rank: &usize| sketch::shared(&sketches[genome], &sketches[chosen[rank]]);
        ranks.sort_by_cached_key(|rank| Reverse(shared(rank)));
        ranks
    };
    let preferences = others.par_iter().map(by_similarity).collect();

    let mut slots: Vec<Option<Genome>> = genomes.drain(..).map(Some).collect();
    let order = chosen.iter().chain(&others);
    genomes.extend(order.filter_map(|&genome| slots[genome].take()));
    Choice {
        references: chosen.len(),
        preferences,
    }
}

fn total_len(genome: &Genome) -> u64 {
    let contigs = genome.contigs.iter();
    contigs.map(|contig| contig.bases.len() as u64).sum()
}

/// Contigs, plus one for every [`AMBIGUOUS_PER_FLAW`] ambiguous bases or part thereof.
fn flaws(genome: &Genome) -> u64 {
    let contigs = genome.contigs.iter();
    let plain: u64 = contigs.map(|c| dna::unambiguous(&c.bases) as u64).sum();
    genome.contigs.len() as u64 + (total_len(genome) - plain).div_ceil(AMBIGUOUS_PER_FLAW)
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
