use super::closure::{Closure, Site};
use super::merge;
use crate::model::atlas::Atlas;
use crate::model::homology::{Homology, Run};
use crate::model::intervals::IntervalSet;
use crate::model::{Route, RouteRules, Routes, cut_segments};
use crate::tests::{Random, atlas_of, pairs};

const STRAND_LEN: usize = 12;

/// Which site precedes or equals which, closed by Floyd and Warshall's algorithm.
#[derive(Clone)]
struct NaiveClosure(Vec<Vec<bool>>);

impl NaiveClosure {
    fn new(strands: usize) -> Self {
        let sites = strands * STRAND_LEN;
        let row = |x: usize| {
            (0..sites)
                .map(|y| x / STRAND_LEN == y / STRAND_LEN && x <= y)
                .collect()
        };
        Self((0..sites).map(row).collect())
    }

    /// The closure with these pairs aligned, unless a strand then runs in a circle.
    fn with(&self, pairs: &[(usize, usize)]) -> Option<Self> {
        let mut reaches = self.0.clone();
        for &(x, y) in pairs {
            (reaches[x][y], reaches[y][x]) = (true, true);
        }
        for via in 0..reaches.len() {
            let onwards = reaches[via].clone();
            for row in reaches.iter_mut().filter(|row| row[via]) {
                row.iter_mut()
                    .zip(&onwards)
                    .for_each(|(cell, &reached)| *cell |= reached);
            }
        }
        let circular = (1..reaches.len()).any(|x| x % STRAND_LEN > 0 && reaches[x][x - 1]);
        (!circular).then_some(Self(reaches))
    }
}

fn site(number: usize) -> Site {
    Site {
        strand: number / STRAND_LEN,
        position: (number % STRAND_LEN) as i64,
    }
}

