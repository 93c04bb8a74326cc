//! What the subcommands compute from a finished alignment.
//!
//! Each of them reads the whole MAF before it writes, so a bad file gives no partial output.

mod columns;
pub(crate) mod compare;
pub(crate) mod export;
mod labels;
pub(crate) mod phylogeny;
mod random;
pub(crate) mod report;
pub(crate) mod stats;
