//! The stages, in order. The last one, refinement, runs as the [`Alignment`] is written.

use crate::align::alignment::Alignment;
use crate::align::context::Search;
use crate::align::options::Options;
use crate::align::validation::{AlignError, validate};
use crate::align::{blocks, leftovers, mapping, references};
use crate::model::atlas::Atlas;
use crate::model::{Genome, Progress, RouteRules, Routes};

/// Aligns genomes on rayon's current thread pool. The result depends neither on their order nor
/// on the number of threads.
pub fn align(
    mut genomes: Vec<Genome>,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Alignment, AlignError> {
    progress.stage("choosing references", genomes.len() as u64);
    genomes.sort_by(|a, b| a.name.cmp(&b.name));
    let named = validate(&genomes, options)?;
    let choice = references::choose(&mut genomes, &named, options.references, progress);
    let atlas = Atlas::new(genomes, !options.forward_only);

    let search = Search::new(&atlas, choice.references, options, progress);
    search.check_min_anchor();
    let mut routes = Routes::new(&atlas, RouteRules::new(options.gap_free));
    mapping::map_to_references(&search, &choice.preferences, &mut routes)?;
    leftovers::align_leftovers(&search, &mut routes)?;

    progress.stage("joining blocks", 1);
    let blocks = blocks::build(&atlas, &routes, options);
    Ok(Alignment {
        atlas,
        routes,
        blocks,
        options: options.clone(),
        references: choice.references,
    })
}
