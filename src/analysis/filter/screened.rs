//! An alignment, and the bases that the rules have struck from it so far.

use std::ops::Range;

use rayon::prelude::*;

use super::assembly::doubtful_stretches;
use super::snps::{Snp, snps_of};
use super::{Doubts, Guide, Mask, Removed, Rule};
use crate::analysis::alignment::Alignment;
use crate::analysis::source::Source;
use crate::formats::Result;
use crate::formats::maf::GAP;
use crate::formats::text::some_of;

/// What some rules strike of one genome.
type Found = Vec<(Rule, Vec<Range<usize>>)>;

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
        let alignment = &self.alignment;
        let found = self.find_each("filtering assemblies", |genome| {
            doubtful_stretches(alignment, genome).into()
        });
        self.strike(found);
    }

    /// Applies the rules that look at a pair to each genome and the reference. The genome's base
    /// is the one that is struck.
    pub(crate) fn doubt_snps(&mut self) {
        let (alignment, reference) = (&self.alignment, self.alignment.reference);
        let guide = Guide::new(alignment, reference);
        let found = self.find_each("filtering SNPs", |genome| {
            let own = |snp: &Snp| alignment.position(snp.places()[1], snp.column());
            let mut snps = snps_of(alignment, [([reference, genome], 0)]).swap_remove(0);
            snps.retain(|snp| {
                let struck = self.doubts[reference].at(snp.position);
                struck
                    .or_else(|| self.doubts[genome].at(own(snp)))
                    .is_none()
            });
            let compared = guide.compared_if_close(genome, &snps);
            let mut found = vec![(Rule::Dense, Vec::new()), (Rule::Indel, Vec::new())];
            for (snp, rule) in guide.doubtful(snps, compared) {
                let position = own(&snp);
                found[usize::from(rule == Rule::Indel)]
                    .1
                    .push(position..position + 1);
            }
            (found, compared.is_none())
        });
        let (found, is_distant): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let catalog = &alignment.catalog;
        let mut distant = catalog.genomes_by_name();
        distant.retain(|&genome| is_distant[genome]);
        if !distant.is_empty() {
            let names = distant.iter().map(|&genome| &catalog.genomes[genome].name);
            catalog.warn(format!(
                "the reference {} is too distant to show dense clusters in {}; \
                 to filter those, choose a close relative with --reference",
                catalog.genomes[reference].name,
                some_of(names, distant.len())
            ));
        }
        self.strike(found);
    }

    fn find_each<T: Send>(
        &self,
        stage: &'static str,
        find: impl Fn(usize) -> T + Sync + Send,
    ) -> Vec<T> {
        let progress = self.alignment.catalog.progress;
        progress.stage(stage, self.doubts.len() as u64);
        let found = (0..self.doubts.len()).into_par_iter().map(find);
        found.inspect(|_| progress.advance(1)).collect()
    }

    fn strike(&mut self, found: Vec<Found>) {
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
        self.alignment.catalog.is_blanked = true;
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
