//! Puts an annotation's genes on the reference's contigs, if it is an annotation of those.

use std::path::Path;

use super::code::{GeneticCode, STOP};
use crate::analysis::alignment::Alignment;
use crate::analysis::sequence::Sequence;
use crate::formats::features::{Gene, Part, Record, read_annotation};
use crate::formats::maf::is_known;
use crate::formats::names::suggestion;
use crate::formats::text::some_of;
use crate::formats::{Error, Result};
use crate::sequence::kernels::reverse_complement;

/// A file without bases is held against the reference by its reading frames. Even in GC-rich
/// sequence, a frame of this many codons is seldom open by chance.
const TELLING_CODONS: usize = 60;

/// A file's genes, which are still to be held against a reference.
pub struct Annotation {
    file: String,
    records: Vec<Record>,
    code: Option<GeneticCode>,
}

/// A gene of the reference. Its parts lie within the contig.
pub(crate) struct Placed {
    pub gene: Gene,
    pub contig: usize,
    pub code: GeneticCode,
}

pub(crate) struct Genes {
    file: String,
    pub(super) all: Vec<Placed>,
}

impl Annotation {
    /// `code` overrides the genetic code that the file states.
    pub fn read(path: &Path, code: Option<GeneticCode>) -> Result<Self> {
        Ok(Self {
            file: path.display().to_string(),
            records: read_annotation(path)?,
            code,
        })
    }

    /// `sequence` is the reference's.
    pub(crate) fn place(self, alignment: &Alignment, sequence: &Sequence) -> Result<Genes> {
        let catalog = &alignment.catalog;
        let reference = &catalog.genomes[alignment.reference];
        let foreign = |why: String| {
            let name = &reference.name;
            let cause = format!(
                "it annotates another sequence than the reference {name}: {why}; choose its genome with --reference"
            );
            Error::in_file(&self.file, cause)
        };
        let mut free = reference.contigs.clone();
        let (mut all, mut strangers, mut lost_genes) = (Vec::new(), Vec::new(), 0);
        for record in self
            .records
            .into_iter()
            .filter(|record| !record.genes.is_empty())
        {
            let name = record.names.first().cloned().unwrap_or_default();
            let Some(found) = find_contig(&record, &free, alignment, sequence).map_err(foreign)?
            else {
                strangers.push(name);
                lost_genes += record.genes.len();
                continue;
            };
            let contig = free.remove(found);
            let length = catalog.contigs[contig].length;
            for mut gene in record.genes {
                gene.parts = wrap(&gene.parts, length).ok_or_else(|| {
                    foreign(format!(
                        "{} lies beyond the {length} bases of {name}",
                        gene.name
                    ))
                })?;
                let stated = gene
                    .coding
                    .and_then(|coding| coding.table)
                    .unwrap_or(GeneticCode::DEFAULT);
                let code = self.code.map_or_else(|| GeneticCode::new(stated), Ok);
                let code = code.map_err(|cause| Error::at_line(&self.file, gene.line, cause))?;
                all.push(Placed { gene, contig, code }.settled(alignment, sequence));
            }
        }
        let named = some_of(&strangers, strangers.len());
        // Another isolate may have the very same plasmid.
        if all.len() < lost_genes {
            let own = reference
                .contigs
                .iter()
                .map(|&contig| &catalog.contigs[contig].name);
            return Err(foreign(format!(
                "it has {named}, and the reference {}",
                some_of(own, reference.contigs.len())
            )));
        }
        if !strangers.is_empty() {
            catalog.warn(format!(
                "{}: {} has no contig for {named}, whose genes are left out",
                self.file, reference.name
            ));
        }
        let open = Vec::from_iter(
            all.iter()
                .filter_map(|gene| gene.is_open(alignment, sequence)),
        );
        let broken = open.iter().filter(|&&is_open| !is_open).count();
        if 2 * broken > open.len() {
            return Err(Error::in_file(
                &self.file,
                format!(
                    "{broken} of {} coding sequences have stop codons inside; it annotates another sequence \
                 than the reference {}, or needs another --genetic-code",
                    open.len(),
                    reference.name
                ),
            ));
        }
        Ok(Genes {
            file: self.file,
            all,
        })
    }
}

