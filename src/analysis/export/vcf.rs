//! Haploid multi-sample VCF 4.2: <https://samtools.github.io/hts-specs/VCFv4.2.pdf>.

use std::io::{self, Write};
use std::ops::Range;

use super::Alignment;
use super::projection::Projection;
use super::variants::{Indel, MISSING, Sample};
use crate::analysis::columns::{BASES, tiles};
use crate::analysis::labels::{respell, warn_of_changes};
use crate::formats::maf::Result;
use crate::formats::text::push_number;

pub fn write_vcf(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    let catalog = &alignment.catalog;
    let contigs = &catalog.genomes[alignment.reference()].contigs;
    let contigs = || contigs.iter().map(|&contig| &catalog.contigs[contig]);
    // Renaming it would part the VCF from its FASTA.
    if let Some(contig) = contigs().find(|contig| contig.name.contains([',', '<', '>', '"'])) {
        return Err(catalog.error(format!(
            "VCF forbids , < > and \" in a contig's name, as in {}; choose another --reference",
            contig.name
        )));
    }
    let names = Vec::from_iter(contigs().map(|contig| &*contig.name));
    // Its records would pass for comments.
    let chroms = respell(&names, |name| {
        name.strip_prefix('#')
            .map_or(name.into(), |rest| format!("_{rest}"))
    });
    warn_of_changes(&names, &chroms, alignment.warn);
    let reference = alignment.reference_sequence();
    let projection = Projection::new(alignment);
    let call = |&genome: &usize| Sample::call(alignment, &projection, &reference, genome);
    let samples: Vec<Sample> = alignment.order.iter().map(call).collect();
    let mut indels: Vec<(&Indel, usize)> = (samples.iter().enumerate())
        .flat_map(|(number, sample)| sample.indels.iter().map(move |indel| (indel, number)))
        .collect();
    indels.sort_unstable_by_key(|&(indel, _)| (site(indel), &indel.inserted));
    let mut indels = indels.chunk_by(|a, b| site(a.0) == site(b.0)).peekable();

    writeln!(out, "##fileformat=VCFv4.2\n##source=par")?;
    writeln!(
        out,
        "##reference={}",
        alignment.labels[alignment.reference()]
    )?;
    for (contig, chrom) in contigs().zip(&chroms) {
        writeln!(out, "##contig=<ID={},length={}>", chrom, contig.length)?;
    }
    writeln!(
        out,
        "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">"
    )?;
    write!(out, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT")?;
    for &genome in &alignment.order {
        write!(out, "\t{}", alignment.labels[genome])?;
    }
    writeln!(out)?;

    for (contig, chrom) in contigs().zip(&chroms) {
        let mut records = Records {
            reference: &reference,
            samples: &samples,
            contig: chrom,
            offset: contig.offset,
            line: Vec::new(),
            out,
        };
        for tile in tiles(contig.length) {
            let tile = contig.offset + tile.start..contig.offset + tile.end;
            for (position, varies) in tile.clone().zip(records.substituted(tile)) {
                // `bcftools consensus` needs a substitution before the indel anchored on it.
                if varies != 0 {
                    records.write_substitution(position)?;
                }
                while let Some(carriers) = indels.next_if(|next| site(next[0].0).0 == position) {
                    records.write_indel(carriers)?;
                }
            }
        }
    }
    Ok(())
}

/// The start and end of REF, and whether it starts with an anchor: the base before an indel that
/// would otherwise have an empty allele. Indels that agree in these share a record.
fn site(indel: &Indel) -> (usize, usize, bool) {
    let anchored = indel.deleted.is_empty() || indel.inserted.is_empty();
    (
        indel.deleted.start - usize::from(anchored),
        indel.deleted.end,
        anchored,
    )
}

/// Writes the records of one contig.
struct Records<'a> {
    reference: &'a [u8],
    samples: &'a [Sample],
    contig: &'a str,
    offset: usize,
    line: Vec<u8>,
    out: &'a mut dyn Write,
}

impl Records<'_> {
    /// For each of the positions, 1 if a sample has another base than the reference.
    fn substituted(&self, positions: Range<usize>) -> Vec<u8> {
        let mut marks = vec![0; positions.len()];
        for sample in self.samples {
            let calls = &sample.calls[positions.clone()];
            let facing = calls.iter().zip(&self.reference[positions.clone()]);
            for (mark, (&call, &base)) in marks.iter_mut().zip(facing) {
                *mark |= u8::from((call != base) & (call != MISSING));
            }
        }
        marks
    }

    fn write_substitution(&mut self, position: usize) -> io::Result<()> {
        let base = self.reference[position];
        let calls: Vec<u8> = self
            .samples
            .iter()
            .map(|sample| sample.calls[position])
            .collect();
        let mut genotypes = [b'.'; 256];
        genotypes[usize::from(base)] = b'0';
        let mut alternatives = Vec::new();
        for other in BASES
            .chunks(1)
            .filter(|other| other[0] != base && calls.contains(&other[0]))
        {
            alternatives.push(other);
            genotypes[usize::from(other[0])] = b'0' + alternatives.len() as u8;
        }
        self.start_line(position..position + 1, &[], &alternatives);
        let fields = calls
            .iter()
            .flat_map(|&call| [b'\t', genotypes[usize::from(call)]]);
        self.line.extend(fields);
        self.finish_line()
    }

    /// `carriers` has the indels of one site, sorted by allele, each with its sample.
    fn write_indel(&mut self, carriers: &[(&Indel, usize)]) -> io::Result<()> {
        let (start, end, _) = site(carriers[0].0);
        let deleted_start = carriers[0].0.deleted.start;
        let mut alternatives = Vec::new();
        let mut alleles = vec![0; self.samples.len()];
        for same in carriers.chunk_by(|a, b| a.0.inserted == b.0.inserted) {
            alternatives.push(same[0].0.inserted.as_slice());
            for &(_, sample) in same {
                alleles[sample] = alternatives.len();
            }
        }
        self.start_line(
            start..end,
            &self.reference[start..deleted_start],
            &alternatives,
        );
        for (sample, allele) in self.samples.iter().zip(alleles) {
            self.line.push(b'\t');
            match allele {
                0 if sample.runs_through(deleted_start - 1..end + 1) => self.line.push(b'0'),
                0 => self.line.push(b'.'),
                _ => push_number(&mut self.line, allele),
            }
        }
        self.finish_line()
    }

    fn start_line(&mut self, positions: Range<usize>, anchor: &[u8], alternatives: &[&[u8]]) {
        let line = &mut self.line;
        line.clear();
        line.extend_from_slice(self.contig.as_bytes());
        line.push(b'\t');
        push_number(line, positions.start - self.offset + 1);
        line.extend_from_slice(b"\t.\t");
        line.extend_from_slice(&self.reference[positions]);
        for (index, alternative) in alternatives.iter().enumerate() {
            line.push(if index == 0 { b'\t' } else { b',' });
            line.extend_from_slice(anchor);
            line.extend_from_slice(alternative);
        }
        line.extend_from_slice(b"\t.\tPASS\t.\tGT");
    }

    fn finish_line(&mut self) -> io::Result<()> {
        self.line.push(b'\n');
        self.out.write_all(&self.line)
    }
}
