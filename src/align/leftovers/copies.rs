//! Folds the copies of a repeat into shared columns, for `--duplications`.

use super::spaced::compare;
use crate::align::context::{MIN_STRETCH, Search};
use crate::model::Routes;
use crate::model::atlas::{forward, forward_position, length};
use crate::model::homology::{query_hull, sort_best_first, target_hull};
use crate::search::index::Repeats;

/// More distant paralogs are not taken as copies of a repeat.
const MAX_COPY_DIVERGENCE: f32 = 0.2;

/// Moves each further copy of a repeat, with all that is aligned to it, onto an earlier copy.
pub(super) fn fold_copies(search: &Search, routes: &mut Routes) {
    let mut queries = routes.founder_stretches(search.atlas);
    queries.retain(|stretch| length(stretch) >= MIN_STRETCH);
    let mut targets = queries.clone();
    targets.retain(|stretch| search.options.leftovers || search.is_reference(stretch.start));
    search
        .progress
        .stage("matching duplications", queries.len() as u64);
    let earlier = |query: i64, target: i64| forward_position(target) + MIN_STRETCH < query;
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
    routes.allow_paralogs();
    routes.move_founders(
        search.atlas,
        &routes.order(search.atlas),
        found.iter().map(|homology| &homology.runs[..]),
    );
}
