//! Finds the columns of a block that need realigning: those around its gaps.

use super::remoteness::by_remoteness;
use crate::model::atlas::{Atlas, Span, length};
use crate::model::homology::{Run, slice};
use crate::model::intervals::unite;
use crate::sequence::kernels::{common_prefix, common_suffix};
use rustc_hash::FxHashSet;

/// A gap in a tandem repeat is followed this far for places where it could equally stand, so that
/// a satellite does not become one window.
const MAX_SLIDE: i64 = 200;
/// Among thousands of rows, gaps are everywhere, and a window over all of them would make every
/// row a distinct sequence. So windows are cut to about this many characters, or this width.
const WINDOW_AREA: i64 = 300_000;
const MIN_CUT_WIDTH: i64 = 120;

/// A cut leaves at least one part in so many of that width on each side, so no piece is a sliver.
const CUT_PARTS: i64 = 3;
/// The columns realigned on each side of a gap, and how many more per unit of divergence: the more
/// mismatches, the less certain the gap's place.
const MIN_FLANK: i64 = 8;
const FLANK_PER_DIVERGENCE: f32 = 100.0;
/// Of a longer deletion only the ends are realigned. The limit rises with the divergence: between
/// distant genomes, a long deletion may hide homology that no pair could show.
const WIDEST_DELETIONS: [i64; 2] = [300, 6_000];

/// Disjoint windows, in order, around the gaps of `rows`, which run from atlas positions to the
/// columns whose founders spell `backbone`. A row may also have `overhangs` before and after those.
pub(super) fn windows(
    atlas: &Atlas,
    rows: &[Vec<Run>],
    overhangs: [bool; 2],
    backbone: &[u8],
    divergence: f32,
) -> Vec<Span> {
    let flank = MIN_FLANK + (FLANK_PER_DIVERGENCE * divergence) as i64;
    let widest = by_remoteness(WIDEST_DELETIONS, divergence);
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
    let ends = [0, backbone.len() as i64].into_iter().zip(overhangs);
    windows.extend(
        ends.filter(|end| end.1)
            .map(|(end, _)| end - flank..end + flank),
    );
    for window in &mut windows {
        *window = window.start.max(0)..window.end.min(backbone.len() as i64);
    }
    let limit = (WINDOW_AREA / rows.len() as i64).max(MIN_CUT_WIDTH);
    let mut united = windows.clone();
    unite(&mut united);
    if united.iter().all(|window| length(window) <= limit) {
        return united;
    }
    cut_down(&united, &depths(&windows, backbone.len()), limit)
}

/// How many of the windows cover each column.
fn depths(windows: &[Span], columns: usize) -> Vec<i32> {
    let mut depths = vec![0; columns + 1];
    for window in windows {
        depths[window.start as usize] += 1;
        depths[window.end as usize] -= 1;
    }
    (1..depths.len()).for_each(|at| depths[at] += depths[at - 1]);
    depths
}

/// Cuts the windows that are wider than `limit`, where they are shallowest.
fn cut_down(windows: &[Span], depths: &[i32], limit: i64) -> Vec<Span> {
    let mut pieces = Vec::new();
    for &Span { mut start, end } in windows {
        while end - start > limit {
            let places = start + limit / CUT_PARTS..(start + limit).min(end - limit / CUT_PARTS);
            let cut = places
                .min_by_key(|&cut| depths[cut as usize])
                .unwrap_or(end);
            pieces.push(start..cut);
            start = cut;
        }
        pieces.push(start..end);
    }
    pieces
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
