//! Gives each base of a block its column.
//!
//! Away from gaps, a base stands in its founder's column. Around them, the rows are realigned
//! among themselves, so that no founder is favoured and one indel has one place.

use super::Block;
use super::profile::Model;
use super::progressive::{self, Allele};
use super::windows::windows;
use crate::atlas::{Atlas, Span, length};
use crate::graph::Distances;
use crate::graph::{Pile, Row};
use crate::homology::{Run, compose, push_run, runs_within_query};
use crate::intervals::IntervalSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Windows are realigned in batches of about this many row stretches, which bounds the memory.
const BATCH_STRETCHES: usize = 1 << 18;

pub(crate) struct Layout {
    pub width: i64,
    /// For each row of the block, runs from all of its bases to their columns.
    pub rows: Vec<Vec<Run>>,
}

pub(crate) struct Refiner<'a> {
    atlas: &'a Atlas,
    pile: &'a Pile,
    distances: Distances,
    model: Model,
}

/// A window's new alignment.
struct Realigned {
    width: i64,
    /// For each distinct sequence, runs from its offsets to the new columns.
    alleles: Vec<Vec<Run>>,
    /// Each row's sequence among them, unless it has no base here.
    allele_of_row: Vec<Option<u32>>,
}

impl<'a> Refiner<'a> {
    pub fn new(atlas: &'a Atlas, pile: &'a Pile) -> Self {
        Self {
            atlas,
            pile,
            distances: Distances::new(atlas, pile),
            model: Model::new(atlas.gc_content()),
        }
    }

    pub fn lay_out(&self, block: &Block) -> Layout {
        if let [row] = &block.rows[..] {
            let width = length(&row.span);
            let rows = vec![vec![Run::new(row.span.start, 0, width)]];
            return Layout { width, rows };
        }
        let (seeds, backbone) = self.seed(block);
        let sample = block.rows.iter().step_by(block.rows.len().div_ceil(16));
        let distances = sample.map(|row| self.distances.between(block.rows[0].genome, row.genome));
        let windows = windows(self.atlas, &seeds, &backbone, distances.fold(0.0, f32::max));

        let mut rows: Vec<RowBuilder> =
            block.rows.iter().zip(&seeds).map(RowBuilder::new).collect();
        // How far the realigned windows so far have moved the columns behind them.
        let mut shift = 0;
        for batch in windows.chunks(BATCH_STRETCHES.div_ceil(rows.len())) {
            let stretches: Vec<Vec<Span>> =
                rows.iter_mut().map(|row| row.stretches(batch)).collect();
            let realign =
                |window: usize| self.realign(&block.rows, stretches.iter().map(|row| &row[window]));
            let realigned: Vec<Realigned> = (0..batch.len()).into_par_iter().map(realign).collect();
            let mut shifts = vec![shift];
            for (window, new) in batch.iter().zip(&realigned) {
                shift += new.width - length(window);
                shifts.push(shift);
            }
            for (index, (row, stretches)) in rows.iter_mut().zip(&stretches).enumerate() {
                for (((window, new), stretch), &shift) in
                    batch.iter().zip(&realigned).zip(stretches).zip(&shifts)
                {
                    row.keep_until(stretch.start, shift);
                    let runs = new.allele_of_row[index].map(|allele| &new.alleles[allele as usize]);
                    row.replace(
                        stretch,
                        runs.map_or(&[], Vec::as_slice),
                        window.start + shift,
                    );
                }
            }
        }
        let finish = |mut row: RowBuilder| {
            row.keep_until(row.end, shift);
            row.runs
        };
        let rows: Vec<Vec<Run>> = rows.into_iter().map(finish).collect();
        debug_assert!(
            rows.iter()
                .zip(&block.rows)
                .all(|(runs, row)| { crate::homology::aligned_len(runs) == length(&row.span) })
        );
        let width = backbone.len() as i64 + shift;
        Layout { width, rows }
    }

