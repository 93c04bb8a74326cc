//! The alphabet: upper-case IUPAC codes, and words of two bits to a base.

use std::ops::{BitOr, Shl};

/// The code of every byte that is not one of `ACGT`, which are 0 to 3.
pub(crate) const AMBIGUOUS: usize = 4;

const CODES: [u8; 256] = {
    let mut codes = [AMBIGUOUS as u8; 256];
    codes[b'A' as usize] = 0;
    codes[b'C' as usize] = 1;
    codes[b'G' as usize] = 2;
    codes[b'T' as usize] = 3;
    codes
};

/// A base's complement has the code `3 - code`, and a transition flips the upper of the two bits.
#[inline]
pub(crate) fn code(base: u8) -> usize {
    usize::from(CODES[usize::from(base)]).min(AMBIGUOUS)
}

pub(crate) fn is_iupac(bases: &[u8]) -> bool {
    let is_common = |base: &u8| {
        b"ACGTN"
            .iter()
            .fold(false, |found, letter| found | (base == letter))
    };
    bases.chunks(256).all(|chunk| {
        chunk.iter().fold(true, |all, base| all & is_common(base))
            || chunk.iter().all(|base| b"ACGTRYKMSWBDHVN".contains(base))
    })
}

/// How often each of `ACGT` occurs.
pub(crate) fn composition(bases: &[u8]) -> [u64; 4] {
    let mut counts = [0; 4];
    // Chunks short enough for byte counters, which the compiler turns into vector code.
    for chunk in bases.chunks(224) {
        for (count, letter) in counts.iter_mut().zip(b"ACGT") {
            let hits = chunk.iter().map(|base| u8::from(base == letter));
            *count += u64::from(hits.fold(0, u8::wrapping_add));
        }
    }
    counts
}

/// How many bases are one of `ACGT`.
pub(crate) fn unambiguous(bases: &[u8]) -> usize {
    composition(bases).iter().sum::<u64>() as usize
}

/// Calls `visit` after each base, with the count of bases so far, as many of the last ones as fit
/// a `W`, and whether the last `span` are unambiguous. A base has two bits, the latest the lowest.
#[inline(always)]
pub(crate) fn roll<W>(bases: &[u8], span: usize, mut visit: impl FnMut(usize, W, bool))
where
    W: Copy + From<u8> + Shl<u32, Output = W> + BitOr<Output = W>,
{
    let (mut word, mut clean_from) = (W::from(0), span);
    for (at, &base) in bases.iter().enumerate() {
        let code = code(base);
        if code == AMBIGUOUS {
            clean_from = at + 1 + span;
        }
        word = word << 2 | W::from(code as u8 & 3);
        visit(at + 1, word, at + 1 >= clean_from);
    }
}

/// Calls `visit` with the end of each window of `span` unambiguous bases, and the last 32 bases
/// up to there.
#[inline]
pub(crate) fn for_each_word(bases: &[u8], span: usize, mut visit: impl FnMut(usize, u64)) {
    roll(bases, span, |end, word, clean| {
        if clean {
            visit(end, word);
        }
    });
}

/// From 1 to 32 bases as one word; `None` if one is ambiguous.
#[inline]
pub(crate) fn word(bases: &[u8]) -> Option<u64> {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let (eights, rest) = bases.as_chunks::<8>();
    let (mut word, mut strange) = (0u64, 0);
    for &eight in eights {
        // Bits 1 to 3 of a letter give its code, and the letter is a base if the code gives it back.
        let letters = u64::from_be_bytes(eight);
        let codes = (letters >> 1 ^ letters >> 2) & (3 * ONES);
        let (low, high) = (codes & ONES, codes >> 1 & ONES);
        strange |= letters ^ (0x41 * ONES + 2 * low + 6 * high + 11 * (low & high));
        let pairs = (codes | codes >> 6) & 0x000f_000f_000f_000f;
        let fours = (pairs | pairs >> 12) & 0x0000_00ff_0000_00ff;
        word = word << 16 | (fours | fours >> 24) & 0xffff;
    }
    for &base in rest {
        strange |= u64::from(code(base) == AMBIGUOUS);
        word = word << 2 | (code(base) & 3) as u64;
    }
    (strange == 0).then_some(word)
}

/// A word's last `len` bases, read on the other strand.
#[inline]
pub(crate) fn opposite(word: u64, len: usize) -> u64 {
    const NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    const BASES: u64 = 0x3333_3333_3333_3333;
    let word = (!word).swap_bytes();
    let word = (word & NIBBLES) << 4 | (word >> 4 & NIBBLES);
    ((word & BASES) << 2 | (word >> 2 & BASES)) >> (64 - 2 * len)
}

/// The lesser of a word's last `len` bases and the same bases on the other strand.
#[inline]
pub(crate) fn canonical(word: u64, len: usize) -> u64 {
    (word & u64::MAX >> (64 - 2 * len)).min(opposite(word, len))
}

/// Spreads a word over 64 bits; the upper ones are the well-mixed ones.
#[inline]
pub(crate) fn scatter(word: u64) -> u64 {
    (word ^ 0x5bd1_e995_2545_f491).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
