//! Banded dynamic programming with affine gaps, and a way to leave stretches unaligned.
//!
//! Rows follow the query and columns the target. A cell is entered by a pair, by a gap in either
//! sequence, or by a *skip*: a jump from any earlier cell at one fixed cost. Skips make long gaps
//! affordable, and keep unrelated stretches out of shared columns.

use crate::homology::Run;

const IMPOSSIBLE: i32 = i32::MIN / 2;

// A cell's trace byte. The lower two bits tell how its best path enters it.
const PAIR: u8 = 0;
const QUERY_GAP: u8 = 1;
const TARGET_GAP: u8 = 2;
const SKIP: u8 = 3;
const QUERY_GAP_GOES_ON: u8 = 4;
const TARGET_GAP_GOES_ON: u8 = 8;
// Where the best cell of the rectangle up to this one lies, if it is not this one.
const PEAK_ABOVE: u8 = 16;
const PEAK_LEFT: u8 = 32;

/// What it costs to put one position opposite a gap.
#[derive(Clone, Copy)]
pub(crate) struct GapCost {
    /// Paid if the gap starts with this position.
    pub open: i32,
    pub extend: i32,
    /// Paid if the gap ends with this position.
    pub close: i32,
}

/// Two sequences or profiles to align.
pub(crate) trait Pairing {
    fn query_len(&self) -> usize;
    fn target_len(&self) -> usize;
    /// Fills `scores` with those of query position `row` against the target from `column` on.
    fn pair_scores(&self, row: usize, column: usize, scores: &mut [i32]);
    fn query_gap(&self, row: usize) -> GapCost;
    fn target_gap(&self, column: usize) -> GapCost;
}

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// From corner to corner.
    Global,
    /// From the first corner to the best cell, giving up when a row stays `drop` below it.
    Extend { drop: i32 },
}

#[derive(Clone, Copy)]
struct Cell {
    best: i32,
    /// Of paths that end with a query position opposite a gap, before the gap is closed.
    query_gap: i32,
    /// The best score in the rectangle from the first corner to here.
    peak: i32,
}

const UNREACHED: Cell = Cell {
    best: IMPOSSIBLE,
    query_gap: IMPOSSIBLE,
    peak: IMPOSSIBLE,
};

/// The diagonals from `-below` to `above`.
#[derive(Clone, Copy)]
struct Band {
    below: usize,
    above: usize,
    columns: usize,
}

impl Band {
    fn first(self, row: usize) -> usize {
        row.saturating_sub(self.below)
    }

    fn last(self, row: usize) -> usize {
        (row + self.above).min(self.columns)
    }

    fn width(self) -> usize {
        (self.below + self.above).min(self.columns) + 1
    }
}

/// About how many cells a global alignment within `margin` of the corners' diagonals fills.
pub(crate) fn cells(rows: usize, columns: usize, margin: usize) -> usize {
    rows * columns.min(rows.abs_diff(columns) + 2 * margin)
}

