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
mod shards;
mod sheets;
mod summary;
mod union;
mod validation;

pub use alignment::Alignment;
pub use options::Options;
pub use pipeline::{align, align_packed};
pub use shards::{Shard, split};
pub use summary::{GenomeSummary, Summary};
pub use union::{Parts, Union};
pub use validation::AlignError;
