//! Cuts the founders into segments, along each of which the same genomes are present.

use super::{Route, Routes, Row};
use crate::model::atlas::{Atlas, Span, forward, length, opposite};
use crate::model::homology::{Run, query_hull, query_within_target, target_hull};
use rayon::prelude::*;
use std::borrow::Cow;

/// The slack grows with the rows that a cut would cost, but is paid for in gaps, so it is bounded.
const MAX_SLACK: i64 = 1_000;

/// Among few genomes a cut costs few rows, and there is hardly any slack.
const GENOMES_PER_SLACK: i64 = 2;
/// A contig with less than one part in so many of its genome is taken for a draft's.
const DRAFT_CONTIG_PARTS: u64 = 10;

pub(crate) struct Segment {
    /// The founders, on the forward strand.
    pub span: Span,
    /// In genome order, the founder's own included. A row is empty if it has only gaps here.
    pub rows: Vec<Row>,
}

/// Whether two lists, each in the order of `genome`, have a genome in common.
pub(crate) fn share_a_genome<T>(a: &[T], b: &[T], genome: impl Fn(&T) -> u32) -> bool {
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    few.iter()
        .any(|item| many.binary_search_by_key(&genome(item), &genome).is_ok())
}

/// One or more links of a genome, and the columns in which it counts as present.
struct Passage<'a> {
    runs: Cow<'a, [Run]>,
    columns: Span,
}

/// Among many genomes, a cut at each one's deletions and ragged ends would multiply the rows, only
/// for the blocks to be joined again. So a passage runs on through deletions up to `slack` long,
/// and from a contig's end to the next multiple of `slack`.
fn passages<'a>(atlas: &Atlas, route: &'a Route, slack: i64) -> Vec<Passage<'a>> {
    let mut passages: Vec<Passage> = Vec::new();
    for link in route.links() {
        let columns = target_hull(link);
        if let Some(last) = passages.last_mut()
            && query_hull(&last.runs).end == link[0].query
            && (0..=slack).contains(&(columns.start - last.columns.end))
            && !route.visits(&(last.columns.end..columns.start))
        {
            last.runs.to_mut().extend_from_slice(link);
            last.columns.end = columns.end;
        } else {
            passages.push(Passage {
                runs: link.into(),
                columns,
            });
        }
    }
    for Passage { runs, columns } in passages.iter_mut().filter(|_| slack > 0) {
        let (bases, placed) = (query_hull(runs), atlas.contig_at(runs[0].query));
        let contig = &placed.span;
        // A draft's contig is followed by another one, which needs the columns.
        if (length(contig) as u64) < atlas.genomes[placed.genome].bases / DRAFT_CONTIG_PARTS {
            continue;
        }
        // Twice the slack, since the next passage may be rounded towards this one.
        if bases.start - contig.start <= slack
            && !route.visits(&(columns.start - 2 * slack..columns.start))
        {
            columns.start -= columns.start.rem_euclid(slack);
        }
        if contig.end - bases.end <= slack && !route.visits(&(columns.end..columns.end + 2 * slack))
        {
            columns.end += (-columns.end).rem_euclid(slack);
        }
    }
    passages
}

/// Segments that cover all founders, in atlas order.
pub(crate) fn cut_segments(atlas: &Atlas, routes: &Routes) -> Vec<Segment> {
    let gapped = routes.rules.max_gap > 0;
    let slack = if gapped {
        (atlas.genomes.len() as i64 / GENOMES_PER_SLACK).min(MAX_SLACK)
    } else {
        0
    };
    let passages: Vec<_> = routes
        .by_genome
        .par_iter()
        .map(|route| passages(atlas, route, slack))
        .collect();
    let hulls = passages
        .iter()
        .flatten()
        .map(|passage| forward(&passage.columns));
    let mut cuts: Vec<i64> = hulls.flat_map(|hull| [hull.start, hull.end]).collect();
    cuts.par_sort_unstable();
    cuts.dedup();

    let mut segments = Vec::new();
    for stretch in routes.founder_stretches(atlas) {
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
    for (genome, passages) in (0..).zip(&passages) {
        for Passage {
            runs: link,
            columns,
        } in passages
        {
            let hull = forward(columns);
            let first = segments.partition_point(|segment| segment.span.end <= hull.start);
            let covered = segments[first..]
                .iter_mut()
                .take_while(|s| s.span.start < hull.end);
            for segment in covered {
                let span = if link[0].target < 0 {
                    opposite(&query_within_target(link, &opposite(&segment.span)))
                } else {
                    query_within_target(link, &segment.span)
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
