//! A variant's `ANN` field, as Cingolani and others specify it for SnpEff:
//! <https://pcingola.github.io/SnpEff/snpeff/inputoutput/>.

use std::ops::Range;

use super::annotation::{Genes, Placed};
use super::protein::{Consequence, Edit, Impact, consequence};
use crate::analysis::alignment::Alignment;
use crate::analysis::sequence::Sequence;
use crate::formats::features::Gene;
use crate::formats::names::in_ascii;
use crate::sequence::kernels::reverse_complement;

pub(crate) const ANN_HEADER: &str = "##INFO=<ID=ANN,Number=.,Type=String,Description=\"Functional \
    annotations: 'Allele | Annotation | Annotation_Impact | Gene_Name | Gene_ID | Feature_Type | \
    Feature_ID | Transcript_BioType | Rank | HGVS.c | HGVS.p | cDNA.pos / cDNA.length | \
    CDS.pos / CDS.length | AA.pos / AA.length | Distance | ERRORS / WARNINGS / INFO' \">";

pub(crate) struct Variant<'a> {
    /// As the record has it.
    pub allele: &'a [u8],
    /// Positions on the contig.
    pub deleted: Range<usize>,
    pub inserted: &'a [u8],
}

/// The genes of one contig.
pub(crate) struct Effects<'a> {
    /// By start.
    spans: Vec<Span>,
    /// Each with its transcript.
    genes: Vec<(&'a Placed, Vec<u8>)>,
    sequence: &'a Sequence,
    offset: usize,
    length: usize,
}

/// A part of a gene, or an intron.
struct Span {
    positions: Range<usize>,
    gene: usize,
    is_intron: bool,
    /// Of this span and all before it, the one that ends last.
    farthest: usize,
}

impl<'a> Effects<'a> {
    /// None if the annotation has no gene there.
    pub fn new(
        genes: &'a Genes,
        contig: usize,
        alignment: &Alignment,
        sequence: &'a Sequence,
    ) -> Option<Self> {
        let own = genes.all.iter().filter(|placed| placed.contig == contig);
        let genes =
            Vec::from_iter(own.map(|placed| (placed, placed.transcript(alignment, sequence))));
        let mut spans = Vec::new();
        for (gene, (placed, _)) in genes.iter().enumerate() {
            let parts = &placed.gene.parts;
            let introns = parts.windows(2).map(|pair| match pair[0].reverse {
                true => pair[1].positions.end..pair[0].positions.start,
                false => pair[0].positions.end..pair[1].positions.start,
            });
            let all = parts
                .iter()
                .map(|part| part.positions.clone())
                .chain(introns)
                .enumerate();
            spans.extend(
                all.filter(|(_, span)| !span.is_empty())
                    .map(|(number, positions)| Span {
                        positions,
                        gene,
                        is_intron: number >= parts.len(),
                        farthest: 0,
                    }),
            );
        }
        spans.sort_by_key(|span| span.positions.start);
        for at in 1..spans.len() {
            let earlier = spans[at - 1].farthest;
            spans[at].farthest = if spans[earlier].positions.end > spans[at].positions.end {
                earlier
            } else {
                at
            };
        }
        let contig = &alignment.catalog.contigs[contig];
        (!genes.is_empty()).then_some(Self {
            spans,
            genes,
            sequence,
            offset: contig.offset,
            length: contig.length,
        })
    }

    /// The `ANN` of a record's alleles, the gravest effect first.
    pub fn describe(&self, variants: &[Variant]) -> String {
        let mut effects = Vec::from_iter(variants.iter().flat_map(|variant| self.of(variant)));
        effects.sort_by_key(|(impact, _)| *impact);
        Vec::from_iter(effects.into_iter().map(|(_, text)| text)).join(",")
    }

    fn base(&self, position: usize) -> u8 {
        self.sequence.letters[self.sequence.index(self.offset + position)]
    }

    /// How many spans start before a position.
    fn spans_before(&self, position: usize) -> usize {
        (self.spans).partition_point(|span| span.positions.start < position)
    }

    fn spans_at(&self, &Range { start, end }: &Range<usize>) -> impl Iterator<Item = &Span> {
        let earlier = self.spans[..self.spans_before(end)].iter().rev();
        earlier
            .take_while(move |span| self.spans[span.farthest].positions.end > start)
            .filter(move |span| span.positions.end > start)
    }

    /// Of an indel's equal places, from the given one on, the first that touches the fewest genes:
    /// a gene that ends in a run of A is intact if the run beyond it can give up the base.
    fn mildest_place(&self, variant: &Variant) -> Edit {
        let touched = |edit: &Edit| {
            self.spans_at(&edit.deleted)
                .filter(|span| !span.is_intron)
                .count()
        };
        let mut edit = Edit {
            deleted: variant.deleted.clone(),
            inserted: variant.inserted.into(),
        };
        let mut best = (touched(&edit), edit.clone());
        while best.0 > 0 && edit.deleted.end < self.length && edit.step_on(|at| self.base(at)) {
            if touched(&edit) < best.0 {
                best = (touched(&edit), edit.clone());
            }
        }
        best.1
    }

    fn of(&self, variant: &Variant) -> Vec<(Impact, String)> {
        let Edit { deleted, inserted } = self.mildest_place(variant);
        let (earlier, later) = self.spans.split_at(self.spans_before(deleted.end));
        let variant = &Variant {
            deleted,
            inserted: &inserted,
            ..*variant
        };
        let mut hit = Vec::from_iter(self.spans_at(&variant.deleted).map(|span| span.gene));
        hit.sort_unstable();
        hit.dedup();
        if hit.is_empty() {
            let gene = |span: &Span| &self.genes[span.gene].0.gene;
            let flanks = [
                earlier.last().map(|span| gene(&self.spans[span.farthest])),
                later.first().map(gene),
            ];
            return vec![(Impact::Modifier, self.between_genes(variant, flanks))];
        }
        hit.into_iter()
            .map(|gene| self.in_gene(variant, gene))
            .collect()
    }

