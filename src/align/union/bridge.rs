//! The alignment of the envoys, and what it says about any two of them.

use super::parts::Parts;
use crate::align::alignment::Alignment;
use crate::align::options::Options;
use crate::align::pipeline::align_packed;
use crate::align::validation::AlignError;
use crate::model::atlas::Span;
use crate::model::homology::{Run, compose_on_both_strands, inverted};
use crate::model::{Collection, Member, Progress};
use crate::sequence::Stock;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(super) struct Bridge {
    alignment: Alignment,
    /// For each envoy, its member.
    members: FxHashMap<usize, usize>,
    /// For each lineage, its blocks in order, each with its row there.
    rows: Vec<Vec<(usize, usize)>>,
}

impl Bridge {
    pub fn new(
        parts: &Parts,
        envoys: &[usize],
        stock: Stock,
        options: &Options,
        progress: &dyn Progress,
    ) -> Result<Self, AlignError> {
        progress.stage("gathering envoys", envoys.len() as u64);
        let pack = |&envoy: &usize| {
            progress.advance(1);
            parts.pack(envoy, &stock)
        };
        let mut genomes: Vec<_> = envoys.par_iter().map(pack).collect();
        genomes.sort_by(|a, b| a.name.cmp(&b.name));
        let alignment = align_packed(Collection { genomes, stock }, options, progress)?;
        let mut rows = vec![Vec::new(); alignment.atlas.genomes.len()];
        for (block, placement) in alignment.placements.iter().enumerate() {
            for row in 0..placement.depth() {
                rows[alignment.atlas.contigs[placement.contig(row)].genome].push((block, row));
            }
        }
        let members = alignment.members.iter().enumerate();
        Ok(Self {
            members: members
                .map(|(number, member)| (parts.numbers[&member.name], number))
                .collect(),
            alignment,
            rows,
        })
    }

    fn member(&self, envoy: usize) -> &Member {
        &self.alignment.members[self.members[&envoy]]
    }

    pub fn lineage(&self, envoy: usize) -> usize {
        self.member(envoy).lineage
    }

    /// The blocks in which an envoy may have bases, each with all its columns.
    pub fn blocks_of(&self, envoy: usize) -> impl Iterator<Item = (usize, Span)> {
        let rows = self.rows[self.lineage(envoy)].iter();
        rows.map(|&(block, _)| (block, 0..self.alignment.placements[block].width))
    }

    /// Runs from some columns of a block to an envoy's bases, which may jump.
    pub fn bases_in(&self, envoy: usize, block: usize, columns: &Span) -> Vec<Run> {
        let (member, placement) = (self.member(envoy), &self.alignment.placements[block]);
        let (rows, mut runs) = (&self.rows[member.lineage], Vec::new());
        if let Ok(found) = rows.binary_search_by_key(&block, |row| row.0) {
            let row = rows[found].1;
            for own in member.runs_from(&placement.bases_in(columns)(row)) {
                placement.for_each_run(row, own.query_span(), |run| {
                    runs.push(run.shifted(own.diagonal(), 0).swapped())
                });
            }
        }
        runs
    }

    /// Runs from one envoy's forward strand to another of its lineage.
    pub fn between_relatives(&self, a: usize, b: usize) -> Vec<Run> {
        let consensus = &self.alignment.atlas.genomes[self.lineage(a)].span;
        let [ours, theirs] = [a, b].map(|envoy| self.member(envoy).runs_from(consensus));
        compose_on_both_strands(&inverted(&ours), &theirs)
    }
}
