//! Alignments of several sequences, summed up so that two of them can be aligned.

use super::likelihood::{Column, Model, dot};
use super::pairing::Profiles;
use crate::model::homology::{Run, compose, push_run, runs_within_query, slice};
use crate::search::pairwise::dp::{self, Goal};
use crate::search::pairwise::{
    affordable_cells, align_between, band_margin, drop_chance_islands, skip_cost,
};
use crate::sequence::dna::{self, AMBIGUOUS};
use crate::sequence::kernels::mismatches;
use std::ops::RangeInclusive;

/// Profiles with so few differences can gain nothing from gaps.
const GAP_FREE_MISMATCHES: usize = 2;

/// A branch of no length would make a mismatch impossible, and a longer one would blur every base.
const BRANCH_LENGTHS: RangeInclusive<f64> = 0.005..=0.3;
/// A column whose best base is no likelier than by chance, rounding aside, reads as `N`.
const MIN_CONSENSUS_ODDS: f32 = 1.01;
/// A guiding match gives up so many columns at each end, per unit of divergence, so that the
/// profiles decide where the gaps go.
const GUIDE_MARGIN: f64 = 100.0;

pub(super) struct Profile {
    columns: Vec<Column>,
    /// For each sequence, its number and runs from its offsets to the columns.
    pub members: Vec<(usize, Vec<Run>)>,
    /// The divergence between the ancestor and the sequences.
    height: f32,
}

impl Profile {
    pub fn of_sequence(number: usize, bases: &[u8], model: &Model) -> Self {
        let by_code: [Column; 5] = std::array::from_fn(|code| Column {
            odds: std::array::from_fn(|base| match code {
                AMBIGUOUS => 1.0,
                _ => f32::from(base == code) / model.background[base] as f32,
            }),
            occupancy: 1.0,
        });
        Self {
            columns: bases.iter().map(|&base| by_code[dna::code(base)]).collect(),
            members: vec![(number, vec![Run::new(0, 0, bases.len() as i64)])],
            height: 0.0,
        }
    }

    pub fn width(&self) -> i64 {
        self.columns.len() as i64
    }

    /// Aligns two profiles whose sequences differ by `divergence`.
    pub fn merge(self, other: Self, divergence: f32, model: &Model) -> Self {
        let pairs = self.align(&other, divergence, model);
        let height = (divergence / 2.0).max(self.height).max(other.height);
        let sides = [self, other];
        let branch = |side: &Self| {
            f64::from(height - side.height).clamp(*BRANCH_LENGTHS.start(), *BRANCH_LENGTHS.end())
        };
        let transitions = [0, 1].map(|side| model.transitions(branch(&sides[side])));
        let lifted = |side: usize, at: i64| {
            let column = sides[side].columns[at as usize];
            Column {
                odds: transitions[side].map(|row| dot(row, column.odds)),
                occupancy: column.occupancy / 2.0,
            }
        };
        let background = model.background.map(|share| share as f32);

        let mut columns = Vec::with_capacity(sides[0].columns.len().max(sides[1].columns.len()));
        let mut placements = [Vec::new(), Vec::new()];
        let mut done = [0, 0];
        for run in pairs
            .into_iter()
            .chain([Run::new(sides[0].width(), sides[1].width(), 0)])
        {
            for (side, start) in [run.query, run.target].into_iter().enumerate() {
                let alone = Run::new(done[side], columns.len() as i64, start - done[side]);
                push_run(&mut placements[side], alone);
                columns.extend(alone.query_span().map(|at| lifted(side, at)));
            }
            for (side, start) in [run.query, run.target].into_iter().enumerate() {
                push_run(
                    &mut placements[side],
                    Run::new(start, columns.len() as i64, run.len),
                );
                done[side] = start + run.len;
            }
            columns.extend(
                run.query_span()
                    .zip(run.target_span())
                    .map(|(ours, theirs)| {
                        let (a, b) = (lifted(0, ours), lifted(1, theirs));
                        let odds: [f32; 4] =
                            std::array::from_fn(|base| a.odds[base] * b.odds[base]);
                        let scale = 1.0 / dot(odds, background);
                        Column {
                            odds: odds.map(|odds| odds * scale),
                            occupancy: a.occupancy + b.occupancy,
                        }
                    }),
            );
        }
        let mut members = Vec::new();
        for (side, placement) in sides.into_iter().zip(&placements) {
            let unchanged = side.columns.len() == columns.len();
            members.extend(side.members.into_iter().map(|(number, runs)| {
                (
                    number,
                    if unchanged {
                        runs
                    } else {
                        compose(&runs, placement)
                    },
                )
            }));
        }
        Self {
            columns,
            members,
            height,
        }
    }

    fn consensus(&self, model: &Model) -> Vec<u8> {
        let letter = |column: &Column| {
            let weigh = |base: usize| column.odds[base] * model.background[base] as f32;
            let best = (1..4).fold(0, |best, base| {
                if weigh(base) > weigh(best) {
                    base
                } else {
                    best
                }
            });
            if column.odds[best] > MIN_CONSENSUS_ODDS {
                b"ACGT"[best]
            } else {
                b'N'
            }
        };
        self.columns.iter().map(letter).collect()
    }

    /// Runs from this profile's columns to the other's.
    /// A large problem is first cut up at the long matches of the two consensus sequences.
    pub fn align(&self, other: &Self, divergence: f32, model: &Model) -> Vec<Run> {
        let scoring = model.scoring(divergence);
        let (query, target) = (self.consensus(model), other.consensus(model));
        if query.len() == target.len() && mismatches(&query, &target) <= GAP_FREE_MISMATCHES {
            return vec![Run::new(0, 0, self.width())];
        }
        let margin_for =
            |rows: usize, columns: usize| band_margin(rows.min(columns), scoring.divergence);
        let cells = |rows, columns| dp::cells(rows, columns, margin_for(rows, columns));
        let mut guide = Vec::new();
        let affordable = affordable_cells(scoring);
        if cells(query.len(), target.len()) > affordable {
            guide = align_between(&query, &target, scoring);
            drop_chance_islands(&query, &target, &mut guide, scoring, true);
        }
        let margin = (GUIDE_MARGIN * scoring.divergence) as i64;
        let cores = guide
            .iter()
            .filter(|run| run.len > 2 * margin)
            .map(|run| run.trimmed(margin, margin));
        let mut runs = Vec::new();
        let mut done = Run::new(0, 0, 0);
        for core in cores.chain([Run::new(self.width(), other.width(), 0)]) {
            let (rows, columns) = (done.query_end()..core.query, done.target_end()..core.target);
            let (ours, theirs) = (
                slice(&self.columns, rows.clone()),
                slice(&other.columns, columns.clone()),
            );
            let size = cells(ours.len(), theirs.len());
            if size <= affordable {
                let pairing = Profiles::new(ours, theirs, scoring, model);
                let margin = margin_for(ours.len(), theirs.len());
                for run in dp::align(&pairing, Goal::Global, margin, skip_cost(size)) {
                    push_run(&mut runs, run.shifted(rows.start, columns.start));
                }
            } else {
                runs_within_query(&guide, rows).for_each(|run| push_run(&mut runs, run));
            }
            push_run(&mut runs, core);
            done = core;
        }
        runs
    }
}
