//! Tells a file of many whole genomes from a file of one genome's contigs.
//!
//! Whole genomes of one kind are of about one length and share their words. Contigs, plasmids and
//! chromosomes nearly always fail the test of length, which is free, and else the test of words,
//! which scans one record.

use super::records::Record;
use crate::sequence::dna;
use rustc_hash::FxHashMap;

/// Shorter records have too few words to tell.
const LEAST_LENGTH: usize = 200;

/// How many records are compared.
const SAMPLED_RECORDS: usize = 16;

/// How many words of each.
const PROBES: usize = 128;

/// A record with fewer different words is a short repeat or mostly N, and shows nothing.
const LEAST_PROBES: usize = 24;

/// Whether two lengths are within a factor of 1.5.
pub(super) fn are_similar(a: usize, b: usize) -> bool {
    2 * a.max(b) as u64 <= 3 * a.min(b) as u64
}

/// The records of about the length around which the file's bases lie (its N50), if they are two or
/// more and hold three quarters of the bases.
fn typical_records(records: &[Record]) -> Option<Vec<&[u8]>> {
    let mut typical: Vec<&[u8]> = records.iter().map(|record| &*record.contig.bases).collect();
    typical.sort_by_key(|bases| bases.len());
    let sum = |records: &[&[u8]]| records.iter().map(|bases| bases.len() as u64).sum::<u64>();
    let total = sum(&typical);
    let mut passed = 0;
    let n50 = typical.iter().map(|bases| bases.len()).find(|&length| {
        passed += length as u64;
        2 * passed >= total
    })?;
    typical.retain(|bases| are_similar(bases.len(), n50));
    let is_even = typical.len() >= 2 && 4 * sum(&typical) >= 3 * total;
    (is_even && n50 >= LEAST_LENGTH).then_some(typical)
}

/// Whether most records share a third of their words with one of them, the pivot. That takes about
/// 92% identity for a virus and 94% for a bacterium.
pub(super) fn are_near_copies(records: &[Record]) -> bool {
    let Some(typical) = typical_records(records) else {
        return false;
    };
    let step = typical.len().div_ceil(SAMPLED_RECORDS);
    let mut others: Vec<&[u8]> = typical.into_iter().step_by(step).collect();
    // A failed sample, mostly N, would share nothing with the others.
    others.sort_by_cached_key(|bases| memchr::memchr_iter(b'N', bases).count());
    let pivot = others.remove(0);
    // Long enough that about one word in a thousand is in the pivot by chance.
    let word_length = pivot.len().ilog(4) as usize + 6;
    let samples: Vec<Vec<u64>> = (others.iter())
        .map(|bases| probes(bases, word_length))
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
        3 * probes.iter().filter(|word| is_shared[word]).count() >= probes.len()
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
