//! What the stages that look for homology have in common.

use crate::align::options::Options;
use crate::align::validation::AlignError;
use crate::model::Progress;
use crate::model::atlas::{Atlas, Span, forward_position};
use crate::model::homology::Homology;
use crate::search::index::{SuffixIndex, Text, min_anchor_len};
use crate::search::pairwise::Mapper;

/// Unaligned stretches shorter than this are not searched; blocks realign them in place.
pub(crate) const MIN_STRETCH: i64 = 40;

/// An index over leftovers covers at most this many bases, which bounds its memory.
pub(crate) const MAX_BATCH: i64 = 200_000_000;

pub(crate) struct Search<'a> {
    pub atlas: &'a Atlas,
    pub options: &'a Options,
    pub progress: &'a dyn Progress,
    pub mapper: Mapper<'a>,
    pub gc_content: f64,
    /// So many of the atlas's first genomes are references.
    pub references: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        atlas: &'a Atlas,
        references: usize,
        options: &'a Options,
        progress: &'a dyn Progress,
    ) -> Self {
        let gc_content = atlas.gc_content();
        Self {
            atlas,
            options,
            progress,
            mapper: Mapper::new(atlas, gc_content, options.gap_free),
            gc_content,
            references,
        }
    }

    pub fn is_reference(&self, position: i64) -> bool {
        forward_position(position) < self.atlas.genomes[self.references - 1].span.end
    }

    /// Whether an exact-anchor homology is admitted where nothing around it says that it belongs.
    /// Short ones wait for the spaced words, which can weigh them against positional orthologs,
    /// unless that stage is switched off.
    pub fn trusts(&self, homology: &Homology) -> bool {
        let last_chance = self.options.gap_free || !self.options.leftovers;
        homology.stands_alone(self.atlas) || (last_chance && !homology.repeated)
    }

    pub fn text(&self, stretches: &[Span]) -> Text {
        Text::new(self.atlas, stretches, !self.options.forward_only)
    }

    pub fn suffix_index(&self, stretches: &[Span]) -> Result<SuffixIndex, AlignError> {
        let text = self.text(stretches);
        let computed = || min_anchor_len(text.bytes.len(), self.gc_content);
        let min_anchor = self.options.min_anchor.unwrap_or_else(computed);
        SuffixIndex::new(text, min_anchor).ok_or(AlignError::OutOfMemory)
    }

    /// Warns if the least anchor length that was asked for lets chance matches through.
    pub fn check_min_anchor(&self) {
        let strands = if self.options.forward_only { 1 } else { 2 };
        let computed = min_anchor_len(
            strands * self.atlas.genomes[0].bases as usize,
            self.gc_content,
        );
        if let Some(asked) = self.options.min_anchor.filter(|&asked| asked < computed) {
            self.progress.warn(&format!(
                "-t {asked} sets the least anchor length below the computed {computed}, \
                 so chance matches will anchor; the number of threads is set with -c"
            ));
        }
    }
}
