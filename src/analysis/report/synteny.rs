//! Where the collinear runs lie along each genome.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::runs::{Run, join};
use crate::analysis::alignment::{Alignment, Place};
use crate::formats::maf::{Block, Catalog, Row};

/// Keeps the page to some ten megabytes. Beyond it, runs go on over longer interruptions.
const MOST_RUNS: usize = 200_000;

/// A run goes on over one part in so many of the longest genome: at first a fraction of a pixel,
/// and at most a few pixels, when whole genomes are in view.
const FINEST_PARTS: usize = 10_000;
const COARSEST_PARTS: usize = 200;

#[derive(Serialize)]
pub(crate) struct Synteny {
    reference: usize,
    /// The longest interruption within a run.
    tolerance: usize,
    /// One for each genome, by name.
    tracks: Vec<Track>,
}

#[derive(Serialize)]
struct Track {
    /// From left to right: name, length, and whether it is drawn from its end to its start.
    contigs: Vec<(String, usize, bool)>,
    /// By start along those contigs: start and size; start and size in the reference, or zeros; 1
    /// if it is drawn inverted; its longest block; its blocks; and their fewest and most genomes.
    runs: Vec<[usize; 9]>,
}

impl Synteny {
    pub fn new(alignment: &Alignment) -> Self {
        let (catalog, reference) = (&alignment.catalog, alignment.reference);
        let longest = catalog
            .genomes
            .iter()
            .map(|genome| genome.length)
            .max()
            .unwrap_or(0);
        let survey = |(number, block): (usize, &Block)| {
            let guide = alignment.place_in(number, reference);
            (
                block.first_rows().len(),
                guide.map(|guide| alignment.row(guide)),
            )
        };
        let blocks = Vec::from_iter(alignment.blocks.iter().enumerate().map(survey));
        let run_of = |place: Place| {
            let (own, block) = (alignment.row(place), place.block());
            let (depth, guide) = blocks[block];
            (alignment.blocks[block].depth() > 1).then(|| Run {
                own,
                guide: guide.map(|guide| Row {
                    reverse: guide.reverse != own.reverse,
                    ..guide
                }),
                blocks: 1,
                longest: (own.size, block),
                depths: [depth; 2],
            })
        };
        let (order, mut tolerance) = (catalog.genomes_by_name(), longest / FINEST_PARTS);
        let (mut genomes, mut runs) = (Vec::new(), 0);
        catalog
            .progress
            .stage("finding collinear runs", order.len() as u64);
        for &genome in &order {
            let joined = join(
                alignment.track(genome).0.into_iter().filter_map(run_of),
                tolerance,
            );
            runs += joined.len();
            genomes.push(joined);
            while runs > MOST_RUNS && 2 * tolerance < longest / COARSEST_PARTS {
                tolerance = (2 * tolerance).max(1);
                genomes = genomes
                    .into_iter()
                    .map(|runs| join(runs, tolerance))
                    .collect();
                runs = genomes.iter().map(Vec::len).sum();
            }
            catalog.progress.advance(1);
        }
        let tracks = order
            .iter()
            .zip(genomes)
            .map(|(&genome, runs)| Track::new(catalog, genome, genome == reference, &runs));
        Self {
            reference: order
                .iter()
                .take_while(|&&genome| genome != reference)
                .count(),
            tolerance,
            tracks: tracks.collect(),
        }
    }
}

/// How a contig matches the reference.
#[derive(Clone, Copy, Default)]
struct Match {
    covered: usize,
    opposed: usize,
    /// The size of its longest run, and where that starts in the reference.
    longest: (usize, usize),
}

impl Track {
    /// A draft's contigs come in any order and on either strand, which would pass for
    /// rearrangements. Those that the reference mostly covers are drawn by where their longest run
    /// lies in it, and each is turned to the strand of most of its matches.
    fn new(catalog: &Catalog, genome: usize, is_reference: bool, runs: &[Run]) -> Self {
        let mut order = catalog.genomes[genome].contigs.clone();
        let mut matches =
            FxHashMap::from_iter(order.iter().map(|&contig| (contig, Match::default())));
        for (own, guide) in runs.iter().filter_map(|run| Some((run.own, run.guide?))) {
            let found = matches.entry(own.contig).or_default();
            found.covered += own.size;
            found.opposed += usize::from(guide.reverse) * own.size;
            found.longest = found.longest.max((own.size, catalog.joined_start(&guide)));
        }
        let is_draft = !is_reference && order.len() > 1;
        let is_turned =
            |contig: usize| is_draft && 2 * matches[&contig].opposed > matches[&contig].covered;
        if is_draft {
            order.sort_by_key(|contig| {
                let (length, found) = (catalog.contigs[*contig].length, matches[contig]);
                let is_placed = 2 * found.covered >= length;
                (
                    if is_placed {
                        found.longest.1
                    } else {
                        usize::MAX
                    },
                    Reverse(length),
                )
            });
        }
        let (mut contigs, mut offsets, mut offset) = (Vec::new(), FxHashMap::default(), 0);
        for number in order {
            let contig = &catalog.contigs[number];
            offsets.insert(number, offset);
            offset += contig.length;
            contigs.push((contig.name.clone(), contig.length, is_turned(number)));
        }
        let drawn = |&Run {
                         own,
                         guide,
                         blocks,
                         longest,
                         depths: [fewest, most],
                     }: &Run| {
            let turned = is_turned(own.contig);
            let start = offsets[&own.contig]
                + if turned {
                    catalog.contigs[own.contig].length - own.end()
                } else {
                    own.start
                };
            let (guide_start, guide_size) =
                guide.map_or((0, 0), |guide| (catalog.joined_start(&guide), guide.size));
            let inverted = guide.is_some_and(|guide| guide.reverse != turned);
            [
                start,
                own.size,
                guide_start,
                guide_size,
                inverted.into(),
                longest.1,
                blocks,
                fewest,
                most,
            ]
        };
        let mut runs = Vec::from_iter(runs.iter().map(drawn));
        runs.sort_unstable();
        Self { contigs, runs }
    }
}
