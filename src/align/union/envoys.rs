//! Chooses the genomes that stand for their parts in the bridge.

use super::parts::Parts;
use super::patch::Patch;
use crate::align::blocks::is_remote;
use crate::align::options::Options;
use crate::align::relatives::Bond;
use crate::align::validation::AlignError;
use crate::sequence::{dna, sketch};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// A third of such words survive 6% divergence, and two pangenomes share few by chance.
const WORD_LEN: usize = 18;
/// One word in 64 is compared.
const RARITY: u32 = 3;
/// A genome is worth aligning for so many words, about 400 bases, that no envoy has.
const MIN_GAIN: usize = 6;
/// Distant genomes show much of their homology only between profiles, and share few words. So
/// the ends of so many of the longest bonds within their parts join them.
const COMPANY_BONDS: usize = 16;

/// In order: each new genome, or else each reference; the nearest genomes of different parts; and as
/// many more as it takes to hold all sequence that several parts have.
pub(super) fn choose(
    parts: &Parts,
    tree: &[Bond],
    options: &Options,
) -> Result<Vec<usize>, AlignError> {
    let part_of = |genome: usize| parts.genomes[genome].part;
    let is_new = |genome: usize| parts.parts[part_of(genome)].file.is_none();
    let mut is_envoy = Vec::from_iter((0..parts.genomes.len()).map(is_new));
    // A new genome has its nearest old ones, but two alignments need several between them.
    let is_merge = parts.parts.last().is_some_and(|part| part.file.is_some());
    let references = parts
        .parts
        .iter()
        .filter(|_| is_merge)
        .flat_map(|part| part.references.iter().take(options.references));
    for name in references.chain(&options.named_references) {
        is_envoy[*parts
            .numbers
            .get(name)
            .ok_or_else(|| AlignError::UnknownReference(name.clone()))?] = true;
    }
    // A draft lacks some sequence, and its own nearest relative stands in there.
    let mut wants_deputy = vec![false; is_envoy.len()];
    let (across, within): (Vec<&Bond>, Vec<&Bond>) = tree
        .iter()
        .partition(|bond| part_of(bond.genomes[0]) != part_of(bond.genomes[1]));
    if across.iter().any(|bond| is_remote(bond.distance)) {
        let longest = within.iter().rev().take(COMPANY_BONDS);
        for genome in longest
            .filter(|bond| is_remote(bond.distance))
            .flat_map(|bond| bond.genomes)
        {
            is_envoy[genome] = true;
        }
    }
    for bond in across {
        for genome in bond.genomes {
            is_envoy[genome] = true;
            wants_deputy[genome] |= bond.are_relatives;
        }
    }
    for &Bond {
        genomes: [a, b], ..
    } in within.into_iter().filter(|bond| bond.are_relatives)
    {
        is_envoy[b] |= std::mem::take(&mut wants_deputy[a]);
        is_envoy[a] |= std::mem::take(&mut wants_deputy[b]);
    }

    let shared = shared_words(parts);
    for part in parts.parts.iter().filter(|part| part.file.is_some()) {
        cover(&parts.patches[part.patches.clone()], &shared, &mut is_envoy);
    }
    Ok(Vec::from_iter(
        (0..is_envoy.len()).filter(|&genome| is_envoy[genome]),
    ))
}

/// How many envoys are worth an index. The old genomes are aligned with one another already, so
/// within a species each new one needs one at most.
pub(super) fn references(parts: &Parts, tree: &[Bond], options: &Options) -> usize {
    let new = parts
        .parts
        .iter()
        .filter(|part| part.file.is_none())
        .count();
    match new == 0 || tree.iter().any(|bond| is_remote(bond.distance)) {
        true => options.references,
        false => options.references.min(new + options.named_references.len()),
    }
}

/// The sampled words of a patch, each with its middle column.
fn words(patch: &Patch) -> Vec<(u64, usize)> {
    let mut words = Vec::new();
    sketch::for_each_sample(&patch.template(), RARITY, WORD_LEN, |at, window| {
        words.extend(dna::word(window).map(|word| {
            (
                dna::scatter(dna::canonical(word, WORD_LEN)) >> 16,
                at + WORD_LEN / 2,
            )
        }));
    });
    words
}

/// The words that are in several parts.
fn shared_words(parts: &Parts) -> FxHashSet<u64> {
    let (mut first_parts, mut shared) = (FxHashMap::default(), FxHashSet::default());
    for (number, part) in parts.parts.iter().enumerate() {
        let found: Vec<_> = parts.patches[part.patches.clone()]
            .par_iter()
            .map(words)
            .collect();
        for (word, _) in found.into_iter().flatten() {
            if *first_parts.entry(word).or_insert(number) != number {
                shared.insert(word);
            }
        }
    }
    shared
}

/// Adds the genomes that have shared words in columns where no envoy of the part has a base.
fn cover(patches: &[Patch], shared: &FxHashSet<u64>, is_envoy: &mut [bool]) {
    let has_base = |patch: &Patch, row: usize, column: usize| {
        patch.row_within(row, &(column..column + 1)).size > 0
    };
    let (mut covered, mut open) = (FxHashSet::default(), Vec::new());
    for patch in patches.iter().filter(|patch| patch.width() >= WORD_LEN) {
        let envoys =
            Vec::from_iter((0..patch.depth()).filter(|&row| is_envoy[patch.row(row).genome]));
        for (word, column) in words(patch)
            .into_iter()
            .filter(|(word, _)| shared.contains(word))
        {
            match envoys.iter().any(|&row| has_base(patch, row, column)) {
                true => drop(covered.insert(word)),
                false => open.push((word, patch, column)),
            }
        }
    }
    let mut offers: FxHashMap<usize, Vec<u64>> = FxHashMap::default();
    for (word, patch, column) in open
        .into_iter()
        .filter(|(word, ..)| !covered.contains(word))
    {
        for row in (0..patch.depth()).filter(|&row| has_base(patch, row, column)) {
            offers.entry(patch.row(row).genome).or_default().push(word);
        }
    }
    let mut offers = Vec::from_iter(offers);
    offers.sort_unstable_by_key(|(genome, words)| (Reverse(words.len()), *genome));
    for (genome, words) in offers {
        if words.iter().filter(|word| !covered.contains(word)).count() >= MIN_GAIN {
            is_envoy[genome] = true;
            covered.extend(words);
        }
    }
}