    /// Each row's runs to the columns of the block's founders, and those founders' bases.
    fn seed(&self, block: &Block) -> (Vec<Vec<Run>>, Vec<u8>) {
        let evicted: IntervalSet = block.evicted.iter().cloned().collect();
        let to_founders = |row: &Row| -> Vec<Run> {
            let thread = &self.pile.threads[row.genome as usize];
            evicted
                .free_parts(&row.span)
                .iter()
                .flat_map(|part| thread.to_founders(part))
                .collect()
        };
        let mut rows: Vec<Vec<Run>> = block.rows.iter().map(to_founders).collect();
        let mut founders = Cow::from(&block.founders);
        if !block.evicted.is_empty() {
            // Only the founders that a remaining row visits get a column.
            let visited: IntervalSet = rows.iter().flatten().map(|run| run.target_span()).collect();
            let unvisited: IntervalSet = founders
                .iter()
                .flat_map(|span| visited.free_parts(span))
                .collect();
            founders = founders
                .iter()
                .flat_map(|span| unvisited.free_parts(span))
                .collect();
        }
        let mut columns = Vec::new();
        let mut backbone = Vec::new();
        for span in founders.iter() {
            push_run(
                &mut columns,
                Run::new(span.start, backbone.len() as i64, length(span)),
            );
            self.atlas
                .contig_at(span.start)
                .push_bases(span, &mut backbone);
        }
        columns.sort_unstable();
        rows.iter_mut()
            .for_each(|runs| *runs = compose(runs, &columns));
        (rows, backbone)
    }

    fn realign<'s>(&self, rows: &[Row], stretches: impl Iterator<Item = &'s Span>) -> Realigned {
        let bases = |stretch: &Span| (!stretch.is_empty()).then(|| self.atlas.bases(stretch));
        let sequences: Vec<Option<Cow<[u8]>>> = stretches.map(bases).collect();
        let mut alleles: Vec<Allele> = Vec::new();
        let mut numbers: FxHashMap<&[u8], u32> = FxHashMap::default();
        let mut allele_of_row = Vec::with_capacity(rows.len());
        for (sequence, row) in sequences.iter().zip(rows) {
            allele_of_row.push(sequence.as_deref().map(|bases| {
                *numbers.entry(bases).or_insert_with(|| {
                    alleles.push(Allele {
                        bases,
                        genome: row.genome,
                    });
                    alleles.len() as u32 - 1
                })
            }));
        }
        let mut profile = progressive::align(&alleles, &self.distances, &self.model);
        profile.members.sort_unstable_by_key(|member| member.0);
        Realigned {
            width: profile.width(),
            alleles: profile.members.into_iter().map(|member| member.1).collect(),
            allele_of_row,
        }
    }
}

/// Assembles a row from its seed and the realigned windows, from left to right.
struct RowBuilder<'a> {
    seed: &'a [Run],
    end: i64,
    /// Windows have claimed the bases before `claimed`, and those before `done` have a column.
    claimed: i64,
    done: i64,
    runs: Vec<Run>,
}

impl<'a> RowBuilder<'a> {
    fn new((row, seed): (&Row, &'a Vec<Run>)) -> Self {
        Self {
            seed,
            end: row.span.end,
            claimed: row.span.start,
            done: row.span.start,
            runs: Vec::new(),
        }
    }

    /// The row's bases in each window. Inserted bases go to the first window that touches them.
    fn stretches(&mut self, windows: &[Span]) -> Vec<Span> {
        let first_base_from = |column: i64| {
            let run = self
                .seed
                .get(self.seed.partition_point(|run| run.target_end() <= column));
            run.map_or(self.end, |run| run.query + (column - run.target).max(0))
        };
        let last_base_before = |column: i64| {
            let runs = &self.seed[..self.seed.partition_point(|run| run.target < column)];
            runs.last()
                .map(|run| run.query + (column - run.target).min(run.len))
        };
        let mut claimed = self.claimed;
        let claim = |window: &Span| {
            let start = last_base_before(window.start).map_or(claimed, |end| end.max(claimed));
            claimed = first_base_from(window.end);
            start..claimed
        };
        let stretches = windows.iter().map(claim).collect();
        self.claimed = claimed;
        stretches
    }

    fn keep_until(&mut self, position: i64, shift: i64) {
        for run in runs_within_query(self.seed, self.done..position) {
            push_run(&mut self.runs, run.shifted(0, shift));
        }
        self.done = position;
    }

    fn replace(&mut self, stretch: &Span, runs: &[Run], first_column: i64) {
        for run in runs {
            push_run(&mut self.runs, run.shifted(stretch.start, first_column));
        }
        self.done = stretch.end;
    }
}
