//! Runs that pair each position of two sides at most once: the *tiles*.

use crate::model::atlas::opposite;
use crate::model::homology::{QUERY, Run, TARGET};
use std::collections::BTreeMap;

/// A match continues a tile if it starts at most so far after it in both genomes. That spans the
/// differences within a repeat, but seldom leads to another copy.
pub(crate) const REACH: i64 = 1_000;
/// An inversion in place starts at most so far from the tile before it.
const INVERSION_REACH: i64 = 10;

#[derive(Default)]
pub(crate) struct Tiles {
    /// For each side, the tiles by their start there, with that side as their forward query.
    sides: [BTreeMap<i64, Run>; 2],
}

/// A run from the query to the target as seen from `side`, or back.
pub(crate) fn seen_from(side: usize, run: Run) -> Run {
    if side == QUERY { run } else { run.swapped() }
}

impl Tiles {
    /// In the order of their queries, which are on the forward strand.
    pub fn to_vec(&self) -> Vec<Run> {
        self.sides[QUERY].values().copied().collect()
    }

    /// `run`, on either strand, is free.
    pub fn insert(&mut self, run: Run) {
        debug_assert_eq!(self.free_parts(run), [run]);
        for side in [QUERY, TARGET] {
            let seen = seen_from(side, run).along_query();
            self.sides[side].insert(seen.query, seen);
        }
    }

    pub fn remove(&mut self, tile: Run) {
        for side in [QUERY, TARGET] {
            self.sides[side].remove(&seen_from(side, tile).along_query().query);
        }
    }

    /// Replaces all tiles, at less cost than one by one.
    pub fn replace(&mut self, tiles: &[Run]) {
        for side in [QUERY, TARGET] {
            let seen = tiles.iter().map(|&run| seen_from(side, run).along_query());
            self.sides[side] = seen.map(|run| (run.query, run)).collect();
        }
    }

    /// The first tile that ends after `position` on its strand, as seen from `side`.
    pub fn next(&self, side: usize, position: i64) -> Option<Run> {
        let tiles = &self.sides[side];
        if position < 0 {
            let before = tiles.range(..=!position).next_back();
            return before.map(|(_, tile)| tile.opposite());
        }
        let around = tiles.range(..=position).next_back();
        let around = around.filter(|(_, tile)| tile.query_end() > position);
        let (_, &tile) = around.or_else(|| tiles.range(position..).next())?;
        Some(tile)
    }

    /// How many bases from `position` on are free, up to `limit`.
    pub fn room(&self, side: usize, position: i64, limit: i64) -> i64 {
        let next = self.next(side, position);
        next.map_or(limit, |tile| (tile.query - position).clamp(0, limit))
    }

    /// The parts of `run` whose bases are free on both sides.
    pub fn free_parts(&self, mut run: Run) -> Vec<Run> {
        let mut parts = Vec::new();
        'parts: while run.len > 0 {
            let mut len = run.len;
            for (side, start) in [(QUERY, run.query), (TARGET, run.target)] {
                match self.next(side, start) {
                    Some(tile) if tile.query <= start => {
                        run = run.trimmed(tile.query_end() - start, 0);
                        continue 'parts;
                    }
                    Some(tile) => len = len.min(tile.query - start),
                    None => {}
                }
            }
            parts.push(Run { len, ..run });
            run = run.trimmed(len, 0);
        }
        parts
    }

    /// Whether a free run lies right before or after a tile in both genomes: collinear with it, or
    /// inverted in place.
    pub fn continues_a_tile(&self, run: Run) -> bool {
        let leads_to_a_tile = |run: Run| {
            let Some(tile) = self.next(QUERY, run.query_end()) else {
                return false;
            };
            let adjoins = |end: i64, reach: i64| {
                tile.query - run.query_end() <= reach
                    && (0..=reach).contains(&(tile.target - end))
                    && self.next(TARGET, end) == Some(tile.swapped())
            };
            adjoins(run.target_end(), REACH)
                || adjoins(opposite(&run.target_span()).end, INVERSION_REACH)
        };
        leads_to_a_tile(run) || leads_to_a_tile(run.opposite())
    }
}
