//! The reference's genes, and what a variant does to them.

mod annotation;
mod code;
mod effects;
mod protein;

pub use annotation::Annotation;
pub use code::GeneticCode;
pub(crate) use effects::{ANN_HEADER, Effects, Variant};
