//! Pairs the columns of a part with those that are woven already, by the closest envoys first.

use super::bridge::Bridge;
use super::parts::Parts;
use super::patch::number_at;
use super::weave::Weave;
use crate::align::context::MIN_STRETCH;
use crate::align::relatives::Kinship;
use crate::model::Progress;
use crate::model::atlas::Span;
use crate::model::homology::{QUERY, Run, aligned_len, compose, query_hull};
use crate::model::tiles::Tiles;
use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Columns that so many envoys with bases there have failed to place are given up.
const MAX_FAILURES: u8 = 6;

/// Two parts may have settled a repeat or an overlap of contigs differently. So columns that most of
/// their genomes have are paired first, in these steps, and one genome's whim cannot take them. A
/// new genome just follows its closest relative.
const SHARES: [f32; 3] = [0.6, 0.25, 0.0];

/// A block of the bridge, and runs from its columns to the part's.
type Stretch = (usize, Vec<Run>);

pub(super) struct Pairing<'a> {
    pub parts: &'a Parts,
    pub kinship: &'a Kinship,
    pub bridge: &'a Bridge,
    pub weave: &'a Weave,
    /// The envoys of the woven parts.
    pub placed: &'a [usize],
}

/// Columns of the bridge in which an envoy's own columns still have no partner.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    /// That of the next woven envoy to try.
    rank: usize,
    block: usize,
    /// From the bridge's columns to the part's.
    runs: Vec<Run>,
    failures: u8,
}

impl Pairing<'_> {
    /// Some woven envoys, the nearest to `envoy` first, each after its distance.
    pub fn by_distance(
        &self,
        envoy: usize,
        others: impl Iterator<Item = usize>,
    ) -> Vec<(f32, usize)> {
        let mut ranked =
            Vec::from_iter(others.map(|other| (self.kinship.bond(envoy, other).distance, other)));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
    }

    /// Runs from the columns of the part with these `envoys` to the weave's, in order.
    pub fn tiles(&self, envoys: &[usize], progress: &dyn Progress) -> Vec<Run> {
        let nearest = |envoy: usize| {
            let distances = self
                .placed
                .iter()
                .map(|&other| self.kinship.bond(envoy, other).distance);
            distances.map(f32::to_bits).min()
        };
        let mut envoys = envoys.to_vec();
        envoys.sort_by_cached_key(|&envoy| nearest(envoy));
        let is_new = self.parts.parts[self.parts.genomes[envoys[0]].part]
            .file
            .is_none();
        let shares = if is_new {
            &SHARES[SHARES.len() - 1..]
        } else {
            &SHARES
        };
        let mut tiles = Tiles::default();
        let mut pending: Vec<Option<Vec<Stretch>>> = vec![None; envoys.len()];
        for &share in shares {
            for (&envoy, pending) in envoys.iter().zip(&mut pending) {
                let stretches = pending.take().unwrap_or_else(|| {
                    let blocks = self.bridge.blocks_of(envoy);
                    blocks
                        .map(|(block, columns)| (block, self.columns_of(envoy, block, &columns)))
                        .collect()
                });
                self.pair(envoy, &stretches, share, &mut tiles);
                let open = |(block, runs): Stretch| {
                    still_open(&runs, &tiles, |_| true)
                        .into_iter()
                        .map(move |runs| (block, runs))
                };
                *pending = Some(
                    stretches
                        .into_iter()
                        .filter(|_| share > 0.0)
                        .flat_map(open)
                        .collect(),
                );
                progress.advance(u64::from(share == 0.0));
            }
        }
        tiles.to_vec()
    }

    /// Whether a run leads to a patch that has at least this share of its part's genomes.
    fn is_deep(&self, envoy: usize, run: Run, share: f32) -> bool {
        let genomes = self.parts.parts[self.parts.genomes[envoy].part].genomes;
        self.parts.patches[number_at(run.target)].depth() as f32 >= share * genomes as f32
    }

    /// Runs from some of the bridge's columns to those of an envoy's own part.
    fn columns_of(&self, envoy: usize, block: usize, columns: &Span) -> Vec<Run> {
        let bases = self.bridge.bases_in(envoy, block, columns);
        let unbroken = bases.chunk_by(|a, b| a.target_end() == b.target);
        let onwards = |runs: &[Run]| {
            compose(
                runs,
                &self
                    .parts
                    .runs_of(envoy, &(runs[0].target..runs[runs.len() - 1].target_end())),
            )
        };
        unbroken.flat_map(onwards).collect()
    }

    fn pair(&self, envoy: usize, stretches: &[Stretch], share: f32, tiles: &mut Tiles) {
        let ranked = LazyCell::new(|| self.by_distance(envoy, self.placed.iter().copied()));
        let mut open = BinaryHeap::new();
        for &(block, ref runs) in stretches {
            let stretches = still_open(runs, tiles, |run| self.is_deep(envoy, run, share));
            open.extend(stretches.into_iter().map(|runs| {
                Reverse(Open {
                    rank: 0,
                    block,
                    runs,
                    failures: 0,
                })
            }));
        }
        while let Some(Reverse(mut stretch)) = open.pop() {
            let columns = query_hull(&stretch.runs);
            let has_bases = |&(_, other): &(f32, usize)| {
                !self
                    .bridge
                    .bases_in(other, stretch.block, &columns)
                    .is_empty()
            };
            match ranked[stretch.rank..].iter().position(has_bases) {
                None => continue,
                Some(0) => {}
                Some(skipped) => {
                    stretch.rank += skipped;
                    open.push(Reverse(stretch));
                    continue;
                }
            }
            let other = ranked[stretch.rank].1;
            let mut theirs = self.columns_of(other, stretch.block, &columns);
            theirs.retain(|&run| self.is_deep(other, run, share));
            let theirs = self.weave.follow(self.parts.genomes[other].part, &theirs);
            let ours = Vec::from_iter(stretch.runs.iter().map(|run| run.swapped()));
            let is_gain = admit(&compose(&ours, &theirs), tiles);
            let (rank, failures) = (stretch.rank + 1, stretch.failures + u8::from(!is_gain));
            if failures < MAX_FAILURES {
                let stretches = still_open(&stretch.runs, tiles, |_| true).into_iter();
                open.extend(stretches.map(|runs| {
                    Reverse(Open {
                        rank,
                        block: stretch.block,
                        runs,
                        failures,
                    })
                }));
            }
        }
    }
}

