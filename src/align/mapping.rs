//! Maps the references to one another, and finds each other genome's route through them.

use crate::align::context::{MIN_STRETCH, Search};
use crate::align::merge::merge;
use crate::align::validation::AlignError;
use crate::model::atlas::{Span, length};
use crate::model::homology::{Homology, sort_best_first};
use crate::model::intervals::IntervalSet;
use crate::model::{Order, Route, Routes, cut_segments};
use crate::search::index::SuffixIndex;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::OnceLock;

/// `preferences` orders the references for each other genome, the most similar first.
pub(crate) fn map_to_references(
    search: &Search,
    preferences: &[Vec<usize>],
    routes: &mut Routes,
) -> Result<(), AlignError> {
    let (atlas, references) = (search.atlas, search.references);
    if atlas.genomes.len() == 1 {
        return Ok(());
    }
    let pairs = references * (references - 1) / 2;
    search
        .progress
        .stage("indexing and anchoring", (pairs + preferences.len()) as u64);
    let mut indexes = Vec::new();
    let mut homologies = vec![Vec::new(); atlas.genomes.len()];
    // With no other genome, the last reference is only a query, and no index is kept.
    let indexed = references - usize::from(preferences.is_empty());
    let side_by_side = 2 * rayon::current_num_threads() + 1;
    for first in (0..indexed).step_by(side_by_side) {
        let batch = first..indexed.min(first + side_by_side);
        let built = index_and_anchor(search, batch, preferences, &mut homologies)?;
        indexes.extend(built.into_iter().filter(|_| !preferences.is_empty()));
    }
    let among_references: Vec<_> = homologies.drain(..references).flatten().collect();
    search
        .progress
        .stage("merging the references", among_references.len() as u64);
    let trusted = |homology: &Homology| search.trusts(homology);
    let runs = merge(
        atlas,
        &cut_segments(atlas, routes),
        among_references,
        trusted,
        search.progress,
    );
    routes.apply_merge(atlas, &runs);

    search.progress.stage("threading", preferences.len() as u64);
    let barred = routes.linked_bases();
    let router = Router {
        search,
        indexes: &indexes,
        routes,
        barred: &barred,
        order: routes.order(atlas),
    };
    let others = homologies.into_par_iter().zip(preferences).enumerate();
    let found: Vec<Route> = others
        .map(|(other, (nearest, order))| router.route(references + other, nearest, &order[1..]))
        .collect();
    routes.by_genome.splice(references.., found);
    Ok(())
}

/// Indexes some references, and maps to each the later references and the genomes nearest to it.
fn index_and_anchor(
    search: &Search,
    batch: Range<usize>,
    preferences: &[Vec<usize>],
    homologies: &mut [Vec<Homology>],
) -> Result<Vec<SuffixIndex>, AlignError> {
    let indexes: Vec<OnceLock<_>> = batch.clone().map(|_| OnceLock::new()).collect();
    let queries = |reference: usize| {
        let nearest = (search.references..)
            .zip(preferences)
            .filter(move |(_, order)| order[0] == reference);
        let genomes = (reference + 1..search.references).chain(nearest.map(|(genome, _)| genome));
        genomes.map(move |genome| (reference, Some(genome)))
    };
    // Threads take the tasks in order, so some can map while the last index is still being built.
    let tasks = batch
        .clone()
        .map(|reference| (reference, None))
        .chain(batch.clone().flat_map(queries));
    let run = |(reference, genome): (usize, Option<usize>)| {
        let build = || search.suffix_index(&search.atlas.spans_of(reference));
        let index = indexes[reference - batch.start]
            .get_or_init(build)
            .as_ref()
            .ok()?;
        let found = map_stretches(search, &search.atlas.spans_of(genome?), index);
        search.progress.advance(1);
        Some((genome?, found))
    };
    for (genome, found) in tasks.par_bridge().filter_map(run).collect::<Vec<_>>() {
        homologies[genome].extend(found);
    }
    indexes
        .into_iter()
        .filter_map(OnceLock::into_inner)
        .collect()
}

fn map_stretches(search: &Search, stretches: &[Span], index: &SuffixIndex) -> Vec<Homology> {
    let map = |stretch| search.mapper.map_exact(stretch, index);
    stretches.par_iter().flat_map_iter(map).collect()
}

/// The merged references. Finding a genome's route reads them and changes nothing.
struct Router<'a> {
    search: &'a Search<'a>,
    indexes: &'a [SuffixIndex],
    routes: &'a Routes,
    barred: &'a IntervalSet,
    order: Order,
}

impl Router<'_> {
    /// Admits the homologies with the nearest reference, then tries the rest on the `further` ones.
    fn route(&self, genome: usize, nearest: Vec<Homology>, further: &[usize]) -> Route {
        let atlas = self.search.atlas;
        let mut route = Route::new(&atlas.genomes[genome].span, self.routes.rules);
        self.admit(&mut route, nearest);
        for &reference in further {
            let contigs = atlas.contigs_of(genome).iter();
            let unlinked = contigs.flat_map(|contig| route.unlinked(&contig.span));
            let open: Vec<Span> = unlinked
                .filter(|span| length(span) >= MIN_STRETCH)
                .collect();
            self.admit(
                &mut route,
                map_stretches(self.search, &open, &self.indexes[reference]),
            );
        }
        self.search.progress.advance(1);
        route
    }

    fn admit(&self, route: &mut Route, mut homologies: Vec<Homology>) {
        let atlas = self.search.atlas;
        sort_best_first(&mut homologies);
        for homology in &homologies {
            let reference = self.routes.at(atlas, homology.runs[0].target);
            let runs = self.routes.project(atlas, &homology.runs);
            let is_positional = || {
                route.shares_flank(reference, &homology.runs)
                    && !self.order.contradicts(route, &runs)
            };
            if !runs.is_empty() && (self.search.trusts(homology) || is_positional()) {
                route.admit(&runs, self.barred, &|route, link| {
                    self.order.allows(route, link)
                });
            }
        }
    }
}
