//! `par dist`, `par tree` and `par clusters`: distances between genomes, and what they give.

mod bootstrap;
mod clusters;
mod counts;
mod distances;
mod joining;
mod packing;
mod quiet;
mod relatives;
mod supports;
mod tree;
mod triangle;

pub use clusters::Clusters;
pub use distances::{Distances, Measure};
pub use supports::write_tree;
pub(crate) use tree::Tree;
