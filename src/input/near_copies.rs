//! Tells a file of many whole genomes from a file of one genome's contigs.
//!
//! Whole genomes of one kind are of about one length and share their words. Contigs, plasmids and
//! chromosomes nearly always fail the test of length, which is free, and else the test of words,
//! which scans one record.

use super::records::Record;
use rustc_hash::FxHashMap;

/// Shorter records have too few words to tell.
const LEAST_LENGTH: usize = 200;

/// How many records are compared with the typical one.
const SAMPLED_RECORDS: usize = 16;

/// How many words of each.
const PROBES: usize = 128;

/// A record with fewer different words is a short repeat or mostly N, and shows nothing.
const LEAST_PROBES: usize = 24;

/// Whether two lengths are within a factor of 1.5.
pub(super) fn are_similar(a: usize, b: usize) -> bool {
    2 * a.max(b) as u64 <= 3 * a.min(b) as u64
}

/// The record of the length around which the file's bases lie (its N50), if two or more records
/// of about that length hold three quarters of the bases.
fn typical_record(records: &[Record]) -> Option<usize> {
    let length = |index: &usize| records[*index].contig.bases.len();
    let mut order: Vec<usize> = (0..records.len()).collect();
    order.sort_by_key(length);
    let total: u64 = order.iter().map(|index| length(index) as u64).sum();
    let mut passed = 0;
    let typical = *order.iter().find(|index| {
        passed += length(index) as u64;
        2 * passed >= total
    })?;
    order.retain(|index| are_similar(length(index), length(&typical)));
    let similar: u64 = order.iter().map(|index| length(index) as u64).sum();
    let is_even = order.len() >= 2 && 4 * similar >= 3 * total;
    (is_even && length(&typical) >= LEAST_LENGTH).then_some(typical)
}

/// Whether most records share a third of their words with the typical one. That takes about 92%
/// identity for a virus and 94% for a bacterium.
pub(super) fn are_near_copies(records: &[Record]) -> bool {
    let Some(typical) = typical_record(records) else {
        return false;
    };
    let pivot = &records[typical].contig.bases;
    let others: Vec<&[u8]> = (records.iter().enumerate())
        .filter(|&(index, record)| {
            index != typical && are_similar(record.contig.bases.len(), pivot.len())
        })
        .map(|(_, record)| record.contig.bases.as_slice())
        .collect();
    // Long enough that about one word in a thousand is in the pivot by chance.
    let word_length = pivot.len().ilog(4) as usize + 6;
    let samples: Vec<Vec<u64>> = (others.iter())
        .step_by(others.len().div_ceil(SAMPLED_RECORDS))
        .map(|bases| probes(bases, word_length))
        .filter(|probes| probes.len() >= LEAST_PROBES)
        .collect();

    let mut is_shared: FxHashMap<u64, bool> = samples
        .iter()
        .flatten()
        .map(|&word| (word, false))
        .collect();
    for word in words(pivot, word_length) {
        if let Some(shared) = is_shared.get_mut(&word) {
            *shared = true;
        }
    }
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
        .flat_map(|window| words(window, word_length))
        .collect();
    probes.sort_unstable();
    probes.dedup();
    probes
}

/// Each word of A, C, G and T, as the lesser of its two strands' codes.
fn words(bases: &[u8], length: usize) -> impl Iterator<Item = u64> {
    let mask = (1 << (2 * length)) - 1;
    let (mut forward, mut reverse, mut run) = (0u64, 0u64, 0);
    bases.iter().filter_map(move |&base| {
        // A, C, T and G become 0, 1, 2 and 3, so that complements differ by 2.
        let code = u64::from(base >> 1 & 3);
        forward = (forward << 2 | code) & mask;
        reverse = reverse >> 2 | (code ^ 2) << (2 * length - 2);
        run = if b"ACTG"[code as usize] == base {
            run + 1
        } else {
            0
        };
        (run >= length).then_some(forward.min(reverse))
    })
}
