//! Multiple whole-genome alignment.

mod genome;
mod input;
mod options;
mod pipeline;
mod progress;
mod summary;

pub use genome::{Contig, Genome};
pub use input::{GenomePer, Input, InputError, Sources, open_text, read_genomes};
pub use options::Options;
pub use pipeline::{AlignError, Alignment, align};
pub use progress::Progress;
pub use summary::{GenomeSummary, Summary};
