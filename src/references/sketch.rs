//! Subsampled k-mers, the same for both strands.

use crate::dna::{self, AMBIGUOUS};

const WORD_LEN: usize = 20;

/// Adds the hashes of about one in `stride` of the k-mers to `sketch`.
pub(crate) fn sample_words(bases: &[u8], stride: u64, sketch: &mut Vec<u64>) {
    const MASK: u64 = (1 << (2 * WORD_LEN)) - 1;
    let limit = u64::MAX / stride;
    let (mut word, mut complement) = (0u64, 0u64);
    for (at, &base) in bases.iter().enumerate() {
        let code = (dna::code(base) & 3) as u64;
        word = word << 2 | code;
        complement = complement >> 2 | (3 - code) << (2 * WORD_LEN - 2);
        let hash = dna::scatter((word & MASK).min(complement));
        if hash <= limit && at + 1 >= WORD_LEN {
            let window = &bases[at + 1 - WORD_LEN..=at];
            if window.iter().all(|&base| dna::code(base) != AMBIGUOUS) {
                sketch.push(hash);
            }
        }
    }
}

/// The sorted, distinct sample of several sequences.
pub(crate) fn sketch<'a>(sequences: impl IntoIterator<Item = &'a [u8]>, stride: u64) -> Vec<u64> {
    let mut sketch = Vec::new();
    for bases in sequences {
        sample_words(bases, stride, &mut sketch);
    }
    sketch.sort_unstable();
    sketch.dedup();
    sketch.shrink_to_fit();
    sketch
}

/// How many hashes two sketches share.
pub(crate) fn shared(a: &[u64], b: &[u64]) -> usize {
    let (mut i, mut j, mut count) = (0, 0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        count += usize::from(x == y);
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    count
}
