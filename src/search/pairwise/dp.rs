//! Banded dynamic programming with affine gaps, and a way to leave stretches unaligned.
//!
//! Rows follow the query and columns the target. A cell is entered by a pair, by a gap in either
//! sequence, or by a *skip*: a jump from any earlier cell at one fixed cost. Skips make long gaps
//! affordable, and keep unrelated stretches out of shared columns.
//!
//! The cells of an antidiagonal depend only on the two before it, so they are filled [`LANES`] at
//! a time. The lanes go down the rows and back along the columns:
//!
//! ```text
//!            column →
//!   row    . . d u 0      lane 0 comes from its diagonal, upper and left neighbours,
//!    ↓     . d l 1        and each lane's left neighbour is the next lane's upper one
//!          . l 2
//! ```
//!
//! Only the best scores are kept; the way back works out each step from them.

use crate::model::homology::Run;
use std::array::from_fn;
use std::cell::Cell;

pub(crate) const LANES: usize = 8;
pub(crate) type Lanes = [i32; LANES];

const IMPOSSIBLE: i32 = i32::MIN / 2;
/// A thread keeps a table of up to 16 MB for its next problem.
const MAX_KEPT_CELLS: usize = 4 << 20;

thread_local! {
    /// Most problems take less time than their memory would take to allocate.
    static SCRATCH: Cell<(Vec<i32>, [Front; 2])> = Cell::default();
}

/// What it costs to put positions opposite a gap.
#[derive(Clone, Copy)]
pub(crate) struct GapCosts {
    /// Paid if the gap starts with this position.
    pub open: Lanes,
    pub extend: Lanes,
    /// Paid if the gap ends with this position.
    pub close: Lanes,
}

/// Two sequences or profiles to align. Lane `k` is about entry `row + k` of a vector made by
/// [`by_row`], and entry `back + k` of one made by [`by_back`]. Their padding must score 0.
pub(crate) trait Pairing {
    /// The lengths of the query and the target.
    fn shape(&self) -> (usize, usize);
    fn pair_scores(&self, row: usize, back: usize) -> Lanes;
    fn query_gaps(&self, row: usize) -> GapCosts;
    fn target_gaps(&self, back: usize) -> GapCosts;
}

/// One value for each query position, laid out for a [`Pairing`].
pub(crate) fn by_row<T: Copy>(values: impl ExactSizeIterator<Item = T>, padding: T) -> Vec<T> {
    let mut laid_out = Vec::with_capacity(values.len() + LANES + 1);
    laid_out.push(padding);
    laid_out.extend(values);
    laid_out.extend([padding; LANES]);
    laid_out
}

/// One value for each target position, laid out for a [`Pairing`].
pub(crate) fn by_back<T: Copy>(values: impl DoubleEndedIterator<Item = T>, padding: T) -> Vec<T> {
    values.rev().chain([padding; LANES]).collect()
}

#[inline(always)]
pub(crate) fn lanes<T: Copy>(values: &[T], at: usize) -> [T; LANES] {
    values[at..at + LANES].as_chunks().0[0]
}

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// From corner to corner.
    Global,
    /// From the first corner to the best cell, giving up when the front falls `drop` below it.
    Extend { drop: i32 },
}

/// About how many cells a global alignment within `margin` of the corners' diagonals fills.
pub fn cells(rows: usize, columns: usize, margin: usize) -> usize {
    let (shorter, longer) = (rows.min(columns), rows.max(columns));
    shorter.max(LANES) * longer.min(longer - shorter + 2 * margin)
}

/// The best alignment among those that stray about `margin` diagonals from the corners' at most.
pub(crate) fn align(pairing: &impl Pairing, goal: Goal, margin: usize, skip: i32) -> Vec<Run> {
    #[cfg(target_arch = "x86_64")]
    if crate::sequence::kernels::use_avx2() {
        // SAFETY: the processor has AVX2.
        return unsafe { align_avx2(pairing, goal, margin, skip) };
    }
    align_portable(pairing, goal, margin, skip)
}

/// The same code, compiled with wider vectors.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn align_avx2(pairing: &impl Pairing, goal: Goal, margin: usize, skip: i32) -> Vec<Run> {
    align_portable(pairing, goal, margin, skip)
}

