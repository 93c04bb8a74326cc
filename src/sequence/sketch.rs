//! Subsampled k-mers, the same for both strands.
//!
//! A k-mer is sampled if its middle is its own reverse complement. That test is the same on both
//! strands and takes a few vector instructions for 32 positions, so most bases are never hashed.

use crate::sequence::dna;

/// Too long to recur by chance in a microbe, and even, so that the middle lies between two bases.
const WORD_LEN: usize = 20;
/// The positions tested at once, one to a byte of a vector.
const BLOCK: usize = 32;

/// One k-mer in `4^rarity` is sampled; `rarity` is at most 10.
pub(crate) fn stride(rarity: u32) -> u64 {
    4u64.pow(rarity)
}

fn sample_words(bases: &[u8], rarity: u32, sketch: &mut Vec<u64>) {
    const SPAN: usize = BLOCK + WORD_LEN - 1;
    for start in (0..bases.len()).step_by(BLOCK) {
        let rest = &bases[start..];
        let mut padded = [b'N'; SPAN];
        let window = rest.first_chunk::<SPAN>().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        // Of `ACGT`, complements are those whose ASCII codes differ in bit 2 and not in bit 1.
        let mut unpaired = [0u8; BLOCK];
        for arm in 0..(rarity as usize).min(WORD_LEN / 2) {
            let left = &window[WORD_LEN / 2 - 1 - arm..][..BLOCK];
            let right = &window[WORD_LEN / 2 + arm..][..BLOCK];
            for at in 0..BLOCK {
                unpaired[at] |= (left[at] ^ right[at] ^ 4) & 6;
            }
        }
        for (eighth, flags) in unpaired.as_chunks::<8>().0.iter().enumerate() {
            let flags = u64::from_le_bytes(*flags);
            let mut sampled = !(flags | flags << 1) & 0x0404_0404_0404_0404;
            while sampled != 0 {
                let at = 8 * eighth + sampled.trailing_zeros() as usize / 8;
                sketch.extend(canonical_hash(&window[at..at + WORD_LEN]));
                sampled &= sampled - 1;
            }
        }
    }
}

/// The same for a word and its reverse complement; `None` if a base is ambiguous.
fn canonical_hash(bases: &[u8]) -> Option<u64> {
    dna::word(bases).map(|word| dna::scatter(dna::canonical(word, bases.len())))
}

/// The sorted, distinct sample of several sequences.
pub fn sketch<'a>(sequences: impl IntoIterator<Item = &'a [u8]>, rarity: u32) -> Vec<u64> {
    let mut sketch = Vec::new();
    for bases in sequences {
        sample_words(bases, rarity, &mut sketch);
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
