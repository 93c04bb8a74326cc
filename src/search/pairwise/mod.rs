//! Turns chains of anchors into gapped pairwise homologies.

pub(crate) mod dp;
mod fit;
mod gaps;
mod mapper;
mod selection;
pub(crate) mod sequences;
mod significance;
#[cfg(test)]
mod tests;

pub(crate) use gaps::{align_between, band_margin, extend, skip_cost};
pub(crate) use mapper::Mapper;
pub(crate) use significance::drop_chance_islands;
