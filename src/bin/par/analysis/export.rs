//! `par export`.

use super::Outcome;
use super::options::{Annotating, Files, Filtering};
use crate::destination::resolved;
use crate::failure::Failure;
use clap::{Args, ValueEnum};
use par_align::internals::export::{self, Export};
use par_align::internals::holds_genomes;
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct Arguments {
    /// What to write
    #[arg(long, value_name = "FORMAT")]
    to: Format,

    /// The share of genomes that makes core, for core, snps, fconst and core-xmfa [default: 1]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    core_fraction: Option<f64>,

    /// A genome's own file, or a folder of them, for the order of contigs and for Mauve to open
    #[arg(long, value_name = "PATH")]
    genome_files: Vec<PathBuf>,

    #[command(flatten)]
    filtering: Filtering,

    #[command(flatten)]
    annotating: Annotating,

    #[command(flatten)]
    files: Files,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// All blocks, for Mauve and Biopython
    Xmfa,
    /// Core blocks, for ClonalFrameML
    CoreXmfa,
    /// Every genome in the reference's coordinates, for Gubbins
    Fasta,
    /// The core columns, joined, as FASTA
    Core,
    /// The variable core columns, as FASTA
    Snps,
    /// The constant core columns' counts of A, C, G and T, for IQ-TREE's -fconst
    Fconst,
    /// SNPs and indels of all genomes, haploid, and with --annotation their effects
    Vcf,
    /// A variation graph whose paths spell the genomes
    Gfa,
    /// The alignment again, for a subset or another reference
    Maf,
    /// Each genome against the reference, with CIGAR strings
    Paf,
}

impl From<Format> for export::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Xmfa => Self::Xmfa,
            Format::CoreXmfa => Self::CoreXmfa,
            Format::Fasta => Self::Fasta,
            Format::Core => Self::Core,
            Format::Snps => Self::Snps,
            Format::Fconst => Self::Fconst,
            Format::Vcf => Self::Vcf,
            Format::Gfa => Self::Gfa,
            Format::Maf => Self::Maf,
            Format::Paf => Self::Paf,
        }
    }
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .parse()
        .ok()
        .filter(|&share| share > 0.0 && share <= 1.0);
    share.ok_or("give a number above 0 and at most 1, such as 0.95")
}

impl Arguments {
    pub(super) fn run(self) -> Outcome {
        let is_core = matches!(
            self.to,
            Format::Core | Format::Snps | Format::Fconst | Format::CoreXmfa
        );
        if self.core_fraction.is_some() && !is_core {
            return Err(Failure::new(
                "--core-fraction applies only to core, snps, fconst and core-xmfa",
            ));
        }
        let (masking, annotation) = (&self.filtering.masking, &self.annotating.annotation);
        if annotation.is_some() && self.to != Format::Vcf {
            return Err(Failure::new("--annotation applies only to vcf"));
        }
        // An earlier export may lie among the genomes, and be replaced.
        let in_folders = self.genome_files.iter().flat_map(|path| path.read_dir());
        let in_folders = in_folders.flatten().flatten().map(|entry| entry.path());
        let is_output = |path: &PathBuf| {
            let output = self.files.common.output.as_ref();
            output.is_some_and(|output| resolved(output) == resolved(path))
        };
        let endangered =
            Vec::from_iter(in_folders.filter(|path| is_output(path) && holds_genomes(path)));
        let others = masking
            .mask
            .iter()
            .chain(annotation)
            .chain(&self.genome_files)
            .chain(&endangered);
        self.files.convert(others, |source, session| {
            let export = Export {
                format: self.to.into(),
                reference: masking.reference.as_deref(),
                core_fraction: self.core_fraction.unwrap_or(1.0),
                genome_files: &self.genome_files,
                masks: masking.masks()?,
                filter: self.filtering.filter,
                annotation: self.annotating.read()?,
            };
            let exported = export.run(source, session)?;
            session.note_removed(&exported.removed);
            if let Some(counts) = exported.constant_sites {
                session.note(format_args!(
                    "par: constant sites for IQ-TREE: -fconst {counts}"
                ));
            }
            Ok(())
        })
    }
}
