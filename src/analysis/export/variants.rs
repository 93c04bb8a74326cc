//! How one genome differs from the reference, in the form that `bcftools norm` leaves unchanged.
//!
//! Positions count along the reference's joined contigs. Indels are found between segments, not
//! within blocks, so that those long enough to end a block are found too.

use std::ops::Range;

use super::Alignment;
use super::projection::{Projection, Segment};
use crate::analysis::columns::is_known;
use crate::sequence::kernels::{count, reverse_complement};

/// Where the genome and the reference both have more unaligned bases than this, they are unrelated
/// sequence rather than a variant.
const LONGEST_REPLACEMENT: usize = 50;

/// The call where the genome has no known base facing a known base of the reference.
pub(crate) const MISSING: u8 = 0;

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Indel {
    pub deleted: Range<usize>,
    pub inserted: Vec<u8>,
}

pub(crate) struct Sample {
    /// For each position, one of A, C, G and T, or `MISSING`.
    pub calls: Vec<u8>,
    pub indels: Vec<Indel>,
    /// The positions that do not directly follow the one before them in this genome. Sorted.
    breaks: Vec<usize>,
}

impl Sample {
    pub fn call(
        alignment: &Alignment,
        projection: &Projection,
        reference: &[u8],
        genome: usize,
    ) -> Self {
        let mut sample = Self {
            calls: vec![MISSING; reference.len()],
            indels: Vec::new(),
            breaks: Vec::new(),
        };
        if genome == alignment.reference() {
            sample.copy_calls(reference, 0, reference);
            return sample;
        }
        let segments = projection.segments(genome);
        for segment in &segments {
            sample.copy_calls(reference, segment.reference_start, segment.letters);
        }
        let sequence = alignment.sequence(genome);
        let contigs = &alignment.catalog.contigs;
        let ranks = ranks_along_genome(&segments);
        for (pair, ranks) in segments.windows(2).zip(ranks.windows(2)) {
            let (left, right) = (&pair[0], &pair[1]);
            let deleted = left.reference_start + left.letters.len()..right.reference_start;
            let Some(skipped) = skipped_between(left, right, ranks[0], ranks[1]) else {
                sample.breaks.push(deleted.end);
                continue;
            };
            let seamless = deleted.is_empty() && skipped.is_empty();
            if seamless || deleted.len().min(skipped.len()) > LONGEST_REPLACEMENT {
                continue;
            }
            let mut inserted = sequence[contigs[left.row.contig].offset..][skipped].to_vec();
            if left.row.reverse {
                reverse_complement(&mut inserted);
            }
            let contig_start = contigs[left.reference_contig].offset;
            sample.add(reference, contig_start, Indel { deleted, inserted });
        }
        let ends = sample.indels.iter().map(|indel| indel.deleted.end);
        sample.breaks.extend(ends);
        sample.breaks.sort_unstable();
        sample
    }

    /// Whether the genome has a known base at each of the positions, and nothing between them.
    pub fn runs_through(&self, positions: Range<usize>) -> bool {
        let next_break = self.breaks.partition_point(|&at| at <= positions.start);
        self.breaks
            .get(next_break)
            .is_none_or(|&at| at >= positions.end)
            && !self.calls[positions].contains(&MISSING)
    }

    fn copy_calls(&mut self, reference: &[u8], start: usize, letters: &[u8]) {
        let facing = letters.iter().zip(&reference[start..]);
        for (call, (&letter, &base)) in self.calls[start..].iter_mut().zip(facing) {
            *call = if is_known(letter) & is_known(base) {
                letter
            } else {
                MISSING
            };
        }
    }

    /// Adds an indel that lies right of all earlier ones, moved as far left as it goes. On the
    /// way it may displace substitutions or join the indel before it; the calls and indels
    /// together always spell the same sequence.
    fn add(&mut self, reference: &[u8], contig_start: usize, mut indel: Indel) {
        let all_known = |letters: &[u8]| count(letters, is_known) == letters.len();
        // Beside a run of N, a difference in length says nothing about the genome.
        if !all_known(&indel.inserted)
            || !all_known(&reference[indel.deleted.clone()])
            || self.calls[indel.deleted.end] == MISSING
        {
            return self.give_up(&indel);
        }
        loop {
            let touches = |last: &mut Indel| last.deleted.end == indel.deleted.start;
            if let Some(mut last) = self.indels.pop_if(touches) {
                last.deleted.end = indel.deleted.end;
                last.inserted.append(&mut indel.inserted);
                indel = last;
            }
            self.trim(reference, &mut indel);
            let Range { start, end } = indel.deleted;
            match (indel.deleted.len(), indel.inserted.len()) {
                (0, 0) => return,
                (1, 1) => {
                    self.calls[start] = indel.inserted[0];
                    return;
                }
                _ => {}
            }
            let before = self.calls[start - 1];
            if before == MISSING || self.breaks.last().is_some_and(|&at| at >= start) {
                return self.give_up(&indel);
            }
            let last = match (indel.deleted.is_empty(), indel.inserted.last()) {
                (true, Some(&last)) => last,
                (false, None) => reference[end - 1],
                // Bases replaced by others have only one place.
                _ => return self.indels.push(indel),
            };
            // The contig's first base has to stay, as the anchor.
            if last != reference[start - 1] || start - 1 == contig_start {
                return self.indels.push(indel);
            }
            indel.deleted = start - 1..end - 1;
            if indel.inserted.is_empty() {
                self.calls.swap(start - 1, end - 1);
            } else {
                indel.inserted.rotate_right(1);
                indel.inserted[0] = before;
                self.calls[start - 1] = last;
            }
        }
    }

    /// Turns the ends at which the inserted and deleted bases agree into calls.
    fn trim(&mut self, reference: &[u8], Indel { deleted, inserted }: &mut Indel) {
        while deleted.start < deleted.end && inserted.last() == Some(&reference[deleted.end - 1]) {
            deleted.end -= 1;
            inserted.pop();
            self.calls[deleted.end] = reference[deleted.end];
        }
        let pairs = inserted.iter().zip(&reference[deleted.clone()]);
        let same = pairs.take_while(|(a, b)| a == b).count();
        self.calls[deleted.start..][..same].copy_from_slice(&inserted[..same]);
        inserted.drain(..same);
        deleted.start += same;
    }

    fn give_up(&mut self, indel: &Indel) {
        let later = self.breaks.partition_point(|&at| at < indel.deleted.end);
        self.breaks.insert(later, indel.deleted.end);
    }
}

/// For each segment, its place among them along the genome.
fn ranks_along_genome(segments: &[Segment]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..segments.len()).collect();
    order.sort_by_key(|&index| (segments[index].row.contig, segments[index].positions.start));
    let mut ranks = vec![0; segments.len()];
    for (rank, index) in order.into_iter().enumerate() {
        ranks[index] = rank;
    }
    ranks
}

/// The genome's bases between two segments that are neighbours along the reference, if they are
/// neighbours along the genome too.
fn skipped_between(
    left: &Segment,
    right: &Segment,
    left_rank: usize,
    right_rank: usize,
) -> Option<Range<usize>> {
    let course = |segment: &Segment| {
        (
            segment.reference_contig,
            segment.row.contig,
            segment.row.reverse,
        )
    };
    match left.row.reverse {
        _ if course(left) != course(right) => None,
        false => (left_rank + 1 == right_rank).then_some(left.positions.end..right.positions.start),
        true => (right_rank + 1 == left_rank).then_some(right.positions.end..left.positions.start),
    }
}
