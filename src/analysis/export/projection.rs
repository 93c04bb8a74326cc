//! Genomes in the coordinates of the reference.

use std::ops::Range;

use super::Alignment;
use crate::analysis::columns::gapless_runs;
use crate::formats::maf::Row;

/// Bases of a genome that face bases of the reference, without a gap on either side.
pub(crate) struct Segment<'a> {
    /// Where they start along the reference's joined contigs.
    pub reference_start: usize,
    pub reference_contig: usize,
    /// The genome's row, and where they lie on its contig.
    pub row: &'a Row,
    pub positions: Range<usize>,
    /// As they read along the reference.
    pub letters: &'a [u8],
}

/// Lays genomes along the reference.
pub(crate) struct Projection<'a> {
    alignment: &'a Alignment,
    /// For each block with the reference, the columns of each of its gapless runs.
    reference_runs: Vec<Vec<Range<usize>>>,
}

impl<'a> Projection<'a> {
    pub fn new(alignment: &'a Alignment) -> Self {
        let rows = alignment.blocks.iter().zip(&alignment.reference_rows);
        let runs = rows.map(|(block, &row)| gapless_runs(block.text(row)).collect());
        Self {
            alignment,
            reference_runs: runs.collect(),
        }
    }

    /// The genome's segments, in the order of the reference.
    pub fn segments(&self, genome: usize) -> Vec<Segment<'a>> {
        let alignment = self.alignment;
        let mut segments = Vec::new();
        for &(number, index) in &alignment.places[genome] {
            let block = &alignment.blocks[number];
            let (row, text) = (&block.rows[index], block.text(index));
            let Some(reference_runs) = self.reference_runs.get(number).filter(|_| !row.copy) else {
                continue;
            };
            let reference_row = &block.rows[alignment.reference_rows[number]];
            let mut reference_runs = reference_runs.iter().peekable();
            let mut reference_start = alignment.catalog.joined_start(reference_row);
            let mut passed = 0;
            for run in gapless_runs(text) {
                while let Some(&facing) = reference_runs.peek() {
                    let both = run.start.max(facing.start)..run.end.min(facing.end);
                    if !both.is_empty() {
                        segments.push(Segment {
                            reference_start: reference_start + both.start - facing.start,
                            reference_contig: reference_row.contig,
                            row,
                            positions: row.positions(passed + both.start - run.start, both.len()),
                            letters: &text[both],
                        });
                    }
                    if facing.end > run.end {
                        break;
                    }
                    reference_start += facing.len();
                    reference_runs.next();
                }
                passed += run.len();
            }
        }
        segments
    }
}
