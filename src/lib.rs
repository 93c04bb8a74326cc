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
//!
//! The default feature `cli` builds the program. A library user can leave it out, and with it clap
//! and indicatif.

#![warn(missing_docs)]

mod align;
#[allow(missing_docs, reason = "public only through `internals`")]
mod analysis;
mod formats;
#[doc(hidden)]
pub mod internals;
mod model;
mod search;
mod sequence;
#[cfg(test)]
mod tests;

pub use align::{AlignError, Alignment, GenomeSummary, Options, Summary, align};
pub use formats::genomes::{GenomePer, Input, InputError, Sources, open_text, read_genomes};
pub use model::{Contig, Genome, Progress};
