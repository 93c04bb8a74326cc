//! Compares the founders with one another by spaced words. Each column is searched once, however
//! many genomes stand in it, and the columns that all genomes share are not searched at all.

use super::MAX_BATCH;
use crate::atlas::{Atlas, Span, forward, length};
use crate::batches::by_size;
use crate::graph::{self, Distances, Pile, Segment};
use crate::homology::{Homology, Run, query_hull, sort_best_first, target_hull};
use crate::index::{Repeats, WordIndex};
use crate::search::{MIN_STRETCH, Search};
use rayon::prelude::*;

/// A shorter homology out of its place isn't worth the blocks that it cuts.
const MIN_DISPLACED: i64 = 200;

/// Out of its place, a homology that differs much more than its genomes do is likelier a paralog.
/// The longer it is, the more it may differ, since paralogs are seldom longer than a gene.
const EXCESS_DIVERGENCE: f32 = 0.06;
const EXCESS_PER_BASE: f32 = 0.025 / 1_000.0;
/// Even close genomes have prophages and islands that differ by this much.
const MIN_TYPICAL_DIVERGENCE: f32 = 0.13;
/// A homology in its place beats one elsewhere that scores up to this many times as much.
const POSITIONAL_WEIGHT: i64 = 8;

/// More distant paralogs are not taken as copies of a repeat.
const MAX_COPY_DIVERGENCE: f32 = 0.2;

/// Merges founders that are homologous and have no genome in common.
pub(super) fn merge_distant(search: &Search, pile: &mut Pile) {
    let atlas = search.atlas;
    let segments = graph::cut_segments(atlas, pile);
    let genomes = atlas.genomes.len();
    let is_target = |segment: &Segment| segment.rows.len() < genomes;
    // Of two segments without a common genome, one has at most half of the genomes.
    let is_query = |segment: &Segment| segment.rows.len() * 2 <= genomes;
    let segment_at = |position: i64| {
        &segments[segments.partition_point(|s| s.span.end <= position.max(!position))]
    };
    let wanted = |query: i64, target: i64| {
        let (ours, theirs) = (segment_at(query), segment_at(target));
        let found_from_there = is_query(theirs) && theirs.span.start > query;
        !found_from_there && !share_a_genome(ours, theirs)
    };
    let is_positional = |runs: &[Run]| pile.is_positional(atlas, runs);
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

    search.progress.stage("merging leftovers", 1);

    let distances = Distances::new(atlas, pile);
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
    let believed = found.into_par_iter().filter_map(judge).collect();
    let runs = graph::merge(atlas, &segments, believed, |_| true);
    pile.apply_merge(atlas, &runs);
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

/// Moves each further copy of a repeat, with all that is aligned to it, onto an earlier copy.
pub(super) fn fold_copies(search: &Search, pile: &mut Pile) {
    let mut queries = pile.founder_stretches(search.atlas);
    queries.retain(|stretch| length(stretch) >= MIN_STRETCH);
    let mut targets = queries.clone();
    targets.retain(|stretch| search.options.leftovers || search.is_reference(stretch.start));
    search
        .progress
        .stage("matching duplications", queries.len() as u64);
    let earlier = |query: i64, target: i64| target.max(!target) + MIN_STRETCH < query;
    let mut found = compare(
        search,
        &queries,
        &targets,
        Repeats::FirstCopies,
        earlier,
        |_| false,
    );
    found.retain(|homology| {
        let (query, target) = (
            query_hull(&homology.runs),
            forward(&target_hull(&homology.runs)),
        );
        // A tandem array matches itself, shifted, and cannot move onto itself.
        target.end <= query.start && homology.divergence(search.atlas) <= MAX_COPY_DIVERGENCE
    });
    sort_best_first(&mut found);
    pile.allow_paralogs();
    pile.move_founders(
        search.atlas,
        found.iter().map(|homology| &homology.runs[..]),
    );
}

fn compare(
    search: &Search,
    queries: &[Span],
    targets: &[Span],
    repeats: Repeats,
    wanted: impl Fn(i64, i64) -> bool + Sync,
    preferred: impl Fn(&[Run]) -> bool + Sync,
) -> Vec<Homology> {
    let mut found = Vec::new();
    for batch in by_size(targets, MAX_BATCH as usize, |stretch| {
        length(stretch) as usize
    })
    .filter(|_| !queries.is_empty())
    {
        let index = WordIndex::new(search.text(batch), repeats);
        found.par_extend(queries.par_iter().flat_map_iter(|query| {
            search.progress.advance(1);
            search.mapper.map_spaced(query, &index, &wanted, &preferred)
        }));
    }
    found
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

fn share_a_genome(a: &Segment, b: &Segment) -> bool {
    let (few, many) = if a.rows.len() < b.rows.len() {
        (a, b)
    } else {
        (b, a)
    };
    let has = |genome| {
        many.rows
            .binary_search_by_key(&genome, |row| row.genome)
            .is_ok()
    };
    few.rows.iter().any(|row| has(row.genome))
}
