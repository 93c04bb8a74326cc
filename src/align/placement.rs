//! Where the bases of a block's rows stand, in memory that follows each row's own indels.
//!
//! Among many rows, each has gaps for all the others' insertions. So the columns that most rows
//! have are numbered without the rest, which follow after the block's width:
//!
//! ```text
//! columns    0 1 2 3 4 5 6      most rows have a gap in 2 and 3
//! compact    0 1 9 10 2 3 4
//! ```

use crate::model::atlas::{Span, length};
use crate::model::homology::{Run, push_run, runs_within_query};
use rayon::prelude::*;

/// So many rows vote on which columns are common. That changes the memory, and nothing else.
const VOTERS: usize = 15;

/// A block's rows, each a stretch of a consensus.
pub(crate) struct Placement {
    pub width: i64,
    /// From the compact numbers of the common columns to the columns.
    common: Vec<Run>,
    /// For each row, its contig in the atlas, and runs from all its bases to compact numbers.
    rows: Vec<(u32, Vec<Run>)>,
}

impl Placement {
    /// `runs` gives a row's runs from all its bases to its columns.
    pub fn new(width: i64, contigs: &[u32], runs: impl Fn(usize) -> Vec<Run> + Sync) -> Self {
        let voters = (0..contigs.len()).step_by(contigs.len().div_ceil(VOTERS));
        let majority = voters.len() as i32 / 2 + 1;
        let mut steps = Vec::from_iter(
            voters
                .flat_map(&runs)
                .flat_map(|run| [(run.target, 1), (run.target_end(), -1)]),
        );
        steps.sort();
        let (mut common, mut depth, mut count) = (Vec::new(), 0, 0);
        for pair in steps.windows(2) {
            depth += pair[0].1;
            if depth >= majority {
                push_run(
                    &mut common,
                    Run::new(count, pair[0].0, pair[1].0 - pair[0].0),
                );
                count += pair[1].0 - pair[0].0;
            }
        }
        let mut placement = Self {
            width,
            common,
            rows: Vec::new(),
        };
        let rows = contigs.par_iter().enumerate();
        placement.rows = rows
            .map(|(row, &contig)| (contig, placement.compact(&runs(row))))
            .collect();
        placement
    }

    fn compact(&self, runs: &[Run]) -> Vec<Run> {
        let (mut compact, mut next) = (Vec::new(), 0);
        for &(mut rest) in runs {
            while rest.len > 0 {
                while self
                    .common
                    .get(next)
                    .is_some_and(|run| run.target_end() <= rest.target)
                {
                    next += 1;
                }
                let (shift, end) = match self.common.get(next) {
                    Some(run) if run.target <= rest.target => (-run.diagonal(), run.target_end()),
                    later => (self.width, later.map_or(self.width, |run| run.target)),
                };
                let len = rest.len.min(end - rest.target);
                push_run(&mut compact, Run::new(rest.query, rest.target + shift, len));
                rest = rest.trimmed(len, 0);
            }
        }
        compact.to_vec()
    }

    pub fn depth(&self) -> usize {
        self.rows.len()
    }

    pub fn contig(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    /// A column, prepared for [`Self::bases_in`].
    fn edge(&self, column: i64) -> [i64; 2] {
        let before = self.common[..self.common.partition_point(|run| run.target < column)].last();
        [
            before.map_or(0, |run| run.query + run.len.min(column - run.target)),
            self.width + column,
        ]
    }

    /// For each row that it is asked about, the stretch that stands in some columns.
    pub fn bases_in(&self, columns: &Span) -> impl Fn(usize) -> Span + use<'_> {
        let edges = [columns.start, columns.end].map(|column| self.edge(column));
        move |row| {
            let runs = &self.rows[row].1;
            let [start, end] = edges.map(|edge| {
                let before = |run: &Run| {
                    (edge[usize::from(run.target >= self.width)] - run.target).clamp(0, run.len)
                };
                let run = &runs[runs
                    .partition_point(|run| before(run) == run.len)
                    .min(runs.len() - 1)];
                run.query + before(run)
            });
            start..end
        }
    }

    /// Calls `visit`, in order, with runs from some of a row's `bases` to their columns.
    #[inline]
    pub fn for_each_run(&self, row: usize, bases: Span, mut visit: impl FnMut(Run)) {
        let mut next = None;
        for mut rest in runs_within_query(&self.rows[row].1, bases) {
            if rest.target >= self.width {
                visit(rest.shifted(0, -self.width));
                continue;
            }
            let is_before = |run: &Run, number: i64| run.query_end() <= number;
            let next = next.get_or_insert_with(|| {
                self.common
                    .partition_point(|run| is_before(run, rest.target))
            });
            while rest.len > 0 {
                while is_before(&self.common[*next], rest.target) {
                    *next += 1;
                }
                let common = self.common[*next];
                let len = length(&(rest.target..common.query_end())).min(rest.len);
                visit(Run::new(rest.query, rest.target + common.diagonal(), len));
                rest = rest.trimmed(len, 0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{Random, pairs};

    #[test]
    fn every_base_keeps_its_column() {
        const WIDTH: i64 = 30;
        let mut random = Random::new(1);
        for _ in 0..300 {
            let shares = [0; WIDTH as usize].map(|_| random.pick(&[0.1, 0.9, 1.0]));
            let count = random.within(1..2 * VOTERS);
            let row = |_| {
                let columns =
                    (0..WIDTH).filter(|&at| at == 9 || random.chance(shares[at as usize]));
                Vec::from_iter(
                    (-500..)
                        .zip(columns)
                        .map(|(base, column)| Run::new(base, column, 1)),
                )
            };
            let rows = Vec::from_iter((0..count).map(row));
            let placement = Placement::new(WIDTH, &vec![0; rows.len()], |row| rows[row].clone());
            for (row, runs) in rows.iter().enumerate() {
                let start = random.below(WIDTH as usize) as i64;
                let columns = start..random.within(start as usize..WIDTH as usize + 1) as i64;
                let mut expected = pairs(runs);
                expected.retain(|pair| columns.contains(&pair.1));
                let mut found = Vec::new();
                placement.for_each_run(row, placement.bases_in(&columns)(row), |run| {
                    found.push(run)
                });
                assert_eq!(pairs(&found), expected);
            }
        }
    }
}
