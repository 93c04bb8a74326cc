//! A small summary of a genome, from which its SNP distance to another can be told.
//!
//! Sampled words are dealt into slots, and each slot keeps the least word's hash, its *key*, and a
//! hash of the bases around that word. Where two genomes have the same key, they have the same
//! site, and the flanks tell whether it differs. So missing sequence does not count as distance.

use crate::sequence::{dna, sketch};
use std::ops::RangeInclusive;

/// With the 16 bits of a key and the slot's number, long enough to name a site.
const WORD_LEN: usize = 16;
/// The bases compared on each side of a word.
const FLANK: usize = 16;
/// A genome has at least this many sampled words, unless it is tiny; a bacterium has one in 256.
const MIN_WORDS: usize = 256;
const RARITIES: RangeInclusive<u32> = 1..=4;
/// The upper bound still shows six of 50 SNPs between two *E. coli*.
const SLOTS: RangeInclusive<usize> = 64..=16_384;
const EMPTY: u32 = u32::MAX;

/// Signatures can be compared if they were made with the same shape.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    rarity: u32,
    pub slots: usize,
}

pub(super) struct Signature {
    /// Two bytes of key, and two of the flanks' hash. As bytes, they are sorted by `memcmp`.
    pub slots: Vec<[u8; 4]>,
    pub filled: u32,
}

pub(super) struct Likeness {
    /// The share of bases that differ, in the sequence that both genomes have.
    pub divergence: f32,
    /// The share of the smaller genome's sites that the other has.
    pub overlap: f32,
}

impl Shape {
    pub fn for_length(bases: usize) -> Self {
        let rarity = ((bases / MIN_WORDS).max(1).ilog(4)).clamp(*RARITIES.start(), *RARITIES.end());
        let words = bases / sketch::stride(rarity) as usize;
        let slots = words
            .next_power_of_two()
            .clamp(*SLOTS.start(), *SLOTS.end());
        Self { rarity, slots }
    }
}

impl Signature {
    /// `sequences` calls its argument with each of the genome's.
    pub fn new(shape: Shape, sequences: impl FnOnce(&mut dyn FnMut(&[u8]))) -> Self {
        let mut slots = vec![EMPTY; shape.slots];
        sequences(&mut |bases| {
            sketch::for_each_sample(bases, shape.rarity, WORD_LEN + 2 * FLANK, |_, site| {
                let parts = [
                    &site[..FLANK],
                    &site[FLANK..][..WORD_LEN],
                    &site[FLANK + WORD_LEN..],
                ];
                let [Some(left), Some(word), Some(right)] = parts.map(dna::word) else {
                    return;
                };
                let hash = dna::scatter(dna::canonical(word, WORD_LEN));
                // A sum, so that it is the same on the other strand.
                let flanks = mix(left).wrapping_add(mix(dna::opposite(right, FLANK)));
                let slot = &mut slots[(hash >> 48) as usize % shape.slots];
                *slot = (*slot).min(((hash >> 32) as u32) << 16 | (flanks >> 48) as u32);
            });
        });
        let filled = slots.iter().filter(|&&slot| slot != EMPTY).count() as u32;
        let slots = slots.into_iter().map(u32::to_be_bytes).collect();
        Self { slots, filled }
    }

    pub fn likeness(&self, other: &Self) -> Likeness {
        let (mut shared, mut differing) = (0u32, 0u32);
        for (&a, &b) in self.slots.iter().zip(&other.slots) {
            let (a, b) = (u32::from_le_bytes(a), u32::from_le_bytes(b));
            let same_site = ((a ^ b) & 0xffff == 0) & (a != EMPTY);
            shared += u32::from(same_site);
            differing += u32::from(same_site & (a != b));
        }
        // To first order; relatives seldom differ twice at one site.
        Likeness {
            divergence: differing as f32 / (shared.max(1) as usize * 2 * FLANK) as f32,
            overlap: shared as f32 / self.filled.min(other.filled).max(1) as f32,
        }
    }
}

/// A hash that is not linear, so that a sum of two tells the pair.
fn mix(word: u64) -> u64 {
    let hash = dna::scatter(word);
    dna::scatter(hash ^ hash >> 32)
}