#[test]
fn frontiers_agree_with_a_brute_force_closure() {
    let mut verdicts = [0, 0];
    for seed in 0..400 {
        let mut random = Random::new(seed);
        let strands = random.within(2..6);
        let (mut closure, mut naive) = (Closure::default(), NaiveClosure::new(strands));
        // Segments only ever get finer, as the columns' nodes do.
        for len in [4, 4, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1] {
            let mut chosen: Vec<usize> = (0..strands).collect();
            random.shuffle(&mut chosen);
            chosen.truncate(random.within(2..4));
            let start = |strand: &usize| strand * STRAND_LEN + len * random.below(STRAND_LEN / len);
            let starts: Vec<usize> = chosen.iter().map(start).collect();
            let along = |pair: &[usize]| (pair[0]..pair[0] + len).zip(pair[1]..);
            let expected = naive.with(&starts.windows(2).flat_map(along).collect::<Vec<_>>());
            let sites: Vec<Site> = starts.into_iter().map(site).collect();
            assert_eq!(
                closure.try_align(&sites, len as i64),
                expected.is_some(),
                "seed {seed}"
            );
            verdicts[usize::from(expected.is_some())] += 1;
            naive = expected.unwrap_or(naive);
            for (x, row) in naive.0.iter().enumerate() {
                for (y, &reached) in row
                    .iter()
                    .enumerate()
                    .filter(|(y, _)| y / STRAND_LEN != x / STRAND_LEN)
                {
                    assert_eq!(
                        closure.precedes(site(x), site(y)),
                        reached,
                        "seed {seed}: {x}, {y}"
                    );
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1_000), "{verdicts:?}");
}

/// Three genomes, and homologies between them that are offered in the order given.
struct Case {
    atlas: Atlas,
}

impl Case {
    fn new() -> Self {
        Self {
            atlas: atlas_of(&[&[b'A'; 10_000][..]; 3]),
        }
    }

    fn run(&self, query: (usize, i64), target: (usize, i64), len: i64) -> Run {
        let place = |(genome, offset): (usize, i64)| self.atlas.genomes[genome].span.start + offset;
        Run::new(place(query), place(target), len)
    }

    /// How many pairs of each run end up in one column. Those of 1,000 or more are trusted.
    fn admitted(&self, runs: &[Run]) -> Vec<usize> {
        let homology = |(rank, &run): (usize, &Run)| Homology {
            runs: vec![run],
            score: 100 - rank as i64,
            chain_len: run.len,
            repeated: false,
        };
        let segments = cut_segments(
            &self.atlas,
            &Routes::new(&self.atlas, RouteRules::new(false)),
        );
        let homologies = runs.iter().enumerate().map(homology).collect();
        let merged = pairs(&merge(
            &self.atlas,
            &segments,
            homologies,
            |homology| homology.chain_len >= 1_000,
            &(),
        ));
        let column = |at: i64| {
            let forward = at.max(!at);
            let founder = merged
                .range((forward, i64::MIN)..=(forward, i64::MAX))
                .next()
                .map_or(forward, |pair| pair.1);
            if at < 0 { !founder } else { founder }
        };
        let count = |&run: &Run| {
            pairs(&[run])
                .iter()
                .filter(|(a, b)| column(*a) == column(*b))
                .count()
        };
        runs.iter().map(count).collect()
    }
}

fn inverted(run: Run) -> Run {
    Run::new(run.query, -run.target_end(), run.len)
}

#[test]
fn a_short_homology_needs_to_keep_the_order() {
    let case = Case::new();
    let frame = [
        case.run((1, 0), (0, 0), 2_000),
        case.run((1, 3_000), (0, 3_000), 2_000),
    ];
    let in_order = case.run((1, 2_100), (0, 2_500), 200);
    let out_of_order = case.run((1, 2_100), (0, 6_000), 200);
    for (run, expected) in [(in_order, 200), (out_of_order, 0), (inverted(in_order), 0)] {
        assert_eq!(
            case.admitted(&[frame[0], frame[1], run]),
            [2_000, 2_000, expected]
        );
    }
}

#[test]
fn inversions_and_translocations_start_new_groups() {
    let case = Case::new();
    let runs = [
        case.run((1, 0), (0, 0), 2_000),
        case.run((1, 6_000), (0, 4_000), 2_000),
        inverted(case.run((1, 2_000), (0, 2_000), 2_000)),
        case.run((1, 4_000), (0, 8_000), 2_000),
        // A third genome crosses all of these groups, along either of the two.
        case.run((2, 0), (1, 0), 8_000),
    ];
    assert_eq!(case.admitted(&runs), [2_000, 2_000, 2_000, 2_000, 8_000]);
    assert_eq!(
        case.admitted(&[
            runs[0],
            runs[1],
            runs[2],
            runs[3],
            case.run((2, 0), (0, 0), 10_000)
        ])[4],
        10_000
    );
}

#[test]
fn a_column_takes_one_copy_of_a_repeat() {
    let case = Case::new();
    let first = case.run((1, 0), (0, 0), 2_000);
    assert_eq!(
        case.admitted(&[first, case.run((1, 5_000), (0, 1_500), 2_000)]),
        [2_000, 1_500]
    );
    // The second copy of genome 1 would get in by way of genome 2.
    let around = [
        first,
        case.run((2, 0), (0, 0), 2_000),
        case.run((2, 0), (1, 5_000), 2_000),
    ];
    assert_eq!(case.admitted(&around), [2_000, 2_000, 0]);
}

#[test]
fn three_homologies_that_agree_in_pairs_may_contradict_together() {
    let case = Case::new();
    let frame = [
        case.run((1, 0), (0, 0), 2_000),
        case.run((2, 0), (0, 0), 2_000),
    ];
    // Each genome's later piece meets the next one's earlier piece, all the way round.
    let circle = [0, 1, 2].map(|genome| case.run((genome, 2_400), ((genome + 1) % 3, 2_100), 100));
    for first in 0..3 {
        let [a, b, c] = [0, 1, 2].map(|step| circle[(first + step) % 3]);
        assert_eq!(
            case.admitted(&[frame[0], frame[1], a, b, c])[2..],
            [100, 100, 0]
        );
    }
}

#[test]
fn a_route_uses_each_base_and_each_column_once() {
    let case = Case::new();
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let mut route = Route::new(&case.atlas.genomes[2].span, RouteRules::new(false));
        let mut offered = Vec::new();
        for _ in 0..12 {
            let [query, target, len] =
                [0..1_500, 0..1_500, 30..300].map(|range| random.within(range) as i64);
            let run = case.run((2, query), (random.below(3), target), len);
            offered.push(if random.chance(0.3) {
                inverted(run)
            } else {
                run
            });
            route.admit(
                &offered[offered.len() - 1..],
                &IntervalSet::default(),
                &|_, _| true,
            );
        }
        let linked = pairs(&route.links().flatten().copied().collect::<Vec<_>>());
        assert!(!linked.is_empty() && linked.is_subset(&pairs(&offered)));
        let mut used: Vec<i64> = linked
            .iter()
            .flat_map(|&(base, column)| [base, column.max(!column)])
            .collect();
        used.sort_unstable();
        used.dedup();
        assert_eq!(used.len(), 2 * linked.len(), "seed {seed}");
        assert!(linked.iter().all(|pair| case.atlas.genome_at(pair.1) != 2));
    }
}
