//! The order of the columns that are already aligned, through all genomes together.
//!
//! A column precedes another if a path leads there along any genomes, changing from one to the next
//! in a column that they share. That is the transitive closure of GABIOS; here it is not stored but
//! searched, and only nearby, so it holds for any number of genomes. Further off, a contradiction is
//! a rearrangement.

use crate::model::atlas::Span;
use crate::model::homology::{Run, aligned_len};
use crate::model::route::{NEIGHBOURHOOD, Route};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// So much of a homology must be out of order before it can count as a rearrangement.
pub(crate) const MIN_REARRANGEMENT: i64 = 150;

/// Bounds the search where hundreds of genomes each have their own insertion. The nearest paths are
/// followed first.
const MAX_WALKS: usize = 32;

/// A genome's founders follow one another on the axis. All other steps are listed.
pub(crate) struct Order {
    /// Sorted: from a column to the next one of some genome, on both strands.
    jumps: Vec<(i64, i64)>,
}

impl Order {
    /// `contigs` are spans with the routes of their genomes.
    pub fn new<'a>(contigs: impl ParallelIterator<Item = (&'a Span, &'a Route)>) -> Self {
        let jumps_of = |(span, route): (&Span, &Route)| {
            let runs = route.to_founders(span);
            let is_short = |step: i64| (0..=route.rules().max_gap).contains(&step);
            let steps = runs
                .windows(2)
                .map(|pair| (pair[0].target_end() - 1, pair[1].target));
            let jumps = steps.filter(|(from, to)| !is_short(to - from - 1));
            jumps
                .flat_map(|(from, to)| [(from, to), (!to, !from)])
                .collect::<Vec<_>>()
        };
        let mut jumps: Vec<(i64, i64)> = contigs.flat_map_iter(jumps_of).collect();
        jumps.par_sort_unstable();
        jumps.dedup();
        Self { jumps }
    }

    /// Whether `runs`, from a genome with this `route` to founders, would align two columns of
    /// which one precedes the other. They are judged by their middle pair.
    pub fn contradicts(&self, route: &Route, runs: &[Run]) -> bool {
        let middle = runs[runs.len() / 2];
        let pair = Run {
            len: 1,
            ..middle.trimmed(middle.len / 2, 0)
        };
        [pair, pair.opposite()].into_iter().any(|pair| {
            // The route may be newer than the order, so it is asked where it goes on.
            let next = route
                .column_before(!pair.query, NEIGHBOURHOOD)
                .map(|end| -end);
            self.leads([pair.query].into_iter().chain(next), pair.target)
        })
    }

    /// Whether a link is in order, or long enough to be a rearrangement.
    pub fn allows(&self, route: &Route, link: &[Run]) -> bool {
        aligned_len(link) >= MIN_REARRANGEMENT || !self.contradicts(route, link)
    }

    /// Whether a path of at most [`NEIGHBOURHOOD`] columns leads from any of `starts` to `goal`.
    fn leads(&self, starts: impl Iterator<Item = i64>, goal: i64) -> bool {
        let mut open: BinaryHeap<_> = starts.map(|start| Reverse((0, start))).collect();
        // Stretches that have been walked, none inside another, in order. A path into one that
        // reaches no further adds nothing.
        let mut walks: Vec<(i64, i64)> = Vec::new();
        let is_new = |walks: &[(i64, i64)], at: i64, end: i64| {
            walks[..walks.partition_point(|walk| walk.0 <= at)]
                .last()
                .is_none_or(|walk| walk.1 < end)
        };
        let mut count = 0;
        while let Some(Reverse((walked, at))) = open.pop().filter(|_| count < MAX_WALKS) {
            let end = at + NEIGHBOURHOOD - walked;
            if !is_new(&walks, at, end) {
                continue;
            }
            if (at..=end).contains(&goal) {
                return true;
            }
            let inside = walks.partition_point(|walk| walk.0 < at)
                ..walks.partition_point(|walk| walk.1 <= end);
            count += 1;
            walks.splice(inside, [(at, end)]);
            let first = self.jumps.partition_point(|jump| jump.0 < at);
            let ahead = self.jumps[first..].iter().take_while(|jump| jump.0 < end);
            let new = ahead.filter(|&&(from, to)| is_new(&walks, to, to + end - from - 1));
            open.extend(
                new.take(MAX_WALKS - count)
                    .map(|&(from, to)| Reverse((walked + from - at + 1, to))),
            );
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::Random;
    use rustc_hash::FxHashSet;

    #[test]
    fn a_path_is_found_if_stepping_column_by_column_finds_it() {
        let mut random = Random::new(1);
        for _ in 0..100 {
            let mut place = || random.below(20_000) as i64;
            let mut jumps = Vec::from_iter((0..30).map(|_| (place(), place())));
            jumps.sort_unstable();
            let start = place();
            let (mut front, mut reached) = (vec![start], FxHashSet::from_iter([start]));
            for _ in 0..NEIGHBOURHOOD {
                let jumped = jumps.iter().filter(|jump| front.contains(&jump.0));
                let next = front
                    .iter()
                    .map(|at| at + 1)
                    .chain(jumped.map(|jump| jump.1));
                front = next.filter(|&at| reached.insert(at)).collect();
            }
            let order = Order { jumps };
            for goal in (0..50).map(|_| place()) {
                assert_eq!(
                    order.leads([start].into_iter(), goal),
                    reached.contains(&goal)
                );
            }
        }
    }
}
