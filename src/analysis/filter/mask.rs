//! Stretches of the reference that the user wants left out of every genome.

use std::ops::Range;
use std::path::Path;

use crate::analysis::alignment::Alignment;
use crate::analysis::locate::{locate, warn_if_ambiguous};
use crate::formats::Result;
use crate::formats::features::{Format, Table};
use crate::formats::spans::{shifted, unite};

/// What Gubbins calls the alignment that it was given, which is the reference's joined contigs.
const GUBBINS_SEQUENCE: &str = "SEQUENCE";

/// A file of BED or GFF.
pub struct Mask(Table);

impl Mask {
    pub fn read(path: &Path) -> Result<Self> {
        Table::read(path).map(Self)
    }

    /// For each genome, the positions along its joined contigs that stand in the masked columns.
    pub(super) fn spread(&self, alignment: &Alignment) -> Result<Vec<Vec<Range<usize>>>> {
        let (catalog, track) = (&alignment.catalog, alignment.track(alignment.reference));
        let mut spans = vec![Vec::new(); catalog.genomes.len()];
        let stretches = self.stretches(alignment)?;
        catalog.progress.stage("masking", stretches.len() as u64);
        for (contig, positions) in stretches {
            catalog.progress.advance(1);
            for (place, row) in track.rows_at(alignment, contig, &positions) {
                let block = &alignment.blocks[place.block()];
                let columns = block.columns_of(place.row(), &row.bases_at(&positions));
                for part in (0..block.depth()).map(|row| block.row_within(row, &columns)) {
                    let (own, new): (&mut Vec<Range<usize>>, _) = (
                        &mut spans[part.genome],
                        shifted(&(0..part.size), catalog.joined_start(&part)),
                    );
                    match own.last_mut() {
                        Some(last) if last.end == new.start => last.end = new.end,
                        Some(last) if last.start == new.end => last.start = new.start,
                        _ => own.push(new),
                    }
                }
            }
        }
        Ok(spans)
    }

    /// The masked positions, each with its contig.
    fn stretches(&self, alignment: &Alignment) -> Result<Vec<(usize, Range<usize>)>> {
        let (Self(table), catalog) = (self, &alignment.catalog);
        let reference = &catalog.genomes[alignment.reference];
        if table.features.is_empty() {
            catalog.warn(format!(
                "{} has no stretch, so it masks nothing",
                table.file
            ));
        }
        let (mut joined, mut is_gubbins) = (Vec::new(), false);
        for feature in &table.features {
            let name = &feature.fields[0];
            let is_contig = catalog.find_contig(name, alignment.reference).is_ok();
            if table.format == Format::Gff && name == GUBBINS_SEQUENCE && !is_contig {
                let stated = table.lengths.iter().find(|(other, _)| other == name);
                let length = stated.map_or(
                    reference.length.max(feature.positions.end),
                    |&(_, length)| length,
                );
                if length != reference.length {
                    let cause = format!(
                        "it is for {length} bases, but the reference {} has {}; give the --reference that Gubbins' input had",
                        reference.name, reference.length
                    );
                    return Err(table.error(feature, cause));
                }
                joined.push(feature.positions.clone());
                is_gubbins = true;
            } else {
                let (contig, parts) = locate(
                    catalog,
                    table,
                    feature,
                    alignment.reference,
                    Some("--reference"),
                )?;
                joined.extend(
                    parts
                        .iter()
                        .map(|part| shifted(part, catalog.contigs[contig].offset)),
                );
            }
        }
        warn_if_ambiguous(alignment, &table.file, table.contigs());
        if is_gubbins {
            catalog.warn_of_unknown_order(&[alignment.reference]);
        }
        // Gubbins lists a stretch again for each branch.
        unite(&mut joined, 0);
        let mut stretches = Vec::new();
        for span in joined {
            let ends_before = |&contig: &usize| {
                catalog.contigs[contig].offset + catalog.contigs[contig].length <= span.start
            };
            let later = &reference.contigs[reference.contigs.partition_point(ends_before)..];
            for &contig in later
                .iter()
                .take_while(|&&contig| catalog.contigs[contig].offset < span.end)
            {
                let offset = catalog.contigs[contig].offset;
                stretches.push((contig, span.start.saturating_sub(offset)..span.end - offset));
            }
        }
        Ok(stretches)
    }
}
