//! Finds the columns of a block that need realigning: those around its gaps.

use crate::atlas::{Atlas, Span, length};
use crate::homology::{Run, slice};
use crate::kernels::{common_prefix, common_suffix};
use rustc_hash::FxHashSet;

/// A gap in a tandem repeat is followed this far for places where it could equally stand.
const MAX_SLIDE: i64 = 200;

/// Disjoint windows, in order, around the gaps of `rows`, which run from atlas positions to the
/// columns whose founders spell `backbone`.
pub(super) fn windows(
    atlas: &Atlas,
    rows: &[Vec<Run>],
    backbone: &[u8],
    divergence: f32,
) -> Vec<Span> {
    let flank = 8 + (40.0 * divergence) as i64;
    // Between distant genomes, a long deletion may hide homology that no pair could show.
    let widest = 100 + (10_000.0 * divergence) as i64;
    let mut seen = FxHashSet::default();
    let mut windows: Vec<Span> = Vec::new();
    for pair in rows.iter().flat_map(|runs| runs.windows(2)) {
        let (bases, columns) = (
            pair[0].query_end()..pair[1].query,
            pair[0].target_end()..pair[1].target,
        );
        if !seen.insert((columns.clone(), length(&bases))) {
            continue;
        }
        let (left, right) = if bases.is_empty() {
            slide(backbone, &columns)
        } else if columns.is_empty() {
            let start = bases.start - MAX_SLIDE.min(pair[0].len);
            let context = atlas.bases(&(start..bases.end + MAX_SLIDE.min(pair[1].len)));
            slide(&context, &(bases.start - start..bases.end - start))
        } else {
            (0, 0)
        };
        let around = |span: Span| span.start - left - flank..span.end + right + flank;
        if length(&columns) <= widest {
            windows.push(around(columns));
        } else {
            windows.extend([columns.start, columns.end].map(|end| around(end..end)));
        }
    }
    windows.sort_unstable_by_key(|window| window.start);
    windows.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    for window in &mut windows {
        *window = window.start.max(0)..window.end.min(backbone.len() as i64);
    }
    windows
}

/// How far the `gap` in `bases` can move to the left and to the right without changing the rest.
fn slide(bases: &[u8], gap: &Span) -> (i64, i64) {
    let before = |end: i64| slice(bases, (end - MAX_SLIDE).max(0)..end);
    let after = |start: i64| slice(bases, start..(start + MAX_SLIDE).min(bases.len() as i64));
    (
        common_suffix(before(gap.start), before(gap.end)) as i64,
        common_prefix(after(gap.start), after(gap.end)) as i64,
    )
}
