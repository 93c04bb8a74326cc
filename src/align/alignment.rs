//! What the stages hand to the output.

use crate::align::blocks::Block;
use crate::align::options::Options;
use crate::model::Routes;
use crate::model::atlas::Atlas;

/// Genomes and their blocks, ready to be written.
pub struct Alignment {
    pub(crate) atlas: Atlas,
    pub(crate) routes: Routes,
    pub(crate) blocks: Vec<Block>,
    pub(crate) options: Options,
    pub(crate) references: usize,
}
