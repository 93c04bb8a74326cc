//! What the stages hand to the output.

use crate::align::options::Options;
use crate::align::placement::Placement;
use crate::align::summary::Summary;
use crate::model::Member;
use crate::model::atlas::{Atlas, Span};

/// Genomes and their blocks, ready to be written.
pub struct Alignment {
    /// The lineages' consensuses.
    pub(crate) atlas: Atlas,
    /// In the order of the summary.
    pub(crate) members: Vec<Member>,
    /// For each joined block.
    pub(crate) placements: Vec<Placement>,
    pub(crate) sheets: Vec<Sheet>,
    pub(crate) summary: Summary,
    pub(crate) options: Options,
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
    /// Its consensus's row in the joined block.
    pub row: u32,
}