#[inline(always)]
fn align_portable(pairing: &impl Pairing, goal: Goal, margin: usize, skip: i32) -> Vec<Run> {
    let (rows, columns) = pairing.shape();
    let (below, above) = match goal {
        Goal::Global => (
            margin + rows.saturating_sub(columns),
            margin + columns.saturating_sub(rows),
        ),
        Goal::Extend { .. } => (margin, margin),
    };
    let width = (rows.min(columns).min((below + above).div_ceil(2)) + 1).next_multiple_of(LANES);
    let (mut best, mut fronts) = SCRATCH.take();
    best.clear();
    best.reserve_exact((rows + columns + 2) * (width + 2));
    let mut table = Table {
        rows,
        columns,
        above,
        width,
        best,
    };
    let end = table.fill(pairing, goal, skip, &mut fronts);
    let runs = table.trace_back(pairing, end, skip);
    if table.best.capacity() <= MAX_KEPT_CELLS {
        SCRATCH.set((table.best, fronts));
    }
    runs
}

struct Table {
    rows: usize,
    columns: usize,
    /// The band reaches this many diagonals above the main one.
    above: usize,
    /// Cells per antidiagonal. They are stored with an impossible one at each end.
    width: usize,
    /// The antidiagonals, after one of impossible cells.
    best: Vec<i32>,
}

/// An antidiagonal's scores of paths that end in a gap, and of the best cell up to each cell.
#[derive(Default)]
struct Front {
    query_gap: Vec<i32>,
    target_gap: Vec<i32>,
    peak: Vec<i32>,
}

#[inline(always)]
fn vectors(cells: &[i32], start: usize, count: usize) -> &[Lanes] {
    &cells[start..].as_chunks().0[..count]
}

#[inline(always)]
fn neighbours<'a>(
    best: &'a [i32],
    gap: &'a [i32],
    peak: &'a [i32],
    start: usize,
    count: usize,
) -> [&'a [Lanes]; 3] {
    [
        vectors(best, start, count),
        vectors(gap, start, count),
        vectors(peak, start, count),
    ]
}

#[inline(always)]
fn slots(cells: &mut [i32], count: usize) -> &mut [Lanes] {
    &mut cells[1..].as_chunks_mut().0[..count]
}

#[inline(always)]
fn max(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane].max(b[lane]))
}

#[inline(always)]
fn minus(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane] - b[lane])
}

impl Table {
    #[inline(always)]
    fn first_row(&self, antidiagonal: usize) -> usize {
        let in_band = antidiagonal.saturating_sub(self.above).div_ceil(2);
        in_band.max(antidiagonal.saturating_sub(self.columns))
    }

    #[inline(always)]
    fn antidiagonal(&self, index: usize) -> &[i32] {
        &self.best[(index + 1) * (self.width + 2) + 1..][..self.width]
    }

    #[inline(always)]
    fn cell(&self, row: usize, column: usize) -> i32 {
        let lane = row.wrapping_sub(self.first_row(row + column));
        *self
            .antidiagonal(row + column)
            .get(lane)
            .unwrap_or(&IMPOSSIBLE)
    }

    /// Returns the cell where the alignment ends. Lanes that overhang the table do no harm: those
    /// left of it stay impossible, and those below it feed no cell inside and beat none.
    #[inline(always)]
    fn fill(
        &mut self,
        pairing: &impl Pairing,
        goal: Goal,
        skip: i32,
        fronts: &mut [Front; 2],
    ) -> (usize, usize) {
        let stride = self.width + 2;
        for front in &mut *fronts {
            for scores in [&mut front.query_gap, &mut front.target_gap, &mut front.peak] {
                scores.clear();
                scores.resize(stride, IMPOSSIBLE);
            }
        }
        let [old, new] = fronts;
        let (mut old, mut new) = (old, new);
        self.best.resize(2 * stride, IMPOSSIBLE);
        (self.best[stride + 1], old.peak[1]) = (0, 0);
        let (mut top, mut top_antidiagonal, mut previous_top) = (0, 0, 0);
        for antidiagonal in 1..=self.rows + self.columns {
            let first = self.first_row(antidiagonal);
            let shift = first - self.first_row(antidiagonal - 1);
            let double_shift = first - self.first_row(antidiagonal.saturating_sub(2));
            if self.best.len() < (antidiagonal + 2) * stride {
                let ahead = (antidiagonal + 32).min(self.rows + self.columns);
                self.best.resize((ahead + 2) * stride, IMPOSSIBLE);
            }
            let (earlier, best) = self.best.split_at_mut((antidiagonal + 1) * stride);
            let (second_last, last) = earlier[(antidiagonal - 1) * stride..].split_at(stride);
            let inside = (antidiagonal.min(self.rows) + 1).saturating_sub(first);
            let count = inside.min(self.width).div_ceil(LANES);
            let from_above = neighbours(last, &old.query_gap, &old.peak, shift, count);
            let from_left = neighbours(last, &old.target_gap, &old.peak, shift + 1, count);
            let diagonal = vectors(second_last, double_shift, count);
            let (best, peaks) = (slots(best, count), slots(&mut new.peak, count));
            let query_gaps = slots(&mut new.query_gap, count);
            let target_gaps = slots(&mut new.target_gap, count);
            let mut tops = [IMPOSSIBLE; LANES];
            for at in 0..count {
                let row = first + at * LANES;
                let back = self.columns + row - antidiagonal;
                let (down, across) = (pairing.query_gaps(row), pairing.target_gaps(back));
                let gap = |[best, gap, _]: [&[Lanes]; 3], costs: GapCosts| {
                    minus(max(gap[at], minus(best[at], costs.open)), costs.extend)
                };
                let (query_gap, target_gap) = (gap(from_above, down), gap(from_left, across));
                let peak = max(from_above[2][at], from_left[2][at]);
                let scores = pairing.pair_scores(row, back);
                let paired: Lanes = from_fn(|lane| diagonal[at][lane] + scores[lane]);
                let gapped = max(
                    minus(query_gap, down.close),
                    minus(target_gap, across.close),
                );
                let cell = max(max(paired, gapped), minus(peak, [skip; LANES]));
                (best[at], peaks[at]) = (cell, max(peak, cell));
                (query_gaps[at], target_gaps[at]) = (query_gap, target_gap);
                tops = max(tops, cell);
            }
            std::mem::swap(&mut old, &mut new);
            if let Goal::Extend { drop } = goal {
                let current_top = tops.into_iter().fold(IMPOSSIBLE, i32::max);
                if current_top > top {
                    (top, top_antidiagonal) = (current_top, antidiagonal);
                } else if current_top.max(previous_top) < top - drop {
                    break;
                }
                previous_top = current_top;
            }
        }
        match goal {
            Goal::Global => (self.rows, self.columns),
            Goal::Extend { .. } => {
                let cell = self.find(top, top_antidiagonal, self.rows, self.columns);
                cell.unwrap_or_default()
            }
        }
    }

