//! `par export`: the alignment in the formats that other programs read.

mod core;
mod fasta;
mod genome_files;
mod gfa;
mod graph;
pub(super) mod maf;
mod paf;
mod records;
mod sample;
mod variants;
mod vcf;
mod xmfa;

use std::io::Write;
use std::path::PathBuf;

use self::core::{Core, Sites};
use super::filter::{Mask, Removed, Screened};
use super::genes::Annotation;
use super::source::Source;
use crate::formats::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Xmfa,
    CoreXmfa,
    Fasta,
    Core,
    Snps,
    Fconst,
    Vcf,
    Gfa,
    Maf,
    Paf,
}

pub struct Export<'a> {
    pub format: Format,
    pub reference: Option<&'a str>,
    /// The share of the genomes that makes core.
    pub core_fraction: f64,
    pub genome_files: &'a [PathBuf],
    pub masks: Vec<Mask>,
    pub filter: bool,
    pub annotation: Option<Annotation>,
}

/// What the user should know of a finished export.
pub struct Exported {
    pub removed: Removed,
    /// Those that go with a file of SNPs.
    pub constant_sites: Option<String>,
}

impl Export<'_> {
    pub fn run(self, source: Source, out: &mut dyn Write) -> Result<Exported> {
        let mut files = genome_files::Files::default();
        let mut screened = Screened::read_with(source, self.reference, &self.masks, |alignment| {
            files = genome_files::find(&mut alignment.catalog, self.genome_files)?;
            Ok(())
        })?;
        if matches!(self.format, Format::Fasta | Format::Vcf | Format::Paf) {
            screened.require_reference(self.reference.is_some())?;
        }
        screened.alignment.follow_reference();
        if self.filter {
            screened.doubt_assemblies();
            screened.doubt_snps();
        }
        // A VCF keeps the struck bases, and says which rule struck them.
        if self.format != Format::Vcf {
            screened.blank();
        }
        let (alignment, fraction) = (&screened.alignment, self.core_fraction);
        let mut constant_sites = None;
        match self.format {
            Format::Xmfa => xmfa::write_xmfa(alignment, &files, out)?,
            Format::CoreXmfa => xmfa::write_core_xmfa(alignment, fraction, out)?,
            Format::Fasta => fasta::write_fasta(alignment, out)?,
            Format::Core => Core::find(alignment, fraction, Sites::All)?.write_fasta(out)?,
            Format::Snps => {
                let snps = Core::find(alignment, fraction, Sites::Variable)?;
                snps.write_fasta(out)?;
                constant_sites = Some(snps.constant_sites());
            }
            Format::Fconst => writeln!(
                out,
                "{}",
                Core::find(alignment, fraction, Sites::Variable)?.constant_sites()
            )?,
            Format::Vcf => vcf::write_vcf(&screened, self.annotation, out)?,
            Format::Gfa => gfa::write_gfa(alignment, out)?,
            Format::Maf => maf::write_maf(alignment, out)?,
            Format::Paf => paf::write_paf(alignment, out)?,
        }
        Ok(Exported {
            removed: screened.removed,
            constant_sites,
        })
    }
}
