//! One genome's calls, kept as its differences from the reference until the records are written.

use std::ops::Range;

use crate::analysis::filter::Doubts;
use crate::sequence::kernels::common_prefix;

/// The call where the genome has no known base facing a known base of the reference.
pub(super) const MISSING: u8 = 0;

/// Positions are indexes into the reference's letters, and all lists are sorted.
pub(super) struct Sample {
    substituted: Vec<u32>,
    /// One for each of those.
    bases: Vec<u8>,
    missing: Vec<Range<u32>>,
    /// The positions that do not directly follow the one before them in this genome.
    breaks: Vec<u32>,
    pub doubts: Doubts,
}

impl Sample {
    /// `calls` has one of A, C, G and T, or `MISSING`, for each base of the reference.
    pub fn new(reference: &[u8], calls: &[u8], breaks: &[usize], doubts: Doubts) -> Self {
        let (mut substituted, mut bases, mut missing) = (Vec::new(), Vec::new(), Vec::new());
        let mut start = common_prefix(calls, reference);
        while let Some(&call) = calls.get(start) {
            let mut end = start + 1;
            if call == MISSING {
                end += calls[end..]
                    .iter()
                    .take_while(|&&next| next == MISSING)
                    .count();
                missing.push(start as u32..end as u32);
            } else {
                substituted.push(start as u32);
                bases.push(call);
            }
            start = end + common_prefix(&calls[end..], &reference[end..]);
        }
        Self {
            substituted: substituted.to_vec(),
            bases: bases.to_vec(),
            missing: missing.to_vec(),
            breaks: breaks.iter().map(|&at| at as u32).collect(),
            doubts,
        }
    }

    /// The substitutions at some positions.
    pub fn substitutions(&self, positions: Range<usize>) -> impl Iterator<Item = (usize, u8)> {
        let first = self
            .substituted
            .partition_point(|&at| (at as usize) < positions.start);
        let later = self.substituted[first..].iter().map(|&at| at as usize);
        later
            .take_while(move |&at| at < positions.end)
            .zip(self.bases[first..].iter().copied())
    }

    /// The parts of some positions that have no call.
    pub fn missing(
        &self,
        Range { start, end }: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        let later = &self.missing[self
            .missing
            .partition_point(|span| span.end as usize <= start)..];
        let parts = later
            .iter()
            .map(move |span| start.max(span.start as usize)..end.min(span.end as usize));
        parts.take_while(|part| !part.is_empty())
    }

    /// Whether the genome has a known base at each of the positions, and nothing between them.
    pub fn runs_through(&self, positions: Range<usize>) -> bool {
        let next_break = self
            .breaks
            .partition_point(|&at| at as usize <= positions.start);
        (self.breaks.get(next_break)).is_none_or(|&at| at as usize >= positions.end)
            && self.missing(positions).next().is_none()
    }
}