    /// A cell of an antidiagonal with this score, no further than `row` and `column`.
    #[inline(always)]
    fn find(
        &self,
        score: i32,
        antidiagonal: usize,
        row: usize,
        column: usize,
    ) -> Option<(usize, usize)> {
        let first = self.first_row(antidiagonal);
        let cells = self.antidiagonal(antidiagonal);
        let lowest = antidiagonal.saturating_sub(column).max(first);
        let candidates = cells.get(
            lowest - first
                ..(row.min(antidiagonal) + 1)
                    .checked_sub(first)?
                    .min(self.width),
        )?;
        if !candidates.contains(&score) {
            return None;
        }
        let row = lowest + candidates.iter().position(|&cell| cell == score)?;
        Some((row, antidiagonal - row))
    }

    #[inline(always)]
    fn trace_back(
        &self,
        pairing: &impl Pairing,
        (mut row, mut column): (usize, usize),
        skip: i32,
    ) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        while row > 0 && column > 0 {
            let score = self.cell(row, column);
            let paired =
                self.cell(row - 1, column - 1) + pairing.pair_scores(row, self.columns - column)[0];
            if score == paired {
                let (query, target) = (row as i64, column as i64);
                match runs.last_mut() {
                    Some(run) if (run.query, run.target) == (query, target) => {
                        *run = run.trimmed(-1, 0)
                    }
                    _ => runs.push(Run::new(query - 1, target - 1, 1)),
                }
                (row, column) = (row - 1, column - 1);
                continue;
            }
            let down = |row| (pairing.query_gaps(row), self.cell(row - 1, column));
            let across = |column| {
                (
                    pairing.target_gaps(self.columns - column),
                    self.cell(row, column - 1),
                )
            };
            let mut earlier = (0..row + column).rev();
            (row, column) = gap_start(row, score, skip, down)
                .map(|start| (start, column))
                .or_else(|| gap_start(column, score, skip, across).map(|start| (row, start)))
                .or_else(|| earlier.find_map(|index| self.find(score + skip, index, row, column)))
                .unwrap_or_default();
        }
        runs.reverse();
        runs
    }
}

/// Where a gap starts that reaches `score` at `end`. `step` gives a position's costs, and the best
/// score before it. A gap dearer than a skip is never the best way.
#[inline(always)]
fn gap_start(
    end: usize,
    score: i32,
    skip: i32,
    step: impl Fn(usize) -> (GapCosts, i32),
) -> Option<usize> {
    let mut cost = step(end).0.close[0];
    for position in (1..=end).rev() {
        let (costs, before) = step(position);
        cost += costs.extend[0];
        if before - costs.open[0] - cost == score {
            return Some(position - 1);
        }
        if cost > skip {
            break;
        }
    }
    None
}
