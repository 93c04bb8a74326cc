//! Tells a file of many whole genomes from a file of one genome's contigs.
//!
//! Whole genomes of one kind are of about one length and share their words. Contigs, plasmids and
//! chromosomes nearly always fail the test of length, which is free, and else the test of words,
//! which scans one record.

use crate::sequence::{Packed, dna};
use rustc_hash::FxHashMap;

/// Shorter records have too few words to tell.
const LEAST_LENGTH: usize = 200;

/// How many records are compared, which bounds the work on a file of thousands.
const SAMPLED_RECORDS: usize = 16;

/// How many words of each: enough to tell a third from hardly any.
const PROBES: usize = 128;

/// A record with fewer different words is a short repeat or mostly N, and shows nothing.
const LEAST_PROBES: usize = 24;

/// Genomes of one kind differ in length by less than this ratio, even with a plasmid more or less.
const SIMILAR_LENGTHS: (u64, u64) = (3, 2);

/// The share of the bases that must lie in records of the typical length. The rest may be
/// fragments or failed samples.
const TYPICAL_SHARE: (u64, u64) = (3, 4);

/// A word is so many bases longer than the pivot's logarithm, so that about one in a thousand is in
/// the pivot by chance.
const EXTRA_WORD_LENGTH: usize = 6;

/// A copy shares one in so many of its words with the pivot. That takes about 92% identity for a
/// virus and 94% for a bacterium.
const WORDS_PER_SHARED: usize = 3;

/// Whether two lengths are within [`SIMILAR_LENGTHS`].
pub(super) fn are_similar(a: usize, b: usize) -> bool {
    SIMILAR_LENGTHS.1 * a.max(b) as u64 <= SIMILAR_LENGTHS.0 * a.min(b) as u64
}

/// The records of about the length around which the file's bases lie (its N50), if they are two or
/// more and hold [`TYPICAL_SHARE`] of the bases.
fn typical_records(mut typical: Vec<&Packed>) -> Option<Vec<&Packed>> {
    typical.sort_by_key(|bases| bases.len());
    let sum = |records: &[&Packed]| records.iter().map(|bases| bases.len() as u64).sum::<u64>();
    let total = sum(&typical);
    let mut passed = 0;
    let n50 = typical.iter().map(|bases| bases.len()).find(|&length| {
        passed += length as u64;
        2 * passed >= total
    })?;
    typical.retain(|bases| are_similar(bases.len(), n50));
    let is_even = typical.len() >= 2 && TYPICAL_SHARE.1 * sum(&typical) >= TYPICAL_SHARE.0 * total;
    (is_even && n50 >= LEAST_LENGTH).then_some(typical)
}

/// Whether most records share enough of their words with one of them, the pivot.
pub(super) fn are_near_copies<'a>(records: impl Iterator<Item = &'a Packed>) -> bool {
    let Some(typical) = typical_records(records.collect()) else {
        return false;
    };
    let step = typical.len().div_ceil(SAMPLED_RECORDS);
    let mut others: Vec<&Packed> = typical.into_iter().step_by(step).collect();
    // A failed sample, mostly N, would share nothing with the others.
    others.sort_by_key(|bases| bases.ambiguous());
    let pivot = &others.remove(0).to_vec();
    let word_length = pivot.len().ilog(4) as usize + EXTRA_WORD_LENGTH;
    let samples: Vec<Vec<u64>> = (others.iter())
        .map(|bases| probes(&bases.to_vec(), word_length))
        .filter(|probes| probes.len() >= LEAST_PROBES)
        .collect();

    let mut is_shared: FxHashMap<u64, bool> = samples
        .iter()
        .flatten()
        .map(|&word| (word, false))
        .collect();
    dna::for_each_word(pivot, word_length, |_, word| {
        if let Some(shared) = is_shared.get_mut(&dna::canonical(word, word_length)) {
            *shared = true;
        }
    });
    let is_copy = |probes: &&Vec<u64>| {
        WORDS_PER_SHARED * probes.iter().filter(|word| is_shared[word]).count() >= probes.len()
    };
    2 * samples.iter().filter(is_copy).count() > samples.len()
}

/// Different words from evenly spaced places.
fn probes(bases: &[u8], word_length: usize) -> Vec<u64> {
    let windows = bases
        .windows(word_length)
        .step_by(bases.len().div_ceil(PROBES));
    let mut probes: Vec<u64> = windows
        .filter_map(dna::word)
        .map(|word| dna::canonical(word, word_length))
        .collect();
    probes.sort_unstable();
    probes.dedup();
    probes
}