/// Which of `contigs` is the record's: one with its bases, since annotation programs rename
/// contigs, or else the one with its name. The error says how that one differs.
fn find_contig(
    record: &Record,
    contigs: &[usize],
    alignment: &Alignment,
    sequence: &Sequence,
) -> std::result::Result<Option<usize>, String> {
    let all = &alignment.catalog.contigs;
    let first_difference = |contig: usize| {
        let own = sequence.spell(all[contig].offset..all[contig].offset + record.bases.len());
        (own.iter().zip(&record.bases)).position(|(&a, &b)| a != b && is_known(a) && is_known(b))
    };
    let has_bases = |&contig: &usize| {
        all[contig].length == record.bases.len() && first_difference(contig).is_none()
    };
    let has_name = |&contig: &usize| record.names.contains(&all[contig].name);
    // `gnl|centre|c1` is `c1`, and an accession may lack its version.
    let is_short_for = |short: &str, long: &str| {
        long.rsplit_once('.').is_some_and(|(stem, _)| stem == short)
            || long.split('|').skip(1).any(|part| part == short)
    };
    let has_like_name = |&contig: &usize| {
        let own = &all[contig].name;
        record
            .names
            .iter()
            .any(|name| is_short_for(name, own) || is_short_for(own, name))
    };
    let named =
        (contigs.iter().position(has_name)).or_else(|| contigs.iter().position(has_like_name));
    let identical = (named.filter(|&at| has_bases(&contigs[at])))
        .or_else(|| contigs.iter().position(has_bases));
    let (None, Some(at)) = (identical, named) else {
        return Ok(identical);
    };
    let contig = &all[contigs[at]];
    match record.length {
        Some(length) if length != contig.length => Err(format!(
            "its {} has {length} bases, not {}",
            contig.name, contig.length
        )),
        _ => match first_difference(contigs[at]) {
            Some(position) => Err(format!(
                "its {} differs at base {}",
                contig.name,
                position + 1
            )),
            None => Ok(named),
        },
    }
}

/// Cuts a part that runs past the end of a circle in two. None if one lies beyond the end.
fn wrap(parts: &[Part], length: usize) -> Option<Vec<Part>> {
    let mut wrapped = Vec::new();
    for &Part {
        ref positions,
        reverse,
    } in parts
    {
        if positions.start >= length || positions.len() > length {
            return None;
        }
        let mut pieces = [
            positions.start..positions.end.min(length),
            0..positions.end.saturating_sub(length),
        ];
        pieces.rotate_left(usize::from(reverse));
        let pieces = pieces.into_iter().filter(|piece| !piece.is_empty());
        wrapped.extend(pieces.map(|positions| Part { positions, reverse }));
    }
    Some(wrapped)
}

impl Placed {
    /// Parts at both ends of a contig lie across its origin, unless they are a whole gene in their
    /// order along it, as influenza's spliced genes are.
    fn settled(mut self, alignment: &Alignment, sequence: &Sequence) -> Self {
        let length = alignment.catalog.contigs[self.contig].length;
        let end = self.gene.parts.iter().map(|part| part.positions.end).max();
        let Some(other) = self
            .gene
            .across_origin
            .take()
            .filter(|_| end == Some(length))
        else {
            return self;
        };
        let bases = self.transcript(alignment, sequence);
        let protein = self.code.translate(&bases);
        let is_whole = self.gene.coding.is_some_and(|coding| coding.has_start)
            && self.code.starts_with_start(&bases)
            && protein.iter().position(|&next| next == STOP) == protein.len().checked_sub(1);
        if !is_whole {
            self.gene = *other;
        }
        self
    }

    /// The bases of its parts, as they are transcribed.
    pub(super) fn transcript(&self, alignment: &Alignment, sequence: &Sequence) -> Vec<u8> {
        let (offset, mut bases) = (alignment.catalog.contigs[self.contig].offset, Vec::new());
        for Part { positions, reverse } in &self.gene.parts {
            let start = bases.len();
            bases.extend(sequence.spell(offset + positions.start..offset + positions.end));
            if *reverse {
                reverse_complement(&mut bases[start..]);
            }
        }
        bases
    }

    /// Whether it reads through to its last codon. None if that would say nothing.
    fn is_open(&self, alignment: &Alignment, sequence: &Sequence) -> Option<bool> {
        let phase = self.gene.coding?.phase;
        let protein = self
            .code
            .translate(self.transcript(alignment, sequence).get(phase..)?);
        (protein.len() >= TELLING_CODONS).then(|| !protein[..protein.len() - 1].contains(&STOP))
    }
}

impl Genes {
    /// The genes with that name or identifier; if there is none, with that one in another case.
    pub fn named(&self, name: &str) -> Result<Vec<&Placed>> {
        let matching = |is_same: fn(&str, &str) -> bool| {
            Vec::from_iter(self.all.iter().filter(|Placed { gene, .. }| {
                [&gene.name, &gene.id]
                    .into_iter()
                    .chain(&gene.aliases)
                    .any(|own| is_same(own, name))
            }))
        };
        let tests: [fn(&str, &str) -> bool; 2] = [|a, b| a == b, str::eq_ignore_ascii_case];
        let mut found = tests.into_iter().map(matching);
        found.find(|genes| !genes.is_empty()).ok_or_else(|| {
            let names = Vec::from_iter(
                self.all
                    .iter()
                    .flat_map(|placed| [&*placed.gene.name, &*placed.gene.id]),
            );
            Error::in_file(
                &self.file,
                format!("no gene is named {name}; {}", suggestion(name, &names)),
            )
        })
    }
}
