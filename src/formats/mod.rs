//! Files: genomes in, and MAF in and out.

pub(crate) mod genomes;
pub mod maf;
