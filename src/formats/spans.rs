//! Lists of half-open stretches.

use std::ops::Range;

/// Sorts the spans, and joins those with at most `gap` positions between them.
pub(crate) fn unite(spans: &mut Vec<Range<usize>>, gap: usize) {
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, kept| {
        let joins = next.start <= kept.end + gap;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
}

/// The same positions, `offset` further on.
pub(crate) fn shifted(span: &Range<usize>, offset: usize) -> Range<usize> {
    offset + span.start..offset + span.end
}
