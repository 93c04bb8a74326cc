//! The stretches of a genome that a rule has struck.

use std::ops::Range;

use super::Rule;
use crate::formats::spans::unite;

/// In order and without overlaps.
#[derive(Default)]
pub(crate) struct Doubts(Vec<(Range<usize>, Rule)>);

impl Doubts {
    /// Strikes the positions that no earlier rule has, and returns their number.
    pub fn add(&mut self, mut spans: Vec<Range<usize>>, rule: Rule) -> usize {
        unite(&mut spans, 0);
        let mut new = Vec::new();
        for span in spans {
            let mut start = span.start;
            for (taken, _) in self.within(span.clone()) {
                new.push(start..taken.start);
                start = taken.end;
            }
            new.push(start..span.end);
        }
        new.retain(|span| !span.is_empty());
        self.0.reserve_exact(new.len());
        self.0.extend(new.iter().map(|span| (span.clone(), rule)));
        self.0.sort_by_key(|(span, _)| span.start);
        new.iter().map(Range::len).sum()
    }

    /// Gathers the rules of the positions from 0 on.
    pub fn from_marks(marks: &[Option<Rule>]) -> Self {
        let mut end = 0;
        let runs = marks.chunk_by(|a, b| a == b).filter_map(|run| {
            end += run.len();
            Some((end - run.len()..end, run[0]?))
        });
        // A copy has no spare room.
        Self(Vec::from_iter(runs).to_vec())
    }

    /// The struck parts of some positions.
    pub fn within(&self, positions: Range<usize>) -> impl Iterator<Item = (Range<usize>, Rule)> {
        let later = &self.0[self
            .0
            .partition_point(|(span, _)| span.end <= positions.start)..];
        let parts = later.iter().map(move |(span, rule)| {
            (
                span.start.max(positions.start)..span.end.min(positions.end),
                *rule,
            )
        });
        parts.take_while(|(part, _)| !part.is_empty())
    }

    pub fn at(&self, position: usize) -> Option<Rule> {
        self.within(position..position + 1)
            .next()
            .map(|(_, rule)| rule)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
