//! Subsampled k-mers, the same for both strands.
//!
//! A k-mer is sampled if its middle is its own reverse complement. That test is the same on both
//! strands and takes a few vector instructions for 32 positions, so most bases are never hashed.

use crate::sequence::dna;

/// Too long to recur by chance in a microbe, and even, so that the middle lies between two bases.
const WORD_LEN: usize = 20;
/// The positions tested at once, one to a byte of a vector.
const BLOCK: usize = 32;
const MAX_RARITY: usize = 8;

/// One k-mer in `4^rarity` is sampled; `rarity` is at most [`MAX_RARITY`].
pub(crate) fn stride(rarity: u32) -> u64 {
    4u64.pow(rarity)
}

/// Calls `visit` with the start and the bases of each sampled window of `len` bases. `len` is even,
/// and at least twice the `rarity`.
#[inline(always)]
pub(crate) fn for_each_sample(
    bases: &[u8],
    rarity: u32,
    len: usize,
    mut visit: impl FnMut(usize, &[u8]),
) {
    const SPAN: usize = BLOCK + 2 * MAX_RARITY;
    let (arms, windows) = (
        (rarity as usize).min(MAX_RARITY),
        (bases.len() + 1).saturating_sub(len),
    );
    for start in (0..windows).step_by(BLOCK) {
        let rest = &bases[start + len / 2 - arms..];
        let mut padded = [b'N'; SPAN];
        let middles = rest.first_chunk::<SPAN>().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        // Of `ACGT`, complements are those whose ASCII codes differ in bit 2 and not in bit 1.
        let mut unpaired = [0u8; BLOCK];
        for arm in 0..arms {
            let (left, right) = (
                &middles[arm..][..BLOCK],
                &middles[2 * arms - 1 - arm..][..BLOCK],
            );
            for at in 0..BLOCK {
                unpaired[at] |= (left[at] ^ right[at] ^ 4) & 6;
            }
        }
        let mut sampled = 0u64;
        for (eighth, flags) in unpaired.as_chunks::<8>().0.iter().enumerate() {
            let flags = u64::from_le_bytes(*flags);
            let paired = !(flags >> 1 | flags >> 2) & 0x0101_0101_0101_0101;
            // The product gathers one bit of each byte in the top byte.
            sampled |= paired.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * eighth);
        }
        while sampled != 0 {
            let at = start + sampled.trailing_zeros() as usize;
            if let Some(window) = bases.get(at..at + len) {
                visit(at, window);
            }
            sampled &= sampled - 1;
        }
    }
}

/// The same for a word and its reverse complement; `None` if a base is ambiguous.
fn canonical_hash(bases: &[u8]) -> Option<u64> {
    dna::word(bases).map(|word| dna::scatter(dna::canonical(word, bases.len())))
}

/// The sorted, distinct sample of several sequences.
pub fn sketch(sequences: impl IntoIterator<Item = impl AsRef<[u8]>>, rarity: u32) -> Vec<u64> {
    let mut sketch = Vec::new();
    for bases in sequences {
        for_each_sample(bases.as_ref(), rarity, WORD_LEN, |_, word| {
            sketch.extend(canonical_hash(word))
        });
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
