//! Lets wide blocks run on over narrow ones, whose bases refinement then aligns anew.

use super::block::{Block, covered_bases};
use super::join::{Joining, join};
use super::remoteness::{by_remoteness, is_remote};
use crate::align::context::MIN_STRETCH;
use crate::model::Progress;
use crate::model::atlas::{Atlas, Span, length, opposite};
use crate::model::intervals::IntervalSet;

/// A narrower block gives way if its neighbours can be joined without it. Between close genomes
/// that is only the crumb of a homology, shorter than any stretch that is searched for. Between
/// distant ones, it is mostly a piece that some pairs found and others missed.
const OBSTACLE_WIDTHS: [i64; 2] = [MIN_STRETCH, 1_000];

/// Joins the wide blocks as if the narrow ones were unaligned. A narrow one then keeps the rows
/// that no wide one has swallowed.
pub(super) fn join_across(
    atlas: &Atlas,
    blocks: Vec<Block>,
    divergence: f32,
    joining: Joining,
    progress: &dyn Progress,
) -> Vec<Block> {
    let min_width = by_remoteness(OBSTACLE_WIDTHS, divergence);
    let (narrow, wide): (Vec<_>, Vec<_>) = blocks.into_iter().partition(|b| b.width < min_width);
    let mut blocks = join(atlas, wide, joining, progress);
    let mut covered = covered_bases(&blocks);
    if is_remote(divergence) {
        for block in &mut blocks {
            reach_contig_ends(atlas, block, min_width, &mut covered);
        }
    }
    for mut block in narrow {
        let swallowed = block.rows.extract_if(.., |row| covered.overlaps(&row.span));
        block.evicted.extend(swallowed.map(|row| row.span));
        if block.rows.len() > 1 {
            blocks.push(block);
        }
    }
    join(atlas, blocks, joining, progress)
}

/// Where most rows end within `reach` of their contig's end, takes in the bases up to there. Such
/// ragged ends are at one site, which tells the two copies of a terminal repeat apart.
fn reach_contig_ends(atlas: &Atlas, block: &mut Block, reach: i64, covered: &mut IntervalSet) {
    for _ in ["end", "start"] {
        let tail = |span: &Span| {
            let contig = &atlas.contig_at(span.start).span;
            let tail = span.end..if span.start < 0 {
                -contig.start
            } else {
                contig.end
            };
            (length(&tail) <= reach && !covered.overlaps(&tail)).then_some(tail)
        };
        let tails: Vec<Option<Span>> = block.rows.iter().map(|row| tail(&row.span)).collect();
        let is_common_end = 2 * tails.iter().flatten().count() > tails.len();
        for (row, tail) in block.rows.iter_mut().zip(tails) {
            if let Some(tail) =
                tail.filter(|tail| is_common_end && !tail.is_empty() && !covered.overlaps(tail))
            {
                covered.insert(&tail);
                row.span.end = tail.end;
            }
            row.span = opposite(&row.span);
        }
    }
}
