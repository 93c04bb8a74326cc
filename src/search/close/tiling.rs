//! The tiles between two genomes.

use crate::model::Consensus;
use crate::model::homology::{QUERY, Run, TARGET};
use crate::model::tiles::Tiles;
use std::ops::{Deref, DerefMut};

pub(super) struct Tiling<'a> {
    pub genomes: [&'a Consensus; 2],
    tiles: Tiles,
}

impl<'a> Tiling<'a> {
    pub fn new(genomes: [&'a Consensus; 2]) -> Self {
        let tiles = Tiles::default();
        Self { genomes, tiles }
    }

    /// Whether a run reaches the end of a contig at each of its own ends.
    pub fn spans_contig_ends(&self, run: Run) -> bool {
        let [query, target] = self.genomes;
        [run, run.opposite()].iter().all(|run| {
            run.query_end() == query.contig(run.query).end
                || run.target_end() == target.contig(run.target).end
        })
    }

    /// The tiles in query order, cut wherever two are not neighbours in the target too.
    pub fn chains(&self) -> Vec<Vec<Run>> {
        let [query, target] = self.genomes;
        let follows = |a: &Run, b: &Run| {
            // No tile fits a gap of no base, and contigs lie further apart than one.
            let gaps = [b.query - a.query_end(), b.target - a.target_end()];
            (gaps[QUERY] <= 1 || b.query < query.contig(a.query).end)
                && (gaps[TARGET] == 0
                    || (self.next(TARGET, a.target_end()) == Some(b.swapped())
                        && b.target < target.contig(a.target).end))
        };
        let tiles: Vec<Run> = self.to_vec();
        tiles.chunk_by(follows).map(<[Run]>::to_vec).collect()
    }
}

impl Deref for Tiling<'_> {
    type Target = Tiles;

    fn deref(&self) -> &Tiles {
        &self.tiles
    }
}

impl DerefMut for Tiling<'_> {
    fn deref_mut(&mut self) -> &mut Tiles {
        &mut self.tiles
    }
}
