//! Every difference between close relatives is real, and every real one is shown.

mod case;
mod cohorts;
mod contig_ends;
mod edges;
mod n_runs;
mod repeats;
#[path = "../support/mod.rs"]
mod support;

use support::Folder;
use support::maf::Maf;
use support::simulate::Genome;
use support::simulate::families::Family;
use support::simulate::snps::{self, PairScore};

/// Aligns the genomes, checks the rules of the output, and scores the families among them.
fn align_and_score(
    genomes: &[Genome],
    families: &[Family],
    reference: Option<&str>,
) -> Vec<PairScore> {
    let folder = Folder::new();
    let mut arguments = folder.write_genomes(genomes);
    arguments.extend(reference.map(|name| format!("--reference={name}")));
    let text = folder.par(arguments).succeeds().stdout;
    Maf::parse(&text).check(genomes);
    snps::score(families, text.as_bytes()).expect("rows that match the input")
}
