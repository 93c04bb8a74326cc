//! The repeats that an assembly did not resolve.
//!
//! Where reads are shorter than a repeat, an assembler gives its copies one mixed sequence, or
//! swaps their differences. It then ends its contigs there, or makes the repeat a short contig.

use std::ops::Range;

use super::words::{SAMPLING, WORD, sampled_words};
use crate::formats::spans::unite;

/// Repeated words this near are of one repeat, whose copies differ in between.
const LONGEST_GAP: usize = 100;

/// A single short read spans a shorter repeat.
const LEAST_LENGTH: usize = 150;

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
            let start = piece.start.max(span.start.saturating_sub(SAMPLING));
            let repeat = start..piece.end.min(span.end + SAMPLING);
            match is_inside(span) {
                true => inside.push(repeat),
                false => at_ends.push(repeat),
            }
        }
    }
    if spanned >= LEAST_SPANNED {
        return at_ends;
    }
    let limit = SHORT_CONTIG.min(letters.len() / SHORT_CONTIG_PARTS);
    let short = pieces.iter().filter(|piece| piece.len() < limit).cloned();
    at_ends.into_iter().chain(inside).chain(short).collect()
}
