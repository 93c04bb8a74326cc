//! Multiple whole-genome alignment.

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
mod validation;

pub use genome::{Contig, Genome};
pub use input::{GenomePer, Input, InputError, Sources, open_text, read_genomes};
pub use options::Options;
pub use pipeline::{Alignment, align};
pub use progress::Progress;
pub use summary::{GenomeSummary, Summary};
pub use validation::AlignError;
