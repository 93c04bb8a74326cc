//! What the subcommands compute from a finished alignment.
//!
//! Each of them reads the whole MAF before it writes, so a bad file gives no partial output.

mod alignment;
mod columns;
pub(crate) mod compare;
pub(crate) mod export;
pub(crate) mod extract;
pub(crate) mod filter;
pub(crate) mod genes;
pub(crate) mod lift;
mod locate;
pub(crate) mod phylogeny;
mod projection;
mod random;
pub(crate) mod report;
mod sequence;
pub(crate) mod source;
pub(crate) mod stats;
