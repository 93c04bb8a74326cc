//! Alignments as lists of gap-free runs.

use crate::model::atlas::{Atlas, Span, length, opposite};
use crate::sequence::kernels::mismatches;

/// Indexes of an array that holds something for each side of a [`Run`].
pub(crate) const QUERY: usize = 0;
pub(crate) const TARGET: usize = 1;

/// Base `query + i` is aligned to base `target + i`, for each `i` below `len`. The positions are
/// offsets into two slices, or the atlas's, where a negative one is on the reverse strand.
///
/// In a list of runs, both sides ascend and don't overlap; what lies between two runs is a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Run {
    pub query: i64,
    pub target: i64,
    pub len: i64,
}

impl Run {
    pub fn new(query: i64, target: i64, len: i64) -> Self {
        Self { query, target, len }
    }

    pub fn query_end(self) -> i64 {
        self.query + self.len
    }

    pub fn target_end(self) -> i64 {
        self.target + self.len
    }

    pub fn query_span(self) -> Span {
        self.query..self.query_end()
    }

    pub fn target_span(self) -> Span {
        self.target..self.target_end()
    }

    pub fn diagonal(self) -> i64 {
        self.target - self.query
    }

    /// The same pairs, read on the other strand of both sides.
    pub fn opposite(self) -> Self {
        Self::new(-self.query_end(), -self.target_end(), self.len)
    }

    /// The same pairs, with the query on the forward strand.
    pub fn along_query(self) -> Self {
        if self.query < 0 {
            self.opposite()
        } else {
            self
        }
    }

    pub fn swapped(self) -> Self {
        Self::new(self.target, self.query, self.len)
    }

    pub fn shifted(self, query: i64, target: i64) -> Self {
        Self::new(self.query + query, self.target + target, self.len)
    }

    /// Without its first `head` and last `tail` pairs.
    pub fn trimmed(self, head: i64, tail: i64) -> Self {
        Self::new(
            self.query + head,
            self.target + head,
            self.len - head - tail,
        )
    }

    /// The pairs whose query lies in `span`, which overlaps the run.
    pub fn within_query(self, span: &Span) -> Self {
        let head = (span.start - self.query).max(0);
        self.trimmed(head, (self.query_end() - span.end).max(0))
    }

    /// The pairs whose target lies in `span`, which overlaps the run.
    pub fn within_target(self, span: &Span) -> Self {
        self.swapped().within_query(span).swapped()
    }

    /// The two aligned stretches, for a run whose positions are offsets.
    pub fn slices<'a>(self, query: &'a [u8], target: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        (
            slice(query, self.query_span()),
            slice(target, self.target_span()),
        )
    }
}

pub(crate) fn slice<T>(items: &[T], span: Span) -> &[T] {
    &items[span.start as usize..span.end as usize]
}

/// Appends a run, lengthening the last one if they touch. An empty run is left out.
pub(crate) fn push_run(runs: &mut Vec<Run>, run: Run) {
    match runs.last_mut() {
        _ if run.len == 0 => {}
        Some(last) if (last.query_end(), last.target_end()) == (run.query, run.target) => {
            last.len += run.len;
        }
        _ => runs.push(run),
    }
}

/// The parts of `runs` whose query lies in `span`.
pub(crate) fn runs_within_query(runs: &[Run], span: Span) -> impl Iterator<Item = Run> {
    let first = runs.partition_point(|run| run.query_end() <= span.start);
    let end = if span.is_empty() { i64::MIN } else { span.end };
    let overlapping = runs[first..].iter().take_while(move |run| run.query < end);
    overlapping.map(move |run| run.within_query(&span))
}

/// Aligns the queries of `first` to the targets of `second`, through what they share.
pub(crate) fn compose(first: &[Run], second: &[Run]) -> Vec<Run> {
    let mut composed = Vec::with_capacity(first.len());
    for run in first {
        for part in runs_within_query(second, run.target_span()) {
            push_run(&mut composed, part.shifted(-run.diagonal(), 0));
        }
    }
    composed
}

