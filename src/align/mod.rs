//! The aligner's stages. [`pipeline`] calls them in order.

mod alignment;
mod batches;
mod blocks;
mod context;
mod expansion;
mod leftovers;
mod mapping;
mod merge;
mod options;
mod output;
mod pipeline;
mod placement;
mod references;
mod relatives;
mod summary;
mod validation;

pub use alignment::Alignment;
pub use options::Options;
pub use pipeline::{align, align_packed};
pub use summary::{GenomeSummary, Summary};
pub use validation::AlignError;
