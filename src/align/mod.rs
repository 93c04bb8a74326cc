//! The aligner's stages. [`pipeline`] calls them in order.

mod batches;
mod blocks;
mod context;
mod leftovers;
mod mapping;
mod merge;
mod options;
mod output;
mod pipeline;
mod references;
mod summary;
mod validation;

pub use options::Options;
pub use pipeline::{Alignment, align};
pub use summary::{GenomeSummary, Summary};
pub use validation::AlignError;
