//! `par extract`: stretches of one genome, with what the others have there.

mod panels;
mod regions;

use std::io::{self, Read, Write};
use std::path::Path;

use super::alignment::Alignment;
use super::export::maf::write_block;
use super::genes::Annotation;
use super::source::Source;
use crate::formats::Result;
use crate::formats::features::Table;
use crate::formats::maf::GAP;
use crate::formats::maf::writer::{FOOTER, header};
use panels::{Cutter, Panel};
pub use regions::Region;
use regions::Target;

pub struct Extract<'a> {
    pub regions: &'a [Region],
    pub bed: Option<&'a Path>,
    pub genes: &'a [String],
    pub annotation: Option<Annotation>,
    /// The genome of the annotation, and of a contig that is named without one.
    pub reference: Option<&'a str>,
    pub as_maf: bool,
}

impl Extract<'_> {
    pub fn run(self, source: Source, out: &mut dyn Write) -> Result<()> {
        let table = self.bed.map(Table::read).transpose()?;
        // The subset is not taken yet, since a region may be of a genome outside it.
        let mut alignment = Alignment::read(source.reader, self.reference)?;
        let is_kept = source.subset.choose(&alignment.catalog)?;
        let is_kept = is_kept.unwrap_or_else(|| vec![true; alignment.catalog.genomes.len()]);
        let mut targets = Vec::new();
        for region in self.regions {
            targets.push(region.find(&alignment)?);
        }
        if let Some(table) = &table {
            targets.extend(Target::of_table(table, &alignment)?);
        }
        if let Some(annotation) = self.annotation {
            targets.extend(Target::of_genes(self.genes, annotation, &alignment)?);
        }
        alignment.reference = targets[0].genome(&alignment.catalog);
        let cutter = Cutter::new(&alignment, &is_kept);
        match self.as_maf {
            true => write_maf(&cutter, &targets, out),
            false => Ok(write_fasta(&cutter, &targets, out)?),
        }
    }
}

fn write_fasta(cutter: &Cutter, targets: &[Target], out: &mut dyn Write) -> io::Result<()> {
    let (alignment, catalog) = (cutter.alignment, &cutter.alignment.catalog);
    let (labels, mut order) = (catalog.labels(), alignment.order());
    order.retain(|&genome| cutter.is_kept[genome]);
    catalog
        .progress
        .stage("writing", (targets.len() * order.len()) as u64);
    for target in targets {
        let (panels, guide) = (cutter.with_insertions(target), target.genome(catalog));
        for &genome in &order {
            match targets.len() {
                1 => writeln!(out, ">{}", labels[genome])?,
                _ => writeln!(out, ">{} {}", labels[genome], target.name)?,
            }
            for panel in &panels {
                match panel {
                    Panel::Lacking(width) => {
                        let letter = if genome == guide { b'N' } else { GAP };
                        io::copy(&mut io::repeat(letter).take(*width as u64), out)?;
                    }
                    Panel::Cut(cut) => {
                        out.write_all(&cut.text(&alignment.blocks[cut.block], genome))?
                    }
                }
            }
            writeln!(out)?;
            catalog.progress.advance(1);
        }
    }
    Ok(())
}

fn write_maf(cutter: &Cutter, targets: &[Target], out: &mut dyn Write) -> Result<()> {
    let (alignment, catalog) = (cutter.alignment, &cutter.alignment.catalog);
    let cuts = || targets.iter().flat_map(|target| cutter.blocks(target));
    let (mut blocks, mut bases) = (0, 0);
    for cut in cuts() {
        blocks += 1;
        bases += cut
            .parts(&alignment.blocks[cut.block])
            .map(|part| part.size as u64)
            .sum::<u64>();
    }
    if blocks == 0 {
        return Err(catalog.error(format!(
            "no block has a base of the chosen genomes in {}",
            targets[0].name
        )));
    }
    let reference = &catalog.genomes[alignment.reference].name;
    out.write_all(header("extract --to maf", &[reference], bases).as_bytes())?;
    catalog.progress.stage("writing", blocks);
    for cut in cuts() {
        write_block(
            catalog,
            &alignment.blocks[cut.block],
            &cut.rows,
            &cut.columns,
            cut.is_flipped,
            out,
        )?;
        catalog.progress.advance(1);
    }
    Ok(out.write_all(FOOTER.as_bytes())?)
}
