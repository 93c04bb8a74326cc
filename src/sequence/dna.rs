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
    let mut whole = None;
    roll(bases, bases.len(), |_, word, clean| {
        whole = clean.then_some(word)
    });
    whole
}

/// The lesser of a word's last `len` bases and the same bases on the other strand.
#[inline]
pub(crate) fn canonical(word: u64, len: usize) -> u64 {
    const LOW_BITS: u64 = 0x5555_5555_5555_5555;
    let unused = 64 - 2 * len;
    // Reversing the bits also exchanges the two of each base, which is undone here.
    let mirrored = (!word).reverse_bits();
    let opposite = (mirrored & LOW_BITS) << 1 | (mirrored >> 1 & LOW_BITS);
    (word & u64::MAX >> unused).min(opposite >> unused)
}

/// Spreads a word over 64 bits; the upper ones are the well-mixed ones.
#[inline]
pub(crate) fn scatter(word: u64) -> u64 {
    (word ^ 0x5bd1_e995_2545_f491).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
