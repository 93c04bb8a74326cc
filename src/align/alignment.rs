//! What the stages hand to the output.

use crate::align::options::Options;
use crate::align::summary::Summary;
use crate::model::Member;
use crate::model::atlas::{Atlas, Span};
use crate::model::homology::{Run, query_within_target};

/// Genomes and their blocks, ready to be written.
pub struct Alignment {
    /// The lineages' consensuses.
    pub(crate) atlas: Atlas,
    /// In the order of the summary.
    pub(crate) members: Vec<Member>,
    /// For each joined block, for each of its rows.
    pub(crate) placements: Vec<Vec<Placement>>,
    pub(crate) sheets: Vec<Sheet>,
    pub(crate) summary: Summary,
    pub(crate) options: Options,
}

/// Where a stretch of a consensus stands in a joined block.
pub(crate) struct Placement {
    /// The stretch's contig in the atlas.
    pub contig: usize,
    /// From all its bases to their columns.
    pub runs: Vec<Run>,
}

/// A block of the output: some columns of a joined block, and the genomes with bases in them.
pub(crate) struct Sheet {
    pub source: usize,
    pub columns: Span,
    /// In order; each has one unbroken stretch of its genome in these columns.
    pub rows: Vec<SheetRow>,
    /// That of the first row.
    pub top: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SheetRow {
    pub member: u32,
    pub placement: u32,
}

impl Placement {
    pub fn new(atlas: &Atlas, mut runs: Vec<Run>) -> Self {
        runs.shrink_to_fit();
        let contig = atlas.contig_index(runs[0].query);
        Self { contig, runs }
    }

    /// The stretch of the consensus that stands in some columns.
    pub fn bases_in(&self, columns: &Span) -> Span {
        query_within_target(&self.runs, columns)
    }
}
