//! An alignment, and the bases that the rules have struck from it so far.

use std::ops::Range;

use rayon::prelude::*;

use super::assembly::doubtful_stretches;
use super::{Doubts, Guide, Mask, Removed, Rule};
use crate::analysis::alignment::Alignment;
use crate::analysis::projection::project;
use crate::analysis::source::Source;
use crate::formats::Result;
use crate::formats::maf::GAP;

pub struct Screened {
    pub(crate) alignment: Alignment,
    /// For each genome, along its joined contigs.
    pub(crate) doubts: Vec<Doubts>,
    pub removed: Removed,
    /// The reference's name, if the subset lacks it.
    lost_reference: Option<String>,
}

impl Screened {
    /// The masks are in the reference's coordinates, even if the subset lacks that. `prepare` has
    /// the whole alignment first.
    pub(crate) fn read_with(
        source: Source,
        reference: Option<&str>,
        masks: &[Mask],
        prepare: impl FnOnce(&mut Alignment) -> Result<()>,
    ) -> Result<Self> {
        let mut alignment = Alignment::read(source.reader, reference)?;
        prepare(&mut alignment)?;
        let is_kept = source.subset.choose(&alignment.catalog)?;
        let keeps = |genome: usize| is_kept.as_ref().is_none_or(|is_kept| is_kept[genome]);
        let genomes =
            Vec::from_iter((0..alignment.catalog.genomes.len()).filter(|&genome| keeps(genome)));
        let mut doubts = Vec::from_iter(genomes.iter().map(|_| Doubts::default()));
        let mut removed = Removed::default();
        for mask in masks {
            let mut spans = mask.spread(&alignment)?;
            for (doubts, &genome) in doubts.iter_mut().zip(&genomes) {
                removed.add(
                    Rule::Mask,
                    doubts.add(std::mem::take(&mut spans[genome]), Rule::Mask),
                );
            }
        }
        let name = &alignment.catalog.genomes[alignment.reference].name;
        let lost_reference = (!keeps(alignment.reference)).then(|| name.clone());
        if let Some(is_kept) = is_kept {
            alignment.keep(&is_kept);
        }
        Ok(Self {
            alignment,
            doubts,
            removed,
            lost_reference,
        })
    }

    pub fn read(source: Source, reference: Option<&str>, masks: &[Mask]) -> Result<Self> {
        Self::read_with(source, reference, masks, |_| Ok(()))
    }

    /// For an output in the reference's coordinates. If the user did not name it, another may do.
    pub(crate) fn require_reference(&self, is_named: bool) -> Result<()> {
        let catalog = &self.alignment.catalog;
        match &self.lost_reference {
            Some(name) if is_named => {
                return Err(catalog.error(format!(
                    "the reference {name} must be among the chosen genomes"
                )));
            }
            Some(name) => catalog.warn(format!(
                "the subset lacks the reference {name}, so the coordinates are those of {}",
                catalog.genomes[self.alignment.reference].name
            )),
            None => {}
        }
        Ok(())
    }

    /// Applies the rules that look at one assembly.
    pub(crate) fn doubt_assemblies(&mut self) {
        self.doubt_each("filtering assemblies", |alignment, _, genome| {
            doubtful_stretches(alignment, genome).into()
        });
    }

    /// Applies the rules that look at a pair to each genome and the reference. The genome's base
    /// is the one that is struck.
    pub(crate) fn doubt_snps(&mut self) {
        self.doubt_each("filtering SNPs", |alignment, doubts, genome| {
            let (reference, mut found) = (
                alignment.reference,
                vec![(Rule::Dense, Vec::new()), (Rule::Indel, Vec::new())],
            );
            let guide = Guide::new(alignment, reference);
            let mut snps = guide.snps(genome);
            snps.retain(|snp| {
                let own = alignment.position(snp.places[1], snp.column);
                doubts[reference]
                    .at(snp.position)
                    .or(doubts[genome].at(own))
                    .is_none()
            });
            let compared = project(alignment, reference, genome)
                .iter()
                .map(|run| run.length)
                .sum();
            for (snp, rule) in guide.doubtful(snps, compared) {
                let own = alignment.position(snp.places[1], snp.column);
                found[usize::from(rule == Rule::Indel)].1.push(own..own + 1);
            }
            found
        });
    }

    fn doubt_each(
        &mut self,
        stage: &'static str,
        find: impl Fn(&Alignment, &[Doubts], usize) -> Vec<(Rule, Vec<Range<usize>>)> + Sync,
    ) {
        let progress = self.alignment.catalog.progress;
        progress.stage(stage, self.doubts.len() as u64);
        let found = (0..self.doubts.len())
            .into_par_iter()
            .map(|genome| find(&self.alignment, &self.doubts, genome));
        let found: Vec<_> = found.inspect(|_| progress.advance(1)).collect();
        for (doubts, found) in self.doubts.iter_mut().zip(found) {
            for (rule, spans) in found {
                self.removed.add(rule, doubts.add(spans, rule));
            }
        }
    }

    /// Turns the struck bases into N.
    pub(crate) fn blank(&mut self) {
        let doubts = &self.doubts;
        if doubts.iter().all(Doubts::is_empty) {
            return;
        }
        self.alignment
            .change_blocks("leaving out bases", |catalog, block| {
                let struck_columns = |number: usize| {
                    let row = block.row(number);
                    let (offset, start) = (
                        catalog.contigs[row.contig].offset,
                        catalog.joined_start(&row),
                    );
                    let spans = doubts[row.genome].within(start..start + row.size);
                    let bases = spans
                        .map(|(span, _)| row.bases_at(&(span.start - offset..span.end - offset)));
                    Vec::from_iter(bases.map(|bases| block.columns_of(number, &bases)))
                };
                let struck = Vec::from_iter((0..block.depth()).map(struck_columns));
                if struck.iter().all(Vec::is_empty) {
                    return;
                }
                let mut struck = struck.into_iter();
                block.change_rows(|_, text| {
                    for columns in struck.next().into_iter().flatten() {
                        text[columns]
                            .iter_mut()
                            .for_each(|letter| *letter = if *letter == GAP { GAP } else { b'N' });
                    }
                });
            });
    }
}
