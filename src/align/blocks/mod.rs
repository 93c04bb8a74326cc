//! Joins segments into locally collinear blocks, and settles their columns.

mod block;
mod join;
mod layout;
mod likelihood;
mod pairing;
mod profile;
mod progressive;
mod windows;

pub(crate) use block::Block;
pub(crate) use join::{FREE_GAP, MAX_GAP, MAX_GAPS_PER_BASE};
pub(crate) use layout::Refiner;

use crate::align::context::MIN_STRETCH;
use crate::align::options::Options;
use crate::model::atlas::{Atlas, forward};
use crate::model::intervals::IntervalSet;
use crate::model::{Routes, Row, Segment, cut_segments};
use join::Joining;

/// A narrower block gives way if its neighbours can be joined without it. It is shorter than any
/// stretch that is searched for, so it is the crumb of a homology.
const MIN_OBSTACLE: i64 = MIN_STRETCH;

/// Blocks that hold every base once.
pub(crate) fn build(atlas: &Atlas, routes: &Routes, options: &Options) -> Vec<Block> {
    let joining = match (options.gap_free, options.leftovers) {
        (true, _) => Joining::GapFree,
        (false, false) => Joining::AcrossIndels,
        (false, true) => Joining::AcrossLeftovers,
    };
    let segments = cut_segments(atlas, routes).into_iter();
    let shared = segments
        .map(Block::from_segment)
        .filter(|block| block.rows.len() > 1);
    let mut blocks = join::join(atlas, shared.collect(), joining);
    if !options.gap_free {
        blocks = join_across_obstacles(atlas, blocks, joining);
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

fn covered_bases(blocks: &[Block]) -> IntervalSet {
    let rows = blocks.iter().flat_map(|block| &block.rows);
    rows.map(|row| row.span.clone()).collect()
}

/// Joins the wide blocks as if the narrow ones were unaligned. A narrow one then keeps the rows
/// that no wide one has swallowed.
fn join_across_obstacles(atlas: &Atlas, blocks: Vec<Block>, joining: Joining) -> Vec<Block> {
    let (narrow, wide): (Vec<_>, Vec<_>) = blocks.into_iter().partition(|b| b.width < MIN_OBSTACLE);
    let mut blocks = join::join(atlas, wide, joining);
    let covered = covered_bases(&blocks);
    for mut block in narrow {
        let swallowed = block.rows.extract_if(.., |row| covered.overlaps(&row.span));
        block.evicted.extend(swallowed.map(|row| row.span));
        if block.rows.len() > 1 {
            blocks.push(block);
        }
    }
    join::join(atlas, blocks, joining)
}
