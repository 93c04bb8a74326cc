//! Runs a spaced-word search between two sets of stretches.

use crate::align::batches::by_size;
use crate::align::context::{MAX_BATCH, Search};
use crate::model::atlas::{Span, length};
use crate::model::homology::{Homology, Run};
use crate::search::index::{Repeats, WordIndex};
use rayon::prelude::*;

/// The homologies of `queries` with `targets`, which are indexed in batches. `wanted` and
/// `preferred` are as for [`Mapper::map_spaced`](crate::search::pairwise::Mapper::map_spaced).
pub(super) fn compare(
    search: &Search,
    queries: &[Span],
    targets: &[Span],
    repeats: Repeats,
    wanted: impl Fn(i64, i64) -> bool + Sync,
    preferred: impl Fn(&[Run]) -> bool + Sync,
) -> Vec<Homology> {
    let mut found = Vec::new();
    let size = |stretch: &Span| length(stretch) as usize;
    for batch in by_size(targets, MAX_BATCH as usize, size).filter(|_| !queries.is_empty()) {
        let index = WordIndex::new(search.text(batch), repeats);
        found.par_extend(queries.par_iter().flat_map_iter(|query| {
            search.progress.advance(1);
            search.mapper.map_spaced(query, &index, &wanted, &preferred)
        }));
    }
    found
}
