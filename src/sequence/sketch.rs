//! Subsampled k-mers, the same for both strands.
//!
//! A k-mer is sampled if its middle is its own reverse complement. That test is the same on both
//! strands and takes a few vector instructions for 32 positions, so most bases are never hashed.

use crate::sequence::dna;
use crate::sequence::kernels::palindromes;

/// Too long to recur by chance in a microbe, and even, so that the middle lies between two bases.
const WORD_LEN: usize = 20;
/// The positions tested at once, one to a byte of a vector.
const BLOCK: usize = 32;
/// So many blocks are tested before their words are visited.
const BLOCKS: usize = 32;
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
    let (arms, windows) = (
        (rarity as usize).min(MAX_RARITY),
        (bases.len() + 1).saturating_sub(len),
    );
    let (mut masks, mut offsets) = ([0; BLOCKS], [0u16; BLOCKS * BLOCK + 2]);
    for start in (0..windows).step_by(BLOCKS * BLOCK) {
        let (rest, count) = (
            &bases[start + len / 2 - arms..],
            (windows - start).min(BLOCKS * BLOCK),
        );
        let whole = count
            .div_ceil(BLOCK)
            .min(rest.len().saturating_sub(2 * arms) / BLOCK);
        palindromes(rest, arms, &mut masks[..whole]);
        if whole * BLOCK < count {
            let (last, mut padded) = (&rest[whole * BLOCK..], [b'N'; BLOCK + 2 * MAX_RARITY]);
            padded[..last.len()].copy_from_slice(last);
            palindromes(&padded, arms, &mut masks[whole..=whole]);
        }
        // Two are written always and kept sometimes, since a branch here would be unpredictable.
        let mut filled = 0;
        for (block, &(mut mask)) in (0..).step_by(BLOCK).zip(&masks[..count.div_ceil(BLOCK)]) {
            loop {
                for _ in 0..2 {
                    offsets[filled] = block + mask.trailing_zeros() as u16;
                    filled += usize::from(mask != 0);
                    mask &= mask.wrapping_sub(1);
                }
                if mask == 0 {
                    break;
                }
            }
        }
        for at in offsets[..filled]
            .iter()
            .map(|&offset| start + usize::from(offset))
        {
            if let Some(window) = bases.get(at..at + len) {
                visit(at, window);
            }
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
