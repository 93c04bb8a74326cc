//! Byte kernels, with AVX2 versions chosen at run time. Each gives the same result either way.

use std::cell::Cell;

/// Setting `PAR_PORTABLE` to anything switches the vector versions off.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn use_avx2() -> bool {
    use std::sync::LazyLock;
    static CHOICE: LazyLock<bool> = LazyLock::new(|| {
        is_x86_feature_detected!("avx2") && std::env::var_os("PAR_PORTABLE").is_none()
    });
    *CHOICE
}

/// Each byte's complement. A gap, and a letter that is no IUPAC code, is its own.
const COMPLEMENTS: [u8; 256] = {
    let (from, to) = (b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD");
    let mut table = [0; 256];
    let mut index = 0;
    while index < table.len() {
        table[index] = index as u8;
        index += 1;
    }
    index = 0;
    while index < from.len() {
        table[from[index] as usize] = to[index];
        index += 1;
    }
    table
};

macro_rules! dispatch {
    ($kernel:ident($($argument:expr),*)) => {{
        #[cfg(target_arch = "x86_64")]
        if use_avx2() {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::$kernel($($argument),*) };
        }
        portable::$kernel($($argument),*)
    }};
}

/// How many leading bytes are equal.
#[inline]
pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    dispatch!(common_prefix(a, b))
}

/// How many trailing bytes are equal.
#[inline]
pub fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    dispatch!(common_suffix(a, b))
}

/// How many bytes differ, up to the end of the shorter slice.
#[inline]
pub fn mismatches(a: &[u8], b: &[u8]) -> usize {
    dispatch!(mismatches(a, b))
}

/// How many of the letters pass the test. Byte-wide sums vectorise; `filter().count()` does not.
#[inline]
pub(crate) fn count(letters: &[u8], test: impl Fn(u8) -> bool) -> usize {
    let chunk_count = |chunk: &[u8]| {
        let passed = chunk.iter().map(|&letter| u8::from(test(letter)));
        usize::from(passed.fold(0, u8::wrapping_add))
    };
    letters.chunks(224).map(chunk_count).sum()
}

