//! The rules that look at the SNPs of one pair of genomes.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Rule;
use super::closeness::{PART, is_close, quiet_bases};
use super::density::clustered;
use super::snps::Snp;
use crate::analysis::alignment::{Alignment, Track};

/// Within so many bases of an indel, a mismatch may come from where the aligner put the gap.
const INDEL_FLANK: usize = 5;

/// A genome, along which its SNPs against others are looked at.
pub(crate) struct Guide<'a> {
    alignment: &'a Alignment,
    genome: usize,
    track: OnceLock<Track>,
}

impl<'a> Guide<'a> {
    pub fn new(alignment: &'a Alignment, genome: usize) -> Self {
        Self {
            alignment,
            genome,
            track: OnceLock::new(),
        }
    }

    /// How many of its bases are in blocks with the other genome, if the two are close relatives.
    pub fn compared_if_close(&self, other: usize, snps: &[Snp]) -> Option<usize> {
        let (alignment, mut compared) = (self.alignment, 0);
        let mut parts = FxHashMap::<usize, (u32, u32)>::default();
        for (own, place) in alignment.shared_places(self.genome, other) {
            let own = alignment.row(own);
            compared += own.size.min(alignment.row(place).size);
            let start = alignment.catalog.joined_start(&own);
            let end = start + own.size;
            for part in start / PART..end.div_ceil(PART) {
                let bases = end.min((part + 1) * PART) - start.max(part * PART);
                parts.entry(part).or_default().1 += bases as u32;
            }
        }
        for same in snps.chunk_by(|a, b| a.position / PART == b.position / PART) {
            parts.entry(same[0].position / PART).or_default().0 = same.len() as u32;
        }
        let quiet = parts
            .into_values()
            .map(|(snps, bases)| quiet_bases(snps, bases) as usize);
        is_close(snps.len(), compared, quiet.sum()).then_some(compared)
    }

    /// Of a pair's SNPs, those that fail a rule. Only close relatives come with `compared` bases.
    pub fn doubtful(
        &self,
        snps: Vec<Snp>,
        compared: Option<usize>,
    ) -> impl Iterator<Item = (Snp, Rule)> {
        let catalog = &self.alignment.catalog;
        let contigs = catalog.genomes[self.genome].contigs.iter();
        let mut starts = contigs
            .map(|&contig| catalog.contigs[contig].offset)
            .peekable();
        let mut contig = 0;
        let places = Vec::from_iter(snps.iter().map(|snp| {
            while starts.next_if(|&start| start <= snp.position).is_some() {
                contig += 1;
            }
            (contig, snp.position)
        }));
        let marks = compared.map_or_else(
            || vec![false; snps.len()],
            |bases| clustered(&places, bases),
        );
        snps.into_iter()
            .zip(marks)
            .filter_map(|(snp, is_dense)| match is_dense {
                true => Some((snp, Rule::Dense)),
                false => self.is_beside_indel(&snp).then_some((snp, Rule::Indel)),
            })
    }

    /// Whether the two genomes part within the flanks: at a gap, or where their alignment ends.
    fn is_beside_indel(&self, snp: &Snp) -> bool {
        let (alignment, [own, other]) = (self.alignment, snp.places());
        let (flank, column) = (INDEL_FLANK, snp.column());
        let block = &alignment.blocks[own.block()];
        let columns = column.wrapping_sub(flank)..column + flank + 1;
        let is_inside = column >= flank && columns.end <= block.width;
        if is_inside && block.is_plain(own.row(), &columns) && block.is_plain(other.row(), &columns)
        {
            return false;
        }
        let (own_row, row) = (alignment.row(own), alignment.row(other));
        let partner = alignment.position(other, column) as isize;
        let step = if own_row.reverse == row.reverse {
            1
        } else {
            -1
        };
        let contig = &alignment.catalog.contigs[own_row.contig];
        let centre = snp.position - contig.offset;
        if centre < flank || centre + flank >= contig.length {
            return true;
        }
        let (flanked, mut facing) = (centre - flank..centre + flank + 1, 0);
        let track = self.track.get_or_init(|| alignment.track(self.genome));
        for (own, own_row) in track.rows_at(alignment, own_row.contig, &flanked) {
            let Some(other) = alignment.place_in(own.block(), row.genome) else {
                return true;
            };
            let block = &alignment.blocks[own.block()];
            for passed in own_row.bases_at(&flanked) {
                let column = block.column_of(own.row(), passed);
                let found = block.row_within(other.row(), &(column..column + 1));
                let shift = own_row.positions(passed, 1).start as isize - centre as isize;
                let position = alignment.catalog.joined_start(&found) as isize;
                facing += usize::from(found.size == 1 && position == partner + step * shift);
            }
        }
        facing < flanked.len()
    }
}
