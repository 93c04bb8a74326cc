//! Multiple whole-genome alignment for microbes and viruses.
//!
//! [`read_genomes`] reads assemblies as the `par` program does, [`align`] aligns them, and
//! [`Alignment::write_maf`] writes the result.
//!
//! ```
//! use par_align::{Options, Sources, align, read_genomes};
//!
//! let mut sources = Sources::default();
//! sources.paths.push("data/example".into());
//! let genomes = read_genomes(&sources, &())?.genomes;
//!
//! let mut maf = Vec::new();
//! let summary = align(genomes, &Options::default(), &())?.write_maf(&mut maf, &())?;
//! assert!(maf.starts_with(b"##maf") && summary.core_columns > 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod anchors;
mod atlas;
mod batches;
mod blocks;
mod dna;
mod genome;
mod graph;
mod homology;
mod index;
mod input;
mod intervals;
mod kernels;
mod leftovers;
mod mapping;
mod options;
mod output;
mod pairwise;
mod pipeline;
mod progress;
mod references;
mod scoring;
mod search;
mod summary;
#[cfg(test)]
mod tests;
mod validation;

pub use genome::{Contig, Genome};
pub use input::{GenomePer, Input, InputError, Sources, open_text, read_genomes};
pub use options::Options;
pub use pipeline::{Alignment, align};
pub use progress::Progress;
pub use summary::{GenomeSummary, Summary};
pub use validation::AlignError;
