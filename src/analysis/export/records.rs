//! The lines of a VCF for one contig.

use std::io::{self, Write};
use std::ops::Range;

use super::sample::{MISSING, Sample, Standing};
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
    calls: Vec<u8>,
    /// Empty if no call is struck.
    rules: Vec<Option<Rule>>,
}

/// Positions are indexes into the reference's letters.
pub(super) struct Records<'a> {
    pub reference: &'a Sequence,
    pub samples: &'a [Sample],
    /// One for each sample.
    pub standings: &'a mut [Standing],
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
                let calls = vec![self.reference.letters[index]; self.samples.len()];
                columns.push(Column {
                    index,
                    calls,
                    rules: Vec::new(),
                });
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
                columns[ranks[index - tile.start]].calls[number] = base;
            }
            for column in sample.missing(tile.clone()).flat_map(among) {
                columns[column].calls[number] = MISSING;
            }
            for (span, rule) in sample.doubts.within(tile.clone()) {
                for Column { rules, .. } in &mut columns[among(span)] {
                    rules.resize(self.samples.len(), None);
                    rules[number] = Some(rule);
                }
            }
        }
        columns
    }

    pub fn write_substitution(
        &mut self,
        Column {
            index,
            calls,
            rules,
        }: &Column,
    ) -> io::Result<()> {
        let base = self.reference.letters[*index];
        let mut alleles = [NO_ALLELE; 256];
        alleles[usize::from(base)] = 0;
        let mut alternatives = Vec::new();
        for other in BASES.chunks(1) {
            if other[0] != base && memchr::memchr(other[0], calls).is_some() {
                alternatives.push(other);
                alleles[usize::from(other[0])] = alternatives.len() as u32;
            }
        }
        let calls = Vec::from_iter(calls.iter().map(|&call| alleles[usize::from(call)]));
        self.write(*index, *index..index + 1, &alternatives, &calls, rules)
    }

    /// `indels` are those of one site, sorted by allele, each with the samples that have it.
    pub fn write_indel(&mut self, indels: &[(Indel, Vec<u32>)]) -> io::Result<()> {
        let deleted = indels[0].0.deleted.clone();
        let flanked = deleted.start - 1..deleted.end + 1;
        let (mut calls, rules): (Vec<_>, Vec<_>) = (self.samples.iter().zip(&mut *self.standings))
            .map(|(sample, last)| sample.standing(flanked.clone(), last))
            .map(|(is_called, rule)| (if is_called { 0 } else { NO_ALLELE }, rule))
            .unzip();
        for (allele, (_, carriers)) in (1..).zip(indels) {
            carriers
                .iter()
                .for_each(|&sample| calls[sample as usize] = allele);
        }
        let alternatives = Vec::from_iter(indels.iter().map(|(indel, _)| &indel.inserted[..]));
        self.write(indels[0].0.site().0, deleted, &alternatives, &calls, &rules)
    }

    /// The alleles start at `start`, and have the alternatives in place of `deleted`. `rules` has one
    /// for each call, or none at all.
    fn write(
        &mut self,
        start: usize,
        deleted: Range<usize>,
        alternatives: &[&[u8]],
        calls: &[u32],
        rules: &[Option<Rule>],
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

        let called = calls
            .iter()
            .zip(rules)
            .filter(|&(&allele, _)| allele != NO_ALLELE);
        let seen = called.clone().fold(0, |seen, (_, rule)| {
            seen | rule.map_or(0, |rule| 1 << rule as u32)
        });
        let failed = Vec::from_iter(
            Rule::ALL
                .into_iter()
                .filter(|&rule| seen >> rule as u32 & 1 == 1),
        );
        let still_varies = || {
            let mut passed = called
                .filter(|(_, rule)| rule.is_none())
                .map(|(allele, _)| allele);
            passed
                .next()
                .is_some_and(|first| passed.any(|other| other != first))
        };
        let filter = match failed.is_empty() || still_varies() {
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
        match (&failed[..], alternatives.len()) {
            ([], ..10) => push_digits(calls, &mut line),
            ([], _) => calls
                .iter()
                .for_each(|&allele| push_call(allele, &mut line)),
            _ => push_judged(calls, rules, &mut line),
        }
        line.push(b'\n');
        self.out.write_all(&line)
    }
}

/// As `push_call` for each, in a loop that vectorises. Every allele is one digit.
fn push_digits(calls: &[u32], line: &mut Vec<u8>) {
    let start = line.len();
    line.resize(start + 2 * calls.len(), 0);
    for (field, &allele) in line[start..].as_chunks_mut().0.iter_mut().zip(calls) {
        *field = [
            b'\t',
            if allele == NO_ALLELE {
                b'.'
            } else {
                b'0' + allele as u8
            },
        ];
    }
}

fn push_call(allele: u32, line: &mut Vec<u8>) {
    line.push(b'\t');
    match allele {
        NO_ALLELE => line.push(b'.'),
        _ => push_number(line, allele as usize),
    }
}

fn push_judged(calls: &[u32], rules: &[Option<Rule>], line: &mut Vec<u8>) {
    for (&allele, rule) in calls.iter().zip(rules) {
        match (allele, rule) {
            (NO_ALLELE, _) => line.extend_from_slice(b"\t.:."),
            (_, Some(rule)) => {
                line.extend_from_slice(b"\t.:");
                line.extend_from_slice(rule.words().0.as_bytes());
            }
            (0, None) => line.extend_from_slice(b"\t0:PASS"),
            (_, None) => {
                push_call(allele, line);
                line.extend_from_slice(b":PASS");
            }
        }
    }
}
