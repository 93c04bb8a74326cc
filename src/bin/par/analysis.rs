//! The subcommands that read an alignment: their options, and their runs from MAF to output.

use super::console::tell;
use super::destination::Destination;
use super::failure::Failure;
use super::threads::start_threads;
use clap::{Args, Subcommand, ValueEnum};
use par_align::internals::export::{self, Alignment, Core, Sites};
use par_align::internals::{
    Comparison, Distances, Layout, Measure, Reader, Report, RowNames, Stats,
};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Subcommand)]
pub(super) enum Command {
    /// Convert an alignment to XMFA, FASTA, VCF or GFA
    #[command(after_help = "Examples:
  par export --to vcf aln.maf -o variants.vcf
  par export --to fasta --reference K12 aln.maf -o whole.fa
  par export --to snps --core-fraction 0.95 aln.maf -o snps.fa")]
    Export(ExportArguments),

    /// Count blocks, core columns, identity, and each genome's aligned bases
    #[command(after_help = "Examples:
  par stats aln.maf
  par *.fa | par stats --json -")]
    Stats {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        layout: LayoutArguments,
    },

    /// Score one alignment against another: precision, recall and F1 of aligned pairs
    #[command(after_help = "Example:
  par compare refs3.maf single.maf")]
    Compare {
        /// The MAF that is taken as right
        truth: PathBuf,
        /// The MAF to score
        test: PathBuf,
        #[command(flatten)]
        layout: LayoutArguments,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        output: Output,
    },

    /// Write a PHYLIP matrix of Jukes-Cantor distances or SNP counts
    #[command(after_help = "Examples:
  par dist aln.maf -o distances.phy
  par dist --snps aln.maf")]
    Dist {
        /// Count differing bases instead
        #[arg(long)]
        snps: bool,
        #[command(flatten)]
        files: Files,
    },

    /// Write a neighbour-joining tree in Newick format
    #[command(after_help = "Examples:
  par tree aln.maf -o tree.nwk
  par tree --bootstrap 100 aln.maf")]
    Tree {
        /// Label each branch with the percentage of N replicates that have it
        #[arg(long, value_name = "N", default_value_t = 0)]
        bootstrap: u32,
        /// Seed of the replicates
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
        /// Threads for the replicates; 0 uses all cores
        #[arg(short = 'c', long, value_name = "N", default_value_t = 0)]
        #[arg(value_parser = clap::value_parser!(u16).range(..=4096))]
        threads: u16,
        #[command(flatten)]
        files: Files,
    },

    /// Draw synteny, core shares, tree and distances on one self-contained HTML page
    #[command(after_help = "Example:
  par report aln.maf -o report.html")]
    Report {
        /// The genome that colours the synteny view [default: that of the first row]
        #[arg(short, long, value_name = "NAME")]
        reference: Option<String>,
        #[command(flatten)]
        files: Files,
    },
}

#[derive(Args)]
pub(super) struct ExportArguments {
    /// What to write
    #[arg(long, value_name = "FORMAT")]
    to: Format,

    /// The genome that gives coordinates, order and strand [default: that of the first row]
    #[arg(short, long, value_name = "NAME")]
    reference: Option<String>,

    /// The share of genomes that makes core, for core, snps, fconst and core-xmfa [default: 1]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    core_fraction: Option<f64>,

    /// A genome's own file, or a folder of them, for the order of contigs and for Mauve to open
    #[arg(long, value_name = "PATH")]
    genome_files: Vec<PathBuf>,

    #[command(flatten)]
    files: Files,
}

#[derive(Clone, Copy, ValueEnum)]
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
    /// SNPs and indels of all genomes, haploid
    Vcf,
    /// A variation graph whose paths spell the genomes
    Gfa,
}

#[derive(Args)]
pub(super) struct Files {
    /// The alignment, plain or compressed, or - for standard input
    maf: PathBuf,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
pub(super) struct Reading {
    /// Where the genome ends in another aligner's row names [default: guessed]
    #[arg(long, value_name = "RULE")]
    row_names: Option<Cut>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Cut {
    /// genome.contig, as par writes them
    FirstDot,
    /// sample.haplotype.contig, or accession.version.contig
    SecondDot,
    /// Dots in the genome's name, but none in the contig's
    LastDot,
    /// Each name is a genome of one contig
    Whole,
}

#[derive(Args)]
pub(super) struct Output {
    /// Write to FILE, compressed if it ends in .gz [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Args)]
#[group(multiple = false)]
pub(super) struct LayoutArguments {
    /// Write all figures as JSON
    #[arg(long)]
    json: bool,

