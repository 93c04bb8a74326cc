use super::dp::{self, Goal};
use super::sequences::Sequences;
use super::{align_between, drop_chance_islands};
use crate::model::homology::{Run, aligned_len};
use crate::sequence::scoring::{BIT, Scoring};
use crate::tests::{Random, mutated, pairs};

const SKIP: i32 = 17 * BIT;

/// What it costs to pass over bases of both sequences, by gaps or by one skip.
fn crossing(scoring: &Scoring, query: i64, target: i64) -> i32 {
    let gap = |len: i64| i32::from(len > 0) * scoring.gap_open + len as i32 * scoring.gap_extend;
    (gap(query) + gap(target)).min(SKIP)
}

fn score(query: &[u8], target: &[u8], runs: &[Run], scoring: &Scoring) -> i32 {
    let (mut total, mut last) = (0, Run::new(0, 0, 0));
    for &run in runs {
        assert!(run.query >= last.query_end() && run.target >= last.target_end());
        let (a, b) = run.slices(query, target);
        total += scoring.gap_free(a, b) as i32;
        total -= crossing(
            scoring,
            run.query - last.query_end(),
            run.target - last.target_end(),
        );
        last = run;
    }
    total
}

/// The best score up to each pair of prefixes, trying every earlier cell.
fn naive_table(query: &[u8], target: &[u8], scoring: &Scoring) -> Vec<Vec<i32>> {
    let mut best = vec![vec![i32::MIN; target.len() + 1]; query.len() + 1];
    best[0][0] = 0;
    for (row, column) in
        (0..=query.len()).flat_map(|row| (0..=target.len()).map(move |column| (row, column)))
    {
        let earlier = (0..=row).flat_map(|r| (0..=column).map(move |c| (r, c)));
        let jump = |(r, c): (usize, usize)| {
            best[r][c] - crossing(scoring, (row - r) as i64, (column - c) as i64)
        };
        let jumped = earlier
            .filter(|&cell| cell != (row, column))
            .map(jump)
            .max();
        let paired = (row > 0 && column > 0)
            .then(|| best[row - 1][column - 1] + scoring.pair(query[row - 1], target[column - 1]));
        best[row][column] = jumped.max(paired).unwrap_or(0);
    }
    best
}

#[test]
fn dynamic_programming_finds_the_best_score() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let scoring = Scoring::new(random.pick(&[0.15, 0.3]), random.pick(&[0.3, 0.5]));
        let [shared, inserted] = [0..36, 0..14].map(|range| random.within(range));
        let query = random.bases(shared, 0.5);
        let mut target = mutated(&mut random, &query, 0.3);
        let at = random.below(target.len() + 1);
        target.splice(at..at, (0..inserted).map(|_| random.pick(b"ACGTN")));
        let (query, target) = if seed % 2 == 0 {
            (query, target)
        } else {
            (target, query)
        };
        let table = naive_table(&query, &target, &scoring);
        let pairing = Sequences::new(&query, &target, &scoring);

        let mut global = dp::align(&pairing, Goal::Global, 60, SKIP);
        global.push(Run::new(query.len() as i64, target.len() as i64, 0));
        assert_eq!(
            score(&query, &target, &global, &scoring),
            table[query.len()][target.len()],
            "seed {seed}"
        );
        let extension = dp::align(&pairing, Goal::Extend { drop: 1_000 * BIT }, 60, SKIP);
        let top = table.iter().flatten().copied().max();
        assert_eq!(
            Some(score(&query, &target, &extension, &scoring)),
            top,
            "seed {seed}"
        );
    }
}

#[test]
fn a_band_that_holds_the_best_path_finds_it() {
    let scoring = Scoring::new(0.2, 0.5);
    for seed in 0..50 {
        let mut random = Random::new(seed);
        let query = random.bases(190, 0.5);
        let target = mutated(&mut random, &query, 0.2);
        let pairing = Sequences::new(&query, &target, &scoring);
        let [narrow, wide] =
            [10, 200].map(|margin| dp::align(&pairing, Goal::Global, margin, SKIP));
        assert_eq!(narrow, wide, "seed {seed}");
    }
}

#[test]
fn long_gaps_are_closed_around_unrelated_sequence() {
    let scoring = Scoring::new(0.25, 0.5);
    for seed in 0..10 {
        let mut random = Random::new(seed);
        let [left, right, ours, theirs] =
            [3_000, 3_000, 900, 1_000].map(|len| random.bases(len, 0.5));
        let query = [&left[..], &ours, &right].concat();
        let target = [
            mutated(&mut random, &left, 0.25),
            theirs,
            mutated(&mut random, &right, 0.25),
        ]
        .concat();
        let mut runs = align_between(&query, &target, &scoring);
        drop_chance_islands(&query, &target, &mut runs, &scoring, true);
        assert!(aligned_len(&runs) > 5_800, "seed {seed}");
        assert!(
            pairs(&runs)
                .iter()
                .all(|pair| !(3_060..3_840).contains(&pair.0)),
            "seed {seed}"
        );
    }
}
