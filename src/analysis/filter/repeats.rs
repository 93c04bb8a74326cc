//! The repeats that an assembly did not resolve.
//!
//! Where reads are shorter than a repeat, an assembler gives its copies one mixed sequence, or
//! swaps their differences. It then ends its contigs there, or makes the repeat a short contig.

use std::ops::Range;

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

/// An assembly in more pieces than a genome has chromosomes, segments and plasmids is a draft,
/// whose reads did not span its repeats.
const MOST_REPLICONS: usize = 25;

/// In a draft, a shorter contig lies between forks of the assembly graph: it is a collapsed repeat,
/// or one of its versions. That covers insertion sequences.
const SHORT_CONTIG: usize = 2000;

/// A short contig is also less than one part in so many of its genome, which spares viruses.
const SHORT_CONTIG_PARTS: usize = 100;

/// `pieces` are the contigs in order, cut at runs of N.
pub(super) fn unresolved_repeats(letters: &[u8], pieces: &[Range<usize>]) -> Vec<Range<usize>> {
    let words = repeated_words(letters, pieces);
    let mut starts = Vec::from_iter(words.iter().map(|&(_, start)| start));
    starts.sort_unstable();
    let mut repeats = Vec::new();
    let mut broken = Vec::new();
    for piece in pieces {
        let own = &starts[starts.partition_point(|&start| start < piece.start)..];
        let own = own.iter().take_while(|&&start| start < piece.end);
        let mut spans = Vec::from_iter(own.map(|&start| start..start + WORD));
        unite(&mut spans, LONGEST_GAP);
        for span in spans.into_iter().filter(|span| span.len() >= LEAST_LENGTH) {
            let margin = (span.start - piece.start).min(piece.end - span.end);
            broken.push(margin <= LONGEST_GAP && pieces.len() > 1);
            // The repeat goes on beyond the last word that was looked at.
            let reach = SAMPLING as usize;
            repeats.push(
                piece.start.max(span.start.saturating_sub(reach))..piece.end.min(span.end + reach),
            );
        }
    }
    if pieces.len() > MOST_REPLICONS {
        let limit = SHORT_CONTIG.min(letters.len() / SHORT_CONTIG_PARTS);
        repeats.extend(pieces.iter().filter(|piece| piece.len() < limit).cloned());
        return repeats;
    }
    with_their_copies(&repeats, &broken, &words)
}

/// The chosen repeats, and those that share a word with one.
fn with_their_copies(
    repeats: &[Range<usize>],
    chosen: &[bool],
    words: &[(u64, usize)],
) -> Vec<Range<usize>> {
    let repeat_of = |&(_, start): &(u64, usize)| {
        let found = repeats.partition_point(|repeat| repeat.end <= start);
        repeats.get(found)?.contains(&start).then_some(found)
    };
    let mut marks = chosen.to_vec();
    for copies in words.chunk_by(|a, b| a.0 == b.0) {
        if copies
            .iter()
            .filter_map(repeat_of)
            .any(|repeat| chosen[repeat])
        {
            copies
                .iter()
                .filter_map(repeat_of)
                .for_each(|repeat| marks[repeat] = true);
        }
    }
    let marked = repeats.iter().zip(marks).filter(|&(_, mark)| mark);
    marked.map(|(repeat, _)| repeat.clone()).collect()
}

/// The sampled words that occur more than once on either strand, each with its start. Sorted.
fn repeated_words(letters: &[u8], pieces: &[Range<usize>]) -> Vec<(u64, usize)> {
    let mut words = Vec::new();
    for piece in pieces {
        for_each_word(&letters[piece.clone()], WORD, |end, word| {
            let word = scatter(canonical(word, WORD));
            if word <= u64::MAX / SAMPLING {
                words.push((word, piece.start + end - WORD));
            }
        });
    }
    words.sort_unstable_by_key(|&(word, _)| word);
    let repeated = words
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|copies| copies.len() > 1);
    repeated.flatten().copied().collect()
}
