//! Keeps a tandem copy that only some of a lineage have from standing in for the one that all have.
//!
//! Another lineage with a single copy could go with either, and be lost to the members without it.

use super::builder::Builder;
use crate::model::Consensus;
use crate::model::atlas::{Span, length};
use crate::model::homology::{Run, TARGET};
use crate::sequence::sketch::{shared, sketch};

/// A shorter copy loses fewer pairs than the block that it would cut is worth.
const MIN_COPY: i64 = 1_000;
/// One word in 16 is compared: 60 for the shortest copy.
const RARITY: u32 = 2;

/// Makes a contig of each spare copy, and returns runs from the old columns to the new ones.
pub(super) fn set_aside_spare_copies(consensus: Consensus) -> (Consensus, Vec<Run>) {
    let mut builder = Builder::new([&consensus; 2]);
    let mut spare = Vec::new();
    for contig in consensus.spans() {
        let mut done = contig.start;
        for dip in dips(&consensus, contig) {
            if length(&dip) >= MIN_COPY && is_tandem_copy(&consensus, contig, &dip) {
                builder.push_alone(TARGET, done..dip.start);
                done = dip.end;
                spare.push(dip);
            }
        }
        builder.push_alone(TARGET, done..contig.end);
        builder.end_contig();
    }
    for copy in spare {
        builder.push_alone(TARGET, copy);
        builder.end_contig();
    }
    let (rearranged, [_, runs]) = builder.finish();
    (rearranged, runs)
}

/// The stretches from where the depth falls to where it next rises above that, in order.
fn dips(consensus: &Consensus, contig: &Span) -> Vec<Span> {
    let mut depths = Vec::new();
    consensus.push_depths(contig, &mut depths);
    let (mut dips, mut at) = (Vec::<Span>::new(), contig.start);
    // The falls that have not been made up for, each with the depth after it.
    let mut falls: Vec<(i64, u8)> = Vec::new();
    let mut before = 0;
    for level in depths.chunk_by(|a, b| a == b) {
        if level[0] < before {
            falls.push((at, level[0]));
        }
        while let Some((start, _)) = falls.pop_if(|&mut (_, depth)| depth < level[0]) {
            dips.truncate(dips.partition_point(|inner| inner.start < start));
            dips.push(start..at);
        }
        (before, at) = (level[0], at + level.len() as i64);
    }
    dips
}

/// Whether most words of a stretch are also found within its own length on either side.
fn is_tandem_copy(consensus: &Consensus, contig: &Span, stretch: &Span) -> bool {
    let flanks = [
        contig.start.max(stretch.start - length(stretch))..stretch.start,
        stretch.end..contig.end.min(stretch.end + length(stretch)),
    ];
    let own = sketch([consensus.bases(stretch.clone())], RARITY);
    2 * shared(
        &own,
        &sketch(flanks.map(|flank| consensus.bases(flank)), RARITY),
    ) > own.len()
}
