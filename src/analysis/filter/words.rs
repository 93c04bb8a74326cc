//! Which of a genome's words occur more than once, from a sample of them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::sequence::dna::scatter;
use crate::sequence::kernels::{gather_bits, push_reverse_complement};

/// A word of this length is in a microbe's genome twice only if it was copied.
pub(super) const WORD: usize = 24;

/// About one word in so many is looked at.
pub(super) const SAMPLING: usize = 16;

/// The sieve has so many bits for each word, which lets few single words through.
const SIEVE_BITS: usize = 32;

/// A sampled word, by its start.
#[derive(Debug, PartialEq)]
pub(super) struct Word {
    pub start: usize,
    pub is_repeated: bool,
}

/// Whether a word is sampled, from its outermost and its innermost letters: so its copies agree on
/// both strands.
#[inline]
fn is_sampled([first, left, right, last]: [u8; 4]) -> bool {
    (first == last) & (left == right)
}

/// The sampled words that lie within the pieces, in order.
pub(super) fn sampled_words(letters: &[u8], pieces: &[Range<usize>]) -> Vec<Word> {
    let (mut words, mut opposite) = (Vec::new(), Vec::new());
    for piece in pieces {
        push_sample(&letters[piece.clone()], piece.start, &mut words);
    }
    push_reverse_complement(letters, &mut opposite);
    let hash = |word: &Word| {
        let strands = [
            &letters[word.start..],
            &opposite[letters.len() - word.start - WORD..],
        ];
        // A sampled word starts and ends alike, so it starts with A or C on one strand only.
        let eights = strands[usize::from(letters[word.start] > b'C')][..WORD]
            .as_chunks()
            .0;
        eights.iter().fold(0, |hash: u64, &eight| {
            scatter(hash.swap_bytes() ^ u64::from_le_bytes(eight))
        })
    };
    let hashes = Vec::from_iter(words.iter().map(hash));
    let mut firsts = FxHashMap::default();
    for number in sift(&hashes) {
        let first = *firsts.entry(hashes[number]).or_insert(number);
        words[first].is_repeated |= first != number;
        words[number].is_repeated = first != number;
    }
    words
}

/// The numbers of the hashes that occur twice, and of a few others. A table of all would not stay
/// in the processor's cache.
fn sift(hashes: &[u64]) -> Vec<usize> {
    let mut sieve = vec![(0u64, 0u64); (SIEVE_BITS * hashes.len()).div_ceil(64)];
    let bits = 64 * sieve.len() as u128;
    let slot = |hash: u64| ((u128::from(hash) * bits) >> 64) as usize;
    for slot in hashes.iter().copied().map(slot) {
        let ((once, twice), bit) = (&mut sieve[slot / 64], 1 << (slot % 64));
        *twice |= *once & bit;
        *once |= bit;
    }
    let passes = |slot: usize| sieve[slot / 64].1 >> (slot % 64) & 1 == 1;
    Vec::from_iter((0..hashes.len()).filter(|&number| passes(slot(hashes[number]))))
}

/// Tests all words before it picks some, since that vectorises.
fn push_sample(piece: &[u8], offset: usize, words: &mut Vec<Word>) {
    let [first, left, right, last] =
        [0, WORD / 2 - 1, WORD / 2, WORD - 1].map(|at| &piece[at.min(piece.len())..]);
    let letters = first.iter().zip(left).zip(right).zip(last);
    let mut marks = Vec::with_capacity(piece.len() + 64);
    marks.extend(letters.map(|(((&a, &b), &c), &d)| u8::from(is_sampled([a, b, c, d]))));
    marks.resize(marks.len().next_multiple_of(64), 0);
    for (start, marks) in (offset..).step_by(64).zip(marks.as_chunks().0) {
        let mut bits = gather_bits(marks, 0);
        while bits != 0 {
            words.push(Word {
                start: start + bits.trailing_zeros() as usize,
                is_repeated: false,
            });
            bits &= bits - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sequence::kernels::reverse_complement;
    use crate::tests::Random;

    #[test]
    fn a_word_is_repeated_if_a_search_finds_it_again_on_either_strand() {
        let mut random = Random::new(1);
        for _ in 0..20 {
            let length = random.within(100..1500);
            let mut letters = random.bases(length, 0.4);
            for _ in 0..3 {
                let mut copy = letters[random.below(length - 80)..][..80].to_vec();
                if random.below(2) == 0 {
                    reverse_complement(&mut copy);
                }
                letters.extend(copy);
            }
            let cut = random.below(length);
            let pieces = [0..cut, cut..letters.len()];
            let starts = pieces
                .iter()
                .flat_map(|piece| piece.start..piece.end.saturating_sub(WORD - 1));
            let all = Vec::from_iter(starts.map(|start| (start, &letters[start..][..WORD])));
            let sampled = all
                .iter()
                .filter(|(_, word)| is_sampled([0, 11, 12, 23].map(|at| word[at])));
            let expected = sampled.map(|&(start, word)| {
                let mut turned = word.to_vec();
                reverse_complement(&mut turned);
                let copies = all
                    .iter()
                    .filter(|&&(_, other)| other == word || other == turned);
                Word {
                    start,
                    is_repeated: copies.count() > 1,
                }
            });
            assert_eq!(sampled_words(&letters, &pieces), Vec::from_iter(expected));
        }
    }
}
