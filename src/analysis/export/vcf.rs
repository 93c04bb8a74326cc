//! Haploid multi-sample VCF 4.2: <https://samtools.github.io/hts-specs/VCFv4.2.pdf>.

use std::io::{self, Write};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::records::Records;
use super::sample::{Sample, Standing};
use super::variants::{Indel, call};
use crate::analysis::alignment::Alignment;
use crate::analysis::columns::tiles;
use crate::analysis::filter::Screened;
use crate::analysis::genes::{ANN_HEADER, Annotation, Effects};
use crate::analysis::sequence::Sequence;
use crate::formats::Result;
use crate::formats::names::as_first_fields;
use crate::formats::spans::shifted;

/// So many genomes are called at once, before the indels that they share are stored once.
const BATCH: usize = 32;

pub(super) fn write_vcf(
    screened: &Screened,
    annotation: Option<Annotation>,
    out: &mut dyn Write,
) -> Result<()> {
    let alignment = &screened.alignment;
    let (catalog, chroms) = (&alignment.catalog, chroms(alignment)?);
    let reference = Sequence::of_reference(alignment);
    if reference.letters.len() > u32::MAX as usize {
        return Err(catalog.error("the reference is too long for a VCF: the limit is 4 Gbp"));
    }
    let genes =
        (annotation.map(|annotation| annotation.place(alignment, &reference))).transpose()?;
    let (samples, indels) = call_all(screened, &reference);
    let mut indels = indels.chunk_by(|a, b| a.0.site() == b.0.site()).peekable();
    let mut standings = vec![Standing::default(); samples.len()];
    write_header(screened, &chroms, genes.is_some(), out)?;
    catalog
        .progress
        .stage("writing", reference.letters.len() as u64);
    for (&number, chrom) in catalog.genomes[alignment.reference]
        .contigs
        .iter()
        .zip(&chroms)
    {
        let contig = &catalog.contigs[number];
        let mut records = Records {
            reference: &reference,
            samples: &samples,
            standings: &mut standings,
            effects: (genes.as_ref())
                .and_then(|genes| Effects::new(genes, number, alignment, &reference)),
            chrom,
            offset: contig.offset,
            out,
        };
        let indexes = reference.indexes(&shifted(&(0..contig.length), contig.offset));
        for tile in tiles(indexes.len()).map(|tile| shifted(&tile, indexes.start)) {
            let columns = records.columns(tile.clone());
            for column in columns.iter().map(Some).chain([None]) {
                // `bcftools consensus` needs a substitution before the indel anchored on it.
                let end = column.map_or(tile.end, |column| column.index);
                while let Some(site) = indels.next_if(|site| site[0].0.site().0 < end) {
                    records.write_indel(site)?;
                }
                column.map_or(Ok(()), |column| records.write_substitution(column))?;
            }
            catalog.progress.advance(tile.len() as u64);
        }
    }
    Ok(())
}

/// The names of the reference's contigs, as `CHROM` has them.
fn chroms(alignment: &Alignment) -> Result<Vec<String>> {
    let catalog = &alignment.catalog;
    let contigs = &catalog.genomes[alignment.reference].contigs;
    let names = Vec::from_iter(contigs.iter().map(|&contig| &*catalog.contigs[contig].name));
    // Renaming it would part the VCF from its FASTA.
    if let Some(name) = names
        .iter()
        .find(|name| name.contains([',', '<', '>', '"']))
    {
        return Err(catalog.error(format!(
            "VCF forbids , < > and \" in a contig's name, as in {name}; choose another --reference"
        )));
    }
    Ok(as_first_fields(&names, catalog.progress))
}

/// The samples in the order of the output, and the indels by site and allele with their samples.
fn call_all(screened: &Screened, reference: &Sequence) -> (Vec<Sample>, Vec<(Indel, Vec<u32>)>) {
    let (order, progress) = (
        screened.alignment.order(),
        screened.alignment.catalog.progress,
    );
    let (mut samples, mut carriers) = (Vec::new(), FxHashMap::<Indel, Vec<u32>>::default());
    progress.stage("calling variants", order.len() as u64);
    for batch in order.chunks(BATCH) {
        let called: Vec<_> = batch
            .par_iter()
            .map(|&genome| call(screened, reference, genome))
            .collect();
        for (sample, indels) in called {
            for indel in indels {
                carriers
                    .entry(indel)
                    .or_default()
                    .push(samples.len() as u32);
            }
            samples.push(sample);
        }
        progress.advance(batch.len() as u64);
    }
    let mut indels = Vec::from_iter(carriers);
    indels.sort_unstable_by(|(a, _), (b, _)| (a.site(), &a.inserted).cmp(&(b.site(), &b.inserted)));
    (samples, indels)
}

fn write_header(
    screened: &Screened,
    chroms: &[String],
    is_annotated: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let alignment = &screened.alignment;
    let (catalog, labels) = (&alignment.catalog, alignment.catalog.labels());
    writeln!(out, "##fileformat=VCFv4.2\n##source=par")?;
    writeln!(out, "##reference={}", labels[alignment.reference])?;
    for (&contig, chrom) in catalog.genomes[alignment.reference]
        .contigs
        .iter()
        .zip(chroms)
    {
        writeln!(
            out,
            "##contig=<ID={chrom},length={}>",
            catalog.contigs[contig].length
        )?;
    }
    for (name, place) in screened.removed.applied().map(|(rule, _)| rule.words()) {
        writeln!(out, "##FILTER=<ID={name},Description=\"A base {place}\">")?;
    }
    if is_annotated {
        writeln!(out, "{ANN_HEADER}")?;
    }
    writeln!(
        out,
        "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">"
    )?;
    if !screened.removed.is_empty() {
        writeln!(
            out,
            "##FORMAT=<ID=FT,Number=1,Type=String,Description=\"The rule that struck the call\">"
        )?;
    }
    write!(out, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT")?;
    for genome in alignment.order() {
        write!(out, "\t{}", labels[genome])?;
    }
    writeln!(out)
}
