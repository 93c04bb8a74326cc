//! Adds up the closing summary while the blocks go by.

use crate::align::blocks::{Block, Layout};
use crate::align::summary::{GenomeSummary, Summary};
use crate::model::Routes;
use crate::model::atlas::{Atlas, PlacedGenome, Span, length};
use crate::model::homology::{Run, aligned_len};
use crate::model::intervals::unite;

#[derive(Default)]
pub(super) struct BlockCounts {
    core_columns: u64,
    /// For each row; empty for a block of one.
    aligned_bases: Vec<u64>,
}

/// How a column differs from the one before it. The counters wrap, and their sums are exact.
#[derive(Clone, Copy, Default)]
struct Change {
    bases: u32,
    genomes: u32,
    /// The exclusive or of the rows with a base: the row itself, where there is only one.
    rows: u32,
}

pub(super) fn count(block: &Block, layout: &Layout, genomes: usize) -> BlockCounts {
    if block.rows.len() == 1 {
        return BlockCounts {
            core_columns: u64::from(genomes == 1) * layout.width as u64,
            aligned_bases: Vec::new(),
        };
    }
    let mut changes = vec![Change::default(); layout.width as usize + 1];
    let mut mark = |span: &Span, row: usize, bases: u32, genomes: u32| {
        for (at, sign) in [(span.start, 1), (span.end, u32::MAX)] {
            let change = &mut changes[at as usize];
            change.bases = change.bases.wrapping_add(bases * sign);
            change.genomes = change.genomes.wrapping_add(genomes * sign);
            change.rows ^= bases * row as u32;
        }
    };
    let mut first = 0;
    for copies in block.rows.chunk_by(|a, b| a.genome == b.genome) {
        let single = copies.len() == 1;
        let mut covered = Vec::new();
        for row in first..first + copies.len() {
            for columns in layout.runs(row).into_iter().map(Run::target_span) {
                mark(&columns, row, 1, single.into());
                covered.extend(Some(columns).filter(|_| !single));
            }
        }
        unite(&mut covered);
        covered
            .iter()
            .for_each(|columns| mark(columns, first, 0, 1));
        first += copies.len();
    }

    let mut counts = BlockCounts {
        core_columns: 0,
        aligned_bases: block
            .rows
            .iter()
            .map(|row| length(&row.span) as u64)
            .collect(),
    };
    let mut column = Change::default();
    for change in changes {
        column.bases = column.bases.wrapping_add(change.bases);
        column.genomes = column.genomes.wrapping_add(change.genomes);
        column.rows ^= change.rows;
        counts.core_columns += u64::from(column.genomes as usize == genomes);
        if column.bases == 1 {
            counts.aligned_bases[column.rows as usize] -= 1;
        }
    }
    counts
}

pub(super) struct Tally(Summary);

impl Tally {
    pub fn new(atlas: &Atlas, routes: &Routes, references: usize) -> Self {
        let start = |genome: &PlacedGenome| GenomeSummary {
            name: genome.name.clone(),
            bases: genome.bases,
            ..GenomeSummary::default()
        };
        let mut genomes: Vec<GenomeSummary> = atlas.genomes.iter().map(start).collect();
        for link in routes.links() {
            genomes[atlas.genome_at(link[0].target)].anchored_bases += aligned_len(link) as u64;
        }
        Self(Summary {
            genomes,
            references,
            ..Summary::default()
        })
    }

    pub fn add(&mut self, block: &Block, counts: &BlockCounts) {
        self.0.blocks += u64::from(block.rows.len() > 1);
        self.0.core_columns += counts.core_columns;
        for (row, aligned) in block.rows.iter().zip(&counts.aligned_bases) {
            self.0.genomes[row.genome as usize].aligned_bases += aligned;
        }
    }

    pub fn finish(self) -> Summary {
        self.0
    }
}
