//! `par export`: the alignment in the formats that other programs read.
//!
//! These formats go genome by genome, or name every genome before the first base, so the whole
//! alignment is held in memory.

mod alignment;
mod core;
mod fasta;
mod genome_files;
mod gfa;
mod projection;
mod variants;
mod vcf;
mod xmfa;

pub use self::core::{Core, Sites};
pub use alignment::Alignment;
pub use fasta::write_fasta;
pub use gfa::write_gfa;
pub use vcf::write_vcf;
pub use xmfa::{write_core_xmfa, write_xmfa};
