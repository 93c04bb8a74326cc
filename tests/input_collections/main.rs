//! Many genomes in one argument: sample sheets, archives, and files of segmented samples.

#[path = "../support/mod.rs"]
mod support;

mod archives;
mod samples;
mod sheets;

/// The rows' names of a run that must have succeeded.
#[track_caller]
fn rows(run: &support::Run) -> String {
    support::maf::row_names(&run.maf().genomes()).join(" ")
}
