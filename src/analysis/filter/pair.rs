//! The rules that look at the SNPs of one pair of genomes.

use super::Rule;
use super::density::clustered;
use crate::analysis::alignment::{Alignment, Place, Track};

/// Within so many bases of an indel, a mismatch may come from where the aligner put the gap.
const INDEL_FLANK: usize = 5;

/// A genome, along which its SNPs against others are looked at.
pub(crate) struct Guide<'a> {
    alignment: &'a Alignment,
    genome: usize,
    track: Track,
}

pub(crate) struct Snp {
    /// The guide's row, and the other genome's.
    pub places: [Place; 2],
    pub column: usize,
    /// Along the guide's joined contigs.
    pub position: usize,
    contig: usize,
}

impl<'a> Guide<'a> {
    pub fn new(alignment: &'a Alignment, genome: usize) -> Self {
        Self {
            alignment,
            genome,
            track: alignment.track(genome),
        }
    }

    /// In the order of the guide.
    pub fn snps(&self, other: usize) -> Vec<Snp> {
        let (alignment, mut snps) = (self.alignment, Vec::new());
        for (own, place) in alignment.shared_places(self.genome, other) {
            alignment.blocks[own.block()].for_each_mismatch(own.row(), place.row(), |column| {
                let (position, contig) =
                    (alignment.position(own, column), alignment.row(own).contig);
                snps.push(Snp {
                    places: [own, place],
                    column,
                    position,
                    contig,
                });
            });
        }
        snps.sort_by_key(|snp| snp.position);
        snps
    }

    /// Of a pair's SNPs among `compared` bases, those that fail a rule.
    pub fn doubtful(&self, snps: Vec<Snp>, compared: usize) -> impl Iterator<Item = (Snp, Rule)> {
        let places = Vec::from_iter(snps.iter().map(|snp| (snp.contig, snp.position)));
        let marks = clustered(&places, compared);
        snps.into_iter()
            .zip(marks)
            .filter_map(|(snp, is_dense)| match is_dense {
                true => Some((snp, Rule::Dense)),
                false => self.is_beside_indel(&snp).then_some((snp, Rule::Indel)),
            })
    }

    /// Whether the two genomes part within the flanks: at a gap, or where their alignment ends.
    fn is_beside_indel(&self, snp: &Snp) -> bool {
        let (alignment, [own, other]) = (self.alignment, snp.places);
        let flank = INDEL_FLANK;
        let block = &alignment.blocks[own.block()];
        let columns = snp.column.wrapping_sub(flank)..snp.column + flank + 1;
        let is_inside = snp.column >= flank && columns.end <= block.width;
        if is_inside && block.is_plain(own.row(), &columns) && block.is_plain(other.row(), &columns)
        {
            return false;
        }
        let (own_row, row) = (alignment.row(own), alignment.row(other));
        let partner = alignment.position(other, snp.column) as isize;
        let step = if own_row.reverse == row.reverse {
            1
        } else {
            -1
        };
        let contig = &alignment.catalog.contigs[snp.contig];
        (-(flank as isize)..=flank as isize).any(|shift| {
            let position = (snp.position - contig.offset).checked_add_signed(shift);
            let found =
                position.and_then(|position| self.partner(snp.contig, position, row.genome));
            found.is_none_or(|found| found as isize != partner + step * shift)
        })
    }

    /// The position of another genome that faces one on a contig of the guide.
    fn partner(&self, contig: usize, position: usize, genome: usize) -> Option<usize> {
        let (alignment, positions) = (self.alignment, position..position + 1);
        let (own, row) = self.track.rows_at(alignment, contig, &positions).next()?;
        let (block, other) = (
            &alignment.blocks[own.block()],
            alignment.place_in(own.block(), genome)?,
        );
        let column = block.column_of(own.row(), row.bases_at(&positions).start);
        let facing = block.row_within(other.row(), &(column..column + 1));
        (facing.size == 1).then(|| alignment.catalog.joined_start(&facing))
    }
}
