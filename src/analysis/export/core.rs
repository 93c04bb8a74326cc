//! The columns that all genomes, or nearly all, have a base in.

use std::io::Write;
use std::ops::Range;

use super::Alignment;
use super::fasta::write_record;
use crate::analysis::columns::{Profile, mask_ambiguous, tiles};
use crate::formats::maf::{Error, GAP, Result};

/// Which of the core's columns to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sites {
    All,
    /// Those with two or more of A, C, G and T.
    Variable,
}

pub struct Core<'a> {
    alignment: &'a Alignment,
    /// For each block, the stretches of kept columns, and where the first lies in the output.
    kept: Vec<(usize, Vec<Range<usize>>)>,
    width: usize,
    /// The core columns with only A, only C, only G and only T, ambiguity and gaps aside.
    constant: [u64; 4],
}

impl Alignment {
    /// How many genomes make up `fraction` of them.
    pub(super) fn quorum(&self, fraction: f64) -> usize {
        /// Without it 0.07 of 100, which is 7.000000000000001, would ask for 8.
        const MARGIN: f64 = 1e-9;
        ((fraction * self.order.len() as f64 - MARGIN).ceil() as usize).max(1)
    }

    pub(super) fn empty_core(&self, quorum: usize) -> Error {
        self.catalog.error(format!(
            "the core is empty: nothing is aligned in {quorum} of the {} genomes; \
             lower --core-fraction, or look for a stray genome with `par stats`",
            self.order.len()
        ))
    }
}

impl<'a> Core<'a> {
    pub fn find(alignment: &'a Alignment, fraction: f64, sites: Sites) -> Result<Self> {
        let quorum = alignment.quorum(fraction);
        let mut core = Self {
            alignment,
            kept: Vec::new(),
            width: 0,
            constant: [0; 4],
        };
        let mut profile = Profile::default();
        let mut is_empty = true;
        for block in &alignment.blocks {
            let texts: Vec<&[u8]> = block.first_rows().map(|(_, text)| text).collect();
            let (start, mut kept) = (core.width, Vec::<Range<usize>>::new());
            for tile in tiles(block.width).filter(|_| texts.len() >= quorum) {
                profile.count(&texts, &tile);
                for (offset, column) in tile.enumerate() {
                    if (profile.filled[offset] as usize) < quorum {
                        continue;
                    }
                    is_empty = false;
                    let seen = profile.column(offset).map(|count| u64::from(count > 0));
                    let alleles: u64 = seen.iter().sum();
                    if alleles == 1 {
                        (0..4).for_each(|base| core.constant[base] += seen[base]);
                    }
                    if sites == Sites::All || alleles > 1 {
                        core.width += 1;
                        match kept.last_mut() {
                            Some(last) if last.end == column => last.end += 1,
                            _ => kept.push(column..column + 1),
                        }
                    }
                }
            }
            core.kept.push((start, kept));
        }
        match is_empty {
            true => Err(alignment.empty_core(quorum)),
            false => Ok(core),
        }
    }

    /// The constant-site counts as IQ-TREE's `-fconst` takes them.
    pub fn constant_sites(&self) -> String {
        self.constant.map(|count| count.to_string()).join(",")
    }

    pub fn write_fasta(&self, out: &mut dyn Write) -> Result<()> {
        let alignment = self.alignment;
        if self.width == 0 {
            return Err(alignment.catalog.error(
                "no core column varies, so there are no SNPs to write; \
                 a lower --core-fraction may find some",
            ));
        }
        let mut letters = vec![GAP; self.width];
        for &genome in &alignment.order {
            letters.fill(GAP);
            for &(number, row) in &alignment.places[genome] {
                let block = &alignment.blocks[number];
                if block.rows[row].copy {
                    continue;
                }
                let (mut end, ref kept) = self.kept[number];
                let text = block.text(row);
                for columns in kept {
                    letters[end..end + columns.len()].copy_from_slice(&text[columns.clone()]);
                    end += columns.len();
                }
            }
            mask_ambiguous(&mut letters);
            write_record(out, &alignment.labels[genome], &letters)?;
        }
        Ok(())
    }
}
