//! Adds up the closing summary while the blocks go by.

use crate::atlas::{Atlas, Span, length};
use crate::blocks::{Block, Layout};
use crate::graph::Pile;
use crate::homology::{Run, aligned_len};
use crate::intervals::IntervalSet;
use crate::{GenomeSummary, Summary};

#[derive(Default)]
pub(super) struct BlockCounts {
    core_columns: u64,
    /// For each row.
    aligned_bases: Vec<u64>,
}

pub(super) fn count(block: &Block, layout: &Layout, genomes: usize) -> BlockCounts {
    let columns = |runs: &Vec<Run>| runs.iter().map(|run| run.target_span()).collect::<Vec<_>>();
    let spans: Vec<Span> = layout.rows.iter().flat_map(columns).collect();
    let lonely: IntervalSet = at_depth(&spans, 1).into_iter().collect();
    let aligned = |runs: &Vec<Run>| {
        let shared = |run: &Run| match lonely.overlaps(&run.target_span()) {
            true => lonely.free_len(&run.target_span()),
            false => run.len,
        };
        runs.iter().map(shared).sum::<i64>() as u64
    };
    let (mut missing, mut present, mut rows) = (Vec::new(), 0, &layout.rows[..]);
    if block.rows.len() >= genomes {
        for copies in block.rows.chunk_by(|a, b| a.genome == b.genome) {
            let own = rows.split_off(..copies.len()).unwrap_or_default();
            let covered: IntervalSet = own.iter().flat_map(columns).collect();
            missing.extend(covered.free_parts(&(0..layout.width)));
            present += 1;
        }
    }
    let missing: IntervalSet = missing.into_iter().collect();
    BlockCounts {
        core_columns: u64::from(present == genomes) * missing.free_len(&(0..layout.width)) as u64,
        aligned_bases: layout.rows.iter().map(aligned).collect(),
    }
}

/// The positions that exactly `depth` of the spans cover.
fn at_depth(spans: &[Span], depth: i64) -> Vec<Span> {
    let mut edges: Vec<i64> = spans
        .iter()
        .flat_map(|span| [span.start * 2 + 1, span.end * 2])
        .collect();
    edges.sort_unstable();
    let (mut found, mut current) = (Vec::new(), 0);
    for pair in edges.windows(2) {
        current += pair[0] % 2 * 2 - 1;
        let span = pair[0] / 2..pair[1] / 2;
        if current == depth && length(&span) > 0 {
            found.push(span);
        }
    }
    found
}

pub(super) struct Tally(Summary);

impl Tally {
    pub fn new(atlas: &Atlas, pile: &Pile, references: usize) -> Self {
        let start = |genome: &crate::atlas::PlacedGenome| GenomeSummary {
            name: genome.name.clone(),
            bases: genome.bases,
            ..GenomeSummary::default()
        };
        let mut genomes: Vec<GenomeSummary> = atlas.genomes.iter().map(start).collect();
        for link in pile.threads.iter().flat_map(|thread| thread.links()) {
            genomes[atlas.genome_at(link[0].target)].anchored_bases += aligned_len(link) as u64;
        }
        Self(Summary {
            genomes,
            references,
            ..Summary::default()
        })
    }

    pub fn add(&mut self, block: &Block, counts: &BlockCounts) {
        self.0.blocks += u64::from(block.rows.len() > 1);
        self.0.core_columns += counts.core_columns;
        for (row, aligned) in block.rows.iter().zip(&counts.aligned_bases) {
            self.0.genomes[row.genome as usize].aligned_bases += aligned;
        }
    }

    pub fn finish(self) -> Summary {
        self.0
    }
}
