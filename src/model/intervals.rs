//! Sets of positions, stored as spans.

use crate::model::atlas::{Span, forward, length, opposite};
use std::collections::BTreeMap;

/// A position and its complement count as one, so every method takes spans of either strand.
#[derive(Clone, Default)]
pub(crate) struct IntervalSet {
    /// Start to end; no two overlap or touch.
    spans: BTreeMap<i64, i64>,
}

impl IntervalSet {
    pub fn insert(&mut self, span: &Span) {
        let Span { mut start, mut end } = forward(span);
        while let Some((&from, &to)) = self.spans.range(..=end).next_back()
            && to >= start
        {
            self.spans.remove(&from);
            (start, end) = (start.min(from), end.max(to));
        }
        self.spans.insert(start, end);
    }

    pub fn overlaps(&self, span: &Span) -> bool {
        let span = forward(span);
        let last = || self.spans.range(..span.end).next_back();
        !span.is_empty() && last().is_some_and(|(_, &end)| end > span.start)
    }

    /// The parts of `span` outside the set, in the order and on the strand of `span`.
    pub fn free_parts(&self, span: &Span) -> Vec<Span> {
        let Span { start, mut end } = forward(span);
        let mut parts = Vec::new();
        let before = self.spans.range(..end).rev();
        for (&from, &to) in before.take_while(|(_, to)| **to > start) {
            if to < end {
                parts.push(to..end);
            }
            end = from;
        }
        if start < end {
            parts.push(start..end);
        }
        if span.start < 0 {
            parts.iter_mut().for_each(|part| *part = opposite(part));
        } else {
            parts.reverse();
        }
        parts
    }

    pub fn free_len(&self, span: &Span) -> i64 {
        self.free_parts(span).iter().map(length).sum()
    }
}

impl FromIterator<Span> for IntervalSet {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let mut sorted: Vec<Span> = spans.into_iter().map(|span| forward(&span)).collect();
        unite(&mut sorted);
        let spans = sorted.iter().map(|span| (span.start, span.end)).collect();
        Self { spans }
    }
}

/// Sorts spans, and joins those that overlap or touch.
pub(crate) fn unite(spans: &mut Vec<Span>) {
    spans.sort_unstable_by_key(|span| span.start);
    spans.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
}