    fn between_genes(&self, variant: &Variant, flanks: [Option<&Gene>; 2]) -> String {
        let joined = |field: fn(&Gene) -> &str| {
            let [left, right] = flanks.map(|gene| gene.map(|gene| escape(field(gene))));
            format!(
                "{}-{}",
                left.as_deref().unwrap_or("CHR_START"),
                right.as_deref().unwrap_or("CHR_END")
            )
        };
        let (names, ids) = (joined(|gene| &gene.name), joined(|gene| &gene.id));
        let edit = Edit {
            deleted: variant.deleted.clone(),
            inserted: variant.inserted.into(),
        };
        let change = notation(&edit, |position| self.base(position));
        let allele = String::from_utf8_lossy(variant.allele);
        format!(
            "{allele}|intergenic_region|MODIFIER|{names}|{ids}|intergenic_region|{ids}|||n.{change}||||||"
        )
    }

    fn in_gene(&self, variant: &Variant, gene: usize) -> (Impact, String) {
        let (Placed { gene, code, .. }, transcript) = &self.genes[gene];
        let (mut rank, mut change, mut places) =
            (String::new(), String::new(), [const { String::new() }; 3]);
        let found = match edit_in(gene, transcript, variant) {
            None => Consequence::plain("intron_variant", Impact::Modifier),
            Some((_, edit)) if edit.deleted.len() == transcript.len() => {
                Consequence::plain("transcript_ablation", Impact::High)
            }
            Some((part, Edit { deleted, inserted })) => {
                let (edit, place) = (Edit { deleted, inserted }, |at: usize, length: usize| {
                    format!("{}/{length}", at + 1)
                });
                let prefix = if gene.coding.is_some() { 'c' } else { 'n' };
                rank = place(part, gene.parts.len());
                change = format!("{prefix}.{}", notation(&edit, |at| transcript[at]));
                places[0] = place(edit.deleted.start, transcript.len());
                match gene.coding {
                    None => {
                        Consequence::plain("non_coding_transcript_exon_variant", Impact::Modifier)
                    }
                    Some(coding) if edit.deleted.start < coding.phase => {
                        Consequence::plain("coding_sequence_variant", Impact::Modifier)
                    }
                    Some(coding) => {
                        let (bases, deleted) = (
                            &transcript[coding.phase..],
                            edit.deleted.start - coding.phase..edit.deleted.end - coding.phase,
                        );
                        let found =
                            consequence(bases, coding.has_start, code, &Edit { deleted, ..edit });
                        places[1] = places[0].clone();
                        let amino_acids = (bases.len() / 3).saturating_sub(1);
                        places[2] = found
                            .codon
                            .map_or(String::new(), |codon| place(codon, amino_acids));
                        found
                    }
                }
            }
        };
        let (allele, id) = (String::from_utf8_lossy(variant.allele), escape(&gene.id));
        let impact = format!("{:?}", found.impact).to_uppercase();
        let fields = [
            &*allele,
            found.term,
            &impact,
            &escape(&gene.name),
            &id,
            "transcript",
            &id,
            &escape(&gene.biotype),
            &rank,
            &change,
            &found.change,
            &places[0],
            &places[1],
            &places[2],
            "",
            "",
        ];
        (found.impact, fields.join("|"))
    }
}

/// The first of a gene's parts that a variant touches, and the variant along the transcript, moved
/// to its 3' end as HGVS asks. None in an intron.
fn edit_in(gene: &Gene, transcript: &[u8], variant: &Variant) -> Option<(usize, Edit)> {
    let (mut found, mut passed) = (None::<(usize, Edit)>, 0);
    for (number, part) in gene.parts.iter().enumerate() {
        let (own, deleted) = (&part.positions, &variant.deleted);
        if deleted.start < own.end && own.start < deleted.end {
            let (start, end) = (deleted.start.max(own.start), deleted.end.min(own.end));
            let first = passed
                + if part.reverse {
                    own.end - end
                } else {
                    start - own.start
                };
            let mut inserted = variant.inserted.to_vec();
            if part.reverse {
                reverse_complement(&mut inserted);
            }
            let (_, edit) = found.get_or_insert((
                number,
                Edit {
                    deleted: first..first,
                    inserted,
                },
            ));
            // A base that ribosomal slippage reads twice counts where it is read first.
            if edit.deleted.end == first {
                edit.deleted.end += end - start;
            }
        }
        passed += own.len();
    }
    let (_, edit) = found.as_mut()?;
    while edit.deleted.end + 1 < transcript.len() && edit.step_on(|at| transcript[at]) {}
    found
}

/// An edit in HGVS notation, of a sequence whose letters `base` gives.
fn notation(Edit { deleted, inserted }: &Edit, base: impl Fn(usize) -> u8) -> String {
    let (first, last, inserted) = (
        deleted.start + 1,
        deleted.end,
        String::from_utf8_lossy(inserted),
    );
    let replacement = if inserted.is_empty() {
        String::new()
    } else {
        format!("ins{inserted}")
    };
    match (deleted.len(), inserted.len()) {
        (1, 1) => format!("{first}{}>{inserted}", char::from(base(deleted.start))),
        (0, _) => format!("{last}_{first}{replacement}"),
        (1, _) => format!("{first}del{replacement}"),
        _ => format!("{first}_{last}del{replacement}"),
    }
}

/// The field's separators cannot be part of a name.
fn escape(name: &str) -> String {
    in_ascii(name).replace([',', ';', '=', '|'], "_")
}
