//! Files: genomes in, MAF in and out, figures as text, and compressed output.

pub(crate) mod compressed;
pub(crate) mod genomes;
pub(crate) mod maf;
pub(crate) mod text;
