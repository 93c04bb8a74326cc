//! Joins segments into locally collinear blocks, and settles their columns.

mod block;
mod centring;
mod guide;
mod join;
mod layout;
mod likelihood;
mod matching;
mod obstacles;
mod pairing;
mod profile;
mod progressive;
mod remoteness;
mod windows;

pub(crate) use block::Block;
pub(crate) use join::{FREE_GAP, MAX_GAP, MAX_GAPS_PER_BASE};
pub(crate) use layout::Refiner;
pub(crate) use remoteness::is_remote;

use crate::align::options::Options;
use crate::model::atlas::{Atlas, forward};
use crate::model::{Progress, Routes, Row, Segment, cut_segments};
use block::covered_bases;
use join::Joining;
use remoteness::by_remoteness;

/// At last, blocks are joined across so many gaps per row whatever the budget, so that refinement
/// can look there for homology that no pair showed. What stays unaligned is cut out again.
const BRIDGED_GAPS: [i64; 2] = [0, 6_000];

/// Of progress: the passes of three joins.
pub(crate) const STEPS: u64 = 3 * join::PASSES;

/// Blocks that hold every base once, of genomes that typically differ by `divergence`.
pub(crate) fn build(
    atlas: &Atlas,
    routes: &Routes,
    divergence: f32,
    options: &Options,
    progress: &dyn Progress,
) -> Vec<Block> {
    let joining = match (options.gap_free, options.leftovers) {
        (true, _) => Joining::GapFree,
        (false, false) => Joining::AcrossIndels,
        (false, true) => Joining::AcrossLeftovers {
            bridged: by_remoteness(BRIDGED_GAPS, divergence),
        },
    };
    let segments = cut_segments(atlas, routes).into_iter();
    let shared = segments
        .map(Block::from_segment)
        .filter(|block| block.rows.len() > 1);
    let mut blocks = join::join(atlas, shared.collect(), joining, progress);
    if !options.gap_free {
        let divergence = if options.leftovers { divergence } else { 0.0 };
        blocks = obstacles::join_across(atlas, blocks, divergence, joining, progress);
    }
    let covered = covered_bases(&blocks);
    for contig in &atlas.contigs {
        blocks.extend(covered.free_parts(&contig.span).into_iter().map(|span| {
            let genome = contig.genome as u32;
            let rows = vec![Row {
                genome,
                span: span.clone(),
            }];
            Block::from_segment(Segment { span, rows })
        }));
    }
    for block in &mut blocks {
        // Among one genome's copies, the ortholog goes first.
        let copies = block.rows.chunk_by_mut(|a, b| a.genome == b.genome);
        copies.for_each(|copies| {
            copies.sort_by_cached_key(|row| {
                (-routes.orthologous_bases(row), forward(&row.span).start)
            })
        });
    }
    blocks
}