/// The best alignment that strays at most `margin` diagonals from the corners', and its score.
pub(crate) fn align(
    pairing: &impl Pairing,
    goal: Goal,
    margin: usize,
    skip: i32,
) -> (Vec<Run>, i32) {
    let (mut rows, columns) = (pairing.query_len(), pairing.target_len());
    let mut band = Band {
        below: margin,
        above: margin,
        columns,
    };
    match goal {
        Goal::Global => {
            band.below += rows.saturating_sub(columns);
            band.above += columns.saturating_sub(rows);
        }
        Goal::Extend { .. } => rows = rows.min(columns + margin),
    }
    let width = band.width();
    let mut traces = vec![0u8; (rows + 1) * width];
    let mut cells = vec![UNREACHED; columns + 1];
    let mut scores = vec![IMPOSSIBLE; width];
    let mut top = (0, 0, 0);
    for (row, traces) in traces.chunks_mut(width).enumerate() {
        let (first, last) = (band.first(row), band.last(row));
        let mut diagonal = IMPOSSIBLE;
        let mut gap = GapCost {
            open: 0,
            extend: 0,
            close: 0,
        };
        if row == 0 {
            // The first corner is entered by a pair of score 0 from a cell of score 0.
            scores.fill(0);
            diagonal = 0;
        } else {
            gap = pairing.query_gap(row - 1);
            let paired = first.max(1);
            pairing.pair_scores(
                row - 1,
                paired - 1,
                &mut scores[paired - first..=last - first],
            );
            if first > 0 {
                diagonal = cells[first - 1].best;
            }
        }
        let (mut left, mut target_gap, mut peak_left) = (IMPOSSIBLE, IMPOSSIBLE, IMPOSSIBLE);
        let steps = cells[first..=last].iter_mut().zip(traces).zip(&scores);
        for (column, ((cell, trace), score)) in (first..).zip(steps) {
            let above = *cell;
            let across = pairing.target_gap(column.max(1) - 1);
            let (opened_down, opened_across) = (above.best - gap.open, left - across.open);
            let mut flags = u8::from(above.query_gap > opened_down) * QUERY_GAP_GOES_ON
                + u8::from(target_gap > opened_across) * TARGET_GAP_GOES_ON;
            let query_gap = above.query_gap.max(opened_down) - gap.extend;
            target_gap = target_gap.max(opened_across) - across.extend;
            let peak = above.peak.max(peak_left);

            // The way in rides in the lower bits, so that one maximum picks both; pairs win ties.
            let tagged = |score: i32, way: u8| i64::from(score) << 2 | i64::from(3 - way);
            let choice = tagged(diagonal + score, PAIR)
                .max(tagged(query_gap - gap.close, QUERY_GAP))
                .max(tagged(peak - skip, SKIP))
                .max(tagged(target_gap - across.close, TARGET_GAP));
            let best = (choice >> 2) as i32;
            let peak_way = if above.peak >= peak_left {
                PEAK_ABOVE
            } else {
                PEAK_LEFT
            };
            flags += u8::from(peak > best) * peak_way;
            *trace = flags + 3 - (choice & 3) as u8;
            peak_left = peak.max(best);
            *cell = Cell {
                best,
                query_gap,
                peak: peak_left,
            };
            (diagonal, left) = (above.best, best);
        }
        if let Goal::Extend { drop } = goal {
            let scored = (first..).zip(&cells[first..=last]);
            let (score, column) =
                scored.fold((IMPOSSIBLE, 0), |top, (at, cell)| top.max((cell.best, at)));
            if score > top.0 {
                top = (score, row, column);
            } else if score < top.0 - drop {
                break;
            }
        }
    }
    let (score, row, column) = match goal {
        Goal::Global => (cells[columns].best, rows, columns),
        Goal::Extend { .. } => top,
    };
    let trace = |row: usize, column: usize| traces[row * width + column - band.first(row)];
    (trace_back(trace, row, column), score)
}

fn trace_back(trace: impl Fn(usize, usize) -> u8, mut row: usize, mut column: usize) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    while row > 0 && column > 0 {
        match trace(row, column) & 3 {
            PAIR => {
                let (query, target) = (row as i64, column as i64);
                match runs.last_mut() {
                    Some(run) if (run.query, run.target) == (query, target) => {
                        *run = run.trimmed(-1, 0);
                    }
                    _ => runs.push(Run::new(query - 1, target - 1, 1)),
                }
                (row, column) = (row - 1, column - 1);
            }
            QUERY_GAP => {
                while trace(row, column) & QUERY_GAP_GOES_ON != 0 && row > 1 {
                    row -= 1;
                }
                row -= 1;
            }
            TARGET_GAP => {
                while trace(row, column) & TARGET_GAP_GOES_ON != 0 && column > 1 {
                    column -= 1;
                }
                column -= 1;
            }
            _ => loop {
                match trace(row, column) & (PEAK_ABOVE | PEAK_LEFT) {
                    PEAK_ABOVE => row -= 1,
                    PEAK_LEFT => column -= 1,
                    _ => break,
                }
            },
        }
    }
    runs.reverse();
    runs
}