/// From the first to the last base that `runs` align to `columns`.
pub(crate) fn query_within_target(runs: &[Run], columns: &Span) -> Span {
    let runs = &runs[runs.partition_point(|run| run.target_end() <= columns.start)..];
    match &runs[..runs.partition_point(|run| run.target < columns.end)] {
        [] => 0..0,
        inside => {
            query_hull(&[inside[0], inside[inside.len() - 1]].map(|run| run.within_target(columns)))
        }
    }
}

/// [`compose`], where the targets of `first` lie on either strand, and the queries of `second` on
/// the forward one.
pub(crate) fn compose_on_both_strands(first: &[Run], second: &[Run]) -> Vec<Run> {
    let mut composed = Vec::with_capacity(first.len());
    for &run in first {
        let (start, along) = (composed.len(), run.swapped().along_query().swapped());
        let parts = runs_within_query(second, along.target_span());
        let parts = parts.map(|part| part.shifted(-along.diagonal(), 0));
        if run.target < 0 {
            composed.extend(parts.map(Run::opposite));
            composed[start..].reverse();
        } else {
            parts.for_each(|part| push_run(&mut composed, part));
        }
    }
    composed
}

/// The same pairs from the targets, on their forward strand and in order, to the queries.
pub(crate) fn inverted(runs: &[Run]) -> Vec<Run> {
    let mut inverted = Vec::from_iter(runs.iter().map(|run| run.swapped().along_query()));
    inverted.sort();
    inverted
}

/// From the first aligned query base to the last; `runs` is not empty.
pub(crate) fn query_hull(runs: &[Run]) -> Span {
    runs[0].query..runs[runs.len() - 1].query_end()
}

/// From the first aligned target base to the last; `runs` is not empty.
pub(crate) fn target_hull(runs: &[Run]) -> Span {
    runs[0].target..runs[runs.len() - 1].target_end()
}

pub(crate) fn aligned_len(runs: &[Run]) -> i64 {
    runs.iter().map(|run| run.len).sum()
}

/// A homology at least this long is believed wherever it lies. Shorter ones may be copies of a
/// mobile element or an rRNA operon, and need their neighbourhood to vouch for them.
pub(crate) const LONGER_THAN_REPEATS: i64 = 7_000;

/// A collinear alignment of two stretches in atlas positions, with the query on the forward strand.
#[derive(Clone, Debug)]
pub(crate) struct Homology {
    /// Not empty. Gaps can be long.
    pub runs: Vec<Run>,
    /// Log odds against chance, in bits.
    pub score: i64,
    /// The aligned length of the whole chain that it is a part of.
    pub chain_len: i64,
    /// Whether the target's genome has another copy that matches about as well.
    pub repeated: bool,
}

impl Homology {
    /// Whether it needs no support from its neighbourhood: it is long, or most of a contig, or
    /// the overlap of two contigs' ends, which has no neighbourhood.
    pub fn stands_alone(&self, atlas: &Atlas) -> bool {
        /// An alignment may stop this far short of an end, where mismatches cut its extension off.
        const RAGGED: i64 = 30;
        let (mut shorter, mut ends_reached) = (i64::MAX, [false; 2]);
        for hull in [query_hull(&self.runs), target_hull(&self.runs)] {
            let contig = &atlas.contig_at(hull.start).span;
            let contig = if hull.start < 0 {
                opposite(contig)
            } else {
                contig.clone()
            };
            shorter = shorter.min(length(&contig));
            ends_reached[0] |= hull.start - contig.start <= RAGGED;
            ends_reached[1] |= contig.end - hull.end <= RAGGED;
        }
        self.chain_len >= LONGER_THAN_REPEATS.min(shorter / 2)
            || (ends_reached == [true; 2] && !self.repeated)
    }

    /// The share of its pairs that differ.
    pub fn divergence(&self, atlas: &Atlas) -> f32 {
        let differing = |run: &Run| {
            mismatches(
                &atlas.bases(&run.query_span()),
                &atlas.bases(&run.target_span()),
            )
        };
        self.runs.iter().map(differing).sum::<usize>() as f32 / aligned_len(&self.runs) as f32
    }
}

/// Best first, in an order that depends on nothing but the homologies.
pub(crate) fn sort_best_first(homologies: &mut [Homology]) {
    homologies.sort_unstable_by(|a, b| {
        (b.score, &a.runs, a.chain_len).cmp(&(a.score, &b.runs, b.chain_len))
    });
}
