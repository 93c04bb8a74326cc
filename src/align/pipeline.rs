//! The stages, in order.

use crate::align::alignment::Alignment;
use crate::align::blocks::Refiner;
use crate::align::context::Search;
use crate::align::expansion::{self, Expansion};
use crate::align::options::Options;
use crate::align::references::{self, Survey};
use crate::align::relatives::{self, Lineages};
use crate::align::summary::Summary;
use crate::align::validation::{AlignError, collect, validate};
use crate::align::{blocks, leftovers, mapping};
use crate::model::atlas::{Atlas, next_contig_start};
use crate::model::{Collection, Distances, Genome, Progress, RouteRules, Routes};

/// Aligns genomes on rayon's current thread pool. The result depends neither on their order nor
/// on the number of threads.
pub fn align(
    genomes: Vec<Genome>,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Alignment, AlignError> {
    progress.stage("checking", 1);
    align_packed(collect(genomes)?, options, progress)
}

/// As [`align`], for genomes that were packed while they were read.
pub fn align_packed(
    collection: Collection,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Alignment, AlignError> {
    let named = validate(&collection.genomes, options)?;
    let survey = Survey::new(&collection.genomes);
    let Lineages {
        mut consensuses,
        mut members,
    } = relatives::align(collection, options, progress);

    // From here to the expansion, each lineage is one genome.
    let wanted = (&named[..], options.references);
    let choice = references::choose(&survey, &mut consensuses, &mut members, wanted, progress);
    let atlas = Atlas::new(consensuses);
    for member in &mut members {
        member.shift(atlas.genomes[member.lineage].span.start - next_contig_start(0));
    }
    let search = Search::new(&atlas, choice.indexed, options, progress);
    search.check_min_anchor();
    let mut routes = Routes::new(&atlas, RouteRules::new(options.gap_free));
    mapping::map_to_references(&search, &choice.preferences, &mut routes)?;
    leftovers::align_leftovers(&search, &mut routes)?;

    progress.stage("joining blocks", blocks::STEPS);
    let distances = Distances::new(&atlas, &routes);
    let blocks = blocks::build(&atlas, &routes, distances.typical(), options, progress);
    let refiner = Refiner::new(&atlas, &routes, distances);
    let Expansion {
        placements,
        sheets,
        summary,
    } = expansion::expand(&atlas, &refiner, blocks, &members, progress);
    let references = choice.references;
    Ok(Alignment {
        atlas,
        members,
        placements,
        sheets,
        summary: Summary {
            references,
            ..summary
        },
        options: options.clone(),
    })
}
