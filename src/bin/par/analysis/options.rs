//! The options that several subcommands have.

use crate::failure::Failure;
use clap::{Args, ValueEnum};
use par_align::internals::{Annotation, GeneticCode, Mask, RowNames, Screened, Source};
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Common {
    /// Use only these genomes: names with commas between them, or a file with one on each line
    #[arg(long, value_name = "NAMES")]
    pub genomes: Vec<String>,

    /// Leave out these genomes, given likewise
    #[arg(long, value_name = "NAMES")]
    pub exclude: Vec<String>,

    /// Where the genome ends in another aligner's row names [default: guessed]
    #[arg(long, value_name = "RULE")]
    pub row_names: Option<Cut>,

    /// Threads; 0 uses all cores
    #[arg(short = 'c', long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=4096))]
    pub threads: u16,

    /// Write to FILE, compressed if its ending says so, as .gz does [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Print no progress and no summary; warnings and errors remain
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args)]
pub(super) struct Files {
    /// The alignment, plain or compressed, or - for standard input
    pub maf: PathBuf,

    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Cut {
    /// genome.contig, as par writes them
    FirstDot,
    /// sample.haplotype.contig, or accession.version.contig
    SecondDot,
    /// Dots in the genome's name, but none in the contig's
    LastDot,
    /// Each name is a genome of one contig
    Whole,
}

impl From<Cut> for RowNames {
    fn from(cut: Cut) -> Self {
        match cut {
            Cut::FirstDot => Self::FirstDot,
            Cut::SecondDot => Self::SecondDot,
            Cut::LastDot => Self::LastDot,
            Cut::Whole => Self::Whole,
        }
    }
}

#[derive(Args)]
pub(super) struct Masking {
    /// The genome that gives coordinates [default: that of the first row]
    #[arg(short, long, value_name = "NAME")]
    pub reference: Option<String>,

    /// Leave out these stretches of the reference in every genome: BED, or GFF such as Gubbins'
    #[arg(long, value_name = "FILE")]
    pub mask: Vec<PathBuf>,
}

impl Masking {
    pub fn masks(&self) -> Result<Vec<Mask>, Failure> {
        self.mask.iter().map(|path| Ok(Mask::read(path)?)).collect()
    }

    pub fn screen(&self, source: Source) -> Result<Screened, Failure> {
        Ok(Screened::read(
            source,
            self.reference.as_deref(),
            &self.masks()?,
        )?)
    }
}

#[derive(Args)]
pub(super) struct Filtering {
    /// Leave out doubtful bases: at contig ends, by runs of N, in unresolved repeats, beside indels
    /// and in dense clusters
    #[arg(long)]
    pub filter: bool,

    #[command(flatten)]
    pub masking: Masking,
}

#[derive(Args)]
pub(super) struct Annotating {
    /// The reference's genes, as GFF3, GenBank or EMBL
    #[arg(long, value_name = "FILE")]
    pub annotation: Option<PathBuf>,

    /// NCBI's number of the genetic code [default: as the annotation states, or else 11]
    #[arg(long, value_name = "N", requires = "annotation", value_parser = genetic_code)]
    genetic_code: Option<GeneticCode>,
}

impl Annotating {
    pub fn read(&self) -> Result<Option<Annotation>, Failure> {
        let path = self.annotation.as_ref();
        Ok(path
            .map(|path| Annotation::read(path, self.genetic_code))
            .transpose()?)
    }
}

fn genetic_code(text: &str) -> Result<GeneticCode, String> {
    GeneticCode::new(
        text.parse()
            .map_err(|_| "give NCBI's number of the code, such as 4")?,
    )
}