    /// Write a line of tab-separated figures for each genome
    #[arg(long)]
    tsv: bool,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .parse()
        .ok()
        .filter(|&share| share > 0.0 && share <= 1.0);
    share.ok_or("give a number above 0 and at most 1, such as 0.95")
}

impl LayoutArguments {
    fn layout(&self) -> Layout {
        match (self.json, self.tsv) {
            (true, _) => Layout::Json,
            (_, true) => Layout::Tsv,
            _ => Layout::Table,
        }
    }
}

type Outcome = Result<(), Failure>;

impl Output {
    fn write(&self, inputs: &[&PathBuf], work: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
        let mut destination = Destination::create(self.output.as_deref(), inputs)?;
        work(&mut destination)?;
        destination.finish()
    }
}

impl Files {
    fn convert(&self, work: impl FnOnce(Reader, &mut dyn Write) -> Outcome) -> Outcome {
        self.output
            .write(&[&self.maf], |out| work(self.reading.open(&self.maf)?, out))
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

impl Reading {
    fn open(&self, path: &Path) -> Result<Reader, Failure> {
        let name = match is_standard_input(path) {
            true => "standard input".into(),
            false => path.display().to_string(),
        };
        Ok(Reader::new(
            Box::new(par_align::open_text(path)?),
            name,
            self.row_names.map(|cut| match cut {
                Cut::FirstDot => RowNames::FirstDot,
                Cut::SecondDot => RowNames::SecondDot,
                Cut::LastDot => RowNames::LastDot,
                Cut::Whole => RowNames::Whole,
            }),
            warn,
        ))
    }
}

fn warn(message: String) {
    tell(format_args!("par: warning: {message}"));
}

pub(super) fn run(command: Command) -> Outcome {
    match command {
        Command::Export(arguments) => export(&arguments),
        Command::Stats { files, layout } => {
            files.convert(|maf, out| Ok(Stats::read(maf)?.write(layout.layout(), out)?))
        }
        Command::Compare {
            truth,
            test,
            layout,
            reading,
            output,
        } => {
            if is_standard_input(&truth) && is_standard_input(&test) {
                return Err(Failure::new(
                    "only one of the two alignments can be standard input",
                ));
            }
            output.write(&[&truth, &test], |out| {
                let comparison =
                    Comparison::read(reading.open(&truth)?, reading.open(&test)?, warn)?;
                Ok(comparison.write(layout.layout(), out)?)
            })
        }
        Command::Dist { snps, files } => {
            let measure = if snps {
                Measure::Snps
            } else {
                Measure::JukesCantor
            };
            files.convert(|maf, out| Ok(Distances::read(maf)?.write_matrix(measure, warn, out)?))
        }
        Command::Tree {
            bootstrap,
            seed,
            threads,
            files,
        } => {
            start_threads(threads.into())?;
            files.convert(|maf, out| {
                Ok(Distances::read(maf)?.write_tree(bootstrap, seed, warn, out)?)
            })
        }
        Command::Report { reference, files } => {
            files.convert(|maf, out| Ok(Report::read(maf, reference.as_deref(), warn)?.write(out)?))
        }
    }
}

fn export(arguments: &ExportArguments) -> Outcome {
    if arguments.core_fraction.is_some()
        && matches!(
            arguments.to,
            Format::Xmfa | Format::Fasta | Format::Vcf | Format::Gfa
        )
    {
        return Err(Failure::new(
            "--core-fraction applies only to core, snps, fconst and core-xmfa",
        ));
    }
    let fraction = arguments.core_fraction.unwrap_or(1.0);
    arguments.files.convert(|maf, out| {
        let alignment = Alignment::read(
            maf,
            arguments.reference.as_deref(),
            &arguments.genome_files,
            warn,
        )?;
        let core = |sites| Core::find(&alignment, fraction, sites);
        match arguments.to {
            Format::Xmfa => export::write_xmfa(&alignment, out)?,
            Format::CoreXmfa => export::write_core_xmfa(&alignment, fraction, out)?,
            Format::Fasta => export::write_fasta(&alignment, out)?,
            Format::Core => core(Sites::All)?.write_fasta(out)?,
            Format::Snps => {
                let snps = core(Sites::Variable)?;
                snps.write_fasta(out)?;
                tell(format_args!(
                    "par: constant sites for IQ-TREE: -fconst {}",
                    snps.constant_sites()
                ));
            }
            Format::Fconst => writeln!(out, "{}", core(Sites::Variable)?.constant_sites())?,
            Format::Vcf => export::write_vcf(&alignment, out)?,
            Format::Gfa => export::write_gfa(&alignment, out)?,
        }
        Ok(())
    })
}
