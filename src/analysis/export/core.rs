//! The columns that all genomes, or nearly all, have a base in.

use std::io::Write;
use std::ops::Range;

use crate::analysis::alignment::Alignment;
use crate::analysis::columns::{Profile, Texts, mask_ambiguous, tiles};
use crate::formats::maf::GAP;
use crate::formats::{Error, Result};

/// Which of the core's columns to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sites {
    All,
    /// Those with two or more of A, C, G and T.
    Variable,
}

pub(super) struct Core<'a> {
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
        ((fraction * self.catalog.genomes.len() as f64 - MARGIN).ceil() as usize).max(1)
    }

    pub(super) fn empty_core(&self, quorum: usize) -> Error {
        self.catalog.error(format!(
            "the core is empty: nothing is aligned in {quorum} of the {} genomes; \
             lower --core-fraction, or look for a stray genome with `par stats`",
            self.catalog.genomes.len()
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
        let (mut profile, mut texts) = (Profile::default(), Texts::default());
        let mut is_empty = true;
        for block in alignment.in_stage("finding the core") {
            let rows = block.first_rows();
            let (start, mut kept) = (core.width, Vec::<Range<usize>>::new());
            for tile in tiles(block.width).filter(|_| rows.len() >= quorum) {
                profile.count(&texts.spell(block, &rows, &tile));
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
        let labels = alignment.catalog.labels();
        for genome in alignment.genomes_in_stage("writing") {
            letters.fill(GAP);
            for &place in alignment.places(genome) {
                let (mut end, ref kept) = self.kept[place.block()];
                if kept.is_empty() || alignment.row(place).copy {
                    continue;
                }
                let text = alignment.blocks[place.block()].text(place.row());
                for columns in kept {
                    letters[end..end + columns.len()].copy_from_slice(&text[columns.clone()]);
                    end += columns.len();
                }
            }
            mask_ambiguous(&mut letters);
            writeln!(out, ">{}", labels[genome])?;
            out.write_all(&letters)?;
            writeln!(out)?;
        }
        Ok(())
    }
}
