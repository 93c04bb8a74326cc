//! One genome's calls, kept as its differences from the reference until the records are written.

use std::ops::Range;

use crate::analysis::filter::{Doubts, Rule};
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

    /// What the genome has at an indel that is not its own, whose flanks are the ends of `positions`.
    /// Records come in order, so `last` mostly has the answer, and spares the search in every sample.
    pub fn standing(&self, positions: Range<usize>, last: &mut Standing) -> (bool, Option<Rule>) {
        if positions.start < last.positions.start || last.positions.end < positions.end {
            *last = self.standing_from(positions.start);
        }
        if positions.end <= last.positions.end {
            return (last.is_called, last.rule);
        }
        let is_called = self.next_break(positions.start) >= positions.end
            && self.missing(positions.clone()).next().is_none();
        let rules = self.doubts.within(positions).map(|(_, rule)| rule);
        (is_called, rules.filter(|rule| !rule.is_pairwise()).min())
    }

    fn standing_from(&self, start: usize) -> Standing {
        let (missing, doubt) = (
            self.missing(start..usize::MAX).next(),
            self.doubts.within(start..usize::MAX).next(),
        );
        let change = |span: &Range<usize>| {
            if span.start == start {
                span.end
            } else {
                span.start
            }
        };
        let changes = missing
            .iter()
            .chain(doubt.iter().map(|(span, _)| span))
            .map(change);
        Standing {
            positions: start..changes.fold(self.next_break(start), usize::min),
            is_called: missing.is_none_or(|span| span.start > start),
            rule: doubt.and_then(|(span, rule)| {
                (span.start == start && !rule.is_pairwise()).then_some(rule)
            }),
        }
    }

    fn next_break(&self, position: usize) -> usize {
        let next = self.breaks.partition_point(|&at| at as usize <= position);
        self.breaks.get(next).map_or(usize::MAX, |&at| at as usize)
    }
}

/// A stretch along which nothing changes for a sample.
#[derive(Clone, Default)]
pub(super) struct Standing {
    positions: Range<usize>,
    /// Whether it has a known base at each position, and nothing between them.
    is_called: bool,
    rule: Option<Rule>,
}
