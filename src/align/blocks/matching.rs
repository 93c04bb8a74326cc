//! Aligns the columns of two profiles.

use super::centring::centre_gaps;
use super::likelihood::{Column, Model};
use super::pairing::Profiles;
use super::remoteness::{by_remoteness, is_remote};
use crate::model::homology::{Run, push_run, runs_within_query, slice};
use crate::search::pairwise::dp::{self, Goal};
use crate::search::pairwise::{align_between, band_margin, drop_chance_islands, skip_cost};
use crate::sequence::kernels::mismatches;
use crate::sequence::scoring::BIT;

/// Profiles with so few differences can gain nothing from gaps.
const GAP_FREE_MISMATCHES: usize = 2;
/// A column whose best base is no likelier than by chance, rounding aside, reads as `N`.
const MIN_CONSENSUS_ODDS: f32 = 1.01;
/// A problem with more cells is first cut up at the long matches of the two consensus sequences.
const UNGUIDED_CELLS: [i64; 2] = [12_000, 80_000];
/// A guiding match gives up so many columns at each end, so that the profiles decide where the
/// gaps go.
const GUIDE_MARGINS: [i64; 2] = [15, 45];
/// The cells that a stretch between two matches is worth, at four bytes each.
const CELLS: [i64; 2] = [12_000, 16_000_000];
/// Within them, its band has room for an insertion of this length on each side.
const BAND_WIDENINGS: [i64; 2] = [0, 2_000];
/// Profiles match by chance more readily than sequences do, so a skip costs more.
const SKIP_EXCESS: i32 = 4 * BIT;

/// Runs from the columns of one profile to those of another, whose sequences differ by `divergence`.
pub(super) fn align_columns(
    ours: &[Column],
    theirs: &[Column],
    divergence: f32,
    model: &Model,
) -> Vec<Run> {
    let scoring = model.scoring(divergence);
    let (query, target) = (consensus(ours, model), consensus(theirs, model));
    if query.len() == target.len() && mismatches(&query, &target) <= GAP_FREE_MISMATCHES {
        return vec![Run::new(0, 0, query.len() as i64)];
    }
    let least_margin =
        |rows: usize, columns: usize| band_margin(rows.min(columns), scoring.divergence);
    let cells = |rows, columns| dp::cells(rows, columns, least_margin(rows, columns));
    let mut guide = Vec::new();
    if cells(query.len(), target.len()) > by_remoteness(UNGUIDED_CELLS, divergence) as usize {
        guide = align_between(&query, &target, scoring);
        drop_chance_islands(&query, &target, &mut guide, scoring, true);
    }
    let trim = by_remoteness(GUIDE_MARGINS, divergence);
    let cores = guide.iter().filter(|run| run.len > 2 * trim);
    let corner = Run::new(query.len() as i64, target.len() as i64, 0);
    let affordable = by_remoteness(CELLS, divergence) as usize;
    let widening = by_remoteness(BAND_WIDENINGS, divergence) as usize;
    let (mut runs, mut done) = (Vec::new(), Run::new(0, 0, 0));
    for core in cores.map(|run| run.trimmed(trim, trim)).chain([corner]) {
        let (rows, columns) = (done.query_end()..core.query, done.target_end()..core.target);
        let (ours, theirs) = (slice(ours, rows.clone()), slice(theirs, columns.clone()));
        let (size, shorter) = (
            cells(ours.len(), theirs.len()),
            ours.len().min(theirs.len()),
        );
        if size <= affordable {
            let spare = ((affordable - size) / (2 * shorter.max(1))).min(shorter);
            let margin = least_margin(ours.len(), theirs.len()) + spare.min(widening);
            let pairing = Profiles::new(ours, theirs, scoring, model);
            let mut found = dp::align(
                &pairing,
                Goal::Global,
                margin,
                skip_cost(size) + SKIP_EXCESS,
            );
            if is_remote(divergence) {
                centre_gaps(&mut found, &pairing);
            }
            for run in found {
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

fn consensus(columns: &[Column], model: &Model) -> Vec<u8> {
    let letter = |column: &Column| {
        let weigh = |base: usize| column.odds[base] * model.background[base] as f32;
        let better = |best, base| {
            if weigh(base) > weigh(best) {
                base
            } else {
                best
            }
        };
        match (1..4).fold(0, better) {
            best if column.odds[best] > MIN_CONSENSUS_ODDS => b"ACGT"[best],
            _ => b'N',
        }
    };
    columns.iter().map(letter).collect()
}
