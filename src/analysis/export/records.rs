//! The lines of a VCF for one contig.

use std::io::{self, Write};
use std::ops::Range;

use super::sample::{MISSING, Sample};
use super::variants::Indel;
use crate::analysis::columns::BASES;
use crate::analysis::filter::Rule;
use crate::analysis::genes::{Effects, Variant};
use crate::analysis::sequence::Sequence;
use crate::formats::text::push_number;

/// The allele of a sample that has none.
const NO_ALLELE: u32 = u32::MAX;

/// What the samples have at one position where some have a substitution.
pub(super) struct Column {
    pub index: usize,
    calls: Vec<(u8, Option<Rule>)>,
}

/// Positions are indexes into the reference's letters.
pub(super) struct Records<'a> {
    pub reference: &'a Sequence,
    pub samples: &'a [Sample],
    pub effects: Option<Effects<'a>>,
    pub chrom: &'a str,
    /// The contig's, along the joined contigs.
    pub offset: usize,
    pub out: &'a mut dyn Write,
}

impl Records<'_> {
    /// The columns in a tile.
    pub fn columns(&self, tile: Range<usize>) -> Vec<Column> {
        // For each position and for the tile's end, how many columns precede it.
        let mut ranks = vec![0; tile.len() + 1];
        for (index, _) in self
            .samples
            .iter()
            .flat_map(|sample| sample.substitutions(tile.clone()))
        {
            ranks[index - tile.start + 1] = 1;
        }
        let mut columns = Vec::new();
        for (index, rank) in tile.clone().zip(&mut ranks[1..]) {
            if *rank == 1 {
                let calls = vec![(self.reference.letters[index], None); self.samples.len()];
                columns.push(Column { index, calls });
            }
            *rank = columns.len();
        }
        let among =
            |span: Range<usize>| ranks[span.start - tile.start]..ranks[span.end - tile.start];
        for (number, sample) in self
            .samples
            .iter()
            .enumerate()
            .filter(|_| ranks[tile.len()] > 0)
        {
            for (index, base) in sample.substitutions(tile.clone()) {
                columns[ranks[index - tile.start]].calls[number].0 = base;
            }
            for column in sample.missing(tile.clone()).flat_map(among) {
                columns[column].calls[number].0 = MISSING;
            }
            for (span, rule) in sample.doubts.within(tile.clone()) {
                among(span).for_each(|column| columns[column].calls[number].1 = Some(rule));
            }
        }
        columns
    }

    pub fn write_substitution(&mut self, Column { index, calls }: &Column) -> io::Result<()> {
        let base = self.reference.letters[*index];
        let mut alleles = [NO_ALLELE; 256];
        alleles[usize::from(base)] = 0;
        let mut alternatives = Vec::new();
        for other in BASES.chunks(1) {
            if other[0] != base && calls.iter().any(|&(call, _)| call == other[0]) {
                alternatives.push(other);
                alleles[usize::from(other[0])] = alternatives.len() as u32;
            }
        }
        let calls = Vec::from_iter(
            calls
                .iter()
                .map(|&(call, rule)| (alleles[usize::from(call)], rule)),
        );
        self.write(*index, *index..index + 1, &alternatives, &calls)
    }

    /// `indels` are those of one site, sorted by allele, each with the samples that have it.
    pub fn write_indel(&mut self, indels: &[(Indel, Vec<u32>)]) -> io::Result<()> {
        let deleted = indels[0].0.deleted.clone();
        let flanked = deleted.start - 1..deleted.end + 1;
        let mut calls = Vec::from_iter(self.samples.iter().map(|sample| {
            let rules = sample.doubts.within(flanked.clone()).map(|(_, rule)| rule);
            let allele = if sample.runs_through(flanked.clone()) {
                0
            } else {
                NO_ALLELE
            };
            (allele, rules.filter(|rule| !rule.is_pairwise()).min())
        }));
        for (allele, (_, carriers)) in (1..).zip(indels) {
            carriers
                .iter()
                .for_each(|&sample| calls[sample as usize].0 = allele);
        }
        let alternatives = Vec::from_iter(indels.iter().map(|(indel, _)| &indel.inserted[..]));
        self.write(indels[0].0.site().0, deleted, &alternatives, &calls)
    }

    /// The alleles start at `start`, and have the alternatives in place of `deleted`.
    fn write(
        &mut self,
        start: usize,
        deleted: Range<usize>,
        alternatives: &[&[u8]],
        calls: &[(u32, Option<Rule>)],
    ) -> io::Result<()> {
        let (letters, position) = (
            &self.reference.letters,
            self.reference.position(start) - self.offset,
        );
        let alleles = Vec::from_iter(
            alternatives
                .iter()
                .map(|&new| [&letters[start..deleted.start], new].concat()),
        );
        let mut line = Vec::with_capacity(64 + 2 * calls.len());
        write!(line, "{}\t{}\t.\t", self.chrom, position + 1)?;
        line.extend_from_slice(&letters[start..deleted.end]);
        line.push(b'\t');
        line.extend(alleles.join(&b','));

        let called = calls.iter().filter(|&&(allele, _)| allele != NO_ALLELE);
        let mut failed = Vec::from_iter(called.clone().filter_map(|&(_, rule)| rule));
        failed.sort_unstable();
        failed.dedup();
        let mut passed = called
            .filter(|(_, rule)| rule.is_none())
            .map(|&(allele, _)| allele);
        let still_varies = passed
            .next()
            .is_some_and(|first| passed.any(|other| other != first));
        let filter = match failed.is_empty() || still_varies {
            true => "PASS".into(),
            false => Vec::from_iter(failed.iter().map(|rule| rule.words().0)).join(";"),
        };
        let info = self.effects.as_ref().map_or(".".into(), |effects| {
            let deleted = position + deleted.start - start..position + deleted.end - start;
            let variants = alleles
                .iter()
                .zip(alternatives)
                .map(|(allele, inserted)| Variant {
                    allele,
                    deleted: deleted.clone(),
                    inserted,
                });
            format!("ANN={}", effects.describe(&Vec::from_iter(variants)))
        });
        write!(
            line,
            "\t.\t{filter}\t{info}\t{}",
            if failed.is_empty() { "GT" } else { "GT:FT" }
        )?;
        for &(allele, rule) in calls {
            match (allele, rule) {
                (NO_ALLELE, _) | (_, Some(_)) => line.extend_from_slice(b"\t."),
                (..10, None) => line.extend_from_slice(&[b'\t', b'0' + allele as u8]),
                _ => {
                    line.push(b'\t');
                    push_number(&mut line, allele as usize);
                }
            }
            if !failed.is_empty() {
                let verdict = rule.map_or("PASS", |rule| rule.words().0);
                line.push(b':');
                line.extend_from_slice(if allele == NO_ALLELE { "." } else { verdict }.as_bytes());
            }
        }
        line.push(b'\n');
        self.out.write_all(&line)
    }
}
