//! The stages, in order.

use crate::{Genome, Options, Progress, Summary};
use std::io::{self, Write};

/// Why genomes could not be aligned.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AlignError {
    /// A named reference is not among the genomes.
    #[error("no genome is named {0}")]
    UnknownReference(String),
}

/// Genomes and their blocks, ready to be written.
pub struct Alignment {
    genomes: Vec<Genome>,
}

/// Aligns genomes on rayon's current thread pool.
pub fn align(
    mut genomes: Vec<Genome>,
    options: &Options,
    _progress: &dyn Progress,
) -> Result<Alignment, AlignError> {
    for name in &options.named_references {
        if !genomes.iter().any(|genome| &genome.name == name) {
            return Err(AlignError::UnknownReference(name.clone()));
        }
    }
    genomes.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Alignment { genomes })
}

impl Alignment {
    /// Writes MAF, ending with `##eof maf`.
    pub fn write_maf(&self, mut out: impl Write, _progress: &dyn Progress) -> io::Result<Summary> {
        writeln!(out, "##maf version=1 program=par\n")?;
        for genome in &self.genomes {
            for contig in &genome.contigs {
                let len = contig.bases.len();
                write!(out, "a\ns {}.{} 0 {len} + {len} ", genome.name, contig.name)?;
                out.write_all(&contig.bases)?;
                out.write_all(b"\n\n")?;
            }
        }
        writeln!(out, "##eof maf")?;
        Ok(Summary::default())
    }
}
