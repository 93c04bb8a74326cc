//! Times and scores `par` and its installed peers on whole genomes; see docs/benchmarks.md.

mod aligners;
mod chart;
mod dataset;
mod growing;
mod large;
mod measure;
mod points;
#[path = "../../tests/support/simulate.rs"]
mod simulate;
mod snp_callers;
mod snps;
mod studies;
mod table;
mod xmfa;

use clap::{Parser, ValueEnum};
use dataset::{Dataset, Model};
use std::path::PathBuf;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Times and scores par, and whichever of its peers are installed.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench genomes --")]
struct Arguments {
    /// A folder with a file for each genome. Without it, genomes are simulated.
    #[arg(conflicts_with = "simulate")]
    folder: Option<PathBuf>,
    /// The true alignment of the folder's genomes.
    #[arg(
        long,
        value_name = "MAF",
        requires = "folder",
        conflicts_with = "study"
    )]
    truth: Option<PathBuf>,
    /// What to simulate.
    #[arg(long, value_name = "MODEL", default_value = "genus")]
    simulate: Model,
    /// Run a study instead of printing the table of one set. Only `snps` and `growing` take a folder.
    #[arg(long, conflicts_with_all = ["simulate", "threads"])]
    study: Option<Study>,
    /// Run only these parts.
    #[arg(long, value_name = "PARTS", value_delimiter = ',')]
    only: Vec<Part>,
    /// Give the median of this many runs. Parsnp and progressiveMauve run once.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Run each aligner with each of these numbers of threads.
    #[arg(long, default_value = "1", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    threads: Vec<u32>,
    /// Stop a run after this many seconds; 0 is never.
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    limit: u32,
    /// Where a study keeps its points and its plot.
    #[arg(long, value_name = "FOLDER", default_value = "docs/benchmarks")]
    plots: PathBuf,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// par with its default options.
    Default,
    /// Single-reference mode.
    Single,
    /// The other settings of --refs, with and without leftovers.
    Refs,
    /// Every subcommand, on the default alignment.
    Subcommands,
    Phylonium,
    Parsnp,
    Mauve,
    /// MUMmer's dnadiff, in the study of SNPs.
    Dnadiff,
    /// SKA2, in the study of SNPs.
    Ska,
    /// All but the adding of one genome, in the study of growing.
    Merges,
}

#[derive(Clone, Copy, ValueEnum)]
enum Study {
    /// Plot accuracy against divergence.
    Divergence,
    /// Plot accuracy against the number of divergent genomes.
    Cohort,
    /// Plot accuracy and time against --refs.
    Refs,
    /// Plot time and memory against the number of genomes.
    Scaling,
    /// Print the spread of F1 over all choices of the first reference.
    Bias,
    /// Print the errors in SNP counts between close relatives, which are added to the genomes.
    Snps,
    /// Print what add and merge cost and give.
    Growing,
    /// Align 5,000 genomes of 2 Mb and export their VCF, in about 25 GB of disk.
    Large,
}

impl Arguments {
    fn wants(&self, part: Part) -> bool {
        self.only.is_empty() || self.only.contains(&part)
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    match (arguments.study, &arguments.folder) {
        (Some(Study::Snps), _) => snps::study(arguments),
        (Some(Study::Growing), _) => growing::study(arguments),
        (Some(_), Some(_)) => Err("only the studies snps and growing take a folder".into()),
        (Some(Study::Divergence), None) => studies::divergence(arguments),
        (Some(Study::Cohort), None) => studies::cohort(arguments),
        (Some(Study::Refs), None) => studies::references(arguments),
        (Some(Study::Scaling), None) => studies::scaling(arguments),
        (Some(Study::Large), None) => large::study(arguments),
        (Some(Study::Bias), None) => studies::bias(arguments),
        (None, Some(folder)) => {
            table::print(&Dataset::read(folder, arguments.truth.clone())?, arguments)
        }
        (None, None) => {
            let dataset = Dataset::simulate(&arguments.simulate.settings(), true)?;
            table::print(&dataset, arguments)
        }
    }
}

fn main() -> ExitCode {
    let outcome = measure::serve_as_launcher().unwrap_or_else(|| run(&Arguments::parse()));
    if let Err(error) = &outcome {
        eprintln!("error: {error}");
    }
    ExitCode::from(u8::from(outcome.is_err()))
}
