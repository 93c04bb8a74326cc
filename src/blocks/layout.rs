//! Gives each base of a block its column.
//!
//! Away from gaps, a base stands in its founder's column. Around them, the rows are realigned
//! among themselves, so that no founder is favoured and one indel has one place.

use super::Block;
use super::profile::Model;
use super::progressive::{Aligned, Alleles};
use super::windows::windows;
use crate::atlas::{Atlas, Span, length};
use crate::graph::Distances;
use crate::graph::{Pile, Row};
use crate::homology::{Run, aligned_len, compose, push_run, runs_within_query};
use crate::intervals::IntervalSet;
use rayon::prelude::*;
use std::borrow::Cow;

/// Windows are realigned in batches of about this many row stretches, which bounds the memory.
const BATCH_STRETCHES: usize = 1 << 18;

/// Holds each distinct sequence of a window once, not each row's path through every column.
pub(crate) struct Layout {
    pub width: i64,
    seeds: Vec<Seed>,
    windows: Vec<Window>,
}

/// A row's bases, and runs from them to the founders' columns.
struct Seed {
    span: Span,
    runs: Vec<Run>,
}

/// Some of the founders' columns, and the alignment that replaces them.
struct Window {
    columns: Span,
    alleles: Aligned,
    /// Each row's sequence among the alleles. It is not used for a row with no base here.
    allele_of_row: Vec<u32>,
}

pub(crate) struct Refiner<'a> {
    atlas: &'a Atlas,
    pile: &'a Pile,
    distances: Distances,
    model: Model,
}

impl Layout {
    /// Runs from all the bases of a row to their columns.
    pub fn runs(&self, row: usize) -> Vec<Run> {
        let seed = &self.seeds[row];
        let mut runs = Vec::with_capacity(seed.runs.len() + self.windows.len());
        // `shift` is how far the windows so far have moved the columns behind them.
        let (mut done, mut shift) = (seed.span.start, 0);
        let keep = |runs: &mut Vec<Run>, bases: Span, shift: i64| {
            runs_within_query(&seed.runs, bases)
                .for_each(|run| push_run(runs, run.shifted(0, shift)));
        };
        for window in &self.windows {
            let stretch = seed.stretch(&window.columns, done);
            keep(&mut runs, done..stretch.start, shift);
            if !stretch.is_empty() {
                for run in &window.alleles.runs[window.allele_of_row[row] as usize] {
                    push_run(
                        &mut runs,
                        run.shifted(stretch.start, window.columns.start + shift),
                    );
                }
            }
            (done, shift) = (stretch.end, shift + window.growth());
        }
        keep(&mut runs, done..seed.span.end, shift);
        debug_assert_eq!(aligned_len(&runs), length(&seed.span));
        runs
    }
}

impl Seed {
    /// The row's bases in a window, when the windows before it hold those before `claimed`. So
    /// inserted bases go to the first window that touches them.
    fn stretch(&self, window: &Span, claimed: i64) -> Span {
        let (before, rest) = self
            .runs
            .split_at(self.runs.partition_point(|run| run.target < window.start));
        let start = before.last().map_or(claimed, |run| {
            run.query + (window.start - run.target).min(run.len)
        });
        let mut onwards = before.last().into_iter().chain(rest);
        let after = onwards.find(|run| run.target_end() > window.end);
        start.max(claimed)..after.map_or(self.span.end, |run| {
            run.query + (window.end - run.target).max(0)
        })
    }
}

impl Window {
    fn growth(&self) -> i64 {
        self.alleles.width - length(&self.columns)
    }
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
        let seed = |(row, runs): (&Row, Vec<Run>)| Seed {
            span: row.span.clone(),
            runs,
        };
        if let [row] = &block.rows[..] {
            let width = length(&row.span);
            let seeds = vec![seed((row, vec![Run::new(row.span.start, 0, width)]))];
            return Layout {
                width,
                seeds,
                windows: Vec::new(),
            };
        }
        let (runs, backbone) = self.seed(block);
        let sample = block.rows.iter().step_by(block.rows.len().div_ceil(16));
        let distances = sample.map(|row| self.distances.between(block.rows[0].genome, row.genome));
        let places = windows(self.atlas, &runs, &backbone, distances.fold(0.0, f32::max));
        let seeds: Vec<Seed> = block.rows.iter().zip(runs).map(seed).collect();

        let mut windows = Vec::with_capacity(places.len());
        let mut claimed: Vec<i64> = seeds.iter().map(|seed| seed.span.start).collect();
        for batch in places.chunks(BATCH_STRETCHES.div_ceil(seeds.len())) {
            let mut stretches = Vec::with_capacity(batch.len() * seeds.len());
            for columns in batch {
                for (seed, claimed) in seeds.iter().zip(&mut claimed) {
                    let stretch = seed.stretch(columns, *claimed);
                    *claimed = stretch.end;
                    stretches.push(stretch);
                }
            }
            let tasks = batch.par_iter().zip(stretches.par_chunks(seeds.len()));
            windows.par_extend(
                tasks.map(|(columns, stretches)| self.realign(columns, &block.rows, stretches)),
            );
        }
        let width = backbone.len() as i64 + windows.iter().map(Window::growth).sum::<i64>();
        Layout {
            width,
            seeds,
            windows,
        }
    }

    /// Each row's runs to the columns of the block's founders, and those founders' bases.
    fn seed(&self, block: &Block) -> (Vec<Vec<Run>>, Vec<u8>) {
        let evicted: IntervalSet = block.evicted.iter().cloned().collect();
        let to_founders = |row: &Row| -> Vec<Run> {
            let thread = &self.pile.threads[row.genome as usize];
            if block.evicted.is_empty() {
                return thread.to_founders(&row.span);
            }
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

    fn realign(&self, columns: &Span, rows: &[Row], stretches: &[Span]) -> Window {
        let mut bases = Vec::with_capacity(stretches.iter().map(length).sum::<i64>() as usize);
        for (row, stretch) in rows
            .iter()
            .zip(stretches)
            .filter(|(_, stretch)| !stretch.is_empty())
        {
            self.atlas
                .contig_in(row.genome as usize, stretch.start)
                .push_bases(stretch, &mut bases);
        }
        let (mut alleles, mut rest) = (Alleles::default(), &bases[..]);
        let number =
            |(row, stretch): (&Row, &Span)| match rest.split_off(..length(stretch) as usize) {
                Some(own) if !own.is_empty() => alleles.add(own, row.genome) as u32,
                _ => 0,
            };
        let allele_of_row = rows.iter().zip(stretches).map(number).collect();
        Window {
            columns: columns.clone(),
            alleles: alleles.align(&self.distances, &self.model),
            allele_of_row,
        }
    }
}
