//! Compares the founders with one another by spaced words. Each column is searched once, however
//! many genomes stand in it, and the columns that all genomes share are not searched at all.

use super::spaced::compare;
use crate::align::context::{MIN_STRETCH, Search};
use crate::align::merge::merge;
use crate::model::atlas::{Atlas, Span, forward_position, length};
use crate::model::homology::{Homology, Run};
use crate::model::{Distances, Routes, Segment, cut_segments, share_a_genome};
use crate::search::index::Repeats;
use rayon::prelude::*;

/// A shorter homology out of its place isn't worth the blocks that it cuts.
const MIN_DISPLACED: i64 = 200;

/// Out of its place, a homology that differs much more than its genomes do is likelier a paralog.
/// The longer it is, the more it may differ, since paralogs are seldom longer than a gene.
const EXCESS_DIVERGENCE: f32 = 0.06;
const EXCESS_PER_BASE: f32 = 0.025 / 1_000.0;
/// Even close genomes have prophages and islands that differ by this much.
const MIN_TYPICAL_DIVERGENCE: f32 = 0.13;
/// A homology in its place beats one elsewhere that scores up to this many times as much, since
/// position tells orthologs from copies better than similarity does.
const POSITIONAL_WEIGHT: i64 = 8;

/// Merges founders that are homologous and have no genome in common.
pub(super) fn merge_distant(search: &Search, routes: &mut Routes) {
    let atlas = search.atlas;
    let segments = cut_segments(atlas, routes);
    let genomes = atlas.genomes.len();
    let is_target = |segment: &Segment| segment.rows.len() < genomes;
    // Of two segments without a common genome, one has at most half of the genomes.
    let is_query = |segment: &Segment| segment.rows.len() * 2 <= genomes;
    let segment_at = |position: i64| {
        &segments[segments.partition_point(|s| s.span.end <= forward_position(position))]
    };
    let wanted = |query: i64, target: i64| {
        let (ours, theirs) = (segment_at(query), segment_at(target));
        let found_from_there = is_query(theirs) && theirs.span.start > query;
        !found_from_there && !share_a_genome(&ours.rows, &theirs.rows, |row| row.genome)
    };
    let order = routes.order(atlas);
    let is_positional = |runs: &[Run]| routes.is_positional(atlas, &order, runs);
    let targets = stretches(segments.iter().filter(|segment| is_target(segment)));
    let queries = stretches(segments.iter().filter(|segment| is_query(segment)));
    search
        .progress
        .stage("matching spaced words", queries.len() as u64);
    let found = compare(
        search,
        &queries,
        &targets,
        Repeats::Skip,
        wanted,
        is_positional,
    );

    search
        .progress
        .stage("merging leftovers", 2 * found.len() as u64);
    let distances = Distances::new(atlas, routes);
    let judge = |mut homology: Homology| {
        // Of two copies, the one that more genomes share is likelier to be the original.
        let middle = homology.runs[homology.runs.len() / 2];
        let pairs = segment_at(middle.query).rows.len() * segment_at(middle.target).rows.len();
        homology.score *= i64::from((2 * pairs * pairs).ilog2() + 1);
        if is_positional(&homology.runs) {
            homology.score *= POSITIONAL_WEIGHT;
            return Some(homology);
        }
        let believed =
            homology.stands_alone(atlas) || could_have_moved(atlas, &distances, &homology);
        believed.then_some(homology)
    };
    let count = found.len();
    let judged = found
        .into_par_iter()
        .inspect(|_| search.progress.advance(1));
    let believed: Vec<_> = judged.filter_map(judge).collect();
    search.progress.advance((count - believed.len()) as u64);
    let runs = merge(atlas, &segments, believed, |_| true, search.progress);
    routes.apply_merge(atlas, &runs);
}

/// Whether a short homology out of its place looks like an ortholog, and not like another copy.
fn could_have_moved(atlas: &Atlas, distances: &Distances, homology: &Homology) -> bool {
    let Run { query, target, .. } = homology.runs[0];
    let typical = distances.between(
        atlas.genome_at(query) as u32,
        atlas.genome_at(target) as u32,
    );
    let excess = EXCESS_DIVERGENCE + homology.chain_len as f32 * EXCESS_PER_BASE;
    !homology.repeated
        && homology.chain_len >= MIN_DISPLACED
        && homology.divergence(atlas) <= typical.max(MIN_TYPICAL_DIVERGENCE) + excess
}

/// Joins segments that touch, and leaves out what is too short to search.
fn stretches<'a>(segments: impl Iterator<Item = &'a Segment>) -> Vec<Span> {
    let mut stretches: Vec<Span> = Vec::new();
    for segment in segments {
        match stretches.last_mut() {
            Some(last) if last.end == segment.span.start => last.end = segment.span.end,
            _ => stretches.push(segment.span.clone()),
        }
    }
    stretches.retain(|stretch| length(stretch) >= MIN_STRETCH);
    stretches
}
