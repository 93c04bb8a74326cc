//! Files: genomes and their features in, MAF in and out, names, figures as text, and compression.

pub(crate) mod compressed;
mod error;
pub(crate) mod features;
pub(crate) mod genomes;
pub(crate) mod maf;
pub(crate) mod names;
pub(crate) mod spans;
pub(crate) mod text;

pub(crate) use error::{Error, Result};
