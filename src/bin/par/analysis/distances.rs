//! `par dist`, `par tree`, `par clusters` and `par report`.

use super::Outcome;
use super::options::{Files, Filtering, Masking};
use clap::Args;
use par_align::internals::{Clusters, Distances, Measure, Report, write_tree};

#[derive(Args)]
pub(crate) struct DistArguments {
    /// Count differing bases instead
    #[arg(long)]
    snps: bool,
    /// Write a line for each pair: two names, the distance, and the number of bases compared
    #[arg(long)]
    long: bool,
    #[command(flatten)]
    filtering: Filtering,
    #[command(flatten)]
    files: Files,
}

impl DistArguments {
    pub(super) fn run(self) -> Outcome {
        let measure = if self.snps {
            Measure::Snps
        } else {
            Measure::JukesCantor
        };
        self.files.screen(&self.filtering.masking, |screened, out| {
            Ok(Distances::new(screened, self.filtering.filter)?.write(measure, self.long, out)?)
        })
    }
}

#[derive(Args)]
pub(crate) struct TreeArguments {
    /// Label each branch with the percentage of N replicates that have it
    #[arg(long, value_name = "N", default_value_t = 0)]
    bootstrap: u32,
    /// Seed of the replicates
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    filtering: Filtering,
    #[command(flatten)]
    files: Files,
}

impl TreeArguments {
    pub(super) fn run(self) -> Outcome {
        self.files.screen(&self.filtering.masking, |screened, out| {
            Ok(write_tree(
                screened,
                self.filtering.filter,
                self.bootstrap,
                self.seed,
                out,
            )?)
        })
    }
}

#[derive(Args)]
pub(crate) struct ClustersArguments {
    /// Link genomes with at most N SNPs between them
    #[arg(long, value_name = "N")]
    threshold: u32,
    /// Clusters are always filtered, and take the option as the other commands do.
    #[arg(long, hide = true)]
    filter: bool,
    #[command(flatten)]
    masking: Masking,
    #[command(flatten)]
    files: Files,
}

impl ClustersArguments {
    pub(super) fn run(self) -> Outcome {
        self.files.screen(&self.masking, |screened, out| {
            Ok(Clusters::new(&Distances::new(screened, true)?, self.threshold).write(out)?)
        })
    }
}

#[derive(Args)]
pub(crate) struct ReportArguments {
    /// Link genomes with at most N filtered SNPs between them into clusters
    #[arg(long, value_name = "N", default_value_t = 10)]
    threshold: u32,
    #[command(flatten)]
    filtering: Filtering,
    #[command(flatten)]
    files: Files,
}

impl ReportArguments {
    pub(super) fn run(self) -> Outcome {
        let Filtering { filter, masking } = &self.filtering;
        self.files.convert(&masking.mask, |source, session| {
            let mut screened = masking.screen(source)?;
            Report::new(&mut screened, *filter, self.threshold)?.write(session)?;
            // Otherwise only the clusters are filtered, and the page says how.
            if *filter || !masking.mask.is_empty() {
                session.note_removed(&screened.removed);
            }
            Ok(())
        })
    }
}
