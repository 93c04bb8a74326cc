//! Cuts the founders into segments, along each of which the same genomes are present.

use super::Pile;
use crate::atlas::{Atlas, Span, forward, opposite};
use crate::homology::{Run, target_hull};
use rayon::prelude::*;

/// A genome's bases in a segment or block, on the strand that reads along it.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub genome: u32,
    pub span: Span,
}

pub(crate) struct Segment {
    /// The founders, on the forward strand.
    pub span: Span,
    /// In genome order, the founder's own included. A row is empty if a short deletion covers it.
    pub rows: Vec<Row>,
}

/// Segments that cover all founders, in atlas order.
pub(crate) fn cut_segments(atlas: &Atlas, pile: &Pile) -> Vec<Segment> {
    let links = pile.threads.iter().flat_map(|thread| thread.links());
    let hulls = links.map(|link| forward(&target_hull(link)));
    let mut cuts: Vec<i64> = hulls.flat_map(|hull| [hull.start, hull.end]).collect();
    cuts.par_sort_unstable();
    cuts.dedup();

    let mut segments = Vec::new();
    for stretch in pile.founder_stretches(atlas) {
        let genome = atlas.genome_at(stretch.start) as u32;
        let inner = cuts[cuts.partition_point(|&cut| cut <= stretch.start)..]
            .iter()
            .copied();
        let mut start = stretch.start;
        for end in inner
            .take_while(|&cut| cut < stretch.end)
            .chain([stretch.end])
        {
            let span = start..end;
            let rows = vec![Row { genome, span }];
            segments.push(Segment {
                span: start..end,
                rows,
            });
            start = end;
        }
    }
    for (genome, thread) in (0..).zip(&pile.threads) {
        for link in thread.links() {
            let hull = forward(&target_hull(link));
            let first = segments.partition_point(|segment| segment.span.end <= hull.start);
            let covered = segments[first..]
                .iter_mut()
                .take_while(|s| s.span.start < hull.end);
            for segment in covered {
                let span = if link[0].target < 0 {
                    opposite(&bases_in(link, &opposite(&segment.span)))
                } else {
                    bases_in(link, &segment.span)
                };
                segment.rows.push(Row { genome, span });
            }
        }
    }
    segments.par_iter_mut().for_each(|segment| {
        segment.rows.sort_by_key(|row| row.genome);
        segment.rows.shrink_to_fit();
    });
    segments
}

/// From the first to the last base that a link aligns to `columns`, which lie in its hull.
fn bases_in(link: &[Run], columns: &Span) -> Span {
    let first = link[link.partition_point(|run| run.target_end() <= columns.start)];
    let last = link[link.partition_point(|run| run.target < columns.end) - 1];
    if first.target >= columns.end {
        return first.query..first.query;
    }
    first.within_target(columns).query..last.within_target(columns).query_end()
}
