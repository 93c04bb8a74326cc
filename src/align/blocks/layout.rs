//! Gives each base of a block its column.
//!
//! Away from gaps, a base stands in its founder's column. Around them, the rows are realigned
//! among themselves, so that no founder is favoured and one indel has one place.

use super::block::Block;
use super::guide::GuideTree;
use super::likelihood::Model;
use super::progressive::{Aligned, Alleles};
use super::windows::windows;
use crate::model::atlas::{Atlas, Span, length};
use crate::model::homology::{Run, aligned_len, compose, push_run, query_hull, runs_within_query};
use crate::model::intervals::IntervalSet;
use crate::model::{Distances, Routes, Row};
use rayon::prelude::*;
use std::borrow::Cow;

/// Windows are realigned in batches of about this many row stretches, which bounds the memory.
const BATCH_STRETCHES: usize = 1 << 18;

/// A block's divergence is judged by so many rows, which bounds the work.
const SAMPLED_ROWS: usize = 16;

/// Holds each distinct sequence of a window once, not each row's path through every column.
pub(crate) struct Layout {
    pub width: i64,
    placed_rows: Vec<PlacedRow>,
    windows: Vec<Window>,
}

/// A row's bases, and runs from them to the founders' columns.
struct PlacedRow {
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
    routes: &'a Routes,
    distances: Distances,
    tree: GuideTree,
    model: Model,
}

impl Layout {
    /// Runs from all the bases of a row to their columns.
    pub fn runs(&self, row: usize) -> Vec<Run> {
        let placed = &self.placed_rows[row];
        let mut runs = Vec::with_capacity(placed.runs.len() + self.windows.len());
        // `shift` is how far the windows so far have moved the columns behind them.
        let (mut done, mut shift) = (placed.span.start, 0);
        let keep = |runs: &mut Vec<Run>, bases: Span, shift: i64| {
            runs_within_query(&placed.runs, bases)
                .for_each(|run| push_run(runs, run.shifted(0, shift)));
        };
        for window in &self.windows {
            let stretch = placed.stretch(&window.columns, done);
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
        keep(&mut runs, done..placed.span.end, shift);
        debug_assert_eq!(aligned_len(&runs), length(&placed.span));
        runs
    }
}

impl PlacedRow {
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
    pub fn new(atlas: &'a Atlas, routes: &'a Routes, distances: Distances) -> Self {
        Self {
            atlas,
            routes,
            tree: GuideTree::new(atlas.genomes.len(), &|a, b| distances.between(a, b)),
            distances,
            model: Model::new(atlas.gc_content()),
        }
    }

    pub fn lay_out(&self, block: &Block) -> Layout {
        let placed = |(row, runs): (&Row, Vec<Run>)| PlacedRow {
            span: row.span.clone(),
            runs,
        };
        if let [row] = &block.rows[..] {
            let width = length(&row.span);
            let placed_rows = vec![placed((row, vec![Run::new(row.span.start, 0, width)]))];
            return Layout {
                width,
                placed_rows,
                windows: Vec::new(),
            };
        }
        let (runs, backbone) = self.place_on_founders(block);
        let sample = block
            .rows
            .iter()
            .step_by(block.rows.len().div_ceil(SAMPLED_ROWS));
        let distances = sample.map(|row| self.distances.between(block.rows[0].genome, row.genome));
        let hulls = || {
            block
                .rows
                .iter()
                .zip(&runs)
                .filter(|(_, runs)| !runs.is_empty())
                .map(|(row, runs)| (&row.span, query_hull(runs)))
        };
        let overhangs = [
            hulls().any(|(row, hull)| row.start < hull.start),
            hulls().any(|(row, hull)| hull.end < row.end),
        ];
        let places = windows(
            self.atlas,
            &runs,
            overhangs,
            &backbone,
            distances.fold(0.0, f32::max),
        );
        let placed_rows: Vec<PlacedRow> = block.rows.iter().zip(runs).map(placed).collect();

        let mut windows = Vec::with_capacity(places.len());
        let mut claimed: Vec<i64> = placed_rows.iter().map(|placed| placed.span.start).collect();
        for batch in places.chunks(BATCH_STRETCHES.div_ceil(placed_rows.len())) {
            let mut stretches = Vec::with_capacity(batch.len() * placed_rows.len());
            for columns in batch {
                for (placed, claimed) in placed_rows.iter().zip(&mut claimed) {
                    let stretch = placed.stretch(columns, *claimed);
                    *claimed = stretch.end;
                    stretches.push(stretch);
                }
            }
            let tasks = batch
                .par_iter()
                .zip(stretches.par_chunks(placed_rows.len()));
            windows.par_extend(
                tasks.map(|(columns, stretches)| self.realign(columns, &block.rows, stretches)),
            );
        }
        let width = backbone.len() as i64 + windows.iter().map(Window::growth).sum::<i64>();
        Layout {
            width,
            placed_rows,
            windows,
        }
    }

    /// Each row's runs to the columns of the block's founders, and those founders' bases.
    fn place_on_founders(&self, block: &Block) -> (Vec<Vec<Run>>, Vec<u8>) {
        let evicted: IntervalSet = block.evicted.iter().cloned().collect();
        let to_founders = |row: &Row| -> Vec<Run> {
            let route = &self.routes.by_genome[row.genome as usize];
            if block.evicted.is_empty() {
                return route.to_founders(&row.span);
            }
            evicted
                .free_parts(&row.span)
                .iter()
                .flat_map(|part| route.to_founders(part))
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
            alleles: alleles.align(&self.tree, &self.model),
            allele_of_row,
        }
    }
}
