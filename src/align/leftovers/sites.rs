//! Aligns unanchored stretches that several genomes have at the same site. Position, not
//! similarity, is what tells one copy of a mobile element from another.

use crate::align::context::{MIN_STRETCH, Search};
use crate::model::Routes;
use crate::model::atlas::{Span, forward, length, opposite};
use crate::model::homology::{Homology, LONGER_THAN_REPEATS, aligned_len};
use crate::model::intervals::IntervalSet;
use rayon::prelude::*;
use std::cmp::Reverse;

/// Stretches that leave the aligned columns at most this far apart are at one site, since
/// alignments overrun an insertion's end, or stop short of it.
const SITE_WIDTH: i64 = 60;
/// A longer stretch is no repeat, and an index aligns it faster.
const MAX_STRETCH: i64 = 2 * LONGER_THAN_REPEATS;
/// A stretch is tried against this many others at its site, which keeps the work linear.
const MAX_TRIES: usize = 3;

/// A stretch is of a known kind if so many tenths of it align; its ends may be ragged.
const SAME_KIND_TENTHS: i64 = 9;

/// A stretch of founders, on the strand that leads away from `column`.
struct Branch {
    column: i64,
    span: Span,
    /// Whether other bases are aligned to it. It then stays where it is.
    shared: bool,
}

pub(super) fn align_at_sites(search: &Search, routes: &mut Routes) {
    // A stretch has a site at each end; one round takes each strand of the columns.
    for reverse in [false, true] {
        let mut branches = branches(search, routes, reverse);
        search
            .progress
            .stage("aligning insertion sites", branches.len() as u64);
        branches.sort_unstable_by_key(|branch| (branch.column, branch.span.start));
        let sites = branches.par_chunk_by_mut(|a, b| b.column - a.column <= SITE_WIDTH);
        let found: Vec<Homology> = sites
            .flat_map_iter(|site| align_site(search, site))
            .collect();
        routes.move_founders(
            search.atlas,
            &routes.order(search.atlas),
            found.iter().map(|homology| &homology.runs[..]),
        );
    }
}

fn branches(search: &Search, routes: &Routes, reverse: bool) -> Vec<Branch> {
    let shared: IntervalSet = routes.shared_founders();
    let stretches = routes.founder_stretches(search.atlas).into_par_iter();
    let branch = |stretch: Span| {
        let route = routes.at(search.atlas, stretch.start);
        [opposite(&stretch), stretch].into_iter().find_map(|span| {
            let column = route.column_before(span.start, 1)?;
            let shared = shared.overlaps(&span);
            ((column < 0) == reverse).then_some(Branch {
                column,
                span,
                shared,
            })
        })
    };
    let sized = stretches.filter(|stretch| (MIN_STRETCH..=MAX_STRETCH).contains(&length(stretch)));
    sized.filter_map(branch).collect()
}

/// Aligns each branch to an earlier one that stands for its kind, or lets it stand for a new kind.
fn align_site(search: &Search, site: &mut [Branch]) -> Vec<Homology> {
    let is_reference = |branch: &Branch| search.is_reference(branch.span.start);
    site.sort_by_key(|branch| {
        (
            !branch.shared,
            !is_reference(branch),
            Reverse(length(&branch.span)),
        )
    });
    let mut kinds: Vec<&Span> = Vec::new();
    let mut homologies = Vec::new();
    for branch in site.iter() {
        let (span, len) = (&branch.span, length(&branch.span));
        let mut matched = 0;
        if !branch.shared {
            let genome = search.atlas.genome_at(span.start);
            let mut rivals = kinds.clone();
            rivals.retain(|kind| search.atlas.genome_at(kind.start) != genome);
            rivals.retain(|kind| {
                !search.options.forward_only || (kind.start < 0) == (span.start < 0)
            });
            rivals.sort_by_key(|kind| length(kind).abs_diff(len));
            let mut best: Option<Homology> = None;
            for rival in rivals.into_iter().take(MAX_TRIES) {
                let rival = if span.start < 0 {
                    opposite(rival)
                } else {
                    rival.clone()
                };
                let found = search.mapper.map_in_place(&forward(span), &rival);
                best = best
                    .into_iter()
                    .chain(found)
                    .max_by_key(|homology| homology.score);
                matched = best
                    .as_ref()
                    .map_or(0, |homology| aligned_len(&homology.runs));
                if matched * 10 >= len * SAME_KIND_TENTHS {
                    break;
                }
            }
            homologies.extend(best);
        }
        if matched * 10 < len * SAME_KIND_TENTHS {
            kinds.push(span);
        }
    }
    search.progress.advance(site.len() as u64);
    homologies
}
