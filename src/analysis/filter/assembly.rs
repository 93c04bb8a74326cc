//! The rules that look at one assembly.

use std::ops::Range;

use super::Rule;
use super::repeats::unresolved_repeats;
use crate::analysis::alignment::Alignment;
use crate::analysis::sequence::Sequence;

/// Few reads cover a contig's last bases, and a repeat is what usually ended it. This is a short
/// read's length, and what CSP2 drops.
const CONTIG_END: usize = 150;

/// A run of N joins two contigs or marks where coverage failed, so its flanks are as doubtful.
const N_FLANK: usize = 50;

/// Fewer N in a row are single uncertain calls.
const LEAST_N_RUN: usize = 5;

/// For each of the rules, the positions along the genome's joined contigs that it strikes.
pub(super) fn doubtful_stretches(
    alignment: &Alignment,
    genome: usize,
) -> [(Rule, Vec<Range<usize>>); 3] {
    let (catalog, sequence) = (&alignment.catalog, Sequence::of(alignment, genome));
    let (mut ends, mut flanks, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
    for &contig in &catalog.genomes[genome].contigs {
        let contig = &catalog.contigs[contig];
        let (start, end) = (contig.offset, contig.offset + contig.length);
        let margin = CONTIG_END.min(contig.length);
        ends.extend([start..start + margin, end - margin..end]);
        let indexes = sequence.indexes(&(start..end));
        let mut piece_start = indexes.start;
        for run in runs_of_n(&sequence.letters, indexes.clone()) {
            let (first, last) = (sequence.position(run.start), sequence.position(run.end - 1));
            flanks.push(start.max(first.saturating_sub(N_FLANK))..first);
            flanks.push(last + 1..end.min(last + 1 + N_FLANK));
            pieces.push(piece_start..run.start);
            piece_start = run.end;
        }
        pieces.push(piece_start..indexes.end);
    }
    pieces.retain(|piece| !piece.is_empty());
    let positions =
        |span: Range<usize>| sequence.position(span.start)..sequence.position(span.end - 1) + 1;
    let repeats = unresolved_repeats(&sequence.letters, &pieces)
        .into_iter()
        .map(positions);
    [
        (Rule::ContigEnd, ends),
        (Rule::NearN, flanks),
        (Rule::Repeat, repeats.collect()),
    ]
}

fn runs_of_n(letters: &[u8], mut rest: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let runs = std::iter::from_fn(move || {
        let start = rest.start + memchr::memchr(b'N', &letters[rest.clone()])?;
        rest.start = start
            + letters[start..rest.end]
                .iter()
                .take_while(|&&c| c == b'N')
                .count();
        Some(start..rest.start)
    });
    runs.filter(|run| run.len() >= LEAST_N_RUN)
}
