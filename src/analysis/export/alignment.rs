//! What all exports start from.

use std::path::PathBuf;

use super::genome_files::{self, GenomeFile};
use crate::analysis::columns::gapless_runs;
use crate::analysis::labels::labels;
use crate::formats::maf::{Block, Catalog, Reader, Result, Row, Warn};
use crate::sequence::kernels::reverse_complement;

/// A whole MAF, seen from one genome.
pub struct Alignment {
    pub(super) catalog: Catalog,
    /// Those with the reference come first, in its order and on its forward strand.
    pub(super) blocks: Vec<Block>,
    /// For each of those first blocks, which row is the reference's.
    pub(super) reference_rows: Vec<usize>,
    /// The reference, then the other genomes by name.
    pub(super) order: Vec<usize>,
    pub(super) labels: Vec<String>,
    pub(super) files: Vec<Option<GenomeFile>>,
    /// For each genome, the block and row numbers of its rows, in the order of the blocks.
    pub(super) places: Vec<Vec<(usize, usize)>>,
    pub(super) warn: Warn,
}

impl Alignment {
    pub fn read(
        reader: Reader,
        reference: Option<&str>,
        genome_files: &[PathBuf],
        warn: Warn,
    ) -> Result<Self> {
        let mut blocks = Vec::new();
        let mut catalog = reader.for_each_block(|block, _| {
            blocks.push(block.clone());
            Ok(())
        })?;
        let reference = catalog.reference(reference)?;
        let files = genome_files::find(&mut catalog, genome_files, warn)?;
        let reference_row =
            |block: &Block| block.rows.iter().position(|row| row.genome == reference);
        blocks.sort_by_cached_key(|block| {
            reference_row(block).map_or(usize::MAX, |row| catalog.joined_start(&block.rows[row]))
        });
        let reference_rows: Vec<usize> = blocks.iter().map_while(reference_row).collect();
        for (block, &row) in blocks.iter_mut().zip(&reference_rows) {
            if block.rows[row].reverse {
                block.flip();
            }
        }
        let mut places = vec![Vec::new(); catalog.genomes.len()];
        for (number, block) in blocks.iter().enumerate() {
            for (index, row) in block.rows.iter().enumerate() {
                places[row.genome].push((number, index));
            }
        }
        let mut order = catalog.genomes_by_name();
        order.sort_by_key(|&genome| genome != reference);
        Ok(Self {
            labels: labels(&catalog, warn),
            catalog,
            files,
            blocks,
            reference_rows,
            order,
            places,
            warn,
        })
    }

    pub(super) fn reference(&self) -> usize {
        self.order[0]
    }

    pub(super) fn rows_of(&self, genome: usize) -> impl Iterator<Item = (&Row, &[u8])> {
        self.places[genome].iter().map(|&(block, row)| {
            let block = &self.blocks[block];
            (&block.rows[row], block.text(row))
        })
    }

    /// A genome's joined contigs, with N for what the MAF leaves out.
    pub(super) fn sequence(&self, genome: usize) -> Vec<u8> {
        let mut sequence = vec![b'N'; self.catalog.genomes[genome].length];
        for (row, text) in self.rows_of(genome) {
            let start = self.catalog.joined_start(row);
            let mut end = start;
            for run in gapless_runs(text) {
                sequence[end..end + run.len()].copy_from_slice(&text[run.clone()]);
                end += run.len();
            }
            if row.reverse {
                reverse_complement(&mut sequence[start..end]);
            }
        }
        sequence
    }

    /// The reference's sequence, with a warning if the MAF has only part of it.
    pub(super) fn reference_sequence(&self) -> Vec<u8> {
        let genome = &self.catalog.genomes[self.reference()];
        let held: usize = self
            .rows_of(self.reference())
            .map(|(row, _)| row.size)
            .sum();
        if held < genome.length {
            (self.warn)(format!(
                "{} lacks {} of the {} bases of {}; they count as N",
                self.catalog.file,
                genome.length - held,
                genome.length,
                genome.name
            ));
        }
        self.sequence(self.reference())
    }
}
