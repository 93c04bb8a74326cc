//! Stage 4: turns chains of anchors into gapped pairwise homologies.

pub(crate) mod dp;
mod fit;
mod gaps;
mod mapper;
mod restraint;
mod selection;
mod sequences;
#[cfg(test)]
mod tests;

pub(crate) use gaps::{affordable_cells, align_between, band_margin, skip_cost};
pub(crate) use mapper::Mapper;
pub(crate) use restraint::drop_chance_islands;
