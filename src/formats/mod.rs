//! Files: genomes in, MAF in and out, and figures as text.

pub(crate) mod genomes;
pub(crate) mod maf;
pub(crate) mod text;
