//! The repeats that an assembly did not resolve.
//!
//! Where reads are shorter than a repeat, an assembler gives its copies one mixed sequence, or
//! swaps their differences. It then ends its contigs there, or makes the repeat a short contig.

use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::formats::spans::unite;
use crate::sequence::dna::{canonical, for_each_word, scatter};

/// A word of this length is in a microbe's genome twice only if it was copied.
const WORD: usize = 24;

/// One word in so many is looked at, chosen by its letters so that copies agree on it.
const SAMPLING: u64 = 8;

/// Repeated words this near are of one repeat, whose copies differ in between.
const LONGEST_GAP: usize = 100;

/// Short reads span a shorter repeat.
const LEAST_LENGTH: usize = 100;

/// No pair of short reads spans so many identical bases.
const LONG_REPEAT: usize = 1000;

/// With this many such repeats inside its contigs, an assembly had long reads or was finished. The
/// shape of its graph lets a short-read assembly place two or three.
const LEAST_SPANNED: usize = 5;

/// From short reads, a shorter contig lies between forks of the assembly graph: it is a collapsed
/// repeat, or one of its versions. That covers insertion sequences.
const SHORT_CONTIG: usize = 2000;

/// A short contig is also less than one part in so many of its genome, which spares viruses.
const SHORT_CONTIG_PARTS: usize = 100;

/// A sampled word, by its start.
struct Word {
    start: usize,
    is_repeated: bool,
}

/// `pieces` are the contigs in order, cut at runs of N.
pub(super) fn unresolved_repeats(letters: &[u8], pieces: &[Range<usize>]) -> Vec<Range<usize>> {
    if pieces.len() < 2 {
        return Vec::new();
    }
    let words = sampled_words(letters, pieces);
    let (mut at_ends, mut inside, mut spanned) = (Vec::new(), Vec::new(), 0);
    let mut rest = &words[..];
    for piece in pieces {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|word| word.start < piece.end));
        let is_inside = |span: &Range<usize>| {
            (span.start - piece.start).min(piece.end - span.end) > LONGEST_GAP
        };
        let runs = own
            .chunk_by(|a, b| a.is_repeated == b.is_repeated)
            .filter(|run| run[0].is_repeated);
        let mut spans =
            Vec::from_iter(runs.map(|run| run[0].start..run[run.len() - 1].start + WORD));
        spanned += spans
            .iter()
            .filter(|span| span.len() >= LONG_REPEAT && is_inside(span))
            .count();
        unite(&mut spans, LONGEST_GAP);
        for span in spans.iter().filter(|span| span.len() >= LEAST_LENGTH) {
            // The repeat goes on beyond the last word that was looked at.
            let reach = SAMPLING as usize;
            let repeat =
                piece.start.max(span.start.saturating_sub(reach))..piece.end.min(span.end + reach);
            if is_inside(span) {
                &mut inside
            } else {
                &mut at_ends
            }
            .push(repeat);
        }
    }
    if spanned >= LEAST_SPANNED {
        return at_ends;
    }
    let limit = SHORT_CONTIG.min(letters.len() / SHORT_CONTIG_PARTS);
    let short = pieces.iter().filter(|piece| piece.len() < limit).cloned();
    at_ends.into_iter().chain(inside).chain(short).collect()
}

/// In order. A word is repeated if it occurs more than once, on either strand.
fn sampled_words(letters: &[u8], pieces: &[Range<usize>]) -> Vec<Word> {
    let (mut words, mut hashes) = (Vec::new(), Vec::new());
    for piece in pieces {
        for_each_word(&letters[piece.clone()], WORD, |end, word| {
            let hash = scatter(canonical(word, WORD));
            if hash <= u64::MAX / SAMPLING {
                hashes.push(hash);
                words.push(Word {
                    start: piece.start + end - WORD,
                    is_repeated: false,
                });
            }
        });
    }
    let mut firsts = FxHashMap::with_capacity_and_hasher(hashes.len(), FxBuildHasher);
    for (number, hash) in hashes.into_iter().enumerate() {
        let first = *firsts.entry(hash).or_insert(number);
        if first != number {
            (words[first].is_repeated, words[number].is_repeated) = (true, true);
        }
    }
    words
}
