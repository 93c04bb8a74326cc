//! The subcommands that read an alignment.

mod distances;
mod export;
mod figures;
mod options;
mod regions;
mod session;

use super::failure::Failure;
use clap::Subcommand;

type Outcome = Result<(), Failure>;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Convert an alignment to XMFA, FASTA, VCF, GFA or PAF, or write a subset of it
    #[command(after_help = "Examples:
  par export --to vcf --filter --annotation K12.gff -r K12 aln.maf -o variants.vcf
  par export --to fasta --reference K12 aln.maf -o whole.fa
  par export --to snps --core-fraction 0.95 aln.maf -o snps.fa
  par export --to maf --exclude stray1,stray2 aln.maf -o clean.maf")]
    Export(Box<export::Arguments>),

    /// Count blocks, core columns, identity, and each genome's aligned bases
    #[command(after_help = "Examples:
  par stats aln.maf
  par *.fa | par stats --json -")]
    Stats(Box<figures::StatsArguments>),

    /// Score one alignment against another: precision, recall and F1 of aligned pairs
    #[command(after_help = "Example:
  par compare refs3.maf single.maf")]
    Compare(Box<figures::CompareArguments>),

    /// Write Jukes-Cantor distances or SNP counts, as a PHYLIP matrix or a list
    #[command(after_help = "Examples:
  par dist aln.maf -o distances.phy
  par dist --snps --filter --long aln.maf")]
    Dist(Box<distances::DistArguments>),

    /// Write a neighbour-joining tree in Newick format
    #[command(after_help = "Examples:
  par tree aln.maf -o tree.nwk
  par tree --filter --bootstrap 100 aln.maf")]
    Tree(Box<distances::TreeArguments>),

    /// Put the genomes in single-linkage clusters by their filtered SNP distances
    #[command(after_help = "Example:
  par clusters --threshold 10 aln.maf -o clusters.tsv")]
    Clusters(Box<distances::ClustersArguments>),

    /// Write a region or a gene of every genome, aligned
    #[command(after_help = "Examples:
  par extract --region K12.chr:1001-2000 aln.maf
  par extract --gene gyrA --annotation K12.gff -r K12 aln.maf -o gyrA.fa")]
    Extract(Box<regions::ExtractArguments>),

    /// Carry BED or GFF3 over from one genome to another
    #[command(after_help = "Example:
  par lift --from K12 --to Sakai aln.maf K12.gff -o Sakai.gff")]
    Lift(Box<regions::LiftArguments>),

    /// Draw synteny, core shares, clusters, tree and distances on one self-contained HTML page
    #[command(after_help = "Example:
  par report aln.maf -o report.html")]
    Report(Box<distances::ReportArguments>),
}

pub(super) fn run(command: Command) -> Outcome {
    match command {
        Command::Export(arguments) => arguments.run(),
        Command::Stats(arguments) => arguments.run(),
        Command::Compare(arguments) => arguments.run(),
        Command::Dist(arguments) => arguments.run(),
        Command::Tree(arguments) => arguments.run(),
        Command::Clusters(arguments) => arguments.run(),
        Command::Extract(arguments) => arguments.run(),
        Command::Lift(arguments) => arguments.run(),
        Command::Report(arguments) => arguments.run(),
    }
}