/// The stretches of the `wanted` runs whose targets are the query of no tile.
fn still_open(runs: &[Run], tiles: &Tiles, wanted: impl Fn(Run) -> bool) -> Vec<Vec<Run>> {
    let mut stretches = vec![Vec::new()];
    for &(mut rest) in runs {
        while rest.len > 0 {
            let last = stretches.len() - 1;
            let len = match tiles.next(QUERY, rest.target) {
                _ if !wanted(rest) => {
                    stretches.extend((!stretches[last].is_empty()).then(Vec::new));
                    rest.len
                }
                Some(tile) if tile.query <= rest.target => {
                    stretches.extend((!stretches[last].is_empty()).then(Vec::new));
                    tile.query_end() - rest.target
                }
                next => {
                    let len = next.map_or(rest.len, |tile| rest.len.min(tile.query - rest.target));
                    stretches[last].push(Run { len, ..rest });
                    len
                }
            };
            rest = rest.trimmed(len, 0);
        }
    }
    stretches.retain(|runs| !runs.is_empty());
    stretches
}

/// Admits the free parts of an alignment that are long, or that fit between the tiles: a crumb out
/// of order would cut a block of all genomes. Says whether there was any.
fn admit(runs: &[Run], tiles: &mut Tiles) -> bool {
    let mut streaks = vec![Vec::new()];
    for &run in runs {
        let mut done = run.query;
        for part in tiles
            .free_parts(run)
            .into_iter()
            .chain([run.trimmed(run.len, 0)])
        {
            if part.query > done {
                streaks.push(Vec::new());
            }
            let last = streaks.len() - 1;
            streaks[last].extend((part.len > 0).then_some(part));
            done = part.query_end();
        }
    }
    let mut is_gain = false;
    for mut streak in streaks {
        let is_long = aligned_len(&streak) >= MIN_STRETCH;
        for _ in ["from the left", "from the right"] {
            streak.retain(|&part| {
                let fits = is_long || tiles.continues_a_tile(part);
                if fits {
                    // With duplications, a genome can come to the same columns twice.
                    tiles
                        .free_parts(part)
                        .into_iter()
                        .for_each(|free| tiles.insert(free));
                    is_gain = true;
                }
                !fits
            });
            streak.reverse();
        }
    }
    is_gain
}