/// One bit of each byte, the first byte's the lowest.
#[inline]
pub(crate) fn gather_bits(bytes: &[u8; 64], bit: u32) -> u64 {
    let eights = bytes.as_chunks::<8>().0.iter().rev();
    eights.fold(0, |bits, &eight| {
        let spread = (u64::from_le_bytes(eight) >> bit) & 0x0101_0101_0101_0101;
        // The product gathers one bit of each byte in the top byte.
        bits << 8 | spread.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// Sets bit `j` of `masks[i]` if the `2 * arms` letters from `32 * i + j` on could be their own
/// reverse complement. Only bits 1 and 2 of a letter count; of `ACGT`, complements are those that
/// differ in the second and not in the first. `bases` has `2 * arms` more letters than the masks have bits.
pub(crate) fn palindromes(bases: &[u8], arms: usize, masks: &mut [u32]) {
    dispatch!(palindromes(bases, arms, masks))
}

/// Appends the reverse complement of upper-case letters and gaps.
pub fn push_reverse_complement(bases: &[u8], out: &mut Vec<u8>) {
    out.reserve(bases.len());
    dispatch!(push_reverse_complement(bases, out))
}

/// Replaces upper-case letters and gaps by their reverse complement.
pub(crate) fn reverse_complement(bases: &mut [u8]) {
    /// Both ends are exchanged so many bytes at a time.
    const CHUNK: usize = 4_096;
    thread_local!(static TURNED: Cell<Vec<u8>> = Cell::default());
    let (mut turned, mut rest) = (TURNED.take(), bases);
    while rest.len() > 2 * CHUNK {
        let (front, others) = rest.split_at_mut(CHUNK);
        let back;
        (rest, back) = others.split_at_mut(others.len() - CHUNK);
        turned.clear();
        push_reverse_complement(back, &mut turned);
        push_reverse_complement(front, &mut turned);
        front.copy_from_slice(&turned[..CHUNK]);
        back.copy_from_slice(&turned[CHUNK..]);
    }
    turned.clear();
    push_reverse_complement(rest, &mut turned);
    rest.copy_from_slice(&turned);
    TURNED.set(turned);
}

mod portable {
    use super::COMPLEMENTS;

    pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
        let (words_a, words_b) = (a.as_chunks::<8>().0, b.as_chunks::<8>().0);
        let equal = words_a.iter().zip(words_b).take_while(|(x, y)| x == y);
        let done = 8 * equal.count();
        let rest = a[done..].iter().zip(&b[done..]);
        done + rest.take_while(|(x, y)| x == y).count()
    }

    pub(super) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
        let pairs = a.iter().rev().zip(b.iter().rev());
        pairs.take_while(|(x, y)| x == y).count()
    }

    pub(super) fn mismatches(a: &[u8], b: &[u8]) -> usize {
        a.iter().zip(b).filter(|(x, y)| x != y).count()
    }

    pub(super) fn palindromes(bases: &[u8], arms: usize, masks: &mut [u32]) {
        for (block, mask) in masks.iter_mut().enumerate() {
            let mut unpaired = [0u8; 32];
            for arm in 0..arms {
                let [left, right] =
                    [arm, 2 * arms - 1 - arm].map(|at| &bases[32 * block + at..][..32]);
                for at in 0..32 {
                    unpaired[at] |= (left[at] ^ right[at] ^ 4) & 6;
                }
            }
            *mask = unpaired
                .as_chunks::<8>()
                .0
                .iter()
                .rev()
                .fold(0, |mask, &flags| {
                    let flags = u64::from_le_bytes(flags);
                    let paired = !(flags >> 1 | flags >> 2) & 0x0101_0101_0101_0101;
                    // The product gathers one bit of each byte in the top byte.
                    mask << 8 | (paired.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
                });
        }
    }

    pub(super) fn push_reverse_complement(bases: &[u8], out: &mut Vec<u8>) {
        let complement = |base: &u8| COMPLEMENTS[usize::from(*base)];
        out.extend(bases.iter().rev().map(complement));
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{COMPLEMENTS, portable};
    use std::arch::x86_64::*;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(bytes: &[u8; 32]) -> __m256i {
        // SAFETY: the array holds the 32 bytes read, and the load needs no alignment.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    /// Bit `i` is set where byte `i` differs.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn differences(a: &[u8; 32], b: &[u8; 32]) -> u32 {
        !_mm256_movemask_epi8(_mm256_cmpeq_epi8(load(a), load(b))) as u32
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
        let mut done = 0;
        for (x, y) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
            match differences(x, y) {
                0 => done += 32,
                mask => return done + mask.trailing_zeros() as usize,
            }
        }
        done + portable::common_prefix(&a[done..], &b[done..])
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
        let mut done = 0;
        let (chunks_a, chunks_b) = (a.as_rchunks().1, b.as_rchunks().1);
        for (x, y) in chunks_a.iter().rev().zip(chunks_b.iter().rev()) {
            match differences(x, y) {
                0 => done += 32,
                mask => return done + mask.leading_zeros() as usize,
            }
        }
        done + portable::common_suffix(&a[..a.len() - done], &b[..b.len() - done])
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn mismatches(a: &[u8], b: &[u8]) -> usize {
        let (mut done, mut count) = (0, 0);
        for (x, y) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
            count += differences(x, y).count_ones() as usize;
            done += 32;
        }
        count + portable::mismatches(&a[done..], &b[done..])
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn palindromes(bases: &[u8], arms: usize, masks: &mut [u32]) {
        masks.fill(u32::MAX);
        for arm in 0..arms {
            let [left, right] = [arm, 2 * arms - 1 - arm].map(|at| bases[at..].as_chunks().0);
            for ((mask, x), y) in masks.iter_mut().zip(left).zip(right) {
                let bits =
                    _mm256_and_si256(_mm256_xor_si256(load(x), load(y)), _mm256_set1_epi8(6));
                *mask &= _mm256_movemask_epi8(_mm256_cmpeq_epi8(bits, _mm256_set1_epi8(4))) as u32;
            }
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn push_reverse_complement(bases: &[u8], out: &mut Vec<u8>) {
        // The upper-case letters are among bytes 64 to 95.
        let table = load(&COMPLEMENTS.as_chunks().0[2]);
        let low = _mm256_permute2x128_si256::<0x00>(table, table);
        let high = _mm256_permute2x128_si256::<0x11>(table, table);
        let backwards = load(&std::array::from_fn(|lane| 15 - lane as u8 % 16));
        let (head, chunks) = bases.as_rchunks();
        for chunk in chunks.iter().rev() {
            let halves = _mm256_shuffle_epi8(load(chunk), backwards);
            let letters = _mm256_permute2x128_si256::<0x01>(halves, halves);
            // Bit 4 picks the half of the table; the shift puts it where the blend looks.
            let complements = _mm256_blendv_epi8(
                _mm256_shuffle_epi8(low, letters),
                _mm256_shuffle_epi8(high, letters),
                _mm256_slli_epi16::<3>(letters),
            );
            // A gap lacks bit 6, and stays.
            let complements =
                _mm256_blendv_epi8(letters, complements, _mm256_slli_epi16::<1>(letters));
            // SAFETY: both types are 32 plain bytes.
            out.extend_from_slice(&unsafe {
                std::mem::transmute::<__m256i, [u8; 32]>(complements)
            });
        }
        portable::push_reverse_complement(head, out);
    }
}
