//! The stages, in order.

use crate::align::blocks::{self, Block};
use crate::align::context::Search;
use crate::align::leftovers;
use crate::align::mapping;
use crate::align::options::Options;
use crate::align::output;
use crate::align::references;
use crate::align::summary::Summary;
use crate::align::validation::{AlignError, validate};
use crate::model::Genome;
use crate::model::Progress;
use crate::model::atlas::Atlas;
use crate::model::{RouteRules, Routes};
use std::io::{self, Write};

/// Genomes and their blocks, ready to be written.
pub struct Alignment {
    pub(crate) atlas: Atlas,
    pub(crate) routes: Routes,
    pub(crate) blocks: Vec<Block>,
    pub(crate) options: Options,
    pub(crate) references: usize,
}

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

impl Alignment {
    /// Writes MAF, ending with `##eof maf`. Blocks are refined as they are written, on rayon's
    /// current thread pool. `out` gets large writes and needs no buffer.
    pub fn write_maf(&self, mut out: impl Write, progress: &dyn Progress) -> io::Result<Summary> {
        output::write_maf(self, &mut out, progress)
    }
}
